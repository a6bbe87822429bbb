"""The first of the checker's conditions that rules out a class of values."""

from functools import partial

from gha_cp.theorems import checker
from gha_cp.theorems.checker import Failure, Values
from gha_cp.theorems.records import Impossible, translated_errors
from gha_cp.theorems.statement import Statement

# An exhaustion that needs more steps would make its theorem slow to check.
_STEPS_OF_A_CONDITION = 2_000_000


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
