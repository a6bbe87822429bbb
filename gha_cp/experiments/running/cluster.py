"""The workers of a Dask cluster. Each task watches a worker process, as a local sweep does."""

import contextlib
import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any

from gha_cp.errors import InputError, quoted
from gha_cp.experiments.cases import Case
from gha_cp.experiments.running.attempt import failure, versions
from gha_cp.experiments.running.software import require_same_scheduler, require_same_software
from gha_cp.experiments.running.workers import Harvest, LocalPool
from gha_cp.extras import require_extra
from gha_cp.version import __version__

_CONNECTING_SECONDS = 10
_ANSWERING_SECONDS = 60
_SECONDS_BETWEEN_CENSUSES = 2
# A worker dies of a task that it cannot unpickle, and one may join at any time. So a task is this
# fixed text, which imports gha-cp only when it runs.
_TASK = "__import__('importlib').import_module(module).solve_batch(batch, version)"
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
        self._checked: set[str] = set()
        self._client = self._connected()
        try:
            self._check_members()
        except BaseException:
            self.close()
            raise
        self._batches: dict[Any, list[Case]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._counted = -float("inf")
        self.size = 1

    @property
    def busy(self) -> int:
        return len(self._batches)

    def submit(self, batch: list[Case]) -> None:
        try:
            content = pickle.dumps(batch, protocol=5)
            names = {"module": __name__, "batch": content, "version": __version__}
            future = self._client.submit(eval, _TASK, names, key=f"gha-{uuid.uuid4().hex}")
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
            workers = self._answer(self._client.nthreads)
            if not self._checked.issuperset(workers):
                self._check_members()
            threads = sum(workers.values())
            self.size, self._counted = max(1, 2 * threads), time.monotonic()
            if not threads:
                harvest.notes.append("note: waiting for a worker to join the cluster")

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CONNECTING_SECONDS)

    def _connected(self) -> Any:
        try:
            with warnings.catch_warnings():
                # Versions are compared below, in one message.
                warnings.filterwarnings("ignore", module="distributed")
                return self._dask.Client(
                    self._address, timeout=_CONNECTING_SECONDS, set_as_default=False
                )
        except Exception as error:
            if not isinstance(error, OSError):
                self._answer(lambda: require_same_scheduler(self._dask, self._address))
            raise InputError(
                f"cannot reach the scheduler at {quoted(self._address)}: "
                f"{str(error) or type(error).__name__}"
            ) from None

    def _check_members(self) -> None:
        self._checked = self._answer(lambda: require_same_software(self._client))

    def _answer(self, question: Callable[[], Any]) -> Any:
        """Dask itself would wait for ever on a member that does not understand the question."""
        reply: Future[Any] = Future()

        def ask() -> None:
            try:
                reply.set_result(question())
            except BaseException as error:
                reply.set_exception(error)

        threading.Thread(target=ask, daemon=True).start()
        try:
            return reply.result(_ANSWERING_SECONDS)
        except InputError:
            raise
        except Exception as error:
            raise self._lost(error) from None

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
            self._check_members()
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
    # A missing library is a fault of the installation, and must not be recorded against a case.
    versions()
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
