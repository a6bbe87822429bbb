"""Bringing defects together.

A line with defect d is mended by trading an entry a for a - d, which the stock finds at once. The
defect then sits in the line that held a - d, and can move on. All bad lines explore these moves
breadth first. When two trees touch, both defects go there and merge into one. With D of L lines
bad, trees touch at about sqrt(L / D) lines each, so the whole walk takes linear time.
"""

import math

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import prefetch
from gha_cp.search.kernels.arithmetic import (
    Arithmetic,
    add,
    is_cyclic,
    is_integer,
    negate,
    subtract,
)
from gha_cp.search.kernels.control import BAD_LINES, Control, below, spend
from gha_cp.search.kernels.partition import BLOCK, LINE, SLOT, VALUE, Partition, fits, may_swap
from gha_cp.search.kernels.stock import Stock, items_for
from gha_cp.search.kernels.trees import (
    AT_LINE,
    AT_SLOT,
    DEFECT,
    FROM_SLOT,
    GIVEN,
    PARENT,
    ROOT,
    TAKEN,
    Trees,
    defect_at,
    follow,
    plant,
)

_COPIES_TRIED = 3
_NODES_AHEAD = 4
_SLOTS_AHEAD = 16


@kernel
def sweep(
    control: Control, group: Arithmetic, stock: Stock, lines: Partition, trees: Trees
) -> bool:
    """Merge defects in pairs. False when the trees that are left have run out of moves."""
    roots = control.gauges[BAD_LINES]
    for root in range(roots):
        plant(lines, trees, root, lines.bad.lines[root])
    most_nodes = roots + 8 * int(math.sqrt(roots * len(lines.defects)))
    # The last trees would grow large before they touch, so they wait for the next sweep.
    enough = roots - max(1, roots // 3)
    node, count = 0, roots
    while node < count < most_nodes and control.gauges[BAD_LINES] > enough:
        if node + _NODES_AHEAD < count and is_cyclic(group):
            _fetch(group, stock, lines, trees, node + _NODES_AHEAD)
        if trees.tips[trees.nodes[node, ROOT]] >= 0:
            line = trees.nodes[node, AT_LINE]
            if not spend(control, lines.starts[line + 1] - lines.starts[line]):
                break
            count = _expand(control, group, stock, lines, trees, node, count)
        node += 1
    for node in range(count):
        trees.reached[trees.nodes[node, AT_LINE]] = -1
    return bool(control.gauges[BAD_LINES] <= enough)


@hot
def _expand(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    lines: Partition,
    trees: Trees,
    node: int,
    count: int,
) -> int:
    """Add the moves from a node, or make one that ends its tree. Returns the number of nodes."""
    nodes, first_block = trees.nodes, lines.first_block[0]
    line, received, root = nodes[node, AT_LINE], nodes[node, AT_SLOT], nodes[node, ROOT]
    defect, stop = defect_at(group, lines, trees, node), lines.starts[line + 1]
    for slot in range(lines.starts[line], stop):
        if slot + _SLOTS_AHEAD < stop and is_cyclic(group):
            _fetch_repair(group, stock, lines, slot + _SLOTS_AHEAD, defect)
        value = nodes[node, GIVEN] if slot == received else lines.slots[slot, VALUE]
        wanted = add(group, negate(group, defect), value)
        if not is_cyclic(group):
            # The defect as the line shows it when read from the next slot.
            defect = add(group, negate(group, value), add(group, defect, value))
        first, copies = items_for(stock, group, wanted)
        for _ in range(fits(group, lines, slot, wanted) * min(copies, _COPIES_TRIED)):
            item = first if copies == 1 else first + below(control, copies)
            held, other = lines.items[item, VALUE], lines.items[item, LINE]
            usable = ((held == wanted) | lines.may_negate) & (slot != received)
            usable &= 0 <= lines.items[item, BLOCK] - first_block < lines.blocks
            met = trees.reached[other] if usable else -1
            # Without the table this check is slow and seldom fails, so `follow` mostly makes it.
            if len(lines.meets) or met >= 0:
                usable &= may_swap(
                    lines, line, lines.slots[slot, BLOCK], other, lines.items[item, BLOCK]
                )
            if not usable:
                continue
            # This sign passes the defect on with its size unchanged.
            given = value if held == wanted else negate(group, value)
            other_slot, moved = lines.items[item, SLOT], subtract(group, given, held)
            if not fits(group, lines, other_slot, given):
                continue
            if met >= 0:
                if nodes[met, ROOT] == root or trees.tips[nodes[met, ROOT]] < 0:
                    continue
                if other_slot == nodes[met, AT_SLOT]:
                    continue
                if is_cyclic(group) and not _should_merge(
                    control, group, stock, moved, nodes[met, DEFECT]
                ):
                    continue
                follow(control, group, lines, trees, met)
            nodes[count, AT_LINE], nodes[count, AT_SLOT] = other, other_slot
            nodes[count, GIVEN], nodes[count, TAKEN], nodes[count, FROM_SLOT] = given, wanted, slot
            nodes[count, PARENT], nodes[count, DEFECT], nodes[count, ROOT] = node, moved, root
            if met >= 0:
                follow(control, group, lines, trees, count)
                return count
            trees.reached[other] = trees.tips[root] = count
            count += 1
            prefetch(lines.starts, other)
            prefetch(lines.slots, other_slot - 3)
            prefetch(lines.slots, other_slot + 2)
    return count


@hot
def _should_merge(control: Control, group: Arithmetic, stock: Stock, one: int, other: int) -> bool:
    """In Z a large defect has few repairs, and draws the large values that are hard to place."""
    if one == other and control.gauges[BAD_LINES] == 2:
        # The last two can meet with opposite signs instead, and cancel.
        return add(group, one, other) == 0
    bound = max(abs(one), abs(other), -stock.values[0], stock.values[-1])
    return not is_integer(group) or bool(abs(one + other) <= bound)


@hot
def _fetch(group: Arithmetic, stock: Stock, lines: Partition, trees: Trees, node: int) -> None:
    line = trees.nodes[node, AT_LINE]
    start = lines.starts[line]
    if trees.tips[trees.nodes[node, ROOT]] >= 0:
        for slot in range(start, min(lines.starts[line + 1], start + _SLOTS_AHEAD)):
            _fetch_repair(group, stock, lines, slot, trees.nodes[node, DEFECT])


@hot
def _fetch_repair(
    group: Arithmetic, stock: Stock, lines: Partition, slot: int, defect: int
) -> None:
    item, _ = items_for(stock, group, subtract(group, lines.slots[slot, VALUE], defect))
    prefetch(lines.items, item)
