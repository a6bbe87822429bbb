"""Notation with letters in it, and the shapes and weights that it stands for."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from typing import Any, NoReturn

from gha_cp import limits
from gha_cp.errors import InputError, quoted
from gha_cp.experiments.expressions import Expression, divisors
from gha_cp.experiments.spelling import plain_notation
from gha_cp.problem.notation import parse_notation
from gha_cp.text.tokens import split_outside_brackets

Shape = tuple[int, int, int, int]
Weights = tuple[int, ...]

_MOST_SEQUENCES = 1_000_000
_INDEX = r"\{[^{}]+\}|[0-9]+|lambda|[^\W\d_]"
_NOTATION = re.compile(
    rf"(?:\^(?P<before>{_INDEX}))?(?P<kind>(?i:NASM|GHA|IHS|[A-Z]{{0,3}}?H))"
    rf"(?:\^(?P<early>{_INDEX}))?(?:_?(?P<relative>[0-9]+[^\W\d_]|{_INDEX}))?"
    rf"(?:\^(?P<late>{_INDEX}))?\((?P<arguments>.*)\)"
)
_SHAPE_OPTIONS = ("rows", "columns", "multiplicity", "arrays")


@dataclass(frozen=True)
class Template:
    """m, n, h and k as formulas, and the options that the notation implies."""

    slots: tuple[Expression, ...]
    options: dict[str, Any]
    is_nasm: bool
    states_weights: bool
    letters: set[str]


def parse_template(text: object, ranged: Collection[str] = ()) -> Template:
    """`ranged` holds the letters that have a range, so that `mc` can be their product."""
    tight = plain_notation(text) if isinstance(text, str) and len(text) < 2000 else ""
    match = _NOTATION.fullmatch(tight) if len(tight) < 500 else None
    folds = [fold for fold in match.group("before", "early", "late") if fold] if match else []
    if not match or len(folds) > 1:
        _refuse(text)
    kind = match["kind"].upper()
    options = _options_of_kind(kind, text)
    parts = [
        split_outside_brackets(part) for part in split_outside_brackets(match["arguments"], ";")
    ]
    match parts:
        case [[_, _], [count]] if kind == "IHS":
            options["arrays"] = count
            del parts[1]
        case _ if kind == "IHS":
            raise InputError(f"the parameters of {quoted(text)} must be m,n;c")
    match parts:
        case [[n], [k]]:
            slots = n, n, k, k
        case [[m, n]]:
            slots = m, n, n, m
        case [[m, n], [h, k]] | [[m, n], [h], [k]]:
            slots = m, n, h, k
        case _:
            raise InputError(f"the parameters of {quoted(text)} must be m,n;h,k or n;k or m,n")
    for option, index in (("multiplicity", "".join(folds)), ("relative", match["relative"])):
        if index and kind == "NASM":
            raise InputError(f"a NASM has no lambda and no t, unlike {quoted(text)}")
        if index:
            options[option] = index.strip("{}")
    letters = {*ranged, *(slot for slot in slots if len(slot) == 1 and slot.isalpha())}
    formulas = tuple(Expression(slot, letters) for slot in slots)
    return Template(formulas, options, kind == "NASM", len(parts) > 1, letters)


def _options_of_kind(kind: str, text: object) -> dict[str, Any]:
    """What the letters before the bracket mean is learnt from an instance."""
    try:
        options = parse_notation(f"{kind}(3,3;1)" if kind == "IHS" else f"{kind}(3;3)")
    except InputError:
        _refuse(text)
    return {key: value for key, value in options.items() if key not in _SHAPE_OPTIONS}


def _refuse(text: object) -> NoReturn:
    raise InputError(
        f"cannot read {quoted(text)}: it is no file, and no notation like H(m,n;h,k), "
        "H_t(n;k), ^2H(n;k), NH(n;k), IHS(m,n;c) or NASM(m,n;h,k)"
    )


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
