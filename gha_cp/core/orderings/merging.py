"""Changes of ordering that deal with many tours in one pass."""

from collections.abc import Iterator
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints, distinct, offsets, where
from gha_cp.core.orderings.state import OrderedSide, noise
from gha_cp.core.orderings.steps import StepLimit

_TRIES_FOR_A_MERGE = 4


def exchanged(cells: list[int], cuts: list[int]) -> list[int]:
    """Two stretches change places, so the three cells before the cuts exchange successors."""
    a, b, c = sorted(cuts)
    return cells[:a] + cells[b:c] + cells[a:b] + cells[c:]


def merge_triples(
    sides: list[OrderedSide], tours: list[Ints], count: int, random: Random, limit: StepLimit
) -> Ints:
    """Wherever three tours meet in a line, make them one. Returns each tour's new number.

    `tours[s][c]` is the number, below `count`, of the tour that leaves cell c along side s.
    """
    parents = np.arange(count)
    for side, leaving in zip(sides, tours, strict=True):
        # A natural ordering allows an exchange only in a line of three, where it is a reversal.
        heaviest = 3 if side.problem.needs_natural_orderings else len(side.order)
        lines, batch = where((side.weights >= 3) & (side.weights <= heaviest)), 4
        while count > 2 and len(lines := _crossroads(side, lines, parents.take(leaving))):
            forest = parents.tolist()
            for line in lines[:batch].tolist():
                limit.spend(int(side.weights[line]))
                count -= _merge_in_line(side, line, leaving, forest, random)
                if count < 3:
                    break
            parents = np.array(forest)
            while not np.array_equal(roots := parents[parents], parents):
                parents = roots
            lines, batch = lines[batch:], max(4 * batch, count // 2)
    return parents


def break_up(side: OrderedSide, tours: Ints, random: Random) -> None:
    """Reverse one line of each tour. Short tours end, and their pieces seldom form new ones."""
    cells = _one_for_each(np.arange(len(tours)), tours, random)
    side.turn(distinct(np.sort(side.array.lines(side.side)[cells])))


def join_longer(side: OrderedSide, tours: Ints, random: Random) -> None:
    """Swap two cells where each tour meets a longer one. `tours[c]` is the one that leaves c.

    That makes no more tours, and one fewer if a tour passes there in both directions.
    """
    following, sizes = side.successors(), np.bincount(tours)
    ranks = (sizes * len(sizes) + np.arange(len(sizes))).take(tours)
    borders = where(ranks < ranks.take(following))
    borders = borders[side.weights[side.array.lines(side.side)[borders]] > 2]
    cells = _one_for_each(borders, tours[borders], random)
    side.swap(_one_for_each(cells, side.array.lines(side.side)[cells], random))


def _one_for_each(cells: Ints, keys: Ints, random: Random) -> Ints:
    """A random one of the cells for each key, in the order of the keys."""
    luckiest = np.full(int(keys.max(initial=0)) + 1, -1)
    np.maximum.at(luckiest, keys, noise(random, len(keys)) << 31 | cells)
    chosen: Ints = luckiest[luckiest >= 0] & (2**31 - 1)
    return chosen


def _crossroads(side: OrderedSide, lines: Ints, tours: Ints) -> Ints:
    """Those of the lines that three tours meet."""
    if not len(lines):
        return lines
    met, weights = tours.take(side.cells(lines)), side.weights[lines]
    firsts = offsets(weights)[:-1]
    least, greatest = np.minimum.reduceat(met, firsts), np.maximum.reduceat(met, firsts)
    between = (met != least.repeat(weights)) & (met != greatest.repeat(weights))
    return lines[np.logical_or.reduceat(between, firsts)]


def _merge_in_line(
    side: OrderedSide, line: int, tours: Ints, forest: list[int], random: Random
) -> int:
    """How many tours went."""

    def root(tour: int) -> int:
        while forest[tour] != tour:
            forest[tour] = forest[forest[tour]]
            tour = forest[tour]
        return tour

    cells, gone = side.line(line), 0
    while True:
        met = [root(tour) for tour in tours[cells].tolist()]
        change = next(
            (c for c in _merges(side, cells, met, random) if side.rule.accepts(c[0])), None
        )
        if change is None:
            side.set_line(line, cells)
            return gone
        cells, (kept, second, third) = change
        forest[second] = forest[third] = kept
        gone += 2


def _merges(
    side: OrderedSide, cells: list[int], met: list[int], random: Random
) -> Iterator[tuple[list[int], list[int]]]:
    """Some orderings that merge three tours, each with those tours."""
    if len(different := list(dict.fromkeys(met))) < 3:
        return
    if len(cells) == 3:
        yield from ((start, different) for start in side.rule.starts(cells[::-1]))
        return
    for _ in range(_TRIES_FOR_A_MERGE):
        three = random.sample(different, 3)
        cuts = [random.choice([p for p, x in enumerate(met, 1) if x == tour]) for tour in three]
        yield exchanged(cells, cuts), three
