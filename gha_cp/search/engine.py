"""Numbered attempts on one or more cores. The first in order that succeeds gives the array."""

import math
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property, partial

from gha_cp.base.budget import Budget, available_cores
from gha_cp.core.answer import Finding
from gha_cp.core.array import Array
from gha_cp.core.conditions.sums import given_sums_are_allowed
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.jit.running import POLL_SECONDS, InterpreterShare, in_background, outran_the_interpreter
from gha_cp.search.common.control import Attempt
from gha_cp.search.common.encoding import refusal
from gha_cp.search.schedule import Schedule

SCOPE = Scope(
    "the search",
    "signed sum integer simple alternating compatible period cycles skeleton frame "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)
_BRIEF_ATTEMPTS = 3
_MOST_CELLS_INTERPRETED = 5000
_CELLS_IN_MEMORY = 20_000_000
_SECONDS_BETWEEN_REPORTS = 0.5


class Search:
    """Each call of `run` goes on where the last one ended.

    `budget` is the given one, extended by the time spent before compiled code was ready.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.declined = SCOPE.declined(problem)
        if not self.declined and (why := refusal(problem) or given_sums_are_allowed(problem)):
            self.declined = f"the search does not take this problem: {why}"
        self._failed = 0
        self._interpreter = InterpreterShare(budget, problem.cells <= _MOST_CELLS_INTERPRETED)

    def run(self, *, briefly: bool = False, seconds: float = math.inf) -> Finding:
        """`briefly` ends after a fixed number of steps, on any machine."""
        if self.declined:
            return Finding(self.declined)
        until = time.monotonic() + seconds
        array = self._interpreted(_BRIEF_ATTEMPTS if briefly else math.inf, until)
        # The first attempts mostly succeed, and others beside them would only slow them down.
        while array is None and self._failed < _BRIEF_ATTEMPTS and not self._is_late(until):
            array = self._attempts(self._failed + 1, 1, until)
        if array is None and not briefly:
            fitting = max(1, _CELLS_IN_MEMORY // self.problem.cells)
            workers = min(self.budget.workers or available_cores(), fitting)
            array = self._attempts(math.inf, workers, until)
        if array is None:
            return Finding(self.budget.timeout_reason)
        return Finding(f"{self._schedule.name(self._failed)} with seed {self.budget.seed}", array)

    @cached_property
    def _schedule(self) -> Schedule:
        return Schedule(self.problem)

    def _is_late(self, until: float) -> bool:
        return self.budget.expired or time.monotonic() >= until

    def _prepared(self, number: int) -> Attempt:
        if seconds := self._interpreter.close() + self._schedule.load(number, self.budget):
            self.budget = self.budget.extended(seconds)
        return Attempt(self.budget.seed, number, self._schedule.steps(number))

    def _interpreted(self, end: float, until: float) -> Array | None:
        """Run attempts below `end` while that is cheaper than getting their compiled code.

        One that is cut short does not count, and is run again from its start.
        """
        share = self._interpreter
        while self._failed < end and (calls := self._schedule.calls(self._failed)):
            if self._is_late(until) or not (seconds := share.seconds_for(calls)):
                break
            attempt = Attempt(self.budget.seed, self._failed, self._schedule.steps(self._failed))
            work = partial(self._schedule.run, attempt, self.budget)
            running = in_background(partial(share.run, calls, work))
            enough = time.process_time() + seconds
            try:
                while not wait([running], POLL_SECONDS).done:
                    if share.is_over or self._is_late(until) or time.process_time() > enough:
                        attempt.stop()
            except BaseException:
                attempt.stop()
                raise
            if attempt.stopped or outran_the_interpreter(running.exception()):
                break
            if (array := running.result()) is not None:
                return array
            self._failed += 1
        return None

    def _attempts(self, end: float, workers: int, until: float) -> Array | None:
        """Run the attempts with numbers below `end`."""
        if end == self._failed + 1 and self._schedule.is_brief(self._failed):
            attempt = self._prepared(self._failed)
            array = self._schedule.run(attempt, self.budget)
            self._failed += array is None
            return array
        started: dict[int, tuple[Attempt, Future[Array | None]]] = {}
        reported = time.monotonic()
        try:
            while self._failed < end and not self._is_late(until):
                running = [future for _, future in started.values() if not future.done()]
                number = self._failed + len(started)
                if self._failed in started and started[self._failed][1].done():
                    if (array := started.pop(self._failed)[1].result()) is not None:
                        return array
                    self._failed += 1
                elif len(running) < workers and number < end and not _any_found(started):
                    attempt = self._prepared(number)
                    work = partial(self._schedule.run, attempt, self.budget)
                    started[number] = attempt, in_background(work)
                else:
                    wait(running, POLL_SECONDS, FIRST_COMPLETED)
                if started and time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
                    reported, fewest = time.monotonic(), started[self._failed][0].bad_lines
                    self.budget.report(
                        f"search: attempt {self._failed + 1}, {fewest} lines to mend"
                    )
        finally:
            for attempt, _ in started.values():
                attempt.stop()
            wait([future for _, future in started.values()], 1)
        return None


def _any_found(started: dict[int, tuple[Attempt, Future[Array | None]]]) -> bool:
    return any(future.done() and future.result() is not None for _, future in started.values())
