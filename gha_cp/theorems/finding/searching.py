"""The finder's calls on the engines. Each is bounded in steps, so a seed repeats on any machine."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, TypeVar

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntVar

    from gha_cp.cpsat.draft import Draft
    from gha_cp.search.common.control import Attempt

_Result = TypeVar("_Result")
_DETERMINISTIC_SECONDS = 2.0
# Small arrays with alternating signs are rare, and take longer than large ones.
_STEPS_TO_ALTERNATE = 50_000_000


class Effort:
    """The clock and the random choices. Time spent on compiling extends `budget`."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.random = budget, Random(budget.seed)

    def reseed(self, purpose: str) -> None:
        """Make the choices that follow independent of all earlier work."""
        self.random.seed(f"{self.budget.seed} {purpose}")

    def search(self, problem: Problem, steps_a_cell: int, number: int = 1) -> Array | None:
        """One attempt of the search. Another tiling is a better bet than a long wait."""
        from gha_cp.search.common.encoding import refusal
        from gha_cp.search.schedule import Schedule

        if self.budget.expired or obstruction(problem) or refusal(problem):
            return None
        schedule = Schedule(problem)
        self.extend(schedule.load(number, self.budget))
        steps = max(steps_a_cell * problem.cells, problem.alternating * _STEPS_TO_ALTERNATE)
        return self.attempt(steps, lambda attempt: schedule.run(attempt, self.budget), number)

    def extend(self, seconds: float) -> None:
        self.budget = self.budget.extended(seconds)

    def attempt(self, steps: int, work: Callable[["Attempt"], _Result], number: int = 1) -> _Result:
        """Run compiled code so that the time limit and Ctrl-C stop it."""
        from gha_cp.jit.running import POLL_SECONDS, in_background
        from gha_cp.search.common.control import Attempt

        attempt = Attempt(self.random.getrandbits(60), number, steps)
        running = in_background(lambda: work(attempt))
        try:
            while not (wait([running], POLL_SECONDS).done or self.budget.expired):
                pass
        finally:
            attempt.stop()
        return running.result()

    def draft(self) -> "Draft":
        from gha_cp.cpsat.draft import Draft

        return Draft(self.budget)

    def satisfy(self, draft: "Draft", wanted: Sequence["IntVar"]) -> Ints | None:
        """The values of these variables in a solution, if one is soon found."""
        from gha_cp.cpsat.draft import GaveUp
        from gha_cp.cpsat.solver import PLAIN, run

        budget = replace(self.budget, seed=self.random.getrandbits(30))
        # Presolve refutes at once the many models that fail by parity.
        settings = PLAIN | {"cp_model_presolve": True, "linearization_level": 1}
        try:
            values = run(draft, budget, _DETERMINISTIC_SECONDS, **settings).values
        except GaveUp:
            return None
        return None if values is None else values[[variable.index for variable in wanted]]
