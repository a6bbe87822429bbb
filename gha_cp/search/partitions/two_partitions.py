"""Arrays on a free skeleton whose lines have targets, as two partitions of the support."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints, inverse, offsets, segment_numbers, stable_order
from gha_cp.core.array import SIDES, Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.record import longest_line
from gha_cp.core.problem.weights import is_constant
from gha_cp.core.skeletons import deal
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.control import Control, Int32s, unset, worklist
from gha_cp.search.common.encoding import NO_SIGNS, keys_of, sign_table
from gha_cp.search.common.targets import ZEROS, Targets, has_targets
from gha_cp.search.partitions.kernels.partition import BLOCK, ITEM, SLOT, VALUE, Partition, Trees
from gha_cp.search.partitions.kernels.stages import WalkPlan, split_and_deal
from gha_cp.search.partitions.kernels.walk import NODE_FIELDS

# The table of which line meets which block is kept while it takes at most this many bits a cell.
_BITS_A_CELL = 128
_PATIENCE_A_CELL = 30
_FEWEST_PAIRED, _LONGEST_PAIRED = 500, 32
_Arguments = tuple[Control, EncodedGroup, Partition, Partition, WalkPlan]


def separates(problem: Problem) -> bool:
    """Whether the sums can be made right one side after the other."""
    return not (problem.skeleton or problem.alternating) and any(
        has_targets(problem, side) for side in SIDES
    )


def _asks_more_than_sums(problem: Problem) -> bool:
    """Whether lines with their targets may still be wrong."""
    if problem.sum is Sum.NONZERO and not all(has_targets(problem, side) for side in SIDES):
        return True
    # Fewer than four nonzero entries with sum zero are simple in any order.
    short = longest_line(problem) < 4 and problem.sum is Sum.ZERO
    return bool(problem.simple or problem.cycles) and (problem.needs_natural_orderings or not short)


class TwoPartitions:
    """The lines of the lighter side are the blocks, and are dealt into those of the other."""

    name = "two partitions"
    routine = staticmethod(split_and_deal)
    helpers = ()

    def __init__(self, problem: Problem, group: EncodedGroup, support: Items) -> None:
        self.problem, self.group, self.support = problem, group, support
        light = Side.ROW if problem.shape[0] >= problem.shape[1] else Side.COLUMN
        self.light = light if has_targets(problem, light) else light.other
        self.block_weights = problem.weights(self.light)
        self.line_weights = problem.weights(self.light.other)
        self.targets = Targets(problem)
        self.finishes = not _asks_more_than_sums(problem)

    def arguments(self, control: Control) -> _Arguments:
        """Of the types that `run` passes."""
        items = unset(0, 4)
        empty = self._partition(ZEROS, items, ZEROS, NO_SIGNS, False)
        plan = WalkPlan(unset(0), unset(0), 0, True, 0)
        return control, self.group, empty, empty, plan

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        if (found := self._cells(control)) is None:
            return None
        lines, values, orders = found
        if self.light is Side.COLUMN:
            lines, values, orders = lines[::-1], values[::-1], orders[::-1]
        problem = self.problem
        flipped = np.flatnonzero(values[0] != values[1]) if problem.weak else None
        across, down = orders or (None, None)
        cells = lines[0], lines[1], values[0]
        return Array(problem.group, problem.shape, *cells, across, down, flipped)

    def blocks(self, control: Control, targets: Ints, signs: NDArray[np.int8]) -> Int32s | None:
        """The first partition alone: the slots of the blocks, each with the sign asked for it."""
        items = unset(self.problem.cells, 4)
        blocks = self._partition(self.block_weights, items, targets, signs, False)
        return self._walked(control, blocks, False)

    def mended_blocks(
        self, control: Control, targets: Ints, signs: NDArray[np.int8], values: Ints
    ) -> Int32s | None:
        """As `blocks`, by one walk from these values."""
        blocks = self._partition(self.block_weights, unset(len(values), 4), targets, signs, False)
        return self._mended(control, blocks, values, segment_numbers(self.block_weights))

    def mended_lines(
        self, control: Control, targets: Ints, signs: NDArray[np.int8], values: Ints, blocks: Ints
    ) -> Int32s | None:
        """The second partition alone, by one walk from the value and the block in each slot."""
        lines = self._partition(self.line_weights, unset(len(values), 4), targets, signs, True)
        lines = lines._replace(may_negate=False, meets=lines.meets[:0])
        return self._mended(control, lines, values, blocks)

    def _mended(
        self, control: Control, lines: Partition, values: Ints, blocks: Ints
    ) -> Int32s | None:
        lines = lines._replace(slot_of=unset(0))
        homes = np.argsort(keys_of(self.problem, values), kind="stable")
        owners = segment_numbers(np.diff(lines.starts))
        lines.slots[:] = np.column_stack([values, blocks, inverse(homes)])
        lines.items[:] = np.column_stack([values[homes], blocks[homes], owners[homes], homes])
        return self._walked(control, lines, True)

    def _walked(self, control: Control, lines: Partition, resumes: bool) -> Int32s | None:
        cells = len(lines.slots)
        plan = WalkPlan(unset(0), unset(cells), 0, False, _PATIENCE_A_CELL * cells, resumes)
        return lines.slots if split_and_deal(control, self.group, lines, lines, plan) else None

    def drawn_targets(self, control: Control) -> tuple[Ints, Ints]:
        """Of the blocks, and of the lines."""
        targets = self.targets.drawn(int(control.random_state[0]))
        return targets[self.light], targets[self.light.other]

    @property
    def halves(self) -> NDArray[np.int8]:
        """Signs for the slots that make each block shiftable, if that is asked."""
        count = self.problem.cells * self.problem.shiftable
        return np.resize(np.array([1, -1], dtype=np.int8), count) if count else NO_SIGNS

    @cached_property
    def destinations(self) -> Int32s:
        """The lines that each block meets at first, block after block."""
        arrays = self.problem.arrays
        count = len(self.line_weights) // arrays
        if self.problem.is_uniform:
            first = np.arange(count, dtype=np.int32)[None].repeat(self.line_weights[0], axis=0)
        else:
            served = self.block_weights[: len(self.block_weights) // arrays]
            lines, blocks = deal(self.line_weights[:count], served)
            first = lines[stable_order(blocks)].astype(np.int32)
        if arrays == 1:
            return first.ravel()
        return np.add.outer(count * np.arange(arrays, dtype=np.int32), first).ravel()

    def _cells(self, control: Control) -> tuple[list[Ints], list[Ints], list[Ints]] | None:
        """Apart from `run`, so that the walk's memory is free before the array is sorted."""
        problem, cells = self.problem, self.problem.cells
        items, (block_targets, line_targets) = unset(cells, 4), self.drawn_targets(control)
        blocks = self._partition(self.block_weights, items, block_targets, self.halves, False)
        lines = self._partition(self.line_weights, items, line_targets, self.halves.copy(), True)
        # Dealing a shiftable array reorders them.
        destinations = self.destinations.copy() if problem.shiftable else self.destinations
        mends = has_targets(problem, self.light.other)
        plan = WalkPlan(destinations, unset(cells), problem.arrays, mends, _PATIENCE_A_CELL * cells)
        if not split_and_deal(control, self.group, blocks, lines, plan):
            return None
        values, orders = [lines.slots[:, VALUE].astype(np.int64)] * 2, []
        if problem.weak or not problem.group.is_abelian:
            by_blocks = items[blocks.slots[:, ITEM], SLOT].astype(np.int64)
            orders = [] if problem.group.is_abelian else [by_blocks, np.arange(cells)]
            values[0] = np.empty(cells, dtype=np.int64)
            values[0][by_blocks] = blocks.slots[:, VALUE]
        crossing = [lines.slots[:, BLOCK].astype(np.int64), segment_numbers(self.line_weights)]
        return crossing, values, orders

    def _partition(
        self, weights: Ints, items: Int32s, targets: Ints, signs: NDArray[np.int8], dealing: bool
    ) -> Partition:
        problem, count = self.problem, len(weights)
        blocks = len(self.block_weights) // problem.arrays
        bits = blocks * count if dealing and problem.arrays == 1 else 0
        is_sparse = bits > _BITS_A_CELL * len(items)
        by_pairs = (
            count >= _FEWEST_PAIRED
            and (is_sparse or not dealing)
            and is_constant(weights)
            and 3 <= weights[0] <= _LONGEST_PAIRED
            and not len(signs)
            and self.group.factors is None
            and problem.group.order <= 4 * len(problem.support.elements) == 4 * problem.cells
        )
        return Partition(
            support=self.support,
            trees=Trees(unset(count + 1, NODE_FIELDS), np.full(count, -1, np.int32), unset(count)),
            starts=offsets(weights).astype(np.int32),
            slots=unset(len(items), 3),
            items=items,
            defects=np.empty(count, dtype=np.int64),
            targets=targets,
            bad=worklist(count),
            may_negate=problem.weak if dealing else not problem.signed,
            signs=signs,
            element_signs=self._element_signs if len(signs) else NO_SIGNS,
            dealing=dealing,
            blocks=blocks if dealing else count,
            first_block=np.zeros(1, dtype=np.int64),
            free_slots=unset(count * dealing),
            meets=np.empty((bits + 7) // 8 * (not is_sparse), dtype=np.uint8),
            slot_of=unset(problem.group.order | problem.integer if by_pairs else 0),
        )

    @cached_property
    def _element_signs(self) -> NDArray[np.int8]:
        return sign_table(self.problem)
