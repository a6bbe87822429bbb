"""The simple arrays of Section 4, before verification."""

import numpy as np

from gha_cp.base.indexing import Ints, offsets, places_in_segments, sealed
from gha_cp.core.array import Array, Side
from gha_cp.groups import Group


def nonzero_sum(nasm: Array, group: Group, support: Ints) -> Array:
    """Theorem 4.4: the increasing support, in lexicographic order, with the NASM's signs."""
    return Array(group, nasm.shape, nasm.rows, nasm.columns, sealed(nasm.entries * support))


def zero_sum_failure(lower: Ints, shift: int, v: int) -> str | None:
    """Which hypothesis of Theorem 4.5 fails for the increasing S and the shift x."""
    if len(lower) % 4 or not len(lower):
        return f"|S| = {len(lower)} is not a positive multiple of 4"
    if lower[0] < 1 or (lower[1::2] != lower[::2] + 1).any() or (np.diff(lower) == 0).any():
        return "S is not a disjoint union of pairs of consecutive positive integers"
    if not (v > 2 * (int(lower[-1]) + shift) and shift > lower[-1] - lower[0]):
        return (
            f"v/2 - max S > x > max S - min S fails for v = {v}, x = {shift}, "
            f"min S = {lower[0]} and max S = {lower[-1]}"
        )
    return None


def zero_sum(nasm: Array, group: Group, lower: Ints, shift: int) -> Array:
    """Theorem 4.5: A o B(0) above -A o B(1), with the simple orderings of its columns."""
    m, n = nasm.shape
    values = lower.take(_balancing_order(nasm.weights(Side.ROW)))
    entries = sealed(np.concatenate([nasm.entries * values, -nasm.entries * (values + shift)]))
    rows = sealed(np.concatenate([nasm.rows, nasm.rows + m]))
    columns = sealed(np.concatenate([nasm.columns, nasm.columns]))
    row_order = sealed(np.arange(len(entries)))
    return Array(group, (2 * m, n), rows, columns, entries, row_order, sealed(_column_order(nasm)))


def with_middle_row_last(array: Array) -> Array:
    """Remark 4.6: in a tight array, this makes the columns' simple orderings the natural ones."""
    m, n = array.shape
    old_rows = np.concatenate([np.arange(m // 2), np.roll(np.arange(m // 2, m), -1)])
    entries = array.entries.reshape(m, n)[old_rows].ravel()
    return Array(array.group, array.shape, array.rows, array.columns, entries)


def relative_halves(d: int, u: int) -> tuple[Ints, int]:
    """The S and x of Corollary 4.7, for which S and S + x make up (Z_v minus U)+."""
    shift = d // 2 if u == 1 else (2 * d + 1) * u // 4
    lower = np.arange(1, shift + 1)
    return lower[lower % (2 * d + 1) != 0], shift


def _balancing_order(weights: Ints) -> Ints:
    """The first value of each row's second half moves to the row's end, which balances the row."""
    starts = offsets(weights)
    order = np.arange(starts[-1]) + (places_in_segments(weights) >= (weights // 2).repeat(weights))
    order[starts[1:] - 1] = starts[:-1] + weights // 2
    return order


def _column_order(nasm: Array) -> Ints:
    """b_1, ..., b_2k, then b_2 + x, ..., b_2k + x, and b_1 + x last."""
    size, weights = len(nasm), nasm.weights(Side.COLUMN)
    starts, down = offsets(weights), nasm.natural_order(Side.COLUMN)
    rotated = np.roll(down, -1)
    rotated[starts[1:] - 1] = down[starts[:-1]]
    upper_places = np.arange(size) + np.repeat(starts[:-1], weights)
    order = np.empty(2 * size, dtype=np.int64)
    order[upper_places] = down
    order[upper_places + np.repeat(weights, weights)] = rotated + size
    return order
