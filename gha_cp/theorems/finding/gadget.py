"""The exact value at which each cell's run begins."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.problem import Problem
from gha_cp.theorems.finding.records import AffineBlock, Growth, has_fixed_sums
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.tiling import TiledGadget, cells_by_line


@dataclass(frozen=True)
class Gap:
    """The values `slope * c + b` of one track that lie between two tiles.

    `below` and `above` are the cells of those tiles. `hole` is the b of an element left out.
    """

    track: int
    slope: int
    below: list[int]
    above: list[int]
    hole: int | None


def gaps(tiled: TiledGadget, base: Problem, growth: Growth) -> Iterator[Gap]:
    sides: dict[tuple[int, int], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    tiles = zip(tiled.tracks.tolist(), tiled.starts.tolist(), tiled.lengths.tolist(), strict=True)
    for cell, (track, start, length) in enumerate(tiles):
        sides[track, start + length][0].append(cell)
        sides[track, start][1].append(cell)
    for (track, place), (below, above) in sorted(sides.items()):
        slope, hole = place * growth.spacing, None
        if not above:
            # If v/2 is in the support, it belongs to every other track.
            hole = (base.group.order + 1 + base.relative % 2 * (track % 2)) // 2
        elif not below or (not growth.relative and slope * base.relative % growth.order == 0):
            hole = slope * base.group.order // growth.order
        yield Gap(track % growth.spacing, slope, below, above, hole)


def find_lows(tiled: TiledGadget, base: Problem, growth: Growth, effort: Effort) -> Ints | None:
    """For each cell the b for which `spacing * start * c + b` is the least value that it takes.

    `base` is the member with no copies. Each run stays centred on its share of 1..v/2, which
    spreads what the copies leave evenly. Cores are far harder to find when it is bunched.
    """
    from ortools.sat.python.cp_model import LinearExpr

    draft = effort.draft()
    model, spacing = draft.model, growth.spacing
    circle, order = 4 * growth.track_length, base.group.order
    midpoints, tracks = tiled.doubled_midpoints, tiled.tracks.tolist()
    signs, steps = tiled.signs.tolist(), (spacing * tiled.lengths).tolist()
    ideal = (midpoints * order / circle + spacing * tiled.lengths / 2 - tiled.tracks) / spacing
    reach = effort.random.choice((1.0, 1.25, 1.5))
    least, most = np.ceil(ideal - reach).astype(int), np.floor(ideal + reach).astype(int)
    places = [draft.integer(a, b) for a, b in zip(least.tolist(), most.tolist(), strict=True)]
    lows = [spacing * place + track for place, track in zip(places, tracks, strict=True)]
    lines, lags = cells_by_line(tiled.rows, tiled.columns), tiled.steps * tiled.shifts
    for number, line in enumerate(lines if has_fixed_sums(base) else ()):
        # The line's sum is the same fraction of v for every c.
        doubled_sum = 2 * order * int(tiled.signs[line] @ midpoints[line]) // circle
        doubled_sum += sum(signs[cell] * steps[cell] for cell in line)
        doubled_sum += 2 * int(lags[line].sum()) * (number >= len(growth.rows))
        total = LinearExpr.weighted_sum([lows[x] for x in line], [signs[x] for x in line])
        model.add(2 * total == doubled_sum)
    for gap in gaps(tiled, base, growth):
        tops, bottoms = [lows[x] - steps[x] for x in gap.below], [lows[x] for x in gap.above]
        holes = [] if gap.hole is None else [gap.hole]
        for lower, higher in [*product(tops, bottoms + holes), *product(holes, bottoms)]:
            model.add(lower < higher)
        if len(gap.above) == 2:
            first, second = (places[cell] for cell in gap.above)
            model.add(first - second == 2 * draft.integer(-2, 1) + 1)
    found = effort.satisfy(draft, places)
    return None if found is None else spacing * found + tiled.tracks


def gadget_block(tiled: TiledGadget, lows: Ints, growth: Growth) -> AffineBlock:
    steps, falling = growth.spacing * tiled.lengths, tiled.directions < 0
    return AffineBlock(
        (len(growth.rows), len(growth.columns)),
        tiled.rows,
        tiled.columns,
        tiled.signs * (growth.spacing * tiled.starts + falling * steps),
        tiled.signs * tiled.directions * steps,
        tiled.signs * (lows - falling * steps),
        tiled.shifts,
    )
