"""The installed theorems as an engine, and when they go before the search."""

from gha_cp.base.budget import Budget
from gha_cp.core.answer import Finding
from gha_cp.core.conditions.tours import tour_obstruction
from gha_cp.core.problem import Problem
from gha_cp.portfolio.turns import with_compatible_orderings
from gha_cp.theorems.catalogue import member_for

# Up to these numbers of cells, the first attempts of the search end within a second or so.
_SEARCHED = 1_000_000 - 1
_SEARCHED_TRIPLES_ON_DIAGONALS = 36
_SEARCHED_SETS = 500
# Up to here the search starts without the compiler.
_SMALL = 5000


def by_theorem(problem: Problem, budget: Budget) -> Finding | None:
    """A member is built even when the time is up, since that takes linear time."""
    member = exact = member_for(problem)
    if member is None and problem.compatible and not budget.expired:
        member = member_for(problem, without_tour=True)
    if member is None or not (exact or member.is_connected):
        return None
    from gha_cp.theorems.members import installed_array

    array, reason = installed_array(problem, member)
    if exact:
        return Finding(reason, array)
    toured = with_compatible_orderings(array.with_orders(None, None), problem, budget)
    return None if toured is None else Finding(f"{reason}, with orderings searched for", toured)


def outruns_constructions(problem: Problem) -> bool:
    """The paper's arrays take twice as long, since they come with simple orderings."""
    return problem.cells > _SEARCHED and problem.integer and not problem.needs_orderings


def prefers_search(problem: Problem) -> bool:
    """The search gives each seed its own array, and its arrays can be embedded. Members are often
    block diagonal, and then cannot."""
    lightest = min(problem.row_weights[0], problem.column_weights[0])
    if problem.skeleton and lightest == 3:
        return problem.cells <= _SEARCHED_TRIPLES_ON_DIAGONALS
    if problem.arrays > 1:
        return problem.cells <= _SEARCHED_SETS
    if problem.skeleton or problem.compatible or problem.alternating:
        return problem.cells <= _SMALL
    if problem.cells <= _SEARCHED:
        return True
    member = None if tour_obstruction(problem.shape, problem.cells) else member_for(problem)
    return member is not None and not member.is_connected
