"""A local search for an order of the crossing lines in which no line has a fault."""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import entry_point, hot, kernel
from gha_cp.search.kernels.control import Control, below, spend

# A cell's fields: its first value, what a further copy adds to it in the first and in the last
# copy, and the line that crosses there.
_VALUE, _FIRST_SLOPE, _LAST_SLOPE, _CROSSING = range(4)
_KEPT, _TRIED = range(2)
_ODDS_AGAINST_A_FAULT = 24


class Lines(NamedTuple):
    starts: Ints
    cells: Ints
    modulus: int
    modulus_slope: int
    alternating: bool
    faults: Ints


class Crossings(NamedTuple):
    starts: Ints
    lines_met: Ints
    places: Ints
    in_order: Ints


@entry_point
def reorder(control: Control, lines: Lines, crossings: Crossings) -> bool:
    """Move a cell of a faulty line past a few of its neighbours, along with its crossing line."""
    count, total = len(lines.starts) - 1, 0
    for line in range(count):
        lines.faults[_KEPT, line] = _faults(control, lines, crossings, line)
        total += lines.faults[_KEPT, line]
    while total and spend(control, 1):
        line = below(control, count)
        if not lines.faults[_KEPT, line]:
            continue
        _sort(lines, crossings, line)
        start, weight = lines.starts[line], lines.starts[line + 1] - lines.starts[line]
        cell = below(control, weight)
        other = below(control, weight) if below(control, 4) == 0 else (cell + 1) % weight
        if below(control, 2):
            cell, other = other, cell
        moved, passed = lines.cells[start + cell, _CROSSING], lines.cells[start + other, _CROSSING]
        total += _try_move(control, lines, crossings, moved, crossings.places[passed])
    return total == 0


@kernel
def _try_move(control: Control, lines: Lines, crossings: Crossings, moved: int, place: int) -> int:
    """The change in the number of faults, which is 0 if the move is taken back."""
    origin, change = crossings.places[moved], 0
    if not _may_move(crossings, origin, place):
        return 0
    _move(crossings, moved, place)
    met = crossings.lines_met[crossings.starts[moved] : crossings.starts[moved + 1]]
    for line in met:
        lines.faults[_TRIED, line] = _faults(control, lines, crossings, line)
        change += lines.faults[_TRIED, line] - lines.faults[_KEPT, line]
    for _ in range(change):
        if below(control, _ODDS_AGAINST_A_FAULT):
            _move(crossings, moved, origin)
            return 0
    for line in met:
        lines.faults[_KEPT, line] = lines.faults[_TRIED, line]
    return change


@kernel
def _may_move(crossings: Crossings, origin: int, place: int) -> bool:
    """The sequence of weights is part of the statement, and must stay."""
    starts = crossings.starts
    for passed in range(min(origin, place), max(origin, place)):
        if starts[passed + 1] - starts[passed] != starts[passed + 2] - starts[passed + 1]:
            return False
    return True


@kernel
def _move(crossings: Crossings, moved: int, place: int) -> None:
    origin = crossings.places[moved]
    step = 1 if place > origin else -1
    for at in range(origin, place, step):
        crossings.in_order[at] = crossings.in_order[at + step]
        crossings.places[crossings.in_order[at]] = at
    crossings.in_order[place], crossings.places[moved] = moved, place


@kernel
def _sort(lines: Lines, crossings: Crossings, line: int) -> None:
    cells, places, start = lines.cells, crossings.places, lines.starts[line]
    for unsorted in range(start + 1, lines.starts[line + 1]):
        at = unsorted
        while at > start and places[cells[at - 1, _CROSSING]] > places[cells[at, _CROSSING]]:
            for field in range(4):
                cells[at - 1, field], cells[at, field] = cells[at, field], cells[at - 1, field]
            at -= 1


@kernel
def _faults(control: Control, lines: Lines, crossings: Crossings, line: int) -> int:
    """Proper stretches whose sum may be a multiple of the modulus, and repeated signs."""
    _sort(lines, crossings, line)
    cells, start, stop = lines.cells, lines.starts[line], lines.starts[line + 1]
    spend(control, (stop - start) ** 2 // 2)
    faults = 0
    for first in range(start, stop):
        value = first_slope = last_slope = 0
        for last in range(first, stop - (first == start)):
            value += cells[last, _VALUE]
            first_slope += cells[last, _FIRST_SLOPE]
            last_slope += cells[last, _LAST_SLOPE]
            faults += _may_vanish(lines, value, first_slope, last_slope)
        if lines.alternating and first > start:
            faults += (cells[first - 1, _VALUE] > 0) == (cells[first, _VALUE] > 0)
    return faults


@hot
def _may_vanish(lines: Lines, value: int, first_slope: int, last_slope: int) -> bool:
    """False if the sum starts between two multiples of the modulus, and gains on neither."""
    multiple = value // lines.modulus
    least = multiple * lines.modulus_slope
    return (
        value == multiple * lines.modulus
        or min(first_slope, last_slope) < least
        or max(first_slope, last_slope) > least + lines.modulus_slope
    )
