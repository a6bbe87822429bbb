"""Zero-sum arrays on a free skeleton, as two partitions of the support."""

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.indexing import Ints, offsets, segment_numbers, stable_order
from gha_cp.problem import Problem, Sum
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.control import Control, Int32s
from gha_cp.search.kernels.partition import BLOCK, ITEM, SLOT, VALUE, Partition
from gha_cp.search.kernels.stages import split_and_deal
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.trees import NODE_FIELDS, Trees
from gha_cp.search.kernels.worklist import Worklist
from gha_cp.skeletons import deal

# The table of which line meets which block is kept while it takes at most this many bits a cell.
_BITS_A_CELL = 128
_PATIENCE_A_CELL = 30


def separates(problem: Problem) -> bool:
    return problem.sum is Sum.ZERO and not (problem.skeleton or problem.alternating)


class Partitioning:
    """The lines of the lighter side are the blocks, and are dealt into those of the other."""

    routine = staticmethod(split_and_deal)

    def __init__(self, problem: Problem, group: Arithmetic, stock: Stock) -> None:
        self.problem, self.group, self.stock = problem, group, stock
        self.light = Side.ROW if problem.shape[0] >= problem.shape[1] else Side.COLUMN
        self.block_weights = problem.weights(self.light)
        self.line_weights = problem.weights(self.light.other)
        self.destinations = self._destinations()

    def arguments(self, control: Control) -> tuple[object, ...]:
        cells, count = self.problem.cells, len(self.block_weights)
        items = _unset(cells, 4)
        places = count * len(self.line_weights)
        meets = places if places <= _BITS_A_CELL * cells else 0
        blocks = _partition(self.block_weights, items, False, count, 0)
        lines = _partition(self.line_weights, items, True, count, meets)
        trees = Trees(_unset(count + 1, NODE_FIELDS), np.full(count, -1, np.int32), _unset(count))
        state = blocks, lines, trees, self.destinations, _unset(cells)
        return control, self.group, self.stock, *state, _PATIENCE_A_CELL * cells

    def run(self, control: Control) -> Array | None:
        if (found := self._cells(control)) is None:
            return None
        lines, values, orders = found
        if self.light is Side.COLUMN:
            lines, orders = lines[::-1], orders[::-1]
        return Array(self.problem.group, self.problem.shape, lines[0], lines[1], values, *orders)

    def _cells(self, control: Control) -> tuple[list[Ints], Ints, list[Ints]] | None:
        """Apart from `run`, so that the walk's memory is free before the array is sorted."""
        arguments = self.arguments(control)
        if not split_and_deal(*arguments):  # type: ignore[arg-type]
            return None
        blocks, lines = (part for part in arguments if isinstance(part, Partition))
        orders = []
        if not self.problem.group.is_abelian:
            by_blocks = lines.items[blocks.slots[:, ITEM], SLOT].astype(np.int64)
            orders = [by_blocks, np.arange(self.problem.cells)]
        crossing = [lines.slots[:, BLOCK].astype(np.int64), segment_numbers(self.line_weights)]
        return crossing, lines.slots[:, VALUE].astype(np.int64), orders

    def _destinations(self) -> Int32s:
        """The lines that each block meets at first, block after block."""
        if self.problem.is_uniform:
            cycle = np.arange(len(self.line_weights), dtype=np.int32)
            return cycle[None].repeat(self.line_weights[0], axis=0).ravel()
        lines, blocks = deal(self.line_weights, self.block_weights)
        return lines[stable_order(blocks)].astype(np.int32)


def _partition(weights: Ints, items: Int32s, dealing: bool, blocks: int, bits: int) -> Partition:
    count = len(weights)
    return Partition(
        starts=offsets(weights).astype(np.int32),
        slots=_unset(len(items), 3),
        items=items,
        defects=np.empty(count, dtype=np.int64),
        bad=Worklist(_unset(count), _unset(count)),
        dealing=dealing,
        blocks=blocks,
        meets=np.empty((bits + 7) // 8, dtype=np.uint8),
    )


def _unset(*shape: int) -> Int32s:
    return np.empty(shape, dtype=np.int32)
