"""Compatible orderings: the tour that steps along a row, then a column, must meet every cell.

Node c is cell c about to step along its row, and node N + c the same cell about to step along its
column. The tours are the faces of an embedding of the skeleton's bipartite graph.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints, cycle_labels, first_stops, where
from gha_cp.core.orderings.merging import break_up, exchanged, merge_triples
from gha_cp.core.orderings.state import OrderedSide
from gha_cp.core.orderings.steps import OutOfSteps, StepLimit

_Line = tuple[int, int]
_FEW_TOURS = 5
_MANY_TOURS = 24
_MOST_IDLE_ROUNDS = 7
_CELLS_CHANGED_A_ROUND = 400
_MOST_LINES_TO_EXHAUST = 120


def make_compatible(sides: list[OrderedSide], random: Random, limit: StepLimit) -> bool:
    """Reorder lines, keeping their properties. False means that no choice is compatible."""
    size = len(sides[0].order)
    few_lines = sum(len(side.weights) for side in sides) <= _MOST_LINES_TO_EXHAUST
    given_columns = sides[1].order.copy()
    fewest, idle, restarts = size + 1, 0, 0
    for round_number in count():
        limit.spend(1 + size // 10)
        step = _merged_tours if round_number else _better_start
        tours, tour_count = step(sides, random, limit)
        if tour_count == 1:
            break
        fewest, idle = (tour_count, 0) if tour_count < fewest else (fewest, idle + 1)
        if idle == _MOST_IDLE_ROUNDS:
            fewest, restarts = size + 1, restarts + 1
            sides[1].order = given_columns.copy()
            _scramble(sides[: 1 if restarts % 4 else 2], random, limit)
        elif (
            tour_count > _FEW_TOURS
            and idle < _MOST_IDLE_ROUNDS // 2
            and size > _CELLS_CHANGED_A_ROUND
        ):
            break_up(sides[0], tours, random)
        else:
            successors = [side.successors() for side in sides]
            small = size <= _CELLS_CHANGED_A_ROUND
            chosen = (
                _all_lines(sides) if small else _lines_between(sides, successors, tours, random)
            )
            steps = np.concatenate([successors[0] + size, successors[1]])
            if _Neighbourhood(sides, chosen, steps).merge_tours(random, limit) == tour_count - 1:
                break
        if few_lines and round_number % 4 == 3:
            try:
                return _exhaust(sides, random, limit.part(5000 << (round_number // 4)))
            except OutOfSteps:
                continue
    return True


def _all_lines(sides: list[OrderedSide]) -> list[_Line]:
    return [(s, line) for s, side in enumerate(sides) for line in range(len(side.weights))]


def _scramble(sides: list[OrderedSide], random: Random, limit: StepLimit) -> None:
    for side in sides:
        side.scramble(random)
        side.repair(random, limit)


def _better_start(sides: list[OrderedSide], random: Random, limit: StepLimit) -> tuple[Ints, int]:
    """`_merged_tours` from the given orderings or, if they have many tours, from random ones.

    On diagonals, random orderings leave many short tours, so the given ones may yet be better.
    """
    given = _tours(sides)
    if given.total <= _MANY_TOURS:
        return _merged(sides, given, random, limit)
    orders = [side.order.copy() for side in sides]
    # One side is enough, and the other keeps the tours moving on, so that few are short.
    _scramble(sides[:1], random, limit)
    tours, tour_count = _merged_tours(sides, random, limit)
    if tour_count <= given.total:
        return tours, tour_count
    sides[0].order, sides[1].order = orders
    return _merged(sides, given, random, limit)


class _Tours(NamedTuple):
    """The number of each cell's tour, and each cell's successor in its column."""

    numbers: Ints
    total: int
    along_column: Ints


def _tours(sides: list[OrderedSide]) -> _Tours:
    along_row, along_column = (side.successors() for side in sides)
    least = cycle_labels(along_column.take(along_row))
    firsts = where(least == np.arange(len(least)))
    numbers = np.empty_like(least)
    numbers[firsts] = np.arange(len(firsts))
    return _Tours(numbers.take(least), len(firsts), along_column)


def _merged_tours(sides: list[OrderedSide], random: Random, limit: StepLimit) -> tuple[Ints, int]:
    return _merged(sides, _tours(sides), random, limit)


def _merged(
    sides: list[OrderedSide], tours: _Tours, random: Random, limit: StepLimit
) -> tuple[Ints, int]:
    """Each cell's tour and the number of tours, after the merges that are sure to work."""
    numbers, total, along_column = tours
    if total < 3:
        return numbers, total
    merged = merge_triples(sides, [numbers, numbers.take(along_column)], total, random, limit)
    return merged.take(numbers), len(where(merged == np.arange(total)))


def _lines_between(
    sides: list[OrderedSide], successors: list[Ints], tours: Ints, random: Random
) -> list[_Line]:
    """For each of the shortest tours, a few lines in which it meets another tour."""
    sizes = np.bincount(tours)
    shortest = np.flatnonzero(sizes)
    shortest = shortest[np.argsort(sizes[shortest], kind="stable")][:_MANY_TOURS]
    chosen: set[_Line] = set()
    for s, side in enumerate(sides):
        borders = np.flatnonzero(tours != tours.take(successors[s]))
        border_tours = tours[borders]
        wanted = max(1, _CELLS_CHANGED_A_ROUND // (2 * len(shortest) * int(side.weights.max())))
        for tour in shortest:
            cells = borders[border_tours == tour]
            for pick in random.sample(range(len(cells)), min(wanted, len(cells))):
                chosen.add((s, int(side.array.lines(side.side)[cells[pick]])))
    return sorted(chosen)


class _Neighbourhood:
    """Some lines, with the stretches of tour between them contracted so that a trial is cheap."""

    def __init__(self, sides: list[OrderedSide], lines: list[_Line], steps: Ints) -> None:
        self.sides = sides
        self.lines = lines
        self.size = size = len(steps) // 2
        self.cells = {line: sides[line[0]].line(line[1]) for line in lines}
        nodes = np.array([s * size + c for (s, _), cells in self.cells.items() for c in cells])
        # Stepping onto a cell leads on to this node of the neighbourhood.
        landings = first_stops(steps, nodes, (nodes + size) % (2 * size))
        self.landing = dict(zip(nodes.tolist(), landings.tolist(), strict=True))
        self.following: dict[int, int] = {}
        for line, cells in self.cells.items():
            self._link(line, cells)

    def merge_tours(self, random: Random, limit: StepLimit) -> int:
        """Keep each change that leaves no more tours than before. Returns how many tours went."""
        tours, tour_count = self._tours()
        at_first = tour_count
        for _ in range(6 * len(self.lines) + 40):
            if tour_count == 1:
                break
            line = random.choice(self.lines)
            side, old = self.sides[line[0]], self.cells[line]
            met = [tours[line[0] * self.size + cell] for cell in old]
            limit.spend(len(old))
            if len(old) < 3 or (len(set(met)) == 1 and random.random() < 0.8):
                continue
            new = next(filter(side.rule.accepts, self._changes(side, old, met, random)), None)
            if new is None:
                continue
            limit.spend(len(self.following))
            self._link(line, new)
            trial = self._tours()
            if trial[1] <= tour_count:
                tours, tour_count = trial
                self.cells[line] = new
                side.set_line(line[1], new)
            else:
                self._link(line, old)
        return at_first - tour_count

    @staticmethod
    def _changes(
        side: OrderedSide, cells: list[int], met: list[int], random: Random
    ) -> Iterator[list[int]]:
        if not side.problem.needs_natural_orderings:
            # Exchanging two stretches changes three steps, and merges their tours if they differ.
            cuts = [
                met.index(tour) + 1
                for tour in random.sample(list(Counter(met)), min(3, len(set(met))))
            ]
            for attempt in range(6):
                places = set(cuts[: max(0, 3 - attempt // 2)])
                while len(places) < 3:
                    places.add(random.randint(1, len(cells)))
                yield exchanged(cells, list(places))
        yield from side.rule.starts(cells[::-1])

    def _link(self, line: _Line, cells: list[int]) -> None:
        base = line[0] * self.size
        for cell, after in zip(cells, cells[1:] + cells[:1], strict=True):
            self.following[base + cell] = self.landing[base + after]

    def _tours(self) -> tuple[dict[int, int], int]:
        tours: dict[int, int] = {}
        tour_count = 0
        for node in self.following:
            tour_count += node not in tours
            while node not in tours:
                tours[node] = tour_count
                node = self.following[node]
        return tours, tour_count


def _exhaust(sides: list[OrderedSide], random: Random, limit: StepLimit) -> bool:
    """Try every cyclic ordering of each line in turn; drop one that closes a tour early."""
    size = len(sides[0].order)
    lines = sorted(_all_lines(sides), key=lambda line: min(sides[line[0]].line(line[1])))
    following: dict[int, int] = {}

    def closes_early(start: int) -> bool:
        node, length = following[start], 1
        while node != start and node in following:
            node, length = following[node], length + 1
        limit.spend(length)
        return node == start and length < 2 * size

    def extend(depth: int) -> bool:
        if depth == len(lines):
            return True
        s, line = lines[depth]
        tried = set()
        for cells in sides[s].rule.all(sides[s].line(line), random, limit):
            steps = {
                s * size + cell: (1 - s) * size + after
                for cell, after in zip(cells, cells[1:] + cells[:1], strict=True)
            }
            if (cyclic := frozenset(steps.items())) not in tried:
                tried.add(cyclic)
                following.update(steps)
                if not any(map(closes_early, steps)) and extend(depth + 1):
                    sides[s].set_line(line, cells)
                    return True
                for node in steps:
                    del following[node]
        return False

    return extend(0)
