"""The walk that mends the sums of a partition, by bringing defects together.

A line with defect d is mended by trading an entry a for a - d, which a table finds at once. The
defect then sits in the line that held a - d, and can move on. All bad lines explore these moves
breadth first. When two trees touch, both defects go there and merge into one. With D of L lines
bad, trees touch at about sqrt(L / D) lines each, so the whole walk takes linear time.
"""

import math

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import prefetch, widened
from gha_cp.search.common.arithmetic import (
    EncodedGroup,
    add,
    is_cyclic,
    is_integer,
    items_for,
    negate,
    subtract,
)
from gha_cp.search.common.control import (
    BAD_LINES,
    STEPS_LEFT,
    Control,
    below,
    random_bad_line,
    spend,
)
from gha_cp.search.partitions.kernels.pairs import close_by_pairs
from gha_cp.search.partitions.kernels.partition import (
    BLOCK,
    ITEM,
    LINE,
    SLOT,
    VALUE,
    Partition,
    fits,
    may_swap,
    meets,
    slot_of_block,
    swap,
    target_of,
    turned_to_fit,
)

# Columns of `Trees.nodes`. Slot AT_SLOT of line AT_LINE would get GIVEN from slot FROM_SLOT of the
# parent's line, which would get TAKEN in return. In a cyclic group that would leave DEFECT.
AT_LINE, AT_SLOT, GIVEN, TAKEN, FROM_SLOT, PARENT, DEFECT, ROOT = range(8)
NODE_FIELDS = 8
_LARGEST_DEFECT = 2**31 - 1
_COPIES_TRIED = 3
_NODES_AHEAD = 4
_SLOTS_AHEAD = 16
_TRADES_COMPARED = 8


@hot
def _add_root(lines: Partition, root: int, line: int) -> None:
    nodes = lines.trees.nodes
    nodes[root, AT_LINE], nodes[root, AT_SLOT] = line, -1
    nodes[root, PARENT], nodes[root, ROOT] = -1, root
    nodes[root, DEFECT] = max(-_LARGEST_DEFECT, min(lines.defects[line], _LARGEST_DEFECT))
    lines.trees.reached[line] = lines.trees.tips[root] = root


@hot
def defect_at(group: EncodedGroup, lines: Partition, node: int) -> int:
    nodes = lines.trees.nodes
    if is_cyclic(group):
        return int(nodes[node, DEFECT])
    line, total = nodes[node, AT_LINE], 0
    for slot in range(lines.starts[line], lines.starts[line + 1]):
        value = nodes[node, GIVEN] if slot == nodes[node, AT_SLOT] else lines.slots[slot, VALUE]
        total = add(group, total, value)
    return subtract(group, total, target_of(lines, line))


@kernel
def follow(control: Control, group: EncodedGroup, lines: Partition, last: int) -> int:
    """Make the moves from a root down to a node. Returns the line that the defect has reached."""
    nodes, node, child = lines.trees.nodes, last, -1
    lines.trees.tips[nodes[last, ROOT]] = -1
    while nodes[node, PARENT] >= 0:
        parent = nodes[node, PARENT]
        # The tree is finished, so its links may be turned to point down.
        nodes[node, PARENT], child, node = child, node, parent
    line, node = nodes[node, AT_LINE], child
    while node >= 0:
        slot, other, other_slot = nodes[node, FROM_SLOT], nodes[node, AT_LINE], nodes[node, AT_SLOT]
        blocks = lines.slots[slot, BLOCK], lines.slots[other_slot, BLOCK]
        if not may_swap(lines, line, blocks[0], other, blocks[1]):
            break
        item = lines.slots[other_slot, ITEM]
        swap(control, group, lines, line, slot, item, nodes[node, TAKEN], nodes[node, GIVEN])
        line, node = other, nodes[node, PARENT]
    return int(line)


@kernel
def sweep(control: Control, group: EncodedGroup, lines: Partition) -> bool:
    """Merge defects in pairs. False when the trees that are left have run out of moves."""
    roots = control.gauges[BAD_LINES]
    for root in range(roots):
        _add_root(lines, root, lines.bad.lines[root])
    most_nodes = roots + 8 * int(math.sqrt(roots * len(lines.defects)))
    # The last trees would grow large before they touch, so they wait for the next sweep.
    enough = roots - max(1, roots // 3)
    node, count = 0, roots
    while node < count < most_nodes and control.gauges[BAD_LINES] > enough:
        if node + _NODES_AHEAD < count and is_cyclic(group):
            _fetch(group, lines, node + _NODES_AHEAD)
        if lines.trees.tips[lines.trees.nodes[node, ROOT]] >= 0:
            line = lines.trees.nodes[node, AT_LINE]
            if not spend(control, lines.starts[line + 1] - lines.starts[line]):
                break
            count = _expand(control, group, lines, node, count)
        node += 1
    for node in range(count):
        lines.trees.reached[lines.trees.nodes[node, AT_LINE]] = -1
    return bool(control.gauges[BAD_LINES] <= enough)


@hot
def _expand(control: Control, group: EncodedGroup, lines: Partition, node: int, count: int) -> int:
    """Add the moves from a node, or make one that ends its tree. Returns the number of nodes."""
    nodes, first_block = lines.trees.nodes, lines.first_block[0]
    line, received, root = nodes[node, AT_LINE], nodes[node, AT_SLOT], nodes[node, ROOT]
    defect, stop = defect_at(group, lines, node), lines.starts[line + 1]
    for slot in range(lines.starts[line], stop):
        if slot + _SLOTS_AHEAD < stop and is_cyclic(group):
            _fetch_repair(group, lines, slot + _SLOTS_AHEAD, defect)
        value = nodes[node, GIVEN] if slot == received else lines.slots[slot, VALUE]
        wanted = add(group, negate(group, defect), value)
        if not is_cyclic(group):
            # The defect as the line shows it when read from the next slot.
            defect = add(group, negate(group, value), add(group, defect, value))
        first, copies = items_for(lines.support, group, wanted)
        for _ in range(fits(group, lines, slot, wanted) * min(copies, _COPIES_TRIED)):
            item = first if copies == 1 else first + below(control, copies)
            held, other = lines.items[item, VALUE], lines.items[item, LINE]
            usable = ((held == wanted) | lines.may_negate) & (slot != received)
            usable &= 0 <= lines.items[item, BLOCK] - first_block < lines.blocks
            met = lines.trees.reached[other] if usable else -1
            # Without the table this check is slow and seldom fails, so `follow` mostly makes it.
            if len(lines.meets) or met >= 0:
                blocks = lines.slots[slot, BLOCK], lines.items[item, BLOCK]
                usable &= may_swap(lines, line, blocks[0], other, blocks[1])
            if not usable:
                continue
            # This sign passes the defect on with its size unchanged.
            given = value if held == wanted else negate(group, value)
            other_slot, moved = lines.items[item, SLOT], subtract(group, given, held)
            if not fits(group, lines, other_slot, given):
                continue
            if met >= 0:
                if nodes[met, ROOT] == root or lines.trees.tips[nodes[met, ROOT]] < 0:
                    continue
                if other_slot == nodes[met, AT_SLOT]:
                    continue
                if is_cyclic(group) and not _should_merge(
                    control, group, lines, moved, nodes[met, DEFECT]
                ):
                    continue
                follow(control, group, lines, met)
            nodes[count, AT_LINE], nodes[count, AT_SLOT] = other, other_slot
            nodes[count, GIVEN], nodes[count, TAKEN], nodes[count, FROM_SLOT] = given, wanted, slot
            nodes[count, PARENT], nodes[count, DEFECT], nodes[count, ROOT] = node, moved, root
            if met >= 0:
                follow(control, group, lines, count)
                return count
            lines.trees.reached[other] = lines.trees.tips[root] = count
            count += 1
            prefetch(lines.starts, other)
            prefetch(lines.slots, other_slot - 3)
            prefetch(lines.slots, other_slot + 2)
    return count


@hot
def _should_merge(
    control: Control, group: EncodedGroup, lines: Partition, one: int, other: int
) -> bool:
    """In Z a large defect has few repairs, and draws the large values that are hard to place."""
    if one == other and control.gauges[BAD_LINES] == 2:
        # The last two can meet with opposite signs instead, and cancel.
        return add(group, one, other) == 0
    bound = max(abs(one), abs(other), -lines.support.values[0], lines.support.values[-1])
    return not is_integer(group) or bool(abs(one + other) <= bound)


@hot
def _fetch(group: EncodedGroup, lines: Partition, node: int) -> None:
    line = lines.trees.nodes[node, AT_LINE]
    start = lines.starts[line]
    if lines.trees.tips[lines.trees.nodes[node, ROOT]] >= 0:
        for slot in range(start, min(lines.starts[line + 1], start + _SLOTS_AHEAD)):
            _fetch_repair(group, lines, slot, lines.trees.nodes[node, DEFECT])


@hot
def _fetch_repair(group: EncodedGroup, lines: Partition, slot: int, defect: int) -> None:
    item, _ = items_for(lines.support, group, subtract(group, lines.slots[slot, VALUE], defect))
    prefetch(lines.items, item)


@kernel
def walk(control: Control, group: EncodedGroup, lines: Partition, patience: int) -> bool:
    """Walk until no line is bad, or until `patience` steps pass with no fewer bad lines."""
    if len(lines.slot_of) and not close_by_pairs(control, group, lines, patience):
        return False
    fewest, give_up_at = len(lines.defects) + 1, 0
    while control.gauges[BAD_LINES]:
        roots = control.gauges[BAD_LINES]
        if roots < fewest:
            fewest, give_up_at = roots, control.gauges[STEPS_LEFT] - patience
        if not spend(control, roots) or control.gauges[STEPS_LEFT] < give_up_at:
            return False
        if roots == 1 and is_cyclic(group) and lines.may_negate:
            _add_opposite_defect(control, group, lines)
            roots = control.gauges[BAD_LINES]
        if roots and not sweep(control, group, lines):
            # Each defect that is stuck goes to the end of its tree, and is changed there.
            for root in range(roots):
                if lines.trees.tips[root] >= 0:
                    follow(control, group, lines, lines.trees.tips[root])
            for _ in range(control.gauges[BAD_LINES]):
                if control.gauges[BAD_LINES]:
                    _change_defect(control, group, lines, random_bad_line(control, lines.bad))
    return True


@hot
def _add_opposite_defect(control: Control, group: EncodedGroup, lines: Partition) -> None:
    """A lone defect d would have to find d/2. Giving it a partner lets the two meet halfway.

    Negating d/2 does that. Where slots have signs, a trade passes half of the defect on instead.
    """
    bad = lines.bad.lines[0]
    half = (lines.defects[bad] + group.modulus * (lines.defects[bad] & 1)) // 2
    keeps_signs = len(lines.signs) > 0
    for slot in range(lines.starts[bad], lines.starts[bad + 1]):
        value, block = lines.slots[slot, VALUE], lines.slots[slot, BLOCK]
        wanted = subtract(group, value, half) if keeps_signs else half
        item, copies = items_for(lines.support, group, wanted)
        if copies and 0 <= lines.items[item, BLOCK] - lines.first_block[0] < lines.blocks:
            other, other_slot = lines.items[item, LINE], lines.items[item, SLOT]
            flipped = negate(group, lines.items[item, VALUE])
            trade = widened(other), widened(other_slot), flipped, flipped
            if keeps_signs:
                trade = widened(bad), slot, wanted, turned_to_fit(group, lines, other_slot, value)
            if not keeps_signs or (
                fits(group, lines, slot, wanted)
                and may_swap(lines, bad, block, other, lines.items[item, BLOCK])
            ):
                swap(control, group, lines, trade[0], trade[1], item, trade[2], trade[3])
                return
        if not keeps_signs:
            return


@kernel
def _change_defect(control: Control, group: EncodedGroup, lines: Partition, line: int) -> None:
    """By a random trade with a bad line. In Z, take the best of a few."""
    start, weight = lines.starts[line], lines.starts[line + 1] - lines.starts[line]
    best, best_growth = (-1, 0, 0, 0), 0
    for _ in range(_TRADES_COMPARED if is_integer(group) else 1):
        slot, other = start + below(control, weight), random_bad_line(control, lines.bad)
        other_slot = _partner_slot(control, group, lines, line, slot, other)
        if other_slot < 0 or (other == line and is_cyclic(group) and not lines.may_negate):
            continue
        value, held = lines.slots[slot, VALUE], lines.slots[other_slot, VALUE]
        incoming, outgoing = widened(held), widened(value)
        if lines.may_negate:
            incoming = negate(group, held) if below(control, 2) else incoming
            outgoing = negate(group, value) if below(control, 2) else outgoing
            incoming = turned_to_fit(group, lines, slot, incoming)
            outgoing = turned_to_fit(group, lines, other_slot, outgoing)
        if not (fits(group, lines, slot, incoming) and fits(group, lines, other_slot, outgoing)):
            continue
        defect, other_defect = lines.defects[line], lines.defects[other]
        growth = abs(defect + incoming - value) - abs(defect)
        if other != line:
            growth += abs(other_defect + outgoing - held) - abs(other_defect)
        if best[0] < 0 or growth < best_growth:
            best = slot, widened(lines.slots[other_slot, ITEM]), incoming, outgoing
            best_growth = growth
    if best[0] >= 0:
        swap(control, group, lines, line, *best)


@hot
def _partner_slot(
    control: Control, group: EncodedGroup, lines: Partition, line: int, slot: int, other: int
) -> int:
    """A random slot of the other line that may trade with this one, or -1."""
    block = lines.slots[slot, BLOCK]
    if other == line and is_cyclic(group) and len(lines.signs) == 0:
        return slot
    if other != line and lines.dealing and meets(lines, other, block):
        return slot_of_block(lines, other, block)
    other_slot = lines.starts[other] + below(control, lines.starts[other + 1] - lines.starts[other])
    if other != line and not may_swap(lines, line, block, other, lines.slots[other_slot, BLOCK]):
        return -1
    return int(other_slot)
