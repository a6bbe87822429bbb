"""Placing the support on signed cells so that every line comes close to its target in Z.

With the signs fixed, the sums of whole regions would otherwise drift out of reach. The walk then
mends the rows by trading values that are close, which leaves the columns nearly level.
"""

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.control import Control, below, spend

# Columns of the table of cells. The columns of the array are numbered after its rows.
ROW, COLUMN, SIGN, NUMBER = range(4)
_PASSES = 60


@entry_point
def level(control: Control, cells: Ints, sizes: Ints, defects: Ints) -> None:
    """Row i of `cells` is the cell that gets `sizes[i]`, and the rows are permuted.

    The sizes are sorted. `defects` starts as the negatives of the targets.
    """
    count = len(cells)
    for item in range(count):
        _exchange(cells, item, below(control, item + 1))
    for item in range(count):
        _gain(cells, defects, item, sizes[item])
    scales = 1
    while 1 << scales < count:
        scales += 1
    for _ in range(_PASSES):
        if not spend(control, count):
            return
        for item in range(count):
            other = (item + 1 + below(control, 2 << below(control, scales))) % count
            change = sizes[other] - sizes[item]
            slope = _gain(cells, defects, item, change) + _gain(cells, defects, other, -change)
            if slope < 0:
                _exchange(cells, item, other)
            else:
                _gain(cells, defects, item, -change)
                _gain(cells, defects, other, change)


@hot
def _gain(cells: Ints, defects: Ints, item: int, size: int) -> int:
    """Add to the cell's size. Returns the growth of the squared defects, divided by |size|."""
    change, growth = cells[item, SIGN] * size, 0
    for side in (ROW, COLUMN):
        growth += 2 * defects[cells[item, side]] + change
        defects[cells[item, side]] += change
    return growth if change > 0 else -growth


@hot
def _exchange(cells: Ints, one: int, other: int) -> None:
    for field in range(NUMBER + 1):
        cells[one, field], cells[other, field] = cells[other, field], cells[one, field]
