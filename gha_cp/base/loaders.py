"""How a low part reads a file, without importing the readers above it."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

_READERS: dict[str, str] = {}


def provide(**readers: str) -> None:
    """Name the reader of each kind of file, as `module:function`. `gha_cp/__init__.py` does so."""
    _READERS.update(readers)


def loader(kind: str) -> Callable[..., Any]:
    """The reader of that kind of file, which is imported only now."""
    reader: Callable[..., Any] = resolve_name(_READERS[kind])
    return reader
