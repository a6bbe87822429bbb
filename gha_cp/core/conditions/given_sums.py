"""Conditions on the sums that are given for the lines."""

from collections.abc import Iterator

import numpy as np

from gha_cp.base.indexing import Ints, offsets, where
from gha_cp.core.array import Side
from gha_cp.core.conditions.parity import parities_of_support
from gha_cp.core.conditions.sums import signs_are_fixed, support_total, total_of
from gha_cp.core.problem import Problem, Sum
from gha_cp.groups import CyclicGroup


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
        if problem.group.is_abelian and signs_are_fixed(problem):
            asked, total = total_of(sums, problem), support_total(problem)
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


def _given(problem: Problem) -> Iterator[tuple[Side, Ints]]:
    return ((side, sums) for side in Side if (sums := problem.line_sums(side)) is not None)


def _label(total: Ints, problem: Problem) -> int | str:
    return int(total) if problem.integer else problem.group.label(int(total))
