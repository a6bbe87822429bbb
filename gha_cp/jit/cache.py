"""Where compiled code is kept between runs.

Numba numbers the files of a shared folder without a lock, and runs whatever they hold. So each
variant of a routine has a folder of its own. It is written under another name, sealed with a
checksum, and then renamed: a reader sees all of it or nothing.
"""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from gha_cp.jit.marks import types_of

Notify = Callable[[str], None]
_SEAL = "sha256"
_IMPORT = re.compile(rb"^from ([\w.]+) import", re.MULTILINE)
_told: set[str] = set()


def seems_cached(function: Callable[..., Any], arguments: tuple[object, ...]) -> bool:
    """A guess that needs no Numba. The code may be for another version of it, or damaged."""
    try:
        stem = _stem(function, arguments)
    except OSError:
        return False
    for root in _roots():
        with suppress(OSError):
            if any(name.startswith(stem) for name in os.listdir(root)):
                return True
    return False


class CacheEntry:
    """The place of one routine, compiled for one mix of types by one toolchain."""

    def __init__(
        self,
        function: Callable[..., Any],
        arguments: tuple[object, ...],
        toolchain: object,
        notify: Notify,
    ) -> None:
        self._notify = notify
        try:
            self._name = f"{_stem(function, arguments)}-{_digest(toolchain)}"
            self._roots = _roots()
        except OSError:
            # Without the sources, nothing could tell that a cache is out of date.
            self._name, self._roots = "", []

    def sound_folder(self) -> Path | None:
        for folder in (root / self._name for root in self._roots):
            # Numba does not read a cache that it cannot write to.
            if os.access(folder, os.W_OK):
                with suppress(OSError):
                    if (folder / _SEAL).read_bytes() == _checksum(folder):
                        return folder
                self.discard(folder)
        return None

    def discard(self, folder: Path) -> None:
        self._tell_once("damaged", f"the compiled code in {folder.parent} is damaged; replacing it")
        with suppress(OSError):
            aside = folder.rename(_draft_beside(folder))
            shutil.rmtree(aside) if aside.is_dir() else aside.unlink()

    @contextmanager
    def new_folder(self) -> Iterator[Path | None]:
        """A folder to compile into. If writing fails, the block ends there and nothing is kept."""
        if (draft := self._new_draft()) is None:
            self._cannot_keep("no folder can be written to")
            yield None
            return
        folder = draft.with_name(self._name)
        try:
            yield draft
            if any(draft.rglob("*.nbc")):
                (draft / _SEAL).write_bytes(_checksum(draft))
                draft.rename(folder)
        except OSError as error:
            # Another process may have been first, which is as good.
            if not os.path.exists(folder / _SEAL):
                self._cannot_keep(f"{folder.parent}: {error.strerror}")
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _new_draft(self) -> Path | None:
        for folder in (root / self._name for root in self._roots):
            if not os.path.exists(folder) or os.access(folder, os.W_OK):
                with suppress(OSError):
                    (draft := _draft_beside(folder)).mkdir(parents=True)
                    return draft
        return None

    def _cannot_keep(self, cause: str) -> None:
        self._tell_once(
            "unwritable",
            f"the compiled code cannot be kept ({cause}), so the next run compiles again; "
            "set NUMBA_CACHE_DIR to a folder with room",
        )

    def _tell_once(self, topic: str, message: str) -> None:
        if topic not in _told:
            _told.add(topic)
            self._notify(message)


def _roots() -> list[Path]:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = chosen, Path(__file__).parent / "__pycache__", f"{user_cache}/gha-cp"
    return [Path(root).absolute() for root in roots if root]


def _draft_beside(folder: Path) -> Path:
    return folder.with_name(f"draft-{os.urandom(16).hex()}")


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.nb[ic]")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest().encode()


def _digest(facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def _stem(function: Callable[..., Any], arguments: tuple[object, ...]) -> str:
    """Names all that the code depends on but the toolchain. Numba watches only one source file."""
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    facts = _source_digest(function), types_of(arguments), settings, sys.version
    return f"{function.__name__}-{_digest(facts)}"


@cache
def _source_digest(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256(Path(__file__).with_name("compiler.py").read_bytes())
    for _, source in sorted(_sources(function.__module__).items()):
        digest.update(source)
    return function.__code__.co_filename + digest.hexdigest()


def _sources(name: str) -> dict[str, bytes]:
    """Of a module, and of those in its package that it imports, directly or not."""
    package, waiting, sources = name.partition(".")[0], [name], {}
    while waiting:
        name = waiting.pop()
        if name not in sources and name.partition(".")[0] == package and name in sys.modules:
            module = sys.modules[name]
            sources[name] = source = Path(getattr(module, "__file__", None) or "").read_bytes()
            waiting += [imported.decode() for imported in _IMPORT.findall(source)]
            # A package holds whichever of its modules happen to be loaded.
            if not hasattr(module, "__path__"):
                held = vars(module).values()
                waiting += [value.__name__ for value in held if isinstance(value, ModuleType)]
    return sources
