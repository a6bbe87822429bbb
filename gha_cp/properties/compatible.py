"""Compatible orderings: a step along the row, then the column, tours all cells (Section 7)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.array import Array
    from gha_cp.definitions.violation import Violation
    from gha_cp.specification.record import Specification


class Compatible(Property):
    """It does not merely restrict, since it lets a natural ordering run backward."""

    name = "compatible"
    help = "The orderings are compatible."
    stored_when_off = True
    reads_orderings = True

    def adjective(self, problem: Specification) -> str:
        return ""

    def detail(self, problem: Specification) -> str:
        return "compatible orderings"

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.definitions.lines import check_compatible

        return check_compatible(array)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL
