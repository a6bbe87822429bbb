"""Going through the partitions of the support into blocks, so that one can stop and go on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.classification.kernels.keys import ELEMENT_BITS, signs_agree
from gha_cp.jit.marks import hot
from gha_cp.jit.primitives import bit_count

Int32s = NDArray[np.int32]
FINISHED, PAUSED, FOUND = range(3)


class PartitionSearch(NamedTuple):
    """The blocks of one side, sorted by their lowest elements, and a search among them.

    For each block: its `keys`, the `kinds` of line that it fills, and in `floors` the least of its
    images that holds element 0. `quotas` counts the unfilled lines of each kind. For each depth:
    the blocks that are still `candidates`, their number in `sizes`, how many of them hold the
    lowest `free` element (`branches`), how many are `tried`, and the one `chosen`, with its key in
    `lines`.
    """

    keys: Ints
    kinds: Int32s
    floors: Ints
    quotas: Ints
    candidates: Int32s
    sizes: Ints
    branches: Ints
    tried: Ints
    free: Ints
    chosen: Ints
    lines: Ints
    depth: Ints


class Sieve(NamedTuple):
    """Row d of `kept` lists the `sizes[d]` blocks that can cross the first d of `lines`."""

    kept: Int32s
    sizes: Ints
    lines: Ints


@hot
def enter(cover: PartitionSearch, depth: int, size: int, reached: int) -> None:
    """Begin a depth whose candidates, which `reached` some elements, have been written."""
    free, branches = cover.free[depth], 0
    if reached & ELEMENT_BITS == free:
        while branches < size and cover.keys[cover.candidates[depth, branches]] & free & -free:
            branches += 1
    cover.sizes[depth], cover.branches[depth], cover.tried[depth] = size, branches, 0


@hot
def _descend(cover: PartitionSearch, depth: int, floor: int) -> None:
    taken, size, reached = cover.lines[depth] & ELEMENT_BITS, 0, 0
    for place in range(cover.branches[depth], cover.sizes[depth]):
        block = cover.candidates[depth, place]
        key = cover.keys[block]
        # Written without a branch, which the processor would seldom foresee.
        fits = int((key & taken == 0) & (floor == 0 or cover.floors[block] >= floor))
        cover.candidates[depth + 1, size] = block
        size += fits
        reached |= key & -fits
    cover.free[depth + 1] = cover.free[depth] ^ taken
    enter(cover, depth + 1, size, reached)


@hot
def next_partition(cover: PartitionSearch, steps: Ints, least_only: bool) -> int:
    """With `least_only`, skip partitions of which some image has a lesser first block."""
    depth, outcome = cover.depth[0], FINISHED
    while depth >= 0:
        if steps[0] <= 0:
            outcome = PAUSED
            break
        steps[0] -= 1
        if cover.tried[depth] == cover.branches[depth]:
            depth -= 1
            if depth >= 0:
                cover.quotas[cover.kinds[cover.chosen[depth]]] += 1
            continue
        block = cover.candidates[depth, cover.tried[depth]]
        cover.tried[depth] += 1
        key = cover.keys[block]
        floor = key if least_only and depth == 0 else 0
        if cover.quotas[cover.kinds[block]] == 0 or (floor and cover.floors[block] < floor):
            continue
        cover.chosen[depth], cover.lines[depth] = block, key
        if depth == len(cover.lines) - 1:
            outcome = FOUND
            break
        cover.quotas[cover.kinds[block]] -= 1
        steps[0] -= cover.sizes[depth]
        _descend(cover, depth, floor)
        depth += 1
    cover.depth[0] = depth
    return outcome


@hot
def _sift(sieve: Sieve, keys: Ints, depth: int, free: int) -> None:
    """Keep the blocks that meet a line at most once, and with the sign that the line has there."""
    line, size, lines_left = sieve.lines[depth], 0, len(sieve.lines) - depth - 1
    for place in range(sieve.sizes[depth]):
        block = sieve.kept[depth, place]
        key = keys[block]
        shared = key & line & ELEMENT_BITS
        sieve.kept[depth + 1, size] = block
        size += int(
            (shared & (shared - 1) == 0)
            & signs_agree(key, line)
            & (bit_count(key & free) <= lines_left)
        )
    sieve.sizes[depth + 1] = size


@hot
def restart_across(
    cover: PartitionSearch, sieve: Sieve, crossed: PartitionSearch, steps: Ints
) -> None:
    """Search anew, among the blocks that are orthogonal to the partition that `crossed` holds."""
    count, changed = len(crossed.lines), False
    for depth in range(count):
        changed |= sieve.lines[depth] != crossed.lines[depth]
        if changed:
            sieve.lines[depth] = crossed.lines[depth]
            _sift(sieve, cover.keys, depth, crossed.free[depth] & ~crossed.lines[depth])
            steps[0] -= sieve.sizes[depth]
    size, reached = 0, 0
    for place in range(sieve.sizes[count]):
        block = sieve.kept[count, place]
        # Otherwise a transposed image of the array would have a lesser first row.
        if cover.floors[block] >= crossed.lines[0]:
            cover.candidates[0, size] = block
            size += 1
            reached |= cover.keys[block]
    enter(cover, 0, size, reached)
    cover.depth[0] = 0
