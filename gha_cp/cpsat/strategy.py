"""Which formulation runs when."""

import math

from gha_cp.base.budget import Budget
from gha_cp.core.answer import Finding
from gha_cp.core.conditions.tours import needs_turning_cells
from gha_cp.core.problem import Problem
from gha_cp.cpsat.blocks import expected_blocks, has_blocks
from gha_cp.cpsat.draft import GaveUp, ModelTooLarge, has_room
from gha_cp.cpsat.formulations import (
    BlockFormulation,
    CellFormulation,
    Formulation,
    OneSkeletonFormulation,
    ParityFormulation,
    SignFormulation,
    SkeletonFormulation,
    StagedFormulation,
    WeakListing,
)
from gha_cp.cpsat.orbits import LISTED
from gha_cp.cpsat.parities import ANY_LINES
from gha_cp.cpsat.skeleton import place_count
from gha_cp.cpsat.solver import PLAIN_EFFORT
from gha_cp.cpsat.staged import has_stages
from gha_cp.cpsat.support import count_mismatch

_FIRST_EFFORT = PLAIN_EFFORT / 4
_GROWTH = 4
# Up to this size the block model decides sooner than the stages can guess.
_FEW_BLOCKS = 200
_FEW_CELLS = 16


def decide(problem: Problem, budget: Budget) -> Finding:
    """An array, a refutation by a complete model, or the limit that ran out."""
    if why := ANY_LINES.declined(problem):
        return Finding(why)
    if not has_room(problem.cells):
        return Finding(str(ModelTooLarge()))
    if why := count_mismatch(problem):
        return Finding(f"the cell model has no solution: {why}", refuted=True)
    finding = take_turns([kind(problem, budget) for kind in formulations_for(problem)], budget)
    why = LISTED.declined(problem)
    return Finding(why) if why and not finding.refuted else finding


def formulations_for(problem: Problem) -> list[type[Formulation]]:
    """Those that apply, the most promising first. The last is complete, if any is."""
    if problem.is_nasm:
        return [SignFormulation]
    is_listed = problem.strictly_weak or (
        needs_turning_cells(problem) and problem.cells <= _FEW_CELLS
    )
    if is_listed and WeakListing.scope.takes(problem):
        return [ParityFormulation, WeakListing]
    light: list[type[Formulation]] = [ParityFormulation]
    if has_stages(problem):
        light.append(StagedFormulation)
    if has_blocks(problem):
        light.insert(1 if expected_blocks(problem) <= _FEW_BLOCKS else len(light), BlockFormulation)
    if not problem.is_uniform or problem.rows[0] > problem.member_shape[1] or problem.alternating:
        light.append(SkeletonFormulation)
    is_sparse = not problem.skeleton and 4 * problem.cells <= 3 * place_count(problem)
    if is_sparse and (StagedFormulation not in light or problem.needs_natural_orderings):
        light.append(OneSkeletonFormulation)
    light.append(CellFormulation)
    return [kind for kind in light if kind.scope.takes(problem)]


def take_turns(formulations: list[Formulation], budget: Budget) -> Finding:
    """Turns grow, and are measured on CP-SAT's deterministic clock, so load does not sway them."""
    effort, too_large = _FIRST_EFFORT, ""
    while formulations:
        if len(formulations) == 1 and effort > PLAIN_EFFORT:
            effort = math.inf
        for formulation in formulations:
            budget.report(f"CP-SAT is working on {formulation.name}")
            try:
                if finding := formulation.attempt(effort):
                    return finding
            except ModelTooLarge as limit:
                formulation.finished, too_large = True, str(limit)
            except GaveUp as limit:
                return Finding(str(limit))
        formulations = [formulation for formulation in formulations if not formulation.finished]
        effort *= _GROWTH
    return Finding(too_large or "no complete CP-SAT model was tried")
