"""The life of a worker process: read a batch of cases, and send each result as it comes."""

import errno
import os
import pickle
import struct
import time
from typing import BinaryIO

from gha_cp.base.child import die_with_parent
from gha_cp.experiments.cases import SweepCase
from gha_cp.experiments.running.attempt import attempt, failure
from gha_cp.jit.running import compile_at_once

LENGTH = struct.Struct("<Q")
# What is left of a batch after this long goes back, so that it does not wait behind slow cases.
_BATCH_SECONDS = 0.3
_NO_ROOM = tuple(os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG))


def serve(batches: int, replies: int, lifeline: int) -> None:
    """The arguments are file descriptors. A reply is a pair: its kind and its content."""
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
    outbox.write(LENGTH.pack(len(message)) + message)
    outbox.flush()
