"""Necessary conditions. Each returns a sentence with the user's numbers in it, or None.

docs/impossible.md proves each one that the paper does not.
"""

from gha_cp.conditions import counting, sums, tours
from gha_cp.problem import Problem

# A condition may assume that those before it hold.
_CONDITIONS = (
    counting.equal_totals,
    counting.subgroup_exists,
    counting.support_fills_the_cells,
    counting.gale_ryser,
    counting.given_cells_fit,
    counting.frame_fits_the_weights,
    sums.no_short_zero_sum,
    sums.even_total,
    sums.even_weights,
    sums.signed_total,
    sums.triples_modulo_three,
    sums.period_exists,
    sums.room_for_partial_sums,
    tours.single_tour_possible,
)


def obstruction(problem: Problem) -> str | None:
    """Why the problem has no solution, if a proved condition says so."""
    return next(filter(None, (condition(problem) for condition in _CONDITIONS)), None)
