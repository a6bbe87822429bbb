"""The order of work: conditions, then a formula for each class, then the values below it."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass

from gha_cp.budget import Budget, Progress
from gha_cp.theorems.deciding import obstruction
from gha_cp.theorems.finding.classes import ClassSearch
from gha_cp.theorems.finding.layout import LARGEST_GADGET, growth_over, least_period, why_no_gadget
from gha_cp.theorems.finding.members import settle_member
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.records import Family, Impossible, Stored, Theorem, Values
from gha_cp.theorems.statement import Statement

# A finite list this short is stored array by array.
_FEW_VALUES = 32
# After a failed round a class is halved, which doubles its gadget.
_CLASS_ROUNDS = 4
_MEMBER_SECONDS = (2, 10, 60, 600)


def find(
    statement: Statement,
    *,
    time_limit: float | None = 60,
    seed: int = 0,
    progress: Progress | None = None,
) -> Theorem:
    """Settle as many values as the time allows. The others are listed in the theorem's `open`.

    >>> theorem = find(Statement.parse("H(n;4)"))
    >>> len(theorem.families), theorem.open
    (4, ())

    Ctrl-C ends the search like the time limit. The result is a proposal until it is checked.
    """
    agenda = _Agenda(statement, Effort(Budget.start(time_limit, seed, 1, progress)))
    with suppress(KeyboardInterrupt):
        agenda.work()
    return agenda.theorem()


@dataclass(frozen=True)
class _Task:
    values: Values
    round: int = 0
    has_period: bool = False


_Part = Family | Stored | Impossible | Values
_Outcome = list[_Part | _Task]


class _Agenda:
    """A queue, so that a hard class does not use up the time of the others."""

    def __init__(self, statement: Statement, effort: Effort) -> None:
        self.statement, self.effort = statement, effort
        self.classes = ClassSearch(statement, effort)
        self.tasks = deque(map(_Task, statement.values))
        self.parts: list[_Part] = []

    def work(self) -> None:
        while self.tasks and not self.effort.budget.expired:
            task = self.tasks[0]
            self.effort.reseed(f"{task.values.first} {task.values.step} {task.round}")
            outcome = self._attempt(task)
            self.tasks.popleft()
            self.parts += [part for part in outcome if not isinstance(part, _Task)]
            self.tasks += [part for part in outcome if isinstance(part, _Task)]

    def theorem(self) -> Theorem:
        parts = [*self.parts, *(task.values for task in self.tasks)]
        return Theorem(
            self.statement,
            families=tuple(part for part in parts if isinstance(part, Family)),
            arrays=tuple(part for part in parts if isinstance(part, Stored)),
            impossible=tuple(part for part in parts if isinstance(part, Impossible)),
            open=tuple(part for part in parts if isinstance(part, Values)),
        )

    def _attempt(self, task: _Task) -> _Outcome:
        values = task.values
        if impossible := obstruction(self.statement, values):
            self._report(values, "impossible, by a condition")
            return [impossible]
        if values.last == values.first:
            return self._member(task)
        if values.last is not None and values.last - values.first < _FEW_VALUES * values.step:
            return _one_by_one(values, values.last + 1)
        return self._class(task) if task.has_period else self._classes(values)

    def _classes(self, values: Values) -> _Outcome:
        """Split the values by the gadget's period. A condition takes the widest class it can."""
        declined = why_no_gadget(self.statement)
        period = None if declined else least_period(self.statement, values)
        if period is None:
            self._report(values, f"left open: {declined or 'no gadget of a workable size fits'}")
            return [values]
        outcome: _Outcome = []
        left = set(range(values.first, values.first + period, values.step))
        for step in (
            step for step in range(values.step, period, values.step) if period % step == 0
        ):
            for part in _split(values, step):
                members = set(range(part.first, values.first + period, step))
                if members <= left and (impossible := obstruction(self.statement, part)):
                    self._report(part, "impossible, by a condition")
                    outcome.append(impossible)
                    left -= members
        return outcome + [
            _Task(part, 0, True) for part in _split(values, period) if part.first in left
        ]

    def _class(self, task: _Task) -> _Outcome:
        values = task.values
        self._report(values, "looking for a gadget and a core")
        family = self.classes.family(Values(values.first, values.step))
        if family is None:
            return [task] if self.effort.budget.expired else self._halves(task)
        first = family.values.first
        self._report(values, f"a formula holds from {self.statement.parameter} = {first} on")
        if values.last is not None and values.last < first:
            return _one_by_one(values, values.last + 1)
        clipped = Family(Values(first, values.step, values.last), family.blocks)
        return [clipped, *_one_by_one(values, first)]

    def _halves(self, task: _Task) -> _Outcome:
        values, step = task.values, 2 * task.values.step
        growth = growth_over(self.statement, values.first, step)
        if task.round + 1 == _CLASS_ROUNDS or not growth or growth.cells > LARGEST_GADGET:
            self._report(values, "left open: no formula was found")
            return [values]
        return [_Task(half, task.round + 1, True) for half in _split(values, step)]

    def _member(self, task: _Task) -> _Outcome:
        seconds = _MEMBER_SECONDS[task.round]
        if part := settle_member(self.statement, task.values.first, seconds, self.effort):
            self._report(task.values, "stored" if isinstance(part, Stored) else "impossible")
            return [part]
        if task.round + 1 == len(_MEMBER_SECONDS):
            return [task.values]
        return [_Task(task.values, task.round + 1)]

    def _report(self, values: Values, news: str) -> None:
        shown = str(values.first)
        if values.last != values.first:
            shown += f", {values.first + values.step}, ..."
        left = f" ({len(self.tasks) - 1} more in hand)" if len(self.tasks) > 1 else ""
        self.effort.budget.report(f"{self.statement.parameter} = {shown}: {news}{left}")


def _split(values: Values, step: int) -> list[Values]:
    firsts = range(values.first, values.first + step, values.step)
    if (last := values.last) is None:
        return [Values(first, step) for first in firsts]
    return [Values(first, step, last - (last - first) % step) for first in firsts if first <= last]


def _one_by_one(values: Values, end: int) -> _Outcome:
    return [_Task(Values(member, 1, member)) for member in range(values.first, end, values.step)]
