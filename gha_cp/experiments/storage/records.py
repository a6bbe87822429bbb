"""What a store keeps of one case: its record, and the bytes of its witness."""

import hashlib
import re
import zlib
from typing import Any, NamedTuple

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.base.structured import load_json
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.properties import PROPERTIES

_NUMBER = re.compile(r"-?[0-9]{1,18}")
_RENAMED = {"name": "problem", "cells": "N", "group_name": "group", "group_order": "v"}
_HEADER = 5


class Record(NamedTuple):
    """What a store keeps of one case. docs/sweeps.md explains each column.

    >>> from gha_cp.experiments import Family, Store, sweep
    >>> _ = sweep(Family("H(4;4)"), "runs.db")
    >>> with Store("runs.db") as store:
    ...     [record] = store
    >>> record.name, record.outcome, record.fields()["N"]
    ('H(4;4) over Z33', 'exists: construction', 16)
    """

    id: str
    family: str
    letters: str
    name: str
    statement: str
    reorder: bool
    m: int
    n: int
    h: int | str
    k: int | str
    cells: int
    group_name: str
    group_order: int
    status: str
    method: str | None
    evidence: str | None
    reason: str
    fault: str | None
    engine: str
    seed: int
    time_limit: float
    certify: bool
    seconds: float
    versions: str
    finished: str
    witness_hash: str | None

    @property
    def problem(self) -> Problem:
        """The problem that was asked."""
        return Problem.from_dict(self._json(self.statement))

    def fields(self) -> dict[str, Any]:
        """What a report can show, filter and group by."""
        options, defaults = self._json(self.statement), _defaults()
        return {
            **defaults,
            **self._json(self.letters),
            **dict(zip(_COLUMN_FIELDS, self, strict=True)),
            **{name: _as_field(options[name]) for name in defaults.keys() & options.keys()},
            "support": options.get("support"),
            "outcome": self.outcome,
            "theorem": self.theorem,
            "t": options.get("relative", 1),
            "lambda": options.get("multiplicity", 1),
        }

    @property
    def outcome(self) -> str:
        """The status and what it rests on, in the words of tables and maps."""
        if self.status == "unknown":
            return self.fault or "unknown"
        return f"{self.status}: {self.method if self.status == 'exists' else self.evidence}"

    @property
    def theorem(self) -> str | None:
        """The construction of the paper that gave the witness, if one did."""
        if (self.status, self.method) != ("exists", "construction"):
            return None
        return self.reason.partition(":")[0].partition(" (order ")[0]

    def _json(self, text: str) -> dict[str, Any]:
        table = load_json(str(text), f"record {self.id}")
        if not isinstance(table, dict):
            raise InputError(f"record {self.id} is damaged")
        return table


_COLUMN_FIELDS = [_RENAMED.get(column, column) for column in Record._fields]


def field_names() -> tuple[str, ...]:
    return (*_COLUMN_FIELDS, *_defaults(), "support", "outcome", "theorem", "t", "lambda")


def _defaults() -> dict[str, object]:
    """What a statement means by leaving an option out. Only one with a period leaves out `sum`."""
    properties = {declared.name: declared.default for declared in PROPERTIES}
    return properties | {"sum": "nonzero"}


def _as_field(option: object) -> object:
    """One sum for all lines is stored as text, and compared as a number."""
    return int(option) if isinstance(option, str) and _NUMBER.fullmatch(option) else option


class Result(NamedTuple):
    """A record with the files that back it."""

    record: Record
    witness: bytes | None = None
    certificate: bytes | None = None


def standing(status: str, evidence: str | None, fault: str | None) -> int:
    """A record gives way only to one that stands higher, or as high while both can be improved."""
    if status == "unknown":
        return 0 if fault else 1
    return 4 if status == "exists" else 2 if evidence == "solver" else 3


SETTLED = 3


def witness_bytes(array: Array) -> bytes:
    """Stores hold these bytes and their hashes, so the layout in docs/sweeps.md never changes."""
    orders = array.row_order, array.column_order
    header = [*array.shape, len(array), *(order is not None for order in orders)]
    given = (order for order in orders if order is not None)
    parts = [np.array(header), array.rows, array.columns, array.entries, *given]
    if len(array.flipped):
        parts.append(np.bincount(array.flipped, minlength=len(array)))
    return np.concatenate(parts, dtype="<i4", casting="same_kind").tobytes()


def witness_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def packed(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def unpacked(blob: bytes, expected_hash: str | None, problem: Problem) -> Array:
    """The array in a stored witness, not yet verified."""
    try:
        content = zlib.decompressobj().decompress(blob, 4 * (_HEADER + 6 * problem.cells))
        numbers = np.frombuffer(content, dtype="<i4")
        m, n, cells, *has_orders = numbers[:_HEADER].tolist()
        rows, columns, entries, *rest = numbers[_HEADER:].reshape(-1, cells)
        row_order, column_order = (rest.pop(0) if has else None for has in has_orders)
        [flags] = rest or [[]]
    except (zlib.error, ValueError, TypeError, IndexError):
        raise InputError("the stored witness is damaged") from None
    if witness_hash(content) != expected_hash:
        raise InputError("the stored witness does not have the recorded hash")
    flipped = np.flatnonzero(flags)
    return Array(problem.group, (m, n), rows, columns, entries, row_order, column_order, flipped)
