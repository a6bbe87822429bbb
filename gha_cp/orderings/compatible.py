"""Compatible orderings: the tour that steps along a row, then a column, must meet every cell.

Node c is cell c about to step along its row, and node N + c the same cell about to step along its
column. The tours are the faces of an embedding of the skeleton's bipartite graph.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from random import Random

import numpy as np

from gha_cp.indexing import Ints, cycle_labels
from gha_cp.orderings.meter import Meter, OutOfSteps
from gha_cp.orderings.state import OrderedSide

_Line = tuple[int, int]
_MANY_TOURS = 24
_CELLS_CHANGED_A_ROUND = 400
_MOST_LINES_TO_EXHAUST = 120


def make_compatible(sides: list[OrderedSide], random: Random, meter: Meter) -> bool:
    """Reorder lines, keeping their properties. False means that no choice is compatible."""
    size = len(sides[0].order)
    lines = [(s, line) for s, side in enumerate(sides) for line in range(len(side.weights))]
    for round_number in count():
        meter.spend(size // 10)
        along_row, along_column = (side.successors() for side in sides)
        tours = cycle_labels(along_column[along_row])
        tour_count = np.count_nonzero(tours == np.arange(size))
        if tour_count == 1:
            break
        if (tour_count > _MANY_TOURS and not round_number) or round_number % 8 == 7:
            for side in sides:
                side.scramble(random)
                side.repair(random, meter)
            continue
        chosen = lines if size <= _CELLS_CHANGED_A_ROUND else _lines_between(sides, tours, random)
        steps = np.concatenate([along_row + size, along_column])
        _Neighbourhood(sides, chosen, steps).merge_tours(random, meter)
        if round_number % 4 == 3 and len(lines) <= _MOST_LINES_TO_EXHAUST:
            try:
                return _exhaust(sides, lines, random, meter.part(5000 << (round_number // 4)))
            except OutOfSteps:
                continue
    return True


def _lines_between(sides: list[OrderedSide], tours: Ints, random: Random) -> list[_Line]:
    """For each of the shortest tours, a few lines in which it meets another tour."""
    sizes = np.bincount(tours)
    shortest = np.flatnonzero(sizes)
    shortest = shortest[np.argsort(sizes[shortest], kind="stable")][:_MANY_TOURS]
    chosen: set[_Line] = set()
    for s, side in enumerate(sides):
        borders = np.flatnonzero(tours != tours[side.successors()])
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
        steps[nodes] = nodes
        for _ in range(len(steps).bit_length()):
            further = steps[steps]
            if np.array_equal(further, steps):
                break
            steps = further
        # Stepping onto a cell leads on to this node of the neighbourhood.
        landings = steps[(nodes + size) % (2 * size)]
        self.landing = dict(zip(nodes.tolist(), landings.tolist(), strict=True))
        self.following: dict[int, int] = {}
        for line, cells in self.cells.items():
            self._link(line, cells)

    def merge_tours(self, random: Random, meter: Meter) -> None:
        """Keep each change that leaves no more tours than before."""
        tours, tour_count = self._tours()
        for _ in range(6 * len(self.lines) + 40):
            if tour_count == 1:
                return
            line = random.choice(self.lines)
            side, old = self.sides[line[0]], self.cells[line]
            met = [tours[line[0] * self.size + cell] for cell in old]
            meter.spend(len(old))
            if len(old) < 3 or (len(set(met)) == 1 and random.random() < 0.8):
                continue
            new = next(filter(side.rule.accepts, self._changes(side, old, met, random)), None)
            if new is None:
                continue
            meter.spend(len(self.following))
            self._link(line, new)
            trial = self._tours()
            if trial[1] <= tour_count:
                tours, tour_count = trial
                self.cells[line] = new
                side.set_line(line[1], new)
            else:
                self._link(line, old)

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
                a, b, c = sorted(places)
                yield cells[:a] + cells[b:c] + cells[a:b] + cells[c:]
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


def _exhaust(sides: list[OrderedSide], lines: list[_Line], random: Random, meter: Meter) -> bool:
    """Try every cyclic ordering of each line in turn; drop one that closes a tour early."""
    size = len(sides[0].order)
    lines = sorted(lines, key=lambda line: min(sides[line[0]].line(line[1])))
    following: dict[int, int] = {}

    def closes_early(start: int) -> bool:
        node, length = following[start], 1
        while node != start and node in following:
            node, length = following[node], length + 1
        meter.spend(length)
        return node == start and length < 2 * size

    def extend(depth: int) -> bool:
        if depth == len(lines):
            return True
        s, line = lines[depth]
        tried = set()
        for cells in sides[s].rule.all(sides[s].line(line), random, meter):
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
