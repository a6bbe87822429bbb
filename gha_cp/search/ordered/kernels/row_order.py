"""Putting the rows of a grid in an order in which every column reads right.

A short column is right in a fair share of its orders, and there are very many orders of the rows.
Each row has a height. Giving it a new one changes its own columns and no others.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.arithmetic import EncodedGroup
from gha_cp.search.common.control import (
    BAD_LINES,
    STEPS_LEFT,
    Control,
    Worklist,
    below,
    clear,
    mark,
    random_bad_line,
    spend,
)
from gha_cp.search.ordered.kernels.grid import (
    COLUMN,
    ROW,
    SIGN,
    SLOT,
    VALUE,
    OrderedGrid,
    defect_of,
    repeats,
)

TOP = 2**30
# Columns of `RowOrder.slopes`: what a further copy adds to a cell, in the first and the last copy.
_FIRST_COPY, _LAST_COPY = range(2)


class RowOrder(NamedTuple):
    """Rows are sorted by their `heights`, and then by number. `faults` has a count for each column.

    One move in `odds` may add a fault. The search ends after `patience` steps with no fewer faults.
    If there are `limits`, a row's height stays within its pair. If there are `slopes`, the grid is
    the first of a family, in which each member must be simple. The modulus rises by `growth`.
    """

    heights: Ints
    faults: Ints
    former_faults: Ints
    bad: Worklist
    odds: int
    patience: int
    limits: Ints
    slopes: Ints
    growth: int


@entry_point
def reorder_rows(control: Control, group: EncodedGroup, grid: OrderedGrid, order: RowOrder) -> bool:
    clear(control, order.bad)
    total = 0
    for column in range(len(order.faults)):
        total += _recount(control, group, grid, order, column)
    least, give_up_at = total + 1, 0
    while control.gauges[BAD_LINES]:
        if total < least:
            least, give_up_at = total, control.gauges[STEPS_LEFT] - order.patience
        if not spend(control, 8) or control.gauges[STEPS_LEFT] < give_up_at:
            return False
        column = random_bad_line(control, order.bad)
        if len(order.slopes) == 0 and below(control, 2):
            column = below(control, len(order.faults))
        start, stop = grid.column_starts[column], grid.column_starts[column + 1]
        slot = start + below(control, stop - start)
        row = grid.cells[grid.down[slot], ROW]
        gap = start + below(control, stop - start + 1)
        # A family's columns are long, and a row that goes far spoils many of them.
        if len(order.slopes) and below(control, 8):
            gap = max(start, slot - 1) if below(control, 2) else min(stop, slot + 2)
        before, height = order.heights[row], _height_at(control, grid, order, column, gap)
        if len(order.limits) and not order.limits[row, 0] <= height < order.limits[row, 1]:
            continue
        rise = _move(control, group, grid, order, row, height)
        if _is_accepted(control, order, rise):
            total += rise
        elif len(order.slopes):
            _take_back(control, grid, order, row, before)
        else:
            total += rise + _move(control, group, grid, order, row, before)
    return True


@hot
def _is_accepted(control: Control, order: RowOrder, rise: int) -> bool:
    while rise > 0 and below(control, order.odds) == 0:
        rise -= 1
    return rise <= 0


@hot
def _height_at(control: Control, grid: OrderedGrid, order: RowOrder, column: int, slot: int) -> int:
    """Any height just before a slot of the column, which may be its end."""
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    low = order.heights[grid.cells[grid.down[slot - 1], ROW]] if slot > start else 0
    high = order.heights[grid.cells[grid.down[slot], ROW]] if slot < stop else TOP
    return int(low + below(control, high - low))


@kernel
def _move(
    control: Control, group: EncodedGroup, grid: OrderedGrid, order: RowOrder, row: int, height: int
) -> int:
    """Returns the rise in the number of faults."""
    order.heights[row], rise = height, 0
    for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
        if _settle(grid, order, cell):
            column = grid.cells[cell, COLUMN]
            order.former_faults[column] = order.faults[column]
            rise -= order.faults[column]
            rise += _recount(control, group, grid, order, column)
    return rise


@hot
def _take_back(control: Control, grid: OrderedGrid, order: RowOrder, row: int, height: int) -> None:
    """Undo the latest move, where counting the faults again would be dear."""
    order.heights[row] = height
    for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
        if _settle(grid, order, cell):
            column = grid.cells[cell, COLUMN]
            order.faults[column] = order.former_faults[column]
            mark(control, order.bad, column, order.faults[column] > 0)


@hot
def _settle(grid: OrderedGrid, order: RowOrder, cell: int) -> bool:
    """Bring the cell to its rank in its column. Returns whether that has changed."""
    cells, down, rank = grid.cells, grid.down, _rank(grid, order, cell)
    column = cells[cell, COLUMN]
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    slot = before = widened(cells[cell, SLOT])
    while slot > start and _rank(grid, order, down[slot - 1]) > rank:
        down[slot], cells[down[slot - 1], SLOT] = down[slot - 1], slot
        slot -= 1
    while slot + 1 < stop and _rank(grid, order, down[slot + 1]) < rank:
        down[slot], cells[down[slot + 1], SLOT] = down[slot + 1], slot
        slot += 1
    down[slot], cells[cell, SLOT] = cell, slot
    return slot != before


@hot
def _rank(grid: OrderedGrid, order: RowOrder, cell: int) -> int:
    row = grid.cells[cell, ROW]
    return int((order.heights[row] << 32) + row)


@kernel
def _recount(
    control: Control, group: EncodedGroup, grid: OrderedGrid, order: RowOrder, column: int
) -> int:
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    spend(control, 2 * (stop - start))
    faults = 0
    for slot in range(start + 1, stop if grid.alternating else 0):
        faults += grid.cells[grid.down[slot], SIGN] == grid.cells[grid.down[slot - 1], SIGN]
    if len(order.slopes):
        faults += _vanishing_runs(control, grid, order, start, stop)
    elif faults == 0:
        wrong = defect_of(group, grid, column) != 0
        faults += wrong or repeats(control, group, grid, COLUMN, column) > 0
    order.faults[column] = faults
    mark(control, order.bad, column, faults > 0)
    return faults


@kernel
def _vanishing_runs(
    control: Control, grid: OrderedGrid, order: RowOrder, start: int, stop: int
) -> int:
    """The proper runs of a column whose sum may be a multiple of the modulus in some member.

    A sum is safe if it starts between two multiples, and gains on neither.
    """
    spend(control, (stop - start) ** 2 // 2)
    runs = 0
    for first in range(start, stop):
        total = first_slope = last_slope = 0
        for slot in range(first, stop - (first == start)):
            cell = grid.down[slot]
            total += grid.cells[cell, VALUE]
            first_slope += order.slopes[cell, _FIRST_COPY]
            last_slope += order.slopes[cell, _LAST_COPY]
            multiple = total // grid.order
            runs += (
                total == multiple * grid.order
                or min(first_slope, last_slope) < multiple * order.growth
                or max(first_slope, last_slope) > (multiple + 1) * order.growth
            )
    return runs
