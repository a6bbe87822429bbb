"""Arrays whose lines are read as they stand: the signs alternate, or the group is not abelian.

The support is split into rows as usual, and the columns are mended in place.
"""

import math
from itertools import cycle

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.problem import Sum
from gha_cp.search.common.arithmetic import EncodedGroup
from gha_cp.search.common.control import Control, spend, worklist
from gha_cp.search.common.targets import ZEROS
from gha_cp.search.ordered.kernels.grid import COLUMN, ROW, VALUE, OrderedGrid
from gha_cp.search.ordered.kernels.mending import (
    MENDED,
    ROWS_BROKEN,
    MendingPlan,
    Paths,
    mend_columns,
)
from gha_cp.search.ordered.kernels.recombining import (
    CHOSEN,
    MOST_OFFERS,
    MOST_PARTNERS,
    MOST_SLOTS,
    TradeChoices,
)
from gha_cp.search.ordered.ordered_lines import (
    NO_LAYOUT,
    OrderedLines,
    SignedCells,
    balancing_order,
    has_long_simple_lines,
)

_WAYS_AN_ELEMENT, _MOST_WAYS = 8, 2**26
# The defects gather in at least so many columns. Few keep them together, but may hold no solution.
_LAST_COLUMNS = (8, 12, 20)
_PATIENCE, _PATIENCE_A_CELL = 100_000, 1000
# Trades in a long simple column must stay near its end, since they change all later partial sums.
_TAIL = 48
_ROW_WALKS = 30
_STEPS_TO_FIND_NO_BALANCE = 3_000_000


class Weaving(OrderedLines):
    name = "weaving"
    routine = staticmethod(mend_columns)

    def arguments(self, control: Control) -> tuple[object, ...]:
        return self._arguments(control, self.grid(NO_LAYOUT, ZEROS, ZEROS), 0)

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        if (layout := self.layout(control, number)) is None:
            return None
        targets = self.partitioning.drawn_targets(control)
        for last in cycle(_LAST_COLUMNS):
            if not spend(control, self.steps_a_round):
                break
            if (grid := self._mended_grid(control, layout, last, *targets)) is not None:
                return self.array(*grid.cells[:, [ROW, COLUMN, VALUE]].T.astype(np.int64))
        return None

    def _mended_grid(
        self, control: Control, layout: SignedCells, last: int, row_targets: Ints, targets: Ints
    ) -> OrderedGrid | None:
        values = self.filled_rows(control, layout, row_targets, targets)
        for _ in range(_ROW_WALKS):
            if values is None or (values := self._balanced(control, layout, values)) is None:
                break
            grid = self.grid(layout, values, targets)
            if (outcome := mend_columns(*self._arguments(control, grid, last))) != ROWS_BROKEN:
                return grid if outcome == MENDED else None
            broken = grid.cells[:, VALUE].astype(np.int64)
            values = self.mended_rows(control, layout, row_targets, broken)
        return None

    def _balanced(self, control: Control, layout: SignedCells, values: Ints) -> Ints | None:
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
        self, control: Control, grid: OrderedGrid, last: int
    ) -> tuple[Control, EncodedGroup, OrderedGrid, MendingPlan]:
        columns, weight = len(grid.defects), self.longest
        enough = min(_WAYS_AN_ELEMENT * self.problem.group.order, _MOST_WAYS)
        partners = 2
        while partners < MOST_PARTNERS and (partners + 1) ** min(weight, MOST_SLOTS) < enough:
            partners += 1
        # In a spread layout, so many columns can trade with each other in every slot.
        last = min(columns, max(last, (len(grid.row_starts) - 1) // weight))
        patience = _PATIENCE + _PATIENCE_A_CELL * self.problem.cells
        long = has_long_simple_lines(self.problem)
        paths, choices = _paths(long * len(grid.down)), _choices(grid, enough, long * _TAIL)
        plan = MendingPlan(partners, last, patience, paths, choices, worklist(columns))
        return control, self.group, grid, plan


class WeavingOnRandomCells(Weaving):
    spread = False


def _paths(cells: int) -> Paths:
    places = cells and 4 << cells.bit_length()
    return Paths(np.zeros(cells, dtype=np.int64), np.empty(places, dtype=np.int64))


def _choices(grid: OrderedGrid, enough: int, tail: int) -> TradeChoices:
    # The last slot listed, and the last one of the first half, each overshoot by their offers.
    half = MOST_OFFERS * (math.isqrt(MOST_OFFERS * enough) + 1)
    return TradeChoices(
        grid=grid,
        partners=np.zeros(MOST_PARTNERS, dtype=np.int64),
        slots=np.zeros((MOST_SLOTS, CHOSEN + 1), dtype=np.int64),
        offers=np.zeros((MOST_SLOTS, MOST_OFFERS, 2), dtype=np.int64),
        terms=np.zeros((MOST_SLOTS, MOST_OFFERS), dtype=np.int64),
        enough=enough,
        tail=tail,
        sums=(np.zeros(half, dtype=np.int64), np.zeros(half, dtype=np.int64)),
        table=np.zeros(1 << (half // 4).bit_length(), dtype=np.int32),
    )
