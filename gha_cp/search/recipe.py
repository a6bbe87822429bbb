"""What one attempt does: make the sums right, then the orderings."""

from functools import cached_property

from gha_cp.array import Array, Side
from gha_cp.budget import Budget
from gha_cp.orderings import Reading, find_orderings
from gha_cp.problem import Problem
from gha_cp.search.annealing import Annealing
from gha_cp.search.encoding import arithmetic_of, stock_of
from gha_cp.search.partitioning import Partitioning, separates
from gha_cp.search.running import Attempt, load

_MOST_STEPS_A_CELL, _MOST_STEPS = 4000, 2**40
# Up to this size, every fourth attempt anneals from nothing: odd supports can trap the walk.
_LARGEST_ANNEALED = 500
_ATTEMPTS_BOTH_WAYS = 8
_loaded: set[tuple[type, bool]] = set()


class Recipe:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.group, self.stock = arithmetic_of(problem), stock_of(problem)

    def steps(self, number: int) -> int:
        """Attempts grow slowly enough for many workers to have useful ones at once."""
        cells = self.problem.cells
        a_cell = min(cells * (400 if separates(self.problem) else 40), _MOST_STEPS_A_CELL)
        return min(cells * a_cell * (1 + number**2 // 2), _MOST_STEPS)

    def load(self, number: int, budget: Budget) -> float:
        """Make an attempt's compiled code ready. Returns the seconds that it took."""
        seconds = 0.0
        for part in self._parts(number):
            if (key := (type(part), self.group.factors is None)) not in _loaded:
                seconds += load(part.routine, part.arguments(Attempt(0, 0, 0).control), budget)
                _loaded.add(key)
        return seconds

    def run(self, attempt: Attempt, budget: Budget) -> Array | None:
        array = None
        for part in self._parts(attempt.number):
            if isinstance(part, Partitioning):
                array = part.run(attempt.control)
            else:
                array = part.run(attempt.control, attempt.number, array)
            if array is None:
                return None
        if array is None or not self.problem.compatible:
            return array
        steps = 20_000 + 50 * len(array)
        # Columns that also work backward give faces that are cycles, but they can be too rare.
        reading = Reading.BOTH if attempt.number < _ATTEMPTS_BOTH_WAYS else Reading.FORWARD
        found = find_orderings(array, self.problem, budget, steps=steps, columns=reading)
        return found if isinstance(found, Array) else None

    def _parts(self, number: int) -> list[Partitioning | Annealing]:
        problem = self.problem
        if not separates(problem) or (number % 4 == 3 and problem.cells <= _LARGEST_ANNEALED):
            return [self._annealing]
        # Fewer than four nonzero entries with sum zero are simple in any order.
        longest = max(problem.weight_range(side)[1] for side in Side)
        if (problem.simple or problem.cycles) and (longest > 3 or problem.needs_natural_orderings):
            return [self._partitioning, self._annealing]
        return [self._partitioning]

    @cached_property
    def _partitioning(self) -> Partitioning:
        return Partitioning(self.problem, self.group, self.stock)

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self.problem, self.group, self.stock)
