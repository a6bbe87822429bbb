"""Each line adds up to zero, or to something else, or to anything (Definition 1.3)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.options import Sum, choice
from gha_cp.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.definitions.lines import Fault, Lines
    from gha_cp.specification.record import Specification


class Sums(Property):
    """Zero sums are the default, so this one is checked even when it is not asked for."""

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
        from gha_cp.definitions.lines import sum_property

        return "" if problem.sum is Sum.ANY else sum_property(problem)

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[Fault]:
        from gha_cp.definitions.lines import sum_faults

        return sum_faults(lines, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL if problem.sum is Sum.ANY else symmetries_of_sums(problem)
