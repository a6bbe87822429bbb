"""Worker processes, watched so that a case that crashes or hangs costs only itself.

They are plain subprocesses. `multiprocessing` would run the user's script again, and may not start
a child from a Dask worker.
"""

import contextlib
import errno
import math
import os
import pickle
import selectors
import signal
import struct
import subprocess
import sys
import time
from collections import deque
from dataclasses import dataclass, field
from typing import BinaryIO

from gha_cp.base.child import die_with_parent
from gha_cp.base.errors import InputError, InternalError
from gha_cp.experiments.cases import SweepCase
from gha_cp.experiments.running.attempt import attempt, failure
from gha_cp.experiments.storage.records import Result
from gha_cp.jit.running import compile_at_once

_PROGRAM = f"import sys; sys.path[:] = sys.argv[4:]; from {__name__} import serve; serve()"
# A case overruns when it outlasts its time limit by a quarter, and by these seconds besides.
GRACE_SECONDS = 15.0
_COMPILING_SECONDS = 600
_STARTING_SECONDS = 300
_MOST_FAILED_STARTS = 5
_LENGTH = struct.Struct("<Q")
# What is left of a batch after this long goes back, so that it does not wait behind slow cases.
_BATCH_SECONDS = 0.3
_NO_ROOM = tuple(os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG))


@dataclass
class Replies:
    """What came back: results, cases that have to be sent again, and messages for the user."""

    results: list[Result] = field(default_factory=list)
    returned: list[SweepCase] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class LocalPool:
    """Up to `size` workers on this machine, each started when there is a batch for it."""

    def __init__(self, size: int) -> None:
        if os.name != "posix":
            raise InputError("a sweep's workers need Linux or macOS; on Windows, use WSL")
        self.size = size
        self._workers: list[_Worker] = []
        self._selector = selectors.DefaultSelector()
        self._failed_starts = 0

    @property
    def busy(self) -> int:
        return sum(worker.busy for worker in self._workers)

    def submit(self, batch: list[SweepCase]) -> None:
        worker = next((worker for worker in self._workers if not worker.busy), None)
        if worker is None:
            self._workers.append(worker := _Worker())
            self._selector.register(worker.replies, selectors.EVENT_READ)
        worker.take(batch)

    def collect(self, received: Replies, seconds: float) -> None:
        """Gather results for that long, or until some worker wants another batch."""
        busy, deadline = self.busy, time.monotonic() + seconds
        while True:
            self._selector.select(max(0, deadline - time.monotonic()))
            for worker in list(self._workers):
                if not worker.poll(received):
                    self._remove_dead(worker)
            if self.busy < busy or time.monotonic() >= deadline:
                return

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()
        self._selector.close()

    def _remove_dead(self, worker: "_Worker") -> None:
        self._selector.unregister(worker.replies)
        self._workers.remove(worker)
        worker.close()
        self._failed_starts = 0 if worker.ready else self._failed_starts + 1
        if self._failed_starts >= _MOST_FAILED_STARTS + self.size:
            raise InternalError(f"workers do not start: the last one {worker.ending()}")


class _Worker:
    def __init__(self) -> None:
        self.busy = self.ready = False
        self._cases: deque[SweepCase] = deque()
        self._received = bytearray()
        self._since, self._allowance = time.monotonic(), 0.0
        try:
            (batches, outbox), (self.replies, replies), (lifeline, self._lifeline) = (
                os.pipe() for _ in range(3)
            )
            theirs = batches, replies, lifeline
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *map(str, (*theirs, *sys.path))],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=theirs,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                # Ctrl-C goes to the parent alone, which saves what it has and then ends us.
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"cannot start a worker: {error.strerror}") from None
        for descriptor in theirs:
            os.close(descriptor)
        self._outbox, self._unsent = outbox, memoryview(b"")
        # A worker that stops reading or writing must not stop its parent.
        os.set_blocking(self.replies, False)
        os.set_blocking(outbox, False)

    def take(self, batch: list[SweepCase]) -> None:
        self.busy = True
        self._cases.extend(batch)
        self._unsent = memoryview(pickle.dumps(batch, protocol=5))
        self._restart_clock()
        self._write()

    def poll(self, received: Replies) -> bool:
        """Pass on what has arrived, and say whether the worker is still of use."""
        self._write()
        alive = self._read(received)
        seconds = time.monotonic() - self._since
        if alive and seconds <= self._patience():
            return True
        self._kill()
        if self._cases and self.ready:
            case = self._cases.popleft()
            if alive:
                reason = (
                    f"it was stopped, well past its time limit of {case.settings.time_limit:g} s"
                )
                received.results.append(failure(case, "overran", reason, seconds))
            elif case.crashes:
                reason = f"two workers died on it; the second {self.ending()}"
                received.results.append(failure(case, "crashed", reason, seconds))
            else:
                # The case may not be to blame.
                received.returned.append(case._replace(crashes=1))
        received.returned += self._cases
        return False

    def ending(self) -> str:
        code = self._process.returncode
        return f"was ended by signal {-code}" if code < 0 else f"left with status {code}"

    def close(self) -> None:
        self._kill()
        for descriptor in (self._outbox, self.replies, self._lifeline):
            os.close(descriptor)

    def _patience(self) -> float:
        if not self.ready:
            return _STARTING_SECONDS
        if not self._cases:
            return GRACE_SECONDS if self.busy else math.inf
        return 1.25 * self._cases[0].settings.time_limit + GRACE_SECONDS + self._allowance

    def _restart_clock(self) -> None:
        self._since, self._allowance = time.monotonic(), 0.0

    def _write(self) -> None:
        with contextlib.suppress(BlockingIOError, BrokenPipeError):
            while self._unsent:
                self._unsent = self._unsent[os.write(self._outbox, self._unsent) :]
                self._restart_clock()
                if self._unsent and self.ready:
                    _wait_until_writable(self._outbox)

    def _read(self, received: Replies) -> bool:
        alive = False
        try:
            while chunk := os.read(self.replies, 1 << 16):
                self._received += chunk
                # A long reply may have waited for us, and not we for it.
                self._since = time.monotonic()
        except BlockingIOError:
            alive = True
        while len(self._received) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._received)[0]
            if len(self._received) < end:
                break
            kind, content = pickle.loads(self._received[_LENGTH.size : end])
            del self._received[:end]
            if kind == "note":
                self._allowance = _COMPILING_SECONDS
                received.notes.append(content)
                continue
            self._restart_clock()
            if kind == "result":
                received.results.append(content)
                self._cases.popleft()
            elif kind == "idle":
                received.returned += self._cases
                self._cases.clear()
                self.busy = False
            elif kind == "ready":
                self.ready = True
            else:
                raise InputError(f"{content}. Make room on the disk; the same command then resumes")
        return alive

    def _kill(self) -> None:
        if self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()


def _wait_until_writable(descriptor: int) -> None:
    with selectors.DefaultSelector() as selector:
        selector.register(descriptor, selectors.EVENT_WRITE)
        selector.select(0.05)


def serve() -> None:
    """A worker's life: read each batch, and send each result as it comes, after its kind."""
    batches, replies, lifeline = map(int, sys.argv[1:4])
    for descriptor in (batches, replies, lifeline):
        os.set_inheritable(descriptor, False)
    die_with_parent(lifeline)
    compile_at_once()
    with open(batches, "rb") as inbox, open(replies, "wb") as outbox:
        try:
            _send(outbox, "ready")
            while True:
                _work(pickle.load(inbox), outbox)
                _send(outbox, "idle")
        except (EOFError, BrokenPipeError):
            os._exit(0)


def _work(batch: list[SweepCase], outbox: BinaryIO) -> None:
    def progress(message: str) -> None:
        if message.startswith("note: ") and "certificate" not in message:
            _send(outbox, "note", message)

    stop = time.monotonic() + _BATCH_SECONDS
    for case in batch:
        started = time.monotonic()
        try:
            result = attempt(case, progress)
        except Exception as error:
            if any(words in str(error) for words in _NO_ROOM):
                _send(outbox, "no room", str(error))
                return
            reason = f"{type(error).__name__}: {error}"[:1000]
            result = failure(case, "crashed", reason, time.monotonic() - started)
        _send(outbox, "result", result)
        if time.monotonic() > stop:
            return


def _send(outbox: BinaryIO, kind: str, content: object = None) -> None:
    message = pickle.dumps((kind, content))
    outbox.write(_LENGTH.pack(len(message)) + message)
    outbox.flush()
