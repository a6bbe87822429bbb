"""A command never overwrites its input, and keeps a file that a lesser result replaces."""

import filecmp
import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum, auto
from itertools import count
from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.base.files import GUARDS, FileGuard, PathLike
from gha_cp.cli.exits import say


class Worth(IntEnum):
    """What a file holds. One that is not recognised counts as a `RESULT`, such as an array."""

    NOTHING = auto()
    PART = auto()
    SOLVERS_WORD = auto()
    VERDICT = auto()
    RESULT = auto()
    THEOREM = auto()
    STORE = auto()


_LONGEST_RECORD = 1 << 20
_MOST_RECORD_LINES = 30
_MARKS = {
    Worth.STORE: rb"SQLite format 3",
    Worth.THEOREM: rb'\x1f\x8b|\s*\{\s*"format"\s*:\s*"gha-theorem/',
}
# How the records without an array begin, in the formats other than JSON. A grid follows its
# heading after an empty line.
_COMMENT = r'(?s:.*)\n[#%] gha/1 \{"status":'
_VERDICT_HEADING = r'.*: (impossible|valid|invalid|proved|settled|fails)"?\n.'
_OPENINGS = {
    Worth.NOTHING: rf'\s*\Z|unknown(:| up to)|.*: unknown"?\n.|{_COMMENT}"unknown"',
    Worth.PART: r".*\(incomplete\)\n|.*\n\nA .* too large to show",
    Worth.SOLVERS_WORD: r"(?s:.*)Evidence: solver \([^()]*word on",
    Worth.VERDICT: r"(impossible|invalid):|(not )?equivalent up to|.*\(complete\)\n"
    rf'|{_VERDICT_HEADING}|{_COMMENT}"impossible"',
}


class CommandFiles(FileGuard):
    """The files of the running command. `is_partial` says that its result is not a whole one."""

    def __init__(self) -> None:
        self.inputs: set[PathLike | int] = set()
        self.outputs: set[PathLike] = set()
        self.is_partial = False

    @contextmanager
    def guarded(self) -> Iterator[None]:
        self.inputs, self.outputs, self.is_partial = set(), set(), False
        GUARDS.append(self)
        try:
            yield
        finally:
            GUARDS.remove(self)

    def reading(self, source: PathLike | int) -> None:
        self.inputs.add(source)
        for output in self.outputs:
            _require_apart(source, output)

    def writing(self, path: PathLike) -> None:
        self.outputs.add(path)
        for source in self.inputs:
            _require_apart(source, path)

    def replacing(self, target: str, draft: str) -> None:
        old, new = worth_of(target), worth_of(draft)
        if self.is_partial:
            new = min(new, Worth.PART)
        # Of two parts, either may be the larger.
        if (new < old or new is old is Worth.PART) and not _are_equal(target, draft):
            kept = _keep(target)
            say(f"the earlier {_shown(target)} may hold more, and is kept as {_shown(kept)}")


COMMAND_FILES = CommandFiles()


def worth_of(path: str) -> Worth:
    try:
        with open(path, "rb") as stream:
            head = stream.read(_LONGEST_RECORD)
    except OSError:
        return Worth.RESULT
    for worth, mark in _MARKS.items():
        if re.match(mark, head):
            return worth
    text = head.decode(errors="replace")
    if text.startswith("{"):
        with suppress(ValueError, RecursionError):
            return _worth_of_document(json.loads(text))
    elif text.count("\n") <= _MOST_RECORD_LINES:
        for worth, opening in _OPENINGS.items():
            if re.match(opening, text):
                return worth
    elif re.match(_VERDICT_HEADING, text):
        return Worth.VERDICT
    return Worth.RESULT


def _worth_of_document(document: dict[str, Any]) -> Worth:
    if document.get("array") or document.get("skeleton") or "version" not in document:
        return Worth.RESULT
    if document.get("status") == "unknown" or document.get("equivalent", True) is None:
        return Worth.NOTHING
    if document.get("complete") is False:
        return Worth.PART
    if document.get("status") == "impossible" and document.get("evidence") == "solver":
        return Worth.SOLVERS_WORD
    return Worth.VERDICT if document.keys() & {"status", "equivalent", "complete"} else Worth.RESULT


def _require_apart(source: PathLike | int, output: PathLike) -> None:
    """A terminal or a pipe may well be both."""
    try:
        same = os.path.isfile(output) and os.path.samefile(source, output)
    except (OSError, ValueError):
        return
    if same:
        raise InputError(f"cannot write {output}: it is an input of this command")


def _are_equal(one: str, other: str) -> bool:
    try:
        return filecmp.cmp(one, other, shallow=False)
    except OSError:
        return False


def _keep(target: str) -> str:
    """Give the file a second name with the same ending, so that every command still reads it."""
    stem, ending = os.path.splitext(target)
    if ending == ".gz":
        stem, inner = os.path.splitext(stem)
        ending = inner + ending
    names = (f"{stem}.kept{f'-{number}' * (number > 1)}{ending}" for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        os.link(target, kept)
    except OSError:
        with open(target, "rb") as old, open(kept, "xb") as copy:
            shutil.copymode(target, kept)
            shutil.copyfileobj(old, copy)
    return kept


def _shown(path: str) -> str:
    return path.removeprefix(os.path.join(os.path.realpath(os.curdir), ""))
