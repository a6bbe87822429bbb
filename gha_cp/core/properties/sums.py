"""What every line adds up to, and where the sums are taken."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.core.options import Sum, bounded, choice
from gha_cp.core.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.core.definitions.lines import FailingLines, Lines
    from gha_cp.core.specification.record import Specification


class Sums(Property):
    """Each line adds up to zero, or to something else, or to anything (Definition 1.3).

    Zero sums are the default, so this one is checked even when it is not asked for.
    """

    name = "sum"
    help = "zero (default), nonzero or any."
    metavar = "KIND"
    choices = tuple(Sum)
    default = Sum.ZERO

    def read(self, value: object, problem: Specification) -> Sum:
        return choice(Sum, value, "sum")

    def stored(self, problem: Specification) -> dict[str, Any]:
        return {} if problem.period else {"sum": problem.sum.value}

    def detail(self, problem: Specification) -> str:
        return ""

    def claim(self, problem: Specification) -> str:
        from gha_cp.core.definitions.lines import sum_property

        return "" if problem.sum is Sum.ANY else sum_property(problem)

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[FailingLines]:
        from gha_cp.core.definitions.lines import sum_faults

        return sum_faults(lines, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL if problem.sum is Sum.ANY else symmetries_of_sums(problem)


class Period(Property):
    """An array has period P if the sum of each line has order P in the group (Section 8).

    Period 1 is stored as a zero sum, and a larger one as a nonzero sum with that period.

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


class Integer(Property):
    """An integer array has entries in -v/2..v/2, and its lines are added in Z, not modulo v.

    The check is that of the sums.
    """

    name = "integer"
    help = "Sums are taken in Z."
    letter = "I"
    stored_when_off = True

    def refuse_misfits(self, problem: Specification) -> None:
        from gha_cp.groups import CyclicGroup

        if not isinstance(problem.group, CyclicGroup):
            raise InputError(f"an integer array needs a cyclic group Z_v, not {problem.group.name}")

    def claim(self, problem: Specification) -> str:
        return ""

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL & ~Symmetry.AUTOMORPHISMS
