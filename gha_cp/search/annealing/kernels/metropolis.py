"""Metropolis moves on a whole array, aimed at the lines that are bad."""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.annealing.kernels.costs import BIT, Rules, line_cost, log_cost, sum_cost
from gha_cp.search.annealing.kernels.moves import (
    EXCHANGE_LINES,
    NO_MOVE,
    REORDER,
    TRADE,
    Proposal,
    make,
    propose,
    reverse,
)
from gha_cp.search.annealing.kernels.state import (
    COLUMN,
    ENTRY_GIVEN,
    GIVEN,
    ROW,
    VALUE,
    ArrayState,
    array_of,
    crossings,
    flip,
    may_switch,
    switch,
    trade_entries,
    weight_of,
)
from gha_cp.search.common.arithmetic import EncodedGroup, Items, add, is_cyclic, negate, subtract
from gha_cp.search.common.control import (
    STEPS_LEFT,
    Control,
    Int32s,
    Worklist,
    below,
    clear,
    mark,
    random_bad_line,
    random_bits,
    spend,
)

# Columns of `LineCosts.lines`. Column ON_TRIAL + c holds column c as the tried move leaves it.
COST, SUM, FAULT, ON_TRIAL = range(4)
COST_FIELDS = 2 * ON_TRIAL
_UNTOUCHED = -1
_CELLS_A_STEP = 6


class LineCosts(NamedTuple):
    """Each line's cost, sum and slot at fault, and the lines `touched` by the move on trial."""

    lines: Ints
    touched: Int32s
    bad: Worklist


class AnnealingSettings(NamedTuple):
    """`mix` lists kinds of move, to be drawn from. Temperatures are in hundredths of a BIT.

    The run cools from `hot` to `cold` as its steps run out. It also ends after `patience` steps
    with no new least cost.
    """

    scatter: bool
    mix: Int32s
    hot: int
    cold: int
    patience: int


@entry_point
def anneal(
    control: Control,
    group: EncodedGroup,
    support: Items,
    rules: Rules,
    state: ArrayState,
    line_costs: LineCosts,
    settings: AnnealingSettings,
) -> bool:
    if settings.scatter and not _scatter(control, group, support, state):
        return False
    total = least = cost_all_lines(control, group, rules, state, line_costs)
    give_up_at = control.gauges[STEPS_LEFT] - settings.patience
    cooling = ((settings.hot - settings.cold) << 40) // max(1, control.gauges[STEPS_LEFT])
    while total and spend(control, 1) and control.gauges[STEPS_LEFT] > give_up_at:
        line, slot = _focus(control, state, line_costs)
        kind = settings.mix[below(control, len(settings.mix))]
        line_sum = line_costs.lines[line, SUM]
        move = propose(control, group, support, rules, state, kind, line, slot, line_sum)
        heat = settings.cold + (control.gauges[STEPS_LEFT] * cooling >> 40)
        tolerance = (32 * BIT - log_cost(1 + random_bits(control))) * heat // 100
        if move.kind != NO_MOVE and least_rise(group, rules, state, line_costs, move) <= tolerance:
            total += try_move(control, group, rules, state, line_costs, move, line, tolerance)
            if total < least:
                least, give_up_at = total, control.gauges[STEPS_LEFT] - settings.patience
    return total == 0


@kernel
def _scatter(control: Control, group: EncodedGroup, support: Items, state: ArrayState) -> bool:
    """Shuffle what is not given, and move each cell that shares its place with a given one."""
    cells = state.cells
    for cell in range(len(cells)):
        other = below(control, cell + 1)
        if max(cells[cell, GIVEN], cells[other, GIVEN]) < ENTRY_GIVEN:
            if not support.signed and below(control, 2):
                flip(group, state, cell)
            trade_entries(state, cell, other)
    for cell in range(len(cells)):
        settled = bool(cells[cell, GIVEN])
        while not settled:
            if not spend(control, 4):
                return False
            for one in (cell, below(control, len(cells))):
                share = len(cells) // state.arrays
                other = array_of(state, cells[one, ROW]) * share + below(control, share)
                other = state.order[other] if state.arrays > 1 else other
                if may_switch(state, one, other):
                    switch(state, one, other, COLUMN)
            settled = crossings(state, cells[cell, ROW], cells[cell, COLUMN]) == 1
    return True


@hot
def _focus(control: Control, state: ArrayState, line_costs: LineCosts) -> tuple[int, int]:
    """A line and one of its slots: mostly a bad line, and mostly at or just before its fault."""
    if below(control, 10):
        line = random_bad_line(control, line_costs.bad)
        if line_costs.lines[line, FAULT] >= 0 and below(control, 4):
            slot = line_costs.lines[line, FAULT] - below(control, 3) // 2
            return line, max(state.starts[line], slot)
    else:
        line = below(control, len(line_costs.lines))
    return line, state.starts[line] + below(control, weight_of(state, line))


@kernel
def cost_all_lines(
    control: Control, group: EncodedGroup, rules: Rules, state: ArrayState, line_costs: LineCosts
) -> int:
    """Returns the total cost."""
    clear(control, line_costs.bad)
    total = 0
    for line in range(len(line_costs.lines)):
        total += _assess(control, group, rules, state, line_costs.lines, line)
        _close(control, line_costs, line, True)
    return total


@hot
def least_rise(
    group: EncodedGroup, rules: Rules, state: ArrayState, line_costs: LineCosts, move: Proposal
) -> int:
    """A bound from the sums alone, which spares most trades their trial."""
    if move.kind != TRADE or move.one == move.other or rules.weak or not is_cyclic(group):
        return 0
    one, other = state.cells[move.one, VALUE], state.cells[move.other, VALUE]
    gain = subtract(group, negate(group, other) if move.flips & 1 else other, one)
    other_gain = subtract(group, negate(group, one) if move.flips & 2 else one, other)
    lines, rise = line_costs.lines, 0
    for side in (ROW, COLUMN):
        line, other_line = state.cells[move.one, side], state.cells[move.other, side]
        total = add(group, lines[other_line, SUM], other_gain)
        if line != other_line:
            rise += sum_cost(group, rules, other_line, total) - lines[other_line, COST]
            total = lines[line, SUM]
        rise += sum_cost(group, rules, line, add(group, total, gain)) - lines[line, COST]
    return rise


@hot
def try_move(
    control: Control,
    group: EncodedGroup,
    rules: Rules,
    state: ArrayState,
    line_costs: LineCosts,
    move: Proposal,
    line: int,
    tolerance: int,
) -> int:
    """Keep the move if the cost rises by at most the tolerance. Returns the rise."""
    count, rise, read = _list_touched(state, line_costs, move, line), 0, 0
    for place in range(count):
        rise -= line_costs.lines[line_costs.touched[place], COST]
        read += weight_of(state, line_costs.touched[place])
    spend(control, 1 + read // _CELLS_A_STEP)
    make(group, state, move)
    for place in range(count):
        if rise <= tolerance:
            touched = line_costs.touched[place]
            rise += _assess(control, group, rules, state, line_costs.lines, touched)
    for place in range(count):
        _close(control, line_costs, line_costs.touched[place], rise <= tolerance)
    if rise > tolerance:
        make(group, state, reverse(move))
        return 0
    return rise


@hot
def _assess(
    control: Control, group: EncodedGroup, rules: Rules, state: ArrayState, lines: Ints, line: int
) -> int:
    cost, total, fault = line_cost(control, group, rules, state, line)
    lines[line, ON_TRIAL + COST], lines[line, ON_TRIAL + SUM] = cost, total
    lines[line, ON_TRIAL + FAULT] = fault
    return cost


@hot
def _close(control: Control, line_costs: LineCosts, line: int, keep: bool) -> None:
    if keep:
        for field in range(ON_TRIAL):
            line_costs.lines[line, field] = line_costs.lines[line, ON_TRIAL + field]
        mark(control, line_costs.bad, line, line_costs.lines[line, COST] > 0)
    line_costs.lines[line, ON_TRIAL + COST] = _UNTOUCHED


@hot
def _list_touched(state: ArrayState, line_costs: LineCosts, move: Proposal, line: int) -> int:
    if move.kind == REORDER:
        return _touch(line_costs, line, 0)
    count = 0
    for part in (move.other, move.one):
        if move.kind == EXCHANGE_LINES:
            count = _touch(line_costs, part, count)
            for slot in range(state.starts[part], state.starts[part + 1]):
                count = _touch(line_costs, state.cells[state.order[slot], 1 - move.side], count)
        else:
            count = _touch(line_costs, state.cells[part, ROW], count)
            count = _touch(line_costs, state.cells[part, COLUMN], count)
    return count


@hot
def _touch(line_costs: LineCosts, line: int, count: int) -> int:
    if line_costs.lines[line, ON_TRIAL + COST] != _UNTOUCHED:
        return count
    line_costs.lines[line, ON_TRIAL + COST], line_costs.touched[count] = 0, line
    return count + 1
