"""Closing the lines of a skeleton one at a time, by backtracking.

A line closes if the entry that it lacks is unused, and the last lines have hardly any choice. So
the large values are spent first and the open sums are kept small. The last lines then work with
small numbers only, and are as easy to close as those of a small array.
"""

from typing import NamedTuple

from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.kernels.agenda import (
    CELL,
    CHOSEN,
    ENTRY,
    GIVEN,
    OPEN,
    REGION,
    SOURCE,
    TALLY,
    list_steps,
    rank_lines,
)
from gha_cp.search.kernels.arithmetic import Arithmetic, add, negate, subtract
from gha_cp.search.kernels.control import BAD_LINES, Control, spend
from gha_cp.search.kernels.desk import Desk, Taste
from gha_cp.search.kernels.filling import is_settled, makes_zero_run, settled_value, shift_sums
from gha_cp.search.kernels.forecast import plan_sizes, predict_sums
from gha_cp.search.kernels.options import list_options
from gha_cp.search.kernels.pool import first_unused, refill, restore, tabulate_logarithms, withdraw
from gha_cp.search.kernels.regions import mark_regions
from gha_cp.search.kernels.stock import Stock

# Records among this many last steps say little about how near the end is.
_LAST_STEPS = 40


class Terms(NamedTuple):
    """The first `rows` lines are rows. With `simple`, no run may add up to zero modulo `order`.

    One row and one column add `excess` to their targets. After `patience` dead ends the search
    jumps back `jump` steps, or every second time twice as far, every fourth time four times, ...
    """

    rows: int
    order: int
    simple: bool
    excess: int
    patience: int
    jump: int


@entry_point
def close_lines(
    control: Control, group: Arithmetic, stock: Stock, terms: Terms, taste: Taste, desk: Desk
) -> bool:
    """On success, `desk.filling.values` holds every step's entry."""
    cells, counts = len(desk.agenda.steps), desk.options.counts
    tabulate_logarithms(group, stock, desk.pool)
    step = record = dead_ends = jumps = 0
    is_new = True
    while step < cells:
        work = 1
        if is_new and step == 0:
            _start(control, group, stock, terms, desk)
            work += 4 * cells
        if is_new:
            work += list_options(control, group, stock, taste, desk, step)
        if not spend(control, work):
            return False
        back_to = step
        if counts[step]:
            counts[step] -= 1
            step = _take_turn(group, stock, desk, step, desk.options.entries[step, counts[step]])
            is_new = not (
                is_settled(desk.agenda, step)
                or (terms.simple and _spoils_a_line(group, terms, desk, back_to, step))
            )
            back_to = step if is_new else back_to
        elif step and dead_ends < terms.patience:
            back_to, dead_ends, is_new = step - 1, dead_ends + 1, False
        else:
            jumps += 1
            back_to, dead_ends, is_new = max(0, step - terms.jump * (jumps & -jumps)), 0, True
        step = _go_back(group, desk, step, back_to)
        if step > record:
            record = step
            control.gauges[BAD_LINES] = 1 + (cells - step) * len(desk.agenda.lines) // cells
            if cells - step > _LAST_STEPS:
                dead_ends = jumps = 0
    return True


@hot
def _start(control: Control, group: Arithmetic, stock: Stock, terms: Terms, desk: Desk) -> None:
    """A new agenda, with nothing filled."""
    network, agenda, filling = desk.network, desk.agenda, desk.filling
    rank_lines(control, network, agenda)
    list_steps(control, network, agenda)
    mark_regions(network, agenda, filling.commutes)
    refill(desk.pool)
    plan_sizes(group, stock, desk.pool, agenda, desk.forecast)
    _set_defects(group, terms, desk, True)
    predict_sums(group, network, agenda, filling, desk.forecast)
    _set_defects(group, terms, desk, False)


@kernel
def _set_defects(group: Arithmetic, terms: Terms, desk: Desk, with_given: bool) -> None:
    network, agenda, defects = desk.network, desk.agenda, desk.filling.defects
    steps, lines = agenda.steps, len(agenda.lines)
    for line in range(lines):
        defects[line], defects[lines + line] = negate(group, network.targets[line]), 0
    # The excess needs large values, so it goes to the first lines that close.
    for step in range(1, len(steps) if terms.excess else 0):
        if is_settled(agenda, step) and steps[step - 1, SOURCE] == CHOSEN:
            defects[steps[step, TALLY]] -= terms.excess
            defects[steps[step, TALLY + 1]] -= terms.excess
            break
    for line in range(lines):
        region = lines + agenda.lines[line, REGION]
        if line < terms.rows:
            defects[region] = add(group, defects[region], defects[line])
        else:
            defects[region] = subtract(group, defects[region], defects[line])
    for step in range(len(steps) if with_given else 0):
        if steps[step, SOURCE] == GIVEN:
            shift_sums(group, agenda, desk.filling, step, network.cells[steps[step, CELL], ENTRY])


@hot
def _take_turn(group: Arithmetic, stock: Stock, desk: Desk, step: int, value: int) -> int:
    """Returns the next step. That is a settled one if its entry was not to be had."""
    filling = desk.filling
    while True:
        first = first_unused(group, stock, desk.pool, value)
        if first < 0:
            return step
        withdraw(desk.pool, step, first)
        filling.values[step], filling.firsts[step] = value, first
        shift_sums(group, desk.agenda, filling, step, value)
        step += 1
        if not is_settled(desk.agenda, step):
            return step
        value = settled_value(group, desk.network, desk.agenda, filling, step)


@hot
def _go_back(group: Arithmetic, desk: Desk, step: int, target: int) -> int:
    """Take back whole turns, until `target` is open."""
    filling = desk.filling
    while step > target or (step and is_settled(desk.agenda, step)):
        step -= 1
        shift_sums(group, desk.agenda, filling, step, negate(group, filling.values[step]))
        restore(desk.pool, step, filling.firsts[step])
    return step


@hot
def _spoils_a_line(group: Arithmetic, terms: Terms, desk: Desk, start: int, stop: int) -> bool:
    """A line's last entry cannot spoil it: a run through that cell leaves out an earlier run."""
    whole = Arithmetic(terms.order, group.factors, group.tables)
    for step in range(start, stop):
        for side in range(2):
            if desk.agenda.steps[step, OPEN + side] and makes_zero_run(
                whole, desk.network, desk.agenda, desk.filling, step, side
            ):
                return True
    return False
