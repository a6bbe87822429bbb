"""Full square zero-sum blocks, such as those of 5 x 5, which cannot be cut into smaller ones.

They are too rare to be grouped from lines that were fixed beforehand. So each block draws a pool of
values and lists every zero-sum line in it. A set of values is a bit mask of their places.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, product

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.theorems.finding.searching import Effort

_POOLS_A_BLOCK, _FAILURES_IN_A_ROW, _STEPS_A_POOL = 60, 12, 5_000


def square_blocks(values: Sequence[int], side: int, effort: Effort) -> list[Ints]:
    """One attempt. Empty if it fails."""
    found: list[Ints] = []
    free, failures = list(values), 0
    for _ in range(_POOLS_A_BLOCK * len(values) // side**2):
        effort.random.shuffle(free)
        if (block := _block_on(np.array(free[: side**2]), side)) is not None:
            found.append(block)
            free, failures = free[side**2 :], 0
            if not free:
                return found
        elif effort.budget.expired:
            break
        elif found and (len(free) == side**2 or (failures := failures + 1) > _FAILURES_IN_A_ROW):
            free += abs(found.pop(effort.random.randrange(len(found)))).ravel().tolist()
            failures = 0
    return []


def _block_on(values: Ints, side: int) -> Ints | None:
    """Split the values into rows, and look for columns that agree on which rows to negate."""
    if values.sum() % 2:
        return None
    places, signs = _lines(values, side)
    steps = iter(range(_STEPS_A_POOL))
    masks, everything = (1 << places).sum(axis=1), (1 << len(values)) - 1
    line_of = {mask: line for line, mask in enumerate(masks.tolist())}
    row_of, sign_of = np.empty((2, len(values)), dtype=np.int64)
    for rows in _covers(masks, everything, steps):
        for row, line in enumerate(map(line_of.__getitem__, rows)):
            row_of[places[line]], sign_of[places[line]] = row, signs[line]
        bits = 1 << row_of[places]
        crossing = np.flatnonzero(bits.sum(axis=1) == 2**side - 1)
        negated = (bits * (signs != sign_of[places]))[crossing].sum(axis=1)
        negated = np.minimum(negated, 2**side - 1 - negated)
        for pattern in np.flatnonzero(np.bincount(negated) >= side):
            for columns in _covers(masks[crossing[negated == pattern]], everything, steps):
                signed: Ints = values * sign_of * (1 - 2 * (pattern >> row_of & 1))
                return signed[[[(a & b).bit_length() - 1 for b in columns] for a in rows]]
    return None


def _lines(values: Ints, side: int) -> tuple[Ints, Ints]:
    """The places and the signs of each zero-sum line whose first sign is plus."""
    places = _subsets(len(values), side)
    signs = np.array([(1, *rest) for rest in product((1, -1), repeat=side - 1)])
    subsets, patterns = (values[places] @ signs.T == 0).nonzero()
    return places[subsets], signs[patterns]


@cache
def _subsets(count: int, size: int) -> Ints:
    return np.array(list(combinations(range(count), size)))


def _covers(masks: Ints, left: int, steps: Iterator[int]) -> Iterator[list[int]]:
    """Each way to split `left` into masks, all of which lie within it, while steps remain."""
    if not left:
        yield []
    elif np.bitwise_or.reduce(masks) == left:
        for mask in masks[masks & (left & -left) != 0].tolist():
            if next(steps, None) is None:
                return
            for rest in _covers(masks[masks & mask == 0], left ^ mask, steps):
                yield [mask, *rest]
