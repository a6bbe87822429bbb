"""The moves that annealing proposes. Each starts from a slot of a line that needs mending."""

from typing import NamedTuple

from gha_cp.jit.marks import hot
from gha_cp.search.annealing.kernels.costs import Rules, goal_for, sum_up_to
from gha_cp.search.annealing.kernels.state import (
    ENTRY_GIVEN,
    FLIPPED,
    GIVEN,
    ROW,
    SIGN,
    VALUE,
    ArrayState,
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
from gha_cp.search.common.arithmetic import (
    EncodedGroup,
    Items,
    add,
    is_cyclic,
    items_for,
    negate,
    subtract,
)
from gha_cp.search.common.control import Control, below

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
def make(group: EncodedGroup, state: ArrayState, move: Proposal) -> None:
    if move.kind == EXCHANGE_LINES:
        exchange_lines(state, move.one, move.other)
    elif move.kind == REORDER:
        order = state.order
        order[move.one], order[move.other] = order[move.other], order[move.one]
    elif move.kind == SWITCH:
        switch(state, move.one, move.other, move.side)
    elif move.kind == TWIST:
        state.cells[move.one, FLIPPED] ^= 1
    else:
        trade_entries(state, move.one, move.other)
    if move.flips & 1:
        flip(group, state, move.one)
    if move.flips & 2:
        flip(group, state, move.other)


@hot
def reverse(move: Proposal) -> Proposal:
    flips = move.flips if move.kind == SWITCH else move.flips >> 1 | (move.flips & 1) << 1
    return _move(move.kind, move.one, move.other, move.side, flips)


@hot
def propose(
    control: Control,
    group: EncodedGroup,
    support: Items,
    rules: Rules,
    state: ArrayState,
    kind: int,
    line: int,
    slot: int,
    total: int,
) -> Proposal:
    side, cell = side_of(state, line), state.order[slot]
    if kind == REORDER:
        return _move(kind, slot, _nearby_slot(control, state, line, slot, 1), side, 0)
    if kind == EXCHANGE_LINES:
        return _line_exchange(control, state, line, slot, 1 + rules.alternating)
    if kind == TWIST:
        by_row = side == ROW and state.cells[cell, GIVEN] != ENTRY_GIVEN
        return _move(kind, cell, cell, 0, int(by_row))
    if kind == SWITCH:
        other = _cell_of_nearby_line(control, state, line)
        flips = below(control, 4) * ((rules.alternating or rules.shiftable) and not support.signed)
        kind = kind if may_switch(state, cell, other) else NO_MOVE
        return _move(kind, cell, other, below(control, 2), flips)
    if kind <= NUDGE:
        if kind == REPAIR:
            wanted = _mending_value(group, rules, state, line, slot, total)
        else:
            step = min(1 + below(control, _FARTHEST_NUDGE), rules.order - 1)
            step = step if below(control, 2) else negate(group, step)
            wanted = add(group, value_in(group, state, side, cell), step)
        first, copies = items_for(support, group, wanted)
        if not copies:
            return _move(NO_MOVE, 0, 0, 0, 0)
        other = state.homes[first + below(control, copies)]
        # Negating both or neither passes the defect on with its size unchanged.
        flips = 3 * (value_in(group, state, side, other) != wanted)
    elif kind == ACROSS:
        other, flips = _random_cell(control, state, state.cells[cell, 1 - side]), 0
    elif kind == ANYWHERE:
        other, flips = below(control, len(state.cells)), below(control, 4)
    else:
        other, flips = cell, 1
    return _trade(control, group, support, rules, state, cell, other, flips)


@hot
def _trade(
    control: Control,
    group: EncodedGroup,
    support: Items,
    rules: Rules,
    state: ArrayState,
    one: int,
    other: int,
    flips: int,
) -> Proposal:
    cells = state.cells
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
    group: EncodedGroup, rules: Rules, state: ArrayState, line: int, slot: int, total: int
) -> int:
    gain = subtract(group, goal_for(rules, line, total), total)
    if not is_cyclic(group):
        before = sum_up_to(group, state, line, slot)
        gain = add(group, negate(group, before), add(group, gain, before))
    return add(group, gain, value_in(group, state, side_of(state, line), state.order[slot]))


@hot
def _line_exchange(
    control: Control, state: ArrayState, line: int, slot: int, stride: int
) -> Proposal:
    """Exchanging the crossing lines of two neighbouring cells changes few partial sums.

    Where signs alternate, the neighbour is the next cell but one.
    """
    across = 1 - side_of(state, line)
    one = state.cells[state.order[slot], across]
    other = state.cells[state.order[_nearby_slot(control, state, line, slot, stride)], across]
    if weight_of(state, one) != weight_of(state, other) or not below(control, 8):
        other = state.cells[below(control, len(state.cells)), across]
    fits = one != other and weight_of(state, one) == weight_of(state, other)
    fits = fits and array_of(state, one) == array_of(state, other)
    return _move(EXCHANGE_LINES if fits else NO_MOVE, one, other, across, 0)


@hot
def _nearby_slot(control: Control, state: ArrayState, line: int, slot: int, stride: int) -> int:
    """Mostly the next one, since that changes only the partial sum at the slot."""
    start, weight = state.starts[line], weight_of(state, line)
    step = 1 + (0 if below(control, 2) else below(control, min(weight, 1 << below(control, 8))))
    return int(start + (slot - start + stride * step) % weight)


@hot
def _cell_of_nearby_line(control: Control, state: ArrayState, line: int) -> int:
    other = line + 2 * below(control, 2) - 1
    if 0 <= other < len(state.starts) - 1 and below(control, 4):
        return _random_cell(control, state, other)
    return below(control, len(state.cells))


@hot
def _random_cell(control: Control, state: ArrayState, line: int) -> int:
    return int(state.order[state.starts[line] + below(control, weight_of(state, line))])
