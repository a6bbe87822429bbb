"""Permuting a block's rows and columns until each line is simple in every copy of every member."""

import numpy as np

from gha_cp.base.indexing import Ints, inverse, stable_order
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.jit.running import Call, load
from gha_cp.search.common.arithmetic import EncodedGroup
from gha_cp.search.common.control import Attempt
from gha_cp.search.common.encoding import NOTHING
from gha_cp.search.common.targets import ZEROS
from gha_cp.search.ordered.kernels.grid import OrderedGrid
from gha_cp.search.ordered.kernels.row_order import RowOrder, reorder_rows
from gha_cp.search.ordered.ordered_lines import SignedCells, new_grid
from gha_cp.search.ordered.reordering import new_row_order
from gha_cp.theorems.finding.records import AffineBlock, Growth
from gha_cp.theorems.finding.searching import Effort

# Few other orders keep signs alternating, so a long look would be wasted.
_STEPS, _STEPS_IF_ALTERNATING = 60_000_000, 1_000_000


def in_simple_order(
    block: AffineBlock, base: Problem, growth: Growth, effort: Effort
) -> AffineBlock | None:
    """The order of the columns matters only to the rows, and the other way round.

    A cycle of period P needs partial sums that differ modulo v/P.
    """
    cosets = base.period if base.cycles and base.period else 1
    # A gadget first occurs in the member with one copy.
    least = int(block.steps.any())
    modulus = (base.group.order + least * growth.order) // cosets
    values = block.slopes * least + block.constants
    slopes = np.column_stack([block.slopes, block.slopes + block.steps])
    for side in Side:
        lines, crossed = block.lines(side), block.lines(side.other)
        across = np.lexsort((lines, crossed))
        cells = SignedCells(crossed[across], lines[across], np.where(values[across] > 0, 1, -1))
        grid = new_grid(cells, values[across], ZEROS, base.alternating, modulus)
        order = new_row_order(grid)
        order = order._replace(
            patience=_STEPS,
            limits=_limits(np.bincount(crossed), order.heights),
            slopes=slopes[across],
            growth=growth.order // cosets,
        )
        if not _reordered(grid, order, effort):
            return None
        block = block.with_lines(side.other, inverse(stable_order(order.heights))[crossed])
    return block


def _limits(weights: Ints, heights: Ints) -> Ints:
    """The sequence of weights is part of the statement, so a line passes only lines like itself."""
    is_first = np.diff(weights, prepend=-1) != 0
    borders = np.append(heights[is_first], heights[-1] + heights[0]) - heights[0] // 2
    runs = is_first.cumsum()
    return np.column_stack([borders[runs - 1], borders[runs]])


def _reordered(grid: OrderedGrid, order: RowOrder, effort: Effort) -> bool:
    state = EncodedGroup(0, None, NOTHING), grid, order
    effort.extend(load(Call(reorder_rows, (Attempt(0, 0, 0).control, *state)), effort.budget))
    steps = _STEPS_IF_ALTERNATING if grid.alternating else _STEPS
    return effort.attempt(steps, lambda attempt: reorder_rows(attempt.control, *state))
