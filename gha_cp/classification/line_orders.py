"""An order of a large array's lines that does not depend on their present numbers.

Lines are numbered with the rows first. Colour refinement tells the lines of most arrays apart.
Bliss orders the rest, but it is slow where there is much symmetry. So it gets one connected part at
a time, with equal lines merged.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.classification.cells import Cells, cells_of
from gha_cp.classification.labelling import Colour, ColouredGraph
from gha_cp.classification.layouts import places_in
from gha_cp.core.array import Array, Side

_MOST_ROUNDS = 32
# For each line, its cells: the line that crosses there, and the entry's two readings.
_Crossings = dict[int, list[tuple[int, int, int]]]
# The colour of each line of a connected part, and its cells, with the lines numbered from 0.
_Part = tuple[tuple[Colour, ...], Cells]


def first_colours(array: Array) -> Ints:
    """For each line, a hash of its contents."""
    return _recoloured(array, np.repeat([1, 2], array.shape))


def refined_colours(array: Array) -> Ints:
    """For each line, a hash of what can be seen from it."""
    colours, known = first_colours(array), 0
    for _ in range(_MOST_ROUNDS):
        if known == (known := len(np.unique(colours))):
            break
        colours = _recoloured(array, colours)
    return colours


def canonical_lines(array: Array, colours: Ints, budget: Budget) -> list[int]:
    """Arrays that differ by a permutation of lines become equal in this order."""
    height, hashes = array.shape[0], colours.tolist()
    sharing = Counter(hashes)
    crossings: _Crossings = {line: [] for line, own in enumerate(hashes) if sharing[own] > 1}
    for i, j, x, y in cells_of(array, integer=False):
        for line, other in ((i, height + j), (height + j, i)):
            if line in crossings:
                crossings[line].append((other, x, y))
    order = [line for line in np.argsort(colours).tolist() if line not in crossings]
    order += _by_parts(crossings, hashes, height, budget)
    return sorted(order, key=lambda line: line >= height)


def _recoloured(array: Array, colours: Ints) -> Ints:
    lines, totals = (array.rows, array.shape[0] + array.columns), _mixed(colours)
    for side, own, crossing in zip(Side, lines, lines[::-1], strict=True):
        np.add.at(totals, own, _mixed(_mixed(array.read(side)) + colours[crossing]))
    return totals


def _mixed(numbers: Ints) -> Ints:
    numbers = (numbers ^ numbers >> 31) * 0x2545F4914F6CDD1D + 1
    return (numbers ^ numbers >> 29) * 0x1B873593CC9E2D51


def _by_parts(crossings: _Crossings, hashes: list[int], height: int, budget: Budget) -> list[int]:
    """The lines that share their colours. Their cells in other lines become part of the colour."""

    def colour_of(line: int) -> Colour:
        settled = (
            (hashes[other], x, y) for other, x, y in crossings[line] if other not in crossings
        )
        return 0, line < height, len(copies[line]), *sorted(settled)

    alike = defaultdict(list)
    for line, own in crossings.items():
        alike[line < height, *own].append(line)
    copies = {lines[0]: lines for lines in alike.values()}
    canonical, parts = cache(lambda part: _canonical(part, budget)), []
    for lines in _connected(crossings, copies):
        numbers = {line: number for number, line in enumerate(lines)}
        cells = tuple(
            (numbers[row], numbers[column], x, y)
            for row in lines
            for column, x, y in crossings[row]
            if row < height and column in copies
        )
        form, order = canonical((tuple(map(colour_of, lines)), cells))
        parts.append((form, [line for number in order for line in copies[lines[number]]]))
    return [line for _, lines in sorted(parts) for line in lines]


def _connected(crossings: _Crossings, copies: dict[int, list[int]]) -> Iterator[list[int]]:
    left = set(copies)
    while left:
        part = [left.pop()]
        for line in part:
            part += (reached := [other for other, _, _ in crossings[line] if other in left])
            left.difference_update(reached)
        yield part


def _canonical(part: _Part, budget: Budget) -> tuple[_Part, list[int]]:
    """The part with its lines in canonical order, and that order."""
    colours, cells = part
    if not cells:
        return part, [0]
    graph = ColouredGraph(list(colours), budget)
    for row, column, x, y in cells:
        graph.add((1, x, y), [row, column])
    order = [vertex for vertex in graph.canonical_order() if vertex < len(colours)]
    places = places_in(order)
    moved = tuple(sorted((places[row], places[column], x, y) for row, column, x, y in cells))
    return (tuple(colours[line] for line in order), moved), order
