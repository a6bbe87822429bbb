"""Mending all the columns of a grid.

A sweep from the left mends each column at the cost of the next few, so the defects gather in the
last ones. There the bad columns recombine among themselves. When they cannot, a good column joins
them, which gives them new entries and leaves as many bad. When even that leads nowhere, more join.

A short column is often simple by chance. For long ones, the rows are first arranged from the top
down, each so that no column returns to a partial sum that it has had.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.arithmetic import EncodedGroup, is_integer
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
from gha_cp.search.ordered.kernels.grid import (
    COLUMN,
    ROW,
    SIGN,
    SLOT,
    VALUE,
    OrderedGrid,
    defect_of,
    flips_for,
    is_good,
    may_trade,
    next_partial_sum,
    repeats,
    reversed_flips,
    trade,
)
from gha_cp.search.ordered.kernels.recombining import MOST_PARTNERS, TradeChoices, recombine

MENDED, STUCK, ROWS_BROKEN = range(3)
_TRIES_IN_THE_SWEEP = 40
_TRADES_A_CELL = 50
_FREE = -1


class Paths(NamedTuple):
    """`sums[slot]` is the column's partial sum up to there, and `table` a hash table of slots.

    Both are empty unless the columns are long.
    """

    sums: Ints
    table: Ints


class MendingPlan(NamedTuple):
    """The sweep starts with so many `partners` for each column, and spares the `last` columns.

    One more good column joins in whenever that many tries have left as many bad as before. The
    mending ends after `patience` steps.
    """

    partners: int
    last: int
    patience: int
    paths: Paths
    choices: TradeChoices
    bad: Worklist


@entry_point
def mend_columns(
    control: Control, group: EncodedGroup, grid: OrderedGrid, plan: MendingPlan
) -> int:
    """If some rows cannot be made simple, they are broken instead, for the walk to mend."""
    paths, choices, bad = plan.paths, plan.choices, plan.bad
    if not make_rows_simple(control, group, grid):
        return ROWS_BROKEN
    for column in range(len(grid.defects)):
        grid.defects[column] = defect_of(group, grid, column)
    if len(paths.table) and not make_columns_simple(control, group, grid, paths):
        return STUCK
    clear(control, bad)
    for column in range(len(grid.defects)):
        mark(control, bad, column, not is_good(control, group, grid, column))
    _sweep(control, group, grid, plan)
    give_up_at, stale = control.gauges[STEPS_LEFT] - plan.patience, 0
    while control.gauges[BAD_LINES]:
        count = control.gauges[BAD_LINES]
        if not spend(control, 8) or control.gauges[STEPS_LEFT] < give_up_at:
            return STUCK
        column = random_bad_line(control, bad)
        joining = min(1 + stale // plan.last, MOST_PARTNERS // 2) if stale else 0
        partners = _other_bad_columns(control, choices, bad, column, MOST_PARTNERS - joining)
        for _ in range(joining):
            partners = _add_partner(choices, partners, _neighbour(control, grid, plan, column))
        _mend(control, group, plan, column, partners)
        stale = stale + 1 if control.gauges[BAD_LINES] == count else 0
    return MENDED


@hot
def _sweep(control: Control, group: EncodedGroup, grid: OrderedGrid, plan: MendingPlan) -> None:
    """A column that resists draws its partners from further and further on."""
    columns, choices, bad = len(grid.defects), plan.choices, plan.bad
    for column in range(columns - 1):
        for tries in range(_TRIES_IN_THE_SWEEP if column < columns - plan.last else 2):
            if bad.places[column] < 0 or not spend(control, 8):
                break
            span, partners = min(plan.partners + tries, columns - 1 - column), 0
            for step in range(min(span, MOST_PARTNERS)):
                ahead = step if span <= MOST_PARTNERS else below(control, span)
                partners = _add_partner(choices, partners, column + 1 + ahead)
            _mend(control, group, plan, column, partners)


@kernel
def _mend(
    control: Control, group: EncodedGroup, plan: MendingPlan, column: int, partners: int
) -> None:
    if recombine(control, group, plan.choices, column, partners):
        mark(control, plan.bad, column, False)
        for partner in plan.choices.partners[:partners]:
            mark(
                control, plan.bad, partner, not is_good(control, group, plan.choices.grid, partner)
            )


@hot
def _add_partner(choices: TradeChoices, partners: int, column: int) -> int:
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


@hot
def make_rows_simple(control: Control, group: EncodedGroup, grid: OrderedGrid) -> bool:
    """A row that resists trades an entry with any cell, which leaves two rows for the walk."""
    cells, all_simple = grid.cells, True
    for row in range(len(grid.row_starts) - 1):
        if not _make_simple(control, group, grid, row):
            all_simple = False
            one, other = _random_cell(control, grid, row), below(control, len(cells))
            if cells[one, SIGN] == cells[other, SIGN] or not grid.alternating:
                cells[one, VALUE], cells[other, VALUE] = cells[other, VALUE], cells[one, VALUE]
    return all_simple


@hot
def _make_simple(control: Control, group: EncodedGroup, grid: OrderedGrid, row: int) -> bool:
    count = repeats(control, group, grid, ROW, row)
    tries = _TRADES_A_CELL * (grid.row_starts[row + 1] - grid.row_starts[row])
    while count and tries and spend(control, 2):
        one, other, flips = _random_trade(control, group, grid, row)
        tries -= 1
        if flips >= 0:
            after = repeats(control, group, grid, ROW, row)
            if after <= count:
                count = after
            else:
                trade(group, grid, one, other, reversed_flips(flips))
    return count == 0


@hot
def make_columns_simple(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths
) -> bool:
    """The last cell of a column is left to whatever mends its sum."""
    for place in range(len(paths.table)):
        paths.table[place] = _FREE
    row = furthest = setbacks = 0
    while row < len(grid.row_starts) - 1:
        if not spend(control, 1) or setbacks > len(grid.down):
            return False
        if _arrange(control, group, grid, paths, row):
            for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
                paths.table[_place(grid, paths, cell)] = grid.cells[cell, SLOT]
            row += 1
            furthest, setbacks = max(row, furthest), setbacks * (row <= furthest)
            continue
        setbacks += 1
        for _ in range(min(row, 1 + below(control, min(setbacks, 16)))):
            row -= 1
            # Taken out in the opposite order, keys leave the table as it was.
            for cell in range(grid.row_starts[row + 1] - 1, grid.row_starts[row] - 1, -1):
                paths.table[_place(grid, paths, cell)] = _FREE
    return True


@hot
def _arrange(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths, row: int
) -> bool:
    """In Z the defects must stay in reach, so a needless trade may not spread them."""
    count = _returns(control, group, grid, paths, row)
    for tries in range(4 * (grid.row_starts[row + 1] - grid.row_starts[row])):
        one, other, flips = _random_trade(control, group, grid, row)
        if flips >= 0:
            after = _returns(control, group, grid, paths, row)
            spreads = is_integer(group) and _has_spread_defects(grid, one, other)
            if after < count or (after == count and (count or not spreads)):
                count = after
            else:
                trade(group, grid, one, other, reversed_flips(flips))
        if count == 0 and tries >= 8:
            break
    return _returns(control, group, grid, paths, row) == 0


@hot
def _has_spread_defects(grid: OrderedGrid, one: int, other: int) -> bool:
    """Whether the two columns' defects lie more than an entry apart, and further than before."""
    cells = grid.cells
    apart = grid.defects[cells[one, COLUMN]] - grid.defects[cells[other, COLUMN]]
    before = apart - 2 * (cells[one, VALUE] - cells[other, VALUE])
    return bool(abs(apart) > max(abs(before), grid.order // 2))


@kernel
def _returns(
    control: Control, group: EncodedGroup, grid: OrderedGrid, paths: Paths, row: int
) -> int:
    """How many columns return to a partial sum at this row, and how often the row itself does."""
    count = repeats(control, group, grid, ROW, row)
    for cell in range(grid.row_starts[row], grid.row_starts[row + 1]):
        column, slot = grid.cells[cell, COLUMN], grid.cells[cell, SLOT]
        before = paths.sums[slot - 1] if slot > grid.column_starts[column] else 0
        paths.sums[slot] = next_partial_sum(group, grid, before, grid.cells[cell, VALUE])
        if slot + 1 < grid.column_starts[column + 1]:
            count += paths.sums[slot] == 0 or paths.table[_place(grid, paths, cell)] != _FREE
    return count


@kernel
def _place(grid: OrderedGrid, paths: Paths, cell: int) -> int:
    """Where the table holds the cell's column with its partial sum, or else a free place."""
    column, total = grid.cells[cell, COLUMN], paths.sums[grid.cells[cell, SLOT]]
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    place = ((total * 0x61C88647 >> 16) + start * 4) & (len(paths.table) - 1)
    while paths.table[place] != _FREE:
        if start <= paths.table[place] < stop and paths.sums[paths.table[place]] == total:
            break
        place = (place + 1) & (len(paths.table) - 1)
    return int(place)


@kernel
def _random_trade(
    control: Control, group: EncodedGroup, grid: OrderedGrid, row: int
) -> tuple[int, int, int]:
    """Returns two cells of the row, and the flips with which they have traded or else -1."""
    one, other = _random_cell(control, grid, row), _random_cell(control, grid, row)
    flips = flips_for(control, group, grid, one, other) if may_trade(grid, one, other) else -1
    if flips >= 0:
        trade(group, grid, one, other, flips)
    return one, other, flips


@hot
def _random_cell(control: Control, grid: OrderedGrid, row: int) -> int:
    start = grid.row_starts[row]
    return int(start + below(control, grid.row_starts[row + 1] - start))
