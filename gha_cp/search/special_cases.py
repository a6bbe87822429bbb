"""Problems that ask for more than a given one, but suit a faster method. Their arrays solve it."""

import numpy as np

from gha_cp.conditions import obstruction
from gha_cp.problem import Problem, Sum
from gha_cp.search.closing import closes
from gha_cp.search.layouts import spread_layout

_LONGEST_PERIOD = 30


def special_case(problem: Problem) -> Problem | None:
    if problem.strictly_weak:
        return None
    return _with_short_period(problem) or _on_fixed_cells(problem)


def _with_short_period(problem: Problem) -> Problem | None:
    """A circuit whose sum has a large order hardly ever is a cycle, so a small order is asked."""
    free = problem.row_sums is None and problem.column_sums is None and not problem.period
    if not (problem.cycles and free) or problem.sum is Sum.ZERO:
        return None
    cases = [problem.replace(sum="zero")] if problem.sum is Sum.ANY else []
    if not problem.integer:
        periods = [p for p in range(2, _LONGEST_PERIOD + 1) if problem.group.order % p == 0]
        cases += [problem.replace(period=period) for period in periods]
    return next((case for case in cases if not obstruction(case)), None)


def _on_fixed_cells(problem: Problem) -> Problem | None:
    """Weaving takes no sets, but their lines can be closed once the cells are chosen."""
    is_regular = problem.is_uniform and not (problem.skeleton or problem.frame)
    if not (problem.alternating and problem.arrays > 1 and is_regular):
        return None
    m, n = problem.member_shape
    layout = spread_layout(m, n, int(problem.row_weights[0]))
    places = np.column_stack([layout.rows, layout.columns])
    cells = [
        [*place, None]
        for a in range(problem.arrays)
        for place in (places + a * np.array([m, n])).tolist()
    ]
    case = problem.replace(skeleton={"cells": cells, "complete": True})
    return case if closes(case) else None
