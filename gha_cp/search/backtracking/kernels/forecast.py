"""What each sum should be after each step, if its open cells are to close it.

Values are spent from the largest down, so the size of each step's entry is roughly known. A line's
open cells then add up like a random walk. A defect far outside the walk's spread is a strain.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.jit.marks import kernel
from gha_cp.jit.primitives import single
from gha_cp.search.backtracking.kernels.fill_order import (
    CELL,
    GIVEN,
    OPEN,
    SIGN,
    SOURCE,
    TALLIES,
    TALLY,
    FillOrder,
    Network,
)
from gha_cp.search.backtracking.kernels.filling import Filling, signed
from gha_cp.search.backtracking.kernels.pool import Floats, Pool
from gha_cp.search.common.arithmetic import EncodedGroup, Items, is_cyclic, size

# Columns of `Forecast.steps`. Sum t of a step has the strain STIFFNESS[t] * (defect + DRIFT[t])^2.
SMALLNESS, STIFFNESS, DRIFT = 0, 1, 5
FORECAST_FIELDS = 9
# Columns of `Forecast.sums`, which is working space.
_VARIANCE, _MEAN, _PULL = range(3)
SUM_FIELDS = 3
# The last values are never quite the smallest.
_RANKS_BEHIND = 4
# An entry whose sign is fixed, in terms of its planned size.
_FIXED_MEAN, _FIXED_VARIANCE = 0.9, 0.1


class Forecast(NamedTuple):
    """A step's SMALLNESS is one over its planned size."""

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
        forecast.steps[step, SMALLNESS] = 1 / max(1, planned)


@kernel
def predict_sums(
    group: EncodedGroup,
    network: Network,
    fill_order: FillOrder,
    filling: Filling,
    forecast: Forecast,
) -> None:
    """`filling.defects` are those that the given entries leave.

    What a sum lacks at the start is shared out among its cells, so that it starts without strain.
    """
    sums = forecast.sums
    for tally in range(len(sums)):
        sums[tally, _PULL] = 0
    _look_back(group, network, fill_order, forecast)
    if is_cyclic(group):
        for tally in range(len(sums)):
            if sums[tally, _VARIANCE]:
                lack = signed(group, filling.defects[tally]) + sums[tally, _MEAN]
                sums[tally, _PULL] = lack / sums[tally, _VARIANCE]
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
        planned = single(is_free / forecast.steps[step, SMALLNESS])
        sign = network.cells[steps[step, CELL], SIGN]
        for place in range(steps[step, TALLIES]):
            tally = steps[step, TALLY + place]
            variance, mean = sums[tally, _VARIANCE], sums[tally, _MEAN]
            # A line with one open cell is judged by the entry that it settles.
            is_judged = is_free and variance > 0 and (place > 1 or steps[step, OPEN + place] > 1)
            forecast.steps[step, STIFFNESS + place] = 1 / variance if is_judged else 0
            forecast.steps[step, DRIFT + place] = mean - sums[tally, _PULL] * variance
            sums[tally, _VARIANCE] += single(planned * planned) * (_FIXED_VARIANCE if sign else 1.0)
            sums[tally, _MEAN] += planned * _FIXED_MEAN * (-sign if place == 3 else sign)
