"""Notation with letters in it, and the shapes and weights that it stands for."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.notation import listed_weights
from gha_cp.core.problem.notation import known_notation
from gha_cp.experiments.expressions import Expression, divisors

Shape = tuple[int, int, int, int]
Weights = tuple[int, ...]

_MOST_SEQUENCES = 1_000_000


@dataclass(frozen=True)
class Template:
    """m, n, h and k as formulas, and the options that the notation implies."""

    slots: tuple[Expression, ...]
    options: dict[str, Any]
    name: str
    states_weights: bool
    letters: set[str]


def parse_template(text: object, ranged: Collection[str] = ()) -> Template:
    """`ranged` holds the letters that have a range, so that `mc` can be their product."""
    read, options = known_notation(text)
    slots = read.m, read.n, read.h, read.k
    letters = {*ranged, *(slot for slot in slots if len(slot) == 1 and slot.isalpha())}
    if any(len(listed_weights(slot) or ()) > 1 for slot in slots):
        raise InputError(f"{quoted(text)} lists its weights; in a sweep, give rows and columns")
    formulas = tuple(Expression(slot, letters) for slot in slots)
    return Template(formulas, options | read.indices, read.name, read.states_weights, letters)


def shapes_with_sides(m: int, n: int) -> Iterator[Shape]:
    """Every (m, n, h, k) with mh = nk, h <= n and k <= m."""
    common = math.gcd(m, n) if min(m, n) > 0 else 0
    return ((m, n, n // common * j, m // common * j) for j in range(1, common + 1))


def shapes_with_cells(cells: int) -> Iterator[Shape]:
    sides = divisors(cells)
    return ((m, n, cells // m, cells // n) for m in sides for n in sides if cells <= m * n)


def weight_sequences(
    m: int, n: int, least: int, ordered: bool
) -> Iterator[tuple[Weights, Weights]]:
    """The row and column weights of the m x n 0/1 matrices: all, or the non-increasing ones."""
    limits.require_within(max(m, n), 20, "a side for which all weights are listed")
    count = max(m**n, n**m) if ordered else math.comb(m + n - 1, min(m, n))
    limits.require_within(count, _MOST_SEQUENCES, f"the number of weight sequences for {m} x {n}")
    by_total = defaultdict(list)
    for columns in _sequences(n, least, m, ordered):
        by_total[sum(columns)].append(columns)
    for rows in _sequences(m, least, n, ordered):
        room = [sum(min(weight, u) for weight in rows) for u in range(1, n + 1)]
        for columns in by_total[sum(rows)]:
            if _fits(columns, room):
                yield rows, columns


def _sequences(length: int, least: int, most: int, ordered: bool) -> Iterator[Weights]:
    if ordered:
        return product(range(least, most + 1), repeat=length)
    return combinations_with_replacement(range(most, least - 1, -1), length)


def _fits(columns: Weights, room: list[int]) -> bool:
    """Gale-Ryser, where `room[u - 1]` is what the rows can put into u columns."""
    needed = 0
    for weight, offered in zip(sorted(columns, reverse=True), room, strict=True):
        needed += weight
        if needed > offered:
            return False
    return True
