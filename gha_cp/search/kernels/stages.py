"""Two partitions make an array: split the items into blocks, then deal the blocks into lines."""

from gha_cp.search.compiling import entry_point, hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, is_integer, negate
from gha_cp.search.kernels.control import Control, Int32s, below, shuffle, spend
from gha_cp.search.kernels.partition import ITEM, VALUE, Partition, add_up, put, toggle_meeting
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.trees import Trees
from gha_cp.search.kernels.walk import walk
from gha_cp.search.kernels.worklist import clear


@entry_point
def split_and_deal(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    blocks: Partition,
    lines: Partition,
    trees: Trees,
    destinations: Int32s,
    scratch: Int32s,
    patience: int,
) -> bool:
    """Restart until both walks succeed. `destinations` lists a valid skeleton block by block."""
    while spend(control, 4 * len(scratch)):
        _split(control, group, stock, blocks, scratch)
        if walk(control, group, stock, blocks, trees, patience):
            _deal(control, group, stock, blocks, lines, destinations, scratch)
            if walk(control, group, stock, lines, trees, patience):
                return True
        patience += patience // 256 + 1
    return False


@kernel
def _split(
    control: Control, group: Arithmetic, stock: Stock, blocks: Partition, order: Int32s
) -> None:
    """Random blocks. The largest values are the hardest to place, so each block gets one."""
    count = len(blocks.defects)
    for item in range(len(order)):
        order[item] = item
    rest = len(order) - count
    shuffle(control, order, 0, rest)
    clear(control, blocks.bad)
    for block in range(count):
        start, total = blocks.starts[block], 0
        for slot in range(start, blocks.starts[block + 1]):
            item = order[rest + block] if slot == start else order[slot - block - 1]
            value = stock.values[item] if len(stock.first) else item + 1
            if not stock.signed and (total > 0 if is_integer(group) else below(control, 2) == 0):
                value = negate(group, value)
            total += value
            put(blocks, block, slot, item, value, block)
        add_up(control, group, blocks, block)


@kernel
def _deal(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    blocks: Partition,
    lines: Partition,
    destinations: Int32s,
    order: Int32s,
) -> None:
    """Negate blocks at random, and send their items to random lines of the skeleton."""
    free_slots = lines.bad.lines
    for line in range(len(lines.defects)):
        free_slots[line], lines.defects[line] = lines.starts[line], 0
    for byte in range(len(lines.meets)):
        lines.meets[byte] = 0
    for block in range(len(blocks.defects)):
        start, stop = blocks.starts[block], blocks.starts[block + 1]
        if not stock.signed and below(control, 2):
            _negate_block(group, blocks, start, stop)
        for slot in range(start, stop):
            order[slot] = slot
        shuffle(control, order, start, stop)
        if is_integer(group):
            _balance(control, blocks, lines, destinations, order, start, stop)
        for place in range(start, stop):
            line, slot = destinations[place], order[place]
            value = blocks.slots[slot, VALUE]
            put(lines, line, free_slots[line], blocks.slots[slot, ITEM], value, block)
            toggle_meeting(lines, line, block)
            free_slots[line] += 1
            lines.defects[line] += value
    clear(control, lines.bad)
    for line in range(len(lines.defects)):
        add_up(control, group, lines, line)


@hot
def _negate_block(group: Arithmetic, blocks: Partition, start: int, stop: int) -> None:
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
        ahead = lines.defects[destinations[place]] > lines.defects[destinations[other]]
        if ahead == (blocks.slots[order[place], VALUE] > blocks.slots[order[other], VALUE]):
            order[place], order[other] = order[other], order[place]
