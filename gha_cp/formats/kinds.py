"""Which v, t and lambda a grid of integers was meant for.

This only chooses the question. The verifier answers it.
"""

from typing import Any, NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints, divisors_of
from gha_cp.formats.text.written import WrittenArray

_PROBES = 24
_SHORTLIST = 6
# In the doubled counts of `EntryCounts.misfit`, one changed entry is one too many and one too few.
_ONE_ENTRY = 4


class Parameters(NamedTuple):
    """Lesser is plainer."""

    multiplicity: int
    relative: int
    order: int


class EntryCounts:
    """How often each integer occurs in a grid, and what its lines add up to."""

    def __init__(self, grid: WrittenArray, entries: Ints) -> None:
        self.grid = grid
        self.entries = entries
        self.lines = grid.rows, grid.columns
        # No kind has a larger group, so larger entries are all alike.
        self.reach = min(int(np.abs(entries).max(initial=0)), 4 * len(entries) + 4) + 1
        clipped = np.clip(entries, -self.reach, self.reach)
        self.counts = np.bincount(clipped + self.reach, minlength=2 * self.reach + 1)
        self.counts[[0, -1]] = 0
        self.sums = [np.zeros(length, dtype=np.int64) for length in grid.shape]
        for sums, lines in zip(self.sums, self.lines, strict=True):
            np.add.at(sums, lines, entries)
        np.add.at(self.sums[1], grid.columns[grid.flipped], -2 * entries[grid.flipped])

    def misfit(self, kind: Parameters, *, roughly: bool = False) -> int:
        """Twice the number of entries too many or too few for the kind's support."""
        v, step = kind.order, kind.order // kind.relative
        if roughly and v > 4 * _PROBES:
            near = np.arange(1, _PROBES)
            sizes = np.concatenate([near, v // 2 + 1 - near, near * step % v, near * v // 48])
        else:
            sizes = np.arange(1, v // 2 + 1)
        found = sum(self._count(x) for x in (sizes, -sizes, v - sizes, sizes - v))
        halves = np.where(2 * sizes == v, 1, 2)
        wanted = kind.multiplicity * (sizes % step != 0)
        wrong = int((halves * np.abs(found - wanted)).sum())
        return wrong if roughly else wrong + 2 * len(self.entries) - int((halves * found).sum())

    def failing_lines(self, order: int, most: int | None = None) -> list[Ints]:
        return [np.flatnonzero(sums[:most] % order) for sums in self.sums]

    def failures(self, order: int, most: int | None = None) -> int:
        return sum(map(len, self.failing_lines(order, most)))

    def is_one_slip_from(self, kind: Parameters) -> bool:
        """Whether changing one entry, or swapping two, gives that kind's support and zero sums."""
        failing = self.failing_lines(kind.order)
        counts = sorted(map(len, failing))
        if counts == [1, 1]:
            return self._one_entry_mends(kind, int(failing[0][0]), int(failing[1][0]))
        swapped = counts in ([0, 2], [2, 2]) and not self.misfit(kind)
        return swapped and self._one_swap_mends(kind.order, failing)

    def _one_entry_mends(self, kind: Parameters, row: int, column: int) -> bool:
        rows, columns = self.lines
        cell = (rows == row) & (columns == column)
        mended = np.where(cell, (self.entries - self.sums[0][row]) % kind.order, self.entries)
        return bool(cell.any()) and not EntryCounts(self.grid, mended).misfit(kind)

    def _one_swap_mends(self, order: int, failing: list[Ints]) -> bool:
        side = int(len(failing[0]) != 2)
        first, second = (np.flatnonzero(self.lines[side] == line) for line in failing[side])
        excess, lack = self.sums[side][failing[side]] % order
        crossing, crossing_sums = self.lines[1 - side], self.sums[1 - side] % order
        partners: dict[tuple[int, int], int] = {}
        # Either both cells share a crossing line, or each lies in the one with its defect.
        shared = not len(failing[1 - side])
        for cell in second.tolist():
            if shared or crossing_sums[crossing[cell]] == lack:
                partners[int(self.entries[cell] + excess) % order, crossing[cell] * shared] = cell
        return (excess + lack) % order == 0 and any(
            (int(self.entries[cell]) % order, crossing[cell] * shared) in partners
            for cell in first.tolist()
            if shared or crossing_sums[crossing[cell]] == excess
        )

    def _count(self, values: Ints) -> Ints:
        return self.counts.take(values + self.reach, mode="clip")


def kinds_for(cells: int, given: dict[str, Any]) -> list[Parameters]:
    """Every kind whose support fills that many cells and that has the `given` fields."""
    kinds = (
        Parameters(fold, t, 2 * cells // fold + t)
        for fold in divisors_of(2 * cells)
        for t in divisors_of(2 * cells // fold)
    )
    return sorted(
        kind for kind in kinds if all(getattr(kind, key) == value for key, value in given.items())
    )


def likeliest(
    counts: EntryCounts, kinds: list[Parameters], zero_sum: bool
) -> tuple[Parameters, Parameters | None]:
    """The kind to check against, and another that fits exactly but was passed over.

    A plainer kind that is one slip away wins over an exact fit, so that damage cannot pass as an
    array of a rarer kind. When nothing comes close, the plainest kind is taken.
    """

    def rough_distance(kind: Parameters) -> int:
        return counts.misfit(kind, roughly=True) + zero_sum * counts.failures(kind.order, _PROBES)

    shortlist = sorted({kinds[0], *sorted(kinds, key=rough_distance)[:_SHORTLIST]})
    misfits = {kind: counts.misfit(kind) for kind in shortlist}
    distances = {
        kind: misfit + zero_sum * counts.failures(kind.order) for kind, misfit in misfits.items()
    }
    best = min(shortlist, key=lambda kind: distances[kind])
    if misfits[best] > max(_ONE_ENTRY, len(counts.entries) // 5):
        return kinds[0], None
    for plainer in shortlist[: shortlist.index(best)]:
        if misfits[plainer] <= _ONE_ENTRY and (not zero_sum or counts.is_one_slip_from(plainer)):
            return plainer, None if distances[best] else best
    return best, None
