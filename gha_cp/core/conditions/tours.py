"""Conditions for compatible orderings."""

import numpy as np

from gha_cp.base.indexing import Ints, component_labels
from gha_cp.core.problem import Problem


def single_tour_possible(problem: Problem) -> str | None:
    if not problem.compatible:
        return None
    if problem.skeleton and problem.skeleton.complete:
        cells = problem.skeleton.rows, problem.skeleton.columns
        return tour_obstruction(problem.shape, problem.cells, *cells)
    return tour_obstruction(problem.shape, problem.cells)


def tour_obstruction(
    shape: tuple[int, int], cells: int, rows: Ints | None = None, columns: Ints | None = None
) -> str | None:
    """A single cycle needs the right sign, and a skeleton in one piece."""
    m, n = shape
    if (cells - (m + n - 1)) % 2:
        return (
            "compatible orderings need N = m + n - 1 modulo 2, by the signs of the permutations, "
            f"but N = {cells} and m + n - 1 = {m + n - 1}"
        )
    if cells < m + n - 1:
        return (
            f"compatible orderings need a connected skeleton, so at least m + n - 1 = {m + n - 1} "
            f"cells, but N = {cells}"
        )
    if rows is None or columns is None:
        return None
    parts = np.count_nonzero(component_labels(m + n, rows, columns + m) == np.arange(m + n))
    if parts > 1:
        return (
            f"compatible orderings need a connected skeleton, but this one has {parts} components"
        )
    return None
