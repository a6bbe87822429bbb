"""Settling one value of the parameter, below the threshold of a formula."""

from gha_cp.base.budget import Budget
from gha_cp.core.answer import Status
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.portfolio.turns import solve_afresh
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.records import Impossible, Stored, Values
from gha_cp.theorems.statement import Statement

_STEPS_A_CELL = 20_000


def settle_member(
    statement: Statement, member: int, seconds: float, effort: Effort
) -> Stored | Impossible | None:
    asked = statement.problem(member)
    # Where it can, a theorem stores no orderings, and its lines are read as they stand.
    ranked = asked.compatible or (asked.simple == "any" and bool(statement.skeleton))
    as_they_stand = (asked.simple or asked.cycles) and not ranked
    stored = asked.replace(simple="global") if as_they_stand else asked
    outcome = effort.search(stored, _STEPS_A_CELL) or _solved(stored, seconds, effort)
    if isinstance(outcome, Array):
        return Stored.of(member, outcome, ranked=ranked, compatible=asked.compatible)
    if outcome is Status.IMPOSSIBLE and stored != asked:
        outcome = _solved(asked, seconds, effort)
    return Impossible(Values(member, 1, member), "solver") if outcome is Status.IMPOSSIBLE else None


def _solved(problem: Problem, seconds: float, effort: Effort) -> Array | Status:
    seconds = min(seconds, effort.budget.remaining)
    if seconds <= 0:
        return Status.UNKNOWN
    answer = solve_afresh(problem, Budget.start(seconds, effort.random.getrandbits(60), workers=1))
    return answer.status if answer.array is None else answer.array
