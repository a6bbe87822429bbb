"""Encoding, refuting and checking in a child process, which can be stopped at any moment."""

from typing import Any

from gha_cp.base.budget import Budget
from gha_cp.base.child import Child, ChildKilled
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.proofs.files import Certificate


def refute_within(problem: Problem, budget: Budget) -> Certificate | Array | str:
    """What `refutation.refute` gives, or the reason that it gave nothing."""
    child = Child(__file__)
    try:
        outcome: Certificate | dict[str, Any] | str = child.call(
            budget.remaining, _prover.__name__, problem.to_dict(compact=True)
        )
    except TimeoutError:
        return budget.timeout_reason
    except MemoryError:
        return "the prover ran out of memory"
    except ChildKilled as ending:
        return f"the prover {ending}"
    finally:
        child.stop()
    if isinstance(outcome, dict):
        return Array.from_dict(outcome, problem.group).with_orders(None, None)
    return outcome


def _prover(document: dict[str, Any]) -> Certificate | dict[str, Any] | str:
    from gha_cp.proofs.refutation import refute

    outcome = refute(Problem.from_dict(document))
    return outcome.to_dict() if isinstance(outcome, Array) else outcome
