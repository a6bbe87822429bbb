"""Reading and writing whole files."""

import os
import sys
from pathlib import Path

from gha_cp import limits
from gha_cp.errors import InputError

PathLike = str | os.PathLike[str]


def is_file(path: PathLike) -> bool:
    """Whether text that may be anything, such as a long notation, names a file."""
    return os.path.exists(path) and not os.path.isdir(path)


def read_text(path: PathLike) -> str:
    """The text of a file, or of standard input for `-`."""
    try:
        if path == "-":
            return sys.stdin.read()
        limits.require_within(os.stat(path).st_size, limits.FILE_BYTES, f"the size of {path}")
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text") from None


def write_file(path: PathLike, content: str | bytes) -> None:
    """Replace a file whole, or not at all."""
    target = Path(path)
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
