"""Completing a few given cells to a band of diagonals, whose lines are the easiest to close."""

from collections import defaultdict
from random import Random

import numpy as np

from gha_cp.indexing import Ints, inverse
from gha_cp.problem import Problem

_Graph = dict[int, list[int]]
# Longer lines close on any skeleton. Placing a given cell may take a look at every row.
_LONGEST_LINE, _MOST_LOOKS = 12, 10**6


def band_through(problem: Problem, random: Random) -> tuple[Ints, Ints] | None:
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
