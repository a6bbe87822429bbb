"""Grouping blocks into small arrays. Few groups can be arranged, but there are very many.

One array is arranged from its blocks by a search through its lines. The group is abelian.
A line takes one unused entry from each block that it crosses. The sums of the picks from half of
those blocks go into a hash table, and the picks from the other half look up what they lack.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.arithmetic import EncodedGroup, add, negate, subtract
from gha_cp.search.common.control import (
    BAD_LINES,
    Control,
    Worklist,
    below,
    clear,
    mark,
    random_bad_line,
    spend,
)

# Columns of `Shape.cells`. A cell fills slot PLACE with one of the CHOICES entries from there on,
# and its block has the slots from START up to STOP. Slots count from the array's first.
PLACE, CHOICES, START, STOP = range(4)
_SUMS_A_STEP = 8
_MOST_LINES_TRIED = 3000


class Shape(NamedTuple):
    """What all arrays of the set have in common.

    Line l has the `cells` from `starts[l]` up to `starts[l + 1]`, and its halves meet at
    `middles[l]`. A cell with twice as many choices as entries may also negate its block.
    """

    cells: Ints
    starts: Ints
    middles: Ints
    blocks: int


class Workspace(NamedTuple):
    """`ways[l]` lists picks that close line l, as numbers with a digit for each cell.

    `left[l]` of them are untried. `heads` and `links` chain the first half's `sums`.
    """

    sums: tuple[Ints, Ints]
    heads: Ints
    links: Ints
    ways: Ints
    left: Ints


class Groups(NamedTuple):
    """The tables list one array after another. Blocks of one kind may take each other's place.

    Block b of an array has the `values` from `starts[b]` up to `starts[b + 1]`.
    """

    shape: Shape
    space: Workspace
    values: Ints
    kinds: Ints
    targets: Ints
    starts: Ints
    saved: tuple[Ints, Ints]
    bad: Worklist


@kernel
def arrange(control: Control, group: EncodedGroup, groups: Groups, array: int) -> bool:
    """Reorder and negate the blocks so that each line has its target. It may give up."""
    shape, space, size = groups.shape, groups.space, len(groups.saved[0])
    values = groups.values[array * size : (array + 1) * size]
    for cell in range(len(shape.cells)):
        place, start = shape.cells[cell, PLACE], shape.cells[cell, START]
        other = start + below(control, place - start + 1)
        values[place], values[other] = values[other], values[place]
    line = 0
    for _ in range(_MOST_LINES_TRIED):
        target = groups.targets[array * len(shape.middles) + line]
        space.left[line] = _list_ways(control, group, groups, values, line, target)
        while space.left[line] == 0:
            line -= 1
            if line < 0:
                return False
            _toggle(group, shape, values, line, space.ways[line, space.left[line]])
        space.left[line] -= 1
        _toggle(group, shape, values, line, space.ways[line, space.left[line]])
        line += 1
        if line == len(shape.middles):
            return True
    return False


@hot
def _list_ways(
    control: Control, group: EncodedGroup, groups: Groups, values: Ints, line: int, target: int
) -> int:
    shape, space = groups.shape, groups.space
    firsts, seconds, middle = space.sums[0], space.sums[1], shape.middles[line]
    size = _list_sums(group, shape, values, shape.starts[line], middle, firsts)
    other_size = _list_sums(group, shape, values, middle, shape.starts[line + 1], seconds)
    spend(control, 2 + (size + other_size) // _SUMS_A_STEP)
    for first in range(size):
        bucket = _bucket(space, firsts[first])
        space.links[first], space.heads[bucket] = space.heads[bucket], first
    count = 0
    for second in range(other_size):
        wanted = subtract(group, target, seconds[second])
        first = space.heads[_bucket(space, wanted)]
        while first >= 0 and count < space.ways.shape[1]:
            if firsts[first] == wanted:
                space.ways[line, count] = first + size * second
                count += 1
            first = space.links[first]
    for first in range(size):
        space.heads[_bucket(space, firsts[first])] = -1
    return count


@hot
def _bucket(space: Workspace, total: int) -> int:
    return int(total & (len(space.heads) - 1))


@kernel
def _list_sums(
    group: EncodedGroup, shape: Shape, values: Ints, start: int, stop: int, sums: Ints
) -> int:
    sums[0], size = 0, 1
    for cell in range(start, stop):
        place = shape.cells[cell, PLACE]
        unused = shape.cells[cell, STOP] - place
        for choice in range(shape.cells[cell, CHOICES] - 1, -1, -1):
            if choice < unused:
                value = values[place + choice]
            else:
                value = negate(group, values[place + choice - unused])
            for earlier in range(size):
                sums[choice * size + earlier] = add(group, sums[earlier], value)
        size *= shape.cells[cell, CHOICES]
    return size


@kernel
def _toggle(group: EncodedGroup, shape: Shape, values: Ints, line: int, way: int) -> None:
    """Bring the picks to their places, or take them back."""
    for cell in range(shape.starts[line], shape.starts[line + 1]):
        way, choice = divmod(way, shape.cells[cell, CHOICES])
        place, stop = shape.cells[cell, PLACE], shape.cells[cell, STOP]
        if choice >= stop - place:
            choice -= stop - place
            for slot in range(place, stop):
                values[slot] = negate(group, values[slot])
        values[place], values[place + choice] = values[place + choice], values[place]


@entry_point
def regroup(control: Control, group: EncodedGroup, groups: Groups, patience: int) -> bool:
    """Mix a bad array with another, and keep the mix unless fewer arrays are good for it.

    It ends after `patience` mixes with no fewer bad arrays.
    """
    clear(control, groups.bad)
    for array in range(len(groups.kinds)):
        if not spend(control, 1):
            return False
        _try_to_arrange(control, group, groups, array)
    fewest, mixes, size = control.gauges[BAD_LINES], 0, len(groups.saved[0])
    while control.gauges[BAD_LINES] and mixes < patience and spend(control, groups.shape.blocks):
        one, other = random_bad_line(control, groups.bad), random_bad_line(control, groups.bad)
        if other == one or below(control, 2):
            other = (one + 1 + below(control, len(groups.kinds) - 1)) % len(groups.kinds)
        was_good = groups.bad.places[other] < 0
        mine = groups.values[one * size : (one + 1) * size]
        theirs = groups.values[other * size : (other + 1) * size]
        _copy(mine, groups.saved[0])
        _copy(theirs, groups.saved[1])
        _mix(control, groups, one, other)
        if _try_to_arrange(control, group, groups, one) or not was_good:
            _try_to_arrange(control, group, groups, other)
        else:
            _copy(groups.saved[0], mine)
            _copy(groups.saved[1], theirs)
        mixes += 1
        if control.gauges[BAD_LINES] < fewest:
            fewest, mixes = control.gauges[BAD_LINES], 0
    return bool(control.gauges[BAD_LINES] == 0)


@hot
def _try_to_arrange(control: Control, group: EncodedGroup, groups: Groups, array: int) -> bool:
    good = arrange(control, group, groups, array)
    mark(control, groups.bad, array, not good)
    return good


@hot
def _mix(control: Control, groups: Groups, one: int, other: int) -> None:
    starts, blocks = groups.starts, len(groups.starts) - 1
    values, size = groups.values, starts[blocks]
    for _ in range(1 + below(control, 2 * blocks)):
        block, partner = below(control, blocks), below(control, blocks)
        if groups.kinds[one, block] != groups.kinds[other, partner]:
            partner = block
        if groups.kinds[one, block] == groups.kinds[other, partner]:
            for step in range(starts[block + 1] - starts[block]):
                here = one * size + starts[block] + step
                there = other * size + starts[partner] + step
                values[here], values[there] = values[there], values[here]


@hot
def _copy(source: Ints, destination: Ints) -> None:
    for place in range(len(source)):
        destination[place] = source[place]
