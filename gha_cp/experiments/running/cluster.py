"""The workers of a Dask cluster. Each task watches a worker process, as a local sweep does."""

import contextlib
import pickle
import queue
import time
from concurrent.futures import CancelledError
from typing import Any

from gha_cp.errors import InputError, quoted
from gha_cp.experiments.cases import Case
from gha_cp.experiments.running.attempt import failure
from gha_cp.experiments.running.workers import Harvest, LocalPool
from gha_cp.extras import require_extra
from gha_cp.version import __version__

_CONNECTING_SECONDS = 10
_SECONDS_BETWEEN_CENSUSES = 2
# On a Dask worker, the processes that are waiting for their next batch.
_idle_pools: queue.SimpleQueue[LocalPool] = queue.SimpleQueue()


class DaskPool:
    """Keeps two batches under way for each thread of the cluster, as workers come and go."""

    def __init__(self, address: str) -> None:
        require_extra("cluster", "a sweep on a scheduler")
        if not isinstance(address, str) or not address.strip():
            raise InputError(
                f"a scheduler is an address like tcp://host:8786, not {quoted(address)}"
            )
        import distributed

        self._dask: Any = distributed
        self._address = address
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECTING_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {quoted(address)}: {error}") from None
        self._batches: dict[Any, list[Case]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._counted = -float("inf")
        self.size = 1

    @property
    def busy(self) -> int:
        return len(self._batches)

    def submit(self, batch: list[Case]) -> None:
        try:
            future = self._client.submit(
                solve_batch, pickle.dumps(batch, protocol=5), __version__, pure=False
            )
        except Exception as error:
            raise self._lost(error) from None
        self._batches[future] = batch
        future.add_done_callback(self._finished.put)

    def collect(self, harvest: Harvest, seconds: float) -> None:
        with contextlib.suppress(queue.Empty):
            self._reap(self._finished.get(timeout=seconds), harvest)
            while True:
                self._reap(self._finished.get_nowait(), harvest)
        if time.monotonic() > self._counted + _SECONDS_BETWEEN_CENSUSES:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._lost(error) from None
            self.size, self._counted = max(1, 2 * threads), time.monotonic()
            if not threads:
                harvest.notes.append("note: waiting for a worker to join the cluster")

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close(timeout=_CONNECTING_SECONDS)

    def _reap(self, future: Any, harvest: Harvest) -> None:
        batch = self._batches.pop(future)
        try:
            part: Harvest = future.result()
        except self._dask.KilledWorker:
            # Dask has tried several workers. Any case of the batch may be to blame, or none.
            part = Harvest(returned=[case._replace(crashes=1) for case in batch])
            if len(batch) == 1 and batch[0].crashes:
                part = Harvest([failure(batch[0], "crashed", "Dask's workers died on it", 0)])
        except (CancelledError, OSError) as error:
            raise self._lost(error) from None
        except (ImportError, RuntimeError) as error:
            raise InputError(
                f"the scheduler and its workers need gha-cp {__version__} installed: {error}"
            ) from None
        harvest.results += part.results
        harvest.returned += part.returned
        harvest.notes += part.notes

    def _lost(self, error: BaseException) -> InputError:
        return InputError(
            f"lost the scheduler at {self._address} ({type(error).__name__}); "
            "the finished cases are saved, and the same command resumes"
        )


def solve_batch(batch: bytes, version: str) -> Harvest:
    """The task that runs on a Dask worker."""
    if version != __version__:
        raise InputError(f"a worker has gha-cp {__version__}, but the sweep runs {version}")
    try:
        pool = _idle_pools.get_nowait()
    except queue.Empty:
        pool = LocalPool(1)
    harvest = Harvest()
    try:
        pool.submit(pickle.loads(batch))
        while pool.busy:
            pool.collect(harvest, 1)
    except BaseException:
        pool.close()
        raise
    _idle_pools.put(pool)
    return harvest
