"""Notation with letters, and the loops over its shapes, its weights and its free letters."""

import math
import operator
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement, product
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.notation import listed_weights
from gha_cp.core.problem.notation import known_notation
from gha_cp.experiments.expressions import SweepFormula, Values, divisors
from gha_cp.experiments.families.steps import Step, step_for

Shape = tuple[int, int, int, int]
Weights = tuple[int, ...]

_MOST_SEQUENCES = 1_000_000
# The number of filled cells. No formula can spell this name, so it never meets a user's letter.
CELLS = "#cells"
# Those of one array, if the problem is a set.
MEMBER_CELLS = "#member cells"
_WEIGHTS = ("rows", "columns", MEMBER_CELLS)


@dataclass(frozen=True)
class Template:
    """m, n, h and k as formulas, and the options that the notation implies."""

    slots: tuple[SweepFormula, ...]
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
    formulas = tuple(SweepFormula(slot, letters) for slot in slots)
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
            # Gale-Ryser, where `room[u - 1]` is what the rows can put into u columns.
            if all(map(operator.le, accumulate(sorted(columns, reverse=True)), room)):
                yield rows, columns


def _sequences(length: int, least: int, most: int, ordered: bool) -> Iterator[Weights]:
    if ordered:
        return product(range(least, most + 1), repeat=length)
    return combinations_with_replacement(range(most, least - 1, -1), length)


def free_letters(template: Template, ranged: Collection[str]) -> list[str]:
    bare = (letter for slot in template.slots if (letter := bare_letter(slot)))
    return [letter for letter in dict.fromkeys(bare) if letter not in ranged]


def bare_letter(formula: SweepFormula) -> str | None:
    return next(iter(formula.letters)) if formula.text.isidentifier() and formula.letters else None


def uniform_step(template: Template) -> Step:
    def choices(known: Values) -> Iterator[tuple[Any, ...]]:
        m, n, h, k = shape = [slot(known) for slot in template.slots]
        if all(isinstance(number, int) for number in shape):
            yield f"{h}^{m}", f"{k}^{n}", m * h

    return Step(_WEIGHTS, _letters(template.slots), choices)


def sequences_step(template: Template, ordered: bool, least: int) -> Step:
    def choices(known: Values) -> Iterator[tuple[Any, ...]]:
        m, n = (slot(known) for slot in template.slots[:2])
        if isinstance(m, int) and isinstance(n, int) and min(m, n) > 0:
            for rows, columns in weight_sequences(m, n, least, ordered):
                yield rows, columns, sum(rows)

    return Step(_WEIGHTS, _letters(template.slots), choices)


def free_shape_step(template: Template, free: list[str], least: int, source: str | None) -> Step:
    """Every value of the free letters that makes a shape.

    If the other parameters do not bound them, the number of cells comes from `source`, which is
    "N" or "group".
    """
    letters = [letter if (letter := bare_letter(slot)) in free else None for slot in template.slots]
    fixed = tuple(slot for slot in template.slots if slot.letters.isdisjoint(free))
    given = [slot in fixed for slot in template.slots]
    bounded = any(given[i] and given[j] for i, j in ((0, 1), (0, 2), (1, 3)))
    if not bounded and source is None:
        endless = next(letter for letter in letters if letter)
        raise InputError(
            f"{endless} has no range and is unbounded; add one, as in --range {endless}=3..30"
        )

    def choices(known: Values) -> Iterator[tuple[Any, ...]]:
        stated = [slot(known) if slot in fixed else None for slot in template.slots]
        if not all(isinstance(x, int) for x, there in zip(stated, given, strict=True) if there):
            return
        m, n, h, k = stated
        if m is not None and n is not None:
            shapes = shapes_with_sides(m, n)
        elif m is not None and h is not None:
            shapes = shapes_with_cells(m * h)
        elif n is not None and k is not None:
            shapes = shapes_with_cells(n * k)
        else:
            cells = known["N"] if source == "N" else _cells_of_group(known)
            each, rest = divmod(cells, max(known["arrays"], 1))
            shapes = shapes_with_cells(0 if rest else each)
        trial = dict(known)
        for shape in shapes:
            trial.update(item for item in zip(letters, shape, strict=True) if item[0])  # type: ignore[misc]
            heavy = all(shape[i] >= least or given[i] for i in (2, 3))
            if heavy and shape == tuple(slot(trial) for slot in template.slots):
                yield tuple(trial[letter] for letter in free)

    sources = ["arrays", *(["N"] if source == "N" else ["group", "relative", "multiplicity"])]
    return Step(tuple(free), _letters(fixed).union(() if bounded else sources), choices)


def free_relative_step(letter: str, group_is_given: bool) -> Step:
    """Each t that is the order of a subgroup of a group of order 2N/lambda + t."""

    def values(known: Values) -> list[int]:
        outside, rest = divmod(2 * known[CELLS], max(known["multiplicity"], 1))
        return [
            t
            for t in divisors(0 if rest else outside)
            if not group_is_given or known["group"].order == outside + t
        ]

    return step_for(letter, [CELLS, "multiplicity", *["group"] * group_is_given], values)


def _cells_of_group(known: Values) -> int:
    doubled: int = known["multiplicity"] * (known["group"].order - known["relative"])
    return 0 if doubled % 2 else doubled // 2


def _letters(formulas: tuple[SweepFormula, ...]) -> frozenset[str]:
    return frozenset(letter for formula in formulas for letter in formula.letters)
