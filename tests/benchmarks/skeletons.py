"""Random skeletons, for the search on a given skeleton."""

import numpy as np

from gha_cp import Problem


def random_skeleton(m, n, share, given=0, seed=0, integer=False):
    """A zero-sum problem on that share of the m x n places, chosen at random.

    The share `given` of its cells hold random entries of the support, with random signs. Skeletons
    are drawn until each line has three cells that are not given. For an integer problem the cells
    are rounded up to a multiple of 4, which makes the support's total even.
    """
    random = np.random.default_rng(seed)
    cells = int(np.ceil(m * n * share))
    cells += -cells % 4 * integer
    while True:
        rows, columns = np.divmod(np.sort(random.choice(m * n, cells, replace=False)), n)
        entries = (random.permutation(cells) + 1) * random.choice([-1, 1], cells)
        entries[random.permutation(cells) >= int(given * cells)] = 0
        free = np.concatenate([rows[entries == 0], m + columns[entries == 0]])
        if np.bincount(free, minlength=m + n).min() >= 3:
            break
    listed = zip(rows.tolist(), columns.tolist(), entries.tolist(), strict=True)
    skeleton = {"cells": [[i, j, entry or None] for i, j, entry in listed], "complete": True}
    return Problem(np.bincount(rows), np.bincount(columns), skeleton=skeleton, integer=integer)
