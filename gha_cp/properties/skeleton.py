"""A skeleton names cells that must be filled, some of them with given entries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.array import Array
    from gha_cp.definitions.violation import Violation
    from gha_cp.specification.record import Skeleton, Specification


class GivenCells(Property):
    name = "skeleton"
    help = "`diagonal`, or a file with a pattern or a partly filled array."
    metavar = "FILE"
    default = None
    restricts = True

    def read(self, value: object, problem: Specification) -> Skeleton:
        from gha_cp.properties.given_cells import parse_skeleton

        return parse_skeleton(value, problem)

    def stored(self, problem: Specification) -> dict[str, Any]:
        return {"skeleton": problem.skeleton and problem.skeleton.spec(problem.group)}

    def detail(self, problem: Specification) -> str:
        if (given := problem.skeleton) and given.is_diagonal:
            return "a diagonal skeleton"
        only_entries = given and len(given.entries) and given.entries.all()
        return "given entries" if only_entries else "given cells"

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.definitions.cells import check_skeleton

        return check_skeleton(array, problem, problem.skeleton) if problem.skeleton else ()

    def symmetries(self, problem: Specification) -> Symmetry:
        if problem.skeleton and problem.skeleton.entries.any():
            return Symmetry.NONE
        return Symmetry.NEGATION | Symmetry.AUTOMORPHISMS
