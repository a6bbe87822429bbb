"""Links the blocks of a block diagonal array, since only a connected array has a biembedding.

Two rows in different blocks may exchange equally many cells with equal sums, each cell keeping its
column. Columns may do likewise. This is no part of the proof, and a failure leaves a valid array.
"""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints

# Each block offers its first few lines, and their first few cells: a whole piece of the cutting.
_LINES, _CELLS = 3, 7
_MOST_OFFERING, _NEAR = 400, 4


class _Offer(NamedTuple):
    """Some cells of one line, by their places among the cells of a block."""

    line: int
    places: tuple[int, ...]


def linked(cells: Sequence[Ints], h: int, k: int, blocks: int) -> Sequence[Ints]:
    """The cells are listed row by row, and block t starts at place t*h*k."""
    rows, columns, entries = cells
    shiftable = h % 2 == k % 2 == 0
    # Long lines have more to offer. A shiftable array's last block is listed only by rows.
    lines, weight, across, along = (rows, h, h, 1) if h > k or shiftable else (columns, k, 1, h)
    offers = [
        _Offer(line, tuple(line * across + x * along for x in chosen))
        for size in range(2, (weight // 2 if weight <= _CELLS else _CELLS) + 1)
        for chosen, line in product(combinations(range(min(weight, _CELLS)), size), range(_LINES))
    ]
    window = sorted({place for offer in offers for place in offer.places})
    members = np.array([[place in offer.places for offer in offers] for place in window])

    def values(places: Ints | slice) -> Ints:
        """In a shiftable array, an exchange must keep the number of positive entries too."""
        found: Ints = entries[places]
        return found + 8 * len(entries) * np.sign(found) if shiftable else found

    def sums(block: int) -> Ints:
        found: Ints = values(np.add(window, block * h * k)) @ members
        return found

    def totals(offer: _Offer, start: int, end: int) -> Ints:
        places = [slice(start * h * k + x, end * h * k, h * k) for x in offer.places]
        found: Ints = np.sum([values(x) for x in places], axis=0)
        return found

    def pass_round(offer: _Offer, ring: Ints) -> None:
        for place in offer.places:
            lines[ring * h * k + place] = np.roll(lines[ring * h * k + place], 1)

    # Along a run of a gadget's copies, some offers have a constant sum. All pass them on at once.
    part_of: dict[int, int] = {}
    busy: set[tuple[int, int]] = set()
    start, random = 0, np.random.default_rng(0)
    while start < blocks and len(part_of) < _MOST_OFFERING:
        end, steady = start + 1, []
        if start + 2 < blocks:
            spread = np.ptp([sums(start + x) for x in range(3)], axis=0)
            steady = [offers[x] for x in np.flatnonzero(spread == 0)]
        if steady:
            found = totals(first := steady[0], start, blocks)
            end = start + (int(np.argmax(found != found[0])) or len(found))
            pass_round(first, np.arange(start, end))
            busy.update((block, first.line) for block in _offering(start, end))
        if second := next((x for x in steady if x.line != first.line), None):
            # On a mere chain of blocks, compatible orderings are hard to find. So add short cuts.
            found = totals(second, start, end)
            free = found == found[0]
            free[np.subtract(_offering(start, end), start)] = False
            pass_round(second, start + random.permutation(np.flatnonzero(free)))
        part_of.update(dict.fromkeys(_offering(start, end), start))
        start = end

    # The few runs and single blocks are then linked in pairs.
    seen: dict[tuple[int, int], list[tuple[int, _Offer]]] = {}
    for block in list(part_of):
        for offer, total in zip(offers, sums(block).tolist(), strict=True):
            alike = seen.setdefault((len(offer.places), total), [])
            for other, theirs in alike:
                both = {(block, offer.line), (other, theirs.line)}
                if part_of[block] != part_of[other] and busy.isdisjoint(both):
                    f, g = np.add(offer.places, block * h * k), np.add(theirs.places, other * h * k)
                    lines[f], lines[g] = lines[g], lines[f]
                    busy |= both
                    old, new = part_of[block], part_of[other]
                    part_of = {x: new if part == old else part for x, part in part_of.items()}
            alike.append((block, offer))
    return rows, columns, entries


def _offering(start: int, end: int) -> list[int]:
    """The sums of a core's cells recur near the ends and the middle of a run."""
    centres = start, (start + end) // 2, end
    return sorted(
        {x for at in centres for x in range(max(start, at - _NEAR), min(end, at + _NEAR))}
    )
