"""What one attempt does: make the sums right, then the orderings."""

from dataclasses import replace
from functools import cached_property
from typing import Any, Protocol

from gha_cp.array import Array, Side
from gha_cp.budget import Budget
from gha_cp.definitions.strictness import is_strict
from gha_cp.orderings import Reading, find_orderings
from gha_cp.problem import Problem, Sum
from gha_cp.search.annealing import Annealing
from gha_cp.search.closing import Closing, closes
from gha_cp.search.encoding import arithmetic_of, stock_of
from gha_cp.search.kernels.control import Control
from gha_cp.search.partitioning import Partitioning, separates
from gha_cp.search.regrouping import Regrouping, regroups
from gha_cp.search.running import Attempt, load
from gha_cp.search.targets import has_targets

_MOST_STEPS_A_CELL, _MOST_STEPS = 4000, 2**40
# Up to this size, every fourth attempt anneals from nothing: odd supports can trap the walk.
_LARGEST_ANNEALED = 500
_ATTEMPTS_BOTH_WAYS = 8
_STEPS_A_STRICTNESS_CHECK = 200
_loaded: set[tuple[type, bool]] = set()


class Part(Protocol):
    """A stage of an attempt. It starts from the array of the stage before, if there is one."""

    @property
    def name(self) -> str: ...

    @property
    def routine(self) -> Any: ...

    def arguments(self, control: Control) -> tuple[object, ...]:
        """For the routine, of the types that `run` passes."""

    def run(self, control: Control, number: int, array: Array | None) -> Array | None: ...


class Recipe:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.group, self.stock = arithmetic_of(problem), stock_of(problem)

    def steps(self, number: int) -> int:
        """Attempts grow slowly enough for many workers to have useful ones at once."""
        if self._closes(number):
            return self._closing.steps(number)
        cells = self.problem.cells
        a_cell = min(cells * (400 if separates(self.problem) else 40), _MOST_STEPS_A_CELL)
        return min(cells * a_cell * (1 + number**2 // 2), _MOST_STEPS)

    def name(self, number: int) -> str:
        """Of what finds the sums in an attempt."""
        return self._parts(number)[0].name

    def load(self, number: int, budget: Budget) -> float:
        """Make an attempt's compiled code ready. Returns the seconds that it took."""
        seconds, parts = 0.0, self._parts(number)
        for part in [getattr(parts[0], "partitioning", parts[0]), *parts]:
            if (key := (type(part), self.group.factors is None)) not in _loaded:
                seconds += load(part.routine, part.arguments(Attempt(0, 0, 0).control), budget)
                _loaded.add(key)
        return seconds

    def run(self, attempt: Attempt, budget: Budget) -> Array | None:
        array = self._candidate(attempt)
        while array is not None and self.problem.strictly_weak and not self._is_strict(array):
            goes_on = attempt.spend(_STEPS_A_STRICTNESS_CHECK * len(array))
            array = self._candidate(attempt) if goes_on and not budget.expired else None
        if array is None or not self.problem.compatible:
            return array
        # On a given skeleton, the same seed and steps would fail alike in every attempt.
        steps = (20_000 + 50 * len(array)) * (1 + attempt.number)
        budget = replace(budget, seed=budget.seed + attempt.number)
        # Columns that also work backward give faces that are cycles, but they can be too rare.
        reading = Reading.BOTH if attempt.number < _ATTEMPTS_BOTH_WAYS else Reading.FORWARD
        found = find_orderings(array, self.problem, budget, steps=steps, columns=reading)
        return found if isinstance(found, Array) else None

    def _candidate(self, attempt: Attempt) -> Array | None:
        array = None
        for part in self._parts(attempt.number):
            if (array := part.run(attempt.control, attempt.number, array)) is None:
                break
        return array

    def _is_strict(self, array: Array) -> bool:
        return len(array.flipped) > 0 and is_strict(array, self.problem) is True

    def _parts(self, number: int) -> list[Part]:
        problem = self.problem
        if self._closes(number):
            return [self._closing]
        if not separates(problem) or (number % 4 == 3 and problem.cells <= _LARGEST_ANNEALED):
            return [self._annealing]
        # Regrouping keeps one skeleton and makes no use of weakness, so the walk has turns too.
        regrouping = regroups(problem) and number % 4 != 1
        first: Part = self._regrouping if regrouping else self._partitioning
        return [first, self._annealing] if self._asks_more_than_targets else [first]

    def _closes(self, number: int) -> bool:
        return closes(self.problem) and (number % 4 != 3 or self.problem.cells > _LARGEST_ANNEALED)

    @cached_property
    def _closing(self) -> Closing:
        return Closing(self.problem, self.group, self.stock)

    @cached_property
    def _asks_more_than_targets(self) -> bool:
        problem = self.problem
        if problem.sum is Sum.NONZERO and not all(has_targets(problem, side) for side in Side):
            return True
        # Fewer than four nonzero entries with sum zero are simple in any order.
        short = max(problem.weight_range(side)[1] for side in Side) < 4 and problem.sum is Sum.ZERO
        return bool(problem.simple or problem.cycles) and (
            problem.needs_natural_orderings or not short
        )

    @cached_property
    def _partitioning(self) -> Partitioning:
        return Partitioning(self.problem, self.group, self.stock)

    @cached_property
    def _regrouping(self) -> Regrouping:
        return Regrouping(self._partitioning)

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self.problem, self.group, self.stock)
