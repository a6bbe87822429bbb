"""Links the blocks of a block diagonal array, since only a connected array has a biembedding.

Two rows in different blocks may exchange equally many cells with equal sums, each cell keeping its
column. Columns may do likewise. This is no part of the proof, and a failure leaves a valid array.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Bools, Ints

# Each block offers its first few lines, and their first few cells: a whole piece of the cutting.
_LINES, _CELLS = 3, 7
_MOST_OFFERING, _NEAR = 400, 4


class _Offer(NamedTuple):
    """Some cells of one line, by their places among the cells of a block."""

    line: int
    places: tuple[int, ...]


def linked(cells: Sequence[Ints], h: int, k: int, blocks: int) -> Sequence[Ints]:
    """The cells are listed row by row, and block t starts at place t*h*k. Changes them in place."""
    linking, start = _Linking(cells, h, k, blocks), 0
    while start < blocks and len(linking.part_of) < _MOST_OFFERING:
        start = linking.link_run(start)
    linking.link_parts()
    return cells


class _Linking:
    def __init__(self, cells: Sequence[Ints], h: int, k: int, blocks: int) -> None:
        rows, columns, self.entries = cells
        self.blocks, self.size, self.shiftable = blocks, h * k, h % 2 == k % 2 == 0
        # Long lines have more to offer. A shiftable array's last block is listed only by rows.
        by_rows = h > k or self.shiftable
        self.lines, weight, across, along = (rows, h, h, 1) if by_rows else (columns, k, 1, h)
        self.offers = [
            _Offer(line, tuple(line * across + x * along for x in chosen))
            for size in range(2, (weight // 2 if weight <= _CELLS else _CELLS) + 1)
            for chosen in combinations(range(min(weight, _CELLS)), size)
            for line in range(_LINES)
        ]
        self.window = sorted({place for offer in self.offers for place in offer.places})
        self.members = np.array([[x in offer.places for offer in self.offers] for x in self.window])
        self.random = np.random.default_rng(0)
        # For the blocks that still offer cells: their connected part, and their lines in use.
        self.part_of: dict[int, int] = {}
        self.busy: set[tuple[int, int]] = set()

    def link_run(self, start: int) -> int:
        """Along a run of a gadget's copies, some offers have a constant sum. Returns its end."""
        end = start + 1
        if steady := self._steady_offers(start):
            first = steady[0]
            equal = self._equal_to_the_first(first, start, self.blocks)
            end = start + (int(np.argmin(equal)) or len(equal))
            self._pass_round(first, np.arange(start, end))
            self.busy.update((block, first.line) for block in _offering(start, end))
            if second := next((x for x in steady if x.line != first.line), None):
                self._add_short_cuts(second, start, end)
        self.part_of.update(dict.fromkeys(_offering(start, end), start))
        return end

    def link_parts(self) -> None:
        """The few runs and single blocks are linked in pairs."""
        seen: dict[tuple[int, int], list[tuple[int, _Offer]]] = {}
        for block in list(self.part_of):
            for offer, total in zip(self.offers, self._sums(block).tolist(), strict=True):
                alike = seen.setdefault((len(offer.places), total), [])
                for other, theirs in alike:
                    if self.part_of[block] != self.part_of[other]:
                        self._exchange_if_free(block, offer, other, theirs)
                alike.append((block, offer))

    def _exchange_if_free(self, block: int, offer: _Offer, other: int, theirs: _Offer) -> None:
        if not self.busy.isdisjoint(both := {(block, offer.line), (other, theirs.line)}):
            return
        f, g = np.add(offer.places, block * self.size), np.add(theirs.places, other * self.size)
        self.lines[f], self.lines[g] = self.lines[g], self.lines[f]
        self.busy |= both
        old, new = self.part_of[block], self.part_of[other]
        self.part_of = {x: new if part == old else part for x, part in self.part_of.items()}

    def _add_short_cuts(self, offer: _Offer, start: int, end: int) -> None:
        """On a mere chain of blocks, compatible orderings are hard to find."""
        free = self._equal_to_the_first(offer, start, end)
        free[np.subtract(_offering(start, end), start)] = False
        self._pass_round(offer, start + self.random.permutation(np.flatnonzero(free)))

    def _steady_offers(self, start: int) -> list[_Offer]:
        if start + 2 >= self.blocks:
            return []
        spread = np.ptp([self._sums(start + x) for x in range(3)], axis=0)
        return [self.offers[x] for x in np.flatnonzero(spread == 0)]

    def _equal_to_the_first(self, offer: _Offer, start: int, end: int) -> Bools:
        """For each of these blocks, whether the offer has the sum that it has in the first."""
        places = [slice(start * self.size + x, end * self.size, self.size) for x in offer.places]
        totals = np.sum([self._values(x) for x in places], axis=0)
        equal: Bools = totals == totals[0]
        return equal

    def _pass_round(self, offer: _Offer, ring: Ints) -> None:
        for place in offer.places:
            cells = ring * self.size + place
            self.lines[cells] = np.roll(self.lines[cells], 1)

    def _sums(self, block: int) -> Ints:
        sums: Ints = self._values(np.add(self.window, block * self.size)) @ self.members
        return sums

    def _values(self, places: Ints | slice) -> Ints:
        """In a shiftable array, an exchange must keep the number of positive entries too."""
        found: Ints = self.entries[places]
        return found + 8 * len(self.entries) * np.sign(found) if self.shiftable else found


def _offering(start: int, end: int) -> list[int]:
    """The sums of a core's cells recur near the ends and the middle of a run."""
    centres = start, (start + end) // 2, end
    return sorted(
        {x for at in centres for x in range(max(start, at - _NEAR), min(end, at + _NEAR))}
    )
