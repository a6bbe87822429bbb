"""Reading and writing whole files."""

import codecs
import errno
import os
import re
import signal
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted

PathLike = str | os.PathLike[str]

_CHUNK = 1 << 20
_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGXCPU")]
_FENCE = re.compile(r"^\ufeff? *```[\w ]*$", re.MULTILINE)
# UTF-32 first, since its mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an Office file; save the sheet as CSV or xlsx",
    b"SQLite format 3": "a database; a sweep's store is read by gha report",
    b"%PDF-": "a PDF; copy the array into a text file",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\x93NUMPY": "a binary NumPy file; write it with numpy.savetxt",
}


class FileGuard:
    """Once in `GUARDS`, it hears of each file that a user named, and may raise InputError."""

    def reading(self, source: PathLike | int) -> None:
        """A number is the descriptor of standard input."""

    def writing(self, path: PathLike) -> None:
        pass

    def replacing(self, target: str, draft: str) -> None:
        """The finished draft is about to take the place of an existing file."""


GUARDS: list[FileGuard] = []


def announce_input(source: PathLike | int) -> None:
    """Call this before opening a user's file by other means than this module's."""
    for guard in GUARDS:
        guard.reading(source)


def is_file(path: PathLike) -> bool:
    """Whether text that may be anything, such as a long notation, names a file."""
    return os.path.exists(path) and not os.path.isdir(path)


def name_of(path: PathLike) -> str:
    """What messages call a source."""
    return "standard input" if path == "-" else os.fspath(path)


def read_text(path: PathLike) -> str:
    """The text of a file, or of standard input for `-`, with plain line ends.

    It may be in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or in Windows-1252.
    The fences of a Markdown code block are dropped.
    """
    content = read_content(path)
    if isinstance(content, bytes):
        raise InputError(
            f"{name_of(path)} is a spreadsheet or a zip archive; save the sheet as CSV"
        )
    return content


def read_content(path: PathLike) -> str | bytes:
    """As `read_text`, but a zip archive, which may be a workbook, is returned as its bytes."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quoted(path)} is not the name of a file")
    name = name_of(path)
    try:
        if path != "-":
            announce_input(path)
            with open(path, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                limits.require_within(size, limits.FILE_BYTES, f"the size of {name} in bytes")
                text = _read_stream(stream, name)
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        elif hasattr(sys.stdin, "buffer"):
            with suppress(OSError):
                announce_input(sys.stdin.fileno())
            text = _read_stream(sys.stdin.buffer, name)
        else:
            text = sys.stdin.read(limits.FILE_BYTES + 1)
            limits.require_within(len(text), limits.FILE_BYTES, f"the size of {name}")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {_cause(error)}") from None
    if isinstance(text, bytes):
        return text
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "```" in text:
        text = _FENCE.sub("", text)
    return text.lstrip("\ufeff").rstrip("\x1a")


def write_file(path: PathLike, content: str | bytes | Iterable[bytes]) -> None:
    """Replace a file whole, or not at all.

    A symbolic link is followed, and the file keeps its permissions. A pipe or a device, such as
    /dev/stdout, is written to as it stands.
    """
    for guard in GUARDS:
        guard.writing(path)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    chunks = [data] if isinstance(data, bytes) else data
    try:
        old = os.stat(path) if os.path.exists(path) else None
        if old and (descriptor := _descriptor_named(path)) is not None:
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.writelines(chunks)
        elif old and not stat.S_ISREG(old.st_mode):
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(os.path.realpath(path), chunks, old)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {_cause(error)}") from None


def make_folder(path: PathLike) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def _read_stream(stream: BinaryIO, name: str) -> str | bytes:
    """A pipe or a device has no size to ask for, so it is counted as it comes."""
    data = bytearray(stream.read(_CHUNK))
    encoding = None if data.startswith(_ZIP) else _encoding(bytes(data[:4096]), name)
    while len(data) >= _CHUNK and (chunk := stream.read(_CHUNK)):
        if len(data) + len(chunk) > limits.FILE_BYTES:
            raise InputError(f"{name} is longer than the limit of {limits.FILE_BYTES:,} bytes")
        data += chunk
    if encoding is None:
        return bytes(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{name} is cut short or is not {encoding.upper()} text") from None
        # In another code page only titles can differ: a cell with such a letter is refused.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _encoding(head: bytes, name: str) -> str:
    for start, what in _NOT_TEXT.items():
        if head.startswith(start):
            raise InputError(f"{name} is {what}")
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if 0 not in head:
        return "utf-8"
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        sample = head.decode(encoding, errors="replace")
        if "\0" not in sample and 2 * sum(map(str.isascii, sample)) > len(sample):
            return encoding
    raise InputError(f"{name} is not text")


def _descriptor_named(path: PathLike) -> int | None:
    """Such a name may stand for a file that the shell holds open, which must not be replaced."""
    folder, name = os.path.split(os.path.abspath(path))
    if folder in ("/dev/fd", "/proc/self/fd") and name.isdigit():
        return int(name)
    return {"stdout": 1, "stderr": 2}.get(name) if folder == "/dev" else None


def _replace(target: str, chunks: Iterable[bytes], old: os.stat_result | None) -> None:
    if os.path.islink(target):
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    if old and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    with _draft_in(os.path.dirname(target)) as draft:
        with open(draft, "xb") as stream:
            if old:
                with suppress(OSError, AttributeError):
                    os.chown(draft, old.st_uid, old.st_gid)
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
        for guard in GUARDS if old else ():
            guard.replacing(target, draft)
        os.replace(draft, target)


@contextmanager
def _draft_in(folder: str) -> Iterator[str]:
    """The name of a temporary file, which is removed even if a signal ends the process."""
    draft = os.path.join(folder, f".gha-{os.urandom(6).hex()}.tmp")

    def remove() -> None:
        with suppress(OSError):
            os.unlink(draft)

    def remove_and_end(number: int, _: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    caught = []
    try:
        # Only the main thread may set a handler. A program's own handlers stay.
        with suppress(ValueError):
            for number in _ENDING_SIGNALS:
                if signal.getsignal(number) is signal.SIG_DFL:
                    signal.signal(number, remove_and_end)
                    caught.append(number)
        yield draft
    finally:
        remove()
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
