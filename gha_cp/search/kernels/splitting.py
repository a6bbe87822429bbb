"""Where the first walk starts: the items in random blocks."""

from gha_cp.jit.marks import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, is_integer, negate
from gha_cp.search.kernels.control import Control, Int32s, below, shuffle
from gha_cp.search.kernels.partition import (
    BLOCK,
    ITEM,
    VALUE,
    Partition,
    fits,
    put,
    target_of,
    turned_to_fit,
)
from gha_cp.search.kernels.stock import Stock

_LEVELLING_PASSES = 2


@kernel
def split(
    control: Control, group: Arithmetic, stock: Stock, blocks: Partition, order: Int32s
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
        for slot in range(start, blocks.starts[block + 1]):
            item = order[rest + block] if slot == start else order[slot - block - 1]
            value = stock.values[item] if len(stock.first) else item + 1
            if blocks.may_negate:
                if total > 0 if is_integer(group) else below(control, 2) == 0:
                    value = negate(group, value)
                value = turned_to_fit(group, blocks, slot, value)
            total += value
            put(blocks, block, slot, item, value, block)
        blocks.defects[block] = total
    if len(blocks.signs) and not blocks.may_negate and not _sort_by_sign(group, blocks):
        return False
    if is_integer(group) and (len(blocks.signs) or not blocks.may_negate):
        _level(control, group, blocks)
    return True


@hot
def _sort_by_sign(group: Arithmetic, blocks: Partition) -> bool:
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
def _level(control: Control, group: Arithmetic, blocks: Partition) -> None:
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
    put(blocks, block, slot, slots[other, ITEM], incoming, block)
    put(blocks, other_block, other, item, outgoing, other_block)
    blocks.defects[block] += incoming - outgoing
    blocks.defects[other_block] += outgoing - incoming
