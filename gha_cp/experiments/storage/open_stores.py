"""The files that SQLite has open in this process, which nothing else here may open or replace.

POSIX drops all of a process's locks on a file when it closes any descriptor of that file. A second
writer could then damage a store in the middle of a transaction.
"""

import os
from contextlib import suppress
from weakref import WeakKeyDictionary

from gha_cp.base.errors import InputError
from gha_cp.base.files import GUARDS, FileGuard, PathLike

_held: WeakKeyDictionary[object, os.stat_result] = WeakKeyDictionary()


def hold(holder: object, path: str) -> None:
    """Reserve the file, under all of its names, until the holder releases it or is collected."""
    with suppress(OSError):
        _held[holder] = os.stat(path)


def release(holder: object) -> None:
    _held.pop(holder, None)


class _OpenStores(FileGuard):
    def reading(self, source: PathLike | int) -> None:
        try:
            file = os.stat(source)
        except (OSError, ValueError):
            return
        # The references are copied in one step, since another thread may be opening a store.
        for reference in _held.keyrefs():
            held = _held.get(holder) if (holder := reference()) is not None else None
            if held is not None and os.path.samestat(held, file):
                raise InputError(f"cannot use {source}: it is the store of a sweep, and is open")

    def writing(self, path: PathLike) -> None:
        self.reading(path)


GUARDS.insert(0, _OpenStores())
