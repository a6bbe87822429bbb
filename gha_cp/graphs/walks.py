"""One decomposition of a Cayley graph, kept as its base walks (Section 6.1)."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from gha_cp.base import limits
from gha_cp.base.indexing import (
    Bools,
    Ints,
    cycle_labels,
    inverse,
    offsets,
    places_in_segments,
    segment_numbers,
)
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.lines import Lines
from gha_cp.graphs.cayley import LISTED_EDGES, labels_of, require_listable
from gha_cp.groups import CyclicGroup, Group
from gha_cp.groups.base import Label

Walk = list[Label]
_VERTICES_AT_ONCE = 1 << 16
# Outside Z_v, telling a cycle from a circuit takes a pass over the cells for each lap.
_MOST_LAP_WORK = 200_000_000
_WORK_OF_A_PASS = 1000


class Kind(StrEnum):
    """A path is open and a cycle closed, and neither repeats a vertex. A walk or a circuit does.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import decompose
    >>> decompose(Array.from_rows([[1, 2], [3, 4]])).rows.kinds == [Kind.PATH, Kind.PATH]
    True
    """

    CYCLE = "cycle"
    PATH = "path"
    CIRCUIT = "circuit"
    WALK = "walk"
    UNDECIDED = "circuit or cycle"


class Tally(NamedTuple):
    """How many walks of one kind and length a decomposition has.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import decompose
    >>> decompose(Array.from_rows([[1, 2], [3, 4]])).rows.tally()
    [Tally(kind=<Kind.PATH: 'path'>, length=2, number=18)]
    """

    kind: Kind
    length: int
    number: int


def mirrored(order: Ints, weights: Ints) -> Ints:
    """Each line's ordering read backward."""
    return order.take(np.repeat(offsets(weights)[1:] - 1, weights) - places_in_segments(weights))


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition:
    """The right translates of a base walk for each line of an array. They are never stored.

    A walk of length k is a list of k + 1 vertices, so a closed one repeats its first.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import decompose
    >>> walks = decompose(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])).rows.develop()
    >>> next(walks), next(walks)
    ([0, 8, 7, 0], [1, 9, 8, 1])
    """

    # Each base walk is W+ of one of these sequences, since W-(a, ..., z) is W+(-z, ..., -a).
    _steps: Lines
    # For each step, its cell, and whether it runs from a + x to x for the cell's entry a.
    _cells: Ints
    _forward: Bools
    circuits: bool

    @classmethod
    def _along(
        cls, array: Array, side: Side, order: Ints, forward: Bools | bool, circuits: bool
    ) -> Self:
        group, entries = array.group, array.elements[order]
        along = np.broadcast_to(forward, len(array))[order]
        steps = entries if along.all() else np.where(along, entries, group.negate(entries))
        return cls(Lines(group, steps, array.weights(side)), order, along, circuits)

    @property
    def group(self) -> Group:
        return self._steps.group

    @property
    def periods(self) -> list[int]:
        """The order of each line's sum (Section 8)."""
        periods: list[int] = self._periods.tolist()
        return periods

    @property
    def count(self) -> int:
        """The number of walks in the development."""
        return int((self.group.order // self._laps).sum())

    @property
    def kinds(self) -> list[Kind]:
        """What each base walk is."""
        kinds = list(Kind)
        return [kinds[number] for number in self._kinds.tolist()]

    def tally(self) -> list[Tally]:
        """The walks of the development, counted by kind and length."""
        kinds = list(Kind)
        keys = self._steps.weights * self._laps * len(kinds) + self._kinds
        distinct, places = np.unique(keys, return_inverse=True)
        numbers = np.zeros_like(distinct)
        np.add.at(numbers, places, self.group.order // self._laps)
        return [
            Tally(kinds[key % len(kinds)], key // len(kinds), number)
            for key, number in zip(distinct.tolist(), numbers.tolist(), strict=True)
        ]

    def base_walks(self) -> list[Walk]:
        """For each line, its walk from 0."""
        lengths = self._steps.weights * self._laps
        if (self._laps > 1).any():
            require_listable(sum(lengths.tolist()))
        start = self.group.label(0)
        heads = labels_of(self.group, self._base_edges(np.arange(len(lengths)))[1])
        return [[start, *heads[a:b]] for a, b in pairwise(offsets(lengths).tolist())]

    def develop(self) -> Iterator[Walk]:
        """Every walk, line by line, made when it is asked for."""
        for line, laps in enumerate(self._laps.tolist()):
            if laps > 1:
                require_listable(laps * int(self._steps.weights[line]))
            walk = np.append(0, self._base_edges(np.array([line]))[1])
            for shifts in self._shifts(line, 1 + _VERTICES_AT_ONCE // len(walk)):
                yield from labels_of(self.group, self.group.add(walk, shifts[:, None]))

    def __repr__(self) -> str:
        return f"<decomposition into {self.count} walks, from {len(self._laps)} base walks>"

    @cached_property
    def _periods(self) -> Ints:
        sums = self._steps.sums
        return self.group.periods(sums) if sums.any() else np.ones_like(sums)

    @cached_property
    def _laps(self) -> Ints:
        """How often each base walk goes through its line."""
        return self._periods if self.circuits else np.ones_like(self._steps.weights)

    @cached_property
    def _ends(self) -> Ints:
        return self.group.negate(self._steps.sums)

    @cached_property
    def _kinds(self) -> Ints:
        steps, number = self._steps, list(Kind).index
        closed = (steps.sums == 0) | self.circuits
        repeats = np.zeros_like(closed)
        repeats[steps.not_simple()] = True
        repeats |= steps.weights * self._laps > self.group.order
        lapping = (self._laps > 1) & ~repeats
        if lapping.any():
            cells = np.repeat(lapping, steps.weights)
            work = int(self._laps[lapping].max()) * (int(cells.sum()) + _WORK_OF_A_PASS)
            if isinstance(self.group, CyclicGroup) or work <= _MOST_LAP_WORK:
                chosen = Lines(self.group, steps.entries[cells], steps.weights[lapping])
                repeats[np.flatnonzero(lapping)[chosen.not_cycles()]] = True
                lapping[:] = False
        return np.select(
            [lapping, closed & repeats, closed, repeats],
            [number(kind) for kind in (Kind.UNDECIDED, Kind.CIRCUIT, Kind.CYCLE, Kind.WALK)],
            number(Kind.PATH),
        )

    @cached_property
    def _heads(self) -> Ints:
        return self.group.negate(self._steps.partial_sums)

    def _base_edges(self, lines: Ints) -> tuple[Ints, Ints]:
        """For each edge of these base walks, its step's place and the vertex that it reaches."""
        group, weights = self.group, self._steps.weights[lines]
        lengths = weights * self._laps[lines]
        laps, places = np.divmod(places_in_segments(lengths), np.repeat(weights, lengths))
        places += np.repeat(self._steps.starts[lines], lengths)
        heads, shifts = self._heads[places], np.repeat(self._ends[lines], lengths)
        while laps.any():
            heads = np.where(laps & 1, group.add(heads, shifts), heads)
            shifts, laps = group.add(shifts, shifts), laps >> 1
        return places, heads

    def _shifts(self, line: int, batch: int) -> Iterator[Ints]:
        """The T of Section 6.1: the least element of each coset <g> + t, a batch at a time."""
        group, laps = self.group, int(self._laps[line])
        count = group.order // laps
        if laps == 1 or isinstance(group, CyclicGroup):
            yield from (np.arange(at, min(at + batch, count)) for at in range(0, count, batch))
            return
        limits.require_within(group.order, LISTED_EDGES, "the order of a group to develop over")
        least = np.unique(cycle_labels(group.add(self._ends[[line]], np.arange(group.order))))
        yield from (least[at : at + batch] for at in range(0, count, batch))

    def _developed_edges(self) -> Iterator[list[int]]:
        """For each walk of `develop`, its edges by their places in the graph's list."""
        group = self.group
        for line in range(len(self._laps)):
            places, heads = self._base_edges(np.array([line]))
            anchors = np.where(self._forward[places], heads, np.append(0, heads[:-1]))
            firsts = self._cells[places] * group.order
            for shifts in self._shifts(line, 1 + _VERTICES_AT_ONCE // len(heads)):
                yield from (firsts + group.add(anchors, shifts[:, None])).tolist()

    def _walk_numbers(self) -> Ints:
        """For each edge of the graph, in its order, the place of its walk in `develop`."""
        group, steps, everything = self.group, self._steps, np.arange(self.group.order)
        anchors = np.where(self._forward, self._heads, group.add(steps.entries, self._heads))
        shifts = group.add(group.negate(anchors)[:, None], everything)
        numbers = shifts + group.order * segment_numbers(steps.weights)[:, None]
        if (self._laps > 1).any():
            next_lap = group.add(self._ends[:, None], everything)
            next_lap = next_lap + group.order * np.arange(len(self._ends))[:, None]
            numbers = np.unique(cycle_labels(next_lap.ravel()), return_inverse=True)[1][numbers]
        by_cell: Ints = numbers[inverse(self._cells)].ravel()
        return by_cell
