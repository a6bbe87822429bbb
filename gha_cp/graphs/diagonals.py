"""Tours of k cyclic diagonals of order n, found on the reversed columns alone.

Let cell (i, j) be filled when t = i - j is one of 0, ..., k - 1 modulo n. Let every row run right,
and every column down but those of a set E. A move from column j leads to column j + 1, or to
j - (k - 1) if t = 0. It keeps t, unless it lands in E, which lowers t by 2 modulo k.

So from t = 0 the tour goes by steps of -(k - 1) to the next column of E. Since k is odd, it is
back at t = 0 exactly k - 1 columns of E further to the right. It therefore meets every cell if
and only if E meets every class modulo d = gcd(n, k - 1), and these two maps of E compose to one
cycle. Adding k - 1 to n changes neither d nor the maps, so E then still gives a tour.
"""

import math

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array

_TRIES_A_COLUMN = 12
_MOST_EXTRA_COLUMNS = 200


def diagonal_count(cells: Array) -> int:
    """k, if the cells are just k consecutive cyclic diagonals of a square, and otherwise 0.

    Which diagonal comes first does not matter, since a cyclic shift of the rows keeps a tour.
    """
    m, n = cells.shape
    filled = np.bincount((cells.rows - cells.columns) % n, minlength=n) > 0
    k, firsts = int(filled.sum()), np.count_nonzero(filled & ~np.roll(filled, 1))
    return k if m == n and len(cells) == n * k and firsts <= 1 else 0


def reversed_columns(n: int, k: int, seed: int = 0) -> Ints | None:
    """A set E that gives a tour, for odd n >= k >= 3. None proves nothing.

    >>> reversed_columns(7, 3).tolist(), len(reversed_columns(9, 7))
    ([0], 5)
    """
    least = k + (n - k) % (k - 1)
    columns, steps, following = workspace(k)
    size = choose_columns(least, k, seed % 2**31, columns.data, steps.data, following.data)
    return columns[:size] if size else None


def workspace(k: int) -> Ints:
    """The three arrays that `choose_columns` needs."""
    return np.zeros((3, k + _MOST_EXTRA_COLUMNS), dtype=np.int64)


def choose_columns(n: int, k: int, seed: int, columns: Ints, steps: Ints, following: Ints) -> int:
    """Put E, sorted, at the start of `columns`. Returns its size, or 0. Numba can compile this.

    E is 0, ..., d - 1 and a few random columns. If its size is prime to k - 1, the second map is
    one cycle and the first moves few points, so a few tries are enough.
    """
    d = math.gcd(n, k - 1)
    state = (seed + 7919 * n + k) % 2147483646 + 1
    for place in range(d):
        columns[place], steps[place], following[place] = place, 0, place
    if d == 1:
        return 1
    for size in range(d + 2, min(n, d + _MOST_EXTRA_COLUMNS) + 1, 2):
        if math.gcd(size, k - 1) > 1:
            continue
        shift = (k - 1) % size
        for _ in range(_TRIES_A_COLUMN * (size - d)):
            filled = d
            while filled < size:
                state = state * 48271 % 2147483647
                count, start = divmod(d + state % (n - d), d)
                column, place = (start - count * (k - 1)) % n, filled
                while columns[place - 1] > column:
                    place -= 1
                if columns[place - 1] < column:
                    for later in range(filled, place, -1):
                        columns[later], steps[later] = columns[later - 1], steps[later - 1]
                    columns[place], steps[place] = column, count
                    filled += 1
            # Each class is a ring, in the order of the steps that lead from its least column.
            for place in range(d, size):
                start = before = columns[place] % d
                while following[before] != start and steps[following[before]] < steps[place]:
                    before = following[before]
                following[place], following[before] = following[before], place
            place, length = 0, 0
            while place or not length:
                place, length = following[place] + shift, length + 1
                if place >= size:
                    place -= size
            if length == size:
                return size
            for place in range(d, size):
                following[columns[place] % d] = columns[place] % d
    return 0
