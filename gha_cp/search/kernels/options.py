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
    TALLIES,
    Agenda,
    Network,
)
from gha_cp.search.kernels.arithmetic import Arithmetic, is_cyclic, negate, size
from gha_cp.search.kernels.control import Control, Int32s, below, random_bits
from gha_cp.search.kernels.filling import (
    Filling,
    defect,
    element,
    is_settled,
    settled_value,
    shift_sums,
    signed,
)
from gha_cp.search.kernels.forecast import SMALLNESS, Forecast, strain
from gha_cp.search.kernels.pool import Pool, largest, next_smaller
from gha_cp.search.kernels.stock import Stock, items_for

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
    options: Options


@hot
def list_options(
    control: Control, group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int
) -> int:
    """Returns the number of trials."""
    entries, trials, merits = desk.options.entries, desk.options.trials, desk.options.merits
    top = size(group, stock.values[largest(desk.pool)])
    tried, kept = _draw_trials(control, group, stock, desk, step, top), 0
    for trial in range(tried):
        merit = _merit(group, stock, taste, desk, step, trials[trial], top)
        if merit > _USELESS:
            merit += taste.noise * random_bits(control) / 2**32
            kept = _keep_best(trials, merits, kept, entries.shape[1], trials[trial], merit)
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
    control: Control, group: Arithmetic, stock: Stock, desk: Desk, step: int, top: int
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
        centre, spread = _aim(group, desk, step, top)
        for _ in range(effort * _AIMED if spread < top else 0):
            trials[count] = element(group, centre + below(control, 2 * spread + 1) - spread)
            count, spread = count + 1, min(top, spread + spread // 8 + 1)
    return count


@hot
def _aim(group: Arithmetic, desk: Desk, step: int, top: int) -> tuple[int, int]:
    """A turn's strain is a parabola in its first entry. Returns its vertex and its width."""
    pace, slope, curvature = top // 16 + 1, 0.0, 0.0
    for point in range(-1, 2):
        height = _strain_of_turn(group, desk, step, element(group, point * pace))
        slope += point * height / (2 * pace)
        curvature += (height if point else -2 * height) / (pace * pace)
    if curvature * top * top <= 2:
        return 0, top
    return int(max(-top, min(top, -slope / curvature))), int(math.sqrt(2 / curvature)) + 2


@hot
def _strain_of_turn(group: Arithmetic, desk: Desk, step: int, value: int) -> float:
    """Whether or not the pool has the entries."""
    network, agenda, filling = desk.network, desk.agenda, desk.filling
    end, total = step, 0.0
    while True:
        filling.values[end] = value
        shift_sums(group, agenda, filling, end, value)
        for tally in range(agenda.steps[end, TALLIES]):
            held = defect(group, network, agenda, filling, end, tally, end)
            total += strain(desk.forecast, end, tally, signed(group, held))
        end += 1
        if not is_settled(agenda, end):
            break
        value = settled_value(group, network, agenda, filling, end)
    for made in range(step, end):
        shift_sums(group, agenda, filling, made, negate(group, filling.values[made]))
    return total


@hot
def _merit(
    group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int, value: int, top: int
) -> float:
    """Make the turn, and judge its steps while taking them back."""
    agenda, filling, merit = desk.agenda, desk.filling, _USELESS
    end = step
    while place_entry(group, stock, desk, end, value):
        end += 1
        if not is_settled(agenda, end):
            merit = 0.0
            break
        value = settled_value(group, desk.network, agenda, filling, end)
    for made in range(end - 1, step - 1, -1):
        if merit > _USELESS:
            merit += _merit_of_step(group, taste, desk, made, top)
        remove_entry(group, desk, made)
    return merit


@hot
def _merit_of_step(group: Arithmetic, taste: Taste, desk: Desk, step: int, top: int) -> float:
    agenda, filling = desk.agenda, desk.filling
    relative = size(group, filling.values[step]) * float(desk.forecast.steps[step, SMALLNESS])
    merit = taste.thrift * desk.pool.logarithms[filling.firsts[step]]
    merit += taste.clearance * relative * relative
    for tally in range(agenda.steps[step, TALLIES]):
        held = signed(group, defect(group, desk.network, agenda, filling, step, tally, step))
        load = strain(desk.forecast, step, tally, held)
        hopeless = load > taste.most_strain
        if tally < 2:
            cells = agenda.steps[step, OPEN + tally]
            hopeless |= (abs(held) > cells * top) & (is_cyclic(group) or cells == 0)
            hopeless |= (cells == 2) & (held == 0) & taste.distinct
        if hopeless:
            return 2 * _USELESS
        merit -= taste.caution * load
    return float(merit)


@hot
def place_entry(group: Arithmetic, stock: Stock, desk: Desk, step: int, value: int) -> bool:
    """False, and no change, if the value is used up or has the wrong sign."""
    first, copies = items_for(stock, group, value)
    if not copies or desk.pool.used[first] == copies:
        return False
    if desk.network.cells[desk.agenda.steps[step, CELL], SIGN] * signed(group, value) < 0:
        return False
    desk.pool.used[first] += 1
    desk.filling.values[step], desk.filling.firsts[step] = value, first
    shift_sums(group, desk.agenda, desk.filling, step, value)
    return True


@hot
def remove_entry(group: Arithmetic, desk: Desk, step: int) -> None:
    desk.pool.used[desk.filling.firsts[step]] -= 1
    shift_sums(group, desk.agenda, desk.filling, step, negate(group, desk.filling.values[step]))
