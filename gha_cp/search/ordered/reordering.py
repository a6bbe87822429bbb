"""Arrays with short lines that are read as they stand: two partitions, then two orders.

The order of the rows decides how the columns read, and that of the columns how the rows read. So
the two orders are found one after the other.
"""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints, inverse, neighbours_in, stable_order
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.weights import is_constant
from gha_cp.search.common.control import Control, spend, worklist
from gha_cp.search.common.targets import ZEROS
from gha_cp.search.ordered.kernels.grid import OrderedGrid
from gha_cp.search.ordered.kernels.row_order import TOP, RowOrder, reorder_rows
from gha_cp.search.ordered.ordered_lines import NO_LAYOUT, OrderedLines, SignedCells
from gha_cp.search.partitions.kernels.partition import BLOCK, VALUE

_ODDS_AGAINST_A_FAULT, _PATIENCE_A_CELL = 30, 5000
_FRAME_TRIES = 20
_FEW_COMMUTATORS, _ELEMENTS_SAMPLED = 8, 30


def reorders(problem: Problem) -> bool:
    """Whether a good share of each line's orders are right."""
    # Reordering would not keep sums that were meant for particular lines.
    given = (problem.line_sums(side) for side in Side)
    if not (problem.is_uniform and all(sums is None or is_constant(sums) for sums in given)):
        return False
    shortest, longest = sorted(problem.weight_range(side)[1] for side in Side)
    if longest == 5 and not problem.alternating:
        return shortest < 5 or _has_few_commutators(problem)
    return longest < 5


def _has_few_commutators(problem: Problem) -> bool:
    """The sums of a line in its different orders differ by commutators."""
    group, elements = problem.group, problem.support.elements
    some = elements[:: 1 + len(elements) // _ELEMENTS_SAMPLED]
    left, right = np.repeat(some, len(some)), np.tile(some, len(some))
    commutators = group.add(group.add(left, right), group.negate(group.add(right, left)))
    return len(np.unique(commutators)) <= _FEW_COMMUTATORS


class Reordering(OrderedLines):
    name = "reordering"
    routine = staticmethod(reorder_rows)

    def arguments(self, control: Control) -> tuple[object, ...]:
        grid = self.grid(NO_LAYOUT, ZEROS, ZEROS)
        return control, self.group, grid, new_row_order(grid)

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        if (layout := self.layout(control, number)) is None:
            return None
        while spend(control, self.steps_a_round):
            if (found := self._round(control, layout)) is not None:
                return found
        return None

    def _round(self, control: Control, layout: SignedCells) -> Array | None:
        down = stable_order(layout.columns)
        row_targets, targets = self.partitioning.drawn_targets(control)
        if (values := self.filled_rows(control, layout, row_targets, targets)) is None:
            return None
        blocks, lines, signs = (field[down] for field in layout)
        asked = self.asked(signs)
        slots = self.partitioning.mended_lines(control, targets, asked, values[down], blocks)
        if slots is None:
            return None
        blocks, values = slots[:, [BLOCK, VALUE]].T.astype(np.int64)
        rows = self._reordered(control, SignedCells(blocks, lines, signs), values, targets)
        if rows is None:
            return None
        if len(row_targets):
            row_targets[rows] = row_targets[blocks]
        columns = self._reordered(control, SignedCells(lines, rows, signs), values, row_targets)
        if columns is None:
            return None
        if frame := self.problem.frame:
            ends = [frame[:2], frame[2:]][:: 1 if self.partitioning.light is Side.ROW else -1]
            rows = _framed(control, SignedCells(rows, columns, signs), *ends[0])
            if rows is None:
                return None
            columns = _framed(control, SignedCells(columns, rows, signs), *ends[1])
        return None if columns is None else self.array(rows, columns, values)

    def _reordered(
        self, control: Control, cells: SignedCells, values: Ints, targets: Ints
    ) -> Ints | None:
        """The new row of each cell. The cells come in any order."""
        across = np.lexsort((cells.columns, cells.rows))
        grid = self.grid(SignedCells(*(field[across] for field in cells)), values[across], targets)
        order = new_row_order(grid)
        if not reorder_rows(control, self.group, grid, order):
            return None
        return inverse(stable_order(order.heights))[cells.rows]


def _framed(
    control: Control, cells: SignedCells, firsts: Sequence[int], lasts: Sequence[int]
) -> Ints | None:
    """The new row of each cell, so that the rows begin and end with the signs that are asked.

    Rows that share no column may pass each other, and the columns then read as before.
    """
    count, random = len(firsts), Random(int(control.random_state[0]))
    signs = SignedCells.of(*cells).signs.reshape(count, -1)[:, [0, -1]]
    by_rows = stable_order(cells.rows)
    pairs = cells.rows[by_rows][neighbours_in(cells.columns[by_rows])].T.tolist()
    asked = np.column_stack([firsts, lasts])
    for _ in range(_FRAME_TRIES):
        sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
        for upper, lower in pairs:
            sorter.add(lower, upper)
        sorter.prepare()
        ready: list[int] = []
        placed = []
        for ends in asked:
            ready += sorter.get_ready()
            if not (fitting := [row for row in ready if (signs[row] * ends).min() >= 0]):
                break
            placed.append(fitting[int(random.random() * len(fitting))])
            ready.remove(placed[-1])
            sorter.done(placed[-1])
        else:
            return inverse(np.array(placed))[cells.rows]
    return None


def new_row_order(grid: OrderedGrid) -> RowOrder:
    """The rows as they stand, free to move anywhere."""
    rows, columns = len(grid.row_starts) - 1, len(grid.defects)
    heights = np.arange(1, rows + 1) * (TOP // (rows + 1))
    faults, nothing = np.zeros(columns, dtype=np.int64), ZEROS.reshape(0, 2)
    patience, bad = _PATIENCE_A_CELL * len(grid.down), worklist(columns)
    return RowOrder(
        heights, faults, faults.copy(), bad, _ODDS_AGAINST_A_FAULT, patience, nothing, nothing, 0
    )
