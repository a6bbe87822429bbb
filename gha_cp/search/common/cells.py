"""Cells with the right weights, among them those that a skeleton gives."""

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.conditions.counting import gale_ryser_failure
from gha_cp.core.problem import Problem
from gha_cp.core.skeletons import gale_ryser_cells


def laid_out(problem: Problem) -> list[Ints] | None:
    """Rows, columns and entries of the given cells and then the free ones, and which are free."""
    parts, lacking = [], [problem.row_weights, problem.column_weights]
    m, n = problem.member_shape
    if skeleton := problem.skeleton:
        if (skeleton.rows // m != skeleton.columns // n).any():
            return None
        parts.append((skeleton.rows, skeleton.columns, skeleton.entries, 0 * skeleton.rows))
        lacking = [
            weights - np.bincount(lines, minlength=len(weights))
            for weights, lines in zip(lacking, (skeleton.rows, skeleton.columns), strict=True)
        ]
    layouts = {}
    for array in range(problem.arrays):
        rows, columns = lacking[0][array * m :][:m], lacking[1][array * n :][:n]
        if (key := rows.tobytes() + columns.tobytes()) not in layouts:
            layouts[key] = _free_cells(rows, columns)
        if (cells := layouts[key]) is None:
            return None
        i, j = cells
        parts.append((array * m + i, array * n + j, 0 * i, np.ones_like(i)))
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def _free_cells(rows: Ints, columns: Ints) -> tuple[Ints, Ints] | None:
    """Cells for lines that lack so many, which may be none."""
    needy = np.flatnonzero(rows), np.flatnonzero(columns)
    if not (len(needy[0]) or len(needy[1])):
        return needy
    weights = rows[needy[0]], columns[needy[1]]
    if any(not len(w) or w.min() < 0 for w in weights) or weights[0].sum() != weights[1].sum():
        return None
    if gale_ryser_failure(*weights):
        return None
    i, j = gale_ryser_cells(*weights)
    return needy[0][i], needy[1][j]
