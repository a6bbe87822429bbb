"""Two partitions make an array: split the items into blocks, then deal the blocks into lines."""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.arithmetic import EncodedGroup, is_integer, negate
from gha_cp.search.common.control import Control, Int32s, below, clear, shuffle, spend
from gha_cp.search.partitions.kernels.partition import (
    BLOCK,
    ITEM,
    LINE,
    VALUE,
    Partition,
    add_up,
    fits,
    put_at_first,
    target_of,
    toggle_meeting,
    turned_to_fit,
)
from gha_cp.search.partitions.kernels.walk import walk

# A new split would undo the arrays of a set that are finished, so a later one gets more deals.
_DEALS_AN_ARRAY_DONE = 4
_LEVELLING_PASSES = 2
_DONE = -1


class WalkPlan(NamedTuple):
    """`destinations` lists a valid skeleton block by block, for a set of so many `arrays`.

    With no arrays, nothing is dealt. Unless `mends_lines`, any deal will do. If `resumes`,
    the blocks come filled, and get one walk.
    """

    destinations: Int32s
    scratch: Int32s
    arrays: int
    mends_lines: bool
    patience: int
    resumes: bool = False


@entry_point
def split_and_deal(
    control: Control, group: EncodedGroup, blocks: Partition, lines: Partition, plan: WalkPlan
) -> bool:
    """Restart until both walks succeed."""
    patience = plan.patience
    while spend(control, 4 * len(plan.scratch)):
        if not (plan.resumes or split(control, group, blocks, plan.scratch)):
            return False
        clear(control, blocks.bad)
        for block in range(len(blocks.defects)):
            add_up(control, group, blocks, block)
        if walk(control, group, blocks, patience):
            # An item tells by its block whether it is in play, and the walk left that stale.
            for item in range(len(blocks.items) if plan.arrays > 1 else 0):
                blocks.items[item, BLOCK] = blocks.items[item, LINE]
            done = failures = 0
            while done < plan.arrays and failures <= _DEALS_AN_ARRAY_DONE * done:
                deal(control, group, blocks, lines, plan, done)
                if not plan.mends_lines or walk(control, group, lines, patience):
                    done, failures = done + 1, 0
                elif spend(control, 1):
                    failures += 1
                else:
                    break
            if done == plan.arrays:
                return True
        if plan.resumes:
            break
        patience += patience // 256 + 1
    return False


@kernel
def split(control: Control, group: EncodedGroup, blocks: Partition, order: Int32s) -> bool:
    """The largest values are the hardest to place, so each block gets one.

    False if a signed support lacks the signs that the slots ask for.
    """
    count = len(blocks.defects)
    for item in range(len(order)):
        order[item] = item
    rest = len(order) - count
    shuffle(control, order, 0, rest)
    for block in range(count):
        start, total = blocks.starts[block], -target_of(blocks, block)
        # Pairs close the first blocks first, while there is most choice.
        largest = len(order) - 1 - block if len(blocks.slot_of) else rest + block
        for slot in range(start, blocks.starts[block + 1]):
            item = largest if slot == start else order[slot - block - 1]
            value = blocks.support.values[item] if len(blocks.support.first) else item + 1
            if blocks.may_negate:
                if total > 0 if is_integer(group) else below(control, 2) == 0:
                    value = negate(group, value)
                value = turned_to_fit(group, blocks, slot, value)
            total += value
            put_at_first(blocks, block, slot, item, value, block)
        blocks.defects[block] = total
    if len(blocks.signs) and not blocks.may_negate and not _sort_by_sign(group, blocks):
        return False
    if is_integer(group) and (len(blocks.signs) or not blocks.may_negate):
        _level(control, group, blocks)
    return True


@hot
def _sort_by_sign(group: EncodedGroup, blocks: Partition) -> bool:
    """Pair off the misfits in positive slots with those in negative ones."""
    slots, other = blocks.slots, 0
    for slot in range(len(slots)):
        if blocks.signs[slot] > 0 and not fits(group, blocks, slot, slots[slot, VALUE]):
            while blocks.signs[other] > 0 or fits(group, blocks, other, slots[other, VALUE]):
                other += 1
                if other == len(slots):
                    return False
            _exchange(blocks, slot, other, slots[other, VALUE], slots[slot, VALUE])
    misfits = 0
    for slot in range(len(slots)):
        misfits += not fits(group, blocks, slot, slots[slot, VALUE])
    return misfits == 0


@hot
def _level(control: Control, group: EncodedGroup, blocks: Partition) -> None:
    """Where signs cannot keep the sums near their targets, greedy trades bring them in reach."""
    slots, defects = blocks.slots, blocks.defects
    for _ in range(_LEVELLING_PASSES):
        for slot in range(len(slots)):
            other = below(control, len(slots))
            value, held = slots[slot, VALUE], slots[other, VALUE]
            if fits(group, blocks, slot, held):
                one, two = defects[slots[slot, BLOCK]], defects[slots[other, BLOCK]]
                gain = held - value
                if abs(one + gain - (two - gain)) < abs(one - two):
                    _exchange(blocks, slot, other, held, value)


@kernel
def _exchange(blocks: Partition, slot: int, other: int, incoming: int, outgoing: int) -> None:
    slots = blocks.slots
    block, other_block, item = slots[slot, BLOCK], slots[other, BLOCK], slots[slot, ITEM]
    put_at_first(blocks, block, slot, slots[other, ITEM], incoming, block)
    put_at_first(blocks, other_block, other, item, outgoing, other_block)
    blocks.defects[block] += incoming - outgoing
    blocks.defects[other_block] += outgoing - incoming


@kernel
def deal(
    control: Control,
    group: EncodedGroup,
    blocks: Partition,
    lines: Partition,
    plan: WalkPlan,
    array: int,
) -> None:
    """One array of the set. Its blocks are negated at random, where that keeps their sums."""
    count = len(lines.defects) * lines.blocks // len(blocks.defects)
    own_lines = range(array * count, (array + 1) * count)
    first, last = array * lines.blocks, (array + 1) * lines.blocks
    lines.first_block[0], destinations, order = first, plan.destinations, plan.scratch
    if array == 0:
        clear(control, lines.bad)
    if len(lines.signs):
        _halve_lines(control, blocks, lines, plan)
    free_slots = lines.free_slots
    for line in own_lines:
        free_slots[line], lines.defects[line] = lines.starts[line], -target_of(lines, line)
    for byte in range(len(lines.meets)):
        lines.meets[byte] = 0
    for block in range(first, last):
        start, stop = blocks.starts[block], blocks.starts[block + 1]
        if not blocks.support.signed and target_of(blocks, block) == 0 and below(control, 2):
            _negate_block(group, blocks, start, stop)
        for slot in range(start, stop):
            order[slot] = slot
        shuffle(control, order, start, stop)
        if len(lines.signs):
            _alternate(blocks, order, start, stop)
        if is_integer(group) and not len(lines.slot_of):
            _balance(control, blocks, lines, plan, block)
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
        one, other = slots[low, VALUE], slots[high, VALUE]
        slots[low, VALUE], slots[high, VALUE] = negate(group, other), negate(group, one)


@hot
def _halve_lines(control: Control, blocks: Partition, lines: Partition, plan: WalkPlan) -> None:
    """Reorder each block's destinations, so that a line has as many even places as odd ones.

    All weights are even. Pair the places within each block and within each line: the pairs form
    rings, and every other place of a ring is made an even one.
    """
    destinations, mates, first = plan.destinations, plan.scratch, lines.first_block[0]
    last = first + lines.blocks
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
    control: Control, blocks: Partition, lines: Partition, plan: WalkPlan, block: int
) -> None:
    """Give smaller values to lines with larger sums, or long lines would drift out of reach."""
    destinations, order, start = plan.destinations, plan.scratch, blocks.starts[block]
    for place in range(start + 1, blocks.starts[block + 1]):
        other = start + below(control, place - start)
        if len(lines.signs):
            other += (place - other) & 1
        ahead = lines.defects[destinations[place]] > lines.defects[destinations[other]]
        if ahead == (blocks.slots[order[place], VALUE] > blocks.slots[order[other], VALUE]):
            order[place], order[other] = order[other], order[place]
