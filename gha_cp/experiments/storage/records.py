"""What a store keeps of one case."""

from typing import Any, NamedTuple

from gha_cp.errors import InputError
from gha_cp.problem import Problem
from gha_cp.text.structured import load_json

_DEFAULTS = {
    "sum": "nonzero",
    "period": None,
    "simple": None,
    "integer": False,
    "signed": False,
    "alternating": False,
    "compatible": False,
    "cycles": False,
    "support": None,
}
_RENAMED = {"name": "problem", "cells": "N", "group_name": "group", "group_order": "v"}


class Record(NamedTuple):
    """A row of the table `records`; docs/sweeps.md explains each column."""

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
        return Problem.from_dict(self._json(self.statement))

    def fields(self) -> dict[str, Any]:
        """What a report can show, filter and group by."""
        options = self._json(self.statement)
        return {
            **self._json(self.letters),
            **dict(zip(_COLUMN_FIELDS, self, strict=True)),
            **{option: options.get(option, default) for option, default in _DEFAULTS.items()},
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
FIELDS = (*_COLUMN_FIELDS, *_DEFAULTS, "outcome", "theorem", "t", "lambda")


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
