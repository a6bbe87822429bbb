"""The three cases of the proof, by the greatest common divisor of the weights."""

from collections.abc import Sequence
from math import gcd, lcm

import numpy as np

from gha_cp.indexing import Ints
from gha_cp.theorems.conjecture.cutting import Region, cut, shiftable_regions
from gha_cp.theorems.conjecture.supplies import supplied
from gha_cp.theorems.records import Conjecture


def integer_array(proof: Conjecture, m: int, n: int, h: int, k: int) -> tuple[Sequence[Ints], str]:
    """The rows, columns and entries of an admissible H(m,n;h,k), and the lemma that gave them."""
    d = gcd(h, k)
    if d >= 3:
        return _folded(proof, m, n, d), "by folding a diagonal array"
    c = m * d // k
    if d == 1:
        return integer_set(proof, k, h, c), "as a set of full arrays"
    # Three of the c parts make one array with a third of its cells empty.
    full = integer_set(proof, k, h, (c - 3 * (c % 2)) // 2)
    if c % 2 == 0:
        return full, "from shiftable blocks"
    sparse = np.empty((1, 3 * k // 2, 3 * h // 2), dtype=np.int64)
    regions = shiftable_regions((0, 0), *sparse.shape[1:], unit=3)
    _fill_shiftable(sparse, regions, proof.shiftable[3:], len(full[0]))
    rows, columns = sparse[0].nonzero()
    last = rows + (m - 3 * k // 2), columns + (n - 3 * h // 2), sparse[0, rows, columns]
    return [np.concatenate(x) for x in zip(full, last, strict=True)], "from shiftable blocks"


def integer_set(proof: Conjecture, m: int, n: int, c: int) -> Sequence[Ints]:
    """The cells of an admissible IHS(m,n;c), with its arrays down the diagonal."""
    regions, height, width = cut(m, n)
    arrays = np.empty((c, m, n), dtype=np.int64)
    strips = [(x, x.shape[x.shape[0] == height]) for x in regions if not x.shiftable]
    fours, others = (c * sum(x.blocks for x, its in strips if its == w) for w in (4, width))
    stock = supplied(proof.supply(height, width), fours, others)
    for region, its in strips:
        blocks, stock[its] = np.split(stock[its], [c * region.blocks])
        _fill(arrays, region, blocks if region.shape[0] == height else blocks.swapaxes(1, 2))
    used = height * (4 * fours + width * others)
    _fill_shiftable(arrays, [x for x in regions if x.shiftable], proof.shiftable[:3], used)
    columns = np.broadcast_to(np.arange(c * n).reshape(c, 1, n), arrays.shape)
    return np.arange(c * m).repeat(n), columns.ravel(), arrays.ravel()


def _fill_shiftable(
    arrays: Ints, regions: list[Region], stored: Sequence[Sequence[Sequence[int]]], used: int
) -> None:
    by_shape = {x.shape: x for block in map(np.array, stored) for x in (block.T, block)}
    for region in regions:
        block, count = by_shape[region.shape], len(arrays) * region.blocks
        size = int(np.count_nonzero(block))
        _fill(arrays, region, _shifted(block, used + size * np.arange(count)))
        used += size * count


def _shifted(block: Ints, shifts: Ints) -> Ints:
    copies = np.multiply.outer(shifts, np.sign(block))
    copies += block
    return copies


def _fill(arrays: Ints, region: Region, blocks: Ints) -> None:
    (top, left), (height, width), (down, across), _ = region
    window = arrays[:, top : top + height * down, left : left + width * across]
    # Splitting axes never copies, so this writes to the arrays.
    places = window.reshape(len(arrays), down, height, across, width).swapaxes(2, 3)
    places[:] = blocks.reshape(places.shape)


def _folded(proof: Conjecture, m: int, n: int, d: int) -> Sequence[Ints]:
    size, base = lcm(m, n), 3 + (d - 3) % 4
    band = np.empty((size, d), dtype=np.int64)
    band[:, :base] = _diagonals(proof, size, base)
    if d > base:
        layers = _shifted(_diagonals(proof, size, 4), size * np.arange(base, d, 4))
        band[:, base:].reshape(size, -1, 4)[:] = layers.swapaxes(0, 1)
    # Each row of the array takes whole rows of the band, here in the order of their columns.
    taken = np.arange(size).reshape(-1, m).T
    taken = np.take_along_axis(taken, (taken % n).argsort(axis=1), axis=1)
    entries = band.take(taken, axis=0).reshape(m, -1)
    columns = np.add.outer(taken % n, np.arange(d)).reshape(m, -1)
    wrapping = np.flatnonzero(columns[:, -1] >= n)
    in_order = (columns[wrapping] < n).argsort(axis=1, kind="stable")
    for table, values in ((entries, entries[wrapping]), (columns, columns[wrapping] % n)):
        table[wrapping] = np.take_along_axis(values, in_order, axis=1)
    return np.arange(m).repeat(entries.shape[1]), columns.ravel(), entries.ravel()


def _diagonals(proof: Conjecture, size: int, weight: int) -> Ints:
    """A stored H(size;weight), with cell (i, i + j) at place (i, j)."""
    rows, columns, entries = proof.diagonal(weight).cells(size)
    columns -= rows
    columns[columns < 0] += size
    band = np.zeros(size * weight, dtype=np.int64)
    band.put(rows * weight + columns, entries, mode="clip")
    return band.reshape(size, weight)
