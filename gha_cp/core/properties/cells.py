"""Properties of where the filled cells lie."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.core.options import bounded
from gha_cp.core.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.base.indexing import Ints
    from gha_cp.core.array import Array, Side
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.specification.record import Skeleton, Specification


class GivenCells(Property):
    """A skeleton names cells that must be filled, some of them with given entries."""

    name = "skeleton"
    help = "`diagonal`, or a file with a pattern or a partly filled array."
    metavar = "FILE"
    default = None
    restricts = True

    def read(self, value: object, problem: Specification) -> Skeleton:
        from gha_cp.core.properties.given_cells import parse_skeleton

        return parse_skeleton(value, problem)

    def stored(self, problem: Specification) -> dict[str, Any]:
        return {"skeleton": problem.skeleton and problem.skeleton.spec(problem.group)}

    def detail(self, problem: Specification) -> str:
        if (given := problem.skeleton) and given.is_diagonal:
            return "a diagonal skeleton"
        only_entries = given and len(given.entries) and given.entries.all()
        return "given entries" if only_entries else "given cells"

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.core.definitions.cells import check_skeleton

        return check_skeleton(array, problem, problem.skeleton) if problem.skeleton else ()

    def symmetries(self, problem: Specification) -> Symmetry:
        if problem.skeleton and problem.skeleton.entries.any():
            return Symmetry.NONE
        return Symmetry.NEGATION | Symmetry.AUTOMORPHISMS


class ArraySet(Property):
    """A set of c arrays of one shape share the support between them (arXiv:2510.08302).

    The set is held as one block-diagonal matrix, and the problem's shape and weights are those
    of it.
    """

    name = "arrays"
    help = "A set of this many arrays of the given shape, which share the support."
    metavar = "C"
    default = 1
    restricts = True

    def settle(self, options: dict[str, Any]) -> None:
        import numpy as np

        count = options["arrays"] = bounded(options["arrays"], "the number of arrays", limits.CELLS)
        for key in ("rows", "columns"):
            cells = count * int(options[key].sum())
            limits.require_within(cells, limits.CELLS, "the number of cells")
            options[key] = np.tile(options[key], count)
            options[key].setflags(write=False)

    def read(self, value: object, problem: Specification) -> object:
        return value

    def refuse_misfits(self, problem: Specification) -> None:
        if problem.compatible:
            raise InputError(
                "--compatible makes no sense with --arrays: no tour along rows and columns "
                "leads from one array of a set to another"
            )

    def stored(self, problem: Specification) -> dict[str, Any]:
        m, n = problem.member_shape
        weights = {"rows": problem.row_weights[:m], "columns": problem.column_weights[:n]}
        return weights | {"arrays": problem.arrays}

    def detail(self, problem: Specification) -> str:
        return f"{problem.arrays} arrays in a set"

    def claim(self, problem: Specification) -> str:
        return f"set of {problem.arrays} arrays"

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.core.definitions.violation import listed

        (m, n), rows, columns = problem.member_shape, array.rows, array.columns
        return listed(
            self.claim(problem),
            (rows // m != columns // n).nonzero()[0],
            lambda c: f"row {rows[c] + 1}, column {columns[c] + 1} is in no array of the set",
        )

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL

    def line_kinds(self, problem: Specification, side: Side) -> Ints:
        import numpy as np

        return np.arange(problem.arrays).repeat(len(problem.weights(side)) // problem.arrays)
