"""A child process for native code that takes no time limit, and can only be killed.

It is a plain subprocess: `multiprocessing` would run the user's script again, and may not start a
child from a pool's worker.
"""

import os
import pickle
import runpy
import select
import signal
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from typing import IO, Any

from gha_cp.base.errors import InternalError

_READY = b"gha is ready\n"
_MOMENT = 0.02
_PROGRAM = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import serve; serve()"


class ChildKilled(Exception):
    """The child ended with no reply, and not at our hands."""


class Child:
    """Calls the functions of one source file. It starts when needed, and serves one thread.

    It ends with `stop`, when it is collected, and when this process ends in whatever way.
    """

    def __init__(self, file: str) -> None:
        self._file = file
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, seconds: float, function: str, *arguments: object) -> Any:
        """Raises TimeoutError, MemoryError, ChildKilled, or OSError if no child can be started."""
        if seconds <= 0:
            raise TimeoutError
        # A forked process must leave its parent's child alone.
        if is_new := self._process is None or self._owner != os.getpid():
            self._start()
        process, is_late = self._process, threading.Event()
        assert process and process.stdin and process.stdout

        def expire() -> None:
            is_late.set()
            process.kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX / 2), expire)
        timer.daemon, is_ready, reply = True, not is_new, None
        try:
            if is_new:
                timer.start()
                # Start-up scripts may print, too.
                is_ready = any(line.endswith(_READY) for line in process.stdout)
            if is_ready:
                with suppress(OSError, EOFError, pickle.UnpicklingError):
                    process.stdin.write(pickle.dumps((function, arguments)))
                    process.stdin.flush()
                    if not is_new and not _is_readable_soon(process.stdout):
                        timer.start()
                    reply = pickle.load(process.stdout)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            if reply is None or is_late.is_set():
                self.stop()
        if reply is not None:
            result, error = reply
            if error:
                raise error
            return result
        if is_late.is_set():
            raise TimeoutError
        if not is_ready:
            raise ChildProcessError(f"{sys.executable} does not start as a child process")
        code = process.returncode
        ending = f"was ended by signal {-code}" if code < 0 else f"ended with status {code}"
        raise ChildKilled(f"{ending}, perhaps for lack of memory")

    def stop(self) -> None:
        if self._process is not None:
            self._process = None
            self._finalizer()

    def _start(self) -> None:
        self.stop()
        if not sys.executable:
            raise ChildProcessError("this interpreter has no program to start")
        lifeline = os.pipe() if os.name == "posix" else ()
        theirs = str(lifeline[0]) if lifeline else ""
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, self._file, theirs, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pass_fds=lifeline[:1],
                # Ctrl-C goes to the parent alone, which then ends the child.
                start_new_session=True,
            )
        except OSError:
            for descriptor in lifeline:
                os.close(descriptor)
            raise
        self._owner: int = os.getpid()
        self._finalizer = weakref.finalize(self, _end, process, self._owner, lifeline)
        self._process = process


def _is_readable_soon(stream: IO[bytes]) -> bool:
    """Most calls are over sooner than a timer's thread would start."""
    try:
        return any(select.select([stream], [], [], _MOMENT))
    except (OSError, ValueError):
        return False


def _end(process: "subprocess.Popen[bytes]", owner: int, lifeline: tuple[int, ...]) -> None:
    if owner == os.getpid():
        process.kill()
        with suppress(OSError), process:
            pass
    for descriptor in lifeline:
        os.close(descriptor)


def serve() -> None:
    """The child's life. A reply is a result and an error, of which one is None."""
    file, lifeline = sys.argv[1:3]
    if lifeline:
        die_with_parent(int(lifeline))
    sys.stdout.flush()
    outbox, functions = os.fdopen(os.dup(1), "wb"), None
    os.dup2(2, 1)
    outbox.write(_READY)
    while True:
        outbox.flush()
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            functions = functions or runpy.run_path(file, run_name="__child__")
            reply = pickle.dumps((functions[function](*arguments), None))
        except MemoryError:
            reply = pickle.dumps((None, MemoryError()))
        except Exception as error:
            fault = InternalError(f"{function} failed: {type(error).__name__}: {error}")
            reply = pickle.dumps((None, fault))
        outbox.write(reply)


def die_with_parent(lifeline: int) -> None:
    """Nothing is ever written to the lifeline. It closes when the parent ends, in whatever way."""
    import fcntl

    if hasattr(fcntl, "F_SETSIG"):
        # Linux then kills us itself, even in native code that never lets a thread run.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        os.read(lifeline, 1)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
