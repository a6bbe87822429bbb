"""Conditions for compatible orderings."""

import numpy as np

from gha_cp.base.indexing import Bools, Ints, component_labels
from gha_cp.core.array import Array
from gha_cp.core.definitions.tours import turning_cells
from gha_cp.core.problem import Problem


def single_tour_possible(problem: Problem) -> str | None:
    if not problem.compatible:
        return None
    if problem.skeleton and problem.skeleton.complete:
        cells = problem.skeleton.rows, problem.skeleton.columns
        return tour_obstruction(problem.shape, problem.cells, *cells, any_parity=problem.weak)
    return tour_obstruction(problem.shape, problem.cells, any_parity=problem.weak)


def needs_turning_cells(problem: Problem) -> bool:
    """Whether no ordinary array has the compatible orderings that a weak one is asked for."""
    asked = problem.weak and problem.compatible
    return asked and tour_obstruction(problem.shape, problem.cells) is not None


def array_obstruction(array: Array) -> str | None:
    """`tour_obstruction`, for an array whose signs are settled."""
    skeleton = array.shape, len(array), array.rows, array.columns
    if not len(turning_cells(array)):
        return tour_obstruction(*skeleton)
    if why := tour_obstruction(*skeleton, any_parity=True):
        return why
    if (why := tour_obstruction(array.shape, len(array))) and lines_to_negate(array) is not None:
        return f"negating some whole lines leaves no cell flipped, and then {why}"
    return None


def lines_to_negate(array: Array) -> Bools | None:
    """Rows, then columns, whose negation leaves a connected skeleton no turning cell, if any do."""
    lines = sum(array.shape)
    tails, heads = array.rows, array.columns + array.shape[0]
    heads[turning_cells(array)] += lines
    # Vertex l is line l as it is, and vertex `lines + l` the same line negated.
    tails, heads = np.append(tails, tails + lines), np.append(heads, (heads + lines) % (2 * lines))
    negated: Bools = component_labels(2 * lines, tails, heads)[lines:] == 0
    return None if negated[0] else negated


def tour_obstruction(
    shape: tuple[int, int],
    cells: int,
    rows: Ints | None = None,
    columns: Ints | None = None,
    *,
    any_parity: bool = False,
    needs: str = "compatible orderings need",
) -> str | None:
    """A single cycle needs a skeleton in one piece and, unless it may turn back, the right sign."""
    m, n = shape
    if (cells - (m + n - 1)) % 2 and not any_parity:
        return (
            f"{needs} N = m + n - 1 modulo 2, by the signs of the permutations, "
            f"but N = {cells} and m + n - 1 = {m + n - 1}"
        )
    if cells < m + n - 1:
        return (
            f"{needs} a connected skeleton, so at least m + n - 1 = {m + n - 1} "
            f"cells, but N = {cells}"
        )
    if rows is None or columns is None:
        return None
    parts = np.count_nonzero(component_labels(m + n, rows, columns + m) == np.arange(m + n))
    if parts > 1:
        return f"{needs} a connected skeleton, but this one has {parts} components"
    return None
