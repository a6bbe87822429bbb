"""Grouping blocks into small arrays. Few groups can be arranged, but there are very many."""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import entry_point, hot
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.arranging import Shape, Workspace, arrange
from gha_cp.search.kernels.control import BAD_LINES, Control, below, spend
from gha_cp.search.kernels.worklist import Worklist, clear, mark, random_bad_line

_MOST_LINES_TRIED = 3000


class Groups(NamedTuple):
    """Each table has a row for each array. Blocks of one kind may take each other's place.

    Block b of an array has the `values` from `starts[b]` up to `starts[b + 1]`.
    """

    values: Ints
    kinds: Ints
    targets: Ints
    starts: Ints
    saved: Ints
    bad: Worklist


@entry_point
def regroup(
    control: Control,
    group: Arithmetic,
    shape: Shape,
    space: Workspace,
    groups: Groups,
    patience: int,
) -> bool:
    """Mix a bad array with another, and keep the mix unless fewer arrays are good for it.

    It ends after `patience` mixes with no fewer bad arrays.
    """
    clear(control, groups.bad)
    for array in range(len(groups.values)):
        if not spend(control, 1):
            return False
        _try_to_arrange(control, group, shape, space, groups, array)
    fewest, mixes = control.gauges[BAD_LINES], 0
    while control.gauges[BAD_LINES] and mixes < patience and spend(control, shape.blocks):
        one, other = random_bad_line(control, groups.bad), random_bad_line(control, groups.bad)
        if other == one or below(control, 2):
            other = (one + 1 + below(control, len(groups.values) - 1)) % len(groups.values)
        was_good = groups.bad.places[other] < 0
        _copy(groups.values[one], groups.saved[0])
        _copy(groups.values[other], groups.saved[1])
        _mix(control, groups, one, other)
        if _try_to_arrange(control, group, shape, space, groups, one) or not was_good:
            _try_to_arrange(control, group, shape, space, groups, other)
        else:
            _copy(groups.saved[0], groups.values[one])
            _copy(groups.saved[1], groups.values[other])
        mixes += 1
        if control.gauges[BAD_LINES] < fewest:
            fewest, mixes = control.gauges[BAD_LINES], 0
    return bool(control.gauges[BAD_LINES] == 0)


@hot
def _try_to_arrange(
    control: Control, group: Arithmetic, shape: Shape, space: Workspace, groups: Groups, array: int
) -> bool:
    values, targets = groups.values[array], groups.targets[array]
    good = arrange(control, group, shape, space, values, targets, _MOST_LINES_TRIED)
    mark(control, groups.bad, array, not good)
    return good


@hot
def _mix(control: Control, groups: Groups, one: int, other: int) -> None:
    starts, values, blocks = groups.starts, groups.values, len(groups.starts) - 1
    for _ in range(1 + below(control, 2 * blocks)):
        block, partner = below(control, blocks), below(control, blocks)
        if groups.kinds[one, block] != groups.kinds[other, partner]:
            partner = block
        if groups.kinds[one, block] == groups.kinds[other, partner]:
            for step in range(starts[block + 1] - starts[block]):
                here, there = starts[block] + step, starts[partner] + step
                values[one, here], values[other, there] = values[other, there], values[one, here]


@hot
def _copy(source: Ints, destination: Ints) -> None:
    for place in range(len(source)):
        destination[place] = source[place]
