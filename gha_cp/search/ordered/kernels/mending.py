"""Mending all the columns of a grid.

A sweep from the left mends each column at the cost of the next few, so the defects gather in the
last ones. There the bad columns recombine among themselves. When they cannot, a good column joins
them, which gives them new entries and leaves as many bad. When even that leads nowhere, more join.
"""

from typing import NamedTuple

from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.common.arithmetic import EncodedGroup
from gha_cp.search.common.control import (
    BAD_LINES,
    STEPS_LEFT,
    Control,
    Worklist,
    below,
    clear,
    mark,
    random_bad_line,
    spend,
)
from gha_cp.search.ordered.kernels.grid import OrderedGrid, defect_of, is_good
from gha_cp.search.ordered.kernels.recombining import MOST_PARTNERS, TradeChoices, recombine
from gha_cp.search.ordered.kernels.straightening import Paths, make_rows_simple, straighten_columns

MENDED, STUCK, ROWS_BROKEN = range(3)
_TRIES_IN_THE_SWEEP = 40


class MendingPlan(NamedTuple):
    """The sweep starts with so many `partners` for each column, and spares the `last` columns.

    One more good column joins in whenever that many tries have left as many bad as before. The
    mending ends after `patience` steps.
    """

    partners: int
    last: int
    patience: int


@entry_point
def mend_columns(
    control: Control,
    group: EncodedGroup,
    grid: OrderedGrid,
    paths: Paths,
    choices: TradeChoices,
    bad: Worklist,
    plan: MendingPlan,
) -> int:
    """If some rows cannot be made simple, they are broken instead, for the walk to mend."""
    if not make_rows_simple(control, group, grid):
        return ROWS_BROKEN
    for column in range(len(grid.defects)):
        grid.defects[column] = defect_of(group, grid, column)
    if len(paths.table) and not straighten_columns(control, group, grid, paths):
        return STUCK
    clear(control, bad)
    for column in range(len(grid.defects)):
        mark(control, bad, column, not is_good(control, group, grid, column))
    _sweep(control, group, grid, choices, bad, plan)
    give_up_at, stale = control.gauges[STEPS_LEFT] - plan.patience, 0
    while control.gauges[BAD_LINES]:
        count = control.gauges[BAD_LINES]
        if not spend(control, 8) or control.gauges[STEPS_LEFT] < give_up_at:
            return STUCK
        column = random_bad_line(control, bad)
        joining = min(1 + stale // plan.last, MOST_PARTNERS // 2) if stale else 0
        partners = _other_bad_columns(control, choices, bad, column, MOST_PARTNERS - joining)
        for _ in range(joining):
            partners = _invite(choices, partners, _neighbour(control, grid, plan, column))
        _mend(control, group, grid, choices, bad, column, partners)
        stale = stale + 1 if control.gauges[BAD_LINES] == count else 0
    return MENDED


@hot
def _sweep(
    control: Control,
    group: EncodedGroup,
    grid: OrderedGrid,
    choices: TradeChoices,
    bad: Worklist,
    plan: MendingPlan,
) -> None:
    """A column that resists draws its partners from further and further on."""
    columns = len(grid.defects)
    for column in range(columns - 1):
        for tries in range(_TRIES_IN_THE_SWEEP if column < columns - plan.last else 2):
            if bad.places[column] < 0 or not spend(control, 8):
                break
            span, partners = min(plan.partners + tries, columns - 1 - column), 0
            for step in range(min(span, MOST_PARTNERS)):
                ahead = step if span <= MOST_PARTNERS else below(control, span)
                partners = _invite(choices, partners, column + 1 + ahead)
            _mend(control, group, grid, choices, bad, column, partners)


@kernel
def _mend(
    control: Control,
    group: EncodedGroup,
    grid: OrderedGrid,
    choices: TradeChoices,
    bad: Worklist,
    column: int,
    partners: int,
) -> None:
    if recombine(control, group, grid, choices, column, partners):
        mark(control, bad, column, False)
        for partner in choices.partners[:partners]:
            mark(control, bad, partner, not is_good(control, group, grid, partner))


@hot
def _invite(choices: TradeChoices, partners: int, column: int) -> int:
    for partner in choices.partners[:partners]:
        if partner == column:
            return partners
    choices.partners[partners] = column
    return partners + 1


@hot
def _other_bad_columns(
    control: Control, choices: TradeChoices, bad: Worklist, column: int, most: int
) -> int:
    count, partners = control.gauges[BAD_LINES], 0
    first = below(control, count)
    for step in range(min(count, most)):
        other = bad.lines[(first + step) % count]
        if other != column:
            choices.partners[partners] = other
            partners += 1
    return partners


@hot
def _neighbour(control: Control, grid: OrderedGrid, plan: MendingPlan, column: int) -> int:
    """One of the last columns, or on the way there."""
    first = min(column + 1, len(grid.defects) - plan.last)
    return first + below(control, plan.last)
