"""A gadget's outline: the stretch of values that each cell sweeps, its sign and its direction.

With c copies, a cell sweeps a tile of about c values of one track. In a long tile, two cells take
turns over 2c values. Tiles are measured in units of c, and cover each track.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from math import gcd
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.theorems.finding.records import Growth, has_fixed_sums, signs_and_order
from gha_cp.theorems.finding.searching import Effort

_STEPS_A_CELL = 2000
# The number of cells for each track and doubled midpoint.
Tiles = Counter[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Outline:
    """An array of the tiles' midpoints, and each cell's tile. Directions are 1 up and -1 down."""

    array: Array
    signs: Ints
    tracks: Ints
    starts: Ints
    lengths: Ints
    directions: Ints

    @property
    def doubled_midpoints(self) -> Ints:
        return 2 * self.starts + self.lengths


def find_outline(member: Problem, growth: Growth, tiles: Tiles, effort: Effort) -> Outline | None:
    """Try one tiling. `member` is any array of the family, for its properties."""
    array = effort.search(_midpoint_problem(member, growth, tiles, effort.random), _STEPS_A_CELL)
    if array is None:
        return None
    signs, tracks, midpoints = _read_midpoints(array, growth)
    if member.shiftable and any(signs[line].sum() for line in cells_by_line(array)):
        return None
    lengths = 2 - midpoints % 2
    directions = _directions(array, signs * lengths, has_fixed_sums(member), effort)
    if directions is None:
        return None
    return Outline(array, signs, tracks, (midpoints - lengths) // 2, lengths, directions)


def cells_by_line(array: Array) -> list[list[int]]:
    """The cells of each row, then those of each column."""
    lines: list[list[int]] = [[] for _ in range(sum(array.shape))]
    for side, first in ((Side.ROW, 0), (Side.COLUMN, array.shape[0])):
        for cell, line in enumerate(array.lines(side).tolist()):
            lines[first + line].append(cell)
    return lines


def random_tiles(member: Problem, growth: Growth, random: Random) -> Tiles:
    """Empty if no tiling will do."""
    length = growth.track_length
    # With t fixed, no tile may cross a multiple of v/t.
    between_holes = length if growth.relative else growth.order // member.relative
    ends = [*range(0, length, between_holes), length]
    stretches = [(track, *span) for track in growth.tracks for span in pairwise(ends)]
    room = [number for number, (_, a, b) in enumerate(stretches) for _ in range((b - a) // 2)]
    wanted = _long_tiles(growth, len(room), random) if has_fixed_sums(member) else 0
    tiles: Tiles = Counter()
    if wanted > len(room):
        return tiles
    # A short tile at 0 fits no triple: the other two midpoints would be half a unit apart.
    forced = int(wanted > 0 and 3 in growth.rows + growth.columns and not growth.relative)
    long_tiles = Counter(room[:forced] + random.sample(room[forced:], wanted - forced))
    if growth.relative and random.getrandbits(1):
        # Triples are found far more often when the long tiles fill whole tracks.
        turns = random.sample(range(len(stretches)), len(stretches))
        long_tiles = Counter(sorted(room, key=turns.__getitem__)[:wanted])
    for number, (track, start, end) in enumerate(stretches):
        lengths = [2] * long_tiles[number] + [1] * (end - start - 2 * long_tiles[number])
        fixed = forced if number == 0 else 0
        lengths[fixed:] = random.sample(lengths[fixed:], len(lengths) - fixed)
        for tile in lengths:
            tiles[track, 2 * start + tile] = tile
            start += tile
    return tiles


def _long_tiles(growth: Growth, room: int, random: Random) -> int:
    """The steps of a line must cancel, so one of odd weight needs a step of 2."""
    least = (max(sum(w % 2 for w in side) for side in (growth.rows, growth.columns)) + 1) // 2
    # Three steps cancel only as 1 + 1 - 2. Elsewhere, spare long tiles vary a small gadget.
    if 3 in growth.rows + growth.columns or least + 2 > room or growth.cells > 40:
        return least
    return least + random.choice((0, 0, 2))


def _midpoint_problem(member: Problem, growth: Growth, tiles: Tiles, random: Random) -> Problem:
    circle = 4 * growth.track_length
    modular = member.sum is not Sum.ZERO and not member.integer
    if growth.relative:
        # A second coordinate makes the tracks of each line add up as well.
        unbounded = circle * max(growth.rows + growth.columns) + 1
        group = f"Z{growth.spacing}xZ{circle if modular else unbounded}"
        support = {f"({track},{midpoint})": cells for (track, midpoint), cells in tiles.items()}
    else:
        group = f"Z{circle}"
        support = {str(midpoint): cells for (_, midpoint), cells in tiles.items()}
    integer = not (growth.relative or modular)
    problem = Problem(
        growth.rows,
        growth.columns,
        group=group,
        support=support,
        sum=member.sum,
        integer=integer,
        shiftable=integer and member.shiftable,
        period=member.period,
        **signs_and_order(member),
    )
    if member.period and (growth.relative or any(map(any, growth.lengthened))):
        # The element v/P, by its track and its place on the circle.
        track, place = member.group.order // member.period, circle // member.period
        rows, columns = (
            [problem.group.label(x * track % growth.spacing * circle + x * place) for x in side]
            for side in _sums_that_keep_a_period(growth, member.period, random)
        )
        return problem.replace(
            period=None, cycles=False, sum="any", row_sums=rows, column_sums=columns
        )
    return problem


def _sums_that_keep_a_period(growth: Growth, period: int, random: Random) -> list[list[int]]:
    """In units of v/P. A copy adds 0 to the lines that it lengthens, so their period stays."""
    units = [x for x in range(period) if gcd(x, period) == 1]
    for _ in range(20 * period):
        sums = [[0 if old else random.choice(units) for old in x] for x in growth.lengthened]
        if (sum(sums[0]) - sum(sums[1])) % period == 0:
            break
    return sums


def _read_midpoints(array: Array, growth: Growth) -> tuple[Ints, Ints, Ints]:
    """Each cell's sign, track and doubled midpoint."""
    circle = array.group.order // growth.spacing
    tracks, midpoints = np.divmod(array.elements, circle)
    signs = np.where(2 * midpoints < circle, 1, -1)
    return signs, signs * tracks % growth.spacing, signs * midpoints % circle


def _directions(array: Array, signed_lengths: Ints, exactly: bool, effort: Effort) -> Ints | None:
    """Directions in which the steps cancel on every line, or all but one of them do."""
    from ortools.sat.python.cp_model import LinearExpr

    draft, steps = effort.draft(), signed_lengths.tolist()
    rising = [draft.boolean() for _ in steps]
    for line in cells_by_line(array):
        sizes = [steps[cell] for cell in line]
        total = 2 * LinearExpr.weighted_sum([rising[cell] for cell in line], sizes) - sum(sizes)
        draft.model.add_linear_constraint(total, *((0, 0) if exactly else (-1, 1)))
    found = effort.satisfy(draft, rising)
    return None if found is None else 2 * found - 1
