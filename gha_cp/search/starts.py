"""Where the annealer starts: cells with the right weights and support, and nothing more."""

from typing import NamedTuple

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.conditions.counting import gale_ryser_failure
from gha_cp.indexing import Ints
from gha_cp.problem import Problem, Sum
from gha_cp.search.encoding import keys_of, values_of
from gha_cp.search.kernels.grid import ENTRY_GIVEN, NOTHING_GIVEN, PLACE_GIVEN
from gha_cp.search.kernels.stock import Stock
from gha_cp.skeletons import gale_ryser_cells


class Start(NamedTuple):
    """`order` lists the cells row by row and then column by column."""

    rows: Ints
    columns: Ints
    values: Ints
    given: Ints
    order: Ints


def start_from(array: Array, problem: Problem) -> Start:
    natural = problem.needs_natural_orderings
    order = [array.natural_order(side) if natural else array.order(side) for side in Side]
    given = np.full(len(array), NOTHING_GIVEN)
    values = values_of(problem, array.entries)
    return Start(array.rows, array.columns, values, given, np.concatenate(order))


def fresh_start(problem: Problem, stock: Stock) -> Start | None:
    """None if the given cells cannot be completed. A free cell may still lie on a given one."""
    if (cells := _cells(problem)) is None:
        return None
    rows, columns, entries, given = cells
    values = values_of(problem, entries)
    fixed = given == ENTRY_GIVEN
    if (unused := _unused(problem, stock, values[fixed])) is None:
        return None
    values[~fixed] = unused
    order = np.concatenate([np.lexsort((columns, rows)), np.lexsort((rows, columns))])
    return Start(rows, columns, values, given, order)


def laddered(start: Start, problem: Problem, stock: Stock) -> Start | None:
    """The values in order up each pair of diagonals, if the cells are 4, 8, ... free diagonals.

    Neighbours nearly cancel, and a pair's errors are those of the next pair with the other sign.
    So consecutive values give zero sums, which annealing is slow to reach with weight 4.
    """
    if problem.sum is not Sum.ZERO or problem.signed or problem.alternating:
        return None
    m, n = problem.shape
    diagonals, count = (start.columns - start.rows) % n, problem.cells // n
    if m != n or count % 4 or diagonals.max() >= count or (start.given != PLACE_GIVEN).any():
        return None
    pairs, second = np.divmod(diagonals, 2)
    rungs = n * pairs + (start.columns - second) % n
    values = stock.values[2 * rungs + second].astype(np.int64)
    negatives = -values if problem.integer else problem.group.negate(values)
    return start._replace(values=np.where((pairs + second) % 2, negatives, values))


def _cells(problem: Problem) -> list[Ints] | None:
    parts, lacking = [], [problem.row_weights, problem.column_weights]
    if skeleton := problem.skeleton:
        given = np.where(skeleton.entries != 0, ENTRY_GIVEN, PLACE_GIVEN)
        parts.append((skeleton.rows, skeleton.columns, skeleton.entries, given))
        lacking = [
            weights - np.bincount(lines, minlength=len(weights))
            for weights, lines in zip(lacking, (skeleton.rows, skeleton.columns), strict=True)
        ]
    if lacking[0].any() or lacking[1].any():
        needy = [np.flatnonzero(weights) for weights in lacking]
        weights = [lacking[0][needy[0]], lacking[1][needy[1]]]
        if any(not len(w) or w.min() < 0 for w in weights) or gale_ryser_failure(*weights):
            return None
        i, j = gale_ryser_cells(*weights)
        parts.append((needy[0][i], needy[1][j], np.zeros_like(i), np.full_like(i, NOTHING_GIVEN)))
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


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
