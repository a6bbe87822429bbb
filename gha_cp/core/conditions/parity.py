"""Conditions modulo 2 and 4. A homomorphism onto Z_2 forgets signs and orderings."""

from math import gcd

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import SIDES, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.groups import CyclicGroup


def even_total(problem: Problem) -> str | None:
    """When each line's sum is even, so is that of the support."""
    if not _sums_are_even(problem):
        return None
    support, parities = problem.support, parities_of_support(problem)
    if not np.bitwise_xor.reduce(parities if support.is_set else parities * (support.counts & 1)):
        return None
    aim = f"have period {problem.period}" if problem.period else "sum to zero"
    if not isinstance(problem.group, CyclicGroup):
        return (
            f"a homomorphism of {problem.group.name} onto Z_2 maps an odd number of the "
            f"{problem.cells} entries to 1, so the rows cannot all {aim}"
        )
    total = int((problem.group.signed(support.elements) * support.counts).sum())
    where = "in Z" if problem.integer else f"modulo the even number {problem.group.order}"
    classical = problem.relative == 1 == problem.multiplicity and problem.support_text is None
    return (
        f"the support adds up to {total}, which is odd whatever the signs, so the rows cannot all "
        f"{aim} {where}"
    ) + f" (N = {problem.cells} must be 0 or 3 modulo 4)" * classical


def even_weights(problem: Problem) -> str | None:
    """If some homomorphism onto Z_2 maps every entry to 1, a line of even sum has even weight."""
    if not _sums_are_even(problem):
        return None
    for side in SIDES:
        weights = problem.weights(side)
        if np.count_nonzero(weights & 1) and _all_odd_under_some_map(parities_of_support(problem)):
            line = np.argmax(weights & 1)
            return (
                "every element of the support is odd under a homomorphism onto Z_2, so each line "
                f"needs an even weight, but {side} {line + 1} has weight {weights[line]}"
            )
    return None


def even_halves(problem: Problem) -> str | None:
    """In two full rows, a column of even sum gives each row an entry of the same parity."""
    for side, lines in zip(SIDES, problem.member_shape, strict=True):
        if lines != 2 or problem.weight_range(side.other) != (2, 2):
            continue
        along, across = (_parities_of_sums(problem, each) for each in (side, side.other))
        if along is None or across is None or across.any():
            continue
        kinds, cells = np.unique(
            parities_of_support(problem).repeat(problem.support.counts), return_counts=True
        )
        half = np.bitwise_xor.reduce(kinds * (cells // 2 & 1))
        if (cells & 1).any() or half == np.bitwise_xor.reduce(along[::2]):
            continue
        first = f"{side} 1" if problem.arrays == 1 else f"the first {side}s"
        premise = f"each {side.other} holds two entries of the same parity, one for each {side}, so"
        if isinstance(problem.group, CyclicGroup):
            odd = int(cells[kinds == 1].sum())
            return (
                f"{premise} {odd // 2} of the {odd} odd entries lie in {first}; that total is "
                f"{'odd' if half else 'even'} whatever the signs, unlike the sum that is asked"
            )
        return (
            f"{premise} a homomorphism of {problem.group.name} onto Z_2 maps the total of "
            f"{first} to another value than the sum that is asked"
        )
    return None


def short_alternating_lines(problem: Problem) -> str | None:
    """Up to four alternating entries add up to less than v in size, so a zero sum is one in Z."""
    total = _alternating_total(problem)
    light = [side for side in SIDES if total and total % 2 and problem.weight_range(side)[1] <= 4]
    if not light:
        return None
    return (
        f"a {light[0]} has at most 4 alternating entries, so it sums to 0 modulo "
        f"{problem.group.order} only if it does in Z; but the support adds up to {total}, which "
        "is odd whatever the signs"
    )


def checkerboard_total(problem: Problem) -> str | None:
    """Zero sums under the signs of a checkerboard split the support into four equal parts."""
    group, (m, n) = problem.group, problem.member_shape
    if problem.cells != problem.arrays * m * n or (total := _alternating_total(problem)) is None:
        return None
    if not total % (divisor := 4 if problem.integer else gcd(4, group.order)):
        return None
    return (
        "the signs of a full alternating array form a checkerboard, so zero sums split the "
        f"absolute values into four parts with equal sums; but they add up to {total}, which is "
        f"not a multiple of {divisor}"
    )


def even_period(problem: Problem) -> str | None:
    """In Z_v, a sum of even order P is an odd multiple of v/P."""
    group, period, (m, n) = problem.group, problem.period, problem.shape
    if not (period and period % 2 == 0 and isinstance(group, CyclicGroup)):
        return None
    step = group.order // period
    premise = f"a sum of order {period} in {group.name} is an odd multiple of {step}, so"
    if (m - n) % 2:
        return f"{premise} {m} rows and {n} columns cannot have the same total"
    total = int((group.signed(problem.support.elements) * problem.support.counts).sum())
    if step % 2 and (total - m) % 2:
        return (
            f"{premise} the total of {m} rows is {'odd' if m % 2 else 'even'}, but the support "
            f"adds up to {total}, and signs do not change its parity"
        )
    return None


def _alternating_total(problem: Problem) -> int | None:
    """The sum of the absolute values, if the array is over Z_v, alternating and zero-sum."""
    group, support = problem.group, problem.support
    if not (problem.alternating and problem.sum is Sum.ZERO and isinstance(group, CyclicGroup)):
        return None
    return int((np.abs(group.signed(support.elements)) * support.counts).sum())


def _sums_are_even(problem: Problem) -> bool:
    """Whether a map onto Z_2 may exist, and each one takes each line's sum to 0."""
    group = problem.group
    if group.order % 2 and not problem.integer:
        return False
    if problem.period is None:
        return problem.sum is Sum.ZERO
    cyclic = isinstance(group, CyclicGroup)
    return problem.period % 2 == 1 or (cyclic and group.order // problem.period % 2 == 0)


def _parities_of_sums(problem: Problem, side: Side) -> Ints | None:
    """That of each line's sum, where the problem fixes them."""
    if (sums := problem.line_sums(side)) is not None:
        return sums & 1 if problem.integer else problem.group.parities(sums)
    return np.zeros_like(problem.weights(side)) if _sums_are_even(problem) else None


def parities_of_support(problem: Problem) -> Ints:
    elements, group = problem.support.elements, problem.group
    if problem.integer and isinstance(group, CyclicGroup):
        return (group.signed(elements) if problem.signed else elements) & 1
    return group.parities(elements)


def _all_odd_under_some_map(masks: Ints) -> bool:
    """Whether the equations <map, mask> = 1 over Z_2 have a solution, by elimination."""
    if np.count_nonzero(masks) < len(masks):
        return False
    equations = np.unique(masks) * 2 + 1
    while (pivot := int(equations.max())) > 1:
        equations = np.minimum(equations, equations ^ pivot)
    return pivot == 0
