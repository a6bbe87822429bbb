"""A problem on its way to a worker."""

import hashlib
import json
import math
from typing import Any, NamedTuple, Self

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError
from gha_cp.base.extras import require_extra
from gha_cp.base.tokens import integer
from gha_cp.core.options import choice, switch
from gha_cp.core.problem import Problem
from gha_cp.solving.solve import Engine


class Settings(NamedTuple):
    engine: str
    time_limit: float
    seed: int
    keep_cells: int
    certify: bool

    @classmethod
    def checked(
        cls,
        engine: Any = "auto",
        time_limit: Any = 60,
        seed: Any = 0,
        keep_cells: Any = 2000,
        certify: Any = False,
    ) -> Self:
        budget = Budget.start(time_limit, seed)
        if (kept := integer(keep_cells, "keep_cells")) < 0:
            raise InputError(f"keep_cells cannot be negative, as {kept} is")
        if switch(certify, "certify"):
            require_extra("proof", "a certificate")
        seconds = float(budget.time_limit) if budget.time_limit < 1e300 else math.inf
        return cls(
            choice(Engine, engine, "engine").value, seconds, budget.seed, kept, bool(certify)
        )


class SweepCase(NamedTuple):
    """With `reorder`, the question is whether some order of the weights has a solution."""

    id: str
    problem: Problem
    statement: str
    reorder: bool
    family: str
    letters: str
    settings: Settings
    crashes: int = 0

    @classmethod
    def of(
        cls,
        problem: Problem,
        settings: Settings,
        family: str = "",
        letters: str = "{}",
        reorder: bool = False,
    ) -> Self:
        text = statement_of(problem)
        return cls(id_of(text, reorder), problem, text, reorder, family, letters, settings)


_canonical_json = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


def statement_of(problem: Problem) -> str:
    """Options at their defaults are left out, so that a new option changes no case's id."""
    options = problem.to_dict(compact=True)
    for option in ("relative", "multiplicity"):
        if options[option] == 1:
            del options[option]
    return _canonical_json({key: value for key, value in options.items() if value is not False})


def id_of(statement: str, reorder: bool) -> str:
    return hashlib.sha256((statement + " reordered" * reorder).encode()).hexdigest()[:24]
