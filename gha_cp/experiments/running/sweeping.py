"""`sweep`: feed cases to workers, and their results to the store."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from gha_cp.base.budget import Budget, Progress, available_cores
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike
from gha_cp.core.problem import Problem
from gha_cp.experiments.cases import Settings, SweepCase
from gha_cp.experiments.families.family import Family
from gha_cp.experiments.running.attempt import versions
from gha_cp.experiments.running.workers import LocalPool, Replies
from gha_cp.experiments.storage.records import SETTLED, Record, standing
from gha_cp.experiments.storage.store import Store

if TYPE_CHECKING:
    from gha_cp.experiments.running.cluster import DaskPool

_BATCH_SECONDS = 0.1
_LARGEST_BATCH = 250
_SECONDS_BETWEEN_COMMITS = 0.25
_SECONDS_BETWEEN_REPORTS = 0.25
_SECONDS_BEFORE_COUNTING = 1


@dataclass
class Tally:
    """The distinct cases of a sweep by status, whether they were solved now or `earlier`.

    Those that `crashed` or `overran` are among the unknown ones.

    >>> print(Tally(exists=5, unknown=2, crashed=1))
    7 cases: 5 exist, 0 impossible, 2 unknown (1 crashed)
    """

    exists: int = 0
    impossible: int = 0
    unknown: int = 0
    crashed: int = 0
    overran: int = 0
    earlier: int = 0

    @property
    def cases(self) -> int:
        return self.exists + self.impossible + self.unknown

    def __str__(self) -> str:
        return f"{self.cases:,} case{'s' * (self.cases != 1)}: {self._by_status()}"

    def _by_status(self) -> str:
        counts = {"crashed": self.crashed, "overran": self.overran}
        faults = ", ".join(f"{count:,} {fault}" for fault, count in counts.items() if count)
        statuses = (
            f"{self.exists:,} exist, {self.impossible:,} impossible, {self.unknown:,} unknown"
        )
        return f"{statuses} ({faults})" if faults else statuses

    def _add(self, record: Record) -> None:
        for count in {record.status, record.fault}.intersection(vars(self)):
            vars(self)[str(count)] += 1


def sweep(
    problems: Iterable[Problem | Family],
    store: PathLike,
    *,
    engine: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    keep_cells: int | None = None,
    certify: bool | None = None,
    retry: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Tally:
    """Solve each problem that has no record in the store yet, and record it there.

    `problems` is a family, or any iterable of problems and families; it is read as the work goes.
    A setting that is None is the family's, or else the default: engine "auto", 60 s a case, seed 0,
    witnesses kept up to 2000 cells, no certificates. With `retry`, unknown cases run again, unless
    they have had the same run already. `scheduler` is the address of a Dask scheduler.

    >>> family = Family("NH(n;3)", ranges={"n": "3..6"})
    >>> print(sweep(family, "runs.db"))
    4 cases: 4 exist, 0 impossible, 0 unknown
    >>> sweep(family, "runs.db").earlier
    4
    """
    given = Settings._make((engine, time_limit, seed, keep_cells, certify))._asdict()
    overrides = {name: value for name, value in given.items() if value is not None}
    Budget.start(workers=workers)
    if isinstance(problems, str) or not isinstance(problems, Iterable):
        raise InputError(f"sweep takes a Family or an iterable of problems, not {quoted(problems)}")
    sources = [problems] if isinstance(problems, Family) else problems
    cases = _cases(sources, overrides)
    # Bad input should show before a file is made.
    first = list(islice(cases, 1))
    with closing(_pool(workers, scheduler)) as pool, Store(store, create=True) as opened:
        run = _SweepRun(chain(first, cases), opened, pool, retry)
        return run.finish(progress, _points_if_known(sources))


def _pool(workers: int | None, scheduler: str | None) -> "LocalPool | DaskPool":
    if scheduler is None:
        return LocalPool(workers or available_cores())
    from gha_cp.experiments.running.cluster import DaskPool

    return DaskPool(scheduler)


def _cases(sources: Iterable[object], overrides: Mapping[str, Any]) -> Iterator[SweepCase]:
    settings, refusal = Settings.checked(**overrides), None
    for source in sources:
        if isinstance(source, Problem):
            yield SweepCase.of(source, settings)
        elif isinstance(source, Family):
            try:
                yield from source._cases(overrides)
            except InputError as error:
                refusal = refusal or error
        else:
            raise InputError(f"a sweep takes problems and families, not {quoted(source)}")
    if refusal:
        raise refusal


def _points_if_known(sources: Iterable[Problem | Family]) -> Iterator[object] | None:
    if not isinstance(sources, list | tuple):
        return None
    return chain.from_iterable(x._points() if isinstance(x, Family) else [x] for x in sources)


def _worth_retrying(record: Record, case: SweepCase) -> bool:
    """No run is made twice, so a retry that was interrupted resumes like any sweep."""
    asked, rank = case.settings, standing(record.status, record.evidence, record.fault)
    if rank >= SETTLED or (record.status == "impossible" and not asked.certify):
        return False
    return (
        record.fault == "crashed"
        or asked.time_limit > record.time_limit
        or asked.certify > record.certify
        or (asked.engine, asked.seed, versions()) != (record.engine, record.seed, record.versions)
    )


class _SweepRun:
    def __init__(
        self, cases: Iterator[SweepCase], store: Store, pool: "LocalPool | DaskPool", retry: bool
    ) -> None:
        self._cases: Iterator[SweepCase] | None = cases
        self._store, self._pool, self._retry = store, pool, retry
        self._waiting: deque[SweepCase] = deque()
        self._received = Replies()
        self._retried: set[str] = set()
        self._notes: set[str] = set()
        self._tally = Tally()
        self._batch_size = 1
        self._repeats = 0
        self._source_error: Exception | None = None

    def finish(self, progress: Progress | None, points: Iterator[object] | None) -> Tally:
        total = _CaseCounter(points)
        committed = reported = -math.inf
        try:
            while self._cases or self._waiting or self._pool.busy:
                self._step()
                now = time.monotonic()
                if self._received.results and now > committed + _SECONDS_BETWEEN_COMMITS:
                    self._commit()
                    committed = time.monotonic()
                if progress and now > reported + _SECONDS_BETWEEN_REPORTS:
                    self._report(progress, total.so_far())
                    reported = time.monotonic()
        finally:
            self._commit()
        if self._source_error:
            raise self._source_error
        return self._tally

    def _step(self) -> None:
        pool, waiting, received = self._pool, self._waiting, self._received
        while waiting and pool.busy < pool.size:
            share = self._batch_size if self._cases else math.ceil(len(waiting) / pool.size)
            size = 1 if waiting[0].crashes else min(len(waiting), share, self._batch_size)
            pool.submit([waiting.popleft() for _ in range(size)])
        # The next batches are made ready while the workers are busy with these.
        if self._needs_cases():
            self._read_cases()
        wait = pool.busy and not self._needs_cases() and (pool.busy >= pool.size or not waiting)
        before = len(received.results)
        pool.collect(received, _BATCH_SECONDS if wait else 0)
        waiting.extendleft(reversed(received.returned))
        received.returned.clear()
        if fresh := received.results[before:]:
            mean = sum(result.record.seconds for result in fresh) / len(fresh)
            fitting = int(_BATCH_SECONDS / max(mean, 1e-6))
            self._batch_size = max(1, min(fitting, 4 * self._batch_size, _LARGEST_BATCH))

    def _needs_cases(self) -> bool:
        return self._cases is not None and len(self._waiting) < self._batch_size

    def _read_cases(self) -> None:
        """Little is read ahead, so what another sweep records meanwhile is not solved again."""
        read: list[SweepCase] = []
        stop = time.monotonic() + _BATCH_SECONDS
        try:
            while self._cases and len(read) < max(self._batch_size, 8) and time.monotonic() < stop:
                read.append(next(self._cases))
        except StopIteration:
            self._cases = None
        except Exception as error:
            # What was read before it is still solved.
            self._cases, self._source_error = None, error
        ids = [case.id for case in read]
        known = self._store._among("id", ids)
        for case, is_first in zip(read, self._store._first_met(ids), strict=True):
            record = known.get(case.id)
            if not is_first:
                self._repeats += 1
            elif record is None:
                self._waiting.append(case)
            elif self._retry and _worth_retrying(record, case):
                self._retried.add(case.id)
                self._waiting.append(case)
            else:
                self._tally._add(record)
                self._tally.earlier += 1

    def _commit(self) -> None:
        if not (results := self._received.results):
            return
        self._store._save(results)
        for record, _, _ in results:
            if record.id in self._retried:
                self._retried.remove(record.id)
                record = self._store._among("id", [record.id])[record.id]
            self._tally._add(record)
        results.clear()

    def _report(self, progress: Progress, total: int | None) -> None:
        for note in set(self._received.notes) - self._notes:
            self._notes.add(note)
            progress(note)
        self._received.notes.clear()
        of_total = "" if total is None else f" of {total - self._repeats:,}"
        progress(f"{self._tally.cases:,}{of_total} cases: {self._tally._by_status()}")


class _CaseCounter:
    """The number of cases, counted a little at a time, so that the work need not wait for it."""

    def __init__(self, points: Iterator[object] | None) -> None:
        self._points, self._count = points, 0
        self._start = time.monotonic() + _SECONDS_BEFORE_COUNTING

    def so_far(self) -> int | None:
        now = time.monotonic()
        if self._points is None or now < self._start:
            return None
        try:
            for _ in self._points:
                self._count += 1
                if time.monotonic() > now + _SECONDS_BETWEEN_REPORTS / 5:
                    return None
        except InputError:
            self._points = None
            return None
        return self._count
