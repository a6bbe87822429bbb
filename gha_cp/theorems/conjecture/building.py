"""The three cases of the proof, by the greatest common divisor of the weights."""

from collections.abc import Callable, Sequence
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.conditions.tours import tour_obstruction
from gha_cp.theorems import checker
from gha_cp.theorems.conjecture.cutting import Region, cut, shiftable_regions
from gha_cp.theorems.conjecture.linking import linked
from gha_cp.theorems.conjecture.supplies import supplied
from gha_cp.theorems.records import Conjecture


class ProofCase(NamedTuple):
    """`build` gives the rows, the columns and the entries."""

    name: str
    build: Callable[[Conjecture], Sequence[Ints]]


def construction(m: int, n: int, h: int, k: int, arrays: int = 1) -> ProofCase | None:
    """None if the proof gives no such array. A set is m x n in all, and has full arrays."""
    if not (3 <= h <= n and 3 <= k <= m and m * h == n * k and m * h % 4 in (0, 3)):
        return None
    d = gcd(h, k)
    if arrays > 1 and (m != k * arrays or h == k in (3, 5)):
        return None
    if arrays == 1 and d > 2:
        return ProofCase("by folding a diagonal array", lambda x: _folded(x, m, n, d))
    is_set = arrays > 1 or d == 1

    def build(proof: Conjecture) -> Sequence[Ints]:
        cells = _full_arrays(proof, k, h, m // k) if is_set else _shiftable(proof, h, k, 2 * m // k)
        may_embed = arrays == 1 and m >= 2 * k and not tour_obstruction((m, n), m * h)
        return linked(cells, h, k, m // k) if may_embed else cells

    return ProofCase("as a set of full arrays" if is_set else "from shiftable blocks", build)


def _shiftable(proof: Conjecture, h: int, k: int, c: int) -> Sequence[Ints]:
    """An H(ck/2,ch/2;h,k). If c is odd, the last block is that for c = 3, and is not full."""
    count = (c - 3 * (c % 2)) // 2
    full = _full_arrays(proof, k, h, count)
    if c % 2 == 0:
        return full
    sparse = np.empty((1, 3 * k // 2, 3 * h // 2), dtype=np.int64)
    regions = shiftable_regions((0, 0), 3 * k // 2, 3 * h // 2, unit=3)
    _fill_shiftable(sparse, regions, proof.shiftable[3:], count * k * h)
    rows, columns = sparse[0].nonzero()
    last = rows + count * k, columns + count * h, sparse[0, rows, columns]
    return [np.concatenate(x) for x in zip(full, last, strict=True)]


def _full_arrays(proof: Conjecture, m: int, n: int, c: int) -> Sequence[Ints]:
    """The cells of an admissible IHS(m,n;c), with its arrays down the diagonal."""
    regions, height, width = cut(m, n)
    arrays = np.empty((c, m, n), dtype=np.int64)
    strips = [(x, x.shape[x.shape[0] == height]) for x in regions if not x.shiftable]
    fours, others = (c * sum(x.blocks for x, its in strips if its == w) for w in (4, width))
    stock = supplied(proof.supplies[checker.SUPPLIES.index((height, width))], fours, others)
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
    if size > m:
        taken = np.take_along_axis(taken, (taken % n).argsort(axis=1), axis=1)
        band = band.take(taken, axis=0)
    entries = band.reshape(m, -1)
    columns = np.add.outer(taken % n, np.arange(d)).reshape(m, -1)
    # The cells that pass the last column are the last of their row, and become its first.
    excess = columns[:, -1] - (n - 1)
    for count in range(1, d):
        if len(rows := np.flatnonzero(excess == count)):
            columns[rows, -count:] -= n
            for table in (entries, columns):
                table[rows] = np.roll(table.take(rows, axis=0), count, axis=1)
    return np.arange(m).repeat(entries.shape[1]), columns.ravel(), entries.ravel()


def _diagonals(proof: Conjecture, size: int, weight: int) -> Ints:
    """A stored H(size;weight), with cell (i, i + j) at place (i, j)."""
    part = next(x for x in proof.parts if x.statement.checked[1:] == checker.diagonal(weight)[1:])
    rows, columns, entries = part.cells(size)[:3]
    columns -= rows
    columns[columns < 0] += size
    band = np.zeros(size * weight, dtype=np.int64)
    band.put(rows * weight + columns, entries, mode="clip")
    return band.reshape(size, weight)
