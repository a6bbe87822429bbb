"""The CP-SAT model of a problem, open to constraints of your own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.options import switch
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.verification import as_array, certified

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar

    from gha_cp.cpsat.cells import CellModel


class Model:
    """The complete cell model. Add OR-Tools constraints to `model`, then call `solve`.

    >>> heffter = Model(Problem.parse("H(3;3)"))
    >>> _ = heffter.model.add(heffter.cells[0, 0] == -4)
    >>> int(heffter.solve().array.to_numpy()[0, 0])
    -4

    `symmetry_breaking` keeps only some arrays of each orbit, so it suits only constraints that
    share the problem's symmetries. The model is built when it is first needed: by `solve`, within
    its time limit, or by one of the properties, which raise InputError if it is too large.
    """

    def __init__(self, problem: Problem, symmetry_breaking: bool = False) -> None:
        from gha_cp.cpsat.cells import SCOPE

        self.problem = require_problem(problem, "Model")
        SCOPE.require(problem)
        self._symmetry_breaking = switch(symmetry_breaking, "symmetry_breaking")
        self._pinned: list[Array] = []
        self._built: CellModel | None = None
        self._is_open = False
        self._views: dict[str, Mapping[tuple[int, int], IntVar]] = {}

    @property
    def model(self) -> "CpModel":
        """The OR-Tools model."""
        return self._opened().draft.model

    @property
    def cells(self) -> Mapping[tuple[int, int], "IntVar"]:
        """The entry at (row, column), as in `Array.entries`, and 0 for an empty cell.

        A cell outside a complete skeleton has no variable. A weak array's entry is its row's.
        """
        return self._view("cells", (entry.variable for entry in self._opened().contents.entries))

    @property
    def filled(self) -> Mapping[tuple[int, int], "IntVar"]:
        """Whether (row, column) is filled, for the same cells as in `cells`."""
        return self._view("filled", self._opened().grid.filled)

    def pin(self, array: Array | Iterable[Iterable[object]]) -> None:
        """Fix every cell, and the orderings too if the array has them and the problem needs them.

        The array need not be valid: the model is then infeasible.
        """
        array = as_array(array, self.problem)
        if array.shape != self.problem.shape or array.group != self.problem.group:
            raise InputError(f"{array!r} has another shape or group than {self.problem}")
        self._pinned.append(array)
        if self._built is not None:
            self._built.pin(array)

    def solve(
        self,
        *,
        seed: int = 0,
        time_limit: float | None = 60,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> Answer:
        """A verified array that meets the added constraints, or why there is none, or unknown."""
        answer = self._solve(Budget.start(time_limit, seed, workers, progress))
        return replace(answer, added_constraints=self._has_additions())

    def _solve(self, budget: Budget) -> Answer:
        from gha_cp.cpsat.draft import GaveUp
        from gha_cp.cpsat.solver import PLAIN, PLAIN_EFFORT, InvalidModel, Outcome, run_twice

        problem, seed = self.problem, budget.seed
        try:
            cells = self._build(budget)
            budget.report("CP-SAT is solving the cell model")
            outcome = Outcome()
            if not cells.draft.model.has_objective():
                outcome = run_twice(cells.draft, budget, PLAIN_EFFORT / 4, **PLAIN)
            if outcome.values is None and not outcome.refuted:
                outcome = run_twice(cells.draft, budget)
        except GaveUp as limit:
            return Answer(problem, Status.UNKNOWN, Method.CP_SAT, None, str(limit), seed=seed)
        except InvalidModel as error:
            raise InputError(str(error)) if self._has_additions() else error from None
        scope = " under the added constraints" * self._has_additions()
        if outcome.values is None:
            scope += " and symmetry breaking" * bool(scope and self._symmetry_breaking)
            reason = f"the cell model has no solution{scope}"
            return Answer(problem, Status.IMPOSSIBLE, Method.CP_SAT, Evidence.SOLVER, reason)
        report = certified(cells.array(outcome.values), problem, Method.CP_SAT)
        found = Status.EXISTS, Method.CP_SAT, Evidence.WITNESS, f"the cell model{scope}"
        return Answer(problem, *found, report.array, report.holds, budget.seed)

    def _build(self, budget: Budget) -> "CellModel":
        from gha_cp.cpsat.cells import CellModel

        if self._built is None:
            only = self._pinned[0] if self._pinned else None
            self._built = CellModel.complete(
                self.problem, budget, symmetry_breaking=self._symmetry_breaking, only=only
            )
            for array in self._pinned:
                self._built.pin(array)
        return self._built

    def _opened(self) -> "CellModel":
        from gha_cp.cpsat.draft import GaveUp

        try:
            cells = self._build(Budget.start(None))
        except GaveUp as limit:
            raise InputError(str(limit)) from None
        self._is_open = True
        return cells

    def _has_additions(self) -> bool:
        """Whoever has seen the variables may have changed the model, even in place."""
        return bool(self._pinned) or self._is_open

    def _view(self, name: str, variables: Iterable["IntVar"]) -> Mapping[tuple[int, int], "IntVar"]:
        if name not in self._views:
            grid = self._opened().grid
            places = zip(grid.rows.tolist(), grid.columns.tolist(), strict=True)
            self._views[name] = MappingProxyType(dict(zip(places, variables, strict=True)))
        return self._views[name]
