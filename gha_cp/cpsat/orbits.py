"""Every matrix of a problem, one orbit under its symmetries at a time."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import permutations
from math import factorial, prod

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.strictness import is_strict
from gha_cp.core.orderings import find_orderings
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope, Symmetry
from gha_cp.cpsat.blocks import STATED, BlockModel, has_blocks
from gha_cp.cpsat.cells import HANDLED, CellModel
from gha_cp.cpsat.draft import GaveUp, ModelTooLarge, has_room
from gha_cp.cpsat.nasm import SignModel
from gha_cp.cpsat.parities import parity_fails
from gha_cp.cpsat.solver import solutions
from gha_cp.cpsat.support import canonical, count_mismatch
from gha_cp.cpsat.symmetry import Symmetries

LISTED = Scope("CP-SAT", f"{HANDLED} strictly_weak")
_REMEMBERED_PATTERNS = 100_000


@dataclass(frozen=True)
class Orbit:
    """An array, with the orderings that it needs, and symmetries of which none fixes it."""

    problem: Problem
    array: Array
    symmetries: Symmetries

    @property
    def size(self) -> int:
        moves = prod(factorial(len(lines)) for _, lines in self.symmetries.interchangeable)
        return moves << self.symmetries.negation

    def __iter__(self) -> Iterator[Array]:
        for array in _with_lines_permuted(self.array, self.symmetries.interchangeable):
            yield array
            if self.symmetries.negation:
                yield _negated(array, self.problem)


def orbits(
    problem: Problem, budget: Budget, symmetry_breaking: bool = True, one_signing: bool = False
) -> Generator[Orbit, None, None]:
    """Disjoint orbits that hold every matrix. Raises GaveUp.

    With `one_signing`, weak arrays that differ only in signs may be listed as one.
    """
    if why := LISTED.declined(problem):
        raise GaveUp(why)
    if not has_room(problem.cells):
        raise ModelTooLarge
    if count_mismatch(problem) or parity_fails(problem, budget):
        return
    stated = problem.replace(strictly_weak=False) if problem.strictly_weak else problem
    model = _model(stated, budget, symmetry_breaking, one_signing)
    if model.draft.contradiction:
        return
    with closing(solutions(model.draft, budget)) as found:
        matrices: Iterator[Array] = map(model.matrix, found)
        if _may_repeat(problem):
            matrices = _without_repeats(matrices)
        if problem.strictly_weak:
            matrices = _strict_ones(matrices, problem)
        for matrix in matrices:
            if (array := _ordered(matrix, problem, budget)) is not None:
                yield Orbit(problem, array, model.symmetries)


def _model(
    problem: Problem, budget: Budget, symmetry_breaking: bool, one_signing: bool
) -> SignModel | BlockModel | CellModel:
    if problem.is_nasm:
        return SignModel(problem, budget)
    is_stated = STATED.takes(problem) and problem.keeps(Symmetry.LINES)
    if symmetry_breaking and is_stated and has_blocks(problem):
        blocks = BlockModel(problem, budget, symmetry_breaking, one_signing)
        if blocks.has_both_sides:
            return blocks
    return CellModel.for_listing(problem, budget, symmetry_breaking)


def _strict_ones(matrices: Iterator[Array], problem: Problem) -> Iterator[Array]:
    """Strictness does not depend on the signs, so it is decided once for all of them."""
    known: dict[bytes, bool | None] = {}
    for matrix in matrices:
        elements = matrix.elements
        key = (
            matrix.columns.tobytes() + np.minimum(elements, matrix.group.negate(elements)).tobytes()
        )
        if key not in known:
            if len(known) > _REMEMBERED_PATTERNS:
                known.clear()
            known[key] = is_strict(matrix, problem)
        if known[key] is None:
            raise GaveUp("a weak array has too many choices of signs to tell whether it is strict")
        if known[key]:
            yield matrix


def _may_repeat(problem: Problem) -> bool:
    """Two variables are no functions of the matrix: an involution's sign, and a cycle's modulus."""
    if problem.alternating and problem.group.involution_count:
        return True
    return problem.cycles and problem.sum is not Sum.ZERO and not problem.period


def _without_repeats(matrices: Iterator[Array]) -> Iterator[Array]:
    seen: set[bytes] = set()
    for matrix in matrices:
        key = b"".join(part.tobytes() for part in (matrix.columns, matrix.entries, matrix.flipped))
        if key not in seen:
            seen.add(key)
            yield matrix


def _ordered(matrix: Array, problem: Problem, budget: Budget) -> Array | None:
    if not problem.needs_orderings:
        return matrix
    found = find_orderings(matrix, problem, budget)
    if isinstance(found, Array):
        return found
    if not found.decided:
        raise GaveUp(budget.timeout_reason)
    return None


def _with_lines_permuted(
    array: Array, classes: tuple[tuple[Side, list[int]], ...]
) -> Iterator[Array]:
    if not classes:
        yield array
        return
    side, lines = classes[0]
    for order in permutations(lines):
        moved = {side: np.arange(size) for side, size in zip(Side, array.shape, strict=True)}
        moved[side][lines] = order
        rows, columns = moved.values()
        if array.row_order is None:
            cells = rows[array.rows], columns[array.columns], array.entries
            permuted = Array(array.group, array.shape, *cells, flipped=array.flipped)
        else:
            permuted = array.with_lines_moved(rows, columns)
        yield from _with_lines_permuted(permuted, classes[1:])


def _negated(array: Array, problem: Problem) -> Array:
    negatives = -array.entries if problem.integer else array.group.negate(array.elements)
    return replace(array, entries=canonical(problem, negatives))
