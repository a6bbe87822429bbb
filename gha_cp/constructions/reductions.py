"""How a problem reduces to a NASM, by Theorem 4.4 or Theorem 4.5.

`solve` may take that NASM from Section 3 or from CP-SAT, which extends both theorems.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gha_cp.base.indexing import Ints, stable_order
from gha_cp.constructions import simple
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.weights import is_constant
from gha_cp.core.properties import Scope
from gha_cp.groups import CyclicGroup

# An ordinary array is a weak one too.
SCOPES = {
    "4.4": Scope("Theorem 4.4", "sum integer simple alternating compatible weak"),
    "4.5": Scope("Theorem 4.5", "sum integer simple cycles compatible shiftable weak"),
}


@dataclass(frozen=True)
class Reduction:
    """`build` turns any NASM with these ordered weights into a solution of the problem."""

    theorem: str
    rows: Ints
    columns: Ints
    build: Callable[[Array], Array]


def reductions(problem: Problem) -> Iterator[Reduction]:
    """For a problem that passes the conditions. Compatible orderings are left to the caller."""
    nonzero = problem.sum is not Sum.ZERO and SCOPES["4.4"].takes(problem)
    zero = problem.sum is not Sum.NONZERO and SCOPES["4.5"].takes(problem)
    group, support = problem.group, problem.support
    if (
        (nonzero or zero)
        and isinstance(group, CyclicGroup)
        and len(support.elements) == problem.cells
        and (support.doubled_counts == 2).all()
        and 2 * support.elements[-1] < group.order
    ):
        if nonzero:
            yield from _nonzero_sum(problem)
        if zero:
            yield from _zero_sum(problem)


def _nonzero_sum(problem: Problem) -> Iterator[Reduction]:
    rows, columns = problem.row_weights, problem.column_weights

    def build(nasm: Array) -> Array:
        return simple.nonzero_sum(nasm, problem.group, problem.support.elements)

    yield Reduction("4.4", rows, columns, build)
    if not (problem.needs_natural_orderings or problem.alternating or problem.is_uniform):
        yield Reduction(
            "4.4", np.sort(rows), np.sort(columns), lambda nasm: _as_asked(build(nasm), problem)
        )


def _zero_sum(problem: Problem) -> Iterator[Reduction]:
    elements = problem.support.elements
    if len(elements) % 8:
        return
    lower, upper = np.split(elements, 2)
    shift = int(upper[0] - lower[0])
    if simple.zero_sum_failure(lower, shift, problem.group.order) or (upper != lower + shift).any():
        return
    tight = problem.cells == problem.shape[0] * problem.shape[1]
    if problem.needs_natural_orderings and not tight:
        return
    for halved in Side:
        paired, crossing = np.sort(problem.weights(halved)), np.sort(problem.weights(halved.other))
        if (paired % 4).any() or (crossing % 4).any():
            return

        def build(nasm: Array, transposed: bool = halved is Side.COLUMN) -> Array:
            array = simple.zero_sum(nasm, problem.group, lower, shift)
            del nasm
            if problem.needs_natural_orderings:
                array = simple.with_middle_row_last(array)
            if transposed:
                array = array.transposed()
            return _as_asked(array, problem)

        if np.array_equal(paired[::2], paired[1::2]):
            yield Reduction("4.5", paired[::2], crossing // 2, build)


def _as_asked(array: Array, problem: Problem) -> Array:
    """The array with its lines moved so that the weights come in the problem's order."""
    if all(is_constant(problem.weights(side)) for side in Side):
        return array
    moves = []
    for side in Side:
        move = np.empty_like(problem.weights(side))
        move[stable_order(array.weights(side))] = stable_order(problem.weights(side))
        moves.append(move)
    if not problem.needs_orderings:
        rows, columns = moves[0][array.rows], moves[1][array.columns]
        return Array(array.group, array.shape, rows, columns, array.entries)
    return array.with_lines_moved(*moves)
