"""What `solve` and `count` return."""

import json
from dataclasses import dataclass
from enum import StrEnum
from html import escape
from typing import Any, NoReturn

from gha_cp.array import Array
from gha_cp.problem import Problem
from gha_cp.text.documents import FORMAT
from gha_cp.version import __version__


class Status(StrEnum):
    EXISTS = "exists"
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"


class Method(StrEnum):
    CONDITIONS = "conditions"
    CONSTRUCTION = "construction"
    SEARCH = "search"
    CP_SAT = "cp-sat"


class Evidence(StrEnum):
    WITNESS = "witness"
    THEOREM = "theorem"
    SOLVER = "solver"
    CERTIFICATE = "certificate"


@dataclass(frozen=True)
class Answer:
    """A verified array, a reason why none exists, or the limit that ran out."""

    problem: Problem
    status: Status
    method: Method
    evidence: Evidence | None
    reason: str
    array: Array | None = None
    verified: tuple[str, ...] = ()
    seed: int | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError(
            'an answer may be unknown, so compare its status: answer.status == "exists"'
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status.value,
            "method": self.method.value,
            "evidence": self.evidence and self.evidence.value,
            "reason": self.reason,
            "verified": list(self.verified),
            "seed": self.seed,
            "version": __version__,
            "problem": self.problem.to_dict(),
            "array": None if self.array is None else self.array.to_dict(),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def _repr_html_(self) -> str:
        heading = f"<p>{escape(f'{self.problem}: {self.status} ({self.reason})')}</p>"
        return heading + ("" if self.array is None else self.array._repr_html_())


@dataclass(frozen=True)
class Count:
    """A number of matrices. Unless it is `complete`, it is only a lower bound."""

    problem: Problem
    count: int
    complete: bool
    reason: str

    def __bool__(self) -> NoReturn:
        raise TypeError("a count may be incomplete, so look at its count and complete")

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "count": self.count,
            "complete": self.complete,
            "reason": self.reason,
            "version": __version__,
            "problem": self.problem.to_dict(),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())


@dataclass(frozen=True)
class Finding:
    """What an engine reports, before verification. With neither array nor refutation: unknown."""

    reason: str
    array: Array | None = None
    refuted: bool = False
