"""A head start for the walk, on many short lines of one weight: each in turn is closed by a pair.

The slots of the lines that are still open form a pool. A line keeps all its entries but two, and
looks for a pair in the pool that makes up its target. If there is none, it takes half of a pair
from a closed line, whose other entries join the pool instead.
"""

import math

from gha_cp.jit.marks import hot, kernel
from gha_cp.search.common.arithmetic import EncodedGroup, is_integer, subtract
from gha_cp.search.common.control import Control, below, spend
from gha_cp.search.partitions.kernels.partition import (
    BLOCK,
    ITEM,
    VALUE,
    Partition,
    add_up,
    put,
    target_of,
)

_SLOTS_SCANNED, _MOVES_A_REDRAW = 128, 8
_STUCK, _MOVED, _CLOSED = range(3)


@kernel
def close_by_pairs(control: Control, group: EncodedGroup, lines: Partition, patience: int) -> bool:
    """The last lines are left bad. False if the steps run out."""
    slots, weight, count = lines.slots, lines.starts[1], len(lines.defects)
    for value in range(len(lines.slot_of)):
        lines.slot_of[value] = -1
    for slot in range(len(slots)):
        _register(lines, slot)
    # Where three entries have fixed signs, the walk's trees hardly branch, so it gets no lines.
    left = 1 if weight == 3 and not lines.may_negate else int(math.sqrt(count))
    line = idle = steps = 0
    while line + left < count and idle * left < patience and spend(control, steps):
        steps, outcome = _close(group, lines, line)
        line, idle = (line + 1, 0) if outcome == _CLOSED else (line, idle + steps)
        if outcome == _STUCK or (outcome == _MOVED and below(control, _MOVES_A_REDRAW) == 0):
            drawn = line * weight + below(control, (count - line) * weight)
            _exchange(lines, line * weight + below(control, weight - 2), drawn)
    while line < count and spend(control, 1):
        if _repeats_a_block(lines, line, (line + 1) * weight - 1):
            one, other = line * weight + below(control, weight), below(control, len(slots))
            _exchange(lines, one, other)
            if _repeats_a_block(lines, other // weight, (other // weight + 1) * weight - 1):
                _exchange(lines, one, other)
        else:
            line += 1
    for each in range(count):
        for slot in range(each * weight, (each + 1) * weight):
            block = slots[slot, BLOCK] if lines.dealing else each
            put(lines, each, slot, slots[slot, ITEM], slots[slot, VALUE], block)
        add_up(control, group, lines, each)
    return line == count


@hot
def _close(group: EncodedGroup, lines: Partition, line: int) -> tuple[int, int]:
    """Returns the steps taken, and the outcome."""
    slots, slot_of, weight = lines.slots, lines.slot_of, lines.starts[1]
    start, lacking = line * weight, target_of(lines, line)
    pool = start + weight - 2
    for slot in range(start, pool):
        lacking = subtract(group, lacking, slots[slot, VALUE])
    half = len(slot_of) // 2
    # In Z few pairs make a large sum, so the next line's entries may stand in for this one's.
    for slot in range(start, pool if is_integer(group) and weight > 3 else start):
        rest = lacking + slots[slot, VALUE] - slots[slot + weight, VALUE]
        if abs(lacking) > max(abs(rest), half // 2):
            _exchange(lines, slot, slot + weight)
            lacking = rest
    # The scan works modulo the table's length, which spares it a branch.
    residue = (lacking + half) % len(slot_of) - half if is_integer(group) else lacking
    stop, first, second = min(pool + _SLOTS_SCANNED, len(slots)), pool, -1
    while first < stop:
        if slot_of[residue - slots[first, VALUE]] >= pool:
            second = _partner(group, lines, lacking, first)
            if second >= 0:
                break
        first += 1
    steps = first - start
    while second < 0 and first > pool:
        first -= 1
        second = _partner(group, lines, lacking, first)
        if second >= start or target_of(lines, second // weight) != target_of(lines, line):
            second = -1
    if second < 0:
        return steps, _STUCK
    _exchange(lines, pool, first)
    second = first if second == pool else second
    if _repeats_a_block(lines, line, second):
        return steps, _STUCK
    slots[second, VALUE] = subtract(group, lacking, slots[pool, VALUE])
    if second > pool:
        _exchange(lines, pool + 1, second)
        return steps, _CLOSED
    opened = second - second % weight
    for place in range(weight - 1):
        _exchange(lines, start + place, opened + place + (opened + place >= second))
    return steps, _MOVED


@hot
def _partner(group: EncodedGroup, lines: Partition, lacking: int, slot: int) -> int:
    wanted = lacking - lines.slots[slot, VALUE]
    if is_integer(group) and 2 * abs(wanted) > len(lines.slot_of):
        return -1
    return -1 if lines.slot_of[wanted] == slot else int(lines.slot_of[wanted])


@hot
def _register(lines: Partition, slot: int) -> None:
    value = lines.slots[slot, VALUE]
    lines.slot_of[value] = slot
    if lines.may_negate:
        lines.slot_of[-value] = slot


@hot
def _exchange(lines: Partition, one: int, other: int) -> None:
    slots = lines.slots
    for field in range(3):
        slots[one, field], slots[other, field] = slots[other, field], slots[one, field]
    _register(lines, one)
    _register(lines, other)


@hot
def _repeats_a_block(lines: Partition, line: int, last: int) -> bool:
    """Whether the line would, with the item of that slot as its last."""
    slots, start, repeats = lines.slots, lines.starts[line], False
    for slot in range(start, start + (lines.starts[1] - 1) * lines.dealing):
        repeats |= slots[slot, BLOCK] == slots[last, BLOCK]
        for other in range(start, slot):
            repeats |= slots[slot, BLOCK] == slots[other, BLOCK]
    return repeats
