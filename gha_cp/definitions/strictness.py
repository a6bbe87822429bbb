"""Whether signs can make a weak array an ordinary one, by a complete search."""

from __future__ import annotations

from collections import deque
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.indexing import Bools, Ints, offsets
from gha_cp.options import Sum

if TYPE_CHECKING:
    from gha_cp.problem import Problem

# A line is looked at once it has this few cells without a sign.
_MOST_OPEN_CELLS = 16
_STEPS, _STEPS_A_CELL, _SUMS_A_STEP = 100_000, 10, 256


def is_strict(array: Array, problem: Problem) -> bool | None:
    """Whether no choice of one sign for each cell gives the sums asked. None: too many to try.

    The group is abelian. The limit is counted in steps, so the result is the same on any machine.
    """
    search = _SignSearch(array, problem)
    undecided = False
    for part in search.connected_parts():
        if (signable := search.can_sign(part)) is False:
            return True
        undecided |= signable is None
    return None if undecided else False


class _SignSearch:
    """Sign 0 keeps an entry as its row reads it, and sign 1 negates it. Rows precede columns."""

    def __init__(self, array: Array, problem: Problem) -> None:
        self.problem = problem
        entries = array.entries if problem.integer else array.elements
        negatives = -entries if problem.integer else array.group.negate(entries)
        self.values = list(zip(entries.tolist(), negatives.tolist(), strict=True))
        self.crossing = np.column_stack([array.rows, array.columns + array.shape[0]]).tolist()
        self.lines: list[list[int]] = []
        self.given: list[int | None] = []
        for side in Side:
            cells, sums = array.natural_order(side).tolist(), problem.line_sums(side)
            self.lines += [cells[a:b] for a, b in pairwise(offsets(array.weights(side)).tolist())]
            self.given += [None] * len(array.weights(side)) if sums is None else sums.tolist()
        self.signs: list[int | None] = [None] * len(array)
        self.signed: list[int] = []
        self.steps = _STEPS + _STEPS_A_CELL * len(array)

    def connected_parts(self) -> list[list[int]]:
        """The cells of each part of the skeleton, so that neighbours come soon after another."""
        parts, seen = [], [False] * len(self.signs)
        reached = [False] * len(self.lines)
        for first in sorted(range(len(self.lines)), key=lambda line: len(self.lines[line])):
            part, waiting = [], deque([first])
            while waiting:
                if reached[line := waiting.popleft()]:
                    continue
                reached[line] = True
                for cell in self.lines[line]:
                    if not seen[cell]:
                        seen[cell] = True
                        part.append(cell)
                        waiting.extend(self.crossing[cell])
            if part:
                parts.append(part)
        return parts

    def can_sign(self, cells: list[int]) -> bool | None:
        """Each choice is sign 0 at first, and sign 1 once that has failed."""
        choices: list[tuple[int, int]] = []
        place, sign = 0, 0
        while self.steps > 0:
            while place < len(cells) and self.signs[cells[place]] is not None:
                place += 1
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

    def _choose(self, cell: int, sign: int) -> bool:
        """Give the sign and all that it forces. False if some line is left with no right sum."""
        self.signs[cell] = sign
        self.signed.append(cell)
        waiting = deque(self.crossing[cell])
        while waiting:
            line = waiting.popleft()
            open_cells = [c for c in self.lines[line] if self.signs[c] is None]
            self.steps -= 1 + len(self.lines[line]) // 32
            if len(open_cells) > _MOST_OPEN_CELLS:
                continue
            if not len(ways := self._right_ways(line, open_cells)):
                return False
            always, ever = int(np.bitwise_and.reduce(ways)), int(np.bitwise_or.reduce(ways))
            for bit, forced in enumerate(open_cells):
                if (always >> bit & 1) == (ever >> bit & 1):
                    self.signs[forced] = always >> bit & 1
                    self.signed.append(forced)
                    waiting.extend(other for other in self.crossing[forced] if other != line)
        return True

    def _right_ways(self, line: int, open_cells: list[int]) -> Ints:
        """The signs for the open cells, as bits, that give the line a right sum."""
        problem, total = self.problem, 0
        for cell in self.lines[line]:
            if (sign := self.signs[cell]) is not None:
                value = self.values[cell][sign]
                total = total + value if problem.integer else problem.group.plus(total, value)
        add = np.add if problem.integer else problem.group.add
        sums = np.array([total])
        for cell in open_cells:
            sums = add(np.array(self.values[cell])[:, None], sums).ravel()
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
