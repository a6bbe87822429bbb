"""A whole array: the state of annealing, and the changes that it makes. Each undoes itself."""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import EncodedGroup, negate
from gha_cp.search.common.control import Int32s

# Columns of `ArrayState.cells`. The first two are its lines, so a side is a column number.
# SIGN is kept apart from VALUE because an involution may stand for either sign.
# VALUE and SIGN are as the row reads them. In a weak array, the column negates them if FLIPPED.
ROW, COLUMN, VALUE, SIGN, FLIPPED, ITEM, GIVEN = range(7)
CELL_FIELDS = 7
NOTHING_GIVEN, PLACE_GIVEN, ENTRY_GIVEN = range(3)


class ArrayState(NamedTuple):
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
def side_of(state: ArrayState, line: int) -> int:
    return ROW if line < state.rows else COLUMN


@hot
def weight_of(state: ArrayState, line: int) -> int:
    return int(state.starts[line + 1] - state.starts[line])


@hot
def array_of(state: ArrayState, line: int) -> int:
    if state.arrays == 1:
        return 0
    if line < state.rows:
        return line * state.arrays // state.rows
    return (line - state.rows) * state.arrays // (len(state.starts) - 1 - state.rows)


@hot
def value_in(group: EncodedGroup, state: ArrayState, side: int, cell: int) -> int:
    value = widened(state.cells[cell, VALUE])
    return negate(group, value) if side & state.cells[cell, FLIPPED] else value


@hot
def sign_in(state: ArrayState, side: int, cell: int) -> int:
    return int(state.cells[cell, SIGN] * (1 - 2 * (side & state.cells[cell, FLIPPED])))


@hot
def flip(group: EncodedGroup, state: ArrayState, cell: int) -> None:
    state.cells[cell, VALUE] = negate(group, state.cells[cell, VALUE])
    state.cells[cell, SIGN] = -state.cells[cell, SIGN]


@hot
def trade_entries(state: ArrayState, one: int, other: int) -> None:
    cells = state.cells
    for field in range(VALUE, ITEM + 1):
        cells[one, field], cells[other, field] = cells[other, field], cells[one, field]
    state.homes[cells[one, ITEM]], state.homes[cells[other, ITEM]] = one, other


@kernel
def crossings(state: ArrayState, row: int, column: int) -> int:
    """How many cells the two lines share."""
    line, side, wanted = row, COLUMN, column
    if weight_of(state, column) < weight_of(state, row):
        line, side, wanted = column, ROW, row
    count = 0
    for slot in range(state.starts[line], state.starts[line + 1]):
        count += state.cells[state.order[slot], side] == wanted
    return count


@hot
def may_switch(state: ArrayState, one: int, other: int) -> bool:
    """Whether the cells are opposite corners of a rectangle whose other corners are empty."""
    cells = state.cells
    return not (
        cells[one, GIVEN]
        or cells[other, GIVEN]
        or array_of(state, cells[one, ROW]) != array_of(state, cells[other, ROW])
        or crossings(state, cells[one, ROW], cells[other, COLUMN])
        or crossings(state, cells[other, ROW], cells[one, COLUMN])
    )


@kernel
def switch(state: ArrayState, one: int, other: int, side: int) -> None:
    """Two cells exchange their lines of one side. The other side's lines keep their entries."""
    cells, order = state.cells, state.order
    for cell, replacement in ((one, other), (other, one)):
        slot = state.starts[cells[cell, side]]
        while order[slot] != cell:
            slot += 1
        order[slot] = replacement
    cells[one, side], cells[other, side] = cells[other, side], cells[one, side]
    if state.natural:
        for cell in (one, other):
            _sort(state, cells[cell, ROW])
            _sort(state, cells[cell, COLUMN])


@kernel
def exchange_lines(state: ArrayState, one: int, other: int) -> None:
    """Two parallel lines of equal weight change places. The array must be natural."""
    cells, order, side = state.cells, state.order, side_of(state, one)
    first, second = state.starts[one], state.starts[other]
    for step in range(weight_of(state, one)):
        order[first + step], order[second + step] = order[second + step], order[first + step]
        cells[order[first + step], side], cells[order[second + step], side] = one, other
    for step in range(weight_of(state, one)):
        _sort(state, cells[order[first + step], 1 - side])
        if cells[order[second + step], 1 - side] != cells[order[first + step], 1 - side]:
            _sort(state, cells[order[second + step], 1 - side])


@kernel
def _sort(state: ArrayState, line: int) -> None:
    """By insertion, since at most two cells are out of place."""
    cells, order, start = state.cells, state.order, state.starts[line]
    across = 1 - side_of(state, line)
    for slot in range(start + 1, state.starts[line + 1]):
        cell, place = order[slot], slot
        while place > start and cells[order[place - 1], across] > cells[cell, across]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = cell
