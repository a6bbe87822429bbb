"""Which engine has its turn when, and the first answer that one of them gives."""

from collections.abc import Callable, Iterator

from gha_cp.base.budget import Budget
from gha_cp.constructions.reductions import reductions
from gha_cp.constructions.table import applicable
from gha_cp.core.answer import Answer, Evidence, Finding, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.conditions.counting import gale_ryser_failure
from gha_cp.core.orderings import Reading, find_orderings
from gha_cp.core.problem import Problem
from gha_cp.core.verification import certified
from gha_cp.portfolio import exhaustive

# Up to this many places, CP-SAT settles a NASM at once.
_SMALL_GRID = 150
_FEW_CELLS = 40
_NASM_SECONDS = 5
_LARGEST_NASM_GRID = 2500

Attempts = Iterator[tuple[Method, Finding]]


def solve_afresh(problem: Problem, budget: Budget) -> Answer:
    """`solve` without the installed theorems, for finding such theorems."""
    if failed := obstruction(problem):
        return Answer(problem, Status.IMPOSSIBLE, Method.CONDITIONS, Evidence.THEOREM, failed)
    return first_answer(problem, all_engines(problem, budget), budget)


def first_answer(problem: Problem, attempts: Attempts, budget: Budget) -> Answer:
    reasons = []
    for method, finding in attempts:
        if finding.array is not None:
            report = certified(finding.array, problem, method)
            found = Status.EXISTS, method, Evidence.WITNESS, finding.reason
            return Answer(problem, *found, report.array, report.holds, budget.seed)
        if finding.refuted:
            proved = method in (Method.CONDITIONS, Method.THEOREM)
            evidence = Evidence.THEOREM if proved else Evidence.SOLVER
            return Answer(problem, Status.IMPOSSIBLE, method, evidence, finding.reason)
        reasons.append(finding.reason)
    reason = "; ".join(dict.fromkeys(reasons))
    return Answer(problem, Status.UNKNOWN, method, None, reason, seed=budget.seed)


def all_engines(
    problem: Problem,
    budget: Budget,
    by_theorem: Callable[[Problem, Budget], Finding | None] = lambda *_: None,
    search_first: bool = True,
) -> Attempts:
    """`by_theorem` has its turn before the search, or after the first attempts of the search."""
    if built := by_construction(problem, budget):
        yield Method.CONSTRUCTION, built
    if not search_first and (member := by_theorem(problem, budget)):
        yield Method.THEOREM, member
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
    if first.array is None and search_first and (member := by_theorem(problem, budget)):
        yield Method.THEOREM, member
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
        if (
            array := with_compatible_orderings(construction.build(problem), problem, budget)
        ) is not None:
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
        if (array := with_compatible_orderings(reduction.build(nasm), problem, budget)) is not None:
            return Finding(f"Theorem {reduction.theorem}, on a NASM that CP-SAT found", array)
    return None


def by_cp_sat(problem: Problem, budget: Budget) -> Finding:
    from gha_cp.cpsat import decide

    return decide(problem, budget)


def with_compatible_orderings(array: Array, problem: Problem, budget: Budget) -> Array | None:
    """A built array with compatible orderings, if they are asked for and it has some."""
    if not problem.compatible:
        return array
    found = find_orderings(
        array, problem, budget, steps=100_000 + 50 * len(array), columns=Reading.BOTH
    )
    return found if isinstance(found, Array) else None
