"""The records that the closing of lines works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.search.backtracking.kernels.fill_order import FillOrder, Network
from gha_cp.search.backtracking.kernels.filling import Filling, Turn
from gha_cp.search.backtracking.kernels.forecast import Forecast
from gha_cp.search.backtracking.kernels.pool import Pool
from gha_cp.search.common.control import Int32s


class MeritWeights(NamedTuple):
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
    """A step's untried entries are `entries[step, :counts[step]]`, the best last.

    `trials` and their `merits` are those of the latest step.
    """

    entries: Int32s
    counts: Int32s
    trials: Ints
    merits: NDArray[np.float64]


class ClosingState(NamedTuple):
    """All that the closing of lines works on."""

    network: Network
    fill_order: FillOrder
    forecast: Forecast
    pool: Pool
    filling: Filling
    turn: Turn
    options: Options
