"""Necessary conditions. Each returns a sentence with the user's numbers in it, or None.

docs/impossible.md proves each one that the paper does not.
"""

from gha_cp.conditions import counting, parity, periods, sums, tours
from gha_cp.problem import Problem
from gha_cp.problem.record import require_problem

# A condition may assume that those before it hold.
_CONDITIONS = (
    counting.equal_totals,
    counting.subgroup_exists,
    counting.support_fills_the_cells,
    counting.gale_ryser,
    counting.given_cells_fit,
    counting.frame_fits_the_weights,
    periods.period_exists,
    periods.room_for_partial_sums,
    periods.cycles_avoid_the_subgroup,
    periods.pairs_in_the_quotient,
    periods.rings_of_pairs,
    sums.no_short_zero_sum,
    parity.even_total,
    parity.even_weights,
    parity.even_period,
    sums.fixed_total,
    sums.triples_modulo_three,
    tours.single_tour_possible,
)


def obstruction(problem: Problem) -> str | None:
    """Why the problem has no solution, if a proved condition says so."""
    require_problem(problem, "obstruction")
    return next(filter(None, (condition(problem) for condition in _CONDITIONS)), None)
