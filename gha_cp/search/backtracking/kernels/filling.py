"""The entries placed so far in the fill order, and the sums that they make.

A turn is one step together with the steps after it that it settles.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.backtracking.kernels.fill_order import (
    CELL,
    IN_ROW,
    OPEN,
    SOURCE,
    TALLIES,
    TALLY,
    FillOrder,
    Network,
)
from gha_cp.search.common.arithmetic import EncodedGroup, add, is_cyclic, negate, size, subtract
from gha_cp.search.common.control import Int32s

# Columns of `Turn.entries`, which has the first two, and of `Turn.sums`.
CONSTANT, SLOPE, STEP, WHICH = range(4)
ENTRY_FIELDS, SUM_FIELDS = 2, 4


class Filling(NamedTuple):
    """`values` holds each step's entry, and `firsts` the first item with that value.

    `defects` holds each line's sum less its target, then each region's balance. In a group that
    does not commute they are not kept up, and a line is added up in natural order when needed.
    """

    values: Ints
    firsts: Int32s
    defects: Ints
    commutes: bool


@hot
def commutes(group: EncodedGroup, filling: Filling) -> bool:
    return is_cyclic(group) or filling.commutes


@hot
def is_settled(fill_order: FillOrder, step: int) -> bool:
    return bool(step < len(fill_order.steps) and fill_order.steps[step, SOURCE] >= 0)


@hot
def shift_sums(
    group: EncodedGroup, fill_order: FillOrder, filling: Filling, step: int, value: int
) -> None:
    if commutes(group, filling):
        steps, defects = fill_order.steps, filling.defects
        row, column = steps[step, TALLY], steps[step, TALLY + 1]
        defects[row] = add(group, defects[row], value)
        defects[column] = add(group, defects[column], value)
        if steps[step, TALLIES] > 2:
            gains, loses = steps[step, TALLY + 2], steps[step, TALLY + 3]
            defects[gains] = add(group, defects[gains], value)
            defects[loses] = subtract(group, defects[loses], value)


@hot
def settled_value(
    group: EncodedGroup, network: Network, fill_order: FillOrder, filling: Filling, step: int
) -> int:
    line = fill_order.steps[step, SOURCE]
    if commutes(group, filling):
        return negate(group, filling.defects[line])
    side = int(line != fill_order.steps[step, TALLY])
    return negate(group, read_round(group, network, fill_order, filling, step, side, step - 1))


@hot
def signed(group: EncodedGroup, value: int) -> int:
    """As an integer near zero. Outside cyclic groups only the size has a meaning."""
    if is_cyclic(group):
        return value - group.modulus if 2 * value > group.modulus else value
    return size(group, value)


@hot
def element(group: EncodedGroup, integer: int) -> int:
    """In a cyclic group, the opposite of `signed`."""
    return integer % group.modulus if group.modulus else integer


@kernel
def read_round(
    group: EncodedGroup,
    network: Network,
    fill_order: FillOrder,
    filling: Filling,
    step: int,
    side: int,
    last: int,
) -> int:
    """A line's defect after the steps up to `last`, read round so as to end at the step's cell."""
    line = fill_order.steps[step, TALLY + side]
    start, stop = network.starts[line], network.starts[line + 1]
    place, total = widened(network.cells[fill_order.steps[step, CELL], IN_ROW + side]), 0
    for _ in range(start, stop):
        place += 1
        if place == stop:
            place, total = start, subtract(group, total, network.targets[line])
        made = fill_order.step_of[network.members[place]]
        if made <= last:
            total = add(group, total, filling.values[made])
    return total


@kernel
def makes_zero_run(
    group: EncodedGroup,
    network: Network,
    fill_order: FillOrder,
    filling: Filling,
    step: int,
    side: int,
) -> bool:
    """Whether filled cells next to each other, the step's among them, add up to zero.

    The line must still have an open cell. The negative of its target counts as one more entry, so
    that it has a zero sum. Runs then go round its ends, since what a zero run leaves out is one
    too. `group` is the whole group, though the entries may be integers.
    """
    line = fill_order.steps[step, TALLY + side]
    start, stop = widened(network.starts[line]), widened(network.starts[line + 1])
    extra = _reduced(group, network.targets[line])
    end, extra = stop + (extra != 0), negate(group, extra)
    middle = widened(network.cells[fill_order.steps[step, CELL], IN_ROW + side])
    first, head = middle, 0
    while first == stop or fill_order.step_of[network.members[first]] <= step:
        entry = extra if first == stop else _entry_at(group, network, fill_order, filling, first)
        last, total = middle, (head := add(group, entry, head))
        while total:
            last = last + 1 if last + 1 < end else start
            if last < stop and fill_order.step_of[network.members[last]] > step:
                break
            entry = extra if last == stop else _entry_at(group, network, fill_order, filling, last)
            total = add(group, total, entry)
        if not total:
            return True
        first = (first if first > start else end) - 1
    return False


@hot
def _entry_at(
    group: EncodedGroup, network: Network, fill_order: FillOrder, filling: Filling, place: int
) -> int:
    return _reduced(group, filling.values[fill_order.step_of[network.members[place]]])


@hot
def _reduced(group: EncodedGroup, value: int) -> int:
    value += group.modulus if value < 0 else 0
    return value % group.modulus if is_cyclic(group) and not 0 <= value < group.modulus else value


class Turn(NamedTuple):
    """A turn in an abelian group, traced once for all the values that its first entry may take.

    A row of `sums` is the sum numbered WHICH among those of a STEP, just after that step.

    `slopes` is working space, which is all zero between turns.
    """

    entries: Ints
    sums: Ints
    slopes: Int32s


@hot
def trace_turn(
    group: EncodedGroup, fill_order: FillOrder, filling: Filling, turn: Turn, first: int
) -> tuple[int, int]:
    """Returns the numbers of entries and of sums. Sums that need no judging are left out."""
    steps, defects, slopes = fill_order.steps, filling.defects, turn.slopes
    step, constant, slope, sums = first, 0, 1, 0
    while True:
        turn.entries[step - first, CONSTANT], turn.entries[step - first, SLOPE] = constant, slope
        shift_sums(group, fill_order, filling, step, constant)
        for which in range(steps[step, TALLIES]):
            tally = steps[step, TALLY + which]
            slopes[tally] += -slope if which == 3 else slope
            if (slopes[tally] or defects[tally]) and (which > 1 or steps[step, OPEN + which] != 1):
                turn.sums[sums, CONSTANT], turn.sums[sums, SLOPE] = defects[tally], slopes[tally]
                turn.sums[sums, STEP], turn.sums[sums, WHICH] = step, which
                sums += 1
        step += 1
        if not is_settled(fill_order, step):
            break
        constant, slope = negate(group, defects[steps[step, SOURCE]]), -slopes[steps[step, SOURCE]]
    for made in range(first, step):
        shift_sums(
            group, fill_order, filling, made, negate(group, turn.entries[made - first, CONSTANT])
        )
        for which in range(steps[made, TALLIES]):
            slopes[steps[made, TALLY + which]] = 0
    return step - first, sums


@hot
def value_at(group: EncodedGroup, constant: int, slope: int, value: int) -> int:
    """An entry or a sum of the turn, when its first entry is the value."""
    return add(group, constant, negate(group, value) if slope < 0 else slope * value)
