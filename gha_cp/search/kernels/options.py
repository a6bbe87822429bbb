"""The few most promising entries for a step, out of a sample of the unused values."""

import math

from gha_cp.jit.marks import hot
from gha_cp.search.kernels.agenda import CELL, CHOSEN, ENTRY, GIVEN, SOURCE
from gha_cp.search.kernels.arithmetic import Arithmetic, is_cyclic, negate, size
from gha_cp.search.kernels.control import Control, below, random_bits
from gha_cp.search.kernels.desk import Desk, Options, Taste
from gha_cp.search.kernels.filling import commutes, element, is_settled, settled_value, signed
from gha_cp.search.kernels.forecast import DRIFT, STIFFNESS, Forecast
from gha_cp.search.kernels.merits import USELESS, judge_entries, judge_sums, merit_by_reading
from gha_cp.search.kernels.pool import largest, next_smaller
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.turns import CONSTANT, SLOPE, STEP, WHICH, Turn, trace_turn

# Up to this many unused values, all are tried. Beyond it: the largest, some at random, and some
# near the entry of least strain. A step that settles another needs twice as many.
_ALL_TRIED, _LARGEST, _RANDOM, _AIMED = 32, 2, 8, 4
MOST_TRIALS = 2 * _ALL_TRIED


@hot
def list_options(
    control: Control, group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int
) -> int:
    """Returns the number of trials. An option may still need one value for two of its cells."""
    options, top = desk.options, size(group, stock.values[largest(desk.pool)])
    length = sums = 0
    if commutes(group, desk.filling):
        length, sums = trace_turn(group, desk.agenda, desk.filling, desk.turn, step)
    left = tried = _draw_trials(control, group, stock, desk, step, sums, top)
    if commutes(group, desk.filling):
        left = judge_entries(group, stock, taste, desk, step, length, tried)
        judge_sums(group, taste, desk, sums, left, top)
    else:
        for trial in range(tried):
            value = options.trials[trial]
            options.merits[trial] = merit_by_reading(group, stock, taste, desk, step, value, top)
    _keep_best(options, step, _shortlist(control, taste, options, left))
    return tried


@hot
def _shortlist(control: Control, taste: Taste, options: Options, tried: int) -> int:
    """Add noise to the merits, and drop the trials that are far behind. Counts the others."""
    trials, merits, best, kept = options.trials, options.merits, USELESS, 0
    for trial in range(tried):
        merits[trial] += taste.noise * random_bits(control) / 2**32
        best = max(best, merits[trial])
    for trial in range(tried):
        trials[kept], merits[kept] = trials[trial], merits[trial]
        kept += merits[kept] >= best - taste.tolerance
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
    count, item, tries_all = 0, len(pool.items), unused <= _ALL_TRIED
    for draw in range(unused if tries_all else _LARGEST + effort * _RANDOM):
        if tries_all or draw < _LARGEST:
            item = next_smaller(pool, item)
        else:
            item = pool.items[step + below(control, unused)]
        trials[count], trials[count + 1] = stock.values[item], negate(group, stock.values[item])
        count += 1 if stock.signed else 2
    if not tries_all and is_cyclic(group):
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
