"""A line is simple if no proper run of its entries adds up to zero (Definition 1.6)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gha_cp.options import Simple, choice
from gha_cp.properties.base import Property, Symmetry, symmetries_of_sums

if TYPE_CHECKING:
    from gha_cp.definitions.lines import Fault, Lines
    from gha_cp.specification.record import Specification


_ADJECTIVES = {Simple.NATURAL: "naturally simple", Simple.GLOBAL: "globally simple"}


class Simplicity(Property):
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
        from gha_cp.definitions.lines import simple_property

        return simple_property(problem)

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[Fault]:
        from gha_cp.definitions.lines import simple_faults

        return simple_faults(lines, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        kept = symmetries_of_sums(problem)
        return kept & ~Symmetry.LINES if problem.needs_natural_orderings else kept
