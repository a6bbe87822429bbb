"""Random numbers and the step budget of one attempt."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.indexing import Ints
from gha_cp.search.compiling import hot, kernel

Int32s = NDArray[np.int32]

# Places in `Control.gauges`. Another thread sets STOP and reads BAD_LINES. STAMP counts up.
STOP, STEPS_LEFT, BAD_LINES, STAMP = range(4)
GAUGES = 4


class Control(NamedTuple):
    random_state: NDArray[np.uint64]
    gauges: Ints


@hot
def random_bits(control: Control) -> int:
    """32 bits of SplitMix64, written out so that no library's version can change an array."""
    z = control.random_state[0] + np.uint64(0x9E3779B97F4A7C15)
    control.random_state[0] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(z >> np.uint64(32)))


@hot
def below(control: Control, bound: int) -> int:
    return (random_bits(control) * bound) >> 32


@kernel
def shuffle(control: Control, values: Int32s, start: int, stop: int) -> None:
    for place in range(start + 1, stop):
        other = start + below(control, place - start + 1)
        values[place], values[other] = values[other], values[place]


@hot
def spend(control: Control, steps: int) -> bool:
    """Whether the attempt may go on."""
    control.gauges[STEPS_LEFT] -= steps
    return bool(control.gauges[STEPS_LEFT] > 0 and control.gauges[STOP] == 0)
