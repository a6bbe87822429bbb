"""Moves that are planned but not yet made: a tree of them for each bad line."""

from typing import NamedTuple

from gha_cp.jit.marks import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, add, is_cyclic, subtract
from gha_cp.search.kernels.control import Control, Int32s
from gha_cp.search.kernels.partition import BLOCK, ITEM, VALUE, Partition, may_swap, swap, target_of

# Columns of `Trees.nodes`. Slot AT_SLOT of line AT_LINE would get GIVEN from slot FROM_SLOT of the
# parent's line, which would get TAKEN in return. In a cyclic group that would leave DEFECT.
AT_LINE, AT_SLOT, GIVEN, TAKEN, FROM_SLOT, PARENT, DEFECT, ROOT = range(8)
NODE_FIELDS = 8
_LARGEST_DEFECT = 2**31 - 1


class Trees(NamedTuple):
    """The roots are the first nodes. No line is in two trees.

    `reached[line]` is the line's node, or -1. `tips[root]` is the tree's newest node, or -1 once
    its moves have been made.
    """

    nodes: Int32s
    reached: Int32s
    tips: Int32s


@hot
def plant(lines: Partition, trees: Trees, root: int, line: int) -> None:
    nodes = trees.nodes
    nodes[root, AT_LINE], nodes[root, AT_SLOT] = line, -1
    nodes[root, PARENT], nodes[root, ROOT] = -1, root
    nodes[root, DEFECT] = max(-_LARGEST_DEFECT, min(lines.defects[line], _LARGEST_DEFECT))
    trees.reached[line] = trees.tips[root] = root


@hot
def defect_at(group: Arithmetic, lines: Partition, trees: Trees, node: int) -> int:
    nodes = trees.nodes
    if is_cyclic(group):
        return int(nodes[node, DEFECT])
    line, total = nodes[node, AT_LINE], 0
    for slot in range(lines.starts[line], lines.starts[line + 1]):
        value = nodes[node, GIVEN] if slot == nodes[node, AT_SLOT] else lines.slots[slot, VALUE]
        total = add(group, total, value)
    return subtract(group, total, target_of(lines, line))


@kernel
def follow(control: Control, group: Arithmetic, lines: Partition, trees: Trees, last: int) -> int:
    """Make the moves from a root down to a node. Returns the line that the defect has reached."""
    nodes, node, child = trees.nodes, last, -1
    trees.tips[nodes[last, ROOT]] = -1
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
