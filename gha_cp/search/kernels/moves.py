"""The annealer's proposals. Each starts from a slot of a line that needs mending."""

from typing import NamedTuple

from gha_cp.search.compiling import hot
from gha_cp.search.kernels.arithmetic import Arithmetic, add, is_cyclic, negate, subtract
from gha_cp.search.kernels.control import Control, below
from gha_cp.search.kernels.costs import Rules, goal_for, sum_of_slots
from gha_cp.search.kernels.grid import (
    ENTRY_GIVEN,
    GIVEN,
    SIGN,
    VALUE,
    Grid,
    exchange_lines,
    flip,
    may_switch,
    side_of,
    switch,
    trade_entries,
    weight_of,
)
from gha_cp.search.kernels.stock import Stock, items_for

# The first five are ways to choose a TRADE of two entries: for the value that mends the line, for a
# value close by, along the crossing line, with any cell, and with the entry's own negative.
REPAIR, NUDGE, ACROSS, ANYWHERE, NEGATE, SWITCH, EXCHANGE_LINES, REORDER, TRADE, NO_MOVE = range(10)
_FARTHEST_NUDGE = 3


class Move(NamedTuple):
    """`one` and `other` are cells, but lines for EXCHANGE_LINES and slots for REORDER.

    Bit 0 of `flips` negates what ends up in cell `one`, and bit 1 likewise for `other`.
    """

    kind: int
    one: int
    other: int
    side: int
    flips: int


@hot
def _move(kind: int, one: int, other: int, side: int, flips: int) -> Move:
    """A kernel's integers are all of one width, so every move has the same type."""
    return Move(kind, one, other, side, flips)


@hot
def make(group: Arithmetic, grid: Grid, move: Move) -> None:
    if move.kind == EXCHANGE_LINES:
        exchange_lines(grid, move.one, move.other)
    elif move.kind == REORDER:
        grid.order[move.one], grid.order[move.other] = grid.order[move.other], grid.order[move.one]
    elif move.kind == SWITCH:
        switch(grid, move.one, move.other, move.side)
    else:
        trade_entries(grid, move.one, move.other)
    if move.flips & 1:
        flip(group, grid, move.one)
    if move.flips & 2:
        flip(group, grid, move.other)


@hot
def reverse(move: Move) -> Move:
    flips = move.flips if move.kind == SWITCH else move.flips >> 1 | (move.flips & 1) << 1
    return _move(move.kind, move.one, move.other, move.side, flips)


@hot
def propose(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    rules: Rules,
    grid: Grid,
    kind: int,
    line: int,
    slot: int,
    total: int,
) -> Move:
    side, cell = side_of(grid, line), grid.order[slot]
    if kind == REORDER:
        return _move(kind, slot, _nearby_slot(control, grid, line, slot), side, 0)
    if kind == EXCHANGE_LINES:
        return _line_exchange(control, grid, line, slot)
    if kind == SWITCH:
        other = _cell_of_nearby_line(control, grid, line)
        flips = below(control, 4) * (rules.alternating and not stock.signed)
        kind = kind if may_switch(grid, cell, other) else NO_MOVE
        return _move(kind, cell, other, below(control, 2), flips)
    if kind <= NUDGE:
        if kind == REPAIR:
            wanted = _mending_value(group, rules, grid, line, slot, total)
        else:
            step = min(1 + below(control, _FARTHEST_NUDGE), rules.order - 1)
            wanted = add(
                group, grid.cells[cell, VALUE], step if below(control, 2) else negate(group, step)
            )
        first, copies = items_for(stock, group, wanted)
        if not copies:
            return _move(NO_MOVE, 0, 0, 0, 0)
        other = grid.homes[first + below(control, copies)]
        # Negating both or neither passes the defect on with its size unchanged.
        flips = 3 * (grid.cells[other, VALUE] != wanted)
    elif kind == ACROSS:
        other, flips = _random_cell(control, grid, grid.cells[cell, 1 - side]), 0
    elif kind == ANYWHERE:
        other, flips = below(control, len(grid.cells)), below(control, 4)
    else:
        other, flips = cell, 1
    return _trade(control, group, stock, rules, grid, cell, other, flips)


@hot
def _trade(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    rules: Rules,
    grid: Grid,
    one: int,
    other: int,
    flips: int,
) -> Move:
    cells = grid.cells
    if one == other:
        flips = 1
    elif rules.alternating and below(control, 8):
        flips = 3 * (cells[one, SIGN] != cells[other, SIGN])
    if one == other and cells[one, VALUE] == negate(group, cells[one, VALUE]):
        # An involution changes its sign and stays what it is, so nothing forbids that.
        return _move(TRADE, one, other, 0, flips)
    given = max(cells[one, GIVEN], cells[other, GIVEN]) == ENTRY_GIVEN
    return _move(NO_MOVE if given else TRADE, one, other, 0, 0 if stock.signed else flips)


@hot
def _mending_value(
    group: Arithmetic, rules: Rules, grid: Grid, line: int, slot: int, total: int
) -> int:
    gain = subtract(group, goal_for(rules, total), total)
    if not is_cyclic(group):
        before = sum_of_slots(group, grid, grid.starts[line], slot)
        gain = add(group, negate(group, before), add(group, gain, before))
    return add(group, gain, grid.cells[grid.order[slot], VALUE])


@hot
def _line_exchange(control: Control, grid: Grid, line: int, slot: int) -> Move:
    """Exchanging the crossing lines of two neighbouring cells changes few partial sums."""
    across = 1 - side_of(grid, line)
    one = grid.cells[grid.order[slot], across]
    other = grid.cells[grid.order[_nearby_slot(control, grid, line, slot)], across]
    if weight_of(grid, one) != weight_of(grid, other) or not below(control, 8):
        other = grid.cells[below(control, len(grid.cells)), across]
    fits = one != other and weight_of(grid, one) == weight_of(grid, other)
    return _move(EXCHANGE_LINES if fits else NO_MOVE, one, other, across, 0)


@hot
def _nearby_slot(control: Control, grid: Grid, line: int, slot: int) -> int:
    """Mostly the next one, since that changes only the partial sum at the slot."""
    start, weight = grid.starts[line], weight_of(grid, line)
    step = 1 + (0 if below(control, 2) else below(control, min(weight, 1 << below(control, 8))))
    return int(start + (slot - start + step) % weight)


@hot
def _cell_of_nearby_line(control: Control, grid: Grid, line: int) -> int:
    other = line + 2 * below(control, 2) - 1
    if 0 <= other < len(grid.starts) - 1 and below(control, 4):
        return _random_cell(control, grid, other)
    return below(control, len(grid.cells))


@hot
def _random_cell(control: Control, grid: Grid, line: int) -> int:
    return int(grid.order[grid.starts[line] + below(control, weight_of(grid, line))])
