"""The moves that annealing proposes. Each starts from a slot of a line that needs mending."""

from typing import NamedTuple

from gha_cp.jit.marks import hot
from gha_cp.search.annealing.kernels.board import (
    ENTRY_GIVEN,
    FLIPPED,
    GIVEN,
    ROW,
    SIGN,
    VALUE,
    AnnealingBoard,
    array_of,
    exchange_lines,
    flip,
    may_switch,
    side_of,
    switch,
    trade_entries,
    value_in,
    weight_of,
)
from gha_cp.search.annealing.kernels.costs import Rules, goal_for, sum_up_to
from gha_cp.search.common.arithmetic import EncodedGroup, add, is_cyclic, negate, subtract
from gha_cp.search.common.control import Control, below
from gha_cp.search.common.support import EncodedSupport, items_for

# The first five are ways to choose a TRADE of two entries: for the value that mends the line, for a
# value close by, along the crossing line, with any cell, and with the entry's own negative.
# TWIST negates a cell of a weak array for one of its lines alone.
REPAIR, NUDGE, ACROSS, ANYWHERE, NEGATE, SWITCH, EXCHANGE_LINES, REORDER = range(8)
TWIST, TRADE, NO_MOVE = range(8, 11)
_FARTHEST_NUDGE = 3


class Proposal(NamedTuple):
    """`one` and `other` are cells, but lines for EXCHANGE_LINES and slots for REORDER.

    Bit 0 of `flips` negates what ends up in cell `one`, and bit 1 likewise for `other`.
    """

    kind: int
    one: int
    other: int
    side: int
    flips: int


@hot
def _move(kind: int, one: int, other: int, side: int, flips: int) -> Proposal:
    """A kernel's integers are all of one width, so every move has the same type."""
    return Proposal(kind, one, other, side, flips)


@hot
def make(group: EncodedGroup, board: AnnealingBoard, move: Proposal) -> None:
    if move.kind == EXCHANGE_LINES:
        exchange_lines(board, move.one, move.other)
    elif move.kind == REORDER:
        board.order[move.one], board.order[move.other] = (
            board.order[move.other],
            board.order[move.one],
        )
    elif move.kind == SWITCH:
        switch(board, move.one, move.other, move.side)
    elif move.kind == TWIST:
        board.cells[move.one, FLIPPED] ^= 1
    else:
        trade_entries(board, move.one, move.other)
    if move.flips & 1:
        flip(group, board, move.one)
    if move.flips & 2:
        flip(group, board, move.other)


@hot
def reverse(move: Proposal) -> Proposal:
    flips = move.flips if move.kind == SWITCH else move.flips >> 1 | (move.flips & 1) << 1
    return _move(move.kind, move.one, move.other, move.side, flips)


@hot
def propose(
    control: Control,
    group: EncodedGroup,
    support: EncodedSupport,
    rules: Rules,
    board: AnnealingBoard,
    kind: int,
    line: int,
    slot: int,
    total: int,
) -> Proposal:
    side, cell = side_of(board, line), board.order[slot]
    if kind == REORDER:
        return _move(kind, slot, _nearby_slot(control, board, line, slot, 1), side, 0)
    if kind == EXCHANGE_LINES:
        return _line_exchange(control, board, line, slot, 1 + rules.alternating)
    if kind == TWIST:
        by_row = side == ROW and board.cells[cell, GIVEN] != ENTRY_GIVEN
        return _move(kind, cell, cell, 0, int(by_row))
    if kind == SWITCH:
        other = _cell_of_nearby_line(control, board, line)
        flips = below(control, 4) * ((rules.alternating or rules.shiftable) and not support.signed)
        kind = kind if may_switch(board, cell, other) else NO_MOVE
        return _move(kind, cell, other, below(control, 2), flips)
    if kind <= NUDGE:
        if kind == REPAIR:
            wanted = _mending_value(group, rules, board, line, slot, total)
        else:
            step = min(1 + below(control, _FARTHEST_NUDGE), rules.order - 1)
            wanted = add(
                group,
                value_in(group, board, side, cell),
                step if below(control, 2) else negate(group, step),
            )
        first, copies = items_for(support, group, wanted)
        if not copies:
            return _move(NO_MOVE, 0, 0, 0, 0)
        other = board.homes[first + below(control, copies)]
        # Negating both or neither passes the defect on with its size unchanged.
        flips = 3 * (value_in(group, board, side, other) != wanted)
    elif kind == ACROSS:
        other, flips = _random_cell(control, board, board.cells[cell, 1 - side]), 0
    elif kind == ANYWHERE:
        other, flips = below(control, len(board.cells)), below(control, 4)
    else:
        other, flips = cell, 1
    return _trade(control, group, support, rules, board, cell, other, flips)


@hot
def _trade(
    control: Control,
    group: EncodedGroup,
    support: EncodedSupport,
    rules: Rules,
    board: AnnealingBoard,
    one: int,
    other: int,
    flips: int,
) -> Proposal:
    cells = board.cells
    if one == other:
        flips = 1
    elif (rules.alternating or rules.shiftable) and below(control, 8):
        flips = 3 * (cells[one, SIGN] != cells[other, SIGN])
    if one == other and cells[one, VALUE] == negate(group, cells[one, VALUE]):
        # An involution changes its sign and stays what it is, so nothing forbids that.
        return _move(TRADE, one, other, 0, flips)
    given = max(cells[one, GIVEN], cells[other, GIVEN]) == ENTRY_GIVEN
    return _move(NO_MOVE if given else TRADE, one, other, 0, 0 if support.signed else flips)


@hot
def _mending_value(
    group: EncodedGroup, rules: Rules, board: AnnealingBoard, line: int, slot: int, total: int
) -> int:
    gain = subtract(group, goal_for(rules, line, total), total)
    if not is_cyclic(group):
        before = sum_up_to(group, board, line, slot)
        gain = add(group, negate(group, before), add(group, gain, before))
    return add(group, gain, value_in(group, board, side_of(board, line), board.order[slot]))


@hot
def _line_exchange(
    control: Control, board: AnnealingBoard, line: int, slot: int, stride: int
) -> Proposal:
    """Exchanging the crossing lines of two neighbouring cells changes few partial sums.

    Where signs alternate, the neighbour is the next cell but one.
    """
    across = 1 - side_of(board, line)
    one = board.cells[board.order[slot], across]
    other = board.cells[board.order[_nearby_slot(control, board, line, slot, stride)], across]
    if weight_of(board, one) != weight_of(board, other) or not below(control, 8):
        other = board.cells[below(control, len(board.cells)), across]
    fits = one != other and weight_of(board, one) == weight_of(board, other)
    fits = fits and array_of(board, one) == array_of(board, other)
    return _move(EXCHANGE_LINES if fits else NO_MOVE, one, other, across, 0)


@hot
def _nearby_slot(control: Control, board: AnnealingBoard, line: int, slot: int, stride: int) -> int:
    """Mostly the next one, since that changes only the partial sum at the slot."""
    start, weight = board.starts[line], weight_of(board, line)
    step = 1 + (0 if below(control, 2) else below(control, min(weight, 1 << below(control, 8))))
    return int(start + (slot - start + stride * step) % weight)


@hot
def _cell_of_nearby_line(control: Control, board: AnnealingBoard, line: int) -> int:
    other = line + 2 * below(control, 2) - 1
    if 0 <= other < len(board.starts) - 1 and below(control, 4):
        return _random_cell(control, board, other)
    return below(control, len(board.cells))


@hot
def _random_cell(control: Control, board: AnnealingBoard, line: int) -> int:
    return int(board.order[board.starts[line] + below(control, weight_of(board, line))])
