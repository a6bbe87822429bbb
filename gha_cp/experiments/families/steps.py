"""The ranges of letters, and nested loops in an order in which each knows what it needs."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import plain
from gha_cp.experiments.expressions import SweepFormula, Values, divisors, split_formulas

_MOST_STEPS = 100
_MOST_VALUES = 100_000_000
_DIVISORS = re.compile(r"divisors\s*(\(.*\))", re.DOTALL)
_SPAN = re.compile(r"(.*?)\.\.(.*?)(?:\bby\b(.*))?", re.DOTALL)


@dataclass(frozen=True)
class Step:
    """One loop: `choices` yields a tuple of values for the names in `gives`."""

    gives: tuple[str, ...]
    needs: frozenset[str]
    choices: Callable[[Values], Iterable[tuple[Any, ...]]]


def step_for(name: str, needs: Iterable[str], values: Callable[[Values], Iterable[Any]]) -> Step:
    return Step((name,), frozenset(needs), lambda known: zip(values(known)))


def constraint(formula: SweepFormula) -> Step:
    """A loop that runs once or not at all."""
    return Step((), frozenset(formula.letters), lambda known: [()] if formula(known) else [])


def scheduled(steps: Iterable[Step]) -> list[Step]:
    """Each time, the first step whose needs are met."""
    waiting, order = list(steps), []
    limits.require_within(len(waiting), _MOST_STEPS, "the number of ranges and constraints")
    known: set[str] = set()
    while waiting:
        ready = next((step for step in waiting if step.needs <= known), None)
        if ready is None:
            stuck = {name for step in waiting for name in step.needs - known if name.isidentifier()}
            raise InputError(
                f"the values of {', '.join(sorted(stuck))} depend on themselves; "
                "give one of them a range of numbers"
            )
        waiting.remove(ready)
        order.append(ready)
        known.update(ready.gives)
    return order


def points(steps: Sequence[Step], known: dict[str, Any]) -> Iterator[Values]:
    """`known`, with each choice of values in turn. It is changed in place."""
    step, rest = steps[0], steps[1:]
    for choice in step.choices(known):
        known.update(zip(step.gives, choice, strict=True))
        if rest:
            yield from points(rest, known)
        else:
            yield known


class LetterRange:
    """The values of a letter, which may depend on others. A quotient that is not whole gives none.

    >>> list(LetterRange("3..n by 2, n/4, n/3").values({"n": 8}))
    [3, 5, 7, 2]
    """

    def __init__(self, description: object, letters: Collection[str] = ()) -> None:
        self._letters = letters
        self.formulas: list[SweepFormula] = []
        self._parts = [self._part(item) for item in _items(description)]
        if not self._parts:
            raise InputError("a range needs at least one value")

    def values(self, known: Values) -> Iterator[int]:
        for part in self._parts:
            yield from part(known)

    def _part(self, item: str | range) -> Callable[[Values], Iterable[int]]:
        if isinstance(item, range):
            return lambda _: item
        if factored := _DIVISORS.fullmatch(item):
            number = self._number(factored[1])
            return lambda known: (d for x in _whole(number(known)) for d in divisors(x))
        if span := _SPAN.fullmatch(item):
            if not (span[1].strip() and span[2].strip()):
                raise InputError(f"the range {quoted(item)} needs both ends, as in 3..30")
            first, last, step = map(self._number, (span[1], span[2], span[3] or "1"))
            return lambda known: _span(first(known), last(known), step(known), item)
        single = self._number(item)
        return lambda known: _whole(single(known))

    def _number(self, text: str) -> Callable[[Values], int | Fraction]:
        self.formulas.append(formula := SweepFormula(text, self._letters))

        def number(known: Values) -> int | Fraction:
            value = formula(known)
            if not isinstance(value, int | Fraction):
                raise InputError(f"{quoted(text)} is not a number")
            return value

        return number


def _items(description: object) -> list[str | range]:
    if isinstance(description, range):
        return [description]
    if isinstance(description, Integral) and not isinstance(description, bool):
        return [range(int(description), int(description) + 1)]
    if isinstance(description, str):
        return [*split_formulas(plain(description))]
    if isinstance(description, list | tuple):
        return [part for item in description for part in _items(item)]
    raise InputError(f'a range is like "3..30", 7 or [3, 5], not {quoted(description)}')


def _whole(value: int | Fraction) -> tuple[int, ...]:
    return (int(value),) if isinstance(value, int) else ()


def _span(first: int | Fraction, last: int | Fraction, step: int | Fraction, text: str) -> range:
    if not isinstance(step, int) or step < 1:
        raise InputError(f"the step in {quoted(text)} must be a positive integer")
    span = range(math.ceil(first), math.floor(last) + 1, step)
    limits.require_within(len(span), _MOST_VALUES, f"the length of the range {quoted(text)}")
    return span
