"""What `solve` and `count` return."""

import json
from dataclasses import dataclass
from enum import StrEnum
from html import escape
from typing import Any, NoReturn

from gha_cp.base.version import FORMAT, __version__
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem


class Status(StrEnum):
    """Whether there is an array.

    >>> Status.EXISTS == "exists"
    True
    """

    EXISTS = "exists"
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"


class Method(StrEnum):
    """The part that settled a problem, or that was the last to try.

    >>> Method.CP_SAT == "cp-sat"
    True
    """

    CONDITIONS = "conditions"
    CONSTRUCTION = "construction"
    THEOREM = "theorem"
    SEARCH = "search"
    CP_SAT = "cp-sat"
    ENUMERATION = "enumeration"
    CADICAL = "cadical"


class Evidence(StrEnum):
    """What an answer rests on: an array, a proved condition, a solver, or a checked proof.

    >>> Evidence.THEOREM == "theorem"
    True
    """

    WITNESS = "witness"
    THEOREM = "theorem"
    SOLVER = "solver"
    CERTIFICATE = "certificate"


@dataclass(frozen=True)
class Answer:
    """A verified array, a reason why none exists, or the limit that ran out.

    >>> import gha_cp
    >>> answer = gha_cp.solve(Problem.parse("H(3;3)", integer=True))
    >>> print(answer.heading, answer.status, answer.evidence, sep=", ")
    integer H(3;3) over Z19, impossible, theorem

    With `added_constraints`, it comes from a `Model` that asked more than `problem` does.
    """

    problem: Problem
    status: Status
    method: Method
    evidence: Evidence | None
    reason: str
    array: Array | None = None
    verified: tuple[str, ...] = ()
    seed: int | None = None
    added_constraints: bool = False

    @property
    def heading(self) -> str:
        """What was asked, in one line."""
        return f"{self.problem}{' under added constraints' * self.added_constraints}"

    def __bool__(self) -> NoReturn:
        raise TypeError(
            'an answer may be unknown, so compare its status: answer.status == "exists"'
        )

    def to_dict(self) -> dict[str, Any]:
        added = {"added_constraints": True} if self.added_constraints else {}
        return {
            "format": FORMAT,
            "status": self.status.value,
            "method": self.method.value,
            "evidence": self.evidence and self.evidence.value,
            "reason": self.reason,
            "verified": list(self.verified),
            "seed": self.seed,
            "version": __version__,
            **added,
            "problem": self.problem.to_dict(),
            "array": None if self.array is None else self.array.to_dict(),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def _repr_html_(self) -> str:
        heading = f"<p>{escape(f'{self.heading}: {self.status} ({self.reason})')}</p>"
        return heading + ("" if self.array is None else self.array._repr_html_())


@dataclass(frozen=True)
class Count:
    """A number of matrices. Unless it is `complete`, it is only a lower bound.

    >>> import gha_cp
    >>> counted = gha_cp.count(Problem.parse("H(3;3)", integer=True))
    >>> print(counted.count, counted.complete, counted.method, counted.evidence)
    0 True conditions theorem

    `evidence` says what a complete count rests on, and is None for an incomplete one.
    """

    problem: Problem
    count: int
    complete: bool
    reason: str
    method: Method | None = None
    evidence: Evidence | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError("a count may be incomplete, so look at its count and complete")

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "count": self.count,
            "complete": self.complete,
            "method": self.method and self.method.value,
            "evidence": self.evidence and self.evidence.value,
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
