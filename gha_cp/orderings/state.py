"""The orderings of an array's lines while they are being changed."""

from dataclasses import dataclass
from random import Random

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.definitions.lines import Lines, sum_faults, unnatural_faults, walk_faults
from gha_cp.indexing import Ints, cyclic_successors, offsets, places_in_segments, stable_order
from gha_cp.orderings.line import LineRule
from gha_cp.orderings.meter import Meter
from gha_cp.problem import Problem


@dataclass
class NoOrdering(Exception):
    """Every ordering of this line was ruled out."""

    side: Side
    line: int


class OrderedSide:
    """The rows or the columns."""

    def __init__(self, array: Array, problem: Problem, side: Side, rule: LineRule) -> None:
        self.array = array
        self.problem = problem
        self.side = side
        self.rule = rule
        self.weights = array.weights(side)
        self.starts = offsets(self.weights)
        unnatural = any(len(fault.lines) for fault in unnatural_faults(array, problem, side))
        self.order = (array.natural_order(side) if unnatural else array.order(side)).copy()

    def line(self, line: int) -> list[int]:
        cells: list[int] = self.order[self.starts[line] : self.starts[line + 1]].tolist()
        return cells

    def set_line(self, line: int, cells: list[int]) -> None:
        self.order[self.starts[line] : self.starts[line + 1]] = cells

    def successors(self) -> Ints:
        return cyclic_successors(self.order, self.weights)

    def repair(self, random: Random, meter: Meter) -> None:
        """Reorder each line that lacks a property. Raises NoOrdering."""
        faulty: set[int] = set()
        for direction in self.rule.directions:
            order = self.order if direction > 0 else self.order[self._mirrored_places()]
            lines = Lines(self.array.group, self.array.entries[order], self.weights)
            faults = list(walk_faults(lines, self.problem))
            if self.rule.sum_matters:
                faults += sum_faults(lines, self.problem)
            faulty.update(line for fault in faults for line in fault.lines.tolist())
        for line in sorted(faulty):
            if (cells := self.rule.first(self.line(line), random, meter)) is None:
                raise NoOrdering(self.side, line)
            self.set_line(line, cells)

    def scramble(self, random: Random) -> None:
        """Give each line a random direction or, where that is allowed, a random ordering."""
        size = len(self.order)
        noise = np.frombuffer(random.randbytes(2 * size), dtype="<u2").astype(np.int64)
        if self.problem.needs_natural_orderings or self.rule.sum_matters:
            turned = np.repeat(noise[: len(self.weights)] % 2 == 1, self.weights)
            self.order = np.where(turned, self.order[self._mirrored_places()], self.order)
        else:
            shuffled = self.order[stable_order(noise)]
            self.order = shuffled[stable_order(self.array.lines(self.side)[shuffled])]

    def _mirrored_places(self) -> Ints:
        return np.repeat(self.starts[1:] - 1, self.weights) - places_in_segments(self.weights)
