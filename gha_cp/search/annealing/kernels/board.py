"""A whole array: the state of annealing, and the changes that it makes. Each undoes itself."""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import EncodedGroup, negate
from gha_cp.search.common.control import Int32s

# Columns of `AnnealingBoard.cells`. The first two are the cell's lines, so a side is a column
# number.
# SIGN is kept apart from VALUE because an involution may stand for either sign.
# VALUE and SIGN are as the row reads them. In a weak array, the column negates them if FLIPPED.
ROW, COLUMN, VALUE, SIGN, FLIPPED, ITEM, GIVEN = range(7)
CELL_FIELDS = 7
NOTHING_GIVEN, PLACE_GIVEN, ENTRY_GIVEN = range(3)


class AnnealingBoard(NamedTuple):
    """The first `rows` lines are rows, and the rest columns. They make a set of so many `arrays`.

    Line l lists its cells in `order`, from `starts[l]` up to `starts[l + 1]`. When `natural`, it
    lists them as they stand in the array. `homes[item]` is the cell that holds an item.
    """

    rows: int
    arrays: int
    natural: bool
    starts: Int32s
    order: Int32s
    cells: Int32s
    homes: Int32s


@hot
def side_of(board: AnnealingBoard, line: int) -> int:
    return ROW if line < board.rows else COLUMN


@hot
def weight_of(board: AnnealingBoard, line: int) -> int:
    return int(board.starts[line + 1] - board.starts[line])


@hot
def array_of(board: AnnealingBoard, line: int) -> int:
    if board.arrays == 1:
        return 0
    if line < board.rows:
        return line * board.arrays // board.rows
    return (line - board.rows) * board.arrays // (len(board.starts) - 1 - board.rows)


@hot
def value_in(group: EncodedGroup, board: AnnealingBoard, side: int, cell: int) -> int:
    value = widened(board.cells[cell, VALUE])
    return negate(group, value) if side & board.cells[cell, FLIPPED] else value


@hot
def sign_in(board: AnnealingBoard, side: int, cell: int) -> int:
    return int(board.cells[cell, SIGN] * (1 - 2 * (side & board.cells[cell, FLIPPED])))


@hot
def flip(group: EncodedGroup, board: AnnealingBoard, cell: int) -> None:
    board.cells[cell, VALUE] = negate(group, board.cells[cell, VALUE])
    board.cells[cell, SIGN] = -board.cells[cell, SIGN]


@hot
def trade_entries(board: AnnealingBoard, one: int, other: int) -> None:
    cells = board.cells
    for field in range(VALUE, ITEM + 1):
        cells[one, field], cells[other, field] = cells[other, field], cells[one, field]
    board.homes[cells[one, ITEM]], board.homes[cells[other, ITEM]] = one, other


@kernel
def crossings(board: AnnealingBoard, row: int, column: int) -> int:
    """How many cells the two lines share."""
    line, side, wanted = row, COLUMN, column
    if weight_of(board, column) < weight_of(board, row):
        line, side, wanted = column, ROW, row
    count = 0
    for slot in range(board.starts[line], board.starts[line + 1]):
        count += board.cells[board.order[slot], side] == wanted
    return count


@hot
def may_switch(board: AnnealingBoard, one: int, other: int) -> bool:
    """Whether the cells are opposite corners of a rectangle whose other corners are empty."""
    cells = board.cells
    return not (
        cells[one, GIVEN]
        or cells[other, GIVEN]
        or array_of(board, cells[one, ROW]) != array_of(board, cells[other, ROW])
        or crossings(board, cells[one, ROW], cells[other, COLUMN])
        or crossings(board, cells[other, ROW], cells[one, COLUMN])
    )


@kernel
def switch(board: AnnealingBoard, one: int, other: int, side: int) -> None:
    """Two cells exchange their lines of one side. The other side's lines keep their entries."""
    cells, order = board.cells, board.order
    for cell, replacement in ((one, other), (other, one)):
        slot = board.starts[cells[cell, side]]
        while order[slot] != cell:
            slot += 1
        order[slot] = replacement
    cells[one, side], cells[other, side] = cells[other, side], cells[one, side]
    if board.natural:
        for cell in (one, other):
            _sort(board, cells[cell, ROW])
            _sort(board, cells[cell, COLUMN])


@kernel
def exchange_lines(board: AnnealingBoard, one: int, other: int) -> None:
    """Two parallel lines of equal weight change places. The board must be natural."""
    cells, order, side = board.cells, board.order, side_of(board, one)
    first, second = board.starts[one], board.starts[other]
    for step in range(weight_of(board, one)):
        order[first + step], order[second + step] = order[second + step], order[first + step]
        cells[order[first + step], side], cells[order[second + step], side] = one, other
    for step in range(weight_of(board, one)):
        _sort(board, cells[order[first + step], 1 - side])
        if cells[order[second + step], 1 - side] != cells[order[first + step], 1 - side]:
            _sort(board, cells[order[second + step], 1 - side])


@kernel
def _sort(board: AnnealingBoard, line: int) -> None:
    """By insertion, since at most two cells are out of place."""
    cells, order, start = board.cells, board.order, board.starts[line]
    across = 1 - side_of(board, line)
    for slot in range(start + 1, board.starts[line + 1]):
        cell, place = order[slot], slot
        while place > start and cells[order[place - 1], across] > cells[cell, across]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = cell
