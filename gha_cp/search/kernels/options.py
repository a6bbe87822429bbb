"""The few most promising entries for a step, out of a sample of the unused values."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.indexing import Ints
from gha_cp.search.compiling import hot
from gha_cp.search.kernels.agenda import (
    CELL,
    CHOSEN,
    ENTRY,
    GIVEN,
    OPEN,
    SIGN,
    SOURCE,
    Agenda,
    Network,
)
from gha_cp.search.kernels.arithmetic import Arithmetic, is_cyclic, negate, size
from gha_cp.search.kernels.control import Control, Int32s, below, random_bits
from gha_cp.search.kernels.filling import (
    Filling,
    commutes,
    element,
    is_settled,
    read_round,
    settled_value,
    signed,
)
from gha_cp.search.kernels.forecast import DRIFT, SMALLNESS, STIFFNESS, Forecast, strain
from gha_cp.search.kernels.pool import Pool, first_unused, largest, next_smaller
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.turns import CONSTANT, SLOPE, STEP, WHICH, Turn, trace_turn, value_at

# Up to this many unused values, all are tried. Beyond it: the largest, some at random, and some
# near the entry of least strain. A step that settles another needs twice as many.
_ALL_TRIED, _LARGEST, _RANDOM, _AIMED = 32, 2, 8, 4
MOST_TRIALS = 2 * _ALL_TRIED
_USELESS = -1e30


class Taste(NamedTuple):
    """A turn's merit is the sum of these weights times their terms.

    `thrift` weighs the logarithm of each entry's size, which saves the small values. `clearance`
    weighs its square over the planned one, which leaves no large value behind. No sum may have
    more than `most_strain`, and no option may be more than `tolerance` behind the best. With
    `distinct` sizes, two entries cannot cancel.
    """

    thrift: float
    clearance: float
    caution: float
    noise: float
    most_strain: float
    tolerance: float
    distinct: bool


class Options(NamedTuple):
    """A step's untried entries are `entries[step, :counts[step]]`, the best last."""

    entries: Int32s
    counts: Int32s
    trials: Ints
    merits: NDArray[np.float64]


class Desk(NamedTuple):
    """All that the closing of lines works on."""

    network: Network
    agenda: Agenda
    forecast: Forecast
    pool: Pool
    filling: Filling
    turn: Turn
    options: Options


@hot
def list_options(
    control: Control, group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int
) -> int:
    """Returns the number of trials. An option may still need one value for two of its cells."""
    entries, trials, merits = desk.options.entries, desk.options.trials, desk.options.merits
    top = size(group, stock.values[largest(desk.pool)])
    length = sums = kept = 0
    if commutes(group, desk.filling):
        length, sums = trace_turn(group, desk.agenda, desk.filling, desk.turn, step)
    tried = _draw_trials(control, group, stock, desk, step, sums, top)
    for trial in range(tried):
        value = trials[trial]
        if commutes(group, desk.filling):
            merit = _traced_merit(group, stock, taste, desk, step, value, length, sums, top)
        else:
            merit = _read_merit(group, stock, taste, desk, step, value, top)
        if merit > _USELESS:
            merit += taste.noise * random_bits(control) / 2**32
            kept = _keep_best(trials, merits, kept, entries.shape[1], value, merit)
    while kept and merits[kept - 1] < merits[0] - taste.tolerance:
        kept -= 1
    for place in range(kept):
        entries[step, place] = trials[kept - 1 - place]
    desk.options.counts[step] = kept
    return tried


@hot
def _keep_best(
    values: Ints, merits: NDArray[np.float64], kept: int, room: int, value: int, merit: float
) -> int:
    """Insert into the first `kept` values, which are sorted with the best first."""
    if kept == room and merit <= merits[kept - 1]:
        return kept
    for place in range(kept):
        if values[place] == value:
            return kept
    place = min(kept, room - 1)
    while place and merits[place - 1] < merit:
        values[place], merits[place] = values[place - 1], merits[place - 1]
        place -= 1
    values[place], merits[place] = value, merit
    return min(kept + 1, room)


@hot
def _draw_trials(
    control: Control, group: Arithmetic, stock: Stock, desk: Desk, step: int, sums: int, top: int
) -> int:
    agenda, pool, trials = desk.agenda, desk.pool, desk.options.trials
    if agenda.steps[step, SOURCE] == GIVEN:
        trials[0] = desk.network.cells[agenda.steps[step, CELL], ENTRY]
        return 1
    if agenda.steps[step, SOURCE] != CHOSEN:
        trials[0] = settled_value(group, desk.network, agenda, desk.filling, step)
        return 1
    unused, effort = len(pool.items) - step, 1 + is_settled(agenda, step + 1)
    count, item = 0, len(pool.items)
    for draw in range(unused if unused <= _ALL_TRIED else _LARGEST + effort * _RANDOM):
        if unused <= _ALL_TRIED or draw < _LARGEST:
            item = next_smaller(pool, item)
        else:
            item = pool.items[step + below(control, unused)]
        trials[count], trials[count + 1] = stock.values[item], negate(group, stock.values[item])
        count += 1 if stock.signed else 2
    if unused > _ALL_TRIED and is_cyclic(group):
        centre, spread = _aim(group, desk.forecast, desk.turn, sums, top)
        for _ in range(effort * _AIMED if spread < top else 0):
            trials[count] = element(group, centre + below(control, 2 * spread + 1) - spread)
            count, spread = count + 1, min(top, spread + spread // 8 + 1)
    return count


@hot
def _aim(group: Arithmetic, forecast: Forecast, turn: Turn, sums: int, top: int) -> tuple[int, int]:
    """A turn's strain is a parabola in its first entry. Returns its vertex and its width."""
    pull = curvature = 0.0
    for row in range(sums):
        step, which, slope = turn.sums[row, STEP], turn.sums[row, WHICH], turn.sums[row, SLOPE]
        gap = signed(group, turn.sums[row, CONSTANT]) + forecast.steps[step, DRIFT + which]
        pull -= forecast.steps[step, STIFFNESS + which] * slope * gap
        curvature += forecast.steps[step, STIFFNESS + which] * slope * slope
    if curvature * top * top <= 1:
        return 0, top
    return int(max(-top, min(top, pull / curvature))), int(math.sqrt(1 / curvature)) + 2


@hot
def _traced_merit(
    group: Arithmetic,
    stock: Stock,
    taste: Taste,
    desk: Desk,
    step: int,
    value: int,
    length: int,
    sums: int,
    top: int,
) -> float:
    """The settled entries come first, since most trials fail for want of them."""
    turn, negative, merit = desk.turn, negate(group, value), 0.0
    for row in range(length - 1, -1, -1):
        entry = value_at(group, turn.entries, row, value, negative)
        first = first_unused(group, stock, desk.pool, entry)
        if first < 0:
            return _USELESS
        merit += _merit_of_entry(group, taste, desk, step + row, entry, first)
    for row in range(sums):
        held = signed(group, value_at(group, turn.sums, row, value, negative))
        made, which = turn.sums[row, STEP], turn.sums[row, WHICH]
        merit += _merit_of_sum(group, taste, desk, made, which, held, top)
    return merit


@hot
def _read_merit(
    group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int, value: int, top: int
) -> float:
    """Where sums do not commute, each trial reads the lines anew."""
    network, agenda, filling, merit = desk.network, desk.agenda, desk.filling, 0.0
    while True:
        first = first_unused(group, stock, desk.pool, value)
        if first < 0:
            return _USELESS
        filling.values[step] = value
        merit += _merit_of_entry(group, taste, desk, step, value, first)
        for side in range(2):
            held = signed(group, read_round(group, network, agenda, filling, step, side, step))
            merit += _merit_of_sum(group, taste, desk, step, side, held, top)
        step += 1
        if not is_settled(agenda, step):
            return merit
        value = settled_value(group, network, agenda, filling, step)


@hot
def _merit_of_entry(
    group: Arithmetic, taste: Taste, desk: Desk, step: int, value: int, item: int
) -> float:
    if desk.network.cells[desk.agenda.steps[step, CELL], SIGN] * signed(group, value) < 0:
        return 2 * _USELESS
    relative = size(group, value) * float(desk.forecast.steps[step, SMALLNESS])
    return float(taste.thrift * desk.pool.logarithms[item] + taste.clearance * relative * relative)


@hot
def _merit_of_sum(
    group: Arithmetic, taste: Taste, desk: Desk, step: int, which: int, held: int, top: int
) -> float:
    load = strain(desk.forecast, step, which, held)
    hopeless = load > taste.most_strain
    if which < 2:
        cells = desk.agenda.steps[step, OPEN + which]
        hopeless |= (abs(held) > cells * top) & (is_cyclic(group) or cells == 0)
        hopeless |= (cells == 2) & (held == 0) & taste.distinct
    return 2 * _USELESS if hopeless else -taste.caution * load
