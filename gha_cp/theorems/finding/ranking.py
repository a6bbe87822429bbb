"""Orderings for chained copies: one for each line of the gadget, and one for each line of the core.

The step along a row and then along a column permutes the gadget's cells, and moves from copy to
copy. If each of its cycles moves just one copy forward or back, a further copy only lengthens the
tour. So the core's orderings need to give a single tour in just one long member.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.problem.record import longest_line
from gha_cp.theorems.checker import COLUMN, ENTRY, ROW
from gha_cp.theorems.finding.chaining import Chain, cells_of
from gha_cp.theorems.finding.searching import Effort

_DRAWS_OF_A_LINE, _LATER_IF_NATURAL = 300, 5
_REDRAWS_IN_THE_GADGET, _REDRAWS_IN_THE_CORE = 150, 30


@dataclass(eq=False)
class _OrderedLine:
    """`cells` lie in natural order. Those in `kept` must stay in that order, and are the gadget's.

    `entries` has each cell's entry at the extreme members and copies, as `Orderings` lists them.
    """

    side: int
    cells: list[int]
    entries: Ints
    kept: list[int] = field(default_factory=list)
    order: list[int] = field(default_factory=list)


class Ranked(NamedTuple):
    """Tables of runs, with two ranks after each entry."""

    gadget: Ints
    core: Ints


class Orderings:
    """Draws orderings that are simple in each member with at least `least` copies."""

    def __init__(self, chain: Chain, effort: Effort) -> None:
        base = chain.base
        self.chain, self.effort = chain, effort
        plain = not (base.simple or base.cycles) or (
            longest_line(base) <= 5 and base.multiplicity == 1
        )
        self.natural = base.needs_natural_orderings or (plain and not base.compatible)
        # Natural orderings cannot be redrawn, and in later members fewer sums vanish by chance.
        self.least = max(chain.reach, 1) * (_LATER_IF_NATURAL if self.natural else 1)
        # A sum is a fraction of v. That is extreme in the first or the last copy, of the least
        # member or in the limit.
        self.orders = np.repeat(
            [base.group.order + self.least * chain.growth.order, chain.growth.order], 2
        )
        self.gadget_lines = list(self._gadget_lines())
        # With this many copies, the two ends of the tour no longer meet.
        self.copies = max(self.least, 2 * chain.reach)

    def order_gadget(self) -> bool:
        """A tour is left until there is a core, unless it is unlikely to be found."""
        drawn = all(map(self._draw, self.gadget_lines))
        return drawn and (not self.natural or self._make_the_gadget_tour())

    def _make_the_gadget_tour(self) -> bool:
        if not self.chain.base.compatible:
            return True
        lines = self.gadget_lines
        shifts = np.ravel(self.chain.gadget.shifts).tolist()
        following = _following(lines, len(shifts))

        def cost() -> tuple[int, int]:
            """A cycle that strays far makes the formula begin late, and need many runs."""
            faults = spread = 0
            for cycle in _cycles(following):
                moves = (
                    shifts[following[ROW][x]] - shifts[y] for x, y in pairwise([*cycle, cycle[0]])
                )
                copies = list(accumulate(moves))
                faults += abs(abs(copies[-1]) - 1)
                spread = max(spread, max(copies) - min(copies))
            return faults, spread

        best = (0, self.chain.reach)
        faults, spread = self._improve(lines, following, cost, best, _REDRAWS_IN_THE_GADGET)
        self.copies = max(self.copies, 2 * (spread + self.chain.reach) + 2)
        return not faults

    def ranked(self, core: Ints) -> Ranked | None:
        """After `order_gadget`. None if the core has no suitable orderings."""
        base, gadget = self.chain.base, self.chain.gadget_runs
        if not (self.natural or self._make_the_gadget_tour()):
            return None
        copies = self.copies
        lines, repeated = self._member_lines(core, copies)
        if not all(map(self._draw, lines)):
            return None
        if self.chain.base.compatible:
            following = _following(lines + repeated, len(gadget) * copies + len(core))

            def cost() -> tuple[int, int]:
                return sum(1 for _ in _cycles(following)), 0

            if self._improve(lines, following, cost, (1, 0), _REDRAWS_IN_THE_CORE)[0] > 1:
                return None
        runs = np.pad(np.concatenate([gadget, core]), ((0, 0), (0, 2), (0, 0)))
        for line in self.gadget_lines:
            self._rank(runs, line, {cell: cell for cell in line.cells})
        first = len(gadget) * (copies - 1)
        for line in lines:
            own = set(line.cells) - set(line.kept)
            self._rank(
                runs, line, {x: x - first if x in own else x % len(gadget) for x in line.cells}
            )
        if not base.compatible and all(x.order == x.cells for x in self.gadget_lines + lines):
            return Ranked(gadget, core)
        return Ranked(runs[: len(gadget)], runs[len(gadget) :])

    def _gadget_lines(self) -> Iterator[_OrderedLine]:
        gadget, runs, least = self.chain.gadget, self.chain.gadget_runs, self.least
        for side, numbers in ((ROW, gadget.rows), (COLUMN, gadget.columns)):
            # The cell that lies in a column of copy 0 belongs to an earlier copy.
            copy = -np.ravel(gadget.shifts) * (side == COLUMN)
            first, last = (cells_of(runs, least, (copy + i)[:, None]) for i in (0, least - 1))
            limits = gadget.slopes, gadget.slopes + gadget.steps
            entries = np.column_stack([first[:, ENTRY], last[:, ENTRY], *limits])
            natural = np.argsort(first[:, 1 - side])
            for number in range(numbers.max() + 1):
                cells = natural[numbers[natural] == number]
                yield _OrderedLine(side, cells.tolist(), entries[cells])

    def _member_lines(
        self, core: Ints, copies: int
    ) -> tuple[list[_OrderedLine], list[_OrderedLine]]:
        """A member's lines that meet the core, and its others. The core's cells come last."""
        gadget = self.chain.gadget_runs
        size = len(gadget) * copies
        runs = np.concatenate([np.tile(gadget, (copies, 1, 1)), core])
        copy = np.arange(len(runs)) // len(gadget)
        places, late = cells_of(runs, copies, copy[:, None]), 2 * copy >= copies
        least = cells_of(runs[:, ENTRY], self.least, copy - late * (copies - self.least))
        limit = runs[:, ENTRY, 1] + late * runs[:, ENTRY, 2]
        entries = np.column_stack([least, least, limit, limit])
        lines: tuple[list[_OrderedLine], list[_OrderedLine]] = [], []
        for side in (ROW, COLUMN):
            own = [line for line in self.gadget_lines if line.side == side]
            turns = {cell: turn for line in own for turn, cell in enumerate(line.order)}
            in_order = np.lexsort((places[:, 1 - side], places[:, side]))
            for cells in in_order.reshape(places[:, side].max() + 1, -1):
                kept = sorted(cells[cells < size].tolist(), key=lambda x: turns[x % len(gadget)])
                line = _OrderedLine(side, cells.tolist(), entries[cells], kept, kept)
                lines[len(kept) == len(cells)].append(line)
        return lines

    def _draw(self, line: _OrderedLine) -> bool:
        """Give the line a new ordering, if a simple one is soon found."""
        random = self.effort.random
        for _ in range(1 if self.natural else _DRAWS_OF_A_LINE):
            if self.natural:
                order = line.cells[:: self._direction(line)]
            else:
                order = list(line.kept)
                for cell in line.cells:
                    if cell not in line.kept:
                        order.insert(random.randrange(len(order) + 1), cell)
            if self._is_simple(line.entries[[line.cells.index(cell) for cell in order]]):
                line.order = order
                return True
        return False

    def _direction(self, line: _OrderedLine) -> int:
        """A column that holds cells of the gadget runs the way that their own column does."""
        if not self.chain.base.compatible:
            return 1
        if not line.kept:
            return self.effort.random.choice((1, -1))
        cell = line.kept[0] % self.chain.growth.cells
        own = next(x for x in self.gadget_lines if x.side == line.side and cell in x.cells)
        return 1 if own.order == own.cells else -1

    def _is_simple(self, entries: Ints) -> bool:
        """Whether no stretch of the entries has a sum that reaches a multiple of v."""
        base = self.chain.base
        if not (base.simple or base.cycles):
            return True
        # Entries whose absolute values differ cannot cancel, and nor can the rest of their line.
        shortest = 3 if base.multiplicity == 1 else 2
        ends, starts = np.tril_indices(len(entries), -shortest)
        wanted = ends - starts <= len(entries) - shortest
        partial = entries.cumsum(axis=0)
        sums = partial[ends[wanted]] - partial[starts[wanted]]
        above = sums - sums[:, :1] // self.orders[0] * self.orders
        return bool((above >= (1, 1, 0, 0)).all() and (self.orders - above >= (1, 1, 0, 0)).all())

    def _improve(
        self,
        lines: list[_OrderedLine],
        following: list[list[int]],
        cost: Callable[[], tuple[int, int]],
        best: tuple[int, int],
        redraws: int,
    ) -> tuple[int, int]:
        """Redraw one line at a time, and keep each ordering that is no worse."""
        least = cost()
        for _ in range(redraws * min(len(lines), 20)):
            if least <= best or self.effort.budget.expired:
                break
            line = self.effort.random.choice(lines)
            old = line.order
            self._draw(line)
            _link(following, line)
            if (new := cost()) <= least:
                least = new
            else:
                line.order = old
                _link(following, line)
        return least

    def _rank(self, runs: Ints, line: _OrderedLine, run_of: dict[int, int]) -> None:
        """The gadget's ranks leave room for the core's cells between them."""
        axis, weight, rank = ENTRY + 1 + line.side, len(line.cells), 0
        in_gadget = line in self.gadget_lines
        for cell in line.order:
            run = runs[run_of[cell]]
            if cell in line.kept:
                rank = run[axis, 0]
            elif self.natural:
                run[axis] = run[1 - line.side] * (1 if line.order == line.cells else -1)
            else:
                rank = run[axis, 0] = rank + (weight if in_gadget and line.side == COLUMN else 1)


def _following(lines: list[_OrderedLine], cells: int) -> list[list[int]]:
    """For each side, the next cell after each one."""
    following = [[0] * cells, [0] * cells]
    for line in lines:
        _link(following, line)
    return following


def _link(following: list[list[int]], line: _OrderedLine) -> None:
    for cell, after in pairwise([*line.order, line.order[0]]):
        following[line.side][cell] = after


def _cycles(following: list[list[int]]) -> Iterator[list[int]]:
    step = [following[COLUMN][cell] for cell in following[ROW]]
    for cell in range(len(step)):
        cycle = []
        while step[cell] >= 0:
            cycle.append(cell)
            step[cell], cell = -1, step[cell]
        if cycle:
            yield cycle
