"""Whether signs can make a weak array an ordinary one, by a complete search."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np

from gha_cp.base.indexing import Bools, Ints, offsets
from gha_cp.core.array import Array, Side
from gha_cp.core.options import Sum
from gha_cp.core.specification.record import Specification

# A line is looked at once it has this few cells without a sign.
_MOST_OPEN_CELLS = 16
_STEPS, _STEPS_A_CELL, _SUMS_A_STEP = 100_000, 10, 256


def is_strict(array: Array, problem: Specification) -> bool | None:
    """Whether no choice of one sign for each cell gives the sums asked. None: too many to try.

    The group is abelian. The limit is counted in steps, so the result is the same on any machine.
    """
    search = _SignSearch(array, problem)
    for part in search.connected_parts():
        if not (signable := search.can_sign(part)):
            return None if signable is None else True
    return False


class _SignSearch:
    """Sign 0 keeps an entry as its row reads it, and sign 1 negates it. Rows precede columns."""

    def __init__(self, array: Array, problem: Specification) -> None:
        self.problem = problem
        entries = array.entries if problem.integer else array.elements
        negatives = -entries if problem.integer else array.group.negate(entries)
        self.values = entries.tolist(), negatives.tolist()
        self.crossing = array.rows.tolist(), (array.columns + array.shape[0]).tolist()
        self.members = np.concatenate([array.natural_order(side) for side in Side])
        self.weights = np.concatenate([array.weights(side) for side in Side])
        self.starts = offsets(self.weights).tolist()
        self.given: list[int | None] = []
        for side in Side:
            sums = problem.line_sums(side)
            self.given += [None] * len(array.weights(side)) if sums is None else sums.tolist()
        self.signs: list[int | None] = [None] * len(array)
        self.signed: list[int] = []
        self.steps = _STEPS + _STEPS_A_CELL * len(array)

    def connected_parts(self) -> Iterator[Iterator[int]]:
        """The cells of each part of the skeleton, so that neighbours come soon after another.

        A part is listed only as far as it is read: a few cells often show that no signs fit.
        """
        seen, reached = [False] * len(self.signs), [False] * len(self.weights)

        def cells_from(first: int) -> Iterator[int]:
            waiting = deque([first])
            while waiting:
                if reached[line := waiting.popleft()]:
                    continue
                reached[line] = True
                for cell in self._cells(line):
                    if not seen[cell]:
                        seen[cell] = True
                        waiting.extend(self._lines(cell))
                        yield cell

        for first in self.weights.argsort(kind="stable").tolist():
            if not reached[first]:
                yield cells_from(first)

    def can_sign(self, part: Iterator[int]) -> bool | None:
        """Each choice is sign 0 at first, and sign 1 once that has failed."""
        choices: list[tuple[int, int]] = []
        cells = list(islice(part, 1))
        place, sign = 0, 0
        while self.steps > 0:
            while place < len(cells) and self.signs[cells[place]] is not None:
                place += 1
                if place == len(cells):
                    cells.extend(islice(part, 1))
            if place == len(cells):
                return True
            if sign == 0:
                choices.append((place, len(self.signed)))
            if self._choose(cells[place], sign):
                sign = 0
                continue
            if not choices:
                return False
            (place, kept), sign = choices.pop(), 1
            while len(self.signed) > kept:
                self.signs[self.signed.pop()] = None
        return None

    def _cells(self, line: int) -> list[int]:
        cells: list[int] = self.members[self.starts[line] : self.starts[line + 1]].tolist()
        return cells

    def _lines(self, cell: int) -> tuple[int, int]:
        return self.crossing[0][cell], self.crossing[1][cell]

    def _choose(self, cell: int, sign: int) -> bool:
        """Give the sign and all that it forces. False if some line is left with no right sum."""
        self.signs[cell] = sign
        self.signed.append(cell)
        waiting = deque(self._lines(cell))
        while waiting:
            line = waiting.popleft()
            cells = self._cells(line)
            open_cells = [c for c in cells if self.signs[c] is None]
            self.steps -= 1 + len(cells) // 32
            if len(open_cells) > _MOST_OPEN_CELLS:
                continue
            if not len(ways := self._right_ways(line, open_cells)):
                return False
            always, ever = int(np.bitwise_and.reduce(ways)), int(np.bitwise_or.reduce(ways))
            for bit, forced in enumerate(open_cells):
                if (always >> bit & 1) == (ever >> bit & 1):
                    self.signs[forced] = always >> bit & 1
                    self.signed.append(forced)
                    waiting.extend(other for other in self._lines(forced) if other != line)
        return True

    def _right_ways(self, line: int, open_cells: list[int]) -> Ints:
        """The signs for the open cells, as bits, that give the line a right sum."""
        problem, total = self.problem, 0
        for cell in self._cells(line):
            if (sign := self.signs[cell]) is not None:
                value = self.values[sign][cell]
                total = total + value if problem.integer else problem.group.plus(total, value)
        add = np.add if problem.integer else problem.group.add
        sums = np.array([total])
        for cell in open_cells:
            sums = add(np.array([[values[cell]] for values in self.values]), sums).ravel()
        self.steps -= len(sums) // _SUMS_A_STEP
        return np.flatnonzero(self._are_right(sums, self.given[line]))

    def _are_right(self, sums: Ints, given: int | None) -> Bools:
        problem = self.problem
        right: Bools = np.ones(len(sums), dtype=bool) if given is None else sums == given
        if problem.period:
            right &= problem.group.periods(sums) == problem.period
        elif problem.sum is not Sum.ANY:
            right &= (sums == 0) == (problem.sum is Sum.ZERO)
        return right
