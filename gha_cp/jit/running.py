"""Choosing between the interpreter and compiled code, so that the time limit and Ctrl-C hold.

A routine is interpreted until that has cost about as much as getting its machine code would. So
a small task never waits for Numba, and a large one waits at most twice as long as it must.
"""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.jit.cache import seems_cached
from gha_cp.jit.marks import types_of
from gha_cp.jit.routines import interpreting, is_compiler_disabled

POLL_SECONDS = 0.05
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 0.5, 4.0
_STEPS_AN_INTERPRETED_ROUND = 10_000
_Result = TypeVar("_Result")
_seconds_interpreted: dict[object, float] = defaultdict(float)
_compiles_at_once = False


class Call(NamedTuple):
    """An entry point, with arguments of the types that it will be given."""

    routine: Any
    arguments: tuple[object, ...]

    @property
    def variant(self) -> object:
        return self.routine, types_of(self.arguments)


def compile_at_once() -> None:
    """For a process that has many problems before it."""
    global _compiles_at_once
    _compiles_at_once = True


def _seconds_to_interpret(calls: Sequence[Call]) -> float:
    """How much more CPU time the interpreter deserves for work that makes these calls."""
    if is_compiler_disabled():
        return math.inf
    missing = [call for call in calls if not call.routine.is_ready_for(call.arguments)]
    if _compiles_at_once or not missing:
        return 0.0
    cached = all(seems_cached(call.routine.function, call.arguments) for call in missing)
    spent = max(_seconds_interpreted[call.variant] for call in missing)
    return max(0.0, (_SECONDS_TO_LOAD if cached else _SECONDS_TO_COMPILE) - spent)


def outran_the_interpreter(error: BaseException | None) -> bool:
    """Whether machine code may get past the error: it wraps round, and divides by zero."""
    return isinstance(error, ArithmeticError | ValueError) and not is_compiler_disabled()


def load(call: Call, budget: Budget) -> float:
    """Fetch an entry point from the cache or compile it. Returns the seconds that it took."""
    if call.routine.is_ready_for(call.arguments) or is_compiler_disabled():
        return 0.0
    started = time.monotonic()
    notes: list[str] = []
    loading = in_background(lambda: call.routine.compiled_for(call.arguments, notes.append))
    done = False
    while not done:
        done = bool(wait([loading], POLL_SECONDS).done)
        while notes:
            # A note is not worth the answer, and the stream that takes it may be closed.
            with suppress(OSError, ValueError):
                budget.report(f"note: {notes.pop(0)}")
    loading.result()
    return time.monotonic() - started


class InterpreterShare:
    """The part of one run's time limit that the interpreter may take.

    It is given back if compiled code takes over, so that the limit allows as much work either way.
    """

    def __init__(self, budget: Budget, is_small: bool) -> None:
        self._until = time.monotonic() + budget.remaining / 2
        self._is_open, self._seconds = is_small, 0.0

    @property
    def is_over(self) -> bool:
        return not is_compiler_disabled() and (not self._is_open or time.monotonic() > self._until)

    def seconds_for(self, calls: Sequence[Call]) -> float:
        return 0.0 if self.is_over else _seconds_to_interpret(calls)

    def run(self, calls: Sequence[Call], work: Callable[[], _Result]) -> _Result:
        started, used = time.monotonic(), time.process_time()
        try:
            with interpreting():
                return work()
        finally:
            self._seconds += time.monotonic() - started
            for call in calls:
                _seconds_interpreted[call.variant] += time.process_time() - used

    def run_round(self, call: Call, steps: Ints, budget: Budget) -> tuple[Any, Budget]:
        """Call a routine that pauses after `steps[0]` steps. Also returns the extended budget."""
        if self.seconds_for([call]):
            steps[0] = min(steps[0], _STEPS_AN_INTERPRETED_ROUND)
            return self.run([call], lambda: call.routine(*call.arguments)), budget
        budget = budget.extended(self.close() + load(call, budget))
        return call.routine(*call.arguments), budget

    def close(self) -> float:
        """Returns the seconds to give back."""
        seconds, self._seconds, self._is_open = self._seconds, 0.0, False
        return 0.0 if seconds and is_compiler_disabled() else seconds


def in_background(work: Callable[[], _Result]) -> Future[_Result]:
    """On a daemon thread, because a pool would make Ctrl-C wait for the compiler."""
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
