"""A turn in an abelian group, traced once for all the values that its first entry may take.

If that entry is x, then each later entry and each sum is a constant plus x, minus x, or neither.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.search.backtracking.kernels.fill_order import OPEN, SOURCE, TALLIES, TALLY, FillOrder
from gha_cp.search.backtracking.kernels.filling import Filling, is_settled, shift_sums
from gha_cp.search.common.arithmetic import EncodedGroup, add, negate
from gha_cp.search.common.control import Int32s

# Columns of `Turn.entries`, which has the first two, and of `Turn.sums`.
CONSTANT, SLOPE, STEP, WHICH = range(4)
ENTRY_FIELDS, SUM_FIELDS = 2, 4


class Turn(NamedTuple):
    """A row of `sums` is the sum numbered WHICH among those of a STEP, just after that step.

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
