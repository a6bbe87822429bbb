"""Necessary conditions. Each returns a sentence with the user's numbers in it, or None.

docs/impossible.md proves each one that the paper does not.
"""

from gha_cp.core.conditions import counting, parity, periods, sums, tours
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.properties import Scope

# Conditions that count cells, or add up the lines of one side only, hold for weak arrays too.
_ANY_SIGNS = Scope("a condition", "signed sum integer compatible weak", refutes_only=True)
_ONE_SIGN = Scope("a condition on both sides", "signed sum integer compatible", refutes_only=True)

# A condition may assume that those before it hold, if their scope is as wide as its own.
_CONDITIONS = (
    (counting.equal_totals, _ANY_SIGNS),
    (counting.multiplicity_divides, _ANY_SIGNS),
    (counting.subgroup_exists, _ANY_SIGNS),
    (counting.support_fills_the_cells, _ANY_SIGNS),
    (counting.gale_ryser, _ANY_SIGNS),
    (counting.given_cells_fit, _ANY_SIGNS),
    (counting.given_cells_lie_in_the_set, _ANY_SIGNS),
    (counting.frame_fits_the_weights, _ANY_SIGNS),
    (counting.skeleton_can_alternate, _ONE_SIGN),
    (counting.signs_can_balance, _ANY_SIGNS),
    (periods.period_exists, _ANY_SIGNS),
    (periods.room_for_partial_sums, _ANY_SIGNS),
    (periods.room_for_given_circuits, _ANY_SIGNS),
    (periods.cycles_avoid_the_subgroup, _ANY_SIGNS),
    (periods.pairs_in_the_quotient, _ANY_SIGNS),
    (periods.rings_of_pairs, _ONE_SIGN),
    (sums.no_short_zero_sum, _ANY_SIGNS),
    (sums.strictness_needs_sums, _ANY_SIGNS),
    (sums.nonzero_sums_can_be_signed, _ANY_SIGNS),
    (parity.even_total, _ANY_SIGNS),
    (parity.even_weights, _ANY_SIGNS),
    (parity.short_alternating_lines, _ANY_SIGNS),
    (parity.checkerboard_total, _ONE_SIGN),
    (parity.even_period, _ONE_SIGN),
    (sums.fixed_total, _ANY_SIGNS),
    (sums.triples_modulo_three, _ANY_SIGNS),
    (parity.even_halves, _ANY_SIGNS),
    (sums.given_sums_are_allowed, _ANY_SIGNS),
    (sums.given_sums_within_reach, _ANY_SIGNS),
    (sums.given_totals_agree, _ONE_SIGN),
    (sums.given_total_fits_the_support, _ANY_SIGNS),
    (tours.single_tour_possible, _ANY_SIGNS),
)


def obstruction(problem: Problem) -> str | None:
    """Why the problem has no solution, if a proved condition says so.

    >>> obstruction(Problem.parse("SH(4;3)"))
    'row 1 has the odd weight 3, so it cannot have as many positive as negative entries'
    >>> obstruction(Problem.parse("H(4;3)")) is None
    True
    """
    require_problem(problem, "obstruction")
    taking = {scope for scope in (_ANY_SIGNS, _ONE_SIGN) if scope.takes(problem)}
    for condition, scope in _CONDITIONS:
        if scope in taking and (reason := condition(problem)):
            return reason
    return None
