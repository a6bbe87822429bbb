"""`solve`: the engines in a sensible order, and one exit that always verifies."""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from functools import partial

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.files import PathLike
from gha_cp.constructions.reductions import reductions
from gha_cp.constructions.table import applicable
from gha_cp.core.answer import Answer, Evidence, Finding, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.conditions.counting import gale_ryser_failure
from gha_cp.core.options import choice
from gha_cp.core.orderings import Reading, find_orderings
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.verification import certified, verifier_caveat
from gha_cp.solving import exhaustive

# Up to this many places, CP-SAT settles a NASM at once.
_SMALL_GRID = 150
_FEW_CELLS = 40
_NASM_SECONDS = 5
_LARGEST_NASM_GRID = 2500
# The plain verifier would take longer than the engines on more.
_MOST_CELLS_CHECKED_TWICE = 10_000


class Engine(StrEnum):
    """Which engine `solve` uses. `AUTO` tries each in turn.

    >>> print(solve(Problem.parse("H(4;4)"), Engine.CONSTRUCTION).method)
    construction
    """

    AUTO = "auto"
    CONSTRUCTION = "construction"
    SEARCH = "search"
    CP_SAT = "cp-sat"


def solve(
    problem: Problem,
    engine: str = "auto",
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    workers: int | None = None,
    progress: Progress | None = None,
    certificate: PathLike | None = None,
    cross_check: bool = False,
) -> Answer:
    """A verified array, a reason why none exists, or "unknown".

    >>> solve(Problem.parse("H(4;4)")).reason
    'Theorem 1.8(2): uniform zero-sum simple array'

    `auto` tries the conditions, the constructions, every filling of up to 9 cells, the search and
    CP-SAT. A named engine works alone. `progress` is called with a line of text now and then. With
    `certificate`, a folder, non-existence is backed by a checked proof that is written there. With
    `cross_check`, the plain verifier checks the array too, or the reason says why it did not.
    """
    require_problem(problem, "solve")
    chosen = choice(Engine, engine, "engine")
    budget = Budget.start(time_limit, seed, workers, progress)
    run = partial(_first_answer, problem, chosen)
    if certificate is None:
        answer = run(budget)
    else:
        from gha_cp.solving.certificates import solve_with_certificate

        answer = solve_with_certificate(problem, run, certificate, budget)
    if cross_check and (caveat := verifier_caveat(answer, _MOST_CELLS_CHECKED_TWICE)):
        return replace(answer, reason=f"{answer.reason}; {caveat}")
    return answer


def _first_answer(problem: Problem, engine: Engine, budget: Budget) -> Answer:
    reasons = []
    for method, finding in _attempts(problem, engine, budget):
        if finding.array is not None:
            report = certified(finding.array, problem, method)
            found = Status.EXISTS, method, Evidence.WITNESS, finding.reason
            return Answer(problem, *found, report.array, report.holds, budget.seed)
        if finding.refuted:
            evidence = Evidence.THEOREM if method is Method.CONDITIONS else Evidence.SOLVER
            return Answer(problem, Status.IMPOSSIBLE, method, evidence, finding.reason)
        reasons.append(finding.reason)
    reason = "; ".join(dict.fromkeys(reasons))
    return Answer(problem, Status.UNKNOWN, method, None, reason, seed=budget.seed)


def _attempts(problem: Problem, engine: Engine, budget: Budget) -> Iterator[tuple[Method, Finding]]:
    if engine is Engine.CP_SAT:
        yield Method.CP_SAT, by_cp_sat(problem, budget)
    elif failed := obstruction(problem):
        if engine is Engine.AUTO:
            yield Method.CONDITIONS, Finding(failed, refuted=True)
        else:
            yield Method(engine), Finding(f"the {engine} has nothing to find, because {failed}")
    elif engine is Engine.CONSTRUCTION:
        yield (
            Method.CONSTRUCTION,
            by_construction(problem, budget) or Finding("no construction covers this problem"),
        )
    elif engine is Engine.SEARCH:
        from gha_cp.search import Search

        yield Method.SEARCH, Search(problem, budget).run()
    else:
        yield from _all_engines(problem, budget)


def _all_engines(problem: Problem, budget: Budget) -> Iterator[tuple[Method, Finding]]:
    if built := by_construction(problem, budget):
        yield Method.CONSTRUCTION, built
    if problem.cells <= exhaustive.MOST_CELLS and exhaustive.SCOPE.takes(problem):
        if settled := exhaustive.decide(problem, budget):
            yield Method.ENUMERATION, settled
        # What is left is mostly impossible, and the search would compile in vain.
        yield Method.CP_SAT, by_cp_sat(problem, budget.at_most(min(budget.remaining / 4, 10)))
    small = problem.shape[0] * problem.shape[1] <= _SMALL_GRID
    if small and (built := by_solved_nasm(problem, budget)):
        yield Method.CONSTRUCTION, built
    from gha_cp.search import Search

    search = Search(problem, budget)
    # The first share is counted in steps, so the array does not depend on the machine.
    first = search.run(briefly=True)
    budget = search.budget
    if first.array is not None or budget.expired:
        yield Method.SEARCH, first
        return
    if not small and (built := by_solved_nasm(problem, budget)):
        yield Method.CONSTRUCTION, built
    if search.declined:
        yield Method.CP_SAT, by_cp_sat(problem, budget)
        return
    share = 0.75
    if problem.cells > _FEW_CELLS:
        # Most refutations are quick or out of reach, and here the search has the better odds.
        yield Method.CP_SAT, by_cp_sat(problem, budget.at_most(min(budget.remaining / 20, 3)))
        yield Method.SEARCH, search.run(seconds=min(budget.remaining / 2, 60))
        budget, share = search.budget, 0.5
    yield Method.CP_SAT, by_cp_sat(problem, budget.at_most(min(share * budget.remaining, 1e6)))
    yield Method.SEARCH, search.run()


def by_construction(problem: Problem, budget: Budget) -> Finding | None:
    for construction in applicable(problem):
        if (array := _completed(construction.build(problem), problem, budget)) is not None:
            return Finding(f"{construction.theorem}: {construction.name}", array)
    return None


def by_solved_nasm(problem: Problem, budget: Budget) -> Finding | None:
    """Theorem 4.4 or 4.5 on a NASM from CP-SAT. Without such a NASM, nothing follows."""
    for reduction in reductions(problem):
        rows, columns = reduction.rows, reduction.columns
        if len(rows) * len(columns) > _LARGEST_NASM_GRID or gale_ryser_failure(rows, columns):
            continue
        share = budget.at_most(min(_NASM_SECONDS, budget.remaining / 4))
        if (nasm := by_cp_sat(Problem.nasm(rows, columns), share).array) is None:
            continue
        if (array := _completed(reduction.build(nasm), problem, budget)) is not None:
            return Finding(f"Theorem {reduction.theorem}, on a NASM that CP-SAT found", array)
    return None


def by_cp_sat(problem: Problem, budget: Budget) -> Finding:
    from gha_cp.cpsat import decide

    return decide(problem, budget)


def _completed(array: Array, problem: Problem, budget: Budget) -> Array | None:
    """A construction's array with compatible orderings, if they are asked for and it has some."""
    if not problem.compatible:
        return array
    found = find_orderings(
        array, problem, budget, steps=100_000 + 50 * len(array), columns=Reading.BOTH
    )
    return found if isinstance(found, Array) else None
