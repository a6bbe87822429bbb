"""The one place that runs CP-SAT and reads its status."""

import atexit
import math
import os
import queue
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from gha_cp.base.budget import Budget, available_cores
from gha_cp.base.errors import InternalError
from gha_cp.base.indexing import Ints
from gha_cp.cpsat.draft import BYTES_PER_PIECE, MEMORY, Draft, GaveUp, ModelTooLarge

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1
_EXIT_SECONDS = 30
# Fewer workers leave out most of CP-SAT's strategies, even where cores are few.
_FULL_PORTFOLIO = 8
_SOLUTIONS_AHEAD = 256
# A solve this small is over before a thread would pay, and before Ctrl-C has waited long.
_BRIEF_EFFORT = 0.05
_BRIEF_PIECES = 3000
_BRIEF_SECONDS = 0.5
_LARGE_PIECES = 100_000

# For small models, which take longer to analyse than to solve.
PLAIN: dict[str, Any] = {
    "num_workers": 1,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
    "use_sat_inprocessing": False,
}
# Up to this effort, presolve and a portfolio of workers cost more than they gain.
PLAIN_EFFORT = 0.1


class InvalidModel(InternalError):
    """CP-SAT refused the model, for instance because a sum could overflow."""


@dataclass(frozen=True)
class Outcome:
    """The value of each variable by index, or a refutation, or neither: the effort ran out."""

    values: Ints | None = None
    refuted: bool = False
    effort: float = 0


def run(draft: Draft, budget: Budget, effort: float = math.inf, **parameters: Any) -> Outcome:
    """Solve for at most `effort` seconds of CP-SAT's deterministic clock. Raises GaveUp."""
    # Loading a large model takes longer than building it did, and cannot be stopped promptly.
    if draft.pieces > _LARGE_PIECES and budget.remaining < 2 * draft.seconds:
        limit = f"the time limit of {budget.time_limit:g} s"
        raise GaveUp(f"the CP-SAT model is too large to load within {limit}")
    settings = {"num_workers": _workers(draft, budget), "max_deterministic_time": effort}
    job = _Job(draft, budget, settings | parameters)
    if not (effort <= _BRIEF_EFFORT and draft.pieces <= _BRIEF_PIECES and job.solve_briefly()):
        with job:
            while not job.done.wait(_POLL_SECONDS):
                job.check_limits()
    status, response = job.status(), job.solver.response_proto
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(np.array(list(response.solution)), effort=response.deterministic_time)
    if status == cp_model.INFEASIBLE:
        return Outcome(refuted=True, effort=response.deterministic_time)
    if budget.expired or math.isinf(effort):
        raise GaveUp(budget.timeout_reason)
    return Outcome(effort=effort)


def run_twice(draft: Draft, budget: Budget, effort: float = math.inf, **parameters: Any) -> Outcome:
    """`run`, with a second opinion on a refutation.

    CP-SAT has wrongly refuted models with presolve (or-tools issue 5274) and without (5295). The
    other setting gets about as long again to find a solution, which is then verified as usual.
    """
    first = run(draft, budget, effort, **parameters)
    if first.refuted:
        other = parameters | {"cp_model_presolve": not parameters.get("cp_model_presolve", True)}
        return _second_opinion(draft, budget, first.effort, **other) or first
    return first


def solutions(draft: Draft, budget: Budget) -> Generator[Ints, None, None]:
    """The value of each variable by index, in every solution. Raises GaveUp.

    With several workers, CP-SAT misses solutions and still reports that it is done. Finding none
    is a refutation, and gets the second opinion of `run_twice`.
    """
    found, effort = yield from _enumerated(draft, budget, cp_model_presolve=True)
    if not found and _second_opinion(draft, budget, effort, cp_model_presolve=False, num_workers=1):
        found, _ = yield from _enumerated(draft, budget, cp_model_presolve=False)
        if not found:
            raise InternalError("CP-SAT lists no solution of a model that it solves")


def _second_opinion(
    draft: Draft, budget: Budget, first_effort: float, **parameters: Any
) -> Outcome | None:
    """A solution of a model that was just refuted, if one is soon found."""
    with suppress(GaveUp):
        second = run(draft, budget, 0.02 + first_effort / 4, **parameters)
        if second.values is not None:
            return second
    return None


def _enumerated(
    draft: Draft, budget: Budget, **parameters: Any
) -> Generator[Ints, None, tuple[int, float]]:
    """Returns the number of solutions, and the effort that they took."""
    settings = {"num_workers": 1, "enumerate_all_solutions": True, "linearization_level": 0}
    collector, found = _Collector(), 0
    with _Job(draft, budget, settings | parameters, collector) as job:
        try:
            while not (job.done.is_set() and collector.found.empty()):
                job.check_limits()
                try:
                    values = collector.found.get(timeout=0.002)
                except queue.Empty:
                    continue
                found += 1
                yield values
                job.excuse_growth()
        finally:
            collector.unwanted.set()
    if job.status() not in (cp_model.OPTIMAL, cp_model.INFEASIBLE) or collector.dropped:
        raise GaveUp(budget.timeout_reason)
    return found, job.solver.response_proto.deterministic_time


class _Collector(cp_model.CpSolverSolutionCallback):
    """Holds the solver back when the reader is slow."""

    def __init__(self) -> None:
        super().__init__()
        self.found: queue.Queue[Ints] = queue.Queue(_SOLUTIONS_AHEAD)
        self.unwanted = threading.Event()
        self.dropped = False

    def on_solution_callback(self) -> None:
        values = np.array(self.response_proto.solution, dtype=np.int64)
        while not self.unwanted.is_set() and threading.main_thread().is_alive():
            with suppress(queue.Full):
                self.found.put(values, timeout=_POLL_SECONDS)
                return
        self.dropped = True
        self.stop_search()


class _Job:
    """A solve in its own thread, so that this one can take Ctrl-C and watch the limits."""

    def __init__(
        self,
        draft: Draft,
        budget: Budget,
        parameters: dict[str, Any],
        callback: cp_model.CpSolverSolutionCallback | None = None,
    ) -> None:
        self.model = draft.model
        self.budget = budget
        self.callback = callback
        self.done = threading.Event()
        self.result: Any = None
        self.solver = cp_model.CpSolver()
        self.memory_before = self.memory_seen = 0
        # CP-SAT's own handler makes Ctrl-C look like a time-out, and stays installed afterwards.
        self.solver.parameters.catch_sigint_signal = False
        self.solver.parameters.random_seed = budget.seed % 2**31
        for name, value in parameters.items():
            setattr(self.solver.parameters, name, value)

    def solve_briefly(self) -> bool:
        """Solve in this thread. False if the wall clock may have cut that short."""
        if self.budget.expired:
            raise GaveUp(self.budget.timeout_reason)
        self.solver.parameters.max_time_in_seconds = _BRIEF_SECONDS
        self.result = self.solver.solve(self.model)
        spent = self.solver.response_proto.deterministic_time
        effort = self.solver.parameters.max_deterministic_time
        return bool(self.result != cp_model.UNKNOWN or spent >= effort)

    def __enter__(self) -> "_Job":
        self.memory_before = _resident_bytes()
        self.check_limits()
        # `check_limits` keeps the deadline. CP-SAT stops early when it expects to miss its own.
        self.solver.parameters.max_time_in_seconds = 2 * self.budget.remaining + 10
        _running.add(self)
        try:
            threading.Thread(target=self._solve, name="cp-sat", daemon=True).start()
        except KeyboardInterrupt:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        """Stop the solver. One that is slow to stop is left to do so by itself."""
        self.stop(_GRACE_SECONDS)

    def stop(self, seconds: float) -> None:
        patience = time.monotonic() + seconds
        # A request that comes before the solve has begun is lost, so it is repeated.
        while not self.done.is_set() and time.monotonic() < patience:
            self.solver.stop_search()
            self.done.wait(0.01)

    def check_limits(self) -> None:
        if self.budget.expired:
            raise GaveUp(self.budget.timeout_reason)
        self.memory_seen = _resident_bytes()
        if self.memory_seen - self.memory_before > MEMORY * 7 // 8 and not self.done.is_set():
            raise ModelTooLarge

    def excuse_growth(self) -> None:
        """What the process gained since `check_limits` is the caller's, who was running."""
        self.memory_before += _resident_bytes() - self.memory_seen

    def status(self) -> Any:
        if isinstance(self.result, BaseException):
            raise self.result
        if self.result == cp_model.MODEL_INVALID:
            why = self.model.validate() or self.solver.solution_info()
            raise InvalidModel(f"CP-SAT refused the model: {why.splitlines()[0][:200]}")
        return self.result

    def _solve(self) -> None:
        try:
            self.result = self.solver.solve(self.model, self.callback)
        except BaseException as error:
            self.result = error
        finally:
            _running.discard(self)
            self.done.set()


_running: set[_Job] = set()


@atexit.register
def _stop_all() -> None:
    """Python must neither wait for an abandoned search nor shut down underneath it."""
    for job in list(_running):
        job.stop(_EXIT_SECONDS)


def _workers(draft: Draft, budget: Budget) -> int:
    """Each worker holds its own copy of the model."""
    wanted = budget.workers or max(_FULL_PORTFOLIO, available_cores())
    return max(1, min(wanted, MEMORY // (BYTES_PER_PIECE * max(1, draft.pieces))))


def _resident_bytes() -> int:
    """0 where the system does not tell, which leaves the estimate made while building."""
    try:
        with open("/proc/self/statm", "rb") as pages:
            return int(pages.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
