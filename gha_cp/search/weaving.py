"""Arrays whose lines are read as they stand: the signs alternate, or the group is not abelian.

The support is split into rows as usual, and the columns are mended in place.
"""

import math
from itertools import cycle

import numpy as np

from gha_cp.array import Array
from gha_cp.indexing import Ints
from gha_cp.problem import Sum
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.control import Control
from gha_cp.search.kernels.recombining import CHOSEN, MOST_OFFERS, MOST_PARTNERS, MOST_SLOTS, Menu
from gha_cp.search.kernels.straightening import Paths
from gha_cp.search.kernels.weave import COLUMN, ROW, VALUE, Weave
from gha_cp.search.kernels.weaver import MENDED, ROWS_BROKEN, Course, mend_columns
from gha_cp.search.kernels.worklist import Worklist
from gha_cp.search.layouts import NO_LAYOUT, Layout, balancing_order
from gha_cp.search.loom import Loom, has_long_simple_lines
from gha_cp.search.running import spend, worklist
from gha_cp.search.targets import ZEROS

_WAYS_AN_ELEMENT, _MOST_WAYS = 8, 2**26
# The defects gather in at least so many columns. Few keep them together, but may hold no solution.
_LAST_COLUMNS = (8, 12, 20)
_PATIENCE, _PATIENCE_A_CELL = 100_000, 1000
# Trades in a long simple column must stay near its end, since they change all later partial sums.
_TAIL = 48
_ROW_WALKS = 30
_STEPS_TO_FIND_NO_BALANCE = 3_000_000


class Weaving:
    name = "a random walk and weaving"
    routine = staticmethod(mend_columns)

    def __init__(self, loom: Loom) -> None:
        self.loom, self.problem, self.helpers = loom, loom.problem, loom.helpers

    def arguments(self, control: Control) -> tuple[object, ...]:
        return self._arguments(control, self.loom.weave(NO_LAYOUT, ZEROS, ZEROS), 0)

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        loom = self.loom
        if (layout := loom.layout(control, number)) is None:
            return None
        targets = loom.partitioning.drawn_targets(control)
        for last in cycle(_LAST_COLUMNS):
            if not spend(control, loom.steps_a_round):
                break
            if (weave := self._woven(control, layout, last, *targets)) is not None:
                return loom.array(*weave.cells[:, [ROW, COLUMN, VALUE]].T.astype(np.int64))
        return None

    def _woven(
        self, control: Control, layout: Layout, last: int, row_targets: Ints, targets: Ints
    ) -> Weave | None:
        values = self.loom.filled_rows(control, layout, row_targets, targets)
        for _ in range(_ROW_WALKS):
            if values is None or (values := self._balanced(control, layout, values)) is None:
                break
            weave = self.loom.weave(layout, values, targets)
            if (outcome := mend_columns(*self._arguments(control, weave, last))) != ROWS_BROKEN:
                return weave if outcome == MENDED else None
            broken = weave.cells[:, VALUE].astype(np.int64)
            values = self.loom.mended_rows(control, layout, row_targets, broken)
        return None

    def _balanced(self, control: Control, layout: Layout, values: Ints) -> Ints | None:
        """The values, with the rows in an order that lets the columns be mended."""
        problem = self.problem
        checkerboard = problem.alternating and problem.cells == math.prod(problem.shape)
        exchangeable = problem.sum is Sum.ZERO and problem.group.is_abelian and not problem.signed
        if not (checkerboard and exchangeable):
            return values
        order = balancing_order(problem, layout, values, int(control.random_state[0]))
        if order is None:
            spend(control, _STEPS_TO_FIND_NO_BALANCE)
            return None
        moved = np.arange(len(values)).reshape(len(order), -1)[order].ravel()
        negatives = -values if problem.integer else problem.group.negate(values)
        return np.where(layout.signs[moved] == layout.signs, values[moved], negatives[moved])

    def _arguments(
        self, control: Control, weave: Weave, last: int
    ) -> tuple[Control, Arithmetic, Weave, Paths, Menu, Worklist, Course]:
        columns, weight = len(weave.defects), self.loom.longest
        enough = min(_WAYS_AN_ELEMENT * self.problem.group.order, _MOST_WAYS)
        partners = 2
        while partners < MOST_PARTNERS and (partners + 1) ** min(weight, MOST_SLOTS) < enough:
            partners += 1
        # In a spread layout, so many columns can trade with each other in every slot.
        last = min(columns, max(last, (len(weave.row_starts) - 1) // weight))
        course = Course(partners, last, _PATIENCE + _PATIENCE_A_CELL * self.problem.cells)
        long = has_long_simple_lines(self.problem)
        paths, menu = _paths(long * len(weave.down)), _menu(enough, long * _TAIL)
        return control, self.loom.group, weave, paths, menu, worklist(columns), course


def _paths(cells: int) -> Paths:
    places = cells and 4 << cells.bit_length()
    return Paths(np.zeros(cells, dtype=np.int64), np.empty(places, dtype=np.int64))


def _menu(enough: int, tail: int) -> Menu:
    # The last slot listed, and the last one of the first half, each overshoot by their offers.
    half = MOST_OFFERS * (math.isqrt(MOST_OFFERS * enough) + 1)
    return Menu(
        partners=np.zeros(MOST_PARTNERS, dtype=np.int64),
        slots=np.zeros((MOST_SLOTS, CHOSEN + 1), dtype=np.int64),
        offers=np.zeros((MOST_SLOTS, MOST_OFFERS, 2), dtype=np.int64),
        terms=np.zeros((MOST_SLOTS, MOST_OFFERS), dtype=np.int64),
        enough=enough,
        tail=tail,
        sums=(np.zeros(half, dtype=np.int64), np.zeros(half, dtype=np.int64)),
        table=np.zeros(1 << (half // 4).bit_length(), dtype=np.int32),
    )
