"""The walk that mends the sums of a partition, one merged defect at a time."""

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import EncodedGroup, is_cyclic, is_integer, negate, subtract
from gha_cp.search.common.control import (
    BAD_LINES,
    STEPS_LEFT,
    Control,
    below,
    random_bad_line,
    spend,
)
from gha_cp.search.common.support import EncodedSupport, items_for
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
    turned_to_fit,
)
from gha_cp.search.partitions.kernels.sweep import Trees, follow, sweep

_KICKS_COMPARED = 8


@kernel
def walk(
    control: Control,
    group: EncodedGroup,
    support: EncodedSupport,
    lines: Partition,
    trees: Trees,
    patience: int,
) -> bool:
    """Walk until no line is bad, or until `patience` steps pass with no fewer bad lines."""
    fewest, give_up_at = len(lines.defects) + 1, 0
    while control.gauges[BAD_LINES]:
        roots = control.gauges[BAD_LINES]
        if roots < fewest:
            fewest, give_up_at = roots, control.gauges[STEPS_LEFT] - patience
        if not spend(control, roots) or control.gauges[STEPS_LEFT] < give_up_at:
            return False
        if roots == 1 and is_cyclic(group) and lines.may_negate:
            _add_opposite_defect(control, group, support, lines)
            roots = control.gauges[BAD_LINES]
        if roots and not sweep(control, group, support, lines, trees):
            _shake(control, group, support, lines, trees, roots)
    return True


@hot
def _add_opposite_defect(
    control: Control, group: EncodedGroup, support: EncodedSupport, lines: Partition
) -> None:
    """A lone defect d would have to find d/2. Giving it a partner lets the two meet halfway.

    Negating d/2 does that. Where slots have signs, a trade passes half of the defect on instead.
    """
    bad = lines.bad.lines[0]
    half = (lines.defects[bad] + group.modulus * (lines.defects[bad] & 1)) // 2
    keeps_signs = len(lines.signs) > 0
    for slot in range(lines.starts[bad], lines.starts[bad + 1]):
        value, block = lines.slots[slot, VALUE], lines.slots[slot, BLOCK]
        wanted = subtract(group, value, half) if keeps_signs else half
        item, copies = items_for(support, group, wanted)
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


@hot
def _shake(
    control: Control,
    group: EncodedGroup,
    support: EncodedSupport,
    lines: Partition,
    trees: Trees,
    roots: int,
) -> None:
    """Move each defect that is stuck to the end of its tree, and then change it."""
    for root in range(roots):
        if trees.tips[root] >= 0:
            follow(control, group, lines, trees, trees.tips[root])
    for _ in range(control.gauges[BAD_LINES]):
        if control.gauges[BAD_LINES]:
            _kick(control, group, support, lines, random_bad_line(control, lines.bad))


@kernel
def _kick(
    control: Control, group: EncodedGroup, support: EncodedSupport, lines: Partition, line: int
) -> None:
    """Change the defect at random, by a trade with a bad line. In Z, take the best of a few."""
    start, weight = lines.starts[line], lines.starts[line + 1] - lines.starts[line]
    best, best_growth = (-1, 0, 0, 0), 0
    for _ in range(_KICKS_COMPARED if is_integer(group) else 1):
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
            best, best_growth = (
                (slot, widened(lines.slots[other_slot, ITEM]), incoming, outgoing),
                growth,
            )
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
