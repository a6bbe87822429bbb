"""An array whose lines are read as they stand, and the trades that keep its rows right.

Two cells of different rows may exchange their columns if neither passes a neighbour in any of the
four lines. Each row then reads as before, and each column has one new entry in the old place. Two
cells of one row may exchange their entries. Either way the signs must agree.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import EncodedGroup, add, is_cyclic, negate, subtract
from gha_cp.search.common.control import STAMP, Control, Int32s, is_repeated, spend

# Columns of `OrderedGrid.cells`. SLOT is the cell's place in `down`.
ROW, COLUMN, SLOT, SIGN, VALUE = range(5)


class OrderedGrid(NamedTuple):
    """Cells are numbered row by row, and `down` lists them column by column.

    Unless the array is `alternating`, the signs only keep the layout in its shape. `defects` are
    the columns' sums less their `targets`. If lines must be simple, `seen` is a hash table for
    partial sums; otherwise it is empty. In Z and Z_v, those are compared modulo `order`.
    """

    cells: Int32s
    down: Int32s
    row_starts: Int32s
    column_starts: Int32s
    alternating: bool
    may_negate: bool
    targets: Ints
    defects: Ints
    order: int
    seen: Ints


@hot
def may_trade(grid: OrderedGrid, one: int, other: int) -> bool:
    cells = grid.cells
    if cells[one, COLUMN] == cells[other, COLUMN]:
        return False
    alike = bool(cells[one, SIGN] == cells[other, SIGN])
    if cells[one, ROW] == cells[other, ROW]:
        return alike or not grid.alternating
    return alike and _may_move(grid, one, other) and _may_move(grid, other, one)


@hot
def _may_move(grid: OrderedGrid, cell: int, other: int) -> bool:
    """Whether the cell keeps its rank in its row, and takes the other's rank in that column."""
    cells, down = grid.cells, grid.down
    row, column, slot = cells[cell, ROW], cells[other, COLUMN], cells[other, SLOT]
    return not (
        (cell > grid.row_starts[row] and cells[cell - 1, COLUMN] >= column)
        or (cell + 1 < grid.row_starts[row + 1] and cells[cell + 1, COLUMN] <= column)
        or (slot > grid.column_starts[column] and cells[down[slot - 1], ROW] >= row)
        or (slot + 1 < grid.column_starts[column + 1] and cells[down[slot + 1], ROW] <= row)
    )


@kernel
def trade(group: EncodedGroup, grid: OrderedGrid, one: int, other: int, flips: int) -> None:
    """Within a row, bit 0 of `flips` negates what `one` receives, and bit 1 what `other` does."""
    cells, defects = grid.cells, grid.defects
    column, other_column = cells[one, COLUMN], cells[other, COLUMN]
    gain = subtract(group, cells[other, VALUE], cells[one, VALUE])
    if cells[one, ROW] == cells[other, ROW]:
        value = flipped(group, cells[one, VALUE], flips & 2)
        cells[one, VALUE] = flipped(group, cells[other, VALUE], flips & 1)
        cells[other, VALUE] = value
    else:
        for field in (COLUMN, SLOT):
            cells[one, field], cells[other, field] = cells[other, field], cells[one, field]
        grid.down[cells[one, SLOT]], grid.down[cells[other, SLOT]] = one, other
    if is_cyclic(group):
        defects[column] = add(group, defects[column], gain)
        defects[other_column] = subtract(group, defects[other_column], gain)
    else:
        defects[column] = defect_of(group, grid, column)
        defects[other_column] = defect_of(group, grid, other_column)


@kernel
def defect_of(group: EncodedGroup, grid: OrderedGrid, column: int) -> int:
    total = 0
    for slot in range(grid.column_starts[column], grid.column_starts[column + 1]):
        total = add(group, total, grid.cells[grid.down[slot], VALUE])
    return subtract(group, total, grid.targets[column])


@hot
def flipped(group: EncodedGroup, value: int, flip: int) -> int:
    return negate(group, value) if flip else widened(value)


@hot
def reversed_flips(flips: int) -> int:
    """With these, the same trade undoes itself."""
    return flips >> 1 | (flips & 1) << 1


@kernel
def flips_for(
    control: Control, group: EncodedGroup, grid: OrderedGrid, one: int, other: int
) -> int:
    """How two cells of a row can exchange their entries and keep its sum, or -1 if they cannot."""
    if is_cyclic(group):
        return 0
    first, last, between = min(one, other), max(one, other), 0
    spend(control, last - first + 8)
    for cell in range(first + 1, last):
        between = add(group, between, grid.cells[cell, VALUE])
    left, right = grid.cells[first, VALUE], grid.cells[last, VALUE]
    before = add(group, add(group, left, between), right)
    for flips in range(4 if grid.may_negate else 1):
        after = add(group, flipped(group, right, flips & 1), between)
        if add(group, after, flipped(group, left, flips & 2)) == before:
            return flips if one == first else reversed_flips(flips)
    return -1


@kernel
def repeats(control: Control, group: EncodedGroup, grid: OrderedGrid, side: int, line: int) -> int:
    """How many partial sums of a line come again, other than a closing zero."""
    if len(grid.seen) == 0:
        return 0
    control.gauges[STAMP] += 1
    stamp, count, partial = control.gauges[STAMP] << 32, 0, 0
    starts = grid.row_starts if side == ROW else grid.column_starts
    is_repeated(grid.seen, stamp)
    spend(control, starts[line + 1] - starts[line])
    for slot in range(starts[line], starts[line + 1]):
        cell = slot if side == ROW else grid.down[slot]
        partial = next_partial_sum(group, grid, partial, grid.cells[cell, VALUE])
        count += is_repeated(grid.seen, stamp + partial)
    return count - (partial == 0)


@hot
def next_partial_sum(group: EncodedGroup, grid: OrderedGrid, partial: int, value: int) -> int:
    return (partial + value) % grid.order if is_cyclic(group) else add(group, partial, value)


@hot
def is_good(control: Control, group: EncodedGroup, grid: OrderedGrid, column: int) -> bool:
    return grid.defects[column] == 0 and repeats(control, group, grid, COLUMN, column) == 0


@hot
def slot_below(grid: OrderedGrid, column: int, row: int) -> int:
    """The column's first slot below the row, or its end."""
    low, high = widened(grid.column_starts[column]), widened(grid.column_starts[column + 1])
    while low < high:
        middle = (low + high) >> 1
        if grid.cells[grid.down[middle], ROW] <= row:
            low = middle + 1
        else:
            high = middle
    return low
