"""Compatible orderings: the tour that steps along a row, then a column, must meet every cell.

Node c is cell c about to step along its row, and node N + c the same cell about to step along its
column. Where a tour can turn back, 2N more nodes step backward. The tours are the faces of an
embedding of the skeleton's bipartite graph, in which the turning cells are the twisted edges.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints, cycle_labels, first_stops, inverse, where
from gha_cp.core.array import Array
from gha_cp.core.conditions.tours import lines_to_negate, tour_obstruction
from gha_cp.core.definitions.tours import landings, state_steps
from gha_cp.core.orderings.merging import break_up, exchanged, join_longer, merge_triples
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
    nodes = _Nodes(sides[0].array)
    if nodes.ways > 1 and not few_lines:
        _undo_flips(sides, nodes)
    given_columns = sides[1].order.copy()
    fewest, idle, restarts = size + 1, 0, 0
    for round_number in count():
        limit.spend(1 + size // 10)
        step = _merged_tours if round_number else _better_start
        tours = step(sides, nodes, random, limit)
        if (tour_count := tours.total) == 1:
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
            if nodes.ways == 1 or sides[0].problem.needs_natural_orderings:
                break_up(sides[0], tours.leaving, random)
            elif round_number % 2:
                join_longer(sides[1], tours.arriving.take(sides[1].successors()), random)
            else:
                join_longer(sides[0], tours.leaving, random)
        else:
            successors = [side.successors() for side in sides]
            small = size <= _CELLS_CHANGED_A_ROUND
            chosen = (
                _all_lines(sides) if small else _lines_between(sides, successors, tours, random)
            )
            nearby = _Neighbourhood(sides, chosen, nodes, nodes.steps(successors))
            if nearby.merge_tours(random, limit) == tour_count - 1:
                break
        if few_lines and round_number % 4 == 3:
            try:
                return _exhaust(sides, nodes, random, limit.part(5000 << (round_number // 4)))
            except OutOfSteps:
                continue
    return True


class _Nodes:
    """The places of a tour. `ways` is 2 if it can turn back, and each tour is then two cycles."""

    def __init__(self, array: Array) -> None:
        self.size, self.landing = len(array), landings(array)
        self.ways = len(self.landing) // self.size

    @cached_property
    def onward(self) -> Ints:
        """For a step onto each node's cell, along its side and in its direction, the next node."""
        crossed = self.landing + self.size * (self.landing >= self.size)
        by_way = crossed.reshape(self.ways, self.size)
        return np.hstack([by_way + self.size, by_way]).ravel()

    def steps(self, successors: list[Ints]) -> Ints:
        """The permutation of all nodes."""
        moves = successors + [inverse(forward) for forward in successors if self.ways > 1]
        return self.onward.take(np.concatenate([m + k * self.size for k, m in enumerate(moves)]))

    def along(self, side: int, cells: list[int]) -> list[tuple[int, int]]:
        """Each node of a line, with the node of the cell that it steps onto."""
        nodes = [side * self.size + cell for cell in cells]
        pairs = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
        if self.ways > 1:
            pairs += [(after + 2 * self.size, node + 2 * self.size) for node, after in pairs]
        return pairs


class _Tours(NamedTuple):
    """For each cell, the tour between it and the next of its row, and the last of its column."""

    leaving: Ints
    arriving: Ints
    total: int


def _undo_flips(sides: list[OrderedSide], nodes: _Nodes) -> None:
    """Where the array is an ordinary one with lines negated, start from that one's tours."""
    array = sides[0].array
    negated = None if tour_obstruction(array.shape, len(array)) else lines_to_negate(array)
    if negated is not None and _tours(sides, nodes).total > _MANY_TOURS:
        for side, lines in zip(sides, np.split(negated, [array.shape[0]]), strict=True):
            side.turn(where(lines))


def _all_lines(sides: list[OrderedSide]) -> list[_Line]:
    return [(s, line) for s, side in enumerate(sides) for line in range(len(side.weights))]


def _scramble(sides: list[OrderedSide], random: Random, limit: StepLimit) -> None:
    for side in sides:
        side.scramble(random)
        side.repair(random, limit)


def _better_start(
    sides: list[OrderedSide], nodes: _Nodes, random: Random, limit: StepLimit
) -> _Tours:
    """`_merged_tours` from the given orderings or, if they have many tours, from random ones.

    On diagonals, random orderings leave many short tours, so the given ones may yet be better.
    """
    given = _tours(sides, nodes)
    # Tours that often turn back gain nothing from random orderings.
    if given.total <= _MANY_TOURS or len(sides[0].array.flipped) > _MANY_TOURS:
        return _merged(sides, given, random, limit)
    orders = [side.order.copy() for side in sides]
    # One side is enough, and the other keeps the tours moving on, so that few are short.
    _scramble(sides[:1], random, limit)
    if (tours := _merged_tours(sides, nodes, random, limit)).total <= given.total:
        return tours
    sides[0].order, sides[1].order = orders
    return _merged(sides, given, random, limit)


def _tours(sides: list[OrderedSide], nodes: _Nodes) -> _Tours:
    size, successors = nodes.size, [side.successors() for side in sides]
    along_row, along_column = (state_steps(forward, nodes.landing) for forward in successors)
    least = cycle_labels(along_column.take(along_row))
    if nodes.ways > 1:
        backward = successors[0] + size
        least[:size] = least[backward] = np.minimum(least[:size], least.take(backward))
    firsts = where(least[:size] == np.arange(size))
    numbers = np.empty(size, dtype=np.int64)
    numbers[firsts] = np.arange(len(firsts))
    numbers = numbers.take(least)
    arriving = numbers.take(nodes.landing[:size]) if nodes.ways > 1 else numbers
    return _Tours(numbers[:size], arriving, len(firsts))


def _merged_tours(
    sides: list[OrderedSide], nodes: _Nodes, random: Random, limit: StepLimit
) -> _Tours:
    return _merged(sides, _tours(sides, nodes), random, limit)


def _merged(sides: list[OrderedSide], tours: _Tours, random: Random, limit: StepLimit) -> _Tours:
    """The tours after the merges that are sure to work."""
    leaving, arriving, total = tours
    if total < 3:
        return tours
    in_columns = arriving.take(sides[1].successors())
    merged = merge_triples(sides, [leaving, in_columns], total, random, limit)
    return _Tours(
        merged.take(leaving), merged.take(arriving), len(where(merged == np.arange(total)))
    )


def _lines_between(
    sides: list[OrderedSide], successors: list[Ints], tours: _Tours, random: Random
) -> list[_Line]:
    """For each of the shortest tours, a few lines in which it meets another tour."""
    sizes = np.bincount(tours.leaving)
    shortest = np.flatnonzero(sizes)
    shortest = shortest[np.argsort(sizes[shortest], kind="stable")][:_MANY_TOURS]
    chosen: set[_Line] = set()
    for s, (side, met) in enumerate(zip(sides, (tours.leaving, tours.arriving), strict=True)):
        borders = np.flatnonzero(met != met.take(successors[s]))
        border_tours = met[borders]
        wanted = max(1, _CELLS_CHANGED_A_ROUND // (2 * len(shortest) * int(side.weights.max())))
        for tour in shortest:
            cells = borders[border_tours == tour]
            for pick in random.sample(range(len(cells)), min(wanted, len(cells))):
                chosen.add((s, int(side.array.lines(side.side)[cells[pick]])))
    return sorted(chosen)


class _Neighbourhood:
    """Some lines, with the stretches of tour between them contracted so that a trial is cheap."""

    def __init__(
        self, sides: list[OrderedSide], lines: list[_Line], nodes: _Nodes, steps: Ints
    ) -> None:
        self.sides = sides
        self.lines = lines
        self.nodes = nodes
        self.cells = {line: sides[line[0]].line(line[1]) for line in lines}
        own = np.array(
            [a for (s, _), cells in self.cells.items() for a, _ in nodes.along(s, cells)]
        )
        # Stepping onto a cell leads on to this node of the neighbourhood.
        reached = first_stops(steps, own, nodes.onward.take(own))
        self.landing = dict(zip(own.tolist(), reached.tolist(), strict=True))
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
            met = [tours[line[0] * self.nodes.size + cell] for cell in old]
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
        for node, after in self.nodes.along(line[0], cells):
            self.following[node] = self.landing[after]

    def _tours(self) -> tuple[dict[int, int], int]:
        tours: dict[int, int] = {}
        tour_count = 0
        for node in self.following:
            tour_count += node not in tours
            while node not in tours:
                tours[node] = tour_count
                node = self.following[node]
        return tours, tour_count // self.nodes.ways


def _exhaust(sides: list[OrderedSide], nodes: _Nodes, random: Random, limit: StepLimit) -> bool:
    """Try every cyclic ordering of each line in turn; drop one that closes a tour early."""
    size, onward = nodes.size, nodes.onward.data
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
            steps = {node: onward[after] for node, after in nodes.along(s, cells)}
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
