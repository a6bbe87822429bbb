"""Where annealing starts: cells with the right weights and support, and nothing more."""

from typing import NamedTuple

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.indexing import Ints
from gha_cp.problem import Problem
from gha_cp.search.annealing.kernels.board import ENTRY_GIVEN, NOTHING_GIVEN, PLACE_GIVEN
from gha_cp.search.common.cells import laid_out
from gha_cp.search.common.encoding import keys_of, values_of
from gha_cp.search.common.support import EncodedSupport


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


def fresh_start(problem: Problem, support: EncodedSupport) -> Start | None:
    """None if the given cells cannot be completed. A free cell may still lie on a given one."""
    if (cells := laid_out(problem)) is None:
        return None
    rows, columns, entries, is_free = cells
    given = np.select([is_free == 1, entries != 0], [NOTHING_GIVEN, ENTRY_GIVEN], PLACE_GIVEN)
    values = values_of(problem, entries)
    fixed = given == ENTRY_GIVEN
    if (unused := _unused(problem, support, values[fixed])) is None:
        return None
    values[~fixed] = unused
    order = np.concatenate([np.lexsort((columns, rows)), np.lexsort((rows, columns))])
    return Start(rows, columns, values, rows[:0], given, order)


def _unused(problem: Problem, support: EncodedSupport, used: Ints) -> Ints | None:
    """The support's values less the used ones, or None if it lacks one of these."""
    values = support.values.astype(np.int64)
    keys, wanted = keys_of(problem, values), keys_of(problem, used)
    wanted = np.sort(wanted)
    repeats = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    items = np.searchsorted(keys, wanted) + repeats
    if (items >= len(keys)).any() or (keys[items] != wanted).any():
        return None
    return np.delete(values, items)
