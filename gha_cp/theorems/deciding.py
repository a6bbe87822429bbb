"""Questions that the finder puts to the checker about one class of values."""

from functools import partial

from gha_cp.theorems import checker
from gha_cp.theorems.checker import Failure, Values
from gha_cp.theorems.records import Family, Impossible, translated_errors
from gha_cp.theorems.statement import Statement

# An exhaustion that needs more steps would make its theorem slow to check.
_STEPS_OF_A_CONDITION = 2_000_000


def family_failure(statement: Statement, family: Family) -> Failure | None:
    """None if each member is valid; else the least value at which one is not, and why."""
    with translated_errors():
        try:
            problem = checker.read_problem(statement.to_dict())
            checker.check_family(problem, family.to_dict(), checker.Meter())
        except Failure as failure:
            return failure
    return None


def obstruction(statement: Statement, values: Values) -> Impossible | None:
    """A condition that the checker proves to rule out all these values."""
    with translated_errors():
        problem = checker.read_problem(statement.to_dict())
    for reason in checker.CONDITIONS:
        meter = checker.Meter(_STEPS_OF_A_CONDITION)
        try:
            checker.for_all([values], partial(checker.check_condition, problem, reason), meter)
        except (Failure, checker.Undecided, checker.Malformed):
            continue
        return Impossible(values, reason)
    return None
