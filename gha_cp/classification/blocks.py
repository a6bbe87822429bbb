"""Every way to fill one line, as bit sets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice
from math import comb
from typing import NamedTuple

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Bools, Ints
from gha_cp.classification.kernels.keys import SIGN_SHIFT
from gha_cp.classification.layouts import LineKind
from gha_cp.classification.records import require_time
from gha_cp.core.problem import Problem, Sum
from gha_cp.groups import CyclicGroup

MOST_FILLINGS = 400_000_000
_MOST_BLOCKS = 8_000_000
_CHUNK = 1 << 18
_LONGEST_CHUNKED = 24

Forms = Sequence[tuple[int, ...]]


class TooManyBlocks(Exception):
    pass


class LineFillings(NamedTuple):
    """The fillings of one side's lines, with the number of each one's kind, and how many lines
    each kind has."""

    keys: Ints
    kinds: Ints
    quotas: list[int]


def filling_count(elements: int, weight: int) -> int:
    """How many fillings are tried for a line."""
    return comb(elements, weight) << weight if weight <= _LONGEST_CHUNKED else MOST_FILLINGS + 1


def list_blocks(
    problem: Problem, forms: Forms, lines: Sequence[LineKind], budget: Budget
) -> LineFillings:
    quotas = Counter(lines)
    keys, kinds, listed = [], [], 0
    for number, kind in enumerate(quotas):
        for chunk in _fillings(problem, forms, kind):
            require_time(budget)
            if (listed := listed + len(chunk)) > _MOST_BLOCKS:
                raise TooManyBlocks
            keys.append(chunk)
            kinds.append(np.full(len(chunk), number))
    nothing = np.zeros(0, dtype=np.int64)
    return LineFillings(
        np.concatenate([nothing, *keys]), np.concatenate([nothing, *kinds]), list(quotas.values())
    )


def renumbered(blocks: LineFillings, elements: int) -> LineFillings:
    """The same blocks, with the elements numbered from the other end."""
    keys, both = np.zeros_like(blocks.keys), 1 | 1 << SIGN_SHIFT
    for element in range(elements):
        keys |= (blocks.keys >> element & both) << (elements - 1 - element)
    return blocks._replace(keys=keys)


def _fillings(problem: Problem, forms: Forms, kind: LineKind) -> Iterator[Ints]:
    group, weight = problem.group, kind.weight
    values = np.array([(own[0], own[-1]) for own in forms])
    unsigned = sum(1 << e for e, own in enumerate(forms) if len(own) == 1) << SIGN_SHIFT
    add = np.add if isinstance(group, CyclicGroup) else group.add
    subsets = combinations(range(len(forms)), weight)
    while len(
        chosen := np.fromiter(
            chain.from_iterable(islice(subsets, 1 + (_CHUNK >> weight))), dtype=np.int64
        ).reshape(-1, weight)
    ):
        # Bit p of a sum's first index is the sign of the subset's element p.
        sums = values[chosen[:, 0]].T
        for place in range(1, weight):
            sums = add(values[chosen[:, place]].T[:, None], sums).reshape(-1, len(chosen))
        signs, subset = np.nonzero(_are_right(sums, problem, kind))
        keys = (1 << chosen).sum(axis=1)[subset]
        for place in range(weight):
            keys |= (signs >> place & 1) << (SIGN_SHIFT + chosen[subset, place])
        right = keys & unsigned == 0
        if problem.shiftable:
            positive = sum(
                values[chosen[subset, place], signs >> place & 1] > 0 for place in range(weight)
            )
            right &= 2 * positive == weight
        yield keys[right]


def _are_right(sums: Ints, problem: Problem, kind: LineKind) -> Bools:
    order = problem.group.order
    if not problem.integer:
        # NumPy divides by a constant much faster than it takes a remainder.
        sums = sums - sums // order * order
    right = np.ones(sums.shape, dtype=bool)
    for total in kind.sums:
        right &= sums == (total if problem.integer else total % order)
    if problem.period:
        right &= problem.group.periods(sums) == problem.period
    elif problem.sum is not Sum.ANY:
        right &= (sums == 0) == (problem.sum is Sum.ZERO)
    return right
