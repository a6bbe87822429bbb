"""Calling compiled code so that the time limit and Ctrl-C still hold."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from gha_cp.budget import Budget
from gha_cp.search.kernels.control import BAD_LINES, GAUGES, STEPS_LEFT, STOP, Control
from gha_cp.search.kernels.worklist import Worklist

POLL_SECONDS = 0.05
_Result = TypeVar("_Result")
_WORD = 2**64


class Attempt:
    """A numbered try. Its outcome depends on the seed, its number and its steps alone."""

    def __init__(self, seed: int, number: int, steps: int) -> None:
        self.number, self.steps = number, steps
        # Odd multipliers unrelated to the generator's stride keep the streams apart.
        state = (seed * 0xD1342543DE82EF95 + number * 0xAF251AF3B0F025B5) % _WORD
        self.control = Control(np.array([state], dtype=np.uint64), np.zeros(GAUGES, dtype=np.int64))
        self.control.gauges[STEPS_LEFT] = steps

    @property
    def bad_lines(self) -> int:
        return int(self.control.gauges[BAD_LINES])

    @property
    def stopped(self) -> bool:
        return bool(self.control.gauges[STOP])

    def spend(self, steps: int) -> bool:
        return spend(self.control, steps)

    def stop(self) -> None:
        self.control.gauges[STOP] = 1


def spend(control: Control, steps: int) -> bool:
    """For work that Python does. Returns whether the attempt may go on."""
    control.gauges[STEPS_LEFT] -= steps
    return bool(control.gauges[STEPS_LEFT] > 0 and not control.gauges[STOP])


def worklist(lines: int) -> Worklist:
    return Worklist(np.empty(lines, dtype=np.int32), np.empty(lines, dtype=np.int32))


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


def load(routine: Any, arguments: tuple[object, ...], budget: Budget) -> float:
    """Fetch an entry point from the cache or compile it. Returns the seconds that it took."""
    if routine.is_ready_for(arguments):
        return 0.0
    started = time.monotonic()
    notes: list[str] = []
    loading = in_background(lambda: routine.compiled_for(arguments, notes.append))
    done = False
    while not done:
        done = bool(wait([loading], POLL_SECONDS).done)
        while notes:
            # A note is not worth the answer, and the stream that takes it may be closed.
            with suppress(OSError, ValueError):
                budget.report(f"note: {notes.pop(0)}")
    loading.result()
    return time.monotonic() - started
