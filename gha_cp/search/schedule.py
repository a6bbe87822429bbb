"""What each numbered attempt does: which method makes the sums right, and with how many steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.definitions.strictness import is_strict
from gha_cp.core.orderings import Reading, find_orderings
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.record import longest_line
from gha_cp.jit.routines import is_compiler_disabled
from gha_cp.jit.running import Call, load
from gha_cp.search.annealing.annealing import Annealing
from gha_cp.search.backtracking.closing_lines import ClosingLines, closes
from gha_cp.search.backtracking.lifting import Lifting, lifts
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.control import Attempt, Control
from gha_cp.search.common.encoding import encoded_group, encoded_support
from gha_cp.search.flipping import planted_flips
from gha_cp.search.ordered.ordered_lines import (
    OrderedLines,
    first_steps_in_order,
    has_long_simple_lines,
    order_matters,
    spread_layout,
    suits_ordered_lines,
)
from gha_cp.search.ordered.reordering import Reordering, reorders
from gha_cp.search.ordered.weaving import Weaving, WeavingOnRandomCells
from gha_cp.search.partitions.regrouping import Regrouping, regroups
from gha_cp.search.partitions.two_partitions import TwoPartitions, separates

_MOST_STEPS_A_CELL, _MOST_STEPS = 4000, 2**40
# Up to this size, every fourth attempt anneals from nothing: odd supports can trap the others.
_LARGEST_ANNEALED = 500
# Up to this size, evenly spaced diagonals may leave too few trades, so other cells are tried too.
_LARGEST_REDRAWN = 100
_COST_OF_AN_ANNEALING_STEP = 64
_ATTEMPTS_BOTH_WAYS = 8
_STEPS_A_STRICTNESS_CHECK = 200
_BRIEF_STEPS, _CELLS_A_STEP, _COST_OF_A_TABLE = 3_000_000, 8, 10
_LONGEST_PERIOD, _FEW_CELLS = 30, 64
_loaded: set[tuple[type, bool]] = set()


class SearchMethod(Protocol):
    """Its `helpers` are the other parts whose routines it calls.

    Unless it `finishes`, annealing goes on from its array.
    """

    name: str
    finishes: bool

    @property
    def routine(self) -> Any: ...

    @property
    def helpers(self) -> Sequence[Any]: ...

    def arguments(self, control: Control) -> tuple[object, ...]:
        """For the routine, of the types that `run` passes."""

    def run(self, control: Control, number: int, array: Array | None) -> Array | None: ...


_MakeMethod = Callable[[Problem, EncodedGroup, Items], SearchMethod]
# The first row that takes a problem lists the methods that take turns on it.
_TURNS: list[tuple[Callable[[Problem], bool], list[_MakeMethod]]] = [
    (closes, [ClosingLines]),
    (lifts, [Lifting]),
    (lambda p: order_matters(p) and reorders(p), [Reordering, Reordering, Weaving]),
    (
        lambda p: order_matters(p) and p.alternating and p.cells <= _LARGEST_REDRAWN,
        [Weaving, Weaving, WeavingOnRandomCells],
    ),
    (order_matters, [Weaving]),
    (lambda p: suits_ordered_lines(p) and has_long_simple_lines(p), [TwoPartitions, Weaving]),
    # Regrouping keeps one skeleton and makes no use of weakness, so it does not have every turn.
    (regroups, [Regrouping, TwoPartitions, Regrouping, Regrouping]),
    (separates, [TwoPartitions]),
    (lambda _: True, [Annealing]),
]


class _AttemptPlan(NamedTuple):
    turn: int
    methods: list[SearchMethod]
    steps: int
    is_cyclic: bool


class _Turns:
    """The attempts at one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._encoded = encoded_group(problem), encoded_support(problem)
        self._makers = next(makers for takes, makers in _TURNS if takes(problem))
        self._made: dict[_MakeMethod, SearchMethod] = {}

    def plan(self, turn: int) -> _AttemptPlan:
        anneals = turn % 4 == 3 and self._problem.cells <= _LARGEST_ANNEALED
        first = self._method(Annealing if anneals else self._makers[turn % len(self._makers)])
        methods = [first] if first.finishes else [first, self._method(Annealing)]
        # Attempts grow slowly enough for many workers to have useful ones at once.
        steps = min(self._first_steps(first) * (1 + turn**2 // 2), _MOST_STEPS)
        return _AttemptPlan(turn, methods, steps, self._encoded[0].factors is None)

    def _method(self, make: _MakeMethod) -> SearchMethod:
        if make not in self._made:
            self._made[make] = make(self._problem, *self._encoded)
        return self._made[make]

    def _first_steps(self, method: SearchMethod) -> int:
        problem, cells = self._problem, self._problem.cells
        if isinstance(method, ClosingLines | OrderedLines):
            return method.first_steps
        if order_matters(problem):
            return first_steps_in_order(problem) // _COST_OF_AN_ANNEALING_STEP
        return cells * min(cells * (400 if separates(problem) else 40), _MOST_STEPS_A_CELL)


class Schedule:
    """A special case of the problem, if there is one, has every other attempt."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._planted = planted_flips(problem)
        special = self._planted.case if self._planted else _special_case(problem)
        self._cases = [_Turns(case) for case in (special, problem) if case]
        self._plans: dict[int, _AttemptPlan] = {}

    def steps(self, number: int) -> int:
        return self._plan(number).steps

    def is_brief(self, number: int) -> bool:
        """Whether the attempt ends within a moment, so that nothing needs to watch the clock."""
        _, methods, steps, is_cyclic = self._plan(number)
        if isinstance(methods[-1], Annealing):
            # Each of its steps reads whole lines, and a circuit passes through a line many times.
            longest = longest_line(self.problem)
            steps *= max(1, longest // _CELLS_A_STEP) * (longest if self.problem.cycles else 1)
        return steps * (1 if is_cyclic else _COST_OF_A_TABLE) <= _BRIEF_STEPS

    def name(self, number: int) -> str:
        """Of the method that finds the sums in an attempt."""
        return self._plan(number).methods[0].name

    def calls(self, number: int) -> list[Call]:
        """Those of an attempt whose compiled code is not known to be loaded."""
        return [
            Call(part.routine, part.arguments(Attempt(0, 0, 0).control))
            for part in self._unloaded(number).values()
        ]

    def load(self, number: int, budget: Budget) -> float:
        """Make an attempt's compiled code ready. Returns the seconds that it took."""
        if not (unloaded := self._unloaded(number)) or is_compiler_disabled():
            return 0.0
        seconds = sum(load(call, budget) for call in self.calls(number))
        _loaded.update(unloaded)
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

    def _plan(self, number: int) -> _AttemptPlan:
        if number not in self._plans:
            turn, which = divmod(number, len(self._cases))
            self._plans[number] = self._cases[which].plan(turn)
        return self._plans[number]

    def _unloaded(self, number: int) -> dict[tuple[type, bool], Any]:
        _, methods, _, is_cyclic = self._plan(number)
        parts = {(type(part), is_cyclic): part for part in [*methods[0].helpers, *methods]}
        return {key: part for key, part in parts.items() if key not in _loaded}

    def _candidate(self, attempt: Attempt) -> Array | None:
        array, plan = None, self._plan(attempt.number)
        for method in plan.methods:
            if (array := method.run(attempt.control, plan.turn, array)) is None:
                break
        if array is not None and self._planted and attempt.number % len(self._cases) == 0:
            return array.with_flipped(self._planted.cells)
        return array

    def _is_strict(self, array: Array) -> bool:
        return len(array.flipped) > 0 and is_strict(array, self.problem) is True


def _special_case(problem: Problem) -> Problem | None:
    """One that asks as much or more, but suits a faster method. Its arrays solve the problem."""
    if problem.strictly_weak:
        return None
    # A full skeleton asks nothing, but a small one is closed sooner than it is restated.
    given, (m, n) = problem.skeleton, problem.shape
    if given and _FEW_CELLS < len(given.rows) == m * n and not given.entries.any():
        return _with_short_period(problem := problem.replace(skeleton=None)) or problem
    return _with_short_period(problem) or _on_fixed_cells(problem)


def _with_short_period(problem: Problem) -> Problem | None:
    """A circuit whose sum has a large order hardly ever is a cycle, so a small order is asked."""
    free = problem.row_sums is None and problem.column_sums is None and not problem.period
    if not (problem.cycles and free) or problem.sum is Sum.ZERO:
        return None
    cases = [problem.replace(sum="zero")] if problem.sum is Sum.ANY else []
    if not problem.integer:
        periods = [p for p in range(2, _LONGEST_PERIOD + 1) if problem.group.order % p == 0]
        cases += [problem.replace(period=period) for period in periods]
    elif problem.arrays == 1:
        # Multiples of v are nonzero in Z, and close their circuits at once.
        total = int(problem.support.multiset().sum()) % 2
        rows, columns = (_nonzero_terms(n, total) * problem.group.order for n in problem.shape)
        cases.append(problem.replace(row_sums=rows.tolist(), column_sums=columns.tolist()))
    return next((case for case in cases if not obstruction(case)), None)


def _nonzero_terms(count: int, total: int) -> Ints:
    """Small ones that add up to 0 or 1."""
    terms = 1 - 2 * (np.arange(count) & 1)
    terms[count > 1 and total == 0 :][:1] += total - terms.sum()
    return terms


def _on_fixed_cells(problem: Problem) -> Problem | None:
    """Weaving takes no sets, but their lines can be closed once the cells are chosen."""
    is_regular = problem.is_uniform and not (problem.skeleton or problem.frame)
    if not (problem.alternating and problem.arrays > 1 and is_regular):
        return None
    m, n = problem.member_shape
    layout = spread_layout(m, n, int(problem.row_weights[0]))
    places = np.column_stack([layout.rows, layout.columns])
    cells = np.vstack([places + a * np.array([m, n]) for a in range(problem.arrays)]).tolist()
    case = problem.replace(skeleton={"cells": cells, "complete": True})
    return case if closes(case) else None
