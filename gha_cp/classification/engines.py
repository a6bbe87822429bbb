"""Which engine counts a problem."""

from contextlib import suppress
from enum import StrEnum

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError
from gha_cp.classification.blocks import TooManyBlocks
from gha_cp.classification.enumeration import Enumeration, declined
from gha_cp.classification.equivalences import Equivalence
from gha_cp.classification.sorting import Sorting
from gha_cp.core.conditions import obstruction
from gha_cp.core.options import choice
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem


class EnumerationDeclined(InputError):
    """The enumeration was named, and cannot do the work."""


class CountEngine(StrEnum):
    AUTO = "auto"
    ENUMERATION = "enumeration"
    CP_SAT = "cp-sat"


def chosen_engine(problem: Problem, engine: str) -> CountEngine:
    require_problem(problem, "counting or listing")
    if isinstance(engine, str) and (name := engine.strip().lower()) in ("construction", "search"):
        raise InputError(
            f"the {name} cannot count or list; use the engine auto, enumeration or cp-sat"
        )
    chosen = choice(CountEngine, engine, "engine")
    if chosen is CountEngine.ENUMERATION and (why := declined(problem)):
        raise EnumerationDeclined(f"{why}; use the engine auto or cp-sat")
    return chosen


def failed_condition(problem: Problem, chosen: CountEngine) -> str | None:
    """An engine that is named works alone."""
    return obstruction(problem) if chosen is CountEngine.AUTO else None


def may_enumerate(problem: Problem, chosen: CountEngine) -> bool:
    return chosen is not CountEngine.CP_SAT and not declined(problem)


def engine_for(
    equivalence: Equivalence, chosen: CountEngine, budget: Budget, listing: bool
) -> Enumeration | Sorting:
    why = "the enumeration would have too many fillings of a line to hold"
    transposes = any(move.transposes for move in equivalence.moves)
    if not equivalence.permutes_lines and listing:
        why = "the enumeration lists arrays only up to lines"
    elif not equivalence.permutes_lines and transposes and equivalence.problem.arrays > 1:
        why = "the enumeration transposes a set of arrays only up to lines"
    elif may_enumerate(equivalence.problem, chosen):
        with suppress(TooManyBlocks):
            return Enumeration(equivalence, budget)
    if chosen is CountEngine.ENUMERATION:
        raise EnumerationDeclined(f"{why}; use the engine auto or cp-sat")
    return Sorting(equivalence, budget)
