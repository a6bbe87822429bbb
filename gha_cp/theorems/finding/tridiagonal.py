"""Gadgets on three diagonals, after Archdeacon, Dinitz, Donovan and Yazici (arXiv:1412.8409).

For odd numbers x, let row r hold (C + x[r-1])/2, -(x[r-1] + x[r])/2 and (x[r] - C)/2. Then each row
and each column sums to zero. With C = 4n + 1, the outer diagonals take n+1..3n if the |x| are
1, 3, ..., 2n-1. The middle one takes most of 1..n if the x alternate in sign while their sizes
approach each other. That sweep must skip a value halfway, so each half has its own gadget.
"""

from collections.abc import Iterator
from itertools import product
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.problem import Problem
from gha_cp.theorems.finding.chaining import diagonal_gadget
from gha_cp.theorems.finding.records import AffineBlock, Growth

_OFFSETS = (-2, -1, 0, 1)


def tridiagonal_gadgets(
    base: Problem, growth: Growth, random: Random
) -> Iterator[tuple[AffineBlock, Ints]]:
    """Each gadget, with the b and a of each value b + a*c that its copies leave."""
    rows = base.shape[0]
    outer, inner = (list(_halves(rows, tile)) for tile in (0, 1))
    # A mirror image, or a change of all signs, gives nothing new.
    pairs = list(product(outer[: len(outer) // 4], inner))
    random.shuffle(pairs)
    copies = 8 * rows
    most = base.cells + growth.cells * copies
    for pair in pairs:
        constants, slopes, steps = np.concatenate(pair).T
        used = np.abs(constants + slopes * copies + steps * np.arange(copies)[:, None])
        left = np.flatnonzero(np.bincount(used.ravel(), minlength=most + 1)[1 : most + 1] == 0) + 1
        if len(left) == base.cells:
            left_slopes = (left + copies // 4) // copies
            *lines, shifts = diagonal_gadget(growth)
            shape = len(growth.rows), len(growth.columns)
            gadget = AffineBlock(shape, lines[0], lines[1], slopes, steps, constants, shifts)
            yield gadget, np.column_stack([left - left_slopes * copies, left_slopes])


def _halves(rows: int, tile: int) -> Iterator[Ints]:
    """The b, a and s of two rows, where |x| sweeps the quarters `tile` and 3 - `tile`."""
    constant = np.array([4 * rows + 1, 16, 0])
    for sign, way, turn, *offsets in product((1, -1), (1, -1), (1, -1), _OFFSETS, _OFFSETS):
        starts = (tile, 4 - tile) if way > 0 else (tile + 1, 3 - tile)
        low, high = (
            np.array([2 * ((start * rows + 2) // 4 + offset) + 1, 2 * start, 2 * step])
            for start, offset, step in zip(starts, offsets, (way, -way), strict=True)
        )
        x = np.resize([sign * low, -sign * high][::turn], (3, 3))
        x[2, 0] += x[2, 2]
        doubled = np.stack([constant + x[:-1], -x[:-1] - x[1:], x[1:] - constant], axis=1)
        yield doubled.reshape(-1, 3) // 2
