"""Putting the rows of a weave in an order in which every column reads right.

A short column is right in a fair share of its orders, and there are very many orders of the rows.
Each row has a height. Giving it a new one changes its own columns and no others.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.control import BAD_LINES, STEPS_LEFT, Control, below, spend
from gha_cp.search.kernels.weave import COLUMN, ROW, SIGN, SLOT, Weave, defect_of, repeats
from gha_cp.search.kernels.worklist import Worklist, clear, mark, random_bad_line

TOP = 2**30


class Sequence(NamedTuple):
    """Rows are sorted by their `heights`, and then by number. `faults` has a count for each column.

    One move in `odds` may add a fault. The search ends after `patience` steps with no fewer faults.
    """

    heights: Ints
    faults: Ints
    bad: Worklist
    odds: int
    patience: int


@entry_point
def sequence_rows(control: Control, group: Arithmetic, weave: Weave, sequence: Sequence) -> bool:
    clear(control, sequence.bad)
    total = 0
    for column in range(len(sequence.faults)):
        total += _recount(control, group, weave, sequence, column)
    least, give_up_at = total + 1, 0
    while control.gauges[BAD_LINES]:
        if total < least:
            least, give_up_at = total, control.gauges[STEPS_LEFT] - sequence.patience
        if not spend(control, 8) or control.gauges[STEPS_LEFT] < give_up_at:
            return False
        column = random_bad_line(control, sequence.bad)
        if below(control, 2):
            column = below(control, len(sequence.faults))
        start, stop = weave.column_starts[column], weave.column_starts[column + 1]
        row = weave.cells[weave.down[start + below(control, stop - start)], ROW]
        before = sequence.heights[row]
        rise = _move(control, group, weave, sequence, row, _gap(control, weave, sequence, column))
        if not _is_accepted(control, sequence, rise):
            rise += _move(control, group, weave, sequence, row, before)
        total += rise
    return True


@hot
def _is_accepted(control: Control, sequence: Sequence, rise: int) -> bool:
    while rise > 0 and below(control, sequence.odds) == 0:
        rise -= 1
    return rise <= 0


@hot
def _gap(control: Control, weave: Weave, sequence: Sequence, column: int) -> int:
    """A height between two neighbours in the column, or beyond one of its ends."""
    start, stop = weave.column_starts[column], weave.column_starts[column + 1]
    slot = start + below(control, stop - start + 1)
    low = sequence.heights[weave.cells[weave.down[slot - 1], ROW]] if slot > start else 0
    high = sequence.heights[weave.cells[weave.down[slot], ROW]] if slot < stop else TOP
    return int(low + below(control, high - low))


@kernel
def _move(
    control: Control, group: Arithmetic, weave: Weave, sequence: Sequence, row: int, height: int
) -> int:
    """Returns the rise in the number of faults."""
    sequence.heights[row], rise = height, 0
    for cell in range(weave.row_starts[row], weave.row_starts[row + 1]):
        if _settle(weave, sequence, cell):
            column = weave.cells[cell, COLUMN]
            rise -= sequence.faults[column]
            rise += _recount(control, group, weave, sequence, column)
    return rise


@hot
def _settle(weave: Weave, sequence: Sequence, cell: int) -> bool:
    """Bring the cell to its rank in its column. Returns whether that has changed."""
    cells, down, rank = weave.cells, weave.down, _rank(weave, sequence, cell)
    start, stop = (
        weave.column_starts[cells[cell, COLUMN]],
        weave.column_starts[cells[cell, COLUMN] + 1],
    )
    slot = before = widened(cells[cell, SLOT])
    while slot > start and _rank(weave, sequence, down[slot - 1]) > rank:
        down[slot], cells[down[slot - 1], SLOT] = down[slot - 1], slot
        slot -= 1
    while slot + 1 < stop and _rank(weave, sequence, down[slot + 1]) < rank:
        down[slot], cells[down[slot + 1], SLOT] = down[slot + 1], slot
        slot += 1
    down[slot], cells[cell, SLOT] = cell, slot
    return slot != before


@hot
def _rank(weave: Weave, sequence: Sequence, cell: int) -> int:
    row = weave.cells[cell, ROW]
    return int((sequence.heights[row] << 32) + row)


@kernel
def _recount(
    control: Control, group: Arithmetic, weave: Weave, sequence: Sequence, column: int
) -> int:
    start, stop = weave.column_starts[column], weave.column_starts[column + 1]
    spend(control, 2 * (stop - start))
    faults = 0
    for slot in range(start + 1, stop if weave.alternating else 0):
        faults += weave.cells[weave.down[slot], SIGN] == weave.cells[weave.down[slot - 1], SIGN]
    if faults == 0:
        wrong = defect_of(group, weave, column) != 0
        faults += wrong or repeats(control, group, weave, COLUMN, column) > 0
    sequence.faults[column] = faults
    mark(control, sequence.bad, column, faults > 0)
    return faults
