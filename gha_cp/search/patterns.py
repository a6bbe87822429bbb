"""What is settled before lines are closed: the cells that a skeleton leaves open, and the signs."""

from random import Random
from typing import NamedTuple

import numpy as np

from gha_cp.indexing import Ints, neighbours_in, opposite_labels, where
from gha_cp.orderings.state import noise
from gha_cp.problem import Problem
from gha_cp.search.banding import band_through
from gha_cp.search.kernels.board import NOTHING_GIVEN
from gha_cp.search.starts import laid_out

_TRIES_FOR_A_PLACE = 500


class Cells(NamedTuple):
    """In lexicographic order. An entry is 0 unless it is given."""

    rows: Ints
    columns: Ints
    entries: Ints


def completed(problem: Problem, random: Random) -> Cells | None:
    """The given cells of one array, and others that make up the weights. None if none are found."""
    m, n = problem.shape
    if (layout := laid_out(problem)) is None:
        return None
    rows, columns, entries, given = layout
    is_free = given == NOTHING_GIVEN
    if problem.cells == m * n:
        everywhere = np.zeros(m * n, dtype=np.int64)
        everywhere[(rows * n + columns)[~is_free]] = entries[~is_free]
        return Cells(*np.divmod(np.arange(m * n), n), everywhere)
    if (band := band_through(problem, random)) is not None:
        places = np.sort(band[0] * n + band[1])
        banded = np.zeros(len(places), dtype=np.int64)
        banded[places.searchsorted((rows * n + columns)[~is_free])] = entries[~is_free]
        return Cells(*np.divmod(places, n), banded)
    if not _move_apart(rows, columns, where(is_free).tolist(), random):
        return None
    order = np.lexsort((columns, rows))
    return Cells(rows[order], columns[order], entries[order])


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


def sign_pattern(problem: Problem, cells: Cells, random: Random) -> Ints | None:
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
