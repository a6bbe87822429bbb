"""Rearranging each row of a weave, keeping its sum, so that the lines are simple.

A short column is often simple by chance. For long ones, the rows are arranged from the top down,
each so that no column returns to a partial sum that it has had.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, is_integer
from gha_cp.search.kernels.control import Control, below, spend
from gha_cp.search.kernels.weave import (
    COLUMN,
    ROW,
    SIGN,
    SLOT,
    VALUE,
    Weave,
    flips_for,
    may_trade,
    next_partial_sum,
    repeats,
    reversed_flips,
    trade,
)

_TRADES_A_CELL = 50
_FREE = -1


class Paths(NamedTuple):
    """`sums[slot]` is the column's partial sum up to there, and `table` a hash table of slots.

    Both are empty unless the columns are long.
    """

    sums: Ints
    table: Ints


@hot
def make_rows_simple(control: Control, group: Arithmetic, weave: Weave) -> bool:
    """A row that resists trades an entry with any cell, which leaves two rows for the walk."""
    cells, all_simple = weave.cells, True
    for row in range(len(weave.row_starts) - 1):
        if not _make_simple(control, group, weave, row):
            all_simple = False
            one, other = _random_cell(control, weave, row), below(control, len(cells))
            if cells[one, SIGN] == cells[other, SIGN] or not weave.alternating:
                cells[one, VALUE], cells[other, VALUE] = cells[other, VALUE], cells[one, VALUE]
    return all_simple


@hot
def _make_simple(control: Control, group: Arithmetic, weave: Weave, row: int) -> bool:
    count = repeats(control, group, weave, ROW, row)
    tries = _TRADES_A_CELL * (weave.row_starts[row + 1] - weave.row_starts[row])
    while count and tries and spend(control, 2):
        one, other, flips = _random_trade(control, group, weave, row)
        tries -= 1
        if flips >= 0:
            after = repeats(control, group, weave, ROW, row)
            if after <= count:
                count = after
            else:
                trade(group, weave, one, other, reversed_flips(flips))
    return count == 0


@hot
def straighten_columns(control: Control, group: Arithmetic, weave: Weave, paths: Paths) -> bool:
    """The last cell of a column is left to whatever mends its sum."""
    for place in range(len(paths.table)):
        paths.table[place] = _FREE
    row = furthest = setbacks = 0
    while row < len(weave.row_starts) - 1:
        if not spend(control, 1) or setbacks > len(weave.down):
            return False
        if _arrange(control, group, weave, paths, row):
            for cell in range(weave.row_starts[row], weave.row_starts[row + 1]):
                paths.table[_place(weave, paths, cell)] = weave.cells[cell, SLOT]
            row += 1
            furthest, setbacks = max(row, furthest), setbacks * (row <= furthest)
            continue
        setbacks += 1
        for _ in range(min(row, 1 + below(control, min(setbacks, 16)))):
            row -= 1
            # Taken out in the opposite order, keys leave the table as it was.
            for cell in range(weave.row_starts[row + 1] - 1, weave.row_starts[row] - 1, -1):
                paths.table[_place(weave, paths, cell)] = _FREE
    return True


@hot
def _arrange(control: Control, group: Arithmetic, weave: Weave, paths: Paths, row: int) -> bool:
    """In Z the defects must stay in reach, so a needless trade may not spread them."""
    count = _returns(control, group, weave, paths, row)
    for tries in range(4 * (weave.row_starts[row + 1] - weave.row_starts[row])):
        one, other, flips = _random_trade(control, group, weave, row)
        if flips >= 0:
            after = _returns(control, group, weave, paths, row)
            spreads = is_integer(group) and _has_spread_defects(weave, one, other)
            if after < count or (after == count and (count or not spreads)):
                count = after
            else:
                trade(group, weave, one, other, reversed_flips(flips))
        if count == 0 and tries >= 8:
            break
    return _returns(control, group, weave, paths, row) == 0


@hot
def _has_spread_defects(weave: Weave, one: int, other: int) -> bool:
    """Whether the two columns' defects lie more than an entry apart, and further than before."""
    cells = weave.cells
    apart = weave.defects[cells[one, COLUMN]] - weave.defects[cells[other, COLUMN]]
    before = apart - 2 * (cells[one, VALUE] - cells[other, VALUE])
    return bool(abs(apart) > max(abs(before), weave.order // 2))


@kernel
def _returns(control: Control, group: Arithmetic, weave: Weave, paths: Paths, row: int) -> int:
    """How many columns return to a partial sum at this row, and how often the row itself does."""
    count = repeats(control, group, weave, ROW, row)
    for cell in range(weave.row_starts[row], weave.row_starts[row + 1]):
        column, slot = weave.cells[cell, COLUMN], weave.cells[cell, SLOT]
        before = paths.sums[slot - 1] if slot > weave.column_starts[column] else 0
        paths.sums[slot] = next_partial_sum(group, weave, before, weave.cells[cell, VALUE])
        if slot + 1 < weave.column_starts[column + 1]:
            count += paths.sums[slot] == 0 or paths.table[_place(weave, paths, cell)] != _FREE
    return count


@kernel
def _place(weave: Weave, paths: Paths, cell: int) -> int:
    """Where the table holds the cell's column with its partial sum, or else a free place."""
    column, total = weave.cells[cell, COLUMN], paths.sums[weave.cells[cell, SLOT]]
    start, stop = weave.column_starts[column], weave.column_starts[column + 1]
    place = ((total * 0x61C88647 >> 16) + start * 4) & (len(paths.table) - 1)
    while paths.table[place] != _FREE:
        if start <= paths.table[place] < stop and paths.sums[paths.table[place]] == total:
            break
        place = (place + 1) & (len(paths.table) - 1)
    return int(place)


@kernel
def _random_trade(
    control: Control, group: Arithmetic, weave: Weave, row: int
) -> tuple[int, int, int]:
    """Returns two cells of the row, and the flips with which they have traded or else -1."""
    one, other = _random_cell(control, weave, row), _random_cell(control, weave, row)
    flips = flips_for(control, group, weave, one, other) if may_trade(weave, one, other) else -1
    if flips >= 0:
        trade(group, weave, one, other, flips)
    return one, other, flips


@hot
def _random_cell(control: Control, weave: Weave, row: int) -> int:
    start = weave.row_starts[row]
    return int(start + below(control, weave.row_starts[row + 1] - start))
