"""Metropolis moves on a whole array, aimed at the lines that are bad."""

from typing import NamedTuple

from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.board import (
    COLUMN,
    ENTRY_GIVEN,
    GIVEN,
    ROW,
    Board,
    array_of,
    crossings,
    flip,
    may_switch,
    switch,
    trade_entries,
    weight_of,
)
from gha_cp.search.kernels.control import (
    STEPS_LEFT,
    Control,
    Int32s,
    below,
    random_bits,
    spend,
)
from gha_cp.search.kernels.costs import BIT, Rules, log_cost
from gha_cp.search.kernels.ledger import FAULT, SUM, Ledger, least_rise, open_ledger, try_move
from gha_cp.search.kernels.moves import NO_MOVE, propose
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.worklist import random_bad_line


class Schedule(NamedTuple):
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
    group: Arithmetic,
    stock: Stock,
    rules: Rules,
    board: Board,
    ledger: Ledger,
    schedule: Schedule,
) -> bool:
    if schedule.scatter and not _scatter(control, group, stock, board):
        return False
    total = least = open_ledger(control, group, rules, board, ledger)
    give_up_at = control.gauges[STEPS_LEFT] - schedule.patience
    cooling = ((schedule.hot - schedule.cold) << 40) // max(1, control.gauges[STEPS_LEFT])
    while total and spend(control, 1) and control.gauges[STEPS_LEFT] > give_up_at:
        line, slot = _focus(control, board, ledger)
        kind = schedule.mix[below(control, len(schedule.mix))]
        move = propose(
            control, group, stock, rules, board, kind, line, slot, ledger.lines[line, SUM]
        )
        heat = schedule.cold + (control.gauges[STEPS_LEFT] * cooling >> 40)
        tolerance = (32 * BIT - log_cost(1 + random_bits(control))) * heat // 100
        if move.kind != NO_MOVE and least_rise(group, rules, board, ledger, move) <= tolerance:
            total += try_move(control, group, rules, board, ledger, move, line, tolerance)
            if total < least:
                least, give_up_at = total, control.gauges[STEPS_LEFT] - schedule.patience
    return total == 0


@kernel
def _scatter(control: Control, group: Arithmetic, stock: Stock, board: Board) -> bool:
    """Shuffle what is not given, and move each cell that shares its place with a given one."""
    cells = board.cells
    for cell in range(len(cells)):
        other = below(control, cell + 1)
        if max(cells[cell, GIVEN], cells[other, GIVEN]) < ENTRY_GIVEN:
            if not stock.signed and below(control, 2):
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
def _focus(control: Control, board: Board, ledger: Ledger) -> tuple[int, int]:
    """A line and one of its slots: mostly a bad line, and mostly at or just before its fault."""
    if below(control, 10):
        line = random_bad_line(control, ledger.bad)
        if ledger.lines[line, FAULT] >= 0 and below(control, 4):
            return line, max(board.starts[line], ledger.lines[line, FAULT] - below(control, 3) // 2)
    else:
        line = below(control, len(ledger.lines))
    return line, board.starts[line] + below(control, weight_of(board, line))
