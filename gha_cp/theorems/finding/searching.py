"""The finder's calls on the engines. Each is bounded in steps, so a seed repeats on any machine."""

from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING

from gha_cp.array import Array
from gha_cp.budget import Budget
from gha_cp.conditions import obstruction
from gha_cp.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

_DETERMINISTIC_SECONDS = 2.0


class Effort:
    """The clock and the random choices. Time spent on compiling extends `budget`."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.random = budget, Random(budget.seed)

    def reseed(self, purpose: str) -> None:
        """Make the choices that follow independent of all earlier work."""
        self.random.seed(f"{self.budget.seed} {purpose}")

    def search(self, problem: Problem) -> Array | None:
        from gha_cp.search import Search

        if self.budget.expired or obstruction(problem):
            return None
        search = Search(problem, replace(self.budget, seed=self.random.getrandbits(60)))
        found = search.run(briefly=True)
        self.budget = replace(self.budget, deadline=search.budget.deadline)
        return found.array

    def satisfy(self, model: "CpModel") -> "CpSolver | None":
        from ortools.sat.python import cp_model

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.random_seed = self.random.getrandbits(30)
        solver.parameters.max_deterministic_time = _DETERMINISTIC_SECONDS
        solver.parameters.max_time_in_seconds = min(self.budget.remaining, 1e6)
        solver.parameters.catch_sigint_signal = False
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        return solver if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
