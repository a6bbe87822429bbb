"""Counting and listing every matrix that solves a problem."""

from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING

from gha_cp.answer import Answer, Count, Evidence, Method, Status
from gha_cp.array import Array
from gha_cp.budget import Budget, Progress
from gha_cp.conditions import obstruction
from gha_cp.errors import GhaError, InputError
from gha_cp.problem import Problem
from gha_cp.problem.options import choice
from gha_cp.problem.record import require_problem
from gha_cp.solving.solve import Engine
from gha_cp.verification import certified

if TYPE_CHECKING:
    from gha_cp.cpsat.orbits import Orbit


class IncompleteError(GhaError):
    """Time or memory ran out before every array was listed.

    >>> try:
    ...     list(arrays(Problem.parse("H(9;9)"), time_limit=0.01))
    ... except IncompleteError:
    ...     print("not all were listed")
    not all were listed
    """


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

    `auto` tries the conditions before CP-SAT, and `cp-sat` does not.
    """
    budget, total = Budget.start(time_limit, progress=progress), 0
    if failed := _failed_condition(problem, engine):
        return Count(problem, 0, True, failed, Method.CONDITIONS, Evidence.THEOREM)
    try:
        with closing(_orbits(problem, budget)) as orbits:
            for orbit in orbits:
                certified(orbit.array, problem, Method.CP_SAT)
                total += orbit.size
                budget.report(f"counted {total:,}")
    except IncompleteError as limit:
        return Count(problem, total, False, str(limit), Method.CP_SAT)
    reason = "CP-SAT went through every solution"
    return Count(problem, total, True, reason, Method.CP_SAT, Evidence.SOLVER)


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
    return _answers(problem, budget, is_possible=not _failed_condition(problem, engine))


def _answers(problem: Problem, budget: Budget, is_possible: bool) -> Generator[Answer, None, None]:
    if not is_possible:
        return
    found = Status.EXISTS, Method.CP_SAT, Evidence.WITNESS
    with closing(_orbits(problem, budget)) as orbits:
        for number, array in enumerate((array for orbit in orbits for array in orbit), 1):
            if budget.expired:
                raise IncompleteError(budget.timeout_reason)
            report = certified(array, problem, Method.CP_SAT)
            budget.report(f"listed {number:,}")
            yield Answer(problem, *found, f"solution {number}", report.array, report.holds)


def _failed_condition(problem: Problem, engine: str) -> str | None:
    require_problem(problem, "counting or listing")
    chosen = choice(Engine, engine, "engine")
    if chosen not in (Engine.AUTO, Engine.CP_SAT):
        raise InputError(f"the {chosen} cannot count or list; use the engine auto or cp-sat")
    return obstruction(problem) if chosen is Engine.AUTO else None


def _orbits(problem: Problem, budget: Budget) -> Generator["Orbit", None, None]:
    from gha_cp.cpsat.draft import GaveUp
    from gha_cp.cpsat.orbits import orbits

    try:
        yield from orbits(problem, budget)
    except GaveUp as limit:
        raise IncompleteError(str(limit)) from None
