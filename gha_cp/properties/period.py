"""An array has period P if the sum of each line has order P in the group (Section 8)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.options import Sum, bounded, choice
from gha_cp.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.specification.record import Specification


class Period(Property):
    """Period 1 is stored as a zero sum, and a larger one as a nonzero sum with that period.

    The check is that of the sums.
    """

    name = "period"
    help = "Each line's sum has order P; replaces --sum."
    metavar = "P"
    default = None
    restricts = True

    def settle(self, options: dict[str, Any]) -> None:
        order = bounded(options["period"], "the period", limits.GROUP_ORDER)
        implied = Sum.ZERO if order == 1 else Sum.NONZERO
        if (asked := choice(Sum, options.get("sum", implied), "sum")) not in (Sum.ANY, implied):
            raise InputError(f"a period replaces the sum: period {order} contradicts sum {asked}")
        options.update(sum=implied, period=order if order > 1 else None)

    def read(self, value: object, problem: Specification) -> object:
        if problem.integer:
            raise InputError("no nonzero integer has a period; drop either integer or period")
        return value

    def symmetries(self, problem: Specification) -> Symmetry:
        return symmetries_of_sums(problem)

    def claim(self, problem: Specification) -> str:
        return self.detail(problem)
