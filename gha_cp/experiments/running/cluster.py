"""The workers of a Dask cluster. Each task watches a worker process, as a local sweep does."""

import asyncio
import contextlib
import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future
from typing import Any

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.extras import require_extra
from gha_cp.base.version import __version__
from gha_cp.experiments.cases import SweepCase
from gha_cp.experiments.running.attempt import failure, versions
from gha_cp.experiments.running.workers import LocalPool, Replies

_DASK = ("dask", "distributed")
# Fixed text for `eval`, since a function of ours could not be sent to where gha-cp is missing.
_OUR_VERSION = "__import__('gha_cp').__version__"
_CONNECTING_SECONDS = 10
_ANSWERING_SECONDS = 60
_SECONDS_BETWEEN_WORKER_COUNTS = 2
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
        self._batches: dict[Any, list[SweepCase]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._counted = -float("inf")
        self.size = 1

    @property
    def busy(self) -> int:
        return len(self._batches)

    def submit(self, batch: list[SweepCase]) -> None:
        try:
            content = pickle.dumps(batch, protocol=5)
            names = {"module": __name__, "batch": content, "version": __version__}
            future = self._client.submit(eval, _TASK, names, key=f"gha-{uuid.uuid4().hex}")
        except Exception as error:
            raise self._lost(error) from None
        self._batches[future] = batch
        future.add_done_callback(self._finished.put)

    def collect(self, received: Replies, seconds: float) -> None:
        with contextlib.suppress(queue.Empty):
            self._take_reply(self._finished.get(timeout=seconds), received)
            while True:
                self._take_reply(self._finished.get_nowait(), received)
        if time.monotonic() > self._counted + _SECONDS_BETWEEN_WORKER_COUNTS:
            workers = self._answer(self._client.nthreads)
            if not self._checked.issuperset(workers):
                self._check_members()
            threads = sum(workers.values())
            self.size, self._counted = max(1, 2 * threads), time.monotonic()
            if not threads:
                received.notes.append("note: waiting for a worker to join the cluster")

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

    def _take_reply(self, future: Any, received: Replies) -> None:
        batch = self._batches.pop(future)
        try:
            part: Replies = future.result()
        except self._dask.KilledWorker:
            # Dask has tried several workers. Any case of the batch may be to blame, or none.
            part = Replies(returned=[case._replace(crashes=1) for case in batch])
            if len(batch) == 1 and batch[0].crashes:
                part = Replies([failure(batch[0], "crashed", "Dask's workers died on it", 0)])
        except (CancelledError, OSError) as error:
            raise self._lost(error) from None
        except (ImportError, RuntimeError) as error:
            self._check_members()
            raise InputError(
                f"the scheduler and its workers need gha-cp {__version__} installed: {error}"
            ) from None
        received.results += part.results
        received.returned += part.returned
        received.notes += part.notes

    def _lost(self, error: BaseException) -> InputError:
        return InputError(
            f"lost the scheduler at {self._address} ({type(error).__name__}); "
            "the finished cases are saved, and the same command resumes"
        )


def solve_batch(batch: bytes, version: str) -> Replies:
    """The task that runs on a Dask worker."""
    if version != __version__:
        raise InputError(f"a worker has gha-cp {__version__}, but the sweep runs {version}")
    # A missing library is a fault of the installation, and must not be recorded against a case.
    versions()
    try:
        pool = _idle_pools.get_nowait()
    except queue.Empty:
        pool = LocalPool(1)
    received = Replies()
    try:
        pool.submit(pickle.loads(batch))
        while pool.busy:
            pool.collect(received, 1)
    except BaseException:
        pool.close()
        raise
    _idle_pools.put(pool)
    return received


def require_same_software(client: Any) -> set[str]:
    """Raise InputError, naming the first mismatch. Returns the workers that were checked."""
    found = client.get_versions()
    ours = found["client"]["packages"]
    # Dask comes first: between two of its versions, nothing else can be relied on.
    members = {f"the worker at {address}": theirs for address, theirs in found["workers"].items()}
    for member, theirs in {"the scheduler": found["scheduler"], **members}.items():
        for package in _DASK:
            _compare(member, package, _packages(theirs).get(package), ours[package])
    try:
        version = client.run_on_scheduler(eval, _OUR_VERSION, {})
    except (ImportError, AttributeError):
        version = None
    _compare("the scheduler", "gha-cp", version, __version__)
    checked = set()
    for address, version in client.run(eval, _OUR_VERSION, {}, on_error="return").items():
        # A worker that has just left is no mismatch.
        if not isinstance(version, OSError):
            _compare(f"the worker at {address}", "gha-cp", version, __version__)
            checked.add(address)
    return checked.intersection(found["workers"])


def require_same_scheduler(dask: Any, address: str) -> None:
    """For when no client can connect, which is how a scheduler of another version may show."""

    async def ask() -> object:
        arguments = dask.Security().get_connection_args("client")
        async with dask.rpc(address, connection_args=arguments) as scheduler:
            return await scheduler.versions()

    try:
        theirs = _packages(asyncio.run(ask()))["distributed"]
    except Exception:
        return
    _compare("the scheduler", "distributed", theirs, dask.__version__)


def _packages(versions: object) -> Mapping[str, object]:
    return versions.get("packages", {}) if isinstance(versions, Mapping) else {}


def _compare(member: str, package: str, theirs: object, ours: str) -> None:
    if theirs != ours:
        has = f"{package} {theirs}" if isinstance(theirs, str) else f"no {package}"
        raise InputError(
            f"{member} has {has}, but the sweep runs {package} {ours}; "
            "install the same version on the scheduler and on every worker"
        )
