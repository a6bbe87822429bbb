"""Admissible weights up to a size, and supports to go with them."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from random import Random

from gha_cp.constructions import gale_ryser
from gha_cp.groups import Group
from gha_cp.groups.base import Label

Weights = tuple[list[int], list[int]]


def uniform_weights(most_cells: int, step: int = 1) -> Iterator[Weights]:
    """Constant weights that are multiples of `step`."""
    for cells in range(1, most_cells + 1):
        divisors = [weight for weight in range(step, cells + 1, step) if cells % weight == 0]
        for h, k in product(divisors, repeat=2):
            if h * k <= cells:
                yield [h] * (cells // h), [k] * (cells // k)


def all_weights(
    most_cells: int, random: Random, row_step: int = 1, column_step: int = 1
) -> Iterator[Weights]:
    """Each pair of multisets of weights that passes Gale-Ryser, in one random order."""
    for cells in range(1, most_cells + 1):
        sides = _partitions(cells, cells, row_step), _partitions(cells, cells, column_step)
        for rows, columns in product(*sides):
            if gale_ryser(rows, columns):
                yield random.sample(rows, len(rows)), random.sample(columns, len(columns))


def doubled_weights(most_cells: int, random: Random, row_step: int = 1) -> Iterator[Weights]:
    """Weights 2a, 2a, 2b, 2b, ... on both sides, as in Theorem 3.8."""
    for rows, columns in all_weights(most_cells // 4, random, row_step):
        yield _doubled(rows), _doubled(columns)


def subgroup_orders(cells: int) -> list[int]:
    """The u of Theorem 1.8 and Corollary 4.7."""
    return [1, *(u for u in range(4, cells + 1, 4) if cells % u == 0)]


def support_without_involution(cells: int, random: Random) -> tuple[int, list[int]]:
    """A v and a support for Theorem 4.4."""
    v = 2 * cells + random.choice([1, 1, 2, 3, 4, cells + 5])
    return v, sorted(random.sample(range(1, (v + 1) // 2), cells))


def shifted_pairs(size: int, random: Random) -> tuple[list[int], int, int]:
    """The S, x and v of Theorem 4.5. Half the time, x is the least allowed; so is v."""
    slots = sorted(random.sample(range(1, size // 2 + 3), size // 2))
    lower = [slot + pair + step for pair, slot in enumerate(slots) for step in (0, 1)]
    shift = lower[-1] - lower[0] + random.choice([1, 1, 2, 3])
    return lower, shift, 2 * (lower[-1] + shift) + random.choice([1, 1, 2, 3])


def support_at_bound(
    group: Group, noninvolutions: int, cells: int, random: Random
) -> dict[Label, int]:
    """Just that many distinct noninvolutions. Involutions, or else repeats, fill the rest."""
    elements = range(1, group.order)
    chosen = random.sample([x for x in elements if x < group.minus(x)], noninvolutions)
    involutions = [x for x in elements if x == group.minus(x)]
    others = random.choices(involutions or chosen, k=cells - noninvolutions)
    return Counter(map(group.label, chosen + others))


def _partitions(total: int, largest: int, step: int) -> Iterator[list[int]]:
    if not total:
        yield []
    for first in range(step, min(total, largest) + 1, step):
        for rest in _partitions(total - first, first, step):
            yield [first, *rest]


def _doubled(weights: list[int]) -> list[int]:
    return [2 * weight for weight in weights for _ in range(2)]
