"""The few most promising entries for a step, out of a sample of the unused values."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.jit.primitives import widened
from gha_cp.search.backtracking.kernels.fill_order import (
    CELL,
    CHOSEN,
    ENTRY,
    GIVEN,
    OPEN,
    SIGN,
    SOURCE,
    FillOrder,
    Network,
)
from gha_cp.search.backtracking.kernels.filling import (
    CONSTANT,
    INVERSE_SIZE,
    OFFSET,
    PRECISION,
    SLOPE,
    STEP,
    WHICH,
    Filling,
    Forecast,
    Turn,
    commutes,
    element,
    is_settled,
    read_round,
    settled_value,
    signed,
    trace_turn,
    value_at,
)
from gha_cp.search.backtracking.kernels.pool import BEFORE, Pool, first_unused
from gha_cp.search.common.arithmetic import EncodedGroup, Items, is_cyclic, items_for, negate, size
from gha_cp.search.common.control import Control, Int32s, below, random_bits

# Up to this many unused values, all are tried. Beyond it: the largest, some at random, and some
# near the entry of least deviation. A step that settles another needs twice as many.
_ALL_TRIED, _LARGEST, _RANDOM, _AIMED = 32, 2, 8, 4
MOST_TRIALS = 2 * _ALL_TRIED
# A trial that is ruled out has a merit far below USELESS.
USELESS = -1e30
_RULED_OUT = 2 * USELESS


class MeritWeights(NamedTuple):
    """A turn's merit is the sum of these weights times their terms.

    `log_size` weighs the logarithm of each entry's size, which saves the small values.
    `relative_size` weighs its square over the planned one, which leaves no large value behind. No
    sum may exceed `most_deviation`, and no option may be more than `tolerance` behind the best.
    With `distinct` sizes, two entries cannot cancel.
    """

    log_size: float
    relative_size: float
    deviation: float
    noise: float
    most_deviation: float
    tolerance: float
    distinct: bool


class Options(NamedTuple):
    """A step's untried entries are `entries[step, :counts[step]]`, the best last.

    `trials` and their `merits` are those of the latest step.
    """

    entries: Int32s
    counts: Int32s
    trials: Ints
    merits: NDArray[np.float64]


class ClosingState(NamedTuple):
    """All that the closing of lines works on."""

    support: Items
    weights: MeritWeights
    network: Network
    fill_order: FillOrder
    forecast: Forecast
    pool: Pool
    filling: Filling
    turn: Turn
    options: Options


@hot
def list_options(control: Control, group: EncodedGroup, state: ClosingState, step: int) -> int:
    """Returns the number of trials. An option may still need one value for two of its cells."""
    options, largest = state.options, state.pool.links[len(state.pool.items), BEFORE]
    top = size(group, state.support.values[largest])
    length = sums = 0
    if commutes(group, state.filling):
        length, sums = trace_turn(group, state.fill_order, state.filling, state.turn, step)
    left = tried = _draw_trials(control, group, state, step, sums, top)
    if commutes(group, state.filling):
        left = judge_entries(group, state, step, length, tried)
        judge_sums(group, state, sums, left, top)
    else:
        for trial in range(tried):
            options.merits[trial] = merit_by_reading(group, state, step, options.trials[trial], top)
    _keep_best(options, step, _shortlist(control, state.weights, options, left))
    return tried


@hot
def _shortlist(control: Control, weights: MeritWeights, options: Options, tried: int) -> int:
    """Add noise to the merits, and drop the trials that are far behind. Counts the others."""
    trials, merits, best, kept = options.trials, options.merits, USELESS, 0
    for trial in range(tried):
        merits[trial] += weights.noise * random_bits(control) / 2**32
        best = max(best, merits[trial])
    for trial in range(tried):
        trials[kept], merits[kept] = trials[trial], merits[trial]
        kept += merits[kept] >= best - weights.tolerance
    return kept


@hot
def _keep_best(options: Options, step: int, tried: int) -> None:
    """A value that was drawn twice is kept once."""
    entries, trials, merits, kept = options.entries, options.trials, options.merits, 0
    while tried and kept < entries.shape[1]:
        value, best, left = 0, USELESS, 0
        for trial in range(tried):
            is_better = merits[trial] > best
            value, best = trials[trial] if is_better else value, max(best, merits[trial])
        for trial in range(tried):
            trials[left], merits[left] = trials[trial], merits[trial]
            left += trials[left] != value
        entries[step, kept], kept, tried = value, kept + 1, left
    for place in range(kept // 2):
        other = kept - 1 - place
        entries[step, place], entries[step, other] = entries[step, other], entries[step, place]
    options.counts[step] = kept


@hot
def _draw_trials(
    control: Control, group: EncodedGroup, state: ClosingState, step: int, sums: int, top: int
) -> int:
    fill_order, pool, trials = state.fill_order, state.pool, state.options.trials
    if fill_order.steps[step, SOURCE] == GIVEN:
        trials[0] = state.network.cells[fill_order.steps[step, CELL], ENTRY]
        return 1
    if fill_order.steps[step, SOURCE] != CHOSEN:
        trials[0] = settled_value(group, state.network, fill_order, state.filling, step)
        return 1
    unused, effort = len(pool.items) - step, 1 + is_settled(fill_order, step + 1)
    count, item, tries_all = 0, len(pool.items), unused <= _ALL_TRIED
    for draw in range(unused if tries_all else _LARGEST + effort * _RANDOM):
        if tries_all or draw < _LARGEST:
            item = widened(pool.links[item, BEFORE])
        else:
            item = pool.items[step + below(control, unused)]
        value = state.support.values[item]
        trials[count], trials[count + 1] = value, negate(group, value)
        count += 1 if state.support.signed else 2
    if not tries_all and is_cyclic(group):
        centre, spread = _aim(group, state.forecast, state.turn, sums, top)
        for _ in range(effort * _AIMED if spread < top else 0):
            trials[count] = element(group, centre + below(control, 2 * spread + 1) - spread)
            count, spread = count + 1, min(top, spread + spread // 8 + 1)
    return count


@hot
def _aim(
    group: EncodedGroup, forecast: Forecast, turn: Turn, sums: int, top: int
) -> tuple[int, int]:
    """A turn's deviation is a parabola in its first entry. Returns its vertex and its width."""
    gradient = curvature = 0.0
    for row in range(sums):
        step, which, slope = turn.sums[row, STEP], turn.sums[row, WHICH], turn.sums[row, SLOPE]
        gap = signed(group, turn.sums[row, CONSTANT]) + forecast.steps[step, OFFSET + which]
        gradient -= forecast.steps[step, PRECISION + which] * slope * gap
        curvature += forecast.steps[step, PRECISION + which] * slope * slope
    if curvature * top * top <= 1:
        return 0, top
    return int(max(-top, min(top, gradient / curvature))), int(math.sqrt(1 / curvature)) + 2


@hot
def judge_entries(
    group: EncodedGroup, state: ClosingState, step: int, length: int, tried: int
) -> int:
    """Drop the trials that a traced turn lacks an entry for, and count the others.

    The settled entries come first, since most trials fail for want of them.
    """
    trials, merits = state.options.trials, state.options.merits
    table = state.turn.entries
    for row in range(length - 1, -1, -1):
        constant, slope, kept = table[row, CONSTANT], table[row, SLOPE], 0
        sign = state.network.cells[state.fill_order.steps[step + row, CELL], SIGN]
        for trial in range(tried):
            value = trials[kept] = trials[trial]
            entry = value_at(group, constant, slope, value)
            is_unused = first_unused(group, state.support, state.pool, entry) >= 0
            kept += is_unused & (sign * signed(group, entry) >= 0)
        tried = kept
    for trial in range(tried):
        merit = 0.0
        for row in range(length):
            entry = value_at(group, table[row, CONSTANT], table[row, SLOPE], trials[trial])
            merit += _merit_of_entry(group, state, step + row, entry)
        merits[trial] = merit
    return tried


@hot
def judge_sums(group: EncodedGroup, state: ClosingState, sums: int, tried: int, top: int) -> None:
    """Those of a traced turn. No unused value is larger than `top`."""
    table, trials, merits = state.turn.sums, state.options.trials, state.options.merits
    for row in range(sums):
        constant, slope = table[row, CONSTANT], table[row, SLOPE]
        wanted = _wanted_sum(group, state, table[row, STEP], table[row, WHICH], top)
        for trial in range(tried):
            held = signed(group, value_at(group, constant, slope, trials[trial]))
            merits[trial] += _merit_of_sum(state.weights, wanted, held)


@hot
def merit_by_reading(
    group: EncodedGroup, state: ClosingState, step: int, value: int, top: int
) -> float:
    """Where sums do not commute, a turn cannot be traced, and each trial reads the lines anew."""
    network, fill_order, filling, merit = state.network, state.fill_order, state.filling, 0.0
    while True:
        if first_unused(group, state.support, state.pool, value) < 0:
            return _RULED_OUT
        filling.values[step] = value
        merit += _merit_of_entry(group, state, step, value)
        for side in range(2):
            held = signed(group, read_round(group, network, fill_order, filling, step, side, step))
            merit += _merit_of_sum(state.weights, _wanted_sum(group, state, step, side, top), held)
        step += 1
        if not is_settled(fill_order, step):
            return merit
        value = settled_value(group, network, fill_order, filling, step)


@hot
def _merit_of_entry(group: EncodedGroup, state: ClosingState, step: int, value: int) -> float:
    logarithm = state.pool.logarithms[items_for(state.support, group, value)[0]]
    relative = size(group, value) * float(state.forecast.steps[step, INVERSE_SIZE])
    return float(
        state.weights.log_size * logarithm + state.weights.relative_size * relative * relative
    )


@hot
def _wanted_sum(
    group: EncodedGroup, state: ClosingState, step: int, which: int, top: int
) -> tuple[float, float, int, int]:
    """The sum's offset and precision, and the least and greatest size that can still be mended."""
    least, greatest = 0, 1 << 62
    if which < 2:
        cells = state.fill_order.steps[step, OPEN + which]
        least = int(cells == 2 and state.weights.distinct)
        if is_cyclic(group) or cells == 0:
            greatest = cells * top
    forecast = state.forecast.steps
    return forecast[step, OFFSET + which], forecast[step, PRECISION + which], least, greatest


@hot
def _merit_of_sum(weights: MeritWeights, wanted: tuple[float, float, int, int], held: int) -> float:
    offset, precision, least, greatest = wanted
    gap = held + offset
    deviation = gap * gap * precision
    ruled_out = (deviation > weights.most_deviation) | (abs(held) < least) | (abs(held) > greatest)
    return _RULED_OUT if ruled_out else -weights.deviation * deviation
