"""Families of full zero-sum blocks: p copies of a gadget and one core, on the numbers 1 to N(p).

A gadget's cell sweeps a tile of p numbers, or takes every other one in a tile of 2p. The tiles'
midpoints must themselves form zero-sum blocks. The core holds what lies between the tiles.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, cycle, islice
from math import ceil, floor, gcd
from typing import Any

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.problem import Problem
from gha_cp.portfolio.turns import solve_afresh
from gha_cp.theorems.conjecture.cutting import Shape
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.blocks import Matrix, find_blocks

# In cells. Smaller cores, and those much smaller than their gadget, are seldom found.
LEAST_CORE = 48
_CORE_SIZES = 4


def cells_in(shapes: Sequence[Shape]) -> int:
    return sum(height * width for height, width in shapes)


@cache
def find_shiftable(m: int, n: int, h: int, k: int) -> Matrix:
    """A small SH(m,n;h,k), with 0 in its empty cells."""
    array = solve_afresh(Problem.parse(f"SH({m},{n};{h},{k})"), Budget.start(None, workers=1)).array
    assert array is not None
    return [row.tolist() for row in array.to_numpy()]


def find_set(shapes: Sequence[Shape], effort: Effort, attempts: int) -> list[Matrix]:
    """Blocks on the numbers 1 to N, or none."""
    for _ in range(attempts):
        if effort.budget.expired:
            break
        if blocks := find_blocks(range(1, cells_in(shapes) + 1), shapes, effort):
            return blocks
    return []


def find_family(
    gadget: Sequence[Shape], core: Sequence[Shape], effort: Effort, attempts: int
) -> dict[str, Any] | None:
    """A family as a theorem file holds it: [b, a, s] stands for b + a*p + s*i."""
    # Small gadgets and cores are far easier to find. So the search takes a part of the gadget,
    # of which `times` copies count as one, and `spare` further copies go into the core.
    counts = Counter(gadget)
    times = gcd(*counts.values(), cells_in(gadget) // 4)
    part = [shape for shape, count in counts.items() for _ in range(count // times)]
    most = min(
        (cells_in(core) - max(LEAST_CORE, cells_in(part))) // cells_in(part),
        *(core.count(shape) // part.count(shape) for shape in part),
    )
    for spare in islice(cycle(range(max(most, 0), -1, -1)[:_CORE_SIZES]), attempts):
        if effort.budget.expired:
            break
        rest = list((Counter(core) - Counter(part * spare)).elements())
        outline = find_blocks(_midpoints(part, effort), part, effort)
        runs = _runs(outline, cells_in(rest), effort) if outline else None
        if runs is None or not (blocks := _core(runs, rest, effort)):
            continue
        new_p = np.array([[1, 0, 0], [spare, times, 0], [0, 0, times]])
        copies = [
            block @ new_p + block[:, :, 2:] * [copy, 0, 0]
            for copy in range(spare + times)
            for block in _in_blocks(runs, part)
        ]
        fixed = [np.array(block) @ new_p[:2, :2] for block in blocks]
        fixed += [block[:, :, :2] for block in copies[: spare * len(part)]]
        return {
            "gadget": _in_order(copies[spare * len(part) :], gadget),
            "core": _in_order(fixed, core),
        }
    return None


def _in_order(blocks: list[Ints], shapes: Sequence[Shape]) -> list[Any]:
    by_shape = {shape: iter([x for x in blocks if x.shape[:2] == shape]) for shape in shapes}
    return [next(by_shape[shape]).tolist() for shape in shapes]


def _core(runs: Ints, shapes: Sequence[Shape], effort: Effort) -> list[Any]:
    """Search at so large a p that a sum can only be zero there by being so for every p."""
    p = 100 * (4 + cells_in(shapes) // len(runs))
    total = len(runs) * p + cells_in(shapes)
    left = np.ones(total + 1, dtype=bool)
    swept: Ints = runs[:, :1] + runs[:, 1:2] * p + runs[:, 2:] * np.arange(p, dtype=np.int64)
    left[np.abs(swept)] = False
    blocks = find_blocks(np.flatnonzero(left)[1:].tolist(), shapes, effort)

    def coefficients(value: int) -> list[int]:
        slope = round(value * len(runs) / total)
        return [value - slope * p, slope]

    return [[list(map(coefficients, row)) for row in block] for block in blocks]


def _in_blocks(cells: Ints, shapes: Sequence[Shape]) -> Iterator[Ints]:
    ends = accumulate(height * width for height, width in shapes)
    for (height, width), end in zip(shapes, ends, strict=True):
        yield cells[end - height * width : end].reshape(height, width, *cells.shape[1:])


def _midpoints(gadget: Sequence[Shape], effort: Effort) -> list[int]:
    """Doubled, for each cell of a random tiling. A line of odd length needs a long tile's cell."""
    odd_lines = sum(max(width * (height % 2), height * (width % 2)) for height, width in gadget)
    long_tiles = (odd_lines + 1) // 2
    lengths = [2] * (long_tiles - 1) + [1] * (cells_in(gadget) - 2 * long_tiles)
    effort.random.shuffle(lengths)
    # A short tile at 0 fits no triple: the other two midpoints would be half a unit apart.
    lengths.insert(0, 2)
    ends = accumulate(lengths)
    return [2 * end - x for x, end in zip(lengths, ends, strict=True) for _ in range(x)]


def _runs(outline: list[Matrix], core: int, effort: Effort) -> Ints | None:
    """The b, a and s of each cell. Each tile stays near its share of the core's numbers."""
    from ortools.sat.python.cp_model import LinearExpr

    signed = np.array([x for block in outline for row in block for x in row])
    signs, midpoints = np.sign(signed), abs(signed)
    lengths = 2 - midpoints % 2
    starts = (midpoints - lengths) // 2
    draft, reach = effort.draft(), effort.random.choice((1.0, 1.25, 1.5))
    # A cell's least absolute value is start*p + low.
    lows = [
        draft.integer(max(1, ceil(ideal - reach)), min(core + 1, floor(ideal + reach)))
        for ideal in (midpoints * core / len(signed) + lengths + 1) / 2
    ]
    falling = [draft.boolean() for _ in lows]
    shapes = [(len(block), len(block[0])) for block in outline]
    for block in _in_blocks(np.arange(len(signed)), shapes):
        for line in (*block, *block.T):
            steps = (signs * lengths)[line].tolist()
            for variables, weights in ((lows, signs[line].tolist()), (falling, steps)):
                total = LinearExpr.weighted_sum([variables[cell] for cell in line], weights)
                draft.model.add(2 * total == sum(steps))
    tiles = [np.flatnonzero(starts == start) for start in np.unique(starts)]
    for tile, above in zip(tiles, [*tiles[1:], tiles[0][:0]], strict=True):
        for cell in tile:
            for other in above:
                draft.model.add(lows[cell] - len(tile) < lows[other])
        if len(tile) == 2:
            draft.model.add(lows[tile[0]] - lows[tile[1]] == 2 * draft.integer(-2, 1) + 1)
    if (found := effort.satisfy(draft, [*lows, *falling])) is None:
        return None
    low, drop = found[: len(lows)], found[len(lows) :] * lengths
    runs: Ints = signs[:, None] * np.column_stack([low - drop, starts + drop, lengths - 2 * drop])
    return runs
