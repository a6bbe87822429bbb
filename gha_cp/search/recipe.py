"""What one attempt does: make the sums right, then the orderings."""

from dataclasses import replace
from typing import NamedTuple

from gha_cp.array import Array
from gha_cp.budget import Budget
from gha_cp.definitions.strictness import is_strict
from gha_cp.jit.marks import is_compiler_disabled
from gha_cp.jit.running import Call, load
from gha_cp.orderings import Reading, find_orderings
from gha_cp.problem import Problem
from gha_cp.problem.record import longest_line
from gha_cp.search.annealing import Annealing
from gha_cp.search.rota import Part, Rota
from gha_cp.search.running import Attempt
from gha_cp.search.special_cases import special_case

_ATTEMPTS_BOTH_WAYS = 8
_STEPS_A_STRICTNESS_CHECK = 200
_BRIEF_STEPS, _CELLS_A_STEP, _COST_OF_A_TABLE = 3_000_000, 8, 10
_loaded: set[tuple[type, bool]] = set()


class _Plan(NamedTuple):
    rota: Rota
    turn: int
    parts: list[Part]
    steps: int


class Recipe:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._rotas = [Rota(case) for case in (special_case(problem), problem) if case]
        self._plans: dict[int, _Plan] = {}

    def steps(self, number: int) -> int:
        return self._plan(number).steps

    def is_brief(self, number: int) -> bool:
        """Whether the attempt ends within a moment, so that nothing needs to watch the clock."""
        rota, _, parts, steps = self._plan(number)
        if isinstance(parts[-1], Annealing):
            # Each of its steps reads whole lines, and a circuit passes through a line many times.
            longest = longest_line(self.problem)
            steps *= max(1, longest // _CELLS_A_STEP) * (longest if self.problem.cycles else 1)
        return steps * (1 if rota.group.factors is None else _COST_OF_A_TABLE) <= _BRIEF_STEPS

    def name(self, number: int) -> str:
        """Of what finds the sums in an attempt."""
        return self._plan(number).parts[0].name

    def calls(self, number: int) -> list[Call]:
        """Those of an attempt whose compiled code is not known to be loaded."""
        return [
            Call(part.routine, part.arguments(Attempt(0, 0, 0).control))
            for part in self._unloaded(number).values()
        ]

    def load(self, number: int, budget: Budget) -> float:
        """Make an attempt's compiled code ready. Returns the seconds that it took."""
        if is_compiler_disabled() or not (unloaded := self._unloaded(number)):
            return 0.0
        seconds = sum(load(call, budget) for call in self.calls(number))
        _loaded.update(unloaded)
        return seconds

    def _unloaded(self, number: int) -> dict[tuple[type, bool], Part]:
        rota, _, parts, _ = self._plan(number)
        return {
            key: part
            for part in [*getattr(parts[0], "helpers", ()), *parts]
            if (key := (type(part), rota.group.factors is None)) not in _loaded
        }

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

    def _plan(self, number: int) -> _Plan:
        """A special case of the problem, if there is one, has every other attempt."""
        if number not in self._plans:
            turn, which = divmod(number, len(self._rotas))
            rota = self._rotas[which]
            self._plans[number] = _Plan(rota, turn, rota.parts(turn), rota.steps(turn))
        return self._plans[number]

    def _candidate(self, attempt: Attempt) -> Array | None:
        array, (_, turn, parts, _) = None, self._plan(attempt.number)
        for part in parts:
            if (array := part.run(attempt.control, turn, array)) is None:
                break
        return array

    def _is_strict(self, array: Array) -> bool:
        return len(array.flipped) > 0 and is_strict(array, self.problem) is True
