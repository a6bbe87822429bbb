"""The rotations that one array gives under its compatible orderings.

An edge at the vertex 0 is a dart: 2c for the entry of cell c, and 2c + 1 for its negative. The
rotation takes 2c to the negative of the next entry of its row, and 2c + 1 to the next entry of its
column.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.jit.routines import entry_point

# Places in `Rotations.gauges`. MIRRORED counts the classes that are their own mirror images.
STEPS, CHANGED, WRITTEN, MIRRORED = range(4)


class Rotations(NamedTuple):
    """All that `turn` reads and writes.

    Line i may take the cyclic orderings `starts[i]` to `starts[i + 1]`, and has `places[i]`. An
    ordering is a row of `darts`, each followed by the dart in the same place of `followers`. The
    rotation is `after`, and its inverse is `before`. `moves`, with the identity left out, permute
    the darts and send the array's rotations to one another; those marked in `mirrors` reverse the
    rotation too. `tally[0]` counts the rotations, and `tally[s]` the classes that s moves fix. Each
    row of `written` gets the `places` of a class, and then its s.
    """

    weights: Ints
    starts: Ints
    places: Ints
    darts: Ints
    followers: Ints
    after: Ints
    before: Ints
    moves: Ints
    inverse_moves: Ints
    mirrors: Ints
    tally: Ints
    written: Ints
    gauges: Ints


@hot
def _is_one_cycle(after: Ints) -> bool:
    dart, length = after[after[0]], 2
    while dart:
        dart = after[after[dart]]
        length += 2
    return length == len(after)


@hot
def _fixers_if_least(work: Rotations) -> int:
    """How many moves fix the rotation, or 0 if one makes it less."""
    fixers, mirrored = 1, 0
    for move in range(len(work.moves)):
        rotation, order = work.before if work.mirrors[move] else work.after, 0
        for dart in range(len(rotation)):
            order = work.moves[move, rotation[work.inverse_moves[move, dart]]] - work.after[dart]
            if order:
                break
        if order < 0:
            return 0
        if order == 0:
            fixers += 1
            mirrored |= work.mirrors[move]
    work.gauges[MIRRORED] += mirrored
    return fixers


@hot
def _record(work: Rotations) -> None:
    work.tally[0] += 1
    fixers = _fixers_if_least(work)
    if fixers:
        work.tally[fixers] += 1
        if len(work.written):
            row = work.gauges[WRITTEN]
            for line in range(len(work.places)):
                work.written[row, line] = work.places[line]
            work.written[row, len(work.places)] = fixers
            work.gauges[WRITTEN] += 1


@entry_point
def turn(work: Rotations) -> bool:
    """Go on until the steps run out or `written` is full. Returns whether all is done."""
    lines, changed = len(work.places), work.gauges[CHANGED]
    for _ in range(work.gauges[STEPS]):
        for line in range(changed):
            ordering = work.places[line]
            for place in range(work.weights[line]):
                dart, follower = work.darts[ordering, place], work.followers[ordering, place]
                work.after[dart], work.before[follower] = follower, dart
        if _is_one_cycle(work.after):
            _record(work)
        changed = 0
        while work.places[changed] + 1 == work.starts[changed + 1]:
            work.places[changed] = work.starts[changed]
            changed += 1
            if changed == lines:
                return True
        work.places[changed] += 1
        changed += 1
        if len(work.written) and work.gauges[WRITTEN] == len(work.written):
            break
    work.gauges[CHANGED] = changed
    return False
