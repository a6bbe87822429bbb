"""Each engine behind one kind of call. The heavy ones are imported when they are reached."""

from typing import TYPE_CHECKING

from gha_cp.answer import Finding
from gha_cp.array import Array
from gha_cp.budget import Budget
from gha_cp.conditions.counting import gale_ryser_failure
from gha_cp.constructions.plans import reductions
from gha_cp.constructions.table import applicable
from gha_cp.orderings import Reading, find_orderings
from gha_cp.problem import Problem

if TYPE_CHECKING:
    from gha_cp.search import Search

_NASM_SECONDS = 5
_LARGEST_FED_GRID = 2500


def by_construction(problem: Problem, budget: Budget) -> Finding | None:
    for construction in applicable(problem):
        if (array := _completed(construction.build(problem), problem, budget)) is not None:
            return Finding(f"{construction.theorem}: {construction.name}", array)
    return None


def by_fed_theorem(problem: Problem, budget: Budget) -> Finding | None:
    """Theorem 4.4 or 4.5 on a NASM from CP-SAT. Without such a NASM, nothing follows."""
    for reduction in reductions(problem):
        rows, columns = reduction.rows, reduction.columns
        if len(rows) * len(columns) > _LARGEST_FED_GRID or gale_ryser_failure(rows, columns):
            continue
        share = budget.at_most(min(_NASM_SECONDS, budget.remaining / 4))
        if (nasm := by_cp_sat(Problem.nasm(rows, columns), share).array) is None:
            continue
        if (array := _completed(reduction.build(nasm), problem, budget)) is not None:
            return Finding(f"Theorem {reduction.theorem}, on a NASM that CP-SAT found", array)
    return None


def by_search(problem: Problem, budget: Budget) -> "Search":
    from gha_cp.search import Search

    return Search(problem, budget)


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
