"""The core: one array on the values that the copies leave, right for every number of copies."""

import math
from collections import Counter

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import longest_line
from gha_cp.theorems.finding.arranging import by_backtracking
from gha_cp.theorems.finding.chaining import Chain, OpenColumns
from gha_cp.theorems.finding.gadget import gaps
from gha_cp.theorems.finding.records import AffineBlock, Growth, Joining, signs_and_order
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.tiling import TiledGadget

_STEPS_A_CELL, _STEPS_A_PAIR_OF_CELLS = 10_000, 300
# The attempt in which the search anneals. That is what fills the least cores on many diagonals.
_ANNEALING = 3


def find_core(left: Ints, base: Problem, growth: Growth, effort: Effort) -> AffineBlock | None:
    """The core of copies that stand by themselves. `left` comes from `left_over`."""
    copies = _enough_copies(left, base, growth)
    values = left @ (1, copies)
    problem = Problem(
        base.row_weights,
        base.column_weights,
        group=f"Z{base.group.order + copies * growth.order}",
        support=_counted(values),
        sum=base.sum,
        integer=base.integer,
        shiftable=base.shiftable,
        period=base.period,
        **signs_and_order(base),
    )
    if (array := effort.search(problem, _STEPS_A_CELL)) is None:
        return None
    constants, slopes = _entries(_signed(array), values, left).T
    rows, columns = (array.lines(side) for side in Side)
    return AffineBlock(array.shape, rows, columns, slopes, 0 * slopes, constants)


def find_chain_core(left: Ints, chain: Chain, effort: Effort) -> Ints | None:
    """The runs of a core that also finishes the columns that the copies leave open."""
    base, growth = chain.base, chain.growth
    copies = _enough_copies(left, base, growth, 2 * chain.reach)
    order = base.group.order + copies * growth.order
    # With this added to each size, a line can sum to zero only if half its entries are positive.
    padding = order * longest_line(base) // 2 * base.shiftable
    values, unfinished = left @ (1, copies) + padding, chain.open_columns(copies, padding)
    sums = unfinished.sums
    if base.integer:
        order = 2 * longest_line(base) * int(max(values.max(), np.abs(sums).max())) + 1
    if unfinished.cells and growth.joining is Joining.TWO_HALVES:
        rows, columns = unfinished.cells
        found = by_backtracking(
            values.tolist(), rows.tolist(), columns.tolist(), sums.tolist(), order
        )
        if found is None:
            return None
        signed = np.array(found)
    else:
        problem = _with_column_sums(base, unfinished, values, order)
        array = effort.search(problem, _STEPS_A_CELL)
        if array is None and unfinished.cells:
            array = effort.search(problem, _STEPS_A_PAIR_OF_CELLS * problem.cells, _ANNEALING)
        if array is None:
            return None
        rows, columns, signed = array.rows, array.columns, _signed(array)
    entries = np.pad(_entries(signed, values, left), ((0, 0), (0, 1)))
    return np.stack([chain.core_rows[rows], unfinished.runs[columns], entries], axis=1)


def _with_column_sums(base: Problem, unfinished: OpenColumns, values: Ints, order: int) -> Problem:
    skeleton = None
    if unfinished.cells:
        cells = np.column_stack(unfinished.cells).tolist()
        skeleton = {"cells": [[*cell, None] for cell in cells], "complete": True}
    return Problem(
        base.row_weights,
        unfinished.weights,
        group=f"Z{order}",
        support=_counted(values),
        integer=base.integer,
        column_sums=unfinished.sums.tolist(),
        skeleton=skeleton,
    )


def _enough_copies(left: Ints, base: Problem, growth: Growth, margin: int = 0) -> int:
    """So many that a sum can be right there only by being right for every number of copies."""
    spread = float(np.abs(left @ (1, -base.group.order / growth.order)).max()) + margin
    # A multiple of 4 keeps the parities that the conditions look at.
    return 4 * math.ceil((longest_line(base) * spread / growth.spacing + 1) / 4)


def _counted(values: Ints) -> dict[str, int]:
    return dict(Counter(map(str, values.tolist())))


def _signed(array: Array) -> Ints:
    order = array.group.order
    return array.elements - order * (2 * array.elements > order)


def _entries(signed: Ints, values: Ints, left: Ints) -> Ints:
    """The b and a of each entry. `values` are the absolute values that `left` stands for."""
    ranking = np.argsort(values)
    which = ranking[np.searchsorted(values[ranking], np.abs(signed))]
    entries: Ints = np.sign(signed)[:, None] * left[which]
    return entries


def left_over(tiled: TiledGadget, lows: Ints, base: Problem, growth: Growth) -> Ints:
    """The b and a of each value b + a * c that no copy takes."""
    left: list[tuple[int, int]] = []
    low, steps = lows.tolist(), (growth.spacing * tiled.lengths).tolist()
    for gap in gaps(tiled, base, growth):
        tops = [(low[cell] - steps[cell], steps[cell]) for cell in gap.below]
        bottoms = [(low[cell], steps[cell]) for cell in gap.above]
        ends = [end for end, _ in tops + bottoms] + ([] if gap.hole is None else [gap.hole])
        left += [
            (b, gap.slope)
            for b in range(min(ends) + 1, max(ends))
            if b % growth.spacing == gap.track
            and b != gap.hole
            and not any(b <= top and (b - top) % step == 0 for top, step in tops)
            and not any(b >= bottom and (b - bottom) % step == 0 for bottom, step in bottoms)
        ]
    return np.array(left)
