"""What is asked of a line's sum (Definition 1.3, Section 8), and of its partial sums."""

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.base.indexing import Bools, Ints, divisors_of
from gha_cp.core.problem import Problem, Sum
from gha_cp.cpsat.arithmetic import GroupConstraints
from gha_cp.cpsat.draft import Draft, Term
from gha_cp.cpsat.skeleton import LinePlaces
from gha_cp.groups import CyclicGroup


def given_sum(problem: Problem, line: LinePlaces) -> int | None:
    sums = problem.line_sums(line.side)
    return None if sums is None else int(sums[line.index])


def add_unordered_sum(
    arithmetic: GroupConstraints, problem: Problem, entries: list[Term], given: int | None = None
) -> None:
    """For an abelian group. Empty places add nothing."""
    if not problem.integer:
        require_sum(arithmetic, problem, arithmetic.total(entries), given)
        return
    model, total = arithmetic.draft.model, LinearExpr.sum([entry.variable for entry in entries])
    if given is not None:
        model.add(total == given)
    if problem.sum is not Sum.ANY:
        model.add(total == 0 if problem.sum is Sum.ZERO else total != 0)


def require_sum(
    arithmetic: GroupConstraints, problem: Problem, total: IntVar, given: int | None = None
) -> None:
    """What the problem asks of a line's sum, as far as the group can tell."""
    if given is not None:
        arithmetic.draft.model.add(total == given % problem.group.order)
    if problem.period:
        arithmetic.draft.restrict(total, allowed_sums(arithmetic, problem, total))
    elif problem.sum is Sum.ZERO:
        arithmetic.draft.model.add(total == 0)
    elif problem.sum is Sum.NONZERO and not problem.integer:
        arithmetic.draft.model.add(total != 0)


def allowed_sums(arithmetic: GroupConstraints, problem: Problem, total: IntVar) -> Ints:
    group = problem.group
    if isinstance(group, CyclicGroup) and problem.period:
        size = np.gcd(problem.period, group.order)
        arithmetic.draft.require_room(int(size) // 50)
        candidates = np.arange(size) * (group.order // size)
    else:
        candidates = arithmetic.reach(total)
    allowed: Ints = candidates[is_allowed(problem, candidates)]
    return allowed


def is_allowed(problem: Problem, sums: Ints) -> Bools:
    if problem.period:
        return np.equal(problem.group.periods(sums), problem.period)
    if problem.sum is Sum.ANY:
        return np.ones(len(sums), dtype=bool)
    return np.equal(sums, 0) if problem.sum is Sum.ZERO else np.not_equal(sums, 0)


def add_simple(draft: Draft, partial_sums: list[IntVar]) -> None:
    """Definition 1.6."""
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
        divisors = np.array(divisors_of(v))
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
