"""Conditions on the sums of lines, and on the sums that are given for them."""

import numpy as np

from gha_cp.base.indexing import Ints, offsets, where
from gha_cp.core.array import SIDES, Side
from gha_cp.core.conditions.parity import parities_of_support
from gha_cp.core.problem import Problem, Sum
from gha_cp.groups import CyclicGroup


def no_short_zero_sum(problem: Problem) -> str | None:
    """One entry is never zero, and two add up to zero only as x and -x."""
    if problem.sum is not Sum.ZERO:
        return None
    for side in SIDES:
        weights, (lightest, _) = problem.weights(side), problem.weight_range(side)
        if lightest > 2:
            continue
        if lightest == 1:
            return f"{side} {np.argmax(weights == 1) + 1} has weight 1, so it cannot sum to zero"
        if (lines := np.count_nonzero(weights == 2)) > (pairs := _opposite_pairs(problem)):
            return (
                f"a zero-sum {side} of weight 2 holds x and -x; there are {lines} such {side}s, "
                f"but with lambda = {problem.multiplicity} the support has {pairs} such pairs"
            )
    return None


def fixed_total(problem: Problem) -> str | None:
    """When neither signs nor orderings can change the total, it is that of the support."""
    group = problem.group
    one_line = problem.sum is Sum.NONZERO and 1 in problem.shape
    if not (
        (problem.sum is Sum.ZERO or one_line) and group.is_abelian and _signs_are_fixed(problem)
    ):
        return None
    total = int(_support_total(problem))
    if problem.integer:
        fact = f"the entries add up to {total} in Z"
    else:
        fact = f"the entries add up to {group.label(total) if total else 'zero'} in {group.name}"
    why = "the support is signed" if problem.signed else "the support holds only involutions"
    if one_line and not total:
        return f"{why}, so {fact}, and one line holds them all"
    if total and not one_line:
        return f"{why}, so {fact}, and the rows cannot all sum to zero"
    return None


def triples_modulo_three(problem: Problem) -> str | None:
    """Three non-multiples of 3 with zero sum agree modulo 3. This rules out H_3n(n;3).

    In Z_v, a sum of period P is zero modulo v/P.
    """
    modulus, support = problem.group.order // (problem.period or 1), problem.support
    if not (
        (problem.sum is Sum.ZERO or problem.period)
        and isinstance(problem.group, CyclicGroup)
        and (problem.integer or modulus % 3 == 0)
        and any(problem.weight_range(side) == (3, 3) for side in SIDES)
        and 3 not in support.elements[:3].tolist()
        and ((values := problem.group.signed(support.elements)) % 3).all()
    ):
        return None
    total = int((np.where(values % 3 == 1, values, -values) * support.counts).sum())
    if not (total if problem.integer else total % modulus):
        return None
    where = "in Z" if problem.integer else f"modulo {modulus}"
    return (
        f"no entry is a multiple of 3, so a line of weight 3 that sums to 0 {where} has entries "
        "that agree modulo 3; with such lines negated to make every entry 1 modulo 3, the total "
        f"is {total}, which is not 0 {where}"
    )


def strictness_needs_sums(problem: Problem) -> str | None:
    if problem.strictly_weak and not problem.asks_sums:
        return "nothing is asked of the sums, so any signs make an ordinary array of a weak one"
    return None


def nonzero_sums_can_be_signed(problem: Problem) -> str | None:
    """Unless elements of order 2 interfere, one sign for each cell always avoids zero sums."""
    group, given = problem.group, _given(problem)
    if not problem.strictly_weak or problem.sum is not Sum.NONZERO or problem.period or given:
        return None
    why = f"{'Z' if problem.integer else group.name} has no element of order 2"
    if not problem.integer and group.order % 2 == 0:
        doubles = group.multiples(problem.support.multiset(), 2)
        _, sharing = np.unique(np.minimum(doubles, group.negate(doubles)), return_counts=True)
        if not doubles.all() or sharing.max() > 3:
            return None
        why = "no entry has order 2, and no four have the same double up to sign"
    return f"{why}, so some signs make every sum nonzero, and no array is strictly weak"


def _support_total(problem: Problem) -> Ints:
    terms, group = problem.support.multiset(), problem.group
    in_z = problem.integer and isinstance(group, CyclicGroup)
    return total_of(np.where(in_z & (2 * terms > group.order), terms - group.order, terms), problem)


def total_of(terms: Ints, problem: Problem) -> Ints:
    """The sum along the first axis, in Z or in the abelian group."""
    if problem.integer:
        return np.asarray(terms.sum(axis=0))
    while len(terms) > 1:
        terms = np.concatenate([terms, np.zeros_like(terms[: len(terms) % 2])])
        terms = problem.group.add(terms[::2], terms[1::2])
    return np.asarray(terms[0])


def _signs_are_fixed(problem: Problem) -> bool:
    group, elements = problem.group, problem.support.elements
    if problem.signed or problem.integer:
        return problem.signed
    return len(elements) <= group.involution_count and not group.add(elements, elements).any()


def _opposite_pairs(problem: Problem) -> int:
    elements, counts = problem.support.elements, problem.support.counts
    if not problem.signed:
        return int((counts // 2).sum())
    negatives = problem.group.negate(elements)
    _, mine, theirs = np.intersect1d(elements, negatives, return_indices=True)
    return int(np.minimum(counts[mine], counts[theirs]).sum()) // 2


def given_sums_are_allowed(problem: Problem) -> str | None:
    for side, sums in _given(problem):
        if problem.period:
            wrong, asked = (
                problem.group.periods(sums) != problem.period,
                f"of order {problem.period}",
            )
        else:
            wrong, asked = (sums == 0) & (problem.sum is Sum.NONZERO), "nonzero"
        if len(lines := where(wrong)):
            return f"every sum must be {asked}, but the one given for {side} {lines[0] + 1} is not"
    return None


def given_sums_within_reach(problem: Problem) -> str | None:
    """An integer line of weight w adds up to at most the w largest absolute values."""
    group = problem.group
    for side, sums in _given(problem):
        if not (problem.integer and isinstance(group, CyclicGroup)):
            break
        sizes = np.sort(np.abs(group.signed(problem.support.multiset())))
        reach = offsets(sizes[::-1])[problem.weights(side)]
        if len(lines := where(np.abs(sums) > reach)):
            line = lines[0]
            return (
                f"{side} {line + 1} must add up to {sums[line]}, but its "
                f"{problem.weights(side)[line]} entries reach at most {reach[line]} in size"
            )
    return None


def given_totals_agree(problem: Problem) -> str | None:
    """In an abelian group, the rows and the columns of an array add up to the same total."""
    rows, columns = problem.row_sums, problem.column_sums
    if rows is None or columns is None or not problem.group.is_abelian:
        return None
    totals = [total_of(sums.reshape(problem.arrays, -1).T, problem) for sums in (rows, columns)]
    if not len(unequal := where(totals[0] != totals[1])):
        return None
    first, second = (_label(total[unequal[0]], problem) for total in totals)
    which = f" of array {unequal[0] + 1}" * (problem.arrays > 1)
    return (
        f"the row sums{which} add up to {first} and the column sums to {second}, "
        "but both are the total of the entries"
    )


def given_total_fits_the_support(problem: Problem) -> str | None:
    """The sums of one side add up to the total of the entries, whose parity the support fixes."""
    for side, sums in _given(problem):
        if problem.group.is_abelian and _signs_are_fixed(problem):
            asked, total = total_of(sums, problem), _support_total(problem)
            if asked != total:
                return (
                    f"the {side} sums add up to {_label(asked, problem)}, but the entries, whose "
                    f"signs are fixed, add up to {_label(total, problem)}"
                )
        parities = sums & 1 if problem.integer else problem.group.parities(sums)
        of_support = parities_of_support(problem) * (problem.support.counts & 1)
        if np.bitwise_xor.reduce(parities) != np.bitwise_xor.reduce(of_support):
            return (
                f"the {side} sums and the support add up to totals of different parity, "
                "and signs do not change a parity"
            )
    return None


def _given(problem: Problem) -> list[tuple[Side, Ints]]:
    if problem.row_sums is None and problem.column_sums is None:
        return []
    return [(side, sums) for side in SIDES if (sums := problem.line_sums(side)) is not None]


def _label(total: Ints, problem: Problem) -> int | str:
    return int(total) if problem.integer else problem.group.label(int(total))
