"""Zero-sum arrays with short lines that are read as they stand: two partitions, then two orders.

The order of the rows decides how the columns read, and that of the columns how the rows read. So
the two orders are found one after the other.
"""

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.indexing import Ints, inverse, stable_order
from gha_cp.problem import Problem, Sum
from gha_cp.search.kernels.control import Control
from gha_cp.search.kernels.partition import BLOCK, VALUE
from gha_cp.search.kernels.sequencer import TOP, Sequence, sequence_rows
from gha_cp.search.kernels.weave import Weave
from gha_cp.search.layouts import NO_LAYOUT, Layout
from gha_cp.search.loom import Loom
from gha_cp.search.running import spend, worklist
from gha_cp.search.targets import ZEROS

_ODDS_AGAINST_A_FAULT, _PATIENCE_A_CELL = 30, 5000
_FEW_COMMUTATORS, _ELEMENTS_SAMPLED = 8, 30


def suits_sequencing(problem: Problem) -> bool:
    """Whether a good share of each line's orders are right."""
    # Sequencing keeps neither a frame nor the sums that were meant for particular lines.
    if problem.sum is not Sum.ZERO or not problem.is_uniform or problem.frame:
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


class Sequencing:
    name = "a random walk and reordering"
    routine = staticmethod(sequence_rows)

    def __init__(self, loom: Loom) -> None:
        self.loom, self.problem, self.helpers = loom, loom.problem, loom.helpers

    def arguments(self, control: Control) -> tuple[object, ...]:
        weave = self.loom.weave(NO_LAYOUT, ZEROS, ZEROS)
        return control, self.loom.group, weave, self._sequence(weave)

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        loom = self.loom
        if (layout := loom.layout(control, number)) is None:
            return None
        while spend(control, loom.steps_a_round):
            if (found := self._round(control, layout)) is not None:
                return found
        return None

    def _round(self, control: Control, layout: Layout) -> Array | None:
        loom, down = self.loom, stable_order(layout.columns)
        if (values := loom.filled_rows(control, layout, ZEROS, ZEROS)) is None:
            return None
        blocks, lines, signs = (field[down] for field in layout)
        asked = loom.asked(signs)
        slots = loom.partitioning.mended_lines(control, ZEROS, asked, values[down], blocks)
        if slots is None:
            return None
        blocks, values = slots[:, [BLOCK, VALUE]].T.astype(np.int64)
        if (rows := self._reordered(control, Layout(blocks, lines, signs), values)) is None:
            return None
        columns = self._reordered(control, Layout(lines, rows, signs), values)
        return None if columns is None else loom.array(rows, columns, values)

    def _reordered(self, control: Control, cells: Layout, values: Ints) -> Ints | None:
        """The new row of each cell. The cells come in any order."""
        across = np.lexsort((cells.columns, cells.rows))
        weave = self.loom.weave(Layout(*(field[across] for field in cells)), values[across], ZEROS)
        sequence = self._sequence(weave)
        if not sequence_rows(control, self.loom.group, weave, sequence):
            return None
        return inverse(stable_order(sequence.heights))[cells.rows]

    def _sequence(self, weave: Weave) -> Sequence:
        rows, columns = len(weave.row_starts) - 1, len(weave.defects)
        heights = np.arange(1, rows + 1) * (TOP // (rows + 1))
        faults = np.zeros(columns, dtype=np.int64)
        patience = _PATIENCE_A_CELL * len(weave.down)
        return Sequence(heights, faults, worklist(columns), _ODDS_AGAINST_A_FAULT, patience)
