"""Cutting up a progression of values. A result that would be empty is left out of its list."""

from bisect import bisect_left
from collections.abc import Callable

from gha_cp.theorems.obstructions import obstruction
from gha_cp.theorems.records import Impossible, Values
from gha_cp.theorems.statement import Statement

_FARTHEST = 2**20


def count(values: Values) -> float:
    return float("inf") if values.last is None else (values.last - values.first) // values.step + 1


def split(values: Values, step: int) -> list[Values]:
    """The residue classes modulo `step`, which is a multiple of the values' own."""
    firsts = range(values.first, values.first + step, values.step)
    if (last := values.last) is None:
        return [Values(first, step) for first in firsts]
    return [Values(first, step, last - (last - first) % step) for first in firsts if first <= last]


def before(values: Values, member: int) -> list[Values]:
    return [values._replace(last=member - values.step)] * (member > values.first)


def after(values: Values, start: Values) -> list[Values]:
    """What follows `start`, which holds the first few of the values."""
    assert start.last is not None
    first = start.last + values.step
    return [values._replace(first=first)] * (values.last is None or first <= values.last)


def ruled_out_start(statement: Statement, values: Values) -> Impossible | None:
    """The longest beginning of the values that one condition rules out."""

    def up_to(place: int) -> Impossible | None:
        return obstruction(statement, values._replace(last=values.first + place * values.step))

    length = _least(values, lambda place: up_to(place) is None)
    return up_to(length - 1) if length else None


def ruled_out_end(statement: Statement, values: Values) -> Impossible | None:
    """The longest end of the values that one condition rules out."""

    def from_place(place: int) -> Impossible | None:
        return obstruction(statement, values._replace(first=values.first + place * values.step))

    last = int(min(count(values), _FARTHEST)) - 1
    return from_place(last) and from_place(_least(values, lambda x: from_place(x) is not None))


def _least(values: Values, is_reached: Callable[[int], bool]) -> int:
    """The place among the values from which `is_reached` holds, or else the number looked at."""
    places, bound = range(int(min(count(values), _FARTHEST))), 1
    while bound < len(places) and not is_reached(bound):
        bound *= 2
    return bisect_left(places[:bound], True, bound // 2, key=is_reached)
