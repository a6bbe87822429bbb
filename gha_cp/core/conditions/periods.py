"""Conditions on periods, paths and cycles (Sections 6 and 8)."""

from math import gcd

import numpy as np

from gha_cp.base import limits
from gha_cp.base.indexing import Ints, divisors_of, where
from gha_cp.core.array import SIDES
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.record import longest_line
from gha_cp.groups import CyclicGroup
from gha_cp.groups.base import prime_powers
from gha_cp.groups.subgroups import Subgroup, generated_subgroup


def period_exists(problem: Problem) -> str | None:
    group, period = problem.group, problem.period
    if period is None:
        return None
    if group.order % period or ((sums := _listed_sums(problem)) is not None and not len(sums)):
        return f"{group.name} has no element of order {period}, so no line has that period"
    return None


def room_for_partial_sums(problem: Problem) -> str | None:
    """A path or a cycle cannot have more vertices than the group has elements."""
    if not (problem.cycles or problem.simple):
        return None
    weight = longest_line(problem)
    vertices = weight
    if problem.sum is Sum.NONZERO and not problem.integer:
        if problem.cycles:
            vertices *= problem.period or next(prime_powers(problem.group.order))[0]
        else:
            vertices += 1
    if vertices <= problem.group.order:
        return None
    return (
        f"a line of weight {weight} must visit at least {vertices} distinct vertices, "
        f"but {problem.group.name} has only {problem.group.order} elements"
    )


def room_for_given_circuits(problem: Problem) -> str | None:
    """A given sum fixes how often its line's circuit passes through the line."""
    group = problem.group
    for side in SIDES:
        if not problem.cycles or (sums := problem.line_sums(side)) is None:
            continue
        periods = group.periods(sums % group.order)
        vertices = periods * problem.weights(side)
        for line in where(vertices > group.order)[:1]:
            return (
                f"the sum given for {side} {line + 1} has order {periods[line]}, so its circuit "
                f"must visit {vertices[line]} distinct vertices, but {group.name} has only "
                f"{group.order} elements"
            )
    return None


def cycles_avoid_the_subgroup(problem: Problem) -> str | None:
    """An entry in a normal subgroup that its line's sum generates closes the circuit early."""
    if not problem.cycles or (subgroup := _shared_subgroup(problem)) is None:
        return None
    support = problem.support
    inside = subgroup.holds(support.elements)
    cells = int(support.counts[inside].sum())
    alone = min(np.count_nonzero(problem.weights(side) == 1) for side in SIDES)
    if cells <= alone:
        return None
    lines = "each line's sum" if problem.period else "each sum that leaves room for a cycle"
    return (
        f"the multiples of {lines} include one subgroup of order {subgroup.order} of "
        f"{problem.group.name}, and a line with an entry in it has a cycle as its circuit only if "
        f"its weight is 1; the support fills {cells} cells from that subgroup, as with "
        f"{problem.group.label(int(support.elements[inside][0]))}, but at most {alone} cells are "
        "alone in their row and column"
    )


def pairs_in_the_quotient(problem: Problem) -> str | None:
    """Over Z_v, the entries of a line of weight 2 and period P are opposite modulo v/P."""
    if not (problem.period and isinstance(problem.group, CyclicGroup)):
        return None
    lines, side = max((np.count_nonzero(problem.weights(side) == 2), side) for side in SIDES)
    if not lines:
        return None
    modulus, entries = problem.group.order // problem.period, problem.support.multiset()
    _, sizes = np.unique(np.minimum(entries % modulus, -entries % modulus), return_counts=True)
    if lines <= (pairs := int((sizes // 2).sum())):
        return None
    return (
        f"a {side} of weight 2 and period {problem.period} holds x and -x modulo {modulus}; "
        f"there are {lines} such {side}s, but the support has {pairs} such pairs"
    )


def rings_of_pairs(problem: Problem) -> str | None:
    """With all weights 2, distinct entries, and only g and -g of order P, 2g fixes each ring."""
    period, rows = problem.period, problem.shape[0]
    if not (
        period in (2, 3, 4, 6)
        and isinstance(problem.group, CyclicGroup)
        and all(problem.weight_range(side) == (2, 2) for side in SIDES)
        and problem.support.is_set
    ):
        return None
    premise = f"with all weights 2 and period {period},"
    if period == 2:
        return f"{premise} the two neighbours of an entry would be equal, but no entry repeats"
    if rows % (ring := 2 if period == 4 else 3):
        return (
            f"{premise} distinct entries form rings through {ring} rows each, "
            f"but there are {rows} rows"
        )
    return None


def _listed_sums(problem: Problem) -> Ints | None:
    """The elements whose order is the period, in a noncyclic group that is small enough to list."""
    group = problem.group
    if isinstance(group, CyclicGroup) or group.order > limits.PERMUTATION_GROUP_ORDER:
        return None
    return where(group.periods(np.arange(group.order)) == problem.period)


def _shared_subgroup(problem: Problem) -> Subgroup | None:
    """Elements that each cell, unless it is alone, finds among the multiples of a line's sum."""
    group = problem.group
    if isinstance(group, CyclicGroup):
        return Subgroup(group, problem.period or _shared_order(problem))
    if not problem.period or (sums := _listed_sums(problem)) is None:
        return None
    multiples = (group.multiples(sums, factor) for factor in divisors_of(problem.period))
    subgroups = ((generated_subgroup(group, some[:1]), some) for some in multiples)
    return next(subgroup for subgroup, some in subgroups if subgroup.holds(some).all())


def _shared_order(problem: Problem) -> int:
    """Over Z_v, what divides the order of each nonzero sum that leaves room for a cycle."""
    if problem.sum is not Sum.NONZERO or problem.integer:
        return 1
    order, weight = problem.group.order, max(2, *(problem.weight_range(s)[0] for s in SIDES))
    return gcd(*(prime for prime, _ in prime_powers(order) if prime * weight <= order)) or 1
