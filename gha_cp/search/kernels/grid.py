"""A whole array: the state of the annealer, and the changes that it makes. Each undoes itself."""

from typing import NamedTuple

from gha_cp.search.compiling import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, negate
from gha_cp.search.kernels.control import Int32s

# Columns of `Grid.cells`. The first two are the cell's lines, so a side is a column number.
# SIGN is kept apart from VALUE because an involution may stand for either sign.
ROW, COLUMN, VALUE, SIGN, ITEM, GIVEN = range(6)
CELL_FIELDS = 6
NOTHING_GIVEN, PLACE_GIVEN, ENTRY_GIVEN = range(3)


class Grid(NamedTuple):
    """The first `rows` lines are rows, and the rest columns.

    Line l lists its cells in `order`, from `starts[l]` up to `starts[l + 1]`. When `natural`, it
    lists them as they stand in the array. `homes[item]` is the cell that holds an item.
    """

    rows: int
    natural: bool
    starts: Int32s
    order: Int32s
    cells: Int32s
    homes: Int32s


@hot
def side_of(grid: Grid, line: int) -> int:
    return ROW if line < grid.rows else COLUMN


@hot
def weight_of(grid: Grid, line: int) -> int:
    return int(grid.starts[line + 1] - grid.starts[line])


@hot
def flip(group: Arithmetic, grid: Grid, cell: int) -> None:
    grid.cells[cell, VALUE] = negate(group, grid.cells[cell, VALUE])
    grid.cells[cell, SIGN] = -grid.cells[cell, SIGN]


@hot
def trade_entries(grid: Grid, one: int, other: int) -> None:
    cells = grid.cells
    for field in range(VALUE, ITEM + 1):
        cells[one, field], cells[other, field] = cells[other, field], cells[one, field]
    grid.homes[cells[one, ITEM]], grid.homes[cells[other, ITEM]] = one, other


@kernel
def crossings(grid: Grid, row: int, column: int) -> int:
    """How many cells the two lines share."""
    line, side, wanted = row, COLUMN, column
    if weight_of(grid, column) < weight_of(grid, row):
        line, side, wanted = column, ROW, row
    count = 0
    for slot in range(grid.starts[line], grid.starts[line + 1]):
        count += grid.cells[grid.order[slot], side] == wanted
    return count


@hot
def may_switch(grid: Grid, one: int, other: int) -> bool:
    """Whether the cells are opposite corners of a rectangle whose other corners are empty."""
    cells = grid.cells
    return not (
        cells[one, GIVEN]
        or cells[other, GIVEN]
        or crossings(grid, cells[one, ROW], cells[other, COLUMN])
        or crossings(grid, cells[other, ROW], cells[one, COLUMN])
    )


@kernel
def switch(grid: Grid, one: int, other: int, side: int) -> None:
    """Two cells exchange their lines of one side. The other side's lines keep their entries."""
    cells, order = grid.cells, grid.order
    for cell, replacement in ((one, other), (other, one)):
        slot = grid.starts[cells[cell, side]]
        while order[slot] != cell:
            slot += 1
        order[slot] = replacement
    cells[one, side], cells[other, side] = cells[other, side], cells[one, side]
    if grid.natural:
        for cell in (one, other):
            _sort(grid, cells[cell, ROW])
            _sort(grid, cells[cell, COLUMN])


@kernel
def exchange_lines(grid: Grid, one: int, other: int) -> None:
    """Two parallel lines of equal weight change places. The grid must be natural."""
    cells, order, side = grid.cells, grid.order, side_of(grid, one)
    first, second = grid.starts[one], grid.starts[other]
    for step in range(weight_of(grid, one)):
        order[first + step], order[second + step] = order[second + step], order[first + step]
        cells[order[first + step], side], cells[order[second + step], side] = one, other
    for step in range(weight_of(grid, one)):
        _sort(grid, cells[order[first + step], 1 - side])
        if cells[order[second + step], 1 - side] != cells[order[first + step], 1 - side]:
            _sort(grid, cells[order[second + step], 1 - side])


@kernel
def _sort(grid: Grid, line: int) -> None:
    """By insertion, since at most two cells are out of place."""
    cells, order, start = grid.cells, grid.order, grid.starts[line]
    across = 1 - side_of(grid, line)
    for slot in range(start + 1, grid.starts[line + 1]):
        cell, place = order[slot], slot
        while place > start and cells[order[place - 1], across] > cells[cell, across]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = cell
