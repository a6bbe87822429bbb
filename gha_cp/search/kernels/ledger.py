"""What each line costs, and the trial of a move."""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, add, is_cyclic, negate, subtract
from gha_cp.search.kernels.board import COLUMN, ROW, VALUE, Board, weight_of
from gha_cp.search.kernels.control import Control, Int32s, spend
from gha_cp.search.kernels.costs import Rules, line_cost, sum_cost
from gha_cp.search.kernels.moves import EXCHANGE_LINES, REORDER, TRADE, Move, make, reverse
from gha_cp.search.kernels.worklist import Worklist, clear, mark

# Columns of `Ledger.lines`. Column ON_TRIAL + c holds column c as the move on trial would have it.
COST, SUM, FAULT, ON_TRIAL = range(4)
LEDGER_FIELDS = 2 * ON_TRIAL
_UNTOUCHED = -1
_CELLS_A_STEP = 6


class Ledger(NamedTuple):
    """Each line's cost, sum and slot at fault, and the lines `touched` by the move on trial."""

    lines: Ints
    touched: Int32s
    bad: Worklist


@kernel
def open_ledger(
    control: Control, group: Arithmetic, rules: Rules, board: Board, ledger: Ledger
) -> int:
    """Returns the total cost."""
    clear(control, ledger.bad)
    total = 0
    for line in range(len(ledger.lines)):
        total += _assess(control, group, rules, board, ledger, line)
        _close(control, ledger, line, True)
    return total


@hot
def least_rise(group: Arithmetic, rules: Rules, board: Board, ledger: Ledger, move: Move) -> int:
    """A bound from the sums alone, which spares most trades their trial."""
    if move.kind != TRADE or move.one == move.other or rules.weak or not is_cyclic(group):
        return 0
    one, other = board.cells[move.one, VALUE], board.cells[move.other, VALUE]
    gain = subtract(group, negate(group, other) if move.flips & 1 else other, one)
    other_gain = subtract(group, negate(group, one) if move.flips & 2 else one, other)
    lines, rise = ledger.lines, 0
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
    group: Arithmetic,
    rules: Rules,
    board: Board,
    ledger: Ledger,
    move: Move,
    line: int,
    tolerance: int,
) -> int:
    """Keep the move if the cost rises by at most the tolerance. Returns the rise."""
    count, rise, read = _list_touched(board, ledger, move, line), 0, 0
    for place in range(count):
        rise -= ledger.lines[ledger.touched[place], COST]
        read += weight_of(board, ledger.touched[place])
    spend(control, 1 + read // _CELLS_A_STEP)
    make(group, board, move)
    for place in range(count):
        if rise <= tolerance:
            rise += _assess(control, group, rules, board, ledger, ledger.touched[place])
    for place in range(count):
        _close(control, ledger, ledger.touched[place], rise <= tolerance)
    if rise > tolerance:
        make(group, board, reverse(move))
        return 0
    return rise


@hot
def _assess(
    control: Control, group: Arithmetic, rules: Rules, board: Board, ledger: Ledger, line: int
) -> int:
    cost, total, fault = line_cost(control, group, rules, board, line)
    ledger.lines[line, ON_TRIAL + COST], ledger.lines[line, ON_TRIAL + SUM] = cost, total
    ledger.lines[line, ON_TRIAL + FAULT] = fault
    return cost


@hot
def _close(control: Control, ledger: Ledger, line: int, keep: bool) -> None:
    if keep:
        for field in range(ON_TRIAL):
            ledger.lines[line, field] = ledger.lines[line, ON_TRIAL + field]
        mark(control, ledger.bad, line, ledger.lines[line, COST] > 0)
    ledger.lines[line, ON_TRIAL + COST] = _UNTOUCHED


@hot
def _list_touched(board: Board, ledger: Ledger, move: Move, line: int) -> int:
    if move.kind == REORDER:
        return _touch(ledger, line, 0)
    count = 0
    for part in (move.other, move.one):
        if move.kind == EXCHANGE_LINES:
            count = _touch(ledger, part, count)
            for slot in range(board.starts[part], board.starts[part + 1]):
                count = _touch(ledger, board.cells[board.order[slot], 1 - move.side], count)
        else:
            count = _touch(ledger, board.cells[part, ROW], count)
            count = _touch(ledger, board.cells[part, COLUMN], count)
    return count


@hot
def _touch(ledger: Ledger, line: int, count: int) -> int:
    if ledger.lines[line, ON_TRIAL + COST] != _UNTOUCHED:
        return count
    ledger.lines[line, ON_TRIAL + COST], ledger.touched[count] = 0, line
    return count + 1
