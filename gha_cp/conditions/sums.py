"""Conditions on sums and partial sums."""

import numpy as np

from gha_cp.array import Side
from gha_cp.groups import CyclicGroup
from gha_cp.indexing import Ints
from gha_cp.problem import Problem, Sum


def no_short_zero_sum(problem: Problem) -> str | None:
    """One entry is never zero, and two add up to zero only as x and -x."""
    if problem.sum is not Sum.ZERO:
        return None
    for side in Side:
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


def even_total(problem: Problem) -> str | None:
    """A homomorphism onto Z_2 forgets signs and order, so the support's images add up to 0."""
    if not _parity_matters(problem):
        return None
    support, parities = problem.support, _parities(problem)
    if not np.bitwise_xor.reduce(parities if support.is_set else parities * (support.counts & 1)):
        return None
    if not isinstance(problem.group, CyclicGroup):
        return (
            f"a homomorphism of {problem.group.name} onto Z_2 maps an odd number of the "
            f"{problem.cells} entries to 1, so some row has an odd sum"
        )
    total = int((problem.group.signed(support.elements) * support.counts).sum())
    where = "in Z" if problem.integer else f"modulo the even number {problem.group.order}"
    classical = problem.relative == 1 == problem.multiplicity and problem.support_text is None
    return (
        f"the support adds up to {total}, which is odd whatever the signs, so the rows cannot all "
        f"sum to zero {where}"
    ) + f" (N = {problem.cells} must be 0 or 3 modulo 4)" * classical


def even_weights(problem: Problem) -> str | None:
    """If some homomorphism onto Z_2 maps every entry to 1, a zero-sum line has even weight."""
    if not _parity_matters(problem):
        return None
    for side in Side:
        weights = problem.weights(side)
        if np.count_nonzero(weights & 1) and _all_odd_under_some_map(_parities(problem)):
            line = np.argmax(weights & 1)
            return (
                "every element of the support is odd under a homomorphism onto Z_2, so each line "
                f"needs an even weight, but {side} {line + 1} has weight {weights[line]}"
            )
    return None


def signed_total(problem: Problem) -> str | None:
    """With signs given and order immaterial, the whole support must add up to zero."""
    group, support = problem.group, problem.support
    if not (problem.signed and problem.sum is Sum.ZERO and group.is_abelian):
        return None
    terms = support.multiset()
    if problem.integer and isinstance(group, CyclicGroup):
        total = int(group.signed(terms).sum())
        return f"the signed support adds up to {total} in Z, not to 0" if total else None
    while len(terms) > 1:
        terms = np.append(terms, [0] * (len(terms) % 2)).astype(np.int64)
        terms = group.add(terms[::2], terms[1::2])
    if not terms[0]:
        return None
    return f"the signed support adds up to {group.label(int(terms[0]))} in {group.name}, not to 0"


def triples_modulo_three(problem: Problem) -> str | None:
    """Three non-multiples of 3 with zero sum agree modulo 3. This rules out H_3n(n;3)."""
    v, support = problem.group.order, problem.support
    if not (
        problem.sum is Sum.ZERO
        and isinstance(problem.group, CyclicGroup)
        and (problem.integer or v % 3 == 0)
        and any(problem.weight_range(side) == (3, 3) for side in Side)
        and 3 not in support.elements[:3].tolist()
        and ((values := problem.group.signed(support.elements)) % 3).all()
    ):
        return None
    total = int((np.where(values % 3 == 1, values, -values) * support.counts).sum())
    if not (total if problem.integer else total % v):
        return None
    return (
        "no entry is a multiple of 3, so a zero-sum line of weight 3 has entries that agree "
        f"modulo 3; with such lines negated to make every entry 1 modulo 3, the total is {total}, "
        f"which is not 0{'' if problem.integer else f' modulo {v}'}"
    )


def period_exists(problem: Problem) -> str | None:
    group, period = problem.group, problem.period
    if period is None:
        return None
    listable = not isinstance(group, CyclicGroup) and group.order <= 10**5
    if group.order % period or (listable and period not in group.periods(np.arange(group.order))):
        return f"{group.name} has no element of order {period}, so no line has that period"
    return None


def room_for_partial_sums(problem: Problem) -> str | None:
    """A path or a cycle cannot have more vertices than the group has elements."""
    if not (problem.cycles or problem.simple):
        return None
    weight = max(problem.weight_range(side)[1] for side in Side)
    is_open = problem.sum is Sum.NONZERO and not problem.integer
    vertices = weight * (problem.period or 1 + is_open) if problem.cycles else weight + is_open
    if vertices <= problem.group.order:
        return None
    return (
        f"a line of weight {weight} must visit {vertices} distinct vertices, "
        f"but {problem.group.name} has only {problem.group.order} elements"
    )


def _opposite_pairs(problem: Problem) -> int:
    elements, counts = problem.support.elements, problem.support.counts
    if not problem.signed:
        return int((counts // 2).sum())
    negatives = problem.group.negate(elements)
    _, mine, theirs = np.intersect1d(elements, negatives, return_indices=True)
    return int(np.minimum(counts[mine], counts[theirs]).sum()) // 2


def _parity_matters(problem: Problem) -> bool:
    return problem.sum is Sum.ZERO and (problem.integer or problem.group.order % 2 == 0)


def _parities(problem: Problem) -> Ints:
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
