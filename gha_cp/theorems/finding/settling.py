"""The order of work: conditions, then a formula for each class, then the values below it."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.theorems.finding.checking import NoRoomError, PartChecker
from gha_cp.theorems.finding.classes import GadgetSearch
from gha_cp.theorems.finding.layout import (
    LARGEST_GADGET,
    MOST_CLASSES,
    growth_over,
    joinings,
    why_no_gadget,
)
from gha_cp.theorems.finding.members import settle_member
from gha_cp.theorems.finding.progressions import (
    after,
    before,
    count,
    ruled_out_end,
    ruled_out_start,
    split,
)
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.classes import SetSearch, why_no_set_formula
from gha_cp.theorems.obstructions import obstruction
from gha_cp.theorems.records import ArrayFamily, Impossible, Stored, Theorem, Values
from gha_cp.theorems.statement import Statement

# A list this short, of arrays this small, is stored array by array.
_FEW_VALUES, _FEW_CELLS = 32, 2000
# After a failed round a class is halved, which doubles its gadget.
_CLASS_ROUNDS = 4
_MEMBER_SECONDS = (2, 10, 60, 600)


class Open(NamedTuple):
    values: Values
    reason: str


class Found(NamedTuple):
    """A proposal until it is checked. `left` says why each of its open values is open."""

    theorem: Theorem
    left: list[Open]


def find(statement: Statement, budget: Budget) -> Found:
    """Settle as many values as the budget allows, less the time that checking them will take.

    >>> theorem, left = find(Statement.parse("H(n;2)"), Budget.start(60))
    >>> [claim.reason for claim in theorem.impossible], left
    (['short-line'], [])

    Ctrl-C ends the search like the time limit.
    """
    queue = _TaskQueue(statement, Effort(budget))
    with suppress(KeyboardInterrupt):
        queue.work()
        return queue.found(budget.timeout_reason)
    return queue.found("the search was interrupted")


@dataclass(frozen=True)
class _Task:
    action: Callable[["_Task"], "_Outcome"]
    values: Values
    round: int = 0
    # Which of the searches for a formula has its turn.
    search: int = 0


_Part = ArrayFamily | Stored | Impossible | Open
_Outcome = list[_Part | _Task]


class _TaskQueue:
    """A queue, so that a hard class does not use up the time of the others."""

    def __init__(self, statement: Statement, effort: Effort) -> None:
        self.statement, self.effort = statement, effort
        self.part_checker = PartChecker(statement, effort)
        shared = statement, effort, self.part_checker
        self.searches: list[SetSearch | GadgetSearch]
        if statement.is_set:
            self.declined, self.searches = why_no_set_formula(statement), [SetSearch(*shared)]
        else:
            self.declined = why_no_gadget(statement)
            self.searches = [GadgetSearch(*shared, joining) for joining in joinings(statement)]
        self.tasks = deque(_Task(self._start, values) for values in statement.values)
        self.parts: list[_Part] = []

    def work(self) -> None:
        while self.tasks and not self.effort.budget.expired:
            task = self.tasks[0]
            self.effort.reseed(f"{task.values.first} {task.values.step} {task.round}")
            outcome = self._attempt(task)
            parts = [part for part in outcome if not isinstance(part, _Task)]
            self.parts += parts
            self.tasks += [part for part in outcome if isinstance(part, _Task)]
            self.tasks.popleft()
            for part in parts:
                self._report(*_news(part))

    def found(self, why_stopped: str) -> Found:
        left = [part for part in self.parts if isinstance(part, Open)]
        left += [Open(task.values, why_stopped) for task in self.tasks]
        theorem = Theorem(
            self.statement,
            families=tuple(part for part in self.parts if isinstance(part, ArrayFamily)),
            arrays=tuple(part for part in self.parts if isinstance(part, Stored)),
            impossible=tuple(part for part in self.parts if isinstance(part, Impossible)),
            open=tuple(part.values for part in left),
        )
        return Found(theorem, left)

    def _attempt(self, task: _Task) -> _Outcome:
        if impossible := obstruction(self.statement, task.values):
            return [impossible]
        try:
            return task.action(task)
        except TimeoutError:
            return [task]
        except NoRoomError as limit:
            return [Open(task.values, f"the checker would refuse the theorem: {limit}")]

    def _start(self, task: _Task) -> _Outcome:
        """The first values often have lines too short for their weights."""
        if (start := ruled_out_start(self.statement, task.values)) is None:
            return self._plan(task)
        return [start, *(_Task(self._plan, rest) for rest in after(task.values, start.values))]

    def _plan(self, task: _Task) -> _Outcome:
        values = task.values
        if self._are_few(values):
            return [_Task(self._members, values)]
        period = None if self.declined else self.searches[task.search].period(values)
        if period is None:
            too_large = (
                f"formulas would need a gadget of more than {LARGEST_GADGET:,} cells, "
                f"or more than {MOST_CLASSES:,} residue classes"
            )
            return self._without_formula(values, self.declined or too_large)
        outcome, left = self._ruled_out_classes(values, period)
        classes = [x for x in split(values, period) if x.first in left]
        return outcome + [_Task(self._class, x, search=task.search) for x in classes]

    def _are_few(self, values: Values) -> bool:
        return (
            values.last is not None
            and count(values) <= _FEW_VALUES
            and self.statement.cells(values.last) <= _FEW_CELLS
        )

    def _ruled_out_classes(self, values: Values, period: int) -> tuple[_Outcome, set[int]]:
        """Each condition takes the widest class that it can. Also the first values of the rest."""
        outcome: _Outcome = []
        left = set(range(values.first, values.first + period, values.step))
        for step in (x for x in range(values.step, period + 1, values.step) if period % x == 0):
            for part in split(values, step):
                if self.effort.budget.expired:
                    raise TimeoutError
                members = set(range(part.first, values.first + period, step))
                if members <= left and (impossible := obstruction(self.statement, part)):
                    outcome.append(impossible)
                    left -= members
        return outcome, left

    def _class(self, task: _Task) -> _Outcome:
        values = task.values
        self._report(values, "looking for a gadget and a core")
        if (family := self.searches[task.search].family(values)) is None:
            return [task] if self.effort.budget.expired else self._halves(task)
        return [family, *(_Task(self._members, x) for x in before(values, family.values.first))]

    def _halves(self, task: _Task) -> _Outcome:
        values, step = task.values, 2 * task.values.step
        if task.search + 1 < len(self.searches):
            return [_Task(self._plan, values, search=task.search + 1)]
        growth = growth_over(self.statement, values.first, step)
        may_double = task.round + 1 < _CLASS_ROUNDS and growth and growth.cells <= LARGEST_GADGET
        if self._are_few(values) or not may_double:
            return self._without_formula(values, "no formula was found")
        return [replace(task, values=half, round=task.round + 1) for half in split(values, step)]

    def _without_formula(self, values: Values, reason: str) -> _Outcome:
        if end := ruled_out_end(self.statement, values):
            return [end, *(_Task(self._members, x) for x in before(values, end.values.first))]
        return [Open(values, reason) if values.last is None else _Task(self._members, values)]

    def _members(self, task: _Task) -> _Outcome:
        """Settle the first of finitely many values, and put the rest back."""
        values, member = task.values, task.values.first
        if len(self.parts) > MOST_CLASSES:
            return [Open(values, f"the theorem would have more than {MOST_CLASSES:,} parts")]
        if count(values) > 1 and (start := ruled_out_start(self.statement, values)):
            return [start, *(_Task(self._members, x) for x in after(values, start.values))]
        first = Values(member, 1, member)
        rest: _Outcome = [_Task(self._members, x) for x in after(values, first)]
        self.part_checker.require_room_for(self.statement.cells(member))
        self._report(first, "looking for an array")
        part = settle_member(self.statement, member, _MEMBER_SECONDS[task.round], self.effort)
        if isinstance(part, Stored) and (failure := self.part_checker.failure(part)):
            raise InternalError(f"the checker refuses the finder's array: {failure}")
        if part:
            return [part, *rest]
        if task.round + 1 == len(_MEMBER_SECONDS):
            return [Open(first, "no array was found, and none was ruled out"), *rest]
        return [*rest, replace(task, values=first, round=task.round + 1)]

    def _report(self, values: Values, news: str) -> None:
        self.effort.budget.report(f"{self.statement.parameter} = {values}: {news}")


def _news(part: _Part) -> tuple[Values, str]:
    if isinstance(part, Stored):
        return Values(part.value, 1, part.value), "an array is stored"
    if isinstance(part, Open):
        return part.values, f"left open, since {part.reason}"
    return part.values, "a formula holds" if isinstance(part, ArrayFamily) else "none exists"
