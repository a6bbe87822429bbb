"""Random numbers and the step budget of one attempt."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import split_mix

Int32s = NDArray[np.int32]

# Places in `Control.gauges`. Another thread sets STOP and reads BAD_LINES. STAMP counts up.
STOP, STEPS_LEFT, BAD_LINES, STAMP = range(4)
GAUGES = 4


class Control(NamedTuple):
    random_state: NDArray[np.uint64]
    gauges: Ints


@hot
def random_bits(control: Control) -> int:
    return split_mix(control.random_state)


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
