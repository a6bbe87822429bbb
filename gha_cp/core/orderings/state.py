"""The orderings of an array's lines while they are being changed."""

from dataclasses import dataclass
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints, cyclic_successors, inverse, offsets, segment_numbers, where
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.lines import (
    Lines,
    given_sum_faults,
    sum_faults,
    unnatural_faults,
    walk_faults,
)
from gha_cp.core.orderings.line import LineRule
from gha_cp.core.orderings.steps import StepLimit
from gha_cp.core.problem import Problem

_FEW_CELLS = 100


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

    def cells(self, lines: Ints) -> Ints:
        """The cells of some lines, which are listed in increasing order."""
        if len(lines) == len(self.weights):
            return self.order
        return self.order.take(self._places(lines, 1))

    def successors(self) -> Ints:
        return cyclic_successors(self.order, self.weights)

    def repair(self, random: Random, limit: StepLimit) -> None:
        """Reorder each line that lacks a property. Raises NoOrdering."""
        faulty = self._faulty(np.arange(len(self.weights)))
        # Shuffling many lines at once is far cheaper than searching, for as long as it works.
        while (
            not self.problem.needs_natural_orderings
            and (cells := int(self.weights[faulty].sum())) > _FEW_CELLS
        ):
            limit.spend(cells // 10)
            self._shuffle(faulty, random)
            before, faulty = len(faulty), self._faulty(faulty)
            if len(faulty) > 0.95 * before:
                break
        for line in faulty.tolist():
            if (found := self.rule.first(self.line(line), random, limit)) is None:
                raise NoOrdering(self.side, line)
            self.set_line(line, found)

    def scramble(self, random: Random) -> None:
        """Give each line a random direction or, where that is allowed, a random ordering."""
        if self.problem.needs_natural_orderings or self.rule.sum_matters:
            self._reverse(where(noise(random, len(self.weights)) & 1 == 1))
        else:
            self._shuffle(np.arange(len(self.weights)), random)

    def turn(self, lines: Ints) -> None:
        """Reverse those of the lines that keep their properties when reversed."""
        self._reverse(lines)
        if not self.array.group.is_abelian:
            self._reverse(self._faulty(lines))

    def swap(self, cells: Ints) -> None:
        """Swap each cell with the next where its line keeps its properties. The lines increase."""
        lines, places = self.array.lines(self.side)[cells], inverse(self.order)[cells]
        nexts = np.where(places + 1 == self.starts[lines + 1], self.starts[lines], places + 1)
        pairs = np.stack([places, nexts])
        self.order[pairs] = self.order[pairs[::-1]]
        undone = pairs[:, np.isin(lines, self._faulty(lines))]
        self.order[undone] = self.order[undone[::-1]]

    def _faulty(self, lines: Ints) -> Ints:
        if not (len(lines) and (self.rule.distinct or self.rule.sum_matters)):
            return lines[:0]
        wrong = np.zeros(len(lines), dtype=bool)
        # In an abelian group a line has the same properties in both directions.
        for direction in (1,) if self.array.group.is_abelian else self.rule.directions:
            entries = self.array.read(self.side).take(
                self.order.take(self._places(lines, direction))
            )
            read = Lines(self.array.group, entries, self.weights[lines])
            faults = list(walk_faults(read, self.problem))
            if self.rule.sum_matters:
                faults += sum_faults(read, self.problem)
                if (given := self.problem.line_sums(self.side)) is not None:
                    faults += given_sum_faults(read, self.problem, self.side, given[lines])
            for fault in faults:
                wrong[fault.lines] = True
        return lines[wrong]

    def _shuffle(self, lines: Ints, random: Random) -> None:
        places = self._places(lines, 1)
        # A sort of (line, noise, cell), packed into 63 bits.
        cell_bits = len(self.order).bit_length()
        noise_bits = min(32, 63 - cell_bits - len(lines).bit_length())
        keys = segment_numbers(self.weights[lines]) << noise_bits
        keys |= noise(random, len(places)) >> (32 - noise_bits)
        keys = keys << cell_bits | self.order.take(places)
        keys.sort(kind="stable")
        self.order[places] = keys & ((1 << cell_bits) - 1)

    def _reverse(self, lines: Ints) -> None:
        self.order[self._places(lines, 1)] = self.order[self._places(lines, -1)]

    def _places(self, lines: Ints, direction: int) -> Ints:
        """Where the lines' cells are in `order`, each line read in the direction."""
        weights = self.weights[lines]
        before = offsets(weights)
        origins = self.starts[lines] + (-before[:-1] if direction > 0 else before[1:] - 1)
        places: Ints = origins.repeat(weights) + np.arange(0, direction * before[-1], direction)
        return places


def noise(random: Random, size: int) -> Ints:
    """Random 32-bit numbers."""
    return np.frombuffer(random.randbytes(4 * size), dtype="<u4").astype(np.int64)
