"""Zero and nonzero sums (Definition 1.3), and sums of a given period (Section 8)."""

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.base.indexing import Bools, Ints
from gha_cp.core.problem import Problem, Sum
from gha_cp.cpsat.arithmetic import GroupConstraints
from gha_cp.cpsat.draft import Term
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
