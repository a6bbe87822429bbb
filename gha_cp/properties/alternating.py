"""The signs alternate along each line, and so form a NASM (Definition 3.1)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.array import Array
    from gha_cp.definitions.violation import Violation
    from gha_cp.specification.record import Specification


class Alternating(Property):
    name = "alternating"
    help = "The signs form a NASM."
    restricts = True
    stored_when_off = True

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.definitions.signs import check_alternation

        return check_alternation(array, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.NEGATION | Symmetry.TRANSPOSITION
