"""Where the second walk starts: the items of the blocks in random lines of a skeleton."""

from gha_cp.jit.marks import hot, kernel
from gha_cp.search.common.arithmetic import EncodedGroup, Items, is_integer, negate
from gha_cp.search.common.control import Control, Int32s, below, clear, shuffle
from gha_cp.search.partitions.kernels.partition import (
    ITEM,
    VALUE,
    Partition,
    add_up,
    put_at_first,
    target_of,
    toggle_meeting,
)

_DONE = -1


@kernel
def deal(
    control: Control,
    group: EncodedGroup,
    support: Items,
    blocks: Partition,
    lines: Partition,
    destinations: Int32s,
    order: Int32s,
    array: int,
) -> None:
    """One array of the set. Its blocks are negated at random, where that keeps their sums."""
    count = len(lines.defects) * lines.blocks // len(blocks.defects)
    own_lines = range(array * count, (array + 1) * count)
    first, last = array * lines.blocks, (array + 1) * lines.blocks
    lines.first_block[0] = first
    if array == 0:
        clear(control, lines.bad)
    if len(lines.signs):
        _halve_lines(control, blocks, lines, destinations, order, first, last)
    free_slots = lines.free_slots
    for line in own_lines:
        free_slots[line], lines.defects[line] = lines.starts[line], -target_of(lines, line)
    for byte in range(len(lines.meets)):
        lines.meets[byte] = 0
    for block in range(first, last):
        start, stop = blocks.starts[block], blocks.starts[block + 1]
        if not support.signed and target_of(blocks, block) == 0 and below(control, 2):
            _negate_block(group, blocks, start, stop)
        for slot in range(start, stop):
            order[slot] = slot
        shuffle(control, order, start, stop)
        if len(lines.signs):
            _alternate(blocks, order, start, stop)
        if is_integer(group):
            _balance(control, blocks, lines, destinations, order, start, stop)
        for place in range(start, stop):
            line, slot = destinations[place], order[place]
            value = blocks.slots[slot, VALUE]
            put_at_first(lines, line, free_slots[line], blocks.slots[slot, ITEM], value, block)
            if len(lines.signs):
                lines.signs[free_slots[line]] = 1 if value > 0 else -1
            toggle_meeting(lines, line, block)
            free_slots[line] += 1
            lines.defects[line] += value
    for line in own_lines:
        add_up(control, group, lines, line)


@hot
def _negate_block(group: EncodedGroup, blocks: Partition, start: int, stop: int) -> None:
    """The negatives sum to zero in the opposite order."""
    slots = blocks.slots
    for step in range((stop - start + 1) // 2):
        low, high = start + step, stop - 1 - step
        slots[low, ITEM], slots[high, ITEM] = slots[high, ITEM], slots[low, ITEM]
        slots[low, VALUE], slots[high, VALUE] = (
            negate(group, slots[high, VALUE]),
            negate(group, slots[low, VALUE]),
        )


@hot
def _halve_lines(
    control: Control,
    blocks: Partition,
    lines: Partition,
    destinations: Int32s,
    mates: Int32s,
    first: int,
    last: int,
) -> None:
    """Reorder each block's destinations, so that a line has as many even places as odd ones.

    All weights are even. Pair the places within each block and within each line: the pairs form
    rings, and every other place of a ring is made an even one.
    """
    places, waiting = range(blocks.starts[first], blocks.starts[last]), lines.free_slots
    for block in range(first, last):
        shuffle(control, destinations, blocks.starts[block], blocks.starts[block + 1])
    for place in places:
        waiting[destinations[place]] = _DONE
    for place in places:
        line = destinations[place]
        if waiting[line] == _DONE:
            waiting[line] = place
        else:
            mates[place], mates[waiting[line]], waiting[line] = waiting[line], place, _DONE
    for start in places:
        place = start
        while mates[place] != _DONE:
            other = place ^ 1
            if place & 1:
                destinations[place], destinations[other] = destinations[other], destinations[place]
            following = mates[other]
            mates[place] = mates[other] = _DONE
            place = following


@hot
def _alternate(blocks: Partition, order: Int32s, start: int, stop: int) -> None:
    """Bring the positive half of a block to the even places."""
    odd = start + 1
    for even in range(start, stop, 2):
        if blocks.slots[order[even], VALUE] < 0:
            while blocks.slots[order[odd], VALUE] < 0:
                odd += 2
            order[even], order[odd] = order[odd], order[even]


@hot
def _balance(
    control: Control,
    blocks: Partition,
    lines: Partition,
    destinations: Int32s,
    order: Int32s,
    start: int,
    stop: int,
) -> None:
    """Give smaller values to lines with larger sums, or long lines would drift out of reach."""
    for place in range(start + 1, stop):
        other = start + below(control, place - start)
        if len(lines.signs):
            other += (place - other) & 1
        ahead = lines.defects[destinations[place]] > lines.defects[destinations[other]]
        if ahead == (blocks.slots[order[place], VALUE] > blocks.slots[order[other], VALUE]):
            order[place], order[other] = order[other], order[place]
