"""Counting and listing every matrix that solves a problem."""

from collections.abc import Generator
from contextlib import closing

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError
from gha_cp.classification.counting import counted_classes
from gha_cp.classification.engines import (
    CountEngine,
    EnumerationDeclined,
    SolverClasses,
    chosen_engine,
    failed_condition,
    may_enumerate,
    solver_orbits,
)
from gha_cp.classification.records import IncompleteError as IncompleteError
from gha_cp.classification.records import require_time
from gha_cp.core.answer import Answer, Count, Evidence, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Symmetry
from gha_cp.core.verification import certified


def count(
    problem: Problem,
    engine: str = "auto",
    *,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Count:
    """The number of matrices, whatever their orderings, or a lower bound if a limit runs out.

    >>> counted = count(Problem.parse("H(3;3)"))
    >>> counted.count, counted.complete
    (432, True)

    `auto` tries the conditions, then the `enumeration`, and `cp-sat` where that declines.
    `gha_cp.classification` counts up to equivalence.
    """
    budget, total = Budget.start(time_limit, progress=progress), 0
    if failed := failed_condition(problem, chosen := chosen_engine(problem, engine)):
        return Count(problem, 0, True, failed, Method.CONDITIONS, Evidence.THEOREM)
    if (
        may_enumerate(problem, chosen)
        and (counted := _enumerated(problem, chosen, budget)) is not None
    ):
        return counted
    try:
        with closing(solver_orbits(problem, budget)) as orbits:
            for orbit in orbits:
                certified(orbit.array, problem, Method.CP_SAT)
                total += orbit.size
                budget.report(f"counted {total:,}")
    except IncompleteError as limit:
        return Count(problem, total, False, str(limit), Method.CP_SAT)
    return Count(problem, total, True, SolverClasses.reason, Method.CP_SAT, Evidence.SOLVER)


def _enumerated(problem: Problem, chosen: CountEngine, budget: Budget) -> Count | None:
    """None if the lines turn out to have too many fillings."""
    try:
        found = counted_classes(problem, Symmetry.NONE, CountEngine.ENUMERATION, budget)
    except EnumerationDeclined:
        if chosen is CountEngine.ENUMERATION:
            raise
        return None
    return Count(problem, found.count, found.complete, found.reason, found.method, found.evidence)


def arrays(
    problem: Problem,
    engine: str = "auto",
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Generator[Array, None, None]:
    """Every matrix once, verified, with orderings if the problem needs any. Stop when you like.

    >>> len(list(arrays(Problem.nasm("3^4", "3^4"))))
    16

    Raises IncompleteError when a limit runs out. The caller's own time counts too.
    """
    listed = answers(problem, engine, time_limit=time_limit, progress=progress)
    return (answer.array for answer in listed if answer.array is not None)


def answers(
    problem: Problem,
    engine: str = "auto",
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Generator[Answer, None, None]:
    """`arrays`, with what was verified. Bad arguments are refused at the call."""
    budget = Budget.start(time_limit, progress=progress)
    if (chosen := chosen_engine(problem, engine)) is CountEngine.ENUMERATION:
        raise InputError("the enumeration lists arrays only up to lines; use the engine auto")
    return _answers(problem, budget, is_possible=not failed_condition(problem, chosen))


def _answers(problem: Problem, budget: Budget, is_possible: bool) -> Generator[Answer, None, None]:
    if not is_possible:
        return
    found = Status.EXISTS, Method.CP_SAT, Evidence.WITNESS
    with closing(solver_orbits(problem, budget)) as orbits:
        for number, array in enumerate((array for orbit in orbits for array in orbit), 1):
            require_time(budget)
            report = certified(array, problem, Method.CP_SAT)
            budget.report(f"listed {number:,}")
            yield Answer(problem, *found, f"solution {number}", report.array, report.holds)
