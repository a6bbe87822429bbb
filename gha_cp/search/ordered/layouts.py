"""Where the cells of an alternating array lie at first, and with which signs."""

from math import gcd
from random import Random
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.problem import Problem
from gha_cp.search.common.targets import ZEROS, row_totals

_SWAPS_COMPARED, _ROUNDS = 16, 300


class SignedCells(NamedTuple):
    """A near alternating sign matrix, row by row."""

    rows: Ints
    columns: Ints
    signs: Ints

    @classmethod
    def of(cls, rows: Ints, columns: Ints, signs: Ints) -> "SignedCells":
        order = np.lexsort((columns, rows))
        return cls(rows[order], columns[order], signs[order])


NO_LAYOUT = SignedCells(ZEROS, ZEROS, ZEROS)


def spread_layout(m: int, n: int, h: int) -> SignedCells:
    """Evenly spaced diagonals, so that a cell has room to move before it meets a neighbour.

    A rectangle is tiled with the largest square that fits. Where the square's weight is odd, signs
    change from tile to tile and where a diagonal wraps round.
    """
    side = gcd(m, n)
    weight = h * side // n
    rows, ranks = np.divmod(np.arange(m * h), h)
    tiles, diagonals = np.divmod(ranks, weight)
    wraps, columns = np.divmod(rows % side + diagonals * side // weight, side)
    turns = diagonals + weight * (wraps + tiles + rows // side)
    return SignedCells.of(rows, tiles * side + columns, 1 - 2 * (turns & 1))


def balancing_order(problem: Problem, layout: SignedCells, values: Ints, seed: int) -> Ints | None:
    """Which zero-sum row should stand where, so that the even columns add up to zero.

    On a checkerboard no trade links an even column with an odd one. A row gives the even columns
    its positive part or the negative of that, so the parts must be split into halves of one total.
    None if no such split turns up.
    """
    count, group, random = int(layout.rows[-1]) + 1, problem.group, Random(seed)
    order = np.arange(count)
    firsts = layout.signs[layout.columns == 0]
    plus, minus = np.flatnonzero(firsts > 0), np.flatnonzero(firsts < 0)
    if not (len(plus) and len(minus)):
        return order
    add, negate = (np.add, np.negative) if problem.integer else (group.add, group.negate)

    def totals(table: Ints) -> Ints:
        return table.sum(axis=1) if problem.integer else row_totals(group, table)

    parts = totals((values * (layout.signs > 0)).reshape(count, -1))
    total, doubles = totals(np.append(parts[plus], negate(parts[minus]))[None]), add(parts, parts)
    if total[0] == 0:
        return order
    for _ in range(_ROUNDS):
        lacking = add(total, negate(doubles[order[plus]]))
        _, ones, others = np.intersect1d(
            negate(lacking), doubles[order[minus]], return_indices=True
        )
        if not (found := len(ones)):
            picks = np.array([random.random() for _ in range(2 * _SWAPS_COMPARED)]).reshape(2, -1)
            ones, others = (picks * [[len(plus)], [len(minus)]]).astype(np.int64)
        results = add(lacking[ones], doubles[order[minus[others]]])
        best = int(np.abs(results).argmin()) if problem.integer else 0
        pair = [plus[ones[best]], minus[others[best]]]
        order[pair], total = order[pair[::-1]], results[best : best + 1]
        if found:
            return order
    return None
