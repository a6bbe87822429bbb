"""Properties of the order in which each line is read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.base import limits
from gha_cp.core.options import Simple, Sum, choice
from gha_cp.core.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.core.array import Array
    from gha_cp.core.definitions.lines import FailingLines, Lines
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.specification.record import Specification


_ADJECTIVES = {Simple.NATURAL: "naturally simple", Simple.GLOBAL: "globally simple"}


class Simplicity(Property):
    """A line is simple if no proper run of its entries adds up to zero (Definition 1.6)."""

    name = "simple"
    help = "any (some ordering), natural (from any start) or global (from the first)."
    metavar = "KIND"
    choices = tuple(Simple)
    default = None
    restricts = True

    def read(self, value: object, problem: Specification) -> Simple:
        return choice(Simple, value, "simple")

    def stored(self, problem: Specification) -> dict[str, Any]:
        return {"simple": str(problem.simple)}

    def adjective(self, problem: Specification) -> str:
        return _ADJECTIVES.get(problem.simple or Simple.ANY, "simple")

    def detail(self, problem: Specification) -> str:
        return "lines simple up to direction" if problem.lines_may_run_backward else ""

    def claim(self, problem: Specification) -> str:
        from gha_cp.core.definitions.lines import simple_property

        return simple_property(problem)

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[FailingLines]:
        from gha_cp.core.definitions.lines import simple_faults

        return simple_faults(lines, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        kept = symmetries_of_sums(problem)
        return kept & ~Symmetry.LINES if problem.needs_natural_orderings else kept


class Cycles(Property):
    """The circuit of each line (Section 6.1) is a cycle: it meets no vertex twice."""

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

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[FailingLines]:
        from gha_cp.core.definitions.lines import cycle_faults

        return cycle_faults(lines)

    def symmetries(self, problem: Specification) -> Symmetry:
        return symmetries_of_sums(problem)


class Compatible(Property):
    """Compatible orderings: a step along the row, then the column, tours all cells (Section 7).

    It does not merely restrict, since it lets a natural ordering run backward.
    """

    name = "compatible"
    help = "The orderings are compatible."
    stored_when_off = True
    reads_orderings = True

    def adjective(self, problem: Specification) -> str:
        return ""

    def detail(self, problem: Specification) -> str:
        return "compatible orderings"

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.core.definitions.tours import check_compatible

        return check_compatible(array)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL
