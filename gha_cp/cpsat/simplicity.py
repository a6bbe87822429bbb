"""Simple lines (Definition 1.6) and circuits that are cycles (Section 8), by partial sums."""

from math import isqrt

import numpy as np
from ortools.sat.python.cp_model import IntVar

from gha_cp.core.problem import Problem, Sum
from gha_cp.cpsat.arithmetic import GroupConstraints
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.sums import allowed_sums
from gha_cp.groups import CyclicGroup


def add_simple(draft: Draft, partial_sums: list[IntVar]) -> None:
    draft.charge(len(partial_sums) ** 2 // 8)
    draft.model.add_all_different(partial_sums)
    for partial in partial_sums[:-1]:
        draft.model.add(partial != 0)


def add_cycle(arithmetic: GroupConstraints, problem: Problem, partial_sums: list[IntVar]) -> None:
    """The cosets <g> + s_i are distinct, where g is the line's sum."""
    arithmetic.draft.charge(len(partial_sums) ** 2 // 8)
    if problem.sum is Sum.ZERO:
        cosets = partial_sums
    elif isinstance(problem.group, CyclicGroup):
        cosets = _residues(arithmetic.draft, problem, partial_sums)
    else:
        cosets = _least_in_cosets(arithmetic, problem, partial_sums)
    arithmetic.draft.model.add_all_different(cosets)


def _residues(draft: Draft, problem: Problem, partial_sums: list[IntVar]) -> list[IntVar]:
    """Residues are distinct modulo gcd(g, v) exactly when they are modulo some divisor of it."""
    v = problem.group.order
    if problem.period:
        divisors = np.array([v // np.gcd(v, problem.period)])
    else:
        small = np.arange(1, isqrt(v) + 1)
        small = small[v % small == 0]
        divisors = np.union1d(small, v // small)
    modulus = draft.term(divisors).variable
    residues = [draft.integer(0, int(divisors[-1]) - 1) for _ in partial_sums]
    for residue, partial in zip(residues, partial_sums, strict=True):
        draft.model.add_modulo_equality(residue, partial, modulus)
    draft.model.add(residues[-1] == 0)
    return residues


def _least_in_cosets(
    arithmetic: GroupConstraints, problem: Problem, partial_sums: list[IntVar]
) -> list[IntVar]:
    draft, group, total = arithmetic.draft, problem.group, partial_sums[-1]
    totals = allowed_sums(arithmetic, problem, total)
    if not len(totals):
        return []
    cosets = []
    for partial in partial_sums[:-1]:
        reach = arithmetic.reach(partial)
        draft.require_room(len(totals) * len(reach))
        steps, starts = (pairs.ravel() for pairs in np.meshgrid(totals, reach))
        least = moved = starts
        for _ in range(int(group.periods(totals).max()) - 1):
            draft.charge(0)
            moved = group.add(steps, moved)
            least = np.minimum(least, moved)
        cosets.append(draft.term(np.unique(least)).variable)
        draft.table([total, partial, cosets[-1]], np.column_stack([steps, starts, least]))
    return [*cosets, draft.integer(0, 0)]
