"""Which method finds the sums in each attempt. The methods that suit a problem take turns."""

from functools import cached_property
from typing import Any, Protocol

from gha_cp.array import Array, Side
from gha_cp.problem import Problem, Sum
from gha_cp.problem.record import longest_line
from gha_cp.search.annealing import Annealing
from gha_cp.search.closing import Closing, closes
from gha_cp.search.encoding import arithmetic_of, stock_of
from gha_cp.search.kernels.control import Control
from gha_cp.search.lifting import Lifting, lifts
from gha_cp.search.loom import Loom, has_long_simple_lines, suits_a_loom
from gha_cp.search.partitioning import Partitioning, separates
from gha_cp.search.regrouping import Regrouping, regroups
from gha_cp.search.sequencing import Sequencing, suits_sequencing
from gha_cp.search.targets import has_targets
from gha_cp.search.weaving import Weaving

_MOST_STEPS_A_CELL, _MOST_STEPS = 4000, 2**40
# Up to this size, every fourth attempt anneals from nothing: odd supports can trap the others.
_LARGEST_ANNEALED = 500
# Up to this size, evenly spaced diagonals may leave too few trades, so other cells are tried too.
_LARGEST_REDRAWN = 100
_COST_OF_AN_ANNEALING_STEP = 64


class Part(Protocol):
    """A stage of an attempt. It starts from the array of the stage before, if there is one.

    A part that calls the compiled code of others lists them as its `helpers`.
    """

    @property
    def name(self) -> str: ...

    @property
    def routine(self) -> Any: ...

    def arguments(self, control: Control) -> tuple[object, ...]:
        """For the routine, of the types that `run` passes."""

    def run(self, control: Control, number: int, array: Array | None) -> Array | None: ...


class Rota:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.group, self.stock = arithmetic_of(problem), stock_of(problem)

    def parts(self, number: int) -> list[Part]:
        first = self._first(number)
        if isinstance(first, Weaving | Sequencing):
            finished = self._loom.finishes
        else:
            finished = not (isinstance(first, Partitioning | Regrouping) and self._asks_more)
        return [first] if finished else [first, self._annealing]

    def steps(self, number: int) -> int:
        """Attempts grow slowly enough for many workers to have useful ones at once."""
        first, cells = self._first(number), self.problem.cells
        if isinstance(first, Closing | Lifting):
            return first.steps(number)
        if isinstance(first, Weaving | Sequencing):
            steps = self._loom.first_steps
        elif self._order_matters:
            steps = self._loom.first_steps // _COST_OF_AN_ANNEALING_STEP
        else:
            steps = cells * min(
                cells * (400 if separates(self.problem) else 40), _MOST_STEPS_A_CELL
            )
        return min(steps * (1 + number**2 // 2), _MOST_STEPS)

    def _first(self, number: int) -> Part:
        if number % 4 == 3 and self.problem.cells <= _LARGEST_ANNEALED:
            return self._annealing
        return self._turns[number % len(self._turns)]

    @cached_property
    def _turns(self) -> list[Part]:
        problem = self.problem
        if closes(problem):
            return [Closing(problem, self.group, self.stock)]
        if lifts(problem):
            return [Lifting(Closing(problem, self.group, self.stock))]
        if self._order_matters:
            return self._turns_in_place()
        if suits_a_loom(problem) and has_long_simple_lines(problem):
            return [Weaving(self._loom), self._partitioning]
        if not separates(problem):
            return [self._annealing]
        if not regroups(problem):
            return [self._partitioning]
        # Regrouping keeps one skeleton and makes no use of weakness, so the walk has turns too.
        regrouping = Regrouping(self._partitioning)
        return [regrouping, self._partitioning, regrouping, regrouping]

    @cached_property
    def _order_matters(self) -> bool:
        """Whether the skeleton is free, but the sums or signs depend on where the entries stand."""
        problem = self.problem
        ordered = problem.needs_natural_orderings and not problem.group.is_abelian
        return (problem.alternating or ordered) and suits_a_loom(problem)

    def _turns_in_place(self) -> list[Part]:
        loom = self._loom
        if suits_sequencing(self.problem):
            return [Sequencing(loom), Sequencing(loom), Weaving(loom)]
        if self.problem.alternating and self.problem.cells <= _LARGEST_REDRAWN:
            redrawn = Loom(self._partitioning, self._annealing, spread=False)
            return [Weaving(loom), Weaving(loom), Weaving(redrawn)]
        return [Weaving(loom)]

    @cached_property
    def _asks_more(self) -> bool:
        """Whether lines with the right sums may still be wrong."""
        problem = self.problem
        if problem.sum is Sum.NONZERO and not all(has_targets(problem, side) for side in Side):
            return True
        # Fewer than four nonzero entries with sum zero are simple in any order.
        short = longest_line(problem) < 4 and problem.sum is Sum.ZERO
        return bool(problem.simple or problem.cycles) and (
            problem.needs_natural_orderings or not short
        )

    @cached_property
    def _partitioning(self) -> Partitioning:
        return Partitioning(self.problem, self.group, self.stock)

    @cached_property
    def _loom(self) -> Loom:
        return Loom(self._partitioning, self._annealing, spread=True)

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self.problem, self.group, self.stock)
