"""A set of small arrays: split the support into blocks, and group the blocks into arrays."""

import math
from functools import cached_property

import numpy as np

from gha_cp.base.indexing import Ints, offsets, segment_numbers, stable_order
from gha_cp.core.array import SIDES, Array, Side
from gha_cp.core.problem import Problem
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.control import Control, worklist
from gha_cp.search.common.targets import has_targets
from gha_cp.search.partitions.kernels.partition import VALUE
from gha_cp.search.partitions.kernels.regroup import Groups, Shape, Workspace, regroup
from gha_cp.search.partitions.two_partitions import TwoPartitions, separates

_MOST_CELLS = 150
_MOST_SUMS, _MOST_WAYS = 4096, 256
# Added to each absolute value, this makes a line's sum count its signs as well. It is odd, so
# that the hash table tells the counts apart.
_SHIFT = 2**44 + 0x9E3779B1


def regroups(problem: Problem) -> bool:
    return (
        1 < problem.arrays >= problem.cells / _MOST_CELLS
        and separates(problem)
        and problem.group.is_abelian
        and all(has_targets(problem, side) for side in SIDES)
        and not problem.strictly_weak
    )


class Regrouping:
    name = "regrouping"
    routine = staticmethod(regroup)

    def __init__(self, problem: Problem, group: EncodedGroup, support: Items) -> None:
        self.partitioning = partitioning = TwoPartitions(problem, group, support)
        self.problem, self.finishes = problem, partitioning.finishes
        self.helpers, arrays = [partitioning], self.problem.arrays
        self.weights = partitioning.block_weights.reshape(arrays, -1)[0]
        self.line_weights = partitioning.line_weights.reshape(arrays, -1)[0]

    def arguments(self, control: Control) -> tuple[object, ...]:
        """Of the types that `run` passes."""
        values = np.zeros(self.problem.cells, dtype=np.int64)
        return self._arguments(control, values, *self.partitioning.drawn_targets(control))

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        partitioning = self.partitioning
        block_targets, line_targets = partitioning.drawn_targets(control)
        shift = _SHIFT * self.problem.shiftable
        while (
            slots := partitioning.blocks(control, block_targets, partitioning.halves)
        ) is not None:
            values = slots[:, VALUE].astype(np.int64)
            values += shift * np.sign(values)
            if regroup(*self._arguments(control, values, block_targets, line_targets)):
                values -= shift * np.sign(values)
                lines = [segment_numbers(partitioning.block_weights), self._lines]
                rows, columns = lines if partitioning.light is Side.ROW else lines[::-1]
                return Array(self.problem.group, self.problem.shape, rows, columns, values)
        return None

    @cached_property
    def _lines(self) -> Ints:
        """The line of each slot. A block fills its slots in the order of the lines."""
        lines = self.partitioning.destinations.astype(np.int64)
        return lines[np.lexsort((lines, segment_numbers(self.partitioning.block_weights)))]

    def _arguments(
        self, control: Control, values: Ints, block_targets: Ints, line_targets: Ints
    ) -> tuple[Control, EncodedGroup, Groups, int]:
        arrays, lines = self.problem.arrays, len(self.line_weights)
        sums = _by_array(block_targets, arrays, len(self.weights))
        targets = _by_array(line_targets, arrays, lines)
        kinds = (
            np.unique(sums, return_inverse=True)[1].reshape(sums.shape) * (lines + 1) + self.weights
        )
        size = len(values) // arrays
        saved = values[:size].copy(), values[:size].copy()
        starts, bad = offsets(self.weights), worklist(arrays)
        space = Workspace(
            sums=(np.empty(_MOST_SUMS, dtype=np.int64), np.empty(_MOST_SUMS, dtype=np.int64)),
            heads=np.full(_MOST_SUMS, -1),
            links=np.empty(_MOST_SUMS, dtype=np.int64),
            ways=np.empty((lines, _MOST_WAYS), dtype=np.int64),
            left=np.empty(lines, dtype=np.int64),
        )
        # There are only so many mixes to try before new blocks are the better hope.
        patience = 4 * arrays**2 * 2 ** min(len(self.weights), 8)
        shape = self._shape(sums, targets)
        groups = Groups(shape, space, values, kinds, targets.ravel(), starts, saved, bad)
        return control, self.partitioning.group, groups, patience

    def _shape(self, block_targets: Ints, line_targets: Ints) -> Shape:
        starts, line_starts = offsets(self.weights), offsets(self.line_weights)
        places = stable_order(self._lines[: starts[-1]])
        blocks = segment_numbers(self.weights)[places]
        choices = starts[blocks + 1] - places
        may_negate = np.count_nonzero(block_targets, axis=0) + self.problem.signed == 0
        choices *= 1 + (may_negate[blocks] & (places == starts[blocks]))
        tight = starts[-1] == len(self.weights) * len(self.line_weights)
        if tight and not line_targets.any():
            # The lines are all alike, so one block may stay as it is.
            choices[blocks == 0] = 1
        lines = np.split(choices, line_starts[1:-1])
        middles = line_starts[:-1] + np.array([_halved(line) for line in lines], dtype=np.int64)
        cells = np.column_stack([places, choices, starts[blocks], starts[blocks + 1]])
        return Shape(cells, line_starts, middles, len(self.weights))


def _by_array(targets: Ints, arrays: int, count: int) -> Ints:
    return targets.reshape(arrays, count) if len(targets) else np.zeros((arrays, count), np.int64)


def _halved(choices: Ints) -> int:
    """Where to cut a line's cells. Choices are dropped until each half fits the table."""
    listed = choices.tolist()
    middle = min(
        range(len(listed)), key=lambda cut: math.prod(listed[:cut]) + math.prod(listed[cut:])
    )
    for half in (choices[:middle], choices[middle:]):
        room = _MOST_SUMS
        for cell in range(len(half)):
            half[cell] = min(half[cell], room)
            room //= half[cell]
    return middle
