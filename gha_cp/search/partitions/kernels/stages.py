"""Two partitions make an array: split the items into blocks, then deal the blocks into lines."""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.routines import entry_point
from gha_cp.search.common.arithmetic import EncodedGroup, Items, is_integer, negate
from gha_cp.search.common.control import Control, Int32s, below, clear, shuffle, spend
from gha_cp.search.partitions.kernels.dealing import deal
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
    turned_to_fit,
)
from gha_cp.search.partitions.kernels.walk import Trees, walk

# A new split would undo the arrays of a set that are finished, so a later one gets more deals.
_DEALS_AN_ARRAY_DONE = 4
_LEVELLING_PASSES = 2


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
    control: Control,
    group: EncodedGroup,
    support: Items,
    blocks: Partition,
    lines: Partition,
    trees: Trees,
    plan: WalkPlan,
) -> bool:
    """Restart until both walks succeed."""
    patience = plan.patience
    while spend(control, 4 * len(plan.scratch)):
        if not (plan.resumes or split(control, group, support, blocks, plan.scratch)):
            return False
        clear(control, blocks.bad)
        for block in range(len(blocks.defects)):
            add_up(control, group, blocks, block)
        if walk(control, group, support, blocks, trees, patience) and _deal_arrays(
            control, group, support, blocks, lines, trees, plan, patience
        ):
            return True
        if plan.resumes:
            break
        patience += patience // 256 + 1
    return False


@hot
def _deal_arrays(
    control: Control,
    group: EncodedGroup,
    support: Items,
    blocks: Partition,
    lines: Partition,
    trees: Trees,
    plan: WalkPlan,
    patience: int,
) -> bool:
    if plan.arrays > 1:
        # An item tells by its block whether it is in play, and the first walk left that stale.
        for item in range(len(blocks.items)):
            blocks.items[item, BLOCK] = blocks.items[item, LINE]
    done = failures = 0
    while done < plan.arrays and failures <= _DEALS_AN_ARRAY_DONE * done:
        deal(control, group, support, blocks, lines, plan.destinations, plan.scratch, done)
        if not plan.mends_lines or walk(control, group, support, lines, trees, patience):
            done, failures = done + 1, 0
        elif spend(control, 1):
            failures += 1
        else:
            break
    return done == plan.arrays


@kernel
def split(
    control: Control, group: EncodedGroup, support: Items, blocks: Partition, order: Int32s
) -> bool:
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
            value = support.values[item] if len(support.first) else item + 1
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
