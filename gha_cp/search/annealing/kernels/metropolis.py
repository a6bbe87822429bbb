"""Metropolis moves on a whole array, aimed at the lines that are bad."""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.annealing.kernels.board import (
    COLUMN,
    ENTRY_GIVEN,
    GIVEN,
    ROW,
    VALUE,
    AnnealingBoard,
    array_of,
    crossings,
    flip,
    may_switch,
    switch,
    trade_entries,
    weight_of,
)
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
from gha_cp.search.common.arithmetic import EncodedGroup, add, is_cyclic, negate, subtract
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
from gha_cp.search.common.support import EncodedSupport

# Columns of `LineCosts.lines`. Column ON_TRIAL + c holds column c as the move on trial would have
# it.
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
    support: EncodedSupport,
    rules: Rules,
    board: AnnealingBoard,
    line_costs: LineCosts,
    settings: AnnealingSettings,
) -> bool:
    if settings.scatter and not _scatter(control, group, support, board):
        return False
    total = least = cost_all_lines(control, group, rules, board, line_costs)
    give_up_at = control.gauges[STEPS_LEFT] - settings.patience
    cooling = ((settings.hot - settings.cold) << 40) // max(1, control.gauges[STEPS_LEFT])
    while total and spend(control, 1) and control.gauges[STEPS_LEFT] > give_up_at:
        line, slot = _focus(control, board, line_costs)
        kind = settings.mix[below(control, len(settings.mix))]
        move = propose(
            control, group, support, rules, board, kind, line, slot, line_costs.lines[line, SUM]
        )
        heat = settings.cold + (control.gauges[STEPS_LEFT] * cooling >> 40)
        tolerance = (32 * BIT - log_cost(1 + random_bits(control))) * heat // 100
        if move.kind != NO_MOVE and least_rise(group, rules, board, line_costs, move) <= tolerance:
            total += try_move(control, group, rules, board, line_costs, move, line, tolerance)
            if total < least:
                least, give_up_at = total, control.gauges[STEPS_LEFT] - settings.patience
    return total == 0


@kernel
def _scatter(
    control: Control, group: EncodedGroup, support: EncodedSupport, board: AnnealingBoard
) -> bool:
    """Shuffle what is not given, and move each cell that shares its place with a given one."""
    cells = board.cells
    for cell in range(len(cells)):
        other = below(control, cell + 1)
        if max(cells[cell, GIVEN], cells[other, GIVEN]) < ENTRY_GIVEN:
            if not support.signed and below(control, 2):
                flip(group, board, cell)
            trade_entries(board, cell, other)
    for cell in range(len(cells)):
        settled = bool(cells[cell, GIVEN])
        while not settled:
            if not spend(control, 4):
                return False
            for one in (cell, below(control, len(cells))):
                share = len(cells) // board.arrays
                other = array_of(board, cells[one, ROW]) * share + below(control, share)
                other = board.order[other] if board.arrays > 1 else other
                if may_switch(board, one, other):
                    switch(board, one, other, COLUMN)
            settled = crossings(board, cells[cell, ROW], cells[cell, COLUMN]) == 1
    return True


@hot
def _focus(control: Control, board: AnnealingBoard, line_costs: LineCosts) -> tuple[int, int]:
    """A line and one of its slots: mostly a bad line, and mostly at or just before its fault."""
    if below(control, 10):
        line = random_bad_line(control, line_costs.bad)
        if line_costs.lines[line, FAULT] >= 0 and below(control, 4):
            return line, max(
                board.starts[line], line_costs.lines[line, FAULT] - below(control, 3) // 2
            )
    else:
        line = below(control, len(line_costs.lines))
    return line, board.starts[line] + below(control, weight_of(board, line))


@kernel
def cost_all_lines(
    control: Control,
    group: EncodedGroup,
    rules: Rules,
    board: AnnealingBoard,
    line_costs: LineCosts,
) -> int:
    """Returns the total cost."""
    clear(control, line_costs.bad)
    total = 0
    for line in range(len(line_costs.lines)):
        total += _assess(control, group, rules, board, line_costs, line)
        _close(control, line_costs, line, True)
    return total


@hot
def least_rise(
    group: EncodedGroup, rules: Rules, board: AnnealingBoard, line_costs: LineCosts, move: Proposal
) -> int:
    """A bound from the sums alone, which spares most trades their trial."""
    if move.kind != TRADE or move.one == move.other or rules.weak or not is_cyclic(group):
        return 0
    one, other = board.cells[move.one, VALUE], board.cells[move.other, VALUE]
    gain = subtract(group, negate(group, other) if move.flips & 1 else other, one)
    other_gain = subtract(group, negate(group, one) if move.flips & 2 else one, other)
    lines, rise = line_costs.lines, 0
    for side in (ROW, COLUMN):
        line, other_line = board.cells[move.one, side], board.cells[move.other, side]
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
    board: AnnealingBoard,
    line_costs: LineCosts,
    move: Proposal,
    line: int,
    tolerance: int,
) -> int:
    """Keep the move if the cost rises by at most the tolerance. Returns the rise."""
    count, rise, read = _list_touched(board, line_costs, move, line), 0, 0
    for place in range(count):
        rise -= line_costs.lines[line_costs.touched[place], COST]
        read += weight_of(board, line_costs.touched[place])
    spend(control, 1 + read // _CELLS_A_STEP)
    make(group, board, move)
    for place in range(count):
        if rise <= tolerance:
            rise += _assess(control, group, rules, board, line_costs, line_costs.touched[place])
    for place in range(count):
        _close(control, line_costs, line_costs.touched[place], rise <= tolerance)
    if rise > tolerance:
        make(group, board, reverse(move))
        return 0
    return rise


@hot
def _assess(
    control: Control,
    group: EncodedGroup,
    rules: Rules,
    board: AnnealingBoard,
    line_costs: LineCosts,
    line: int,
) -> int:
    cost, total, fault = line_cost(control, group, rules, board, line)
    line_costs.lines[line, ON_TRIAL + COST], line_costs.lines[line, ON_TRIAL + SUM] = cost, total
    line_costs.lines[line, ON_TRIAL + FAULT] = fault
    return cost


@hot
def _close(control: Control, line_costs: LineCosts, line: int, keep: bool) -> None:
    if keep:
        for field in range(ON_TRIAL):
            line_costs.lines[line, field] = line_costs.lines[line, ON_TRIAL + field]
        mark(control, line_costs.bad, line, line_costs.lines[line, COST] > 0)
    line_costs.lines[line, ON_TRIAL + COST] = _UNTOUCHED


@hot
def _list_touched(board: AnnealingBoard, line_costs: LineCosts, move: Proposal, line: int) -> int:
    if move.kind == REORDER:
        return _touch(line_costs, line, 0)
    count = 0
    for part in (move.other, move.one):
        if move.kind == EXCHANGE_LINES:
            count = _touch(line_costs, part, count)
            for slot in range(board.starts[part], board.starts[part + 1]):
                count = _touch(line_costs, board.cells[board.order[slot], 1 - move.side], count)
        else:
            count = _touch(line_costs, board.cells[part, ROW], count)
            count = _touch(line_costs, board.cells[part, COLUMN], count)
    return count


@hot
def _touch(line_costs: LineCosts, line: int, count: int) -> int:
    if line_costs.lines[line, ON_TRIAL + COST] != _UNTOUCHED:
        return count
    line_costs.lines[line, ON_TRIAL + COST], line_costs.touched[count] = 0, line
    return count + 1
