"""Rearranging each row of a grid, keeping its sum, so that the lines are simple.

A short column is often simple by chance. For long ones, the rows are arranged from the top down,
each so that no column returns to a partial sum that it has had.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.search.common.arithmetic import EncodedGroup, is_integer
from gha_cp.search.common.control import Control, below, spend
from gha_cp.search.ordered.kernels.grid import (
    COLUMN,
    ROW,
    SIGN,
    SLOT,
    VALUE,
    OrderedGrid,
    flips_for,
    may_trade,
    next_partial_sum,
    repeats,
    reversed_flips,
    trade,
)

_TRADES_A_CELL = 50
_FREE = -1


class Paths(NamedTuple):
    """`sums[slot]` is the column's partial sum up to there, and `table` a hash table of slots.

    Both are empty unless the columns are long.
    """

    sums: Ints
    table: Ints


@hot
def make_rows_simple(control: Control, group: EncodedGroup, grid: OrderedGrid) -> bool:
    """A row that resists trades an entry with any cell, which leaves two rows for the walk."""
    cells, all_simple = grid.cells, True
    for row in range(len(grid.row_starts) - 1):
        if not _make_simple(control, group, grid, row):
            all_simple = False
            one, other = _random_cell(control, grid, row), below(control, len(cells))
            if cells[one, SIGN] == cells[other, SIGN] or not grid.alternating:
                cells[one, VALUE], cells[other, VALUE] = cells[other, VALUE], cells[one, VALUE]
    return all_simple


@hot
def _make_simple(control: Control, group: EncodedGroup, grid: OrderedGrid, row: int) -> bool:
    count = repeats(control, group, grid, ROW, row)
    tries = _TRADES_A_CELL * (grid.row_starts[row + 1] - grid.row_starts[row])
    while count and tries and spend(control, 2):
        one, other, flips = _random_trade(control, group, grid, row)
        tries -= 1
        if flips >= 0:
            after = repeats(control, group, grid, ROW, row)
            if after <= count:
                count = after
            else:
                trade(group, grid, one, other, reversed_flips(flips))
    return count == 0


@hot
def straighten_columns(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths
) -> bool:
    """The last cell of a column is left to whatever mends its sum."""
    for place in range(len(paths.table)):
        paths.table[place] = _FREE
    row = furthest = setbacks = 0
    while row < len(grid.row_starts) - 1:
        if not spend(control, 1) or setbacks > len(grid.down):
            return False
        if _arrange(control, group, grid, paths, row):
            for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
                paths.table[_place(grid, paths, cell)] = grid.cells[cell, SLOT]
            row += 1
            furthest, setbacks = max(row, furthest), setbacks * (row <= furthest)
            continue
        setbacks += 1
        for _ in range(min(row, 1 + below(control, min(setbacks, 16)))):
            row -= 1
            # Taken out in the opposite order, keys leave the table as it was.
            for cell in range(grid.row_starts[row + 1] - 1, grid.row_starts[row] - 1, -1):
                paths.table[_place(grid, paths, cell)] = _FREE
    return True


@hot
def _arrange(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths, row: int
) -> bool:
    """In Z the defects must stay in reach, so a needless trade may not spread them."""
    count = _returns(control, group, grid, paths, row)
    for tries in range(4 * (grid.row_starts[row + 1] - grid.row_starts[row])):
        one, other, flips = _random_trade(control, group, grid, row)
        if flips >= 0:
            after = _returns(control, group, grid, paths, row)
            spreads = is_integer(group) and _has_spread_defects(grid, one, other)
            if after < count or (after == count and (count or not spreads)):
                count = after
            else:
                trade(group, grid, one, other, reversed_flips(flips))
        if count == 0 and tries >= 8:
            break
    return _returns(control, group, grid, paths, row) == 0


@hot
def _has_spread_defects(grid: OrderedGrid, one: int, other: int) -> bool:
    """Whether the two columns' defects lie more than an entry apart, and further than before."""
    cells = grid.cells
    apart = grid.defects[cells[one, COLUMN]] - grid.defects[cells[other, COLUMN]]
    before = apart - 2 * (cells[one, VALUE] - cells[other, VALUE])
    return bool(abs(apart) > max(abs(before), grid.order // 2))


@kernel
def _returns(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths, row: int
) -> int:
    """How many columns return to a partial sum at this row, and how often the row itself does."""
    count = repeats(control, group, grid, ROW, row)
    for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
        column, slot = grid.cells[cell, COLUMN], grid.cells[cell, SLOT]
        before = paths.sums[slot - 1] if slot > grid.column_starts[column] else 0
        paths.sums[slot] = next_partial_sum(group, grid, before, grid.cells[cell, VALUE])
        if slot + 1 < grid.column_starts[column + 1]:
            count += paths.sums[slot] == 0 or paths.table[_place(grid, paths, cell)] != _FREE
    return count


@kernel
def _place(grid: OrderedGrid, paths: Paths, cell: int) -> int:
    """Where the table holds the cell's column with its partial sum, or else a free place."""
    column, total = grid.cells[cell, COLUMN], paths.sums[grid.cells[cell, SLOT]]
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    place = ((total * 0x61C88647 >> 16) + start * 4) & (len(paths.table) - 1)
    while paths.table[place] != _FREE:
        if start <= paths.table[place] < stop and paths.sums[paths.table[place]] == total:
            break
        place = (place + 1) & (len(paths.table) - 1)
    return int(place)


@kernel
def _random_trade(
    control: Control, group: EncodedGroup, grid: OrderedGrid, row: int
) -> tuple[int, int, int]:
    """Returns two cells of the row, and the flips with which they have traded or else -1."""
    one, other = _random_cell(control, grid, row), _random_cell(control, grid, row)
    flips = flips_for(control, group, grid, one, other) if may_trade(grid, one, other) else -1
    if flips >= 0:
        trade(group, grid, one, other, flips)
    return one, other, flips


@hot
def _random_cell(control: Control, grid: OrderedGrid, row: int) -> int:
    start = grid.row_starts[row]
    return int(start + below(control, grid.row_starts[row + 1] - start))
