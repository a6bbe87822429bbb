"""The staged model: first the lines of the lighter side, then those that cross them.

Each stage keeps what the one before it chose, so this model finds arrays but never refutes.
"""

from collections.abc import Iterator
from math import lgamma, log

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Skeleton, Sum
from gha_cp.core.properties import Scope
from gha_cp.cpsat.arithmetic import cyclic_factors
from gha_cp.cpsat.dealing import Dealing, TiedDealing
from gha_cp.cpsat.support import count_mismatch, supplies_of

SCOPE = Scope(
    "the staged model", "signed sum integer simple compatible period cycles weak skeleton"
)

# Each line looks at all that is left, so the work grows with the square of this.
_MOST_CELLS = 20_000
_MOST_TIED_PLACES = 40_000
_LEAST_CHANCE = 0.005


def has_stages(problem: Problem) -> bool:
    return (
        problem.cells <= _MOST_CELLS
        and SCOPE.takes(problem)
        and cyclic_factors(problem.group) is not None
        and count_mismatch(problem) is None
        and (problem.skeleton is None or _suits_skeleton(problem, problem.skeleton))
    )


def _suits_skeleton(problem: Problem, given: Skeleton) -> bool:
    """It says where the cells are and no more, and a first stage has a fair chance on it."""
    m, n = problem.shape
    if not given.complete or given.entries.any() or m * n > _MOST_TIED_PLACES:
        return False
    for side, lines in zip(Side, (given.rows, given.columns), strict=True):
        if not np.array_equal(np.bincount(lines), problem.weights(side)):
            return False
    if problem.sum is not Sum.ZERO and not problem.period:
        return True
    signs, first = 1 if problem.signed else 2, problem.weights(_first_side(problem)).tolist()
    arrangements = sum(log(signs) + lgamma(weight + 1) for weight in first)
    sums_to_meet = (min(m, n) - 1) * log(problem.group.order / (problem.period or 1))
    return arrangements - sums_to_meet > log(_LEAST_CHANCE)


def _first_side(problem: Problem) -> Side:
    return Side.ROW if problem.shape[0] >= problem.shape[1] else Side.COLUMN


def staged_matrices(problem: Problem, budget: Budget) -> Iterator[Array | float]:
    """Matrices with the right weights, support and sums, and in between the effort spent."""
    random, supplies = np.random.default_rng(budget.seed % 2**64), supplies_of(problem)
    width = 1 if problem.signed else 2
    forms = np.array([(supply.entries * 2)[:width] for supply in supplies])
    forms = forms.repeat([supply.cells for supply in supplies], axis=0)
    light, items = _first_side(problem), np.arange(len(forms))
    while True:
        first = Dealing(problem, budget, random, forms, items, problem.weights(light))
        if not (yield from first.steps()):
            return
        signed = np.take_along_axis(forms, first.form_of[:, None] ^ np.arange(width), axis=1)
        if (given := problem.skeleton) is None:
            weights = problem.weights(light.other)
            second = Dealing(problem, budget, random, signed, first.line_of, weights)
        else:
            filled = np.zeros(problem.shape, dtype=bool)
            filled[given.rows, given.columns] = True
            crosses = filled.T if light is Side.ROW else filled
            second = TiedDealing(problem, budget, random, signed, first.line_of, crosses)
        if (yield from second.steps()):
            lines = {light: first.line_of, light.other: second.line_of}
            cells = lines[Side.ROW], lines[Side.COLUMN], signed[items, second.form_of]
            yield Array(problem.group, problem.shape, *cells)
