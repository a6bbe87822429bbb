"""The entries placed so far in the fill order, the sums that they make, and those they should.

A turn is one step together with the steps after it that it settles.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import single, widened
from gha_cp.search.backtracking.kernels.fill_order import (
    CELL,
    GIVEN,
    IN_ROW,
    OPEN,
    SIGN,
    SOURCE,
    TALLIES,
    TALLY,
    FillOrder,
    Network,
)
from gha_cp.search.backtracking.kernels.pool import Floats, Pool
from gha_cp.search.common.arithmetic import (
    EncodedGroup,
    Items,
    add,
    is_cyclic,
    negate,
    size,
    subtract,
)
from gha_cp.search.common.control import Int32s

# Columns of `Turn.entries`, which has the first two, and of `Turn.sums`.
CONSTANT, SLOPE, STEP, WHICH = range(4)
ENTRY_FIELDS, TURN_SUM_FIELDS = 2, 4
# Columns of `Forecast.steps`. A step's sum t deviates by PRECISION[t] * (defect + OFFSET[t])^2.
INVERSE_SIZE, PRECISION, OFFSET = 0, 1, 5
FORECAST_FIELDS = 9
# Columns of `Forecast.sums`, which is working space.
_VARIANCE, _MEAN, _SHARE = range(3)
SUM_FIELDS = 3
# The last values are never quite the smallest.
_RANKS_BEHIND = 4
# An entry whose sign is fixed, in terms of its planned size.
_FIXED_MEAN, _FIXED_VARIANCE = 0.9, 0.1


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
        constant = turn.entries[made - first, CONSTANT]
        shift_sums(group, fill_order, filling, made, negate(group, constant))
        for which in range(steps[made, TALLIES]):
            slopes[steps[made, TALLY + which]] = 0
    return step - first, sums


@hot
def value_at(group: EncodedGroup, constant: int, slope: int, value: int) -> int:
    """An entry or a sum of the turn, when its first entry is the value."""
    return add(group, constant, negate(group, value) if slope < 0 else slope * value)


class Forecast(NamedTuple):
    """What each sum should be after each step, if its open cells are to close it.

    Values are spent from the largest down, so each step has a planned size. A line's open cells
    then add up like a random walk. A defect's deviation is its square over their variance.
    """

    steps: Floats
    sums: NDArray[np.float64]


@kernel
def plan_sizes(
    group: EncodedGroup, support: Items, pool: Pool, fill_order: FillOrder, forecast: Forecast
) -> None:
    cells, given = len(fill_order.steps), 0
    while given < cells and fill_order.steps[given, SOURCE] == GIVEN:
        given += 1
    for step in range(cells):
        rank = (cells - step + _RANKS_BEHIND) * cells // max(1, cells - given)
        planned = size(group, support.values[pool.by_size[min(rank, cells) - 1]])
        forecast.steps[step, INVERSE_SIZE] = 1 / max(1, planned)


@kernel
def predict_sums(
    group: EncodedGroup,
    network: Network,
    fill_order: FillOrder,
    filling: Filling,
    forecast: Forecast,
) -> None:
    """`filling.defects` are those that the given entries leave.

    What a sum lacks at the start is shared out among its cells, so that none deviates then.
    """
    sums = forecast.sums
    for tally in range(len(sums)):
        sums[tally, _SHARE] = 0
    _look_back(group, network, fill_order, forecast)
    if is_cyclic(group):
        for tally in range(len(sums)):
            if sums[tally, _VARIANCE]:
                lack = signed(group, filling.defects[tally]) + sums[tally, _MEAN]
                sums[tally, _SHARE] = lack / sums[tally, _VARIANCE]
        _look_back(group, network, fill_order, forecast)


@kernel
def _look_back(
    group: EncodedGroup, network: Network, fill_order: FillOrder, forecast: Forecast
) -> None:
    steps, sums = fill_order.steps, forecast.sums
    for tally in range(len(sums)):
        sums[tally, _VARIANCE] = sums[tally, _MEAN] = 0
    for step in range(len(steps) - 1, -1, -1):
        is_free = steps[step, SOURCE] != GIVEN
        planned = single(is_free / forecast.steps[step, INVERSE_SIZE])
        sign = network.cells[steps[step, CELL], SIGN]
        for place in range(steps[step, TALLIES]):
            tally = steps[step, TALLY + place]
            variance, mean = sums[tally, _VARIANCE], sums[tally, _MEAN]
            # A line with one open cell is judged by the entry that it settles.
            is_judged = is_free and variance > 0 and (place > 1 or steps[step, OPEN + place] > 1)
            forecast.steps[step, PRECISION + place] = 1 / variance if is_judged else 0
            forecast.steps[step, OFFSET + place] = mean - sums[tally, _SHARE] * variance
            sums[tally, _VARIANCE] += single(planned * planned) * (_FIXED_VARIANCE if sign else 1.0)
            sums[tally, _MEAN] += planned * _FIXED_MEAN * (-sign if place == 3 else sign)
