"""A failed check, as data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side

MOST_LISTED = 50


@dataclass(frozen=True)
class Violation:
    """One place where an array fails a property. `line` counts from 0, the message from 1.

    >>> from gha_cp import Problem, verify
    >>> rows = [[-8, 1, 7], [2, -5, 3], [6, 9, 4]]
    >>> first = verify(rows, Problem.parse("H(3;3)")).violations[0]
    >>> print(first.property, first.side, first.line, first.message, sep="; ")
    zero sum; column; 1; column 2 sums to 5

    `decided` is False when the search for an ordering gave up: the property is then neither shown
    nor refuted.
    """

    property: str
    message: str
    side: Side | None = None
    line: int | None = None
    decided: bool = True

    def __str__(self) -> str:
        return self.message


def listed(
    name: str, places: Ints, message: Callable[[int], str], side: Side | None = None
) -> Iterator[Violation]:
    """A violation for each of the first places, and one that counts the rest."""
    if not len(places):
        return
    for place in places[:MOST_LISTED].tolist():
        if side is None:
            yield Violation(name, message(place))
        else:
            yield Violation(name, f"{side} {place + 1} {message(place)}", side, place)
    if len(places) > MOST_LISTED:
        yield Violation(name, f"{name} fails in {len(places) - MOST_LISTED:,} more places", side)
