"""Closing the lines of a skeleton one at a time, by backtracking.

A line closes if the entry that it lacks is unused, and the last lines have hardly any choice. So
the large values are spent first and the open sums are kept small. The last lines then work with
small numbers only, and are as easy to close as those of a small array.
"""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.backtracking.kernels.fill_order import (
    CELL,
    CHOSEN,
    ENTRY,
    GIVEN,
    OPEN,
    REGION,
    SOURCE,
    TALLY,
    list_steps,
    mark_regions,
    rank_lines,
)
from gha_cp.search.backtracking.kernels.filling import (
    is_settled,
    makes_zero_run,
    plan_sizes,
    predict_sums,
    settled_value,
    shift_sums,
)
from gha_cp.search.backtracking.kernels.options import ClosingState, list_options
from gha_cp.search.backtracking.kernels.pool import (
    first_unused,
    refill,
    restore,
    tabulate_logarithms,
    withdraw,
)
from gha_cp.search.common.arithmetic import EncodedGroup, add, negate, subtract
from gha_cp.search.common.control import BAD_LINES, Control, spend

# Records among this many last steps say little about how near the end is.
_LAST_STEPS = 40


class ClosingRules(NamedTuple):
    """The first `rows` lines are rows. With `simple`, no run may add up to zero modulo `order`.

    One row and one column add `excess` to their targets. After `patience` dead ends the search
    jumps back `jump` steps, or every second time twice as far, every fourth time four times, ...
    The line that is closed last is the best of so many `roots`.
    """

    rows: int
    order: int
    simple: bool
    excess: int
    patience: int
    jump: int
    roots: int


@entry_point
def close_lines(
    control: Control, group: EncodedGroup, rules: ClosingRules, state: ClosingState
) -> bool:
    """On success, `state.filling.values` holds every step's entry."""
    cells, counts = len(state.fill_order.steps), state.options.counts
    tabulate_logarithms(group, state.support, state.pool)
    step = record = dead_ends = jumps = 0
    is_new = True
    while step < cells:
        work = 1
        if is_new and step == 0:
            _start(control, group, rules, state)
            work += 4 * cells
        if is_new:
            work += list_options(control, group, state, step)
        if not spend(control, work):
            return False
        back_to = step
        if counts[step]:
            counts[step] -= 1
            step = _take_turn(group, state, step, state.options.entries[step, counts[step]])
            is_new = not (
                is_settled(state.fill_order, step)
                or (rules.simple and _spoils_a_line(group, rules, state, back_to, step))
            )
            back_to = step if is_new else back_to
        elif step and dead_ends < rules.patience:
            back_to, dead_ends, is_new = step - 1, dead_ends + 1, False
        else:
            jumps += 1
            back_to, dead_ends, is_new = max(0, step - rules.jump * (jumps & -jumps)), 0, True
        step = _go_back(group, state, step, back_to)
        if step > record:
            record = step
            control.gauges[BAD_LINES] = 1 + (cells - step) * len(state.fill_order.lines) // cells
            if cells - step > _LAST_STEPS:
                dead_ends = jumps = 0
    return True


@hot
def _start(control: Control, group: EncodedGroup, rules: ClosingRules, state: ClosingState) -> None:
    """A new fill order, with nothing filled."""
    network, fill_order, filling = state.network, state.fill_order, state.filling
    rank_lines(control, network, fill_order, rules.roots)
    list_steps(control, network, fill_order)
    mark_regions(network, fill_order, filling.commutes)
    refill(state.pool)
    plan_sizes(group, state.support, state.pool, fill_order, state.forecast)
    _set_defects(group, rules, state, True)
    predict_sums(group, network, fill_order, filling, state.forecast)
    _set_defects(group, rules, state, False)


@kernel
def _set_defects(
    group: EncodedGroup, rules: ClosingRules, state: ClosingState, with_given: bool
) -> None:
    network, fill_order, defects = state.network, state.fill_order, state.filling.defects
    steps, lines = fill_order.steps, len(fill_order.lines)
    for line in range(lines):
        defects[line], defects[lines + line] = negate(group, network.targets[line]), 0
    # The excess needs large values, so it goes to the first lines that close.
    for step in range(1, len(steps) if rules.excess else 0):
        if is_settled(fill_order, step) and steps[step - 1, SOURCE] == CHOSEN:
            defects[steps[step, TALLY]] -= rules.excess
            defects[steps[step, TALLY + 1]] -= rules.excess
            break
    for line in range(lines):
        region = lines + fill_order.lines[line, REGION]
        if line < rules.rows:
            defects[region] = add(group, defects[region], defects[line])
        else:
            defects[region] = subtract(group, defects[region], defects[line])
    for step in range(len(steps) if with_given else 0):
        if steps[step, SOURCE] == GIVEN:
            entry = network.cells[steps[step, CELL], ENTRY]
            shift_sums(group, fill_order, state.filling, step, entry)


@hot
def _take_turn(group: EncodedGroup, state: ClosingState, step: int, value: int) -> int:
    """Returns the next step. That is a settled one if its entry was not to be had."""
    filling = state.filling
    while True:
        first = first_unused(group, state.support, state.pool, value)
        if first < 0:
            return step
        withdraw(state.pool, step, first)
        filling.values[step], filling.firsts[step] = value, first
        shift_sums(group, state.fill_order, filling, step, value)
        step += 1
        if not is_settled(state.fill_order, step):
            return step
        value = settled_value(group, state.network, state.fill_order, filling, step)


@hot
def _go_back(group: EncodedGroup, state: ClosingState, step: int, target: int) -> int:
    """Take back whole turns, until `target` is open."""
    filling = state.filling
    while step > target or (step and is_settled(state.fill_order, step)):
        step -= 1
        shift_sums(group, state.fill_order, filling, step, negate(group, filling.values[step]))
        restore(state.pool, step, filling.firsts[step])
    return step


@hot
def _spoils_a_line(
    group: EncodedGroup, rules: ClosingRules, state: ClosingState, start: int, stop: int
) -> bool:
    """A line's last entry cannot spoil it: a run through that cell leaves out an earlier run."""
    whole = EncodedGroup(rules.order, group.factors, group.tables)
    for step in range(start, stop):
        for side in range(2):
            if state.fill_order.steps[step, OPEN + side] and makes_zero_run(
                whole, state.network, state.fill_order, state.filling, step, side
            ):
                return True
    return False
