"""One attempt, as Python starts, charges and stops it."""

import numpy as np

from gha_cp.search.common.control import BAD_LINES, GAUGES, STEPS_LEFT, STOP, Control, Worklist

_WORD = 2**64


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


def spend(control: Control, steps: int) -> bool:
    """For work that Python does. Returns whether the attempt may go on."""
    control.gauges[STEPS_LEFT] -= steps
    return bool(control.gauges[STEPS_LEFT] > 0 and not control.gauges[STOP])


def worklist(lines: int) -> Worklist:
    return Worklist(np.empty(lines, dtype=np.int32), np.empty(lines, dtype=np.int32))
