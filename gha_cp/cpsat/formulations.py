"""Each model as a series of attempts, so that `strategy` can let them take turns."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.answer import Finding
from gha_cp.core.array import Array
from gha_cp.core.orderings import find_orderings
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.cpsat import blocks as block_model
from gha_cp.cpsat import cells as cell_model
from gha_cp.cpsat import staged
from gha_cp.cpsat.blocks import BlockModel, expected_blocks
from gha_cp.cpsat.cells import CellModel
from gha_cp.cpsat.draft import Draft, GaveUp, ModelTooLarge
from gha_cp.cpsat.nasm import SignModel
from gha_cp.cpsat.orbits import LISTED, orbits
from gha_cp.cpsat.parities import ANY_LINES, parity_fails
from gha_cp.cpsat.skeleton import Places, add_skeleton, place_count
from gha_cp.cpsat.solver import PLAIN, PLAIN_EFFORT, Outcome, run, run_twice
from gha_cp.cpsat.staged import staged_matrices

_EFFORT_PER_BOOLEAN = 3e-5
_EFFORT_PER_BLOCK = 1e-5
_EFFORT_PER_ORDERING = 0.003


class Formulation(ABC):
    """`finished` says that more effort would be of no use."""

    name: str
    scope: Scope

    def __init__(self, problem: Problem, budget: Budget, symmetry_breaking: bool = True) -> None:
        self.scope.require(problem)
        self.problem = problem
        self.budget = budget
        self.symmetry_breaking = symmetry_breaking
        self.finished = False

    @abstractmethod
    def attempt(self, effort: float) -> Finding | None:
        """Work for about that long on CP-SAT's deterministic clock. Raises GaveUp."""

    def _refutation(self, why: str | None = None) -> Finding:
        return Finding(f"{self.name} has no solution" + (f": {why}" if why else ""), refuted=True)

    def _solve(self, draft: Draft, effort: float, **parameters: Any) -> Outcome:
        if draft.contradiction:
            return Outcome(refuted=True)
        settings = PLAIN if effort <= PLAIN_EFFORT else {}
        return run_twice(draft, self.budget, effort, **settings | parameters)

    def _decide(
        self, draft: Draft, effort: float, array_of: Callable[[Ints], Array]
    ) -> Finding | None:
        """For a complete model, whose solutions are exactly the arrays."""
        outcome = self._solve(draft, effort)
        if outcome.refuted:
            return self._refutation(draft.contradiction)
        return None if outcome.values is None else Finding(self.name, array_of(outcome.values))

    def _ordered(self, matrix: Array) -> Finding | None:
        """The matrix with the orderings that the problem needs, if some are soon found."""
        if not self.problem.needs_orderings:
            return Finding(self.name, matrix)
        found = find_orderings(matrix, self.problem, self.budget, steps=20_000 + 50 * len(matrix))
        return Finding(self.name, found) if isinstance(found, Array) else None


class CellFormulation(Formulation):
    name = "the cell model"
    scope = cell_model.SCOPE

    @cached_property
    def _cells(self) -> CellModel:
        return CellModel.complete(
            self.problem, self.budget, symmetry_breaking=self.symmetry_breaking
        )

    def attempt(self, effort: float) -> Finding | None:
        if effort < _effort_to_load(self.problem, place_count(self.problem)):
            return None
        return self._decide(self._cells.draft, effort, self._cells.array)


class SignFormulation(Formulation):
    name = "the sign model"
    scope = Scope(name, "sum alternating skeleton frame")

    @cached_property
    def _signs(self) -> SignModel:
        return SignModel(self.problem, self.budget)

    def attempt(self, effort: float) -> Finding | None:
        return self._decide(self._signs.draft, effort, self._signs.matrix)


class ParityFormulation(Formulation):
    name = "the parity model"
    scope = ANY_LINES

    def attempt(self, effort: float) -> Finding | None:
        self.finished = True
        if parity_fails(self.problem, self.budget):
            return self._refutation("each line needs an even number of odd entries")
        return None


class SkeletonFormulation(Formulation):
    """Weights that no matrix has are a matter for linear programming, which the others lack."""

    name = "the skeleton model"
    scope = ANY_LINES

    def attempt(self, effort: float) -> Finding | None:
        if effort < _EFFORT_PER_BOOLEAN * place_count(self.problem):
            return None
        draft, _ = _skeleton_model(self.problem, self.budget)
        linear = {"num_workers": 1, "linearization_level": 2}
        outcome = self._solve(draft, effort, **linear)
        self.finished = outcome.values is not None
        return self._refutation(draft.contradiction) if outcome.refuted else None


class BlockFormulation(Formulation):
    name = "the block model"
    scope = block_model.SCOPE

    @cached_property
    def _blocks(self) -> BlockModel:
        return BlockModel(self.problem, self.budget, self.symmetry_breaking, one_signing=True)

    def attempt(self, effort: float) -> Finding | None:
        if effort < _EFFORT_PER_BLOCK * expected_blocks(self.problem):
            return None
        blocks = self._blocks
        outcome = self._solve(blocks.draft, effort, **PLAIN)
        if outcome.refuted:
            return self._refutation()
        if outcome.values is None:
            return None
        self.finished = True
        if not (blocks.has_both_sides and block_model.STATED.takes(self.problem)):
            return None
        return self._ordered(blocks.matrix(outcome.values))


class StagedFormulation(Formulation):
    name = "the staged model"
    scope = staged.SCOPE

    @cached_property
    def _steps(self) -> Iterator[Array | float]:
        return staged_matrices(self.problem, self.budget)

    def attempt(self, effort: float) -> Finding | None:
        try:
            return self._advance(effort)
        except ModelTooLarge:
            raise
        except GaveUp:
            # Each of its many models is small, so building them is not to blame.
            raise GaveUp(self.budget.timeout_reason) from None

    def _advance(self, effort: float) -> Finding | None:
        for step in self._steps:
            if not isinstance(step, Array):
                effort -= step
                if effort <= 0:
                    return None
            elif found := self._ordered(step):
                return found
            else:
                effort -= _EFFORT_PER_ORDERING
        self.finished = True
        return None


class OneSkeletonFormulation(Formulation):
    """The cell model of a sparse array is much smaller once some skeleton is chosen."""

    name = "the cell model on one skeleton"
    scope = cell_model.SCOPE

    @cached_property
    def _cells(self) -> CellModel | None:
        problem = self.problem
        if problem.is_uniform and not problem.alternating:
            return CellModel.complete(problem.replace(skeleton="diagonal"), self.budget)
        draft, grid = _skeleton_model(problem, self.budget)
        if (values := run(draft, self.budget, 1, num_workers=1).values) is None:
            return None
        filled = values[[literal.index for literal in grid.filled]] == 1
        cells = np.column_stack([grid.rows, grid.columns])[filled].tolist()
        skeleton = {"cells": cells, "complete": True}
        return CellModel.complete(problem.replace(skeleton=skeleton), self.budget)

    def attempt(self, effort: float) -> Finding | None:
        if effort < _effort_to_load(self.problem, self.problem.cells):
            return None
        cells = self._cells
        outcome = self._solve(cells.draft, effort) if cells else Outcome(refuted=True)
        self.finished = outcome.refuted
        if cells is None or outcome.values is None:
            return None
        return Finding(self.name, cells.array(outcome.values))


class WeakListing(Formulation):
    """Weak arrays are listed until one is strict, or has a tour that turns back.

    No constraint says that signs do not exist, and the cell model is slow to refute such tours.
    """

    name = "the listing of weak arrays"
    scope = LISTED

    def attempt(self, effort: float) -> Finding | None:
        listing = orbits(self.problem, self.budget, self.symmetry_breaking, one_signing=True)
        with closing(listing):
            if orbit := next(listing, None):
                return Finding(self.name, orbit.array)
        asked = {"is strictly weak": "strictly_weak", "has compatible orderings": "compatible"}
        lacked = " and ".join(
            text for text, name in asked.items() if name in self.problem.properties
        )
        return Finding(f"CP-SAT listed the weak arrays, and none {lacked}", refuted=True)


def _skeleton_model(problem: Problem, budget: Budget) -> tuple[Draft, Places]:
    """The filled cells alone or, where they must alternate, with their signs."""
    if problem.weak or not problem.alternating:
        return (draft := Draft(budget)), add_skeleton(draft, problem)
    places = None
    if given := problem.skeleton:
        cells = np.column_stack([given.rows, given.columns]).tolist()
        places = {"cells": cells, "complete": given.complete}
    weights = problem.row_weights, problem.column_weights
    nasm = Problem.nasm(*weights, frame=problem.frame, skeleton=places)
    signs = SignModel(nasm, budget)
    return signs.draft, signs.grid


def _effort_to_load(problem: Problem, places: int) -> float:
    """A model waits for a turn that is worth building it for."""
    entries = min(problem.group.order, 2 * problem.cells)
    return _EFFORT_PER_BOOLEAN * places * entries
