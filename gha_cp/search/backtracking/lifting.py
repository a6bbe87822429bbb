"""Arrays of period P on a given skeleton over Z_v, from zero-sum arrays over Z_(v/P).

Sums of order P are far from zero, which defeats the closing of lines. Modulo v/P they are zero.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import gcd
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints, offsets, where
from gha_cp.core.array import Array, Side
from gha_cp.core.orderings.state import noise
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.groups import CyclicGroup
from gha_cp.search.backtracking.closing_lines import ClosingLines
from gha_cp.search.common.control import Control, spend
from gha_cp.search.common.encoding import encoded_group, encoded_support

# An ordinary array is a weak one too. Compatible orderings are left to the caller.
_SCOPE = Scope("lifting", "sum simple compatible period cycles skeleton arrays weak")
_STEPS_AN_EXCHANGE, _ODDS_AGAINST_A_FAULT = 100, 50
# Elimination takes memory in proportion to the square of this.
_MOST_CELLS_ELIMINATED = 50_000


def lifts(problem: Problem) -> bool:
    """Whether `Lifting` takes the problem."""
    skeleton, period = problem.skeleton, problem.period
    return (
        bool(skeleton and skeleton.complete and not skeleton.entries.any())
        and bool(period and isinstance(problem.group, CyclicGroup) and problem.group.order > period)
        and _SCOPE.takes(problem)
    )


class Lifting(ClosingLines):
    name = "lifting"

    def run(self, control: Control, number: int, array: Array | None = None) -> Array | None:
        problem, skeleton = self.problem, self.problem.skeleton
        assert skeleton
        random, elements = Random(int(control.random_state[0])), problem.support.multiset()
        sizes = np.minimum(elements % self._modulus, -elements % self._modulus)
        # An entry that is zero in the quotient leaves its cell empty there.
        kept = np.sort(noise(random, len(sizes)).argsort(kind="stable")[: np.count_nonzero(sizes)])
        quotient = self._quotient(skeleton.rows[kept], skeleton.columns[kept], sizes[where(sizes)])
        if quotient is None:
            return None
        closing = ClosingLines(quotient, encoded_group(quotient), encoded_support(quotient))
        if (closed := closing.run(control, number)) is None:
            return None
        residues = np.zeros(len(sizes), dtype=np.int64)
        residues[kept] = closed.elements
        cells = problem.group, problem.shape, skeleton.rows, skeleton.columns
        lift = _Lift(problem, Array(*cells, elements), residues.tolist(), random)
        if not lift.mend(control):
            return None
        lifted = Array(*cells, np.array(lift.values))
        if not problem.needs_orderings:
            return lifted
        return lifted.with_orders(*map(lifted.natural_order, Side))

    @property
    def _modulus(self) -> int:
        return self.problem.group.order // (self.problem.period or 1)

    def _quotient(self, rows: Ints, columns: Ints, sizes: Ints) -> Problem | None:
        """None if a line is too short to have a zero sum."""
        problem, (m, n) = self.problem, self.problem.shape
        weights = np.bincount(rows, minlength=m), np.bincount(columns, minlength=n)
        if min(each.min() for each in weights) < 2:
            return None
        return Problem(
            *weights,
            group=CyclicGroup(self._modulus),
            support=dict(Counter(sizes.tolist())),
            simple="global" if problem.simple or problem.cycles else None,
            skeleton={"cells": np.column_stack([rows, columns]).tolist(), "complete": True},
        )


class _Lift:
    """An entry for each cell that has the cell's residue. Exchanges keep all the residues."""

    def __init__(self, problem: Problem, cells: Array, residues: list[int], random: Random) -> None:
        self.problem, self.residues, self.random = problem, residues, random
        self.order, self.period = problem.group.order, problem.period or 1
        self.modulus = self.order // self.period
        self.crossing = np.column_stack([cells.rows, cells.columns + cells.shape[0]]).tolist()
        self.lines: list[list[int]] = []
        for side in Side:
            order, starts = cells.natural_order(side).tolist(), offsets(cells.weights(side))
            self.lines += [order[start:stop] for start, stop in pairwise(starts.tolist())]
        self.alike: dict[int, list[int]] = defaultdict(list)
        for cell, residue in enumerate(residues):
            self.alike[self._size(residue)].append(cell)
        self.values, self.keeps_parities = [0] * len(residues), False
        waiting = {size: iter(alike) for size, alike in self.alike.items()}
        for element in cells.elements.tolist():
            cell = next(waiting[self._size(element)])
            self.values[cell] = self._signed(cell, element)

    def mend(self, control: Control) -> bool:
        if self.period % 2 == 0 and len(self.values) <= _MOST_CELLS_ELIMINATED:
            self.keeps_parities = self._make_odd(control)
        suspects = list(range(len(self.lines)))
        while suspects and spend(control, _STEPS_AN_EXCHANGE):
            place = int(self.random.random() * len(suspects))
            if self._is_bad(line := suspects[place]):
                suspects += self._exchange(self._any(self.lines[line]))
            else:
                suspects[place] = suspects[-1]
                suspects.pop()
        return not suspects

    def _make_odd(self, control: Control) -> bool:
        """Make each sum an odd multiple of the modulus.

        A walk would not get there, since each exchange flips four lines. But disjoint exchanges are
        the unknowns of a linear system over GF(2), with a bit for each line.
        """
        exchanges = list(self._disjoint_exchanges())
        totals = (sum(self.values[cell] for cell in line) // self.modulus for line in self.lines)
        even = sum(1 << line for line, total in enumerate(totals) if total % 2 == 0)
        basis: dict[int, tuple[int, int]] = {}  # by highest line: the lines, and their exchanges
        for number, lines in enumerate([*map(self._flipped_lines, exchanges), even]):
            used = 1 << number
            while known := basis.get(lines.bit_length()):
                lines, used = lines ^ known[0], used ^ known[1]
            if lines:
                basis[lines.bit_length()] = lines, used
            if not spend(control, _STEPS_AN_EXCHANGE):
                return False
        for number, exchange in enumerate(exchanges):
            if not lines and used >> number & 1:
                for cell, value in exchange.items():
                    self.values[cell] = value
        return not lines

    def _disjoint_exchanges(self) -> Iterator[dict[int, int]]:
        """The new values of two cells each."""
        for alike in self.alike.values():
            free = alike.copy()
            while free:
                cell = free.pop()
                options = (self._exchanged(cell, other) for other in free)
                if exchange := next(filter(self._flipped_lines, options), None):
                    free = [other for other in free if other not in exchange]
                    yield exchange

    def _exchanged(self, cell: int, other: int) -> dict[int, int]:
        return {
            cell: self._signed(cell, self.values[other]),
            other: self._signed(other, self.values[cell]),
        }

    def _flipped_lines(self, exchange: dict[int, int]) -> int:
        lines = 0
        for cell, value in exchange.items():
            if (value - self.values[cell]) // self.modulus % 2:
                lines ^= sum(1 << line for line in self.crossing[cell])
        return lines

    def _exchange(self, cell: int) -> list[int]:
        """Returns the lines that it has spoilt."""
        other = self._any(self.alike[self._size(self.residues[cell])])
        exchange = self._exchanged(cell, other)
        if self.keeps_parities and self._flipped_lines(exchange):
            return []
        lines = sorted({*self.crossing[cell], *self.crossing[other]})
        mine, theirs = self.values[cell], self.values[other]
        before = [line for line in lines if self._is_bad(line)]
        self.values[cell], self.values[other] = exchange[cell], exchange[other]
        after = [line for line in lines if self._is_bad(line)]
        if len(after) <= len(before) or self.random.random() * _ODDS_AGAINST_A_FAULT < 1:
            return [line for line in after if line not in before]
        self.values[cell], self.values[other] = mine, theirs
        return []

    def _signed(self, cell: int, element: int) -> int:
        signed = element, self.order - element
        fitting = [value for value in signed if value % self.modulus == self.residues[cell]]
        return self._any(fitting)

    def _is_bad(self, line: int) -> bool:
        sums = list(accumulate(self.values[cell] for cell in self.lines[line]))
        if gcd(sums[-1] // self.modulus, self.period) > 1:
            return True
        if self.problem.cycles:
            return len({partial % self.modulus for partial in sums}) < len(sums)
        visited = {0, *(partial % self.order for partial in sums)}
        return bool(self.problem.simple) and len(visited) <= len(sums)

    def _size(self, value: int) -> int:
        return min(value % self.modulus, -value % self.modulus)

    def _any(self, items: list[int]) -> int:
        # Only `random` itself is promised to stay the same in every version of Python.
        return items[int(self.random.random() * len(items))]
