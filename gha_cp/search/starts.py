"""Where the annealer starts: cells with the right weights and support, and nothing more."""

from typing import NamedTuple

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.conditions.counting import gale_ryser_failure
from gha_cp.indexing import Ints
from gha_cp.problem import Problem
from gha_cp.search.encoding import keys_of, values_of
from gha_cp.search.kernels.board import ENTRY_GIVEN, NOTHING_GIVEN, PLACE_GIVEN
from gha_cp.search.kernels.stock import Stock
from gha_cp.skeletons import gale_ryser_cells


class Start(NamedTuple):
    """`order` lists the cells row by row and then column by column."""

    rows: Ints
    columns: Ints
    values: Ints
    flipped: Ints
    given: Ints
    order: Ints


def start_from(array: Array, problem: Problem) -> Start:
    natural = problem.needs_natural_orderings
    order = [array.natural_order(side) if natural else array.order(side) for side in Side]
    given = np.full(len(array), NOTHING_GIVEN)
    values = values_of(problem, array.entries)
    return Start(array.rows, array.columns, values, array.flipped, given, np.concatenate(order))


def fresh_start(problem: Problem, stock: Stock) -> Start | None:
    """None if the given cells cannot be completed. A free cell may still lie on a given one."""
    if (cells := laid_out(problem)) is None:
        return None
    rows, columns, entries, given = cells
    values = values_of(problem, entries)
    fixed = given == ENTRY_GIVEN
    if (unused := _unused(problem, stock, values[fixed])) is None:
        return None
    values[~fixed] = unused
    order = np.concatenate([np.lexsort((columns, rows)), np.lexsort((rows, columns))])
    return Start(rows, columns, values, rows[:0], given, order)


def laid_out(problem: Problem) -> list[Ints] | None:
    """The rows, columns, entries and kinds of the given cells, and then of the free ones."""
    parts, lacking = [], [problem.row_weights, problem.column_weights]
    m, n = problem.member_shape
    if skeleton := problem.skeleton:
        if (skeleton.rows // m != skeleton.columns // n).any():
            return None
        given = np.where(skeleton.entries != 0, ENTRY_GIVEN, PLACE_GIVEN)
        parts.append((skeleton.rows, skeleton.columns, skeleton.entries, given))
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
        parts.append((array * m + i, array * n + j, 0 * i, np.full_like(i, NOTHING_GIVEN)))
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


def _unused(problem: Problem, stock: Stock, used: Ints) -> Ints | None:
    """The stock's values less the used ones, or None if it lacks one of these."""
    values = stock.values.astype(np.int64)
    keys, wanted = keys_of(problem, values), keys_of(problem, used)
    wanted = np.sort(wanted)
    repeats = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    items = np.searchsorted(keys, wanted) + repeats
    if (items >= len(keys)).any() or (keys[items] != wanted).any():
        return None
    return np.delete(values, items)
