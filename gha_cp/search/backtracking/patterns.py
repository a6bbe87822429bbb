"""What is settled before lines are closed: the cells that a skeleton leaves open, and the signs.

Where possible, the given cells are completed to a band of diagonals, which is the easiest to close.
"""

from collections import defaultdict
from random import Random
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints, inverse, neighbours_in, opposite_labels, where
from gha_cp.core.orderings.state import noise
from gha_cp.core.problem import Problem
from gha_cp.search.common.cells import laid_out

_TRIES_FOR_A_PLACE = 500
_Graph = dict[int, list[int]]
# Longer lines close on any skeleton. Placing a given cell may take a look at every row.
_LONGEST_LINE, _MOST_LOOKS = 12, 10**6


class SkeletonCells(NamedTuple):
    """In lexicographic order. An entry is 0 unless it is given."""

    rows: Ints
    columns: Ints
    entries: Ints


def completed(problem: Problem, random: Random) -> SkeletonCells | None:
    """The given cells of one array, and others that make up the weights. None if none are found."""
    m, n = problem.shape
    if (layout := laid_out(problem)) is None:
        return None
    rows, columns, entries, freedom = layout
    is_free = freedom == 1
    if problem.cells == m * n:
        everywhere = np.zeros(m * n, dtype=np.int64)
        everywhere[(rows * n + columns)[~is_free]] = entries[~is_free]
        return SkeletonCells(*np.divmod(np.arange(m * n), n), everywhere)
    if (band := _band_through(problem, random)) is not None:
        places = np.sort(band[0] * n + band[1])
        banded = np.zeros(len(places), dtype=np.int64)
        banded[places.searchsorted((rows * n + columns)[~is_free])] = entries[~is_free]
        return SkeletonCells(*np.divmod(places, n), banded)
    if not _move_apart(rows, columns, where(is_free).tolist(), random):
        return None
    order = np.lexsort((columns, rows))
    return SkeletonCells(rows[order], columns[order], entries[order])


def _move_apart(rows: Ints, columns: Ints, free: list[int], random: Random) -> bool:
    """A free cell that lies on a given one exchanges its column with another free cell."""
    places = list(zip(rows.tolist(), columns.tolist(), strict=True))
    given, taken = set(places[: len(places) - len(free)]), set(places)
    for cell in free:
        for _ in range(_TRIES_FOR_A_PLACE):
            if places[cell] not in given:
                break
            other = free[random.getrandbits(40) % len(free)]
            (i, j), (k, h) = places[cell], places[other]
            if (i, h) not in taken and (k, j) not in taken:
                taken -= {(k, h)} - given
                places[cell], places[other] = (i, h), (k, j)
                taken |= {(i, h), (k, j)}
        else:
            return False
    columns[:] = [j for _, j in places]
    return True


def sign_pattern(problem: Problem, cells: SkeletonCells, random: Random) -> Ints | None:
    """A sign for each cell, for an alternating or shiftable array over Z_v.

    Some pairs of cells must have opposite signs. In an alternating array they are the neighbours in
    each line. For a shiftable one, the cells of each line are paired off at random. Returns None if
    these pairs and the given entries contradict each other.
    """
    count, given = len(cells.rows), np.sign(cells.entries)
    pairs = [_opposite_cells(problem, lines, random) for lines in (cells.rows, cells.columns)]
    plus, minus = opposite_labels(count, *np.hstack(pairs))
    votes = noise(random, 2 * count)
    votes[np.append(plus[given > 0], minus[given < 0])] = 2**32
    signs = np.where(votes[plus] > votes[minus], 1, -1)
    return None if (votes[plus] == votes[minus]).any() else signs


def _opposite_cells(problem: Problem, lines: Ints, random: Random) -> Ints:
    if problem.alternating:
        return neighbours_in(lines)
    return np.lexsort((noise(random, len(lines)), lines)).reshape(-1, 2).T


def _band_through(problem: Problem, random: Random) -> tuple[Ints, Ints] | None:
    """The cells of a band whose lines are renumbered to have the given cells, or None.

    Lines are numbered together, the columns after the rows.
    """
    (m, n), given = problem.shape, problem.skeleton
    if not (given and problem.is_uniform) or problem.alternating:
        return None
    if problem.cells > _LONGEST_LINE * max(m, n) or len(given.rows) * m > _MOST_LOOKS:
        return None
    band = problem.replace(skeleton="diagonal").skeleton
    assert band
    wanted, offered = (_crossings(each.rows, each.columns + m) for each in (given, band))
    places: dict[int, int] = {}
    is_free = [True] * (m + n)
    for first in (line for line in wanted if line < m and line not in places):
        waiting = [first]
        while waiting:
            if (line := waiting.pop()) in places:
                continue
            anchors = [set(offered[places[other]]) for other in wanted[line] if other in places]
            fitting = sorted(set.intersection(*anchors)) if anchors else range(m)
            if not (free := [place for place in fitting if is_free[place]]):
                return None
            places[line] = free[int(random.random() * len(free))]
            is_free[places[line]] = False
            waiting += wanted[line]
    place_of = np.full(m + n, -1)
    place_of[list(places)] = list(places.values())
    place_of[place_of < 0] = np.flatnonzero(is_free)
    line_at = inverse(place_of)
    return line_at[band.rows], line_at[band.columns + m] - m


def _crossings(rows: Ints, columns: Ints) -> _Graph:
    graph: _Graph = defaultdict(list)
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        graph[row].append(column)
        graph[column].append(row)
    return graph
