"""The orderings of one line that have the asked properties."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, count
from random import Random
from typing import Self

import numpy as np

from gha_cp.core.array import Array, Side
from gha_cp.core.orderings.steps import OutOfSteps, StepLimit
from gha_cp.core.problem import Problem, Simple, Sum
from gha_cp.groups import CyclicGroup

_LONGEST_REMEMBERED = 64


class LineRule:
    """A line is a list of cell numbers. It must have the properties in each given direction."""

    def __init__(
        self,
        problem: Problem,
        elements: Sequence[int],
        directions: Sequence[int],
        given_sums: Sequence[int] | None = None,
    ) -> None:
        """`given_sums` has, for each cell, the sum that is given for its line."""
        self.problem = problem
        self.group = problem.group
        self.elements = elements
        self.directions = directions
        self.given_sums = given_sums
        # In an abelian group no ordering can mend a sum.
        asks_sum = problem.sum is not Sum.ANY or given_sums is not None
        self.sum_matters = asks_sum and not self.group.is_abelian
        self.distinct = bool(problem.simple or problem.cycles)

    @classmethod
    def of(cls, array: Array, problem: Problem, side: Side, directions: Sequence[int]) -> Self:
        entries, sums = array.read(side), problem.line_sums(side)
        elements = entries + array.group.order * (entries < 0)
        # A view gives plain integers, as a list does, but costs nothing to make.
        given = None if sums is None else sums.take(array.lines(side)).data
        return cls(problem, elements.data, directions, given)

    def accepts(self, cells: list[int]) -> bool:
        return not (self.distinct or self.sum_matters) or all(
            self._accepts_reading(cells[::direction]) for direction in self.directions
        )

    def first(self, cells: list[int], random: Random, limit: StepLimit) -> list[int] | None:
        """An accepted ordering, or None when there is none. Restarts escape a bad beginning."""
        if self._has_odd_sum(cells):
            return None
        for attempt in count():
            part = limit.part((10 * len(cells) + 200) << (attempt // 2))
            try:
                return next(self.all(cells, random, part, up_to_equal_entries=True), None)
            except OutOfSteps:
                continue
        raise AssertionError("unreachable")

    def all(
        self, cells: list[int], random: Random, limit: StepLimit, up_to_equal_entries: bool = False
    ) -> Iterator[list[int]]:
        if self.problem.needs_natural_orderings:
            ways = (1, -1) if self.problem.compatible else (1,)
            candidates = (line for way in ways for line in self.starts(sorted(cells)[::way]))
        else:
            found = self._backtrack(random.sample(cells, len(cells)), limit, up_to_equal_entries)
            candidates = (line[:: self.directions[0]] for line in found)
        for line in candidates:
            limit.spend(len(line))
            if self.accepts(line):
                yield line

    def starts(self, cells: list[int]) -> Iterator[list[int]]:
        """The rotations of a line that could differ in their properties."""
        yield cells
        if self.problem.simple is Simple.NATURAL and (
            self.problem.sum is not Sum.ZERO
            or (self.group.is_abelian and self._partial_sums(cells)[-1])
        ):
            for start in range(1, len(cells)):
                yield cells[start:] + cells[:start]

    def _partial_sums(self, cells: list[int]) -> list[int]:
        return list(accumulate((self.elements[cell] for cell in cells), self.group.plus))

    def _accepts_reading(self, cells: list[int]) -> bool:
        *partial, total = self._partial_sums(cells)
        if self.sum_matters and not self._accepts_sum(total, cells[0]):
            return False
        if not self.distinct:
            return True
        vertex = self._vertex(total)
        return total not in partial and len({vertex(x) for x in [0, *partial]}) == len(cells)

    def _accepts_sum(self, total: int, cell: int) -> bool:
        if self.given_sums is not None and total != self.given_sums[cell]:
            return False
        if self.problem.period:
            return bool(self.group.periods(np.array([total]))[0] == self.problem.period)
        return self.problem.sum is Sum.ANY or (total == 0) == (self.problem.sum is Sum.ZERO)

    def _has_odd_sum(self, cells: list[int]) -> bool:
        if not (self.sum_matters and self.problem.sum is Sum.ZERO):
            return False
        return bool(self.group.parities(np.array(self._partial_sums(cells)[-1:]))[0])

    def _vertex(self, total: int) -> Callable[[int], int]:
        """What two partial sums must not share: their value, or for cycles their coset."""
        group = self.group
        if not (self.problem.cycles and total):
            return int
        if isinstance(group, CyclicGroup):
            index = math.gcd(total, group.order)
            return lambda partial: partial % index
        multiples = group.generated(np.array([total]))
        return lambda partial: int(group.add(multiples, np.asarray(partial)).min())

    def _backtrack(
        self, pool: list[int], limit: StepLimit, skip_equal: bool
    ) -> Iterator[list[int]]:
        """Permutations of the pool, less those with a beginning that cannot lead anywhere."""
        size, plus = len(pool), self.group.plus
        vertex = self._vertex(self._partial_sums(pool)[-1] if self.group.is_abelian else 0)
        skip_equal &= size <= _LONGEST_REMEMBERED
        # When only the sum matters, the future depends on the sum so far and the entries left.
        remember = skip_equal and not self.distinct and len(self.directions) == 1
        explored: set[tuple[int, ...]] = set()
        chosen: list[int] = []
        sums, visited = [0], {0}
        place = 0
        while True:
            depth = len(chosen)
            if depth == size - 1 and place == depth:
                yield list(pool)
                place = size
            if place == size:
                if not chosen:
                    return
                visited.discard(vertex(sums.pop()))
                place = chosen.pop()
                pool[depth - 1], pool[place] = pool[place], pool[depth - 1]
                place += 1
                continue
            limit.spend(1)
            element = self.elements[pool[place]]
            total = plus(sums[-1], element)
            fresh = not (self.distinct and vertex(total) in visited) and not (
                skip_equal and any(self.elements[cell] == element for cell in pool[depth:place])
            )
            if fresh and remember:
                state = (total, *sorted(self.elements[c] for c in [*pool[:depth], pool[place]]))
                fresh = state not in explored
                explored.add(state)
            if fresh:
                pool[depth], pool[place] = pool[place], pool[depth]
                chosen.append(place)
                sums.append(total)
                visited.add(vertex(total))
                place = depth
            place += 1
