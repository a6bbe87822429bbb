"""A skeleton with given weights (Theorem 1.2)."""

import numpy as np

from gha_cp.base.indexing import Ints, stable_order


def gale_ryser_cells(rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """The cells, in lexicographic order, of a 0/1 matrix whose weights pass Gale-Ryser.

    Ryser's rule gives each row the columns that lack the most cells. Rows of equal weight are
    served together, which takes a few array operations for each distinct weight.
    """
    cost = [len(np.unique(a)) * len(b) for a, b in ((rows, columns), (columns, rows))]
    if cost[0] <= cost[1]:
        i, j = deal(rows, columns)
    else:
        j, i = deal(columns, rows)
    places = i * len(columns) + j
    # `deal` leaves long increasing runs, which a merge sort profits from.
    places.sort(kind="stable")
    return np.divmod(places, len(columns))


def deal(served: Ints, crossing: Ints) -> tuple[Ints, Ints]:
    """The cells of `gale_ryser_cells` in any order, as served lines and crossing lines."""
    lacking = crossing.copy()
    weights, counts = np.unique(served, return_counts=True)
    batches = np.split(stable_order(served), np.cumsum(counts)[:-1])
    lines, crossings = [], []
    for weight, batch in zip(weights.tolist(), batches, strict=True):
        taken = _skim(lacking, len(batch), weight * len(batch))
        lacking -= taken
        # No crossing line comes up more often than there are lines to deal it to.
        lines.append(np.tile(batch, weight))
        crossings.append(np.repeat(np.arange(len(crossing)), taken))
    return np.concatenate(lines), np.concatenate(crossings)


def _skim(heights: Ints, most_each: int, total: int) -> Ints:
    """Take `total` off the tops of the heights, leaving them as level as possible."""
    low, high = 0, int(heights.max())
    while low < high:
        level = (low + high) // 2
        if np.clip(heights - level, 0, most_each).sum() <= total:
            high = level
        else:
            low = level + 1
    taken: Ints = np.clip(heights - low, 0, most_each)
    can_give_more = np.flatnonzero((heights >= low) & (taken < most_each))
    taken[can_give_more[: total - taken.sum()]] += 1
    return taken
