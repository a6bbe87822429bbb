"""Which formulation runs when."""

from gha_cp.answer import Finding
from gha_cp.budget import Budget
from gha_cp.cpsat.cells import CellModel
from gha_cp.cpsat.draft import GaveUp
from gha_cp.cpsat.solver import run_twice
from gha_cp.problem import Problem


def decide(problem: Problem, budget: Budget) -> Finding:
    """An array, a refutation by a complete model, or the limit that ran out."""
    try:
        cells = CellModel.complete(problem, budget, symmetry_breaking=True)
        if why := cells.draft.contradiction:
            return Finding(f"the cell model has no solution: {why}", refuted=True)
        budget.report("CP-SAT is solving the cell model")
        outcome = run_twice(cells.draft, budget)
    except GaveUp as limit:
        return Finding(str(limit))
    if outcome.values is None:
        return Finding("the cell model has no solution", refuted=True)
    return Finding("the cell model", cells.array(outcome.values))
