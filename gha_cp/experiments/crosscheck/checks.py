"""The four checks, and what they found."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from itertools import islice
from random import Random
from typing import NamedTuple

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.core.answer import Answer, Status
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.core.verification import Report, verify
from gha_cp.experiments.crosscheck.damage import damaged_copies
from gha_cp.experiments.reports.tables import Table
from gha_cp.solving.model import Model
from gha_cp.solving.solve import solve

_SCOPE = Scope(
    "the cross-check",
    "signed sum integer simple alternating compatible period cycles skeleton frame "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)


class Check(StrEnum):
    VERIFIED = "verified"
    PINNED = "pinned"
    DAMAGED = "damaged"
    FREE = "free"


@dataclass(frozen=True)
class Remark:
    """A check that failed or stayed undecided, with the array or damaged copy that it was on.

    >>> from gha_cp import crosscheck_array
    >>> remark = crosscheck_array([[1, 2], [3, 3]], Problem.parse("NH(2;2)")).disagreements[0]
    >>> remark.check, remark.array.shape
    ('verified', (2, 2))
    """

    construction: str
    check: str
    problem: Problem
    message: str
    array: Array | None = None

    def __str__(self) -> str:
        return f"{self.construction}, {self.problem}, check {self.check}: {self.message}"


@dataclass
class CheckCounts:
    """One construction's tally."""

    name: str
    arrays: int = 0
    most_cells: int = 0
    passed: Counter[Check] = field(default_factory=Counter)
    disagreements: list[Remark] = field(default_factory=list)
    unknown: list[Remark] = field(default_factory=list)


@dataclass(frozen=True)
class Crosscheck:
    """The result of a cross-check. It prints as a table.

    A check that ran out of time is `unknown`: it neither agrees nor disagrees.

    >>> from gha_cp import crosscheck_array
    >>> result = crosscheck_array([[1, 2], [3, 4]], Problem.parse("NH(2;2)"))
    >>> result.agreed, result.disagreements, result.unknown
    (True, [], [])
    """

    _rows: tuple[CheckCounts, ...] = field(repr=False)

    @property
    def disagreements(self) -> list[Remark]:
        """A `Remark` for each check that failed."""
        return [remark for row in self._rows for remark in row.disagreements]

    @property
    def unknown(self) -> list[Remark]:
        """A `Remark` for each check that stayed undecided."""
        return [remark for row in self._rows for remark in row.unknown]

    @property
    def agreed(self) -> bool:
        """Whether every check was decided and passed."""
        return not (self.disagreements or self.unknown)

    def __bool__(self) -> bool:
        return self.agreed

    def table(self) -> Table:
        """A row for each construction. The column of a check counts the times that it passed."""
        rows = [
            (
                row.name,
                row.arrays,
                row.most_cells,
                *(row.passed[check] for check in Check),
                len(row.unknown),
                len(row.disagreements),
            )
            for row in self._rows
        ]
        header = ["construction", "arrays", "max N", *map(str, Check), "unknown", "disagree"]
        return Table(header, rows)

    def __str__(self) -> str:
        return self.table().render()

    def __repr__(self) -> str:
        return f"<cross-check: {len(self.disagreements)} disagree, {len(self.unknown)} unknown>"

    def _repr_markdown_(self) -> str:
        return self.table().render("markdown")


class Opinion(NamedTuple):
    """Yes, no, or None for undecided; and what was said."""

    accepts: bool | None
    words: str
    is_faulty: bool = False


class Checker:
    """Checks one construction's arrays, and keeps the tally in `row`.

    Each run of the verifier or of CP-SAT gets the budget's whole time limit.
    """

    def __init__(self, name: str, budget: Budget, copies: int | None = None) -> None:
        self.row = CheckCounts(name)
        self._budget = budget
        self._copies = copies
        self._random = Random(f"damage {budget.seed} {name}")
        self._left_free: set[Problem] = set()

    def check(self, problem: Problem, array: Array, report: Report | None = None) -> None:
        """The first three checks. `report` is the verifier's, if that has been asked already."""
        self._begin(problem)
        if report is None:
            report = verify(array, problem, time_limit=self._budget.time_limit)
        self._record(Check.VERIFIED, problem, array, _opinion_in(report))
        if (array.shape, array.group) == (problem.shape, problem.group):
            # The orderings that the verifier found are now a claim, for the model to confirm.
            self._check_pinned(problem, report.array)

    def check_free(self, problem: Problem) -> None:
        """CP-SAT alone, in any of its formulations, must find an array."""
        if problem not in self._left_free:
            self._left_free.add(problem)
            self._record(Check.FREE, problem, None, self._ask(partial(solve, problem, "cp-sat")))

    def record_failure(self, problem: Problem, error: Exception) -> None:
        """The construction gave no array."""
        self._begin(problem)
        words = f"the construction raised {type(error).__name__}: {error}"
        self._record(Check.VERIFIED, problem, None, Opinion(False, words))

    def _begin(self, problem: Problem) -> None:
        _SCOPE.require(problem)
        self.row.arrays += 1
        self.row.most_cells = max(self.row.most_cells, problem.cells)
        self._budget.report(f"{self.row.name}: array {self.row.arrays}, {problem.cells} cells")

    def _check_pinned(self, problem: Problem, array: Array) -> None:
        pinned = self._model_on(problem, array)
        self._record(Check.PINNED, problem, array, pinned)
        if pinned.accepts is None:
            return
        copies = damaged_copies(array, self._random, problem.weak)
        for description, copy in islice(copies, self._copies):
            self._record(Check.DAMAGED, problem, copy, self._agreement(problem, copy, description))

    def _agreement(self, problem: Problem, copy: Array, description: str) -> Opinion:
        verifier = _opinion_in(verify(copy, problem, time_limit=self._budget.time_limit))
        model = self._model_on(problem, copy)
        words = f"with {description}, {verifier.words}; {model.words}"
        if model.is_faulty:
            return Opinion(False, words)
        if verifier.accepts is None or model.accepts is None:
            return Opinion(None, words)
        return Opinion(verifier.accepts == model.accepts, words)

    def _model_on(self, problem: Problem, array: Array) -> Opinion:
        model = Model(problem)
        model.pin(array)
        return self._ask(model.solve)

    def _ask(self, solver: Callable[..., Answer]) -> Opinion:
        budget = self._budget
        try:
            answer = solver(seed=budget.seed, time_limit=budget.time_limit, workers=1)
        except InternalError as error:
            # Each solution passes through the verifier, which refuses a wrong one in this way.
            return Opinion(False, f"the model is at fault: {error}", is_faulty=True)
        if answer.status is Status.UNKNOWN:
            return Opinion(None, f"the model is undecided: {answer.reason}")
        feasible = answer.status is Status.EXISTS
        return Opinion(feasible, "the model is feasible" if feasible else "the model is infeasible")

    def _record(
        self, check: Check, problem: Problem, array: Array | None, opinion: Opinion
    ) -> None:
        if opinion.accepts:
            self.row.passed[check] += 1
        else:
            remarks = self.row.unknown if opinion.accepts is None else self.row.disagreements
            remarks.append(Remark(self.row.name, check.value, problem, opinion.words, array))


def _opinion_in(report: Report) -> Opinion:
    if report.valid:
        return Opinion(True, "the verifier accepts it")
    if report.undecided:
        return Opinion(None, f"the verifier is undecided: {report.violations[0]}")
    return Opinion(False, f"the verifier refuses it: {report.violations[0]}")
