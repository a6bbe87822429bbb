"""How good each trial is as the first entry of a turn."""

from gha_cp.jit.marks import hot
from gha_cp.search.kernels.agenda import CELL, OPEN, SIGN
from gha_cp.search.kernels.arithmetic import Arithmetic, is_cyclic, size
from gha_cp.search.kernels.desk import Desk, Taste
from gha_cp.search.kernels.filling import is_settled, read_round, settled_value, signed
from gha_cp.search.kernels.forecast import DRIFT, SMALLNESS, STIFFNESS
from gha_cp.search.kernels.pool import first_unused
from gha_cp.search.kernels.stock import Stock, items_for
from gha_cp.search.kernels.turns import CONSTANT, SLOPE, STEP, WHICH, value_at

# A hopeless trial has a merit far below USELESS.
USELESS = -1e30
_HOPELESS = 2 * USELESS


@hot
def judge_entries(
    group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int, length: int, tried: int
) -> int:
    """Drop the trials that a traced turn lacks an entry for, and count the others.

    The settled entries come first, since most trials fail for want of them.
    """
    trials, merits = desk.options.trials, desk.options.merits
    table = desk.turn.entries
    for row in range(length - 1, -1, -1):
        constant, slope, kept = table[row, CONSTANT], table[row, SLOPE], 0
        sign = desk.network.cells[desk.agenda.steps[step + row, CELL], SIGN]
        for trial in range(tried):
            value = trials[kept] = trials[trial]
            entry = value_at(group, constant, slope, value)
            is_unused = first_unused(group, stock, desk.pool, entry) >= 0
            kept += is_unused & (sign * signed(group, entry) >= 0)
        tried = kept
    for trial in range(tried):
        merit = 0.0
        for row in range(length):
            entry = value_at(group, table[row, CONSTANT], table[row, SLOPE], trials[trial])
            merit += _merit_of_entry(group, stock, taste, desk, step + row, entry)
        merits[trial] = merit
    return tried


@hot
def judge_sums(
    group: Arithmetic, taste: Taste, desk: Desk, sums: int, tried: int, top: int
) -> None:
    """Those of a traced turn. No unused value is larger than `top`."""
    table, trials, merits = desk.turn.sums, desk.options.trials, desk.options.merits
    for row in range(sums):
        constant, slope = table[row, CONSTANT], table[row, SLOPE]
        wanted = _wanted_sum(group, taste, desk, table[row, STEP], table[row, WHICH], top)
        for trial in range(tried):
            held = signed(group, value_at(group, constant, slope, trials[trial]))
            merits[trial] += _merit_of_sum(taste, wanted, held)


@hot
def merit_by_reading(
    group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int, value: int, top: int
) -> float:
    """Where sums do not commute, a turn cannot be traced, and each trial reads the lines anew."""
    network, agenda, filling, merit = desk.network, desk.agenda, desk.filling, 0.0
    while True:
        if first_unused(group, stock, desk.pool, value) < 0:
            return _HOPELESS
        filling.values[step] = value
        merit += _merit_of_entry(group, stock, taste, desk, step, value)
        for side in range(2):
            held = signed(group, read_round(group, network, agenda, filling, step, side, step))
            merit += _merit_of_sum(taste, _wanted_sum(group, taste, desk, step, side, top), held)
        step += 1
        if not is_settled(agenda, step):
            return merit
        value = settled_value(group, network, agenda, filling, step)


@hot
def _merit_of_entry(
    group: Arithmetic, stock: Stock, taste: Taste, desk: Desk, step: int, value: int
) -> float:
    logarithm = desk.pool.logarithms[items_for(stock, group, value)[0]]
    relative = size(group, value) * float(desk.forecast.steps[step, SMALLNESS])
    return float(taste.thrift * logarithm + taste.clearance * relative * relative)


@hot
def _wanted_sum(
    group: Arithmetic, taste: Taste, desk: Desk, step: int, which: int, top: int
) -> tuple[float, float, int, int]:
    """The sum's drift and stiffness, and the least and greatest size that can still be mended."""
    least, greatest = 0, 1 << 62
    if which < 2:
        cells = desk.agenda.steps[step, OPEN + which]
        least = int(cells == 2 and taste.distinct)
        if is_cyclic(group) or cells == 0:
            greatest = cells * top
    forecast = desk.forecast.steps
    return forecast[step, DRIFT + which], forecast[step, STIFFNESS + which], least, greatest


@hot
def _merit_of_sum(taste: Taste, wanted: tuple[float, float, int, int], held: int) -> float:
    drift, stiffness, least, greatest = wanted
    gap = held + drift
    strain = gap * gap * stiffness
    hopeless = (strain > taste.most_strain) | (abs(held) < least) | (abs(held) > greatest)
    return _HOPELESS if hopeless else -taste.caution * strain
