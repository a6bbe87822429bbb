"""Mending all the columns of a weave.

A sweep from the left mends each column at the cost of the next few, so the defects gather in the
last ones. There the bad columns recombine among themselves. When they cannot, a good column joins
them, which gives them new entries and leaves as many bad. When even that leads nowhere, more join.
"""

from typing import NamedTuple

from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.control import BAD_LINES, STEPS_LEFT, Control, below, spend
from gha_cp.search.kernels.recombining import MOST_PARTNERS, Menu, recombine
from gha_cp.search.kernels.straightening import Paths, make_rows_simple, straighten_columns
from gha_cp.search.kernels.weave import Weave, defect_of, is_good
from gha_cp.search.kernels.worklist import Worklist, clear, mark, random_bad_line

MENDED, STUCK, ROWS_BROKEN = range(3)
_TRIES_IN_THE_SWEEP = 40


class Course(NamedTuple):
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
    group: Arithmetic,
    weave: Weave,
    paths: Paths,
    menu: Menu,
    bad: Worklist,
    course: Course,
) -> int:
    """If some rows cannot be made simple, they are broken instead, for the walk to mend."""
    if not make_rows_simple(control, group, weave):
        return ROWS_BROKEN
    for column in range(len(weave.defects)):
        weave.defects[column] = defect_of(group, weave, column)
    if len(paths.table) and not straighten_columns(control, group, weave, paths):
        return STUCK
    clear(control, bad)
    for column in range(len(weave.defects)):
        mark(control, bad, column, not is_good(control, group, weave, column))
    _sweep(control, group, weave, menu, bad, course)
    give_up_at, stale = control.gauges[STEPS_LEFT] - course.patience, 0
    while control.gauges[BAD_LINES]:
        count = control.gauges[BAD_LINES]
        if not spend(control, 8) or control.gauges[STEPS_LEFT] < give_up_at:
            return STUCK
        column = random_bad_line(control, bad)
        joining = min(1 + stale // course.last, MOST_PARTNERS // 2) if stale else 0
        partners = _other_bad_columns(control, menu, bad, column, MOST_PARTNERS - joining)
        for _ in range(joining):
            partners = _invite(menu, partners, _neighbour(control, weave, course, column))
        _mend(control, group, weave, menu, bad, column, partners)
        stale = stale + 1 if control.gauges[BAD_LINES] == count else 0
    return MENDED


@hot
def _sweep(
    control: Control, group: Arithmetic, weave: Weave, menu: Menu, bad: Worklist, course: Course
) -> None:
    """A column that resists draws its partners from further and further on."""
    columns = len(weave.defects)
    for column in range(columns - 1):
        for tries in range(_TRIES_IN_THE_SWEEP if column < columns - course.last else 2):
            if bad.places[column] < 0 or not spend(control, 8):
                break
            span, partners = min(course.partners + tries, columns - 1 - column), 0
            for step in range(min(span, MOST_PARTNERS)):
                ahead = step if span <= MOST_PARTNERS else below(control, span)
                partners = _invite(menu, partners, column + 1 + ahead)
            _mend(control, group, weave, menu, bad, column, partners)


@kernel
def _mend(
    control: Control,
    group: Arithmetic,
    weave: Weave,
    menu: Menu,
    bad: Worklist,
    column: int,
    partners: int,
) -> None:
    if recombine(control, group, weave, menu, column, partners):
        mark(control, bad, column, False)
        for partner in menu.partners[:partners]:
            mark(control, bad, partner, not is_good(control, group, weave, partner))


@hot
def _invite(menu: Menu, partners: int, column: int) -> int:
    for partner in menu.partners[:partners]:
        if partner == column:
            return partners
    menu.partners[partners] = column
    return partners + 1


@hot
def _other_bad_columns(control: Control, menu: Menu, bad: Worklist, column: int, most: int) -> int:
    count, partners = control.gauges[BAD_LINES], 0
    first = below(control, count)
    for step in range(min(count, most)):
        other = bad.lines[(first + step) % count]
        if other != column:
            menu.partners[partners] = other
            partners += 1
    return partners


@hot
def _neighbour(control: Control, weave: Weave, course: Course, column: int) -> int:
    """One of the last columns, or on the way there."""
    first = min(column + 1, len(weave.defects) - course.last)
    return first + below(control, course.last)
