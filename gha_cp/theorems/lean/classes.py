"""A theorem's values, as a few progressions that a statement can list."""

from collections.abc import Sequence
from math import lcm

from gha_cp.theorems.checker import MOST_MODULUS, Case, Meter, Values, for_all
from gha_cp.theorems.values import holds

# Lean counts through the values of a class that come before its last family begins.
_MOST_EARLY = 500


def selected(values: Sequence[Values], among: Sequence[Values], inside: bool) -> list[Values]:
    """Those of the values that are among the others, or else those that are not."""
    found: list[Values] = []

    def select(case: Case) -> None:
        case.meter.pay(len(among))
        if any(map(case.among, among)) == inside:
            first, step, _ = case.values
            last = None if case.top is None else first + step * case.top
            found.append(Values(first, 1 if case.top == 0 else step, last))

    for_all(values, select, Meter())
    return list(dict.fromkeys(found))


def merged(listed: Sequence[Values]) -> list[Values]:
    """The same values: classes modulo their least period, and then what those leave out."""
    endless = [values for values in listed if values.last is None]
    period = lcm(*(values.step for values in endless))
    if not endless or period > MOST_MODULUS:
        return list(listed)
    start = max(values.first for values in endless)
    pattern = [holds(endless, start + x) for x in range(period)]
    step = next(x for x in range(1, period + 1) if pattern[x:] + pattern[:x] == pattern)
    classes = []
    for first in (start + x for x in range(step) if pattern[x]):
        early = 0
        while early < _MOST_EARLY and holds(listed, first - step * (early + 1)):
            early += 1
        classes.append(Values(first - step * early, step))
    return sorted(classes + selected(listed, classes, inside=False), key=lambda x: x[:2])
