"""The parity model: a zero-sum array seen through a homomorphism onto Z_2, where signs vanish.

Clause learning is hopeless at parity, so the other models would never see such an obstruction.
"""

from collections.abc import Iterator

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from gha_cp.base.budget import Budget
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.solver import PLAIN, PLAIN_EFFORT, run_twice
from gha_cp.cpsat.support import canonical, count_mismatch

# The scope of every model that only counts cells and odd entries.
ANY_LINES = Scope("CP-SAT", "signed sum integer compatible weak", refutes_only=True)

_MOST_BITS = 6


def parity_fails(problem: Problem, budget: Budget) -> bool:
    ANY_LINES.require(problem)
    if (draft := _parity_model(problem, budget)) is None:
        return False
    return run_twice(draft, budget, PLAIN_EFFORT, **PLAIN | {"cp_model_presolve": True}).refuted


def _parity_model(problem: Problem, budget: Budget) -> Draft | None:
    """Each line holds an even number of odd entries. None where there is no such homomorphism."""
    if problem.sum is not Sum.ZERO or count_mismatch(problem):
        return None
    draft = Draft(budget)
    for odd_cells in sorted(set(_odd_cell_counts(problem))):
        for side in Side:
            weights, lines = np.unique(problem.weights(side), return_counts=True)
            draft.charge(len(weights))
            pairs = [draft.integer(0, most) for most in (weights // 2 * lines).tolist()]
            draft.model.add(2 * LinearExpr.sum(pairs) == odd_cells)
    return draft if draft.pieces else None


def _odd_cell_counts(problem: Problem) -> Iterator[int]:
    support = problem.support
    if problem.integer:
        masks, bits = canonical(problem, support.elements) & 1, 1
    else:
        masks, bits = problem.group.parities(support.elements), problem.group.parity_bits
    for chosen_bits in range(1, 1 << min(bits, _MOST_BITS)):
        yield int(support.counts[np.bitwise_count(masks & chosen_bits) % 2 == 1].sum())
