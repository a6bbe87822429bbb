"""The core: one array on the values that the copies leave, right for every number of copies."""

import math

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import longest_line
from gha_cp.theorems.finding.gadget import seams
from gha_cp.theorems.finding.records import Block, Growth, signs_and_order
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.tiling import Outline

_STEPS_A_CELL = 10_000


def find_core(
    outline: Outline, lows: Ints, base: Problem, growth: Growth, effort: Effort
) -> Block | None:
    """Search at one number of copies, so large that a sum can only be right by being so always."""
    slopes, constants = _left_over(outline, lows, base, growth)
    longest = longest_line(base)
    spread = np.abs(constants - slopes * base.group.order / growth.order).max()
    # A multiple of 4 keeps the parities that the conditions look at.
    copies = 4 * math.ceil((longest * spread / growth.spacing + 1) / 4)
    order, values = base.group.order + copies * growth.order, slopes * copies + constants
    array = effort.search(
        Problem(
            base.row_weights,
            base.column_weights,
            group=f"Z{order}",
            support=values,
            sum=base.sum,
            integer=base.integer,
            shiftable=base.shiftable,
            period=base.period,
            **signs_and_order(base),
        ),
        _STEPS_A_CELL,
    )
    if array is None:
        return None
    signs = np.where(2 * array.elements < order, 1, -1)
    ranking = np.argsort(values)
    which = ranking[np.searchsorted(values[ranking], signs * array.elements % order)]
    rows, columns = (array.lines(side) for side in Side)
    return Block(
        array.shape, rows, columns, signs * slopes[which], 0 * signs, signs * constants[which]
    )


def _left_over(outline: Outline, lows: Ints, base: Problem, growth: Growth) -> tuple[Ints, Ints]:
    """The a and b of each value a * c + b that no copy takes."""
    left: list[tuple[int, int]] = []
    low, steps = lows.tolist(), (growth.spacing * outline.lengths).tolist()
    for seam in seams(outline, base, growth):
        tops = [(low[cell] - steps[cell], steps[cell]) for cell in seam.below]
        bottoms = [(low[cell], steps[cell]) for cell in seam.above]
        ends = [end for end, _ in tops + bottoms] + ([] if seam.hole is None else [seam.hole])
        left += [
            (seam.slope, b)
            for b in range(min(ends) + 1, max(ends))
            if b % growth.spacing == seam.track
            and b != seam.hole
            and not any(b <= top and (b - top) % step == 0 for top, step in tops)
            and not any(b >= bottom and (b - bottom) % step == 0 for bottom, step in bottoms)
        ]
    slopes, constants = np.array(left).T
    return slopes, constants
