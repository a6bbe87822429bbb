"""How the command starts and ends. Only a verdict may give status 1.

Python, Typer and many libraries all end with 1 when something goes wrong. This module imports
only the standard library, so that it also catches a broken installation.
"""

import atexit
import gc
import io
import os
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from gha_cp.base.errors import InputError, InputWarning
from gha_cp.cli.exits import CommandFaultError, Exit, discard_output, say


def main() -> None:
    # Numba's import leaves so many objects that the last collection would outlast a small solve.
    atexit.register(gc.freeze)
    _secure_streams()
    try:
        with _native_exits_trapped(), _input_warnings_said():
            from gha_cp.cli.app import app

            app(prog_name="gha")
        status = Exit.YES
    except SystemExit as leaving:
        status = _status_left_with(leaving)
    except CommandFaultError as fault:
        status = _reported(fault.__cause__ or fault)
    except BaseException as error:
        status = _reported(error)
    if status is Exit.INTERRUPTED:
        _leave_interrupted()
    _flush_output()
    sys.exit(int(status))


def _status_left_with(leaving: SystemExit) -> Exit:
    if isinstance(leaving.code, Exit):
        return leaving.code
    if isinstance(leaving.__context__, BrokenPipeError):
        return Exit.BROKEN_PIPE
    if leaving.code in (Exit.YES, Exit.BAD_INPUT, Exit.INTERRUPTED) and _is_from_typer(leaving):
        return Exit(leaving.code)
    # Typer ends with 1 when it is asked to complete for a shell that it does not know.
    return Exit.BAD_INPUT if _is_from_typer(leaving) else _reported(leaving)


def _is_from_typer(leaving: SystemExit) -> bool:
    *_, (frame, _) = traceback.walk_tb(leaving.__traceback__)
    return str(frame.f_globals.get("__name__")).partition(".")[0] in ("typer", "click")


def _reported(error: BaseException) -> Exit:
    if isinstance(error, KeyboardInterrupt):
        return Exit.INTERRUPTED
    if isinstance(error, InputError):
        say(f"error: {error}")
        return Exit.BAD_INPUT
    if isinstance(error, MemoryError):
        say("error: the machine ran out of memory")
        return Exit.INTERNAL_ERROR
    with suppress(Exception):
        if os.environ.get("GHA_DEBUG"):
            traceback.print_exception(error)
        heading = (
            "a library does not load, so check the installation"
            if isinstance(error, ImportError)
            else "internal error, please report it"
        )
        say(f"{heading}: {type(error).__name__}: {error}")
    return Exit.INTERNAL_ERROR


def _leave_interrupted() -> NoReturn:
    say("interrupted")
    try:
        _flush_output()
    finally:
        # A thread may still be compiling, and the interpreter would crash or wait for it.
        os._exit(Exit.INTERRUPTED)


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except (OSError, ValueError):
        discard_output()


class _LossyFile(io.FileIO):
    def write(self, data: Any) -> int:
        with suppress(OSError):
            super().write(data)
        return len(data)


def _secure_streams() -> None:
    """Standard error never fails, whoever writes to it. A closed standard output always does."""
    for descriptor, mode in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            # Otherwise the next file to be opened would take the number, and receive messages.
            os.set_inheritable(os.open(os.devnull, mode), True)
    if sys.stdout is None:
        sys.stdout = io.TextIOWrapper(io.FileIO(1, "w", closefd=False), "utf-8")
    if sys.stderr is None or (sys.stderr is sys.__stderr__ and not os.isatty(2)):
        encoding = getattr(sys.stderr, "encoding", "utf-8")
        lossy = _LossyFile(2, "w", closefd=False)
        sys.stderr = io.TextIOWrapper(lossy, encoding, "backslashreplace", write_through=True)


@contextmanager
def _input_warnings_said() -> Iterator[None]:
    """Each once, in plain words. Python would add a line of our source."""
    usual, said = warnings.showwarning, set[str]()

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *where, **more)
        elif str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


@contextmanager
def _native_exits_trapped() -> Iterator[None]:
    """OpenBLAS, for one, calls C's exit(1) when memory is short. Only glibc lets us step in."""
    import ctypes

    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if libc is None or not hasattr(libc, "gnu_get_libc_version"):
        yield
        return
    armed = True

    def leave(_: object) -> None:
        if armed:
            try:
                os.write(2, b"gha: error: a library ended the program; memory may be short\n")
            finally:
                os._exit(Exit.INTERNAL_ERROR)

    trap = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(leave)
    libc["__cxa_atexit"](trap, None, trap)
    try:
        yield
    finally:
        # The trap cannot run once Python has shut down. This calls it now, and takes it off.
        armed = False
        libc["__cxa_finalize"](trap)
