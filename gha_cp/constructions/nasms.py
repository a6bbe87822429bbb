"""The NASMs of Section 3, before verification."""

import math

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.problem.weights import is_constant
from gha_cp.core.skeletons import gale_ryser_cells
from gha_cp.groups import CyclicGroup

SIGNS = CyclicGroup(3)


def uniform(m: int, n: int, h: int, k: int) -> Array:
    """Theorem 3.6: an f x g block matrix of copies of a NASM(l,l;d,d) and its negative."""
    f, g = math.gcd(m, k), math.gcd(n, h)
    size, d = m // f, h // g
    i, place = np.arange(size)[:, None], np.arange(d)
    # Row i holds the d columns that end, cyclically, at the diagonal.
    j = place + np.where(i >= d - 1, i - d + 1, np.where(place <= i, 0, size - d))
    signs = 1 - 2 * ((i + j + (j > i) * (size - d)) % 2)
    block_row, block_column = np.arange(f)[:, None, None, None], np.arange(g)[:, None]
    entries = signs[:, None, :] * (1 - 2 * (d * (block_row + block_column) % 2))
    columns = np.broadcast_to(block_column * size + j[:, None, :], entries.shape)
    return Array(SIGNS, (m, n), np.repeat(np.arange(m), h), columns.ravel(), entries.ravel())


def doubled(rows: Ints, columns: Ints) -> Array:
    """Theorem 3.8: each 1 of a 0/1 matrix with these weights becomes a 2 x 2 NASM."""
    i, j = (2 * lines.repeat(4) for lines in gale_ryser_cells(rows, columns))
    down, across = np.tile([[0, 0, 1, 1], [0, 1, 0, 1]], len(i) // 4)
    signs = 1 - 2 * (down ^ across)
    return Array(SIGNS, (2 * len(rows), 2 * len(columns)), i + down, j + across, signs)


def is_doubled(weights: Ints) -> bool:
    """Whether the weights read 2a, 2a, 2b, 2b, ..."""
    return np.array_equal(weights[::2], weights[1::2]) and not (weights & 1).any()


def theorem_for(rows: Ints, columns: Ints) -> str | None:
    """Which theorem has a NASM with these ordered weights, given that they pass Gale-Ryser."""
    if is_constant(rows) and is_constant(columns):
        return "3.6"
    return "3.8" if is_doubled(rows) and is_doubled(columns) else None


def from_theorem(rows: Ints, columns: Ints) -> Array:
    if theorem_for(rows, columns) == "3.6":
        return uniform(len(rows), len(columns), int(rows[0]), int(columns[0]))
    return doubled(rows[::2] // 2, columns[::2] // 2)
