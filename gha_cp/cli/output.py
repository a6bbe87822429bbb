"""Results to standard output or a file; progress and messages to standard error."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from gha_cp.base.budget import Progress
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import write_file
from gha_cp.cli.exits import Exit as Exit
from gha_cp.cli.exits import discard_output
from gha_cp.cli.exits import say as say
from gha_cp.cli.overwriting import COMMAND_FILES

_QUIET_SECONDS = 2
_SECONDS_BETWEEN_LINES = 5
_FOREIGN_ENDINGS = frozenset(
    """xlsx xlsm xlsb xls ods numbers tsv html htm xhtml xml wiki doc docx odt rtf pptx pdf ps eps
    svg png jpg jpeg gif yaml yml toml ipynb npy npz mat rds rdata sobj pkl pickle parquet h5 db
    sqlite zip gz bz2 xz""".split()  # noqa: SIM905
)
EXIT_FOR_STATUS = {"exists": Exit.YES, "impossible": Exit.NO, "unknown": Exit.UNKNOWN}


def require_writable(path: str | None) -> None:
    """Refuse a hopeless path, or one of the command's inputs, before the work."""
    if path is None or path == "-":
        return
    folder = os.path.dirname(path) or "."
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    COMMAND_FILES.writing(path)


def text_or_json(path: str | None, asked: str | None, result: str) -> str:
    """The format for a result that has only these two. The path is checked too."""
    from gha_cp.formats.writing import format_for

    if (format := format_for(path, asked)) not in ("text", "json"):
        raise InputError(f"{result} is written as text or json, not {quoted(format)}")
    require_writable(path)
    return format


@contextmanager
def saving(path: str, partial: bool, honoured: str = "") -> Iterator[None]:
    """Write the result in this block. A `partial` one does not cost the user the earlier file.

    `honoured` is an ending whose format the block does write, though others do not.
    """
    COMMAND_FILES.is_partial = partial
    yield
    ending = os.path.splitext(path)[1].lower()
    if ending[1:] in _FOREIGN_ENDINGS and ending != honoured:
        say(f"note: {path} holds plain text, not the {ending} format; see --format in --help")


def emit(text: str, path: str | None = None, *, partial: bool = False) -> None:
    if path is not None and path != "-":
        with saving(path, partial):
            write_file(path, text)
        return
    try:
        try:
            sys.stdout.write(text)
        except UnicodeEncodeError:
            sys.stdout.buffer.write(text.encode(errors="replace"))
        sys.stdout.flush()
    except OSError as error:
        discard_output()
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(Exit.BROKEN_PIPE) from None
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


@contextmanager
def progress_display(quiet: bool = False) -> Iterator[Progress]:
    """Show the latest message of a long run: in place on a terminal, else every few seconds.

    A message that starts with "note: " is shown at once.
    """
    started, done, latest = time.monotonic(), threading.Event(), "working"

    def report(message: str) -> None:
        nonlocal latest
        if message.startswith("note: ") and not quiet:
            say(message)
        latest = message.removeprefix("note: ")

    def line() -> str:
        return f"{latest} ({time.monotonic() - started:.0f} s)"

    def show() -> None:
        if quiet or done.wait(_QUIET_SECONDS):
            return
        if not sys.stderr.isatty():
            say(line())
            while not done.wait(_SECONDS_BETWEEN_LINES):
                say(line())
            return
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status(Text(line())) as status:
            while not done.wait(0.2):
                status.update(Text(line()))

    display = threading.Thread(target=show, daemon=True)
    display.start()
    try:
        yield report
    finally:
        done.set()
        display.join()
