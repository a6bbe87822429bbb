"""The staged model: first the lines of the lighter side, then those that cross them.

Each stage keeps what the one before it chose, so this model finds arrays but never refutes.
"""

from collections.abc import Iterator

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.budget import Budget
from gha_cp.cpsat.arithmetic import cyclic_factors
from gha_cp.cpsat.dealing import Dealing
from gha_cp.cpsat.support import count_mismatch, supplies_of
from gha_cp.problem import Problem
from gha_cp.properties import Scope

SCOPE = Scope("the staged model", "signed sum integer simple compatible period cycles weak")

# Each line looks at all that is left, so the work grows with the square of this.
_MOST_CELLS = 20_000


def has_stages(problem: Problem) -> bool:
    return (
        problem.cells <= _MOST_CELLS
        and SCOPE.takes(problem)
        and cyclic_factors(problem.group) is not None
        and count_mismatch(problem) is None
    )


def staged_matrices(problem: Problem, budget: Budget) -> Iterator[Array | float]:
    """Matrices with the right weights, support and sums, and in between the effort spent."""
    random, supplies = np.random.default_rng(budget.seed % 2**64), supplies_of(problem)
    width = 1 if problem.signed else 2
    forms = np.array([(supply.entries * 2)[:width] for supply in supplies])
    forms = forms.repeat([supply.cells for supply in supplies], axis=0)
    light = Side.ROW if problem.shape[0] >= problem.shape[1] else Side.COLUMN
    items = np.arange(len(forms))
    while True:
        first = Dealing(problem, budget, random, forms, items, problem.weights(light))
        if not (yield from first.steps()):
            return
        signed = np.take_along_axis(forms, first.form_of[:, None] ^ np.arange(width), axis=1)
        weights = problem.weights(light.other)
        second = Dealing(problem, budget, random, signed, first.line_of, weights)
        if (yield from second.steps()):
            lines = {light: first.line_of, light.other: second.line_of}
            cells = lines[Side.ROW], lines[Side.COLUMN], signed[items, second.form_of]
            yield Array(problem.group, problem.shape, *cells)
