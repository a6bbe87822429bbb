"""The items, split into lines: the state of the walk."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import (
    EncodedGroup,
    Items,
    add,
    is_cyclic,
    is_integer,
    negate,
    subtract,
)
from gha_cp.search.common.control import Control, Int32s, Worklist, mark

# Columns of `slots` and of `items`. What a step needs about either shares one cache line.
VALUE, BLOCK, ITEM = range(3)
LINE, SLOT = 2, 3


class Trees(NamedTuple):
    """Those of the walk. The roots are the first nodes. No line is in two trees.

    `reached[line]` is the line's node, or -1. `tips[root]` is the tree's newest node, or -1 once
    its moves have been made.
    """

    nodes: Int32s
    reached: Int32s
    tips: Int32s


class Partition(NamedTuple):
    """Line l owns the slots from `starts[l]` up to `starts[l + 1]`, in its ordering.

    `defects[l]` is the line's sum less its target, which is zero if `targets` is empty. A slot
    takes only values of its sign, unless `signs` is empty. Outside Z, `element_signs` has the
    sign of each value, or 0 for one that may stand for either.

    Only so many `blocks` are in play, from `first_block[0]` on: those of one array of a set. While
    `dealing`, a line holds at most one item of each. If the array is dense, bit `line * blocks +
    block` of `meets` says whether it holds one; otherwise `meets` is empty.

    `slot_of` is empty unless lines are first closed by pairs. It has a place for each value, a
    negative one counting from its end.
    """

    support: Items
    trees: Trees
    starts: Int32s
    slots: Int32s
    items: Int32s
    defects: Ints
    targets: Ints
    bad: Worklist
    may_negate: bool
    signs: NDArray[np.int8]
    element_signs: NDArray[np.int8]
    dealing: bool
    blocks: int
    first_block: Ints
    free_slots: Int32s
    meets: NDArray[np.uint8]
    slot_of: Int32s


@hot
def target_of(lines: Partition, line: int) -> int:
    return int(lines.targets[line]) if len(lines.targets) else 0


@hot
def fits(group: EncodedGroup, lines: Partition, slot: int, value: int) -> bool:
    if len(lines.signs) == 0:
        return True
    sign = value if is_integer(group) else lines.element_signs[value]
    return bool(sign * lines.signs[slot] >= 0)


@hot
def turned_to_fit(group: EncodedGroup, lines: Partition, slot: int, value: int) -> int:
    return value if fits(group, lines, slot, value) else negate(group, value)


@hot
def put(lines: Partition, line: int, slot: int, item: int, value: int, block: int) -> None:
    lines.slots[slot, VALUE] = lines.items[item, VALUE] = value
    lines.slots[slot, BLOCK] = lines.items[item, BLOCK] = block
    lines.slots[slot, ITEM] = item
    lines.items[item, LINE], lines.items[item, SLOT] = line, slot


@hot
def put_at_first(lines: Partition, line: int, slot: int, item: int, value: int, block: int) -> None:
    """Closing by pairs moves the slots about, and only then tells the items where they are."""
    if len(lines.slot_of):
        lines.slots[slot, VALUE], lines.slots[slot, BLOCK] = value, block
        lines.slots[slot, ITEM] = item
    else:
        put(lines, line, slot, item, value, block)


@hot
def toggle_meeting(lines: Partition, line: int, block: int) -> None:
    if len(lines.meets):
        bit = line * lines.blocks + block
        lines.meets[bit >> 3] ^= 1 << (bit & 7)


@hot
def slot_of_block(lines: Partition, line: int, block: int) -> int:
    for slot in range(lines.starts[line], lines.starts[line + 1]):
        if lines.slots[slot, BLOCK] == block:
            return slot
    return -1


@hot
def meets(lines: Partition, line: int, block: int) -> bool:
    if len(lines.meets):
        bit = line * lines.blocks + block
        return bool(lines.meets[bit >> 3] >> (bit & 7) & 1)
    return slot_of_block(lines, line, block) >= 0


@hot
def may_swap(lines: Partition, line: int, block: int, other_line: int, other_block: int) -> bool:
    if not lines.dealing or block == other_block:
        return True
    return not (meets(lines, line, other_block) or meets(lines, other_line, block))


@hot
def add_up(control: Control, group: EncodedGroup, lines: Partition, line: int) -> None:
    total = 0
    for slot in range(lines.starts[line], lines.starts[line + 1]):
        total = add(group, total, lines.slots[slot, VALUE])
    lines.defects[line] = subtract(group, total, target_of(lines, line))
    mark(control, lines.bad, line, lines.defects[line] != 0)


@hot
def swap(
    control: Control,
    group: EncodedGroup,
    lines: Partition,
    line: int,
    slot: int,
    other_item: int,
    incoming: int,
    outgoing: int,
) -> None:
    """The other item comes to the slot as `incoming`, and the slot's item leaves as `outgoing`."""
    value, block, item = lines.slots[slot, VALUE], lines.slots[slot, BLOCK], lines.slots[slot, ITEM]
    other_value, other_block = lines.items[other_item, VALUE], lines.items[other_item, BLOCK]
    other_line, other_slot = lines.items[other_item, LINE], lines.items[other_item, SLOT]
    if other_item == item:
        outgoing = other_value
    put(lines, other_line, other_slot, item, outgoing, block)
    put(lines, line, slot, other_item, incoming, other_block)
    for each in (widened(line), widened(other_line)):
        toggle_meeting(lines, each, block)
        toggle_meeting(lines, each, other_block)
    _account(control, group, lines, line, subtract(group, incoming, value))
    _account(control, group, lines, other_line, subtract(group, outgoing, other_value))


@hot
def _account(control: Control, group: EncodedGroup, lines: Partition, line: int, gain: int) -> None:
    if is_cyclic(group):
        lines.defects[line] = add(group, lines.defects[line], gain)
        mark(control, lines.bad, line, lines.defects[line] != 0)
    else:
        add_up(control, group, lines, line)
