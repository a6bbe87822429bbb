"""What every attempt keeps track of: random numbers, steps, bad lines and repeated sums."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import split_mix

Int32s = NDArray[np.int32]

# Places in `Control.gauges`. Another thread sets STOP and reads BAD_LINES. STAMP counts up.
STOP, STEPS_LEFT, BAD_LINES, STAMP = range(4)
GAUGES = 4
_WORD = 2**64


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


class Worklist(NamedTuple):
    """`places[line]` is the line's place in `lines`, or -1. The count is a gauge of the control."""

    lines: Int32s
    places: Int32s


@hot
def clear(control: Control, bad: Worklist) -> None:
    control.gauges[BAD_LINES] = 0
    for line in range(len(bad.places)):
        bad.places[line] = -1


@hot
def mark(control: Control, bad: Worklist, line: int, is_bad: bool) -> None:
    place, count = bad.places[line], control.gauges[BAD_LINES]
    if is_bad and place < 0:
        bad.lines[count], bad.places[line] = line, count
        control.gauges[BAD_LINES] = count + 1
    elif place >= 0 and not is_bad:
        last = bad.lines[count - 1]
        bad.lines[place], bad.places[last] = last, place
        bad.places[line] = -1
        control.gauges[BAD_LINES] = count - 1


@hot
def random_bad_line(control: Control, bad: Worklist) -> int:
    return int(bad.lines[below(control, control.gauges[BAD_LINES])])


@hot
def is_repeated(seen: Ints, key: int) -> bool:
    """Insert a key. Its high half is a stamp, so that older keys count as free places."""
    place = ((key & 0xFFFFFFFF) * 0x61C88647 >> 16) & (len(seen) - 1)
    while seen[place] >> 32 == key >> 32:
        if seen[place] == key:
            return True
        place = (place + 1) & (len(seen) - 1)
    seen[place] = key
    return False


class Attempt:
    """A numbered try. Its outcome depends on the seed, its number and its steps alone."""

    def __init__(self, seed: int, number: int, steps: int) -> None:
        self.number, self.steps = number, steps
        # Odd multipliers unrelated to the generator's stride keep the streams apart.
        state = (seed * 0xD1342543DE82EF95 + number * 0xAF251AF3B0F025B5) % _WORD
        self.control = Control(np.array([state], dtype=np.uint64), np.zeros(GAUGES, dtype=np.int64))
        self.control.gauges[STEPS_LEFT] = steps

    @property
    def bad_lines(self) -> int:
        return int(self.control.gauges[BAD_LINES])

    @property
    def stopped(self) -> bool:
        return bool(self.control.gauges[STOP])

    def spend(self, steps: int) -> bool:
        return spend(self.control, steps)

    def stop(self) -> None:
        self.control.gauges[STOP] = 1


def worklist(lines: int) -> Worklist:
    return Worklist(unset(lines), unset(lines))


def unset(*shape: int) -> Int32s:
    return np.empty(shape, dtype=np.int32)
