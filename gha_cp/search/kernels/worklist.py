"""The set of bad lines, with a random member in constant time."""

from typing import NamedTuple

from gha_cp.jit.marks import hot
from gha_cp.search.kernels.control import BAD_LINES, Control, Int32s, below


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
