"""What a run may spend, and where it reports."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Self

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted

Progress = Callable[[str], None]


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, with the run options that every engine takes."""

    deadline: float
    time_limit: float
    seed: int = 0
    workers: int | None = None
    progress: Progress | None = None

    @classmethod
    def start(
        cls,
        time_limit: float | None = 60,
        seed: int = 0,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Check a user's run options and start the clock. No time limit means no deadline."""
        seconds = math.inf if time_limit is None else time_limit
        if not isinstance(seconds, (int, float, Real)) or not seconds > 0:
            raise InputError(f"the time limit must be a positive number, not {quoted(seconds)}")
        if not isinstance(seed, (int, Integral)) or not -(2**63) <= int(seed) < 2**63:
            raise InputError(f"the seed must be an integer of at most 64 bits, not {quoted(seed)}")
        if workers is not None:
            if not isinstance(workers, (int, Integral)) or workers < 1:
                raise InputError(f"workers must be a positive integer, not {quoted(workers)}")
            limits.require_within(workers, limits.WORKERS, "the number of workers")
        return cls(time.monotonic() + seconds, seconds, int(seed), workers, progress)

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def timeout_reason(self) -> str:
        return f"the time limit of {self.time_limit:g} s ran out"

    def at_most(self, seconds: float) -> Self:
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def extended(self, seconds: float) -> Self:
        return replace(self, deadline=self.deadline + seconds)

    def report(self, message: str) -> None:
        if self.progress is not None:
            self.progress(message)
