"""A gadget in rough: the stretch of values that each cell sweeps, its sign and its direction.

With c copies, a cell sweeps a tile of about c values of one track. In a long tile, two cells take
turns over 2c values. Tiles are measured in units of c, and cover each track.
"""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from math import gcd
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints, inverse, stable_order
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.theorems.finding.arranging import zero_sum_arrangement
from gha_cp.theorems.finding.chaining import diagonal_gadget
from gha_cp.theorems.finding.records import Growth, has_fixed_sums, signs_and_order
from gha_cp.theorems.finding.searching import Effort

_STEPS_A_CELL, _STEPS_A_DIAGONAL_CELL = 2000, 300
# The number of cells for each track and doubled midpoint.
Tiles = Counter[tuple[int, int]]
# Each cell's row, column, shift, sign, track modulo the spacing, and doubled midpoint.
_Placed = tuple[Ints, Ints, Ints, Ints, Ints, Ints]


@dataclass(frozen=True, eq=False)
class TiledGadget:
    """Each cell's place as in an `AffineBlock`, and its tile. Directions are 1 up and -1 down."""

    rows: Ints
    columns: Ints
    shifts: Ints
    signs: Ints
    tracks: Ints
    starts: Ints
    lengths: Ints
    directions: Ints

    @property
    def doubled_midpoints(self) -> Ints:
        return 2 * self.starts + self.lengths

    @property
    def steps(self) -> Ints:
        return self.signs * self.directions * self.lengths


def tiled_gadget(
    member: Problem, growth: Growth, tiles: Tiles, effort: Effort
) -> TiledGadget | None:
    """Try one tiling. `member` is any array of the family, for its properties."""
    placed = (_on_diagonals if growth.joining.is_diagonal else _searched)(
        member, growth, tiles, effort
    )
    if placed is None:
        return None
    rows, columns, shifts, signs, residues, midpoints = placed
    if member.shiftable and any(signs[line].sum() for line in cells_by_line(rows, columns)):
        return None
    tracks, lengths = np.empty_like(residues), 2 - midpoints % 2
    in_order = sorted(tiles.elements(), key=lambda tile: (tile[0] % growth.spacing, tile[1]))
    tracks[np.lexsort((midpoints, residues))] = [track for track, _ in in_order]
    starts, rising = (midpoints - lengths) // 2, np.ones_like(signs)
    tiled = TiledGadget(rows, columns, shifts, signs, tracks, starts, lengths, rising)
    directions = _directions(tiled, growth, has_fixed_sums(member), effort)
    return None if directions is None else replace(tiled, directions=directions)


def linked(tiled: TiledGadget, random: Random) -> TiledGadget:
    """Let a few cells of a gadget that stands by itself reach ahead. Their steps must cancel."""
    steps = tiled.steps
    paired = np.isin(-steps, steps)
    # If no two steps cancel, one of 2 does with two of 1.
    first = random.choice(np.flatnonzero(paired if paired.any() else abs(steps) == 2).tolist())
    others = 1 if paired.any() else 2
    shifts = np.zeros_like(steps)
    partners = np.flatnonzero(others * steps == -steps[first]).tolist()
    shifts[[first, *random.sample(partners, others)]] = 1
    # The columns that are reached into come first, since the core may have few columns.
    reached = np.bincount(tiled.columns, shifts) > 0
    columns = inverse(stable_order(1 - reached))[tiled.columns]
    return replace(tiled, columns=columns, shifts=shifts)


def cells_by_line(rows: Ints, columns: Ints) -> list[list[int]]:
    """The cells of each row, then those of each column."""
    return [
        np.flatnonzero(numbers == line).tolist()
        for numbers in (rows, columns)
        for line in range(numbers.max() + 1)
    ]


def _searched(member: Problem, growth: Growth, tiles: Tiles, effort: Effort) -> _Placed | None:
    array = effort.search(_midpoint_problem(member, growth, tiles, effort.random), _STEPS_A_CELL)
    if array is None:
        return None
    rows, columns = (array.lines(side) for side in Side)
    return rows, columns, 0 * rows, *_read_midpoints(array, growth)


def _on_diagonals(member: Problem, growth: Growth, tiles: Tiles, effort: Effort) -> _Placed | None:
    rows, columns, shifts = diagonal_gadget(growth)
    # With this added to each size, a line can sum to zero only if half its entries are positive.
    padding = 2 * growth.track_length * max(growth.rows + growth.columns) * member.shiftable
    sizes = [midpoint + padding for _, midpoint in tiles.elements()]
    steps = _STEPS_A_DIAGONAL_CELL * growth.cells
    found = zero_sum_arrangement(sizes, rows.tolist(), columns.tolist(), steps, effort)
    if found is None:
        return None
    return rows, columns, shifts, np.sign(found), 0 * rows, np.abs(found) - padding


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
    forced = int(wanted > 0 and 3 in growth.rows + growth.columns and len(growth.tracks) == 1)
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
        support = Counter(f"({track % growth.spacing},{x})" for track, x in tiles.elements())
    else:
        group = f"Z{circle}"
        support = Counter(str(midpoint) for _, midpoint in tiles.elements())
    integer = not (growth.relative or modular)
    problem = Problem(
        growth.rows,
        growth.columns,
        group=group,
        support=dict(support),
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


def _directions(tiled: TiledGadget, growth: Growth, exactly: bool, effort: Effort) -> Ints | None:
    """Directions in which the steps cancel on every line, or all but one of them do."""
    from ortools.sat.python.cp_model import LinearExpr

    draft = effort.draft()
    rising = [draft.boolean() for _ in tiled.rows]

    def keep_within(bound: int, cells: list[int], terms: Ints) -> None:
        sizes = terms[cells].tolist()
        total = 2 * LinearExpr.weighted_sum([rising[cell] for cell in cells], sizes) - sum(sizes)
        draft.model.add_linear_constraint(total, -bound, bound)

    steps, lines = tiled.steps, cells_by_line(tiled.rows, tiled.columns)
    for line in lines:
        keep_within(0 if exactly else 1, line, steps)
    if growth.joining.is_diagonal:
        # What the shifts take from a column's sum, the starts of its runs must make up for.
        for column in lines[len(growth.rows) :]:
            keep_within(2, column, steps * tiled.shifts)
        keep_within(0, list(range(growth.cells)), steps * tiled.shifts)
    found = effort.satisfy(draft, rising)
    return None if found is None else 2 * found - 1
