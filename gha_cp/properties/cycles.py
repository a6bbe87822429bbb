"""The circuit of each line (Section 6.1) is a cycle: it meets no vertex twice."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gha_cp import limits
from gha_cp.options import Sum
from gha_cp.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.definitions.lines import Fault, Lines
    from gha_cp.specification.record import Specification


class Cycles(Property):
    name = "cycles"
    help = "The circuits are cycles."
    restricts = True
    stored_when_off = True

    def refuse_misfits(self, problem: Specification) -> None:
        from gha_cp.groups import CyclicGroup

        if problem.sum is not Sum.ZERO and not isinstance(problem.group, CyclicGroup):
            what = "the order of a noncyclic group, when circuits of nonzero sum must be cycles,"
            limits.require_within(problem.group.order, limits.PERMUTATION_GROUP_ORDER, what)

    def adjective(self, problem: Specification) -> str:
        return ""

    def detail(self, problem: Specification) -> str:
        return "cycles as circuits"

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[Fault]:
        from gha_cp.definitions.lines import cycle_faults

        return cycle_faults(lines)

    def symmetries(self, problem: Specification) -> Symmetry:
        return symmetries_of_sums(problem)
