"""Which cells are filled: a 0/1 matrix with the given weights (Definition 1.1(2))."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.base.indexing import Ints, offsets, stable_order
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.cpsat.draft import Draft


@dataclass(frozen=True)
class LinePlaces:
    """`places` are in their natural order."""

    side: Side
    index: int
    weight: int
    places: list[int]

    @property
    def is_full(self) -> bool:
        return self.weight == len(self.places)


@dataclass(frozen=True)
class Places:
    """The places that may be filled, in lexicographic order, and the rows and then the columns."""

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    filled: list[IntVar]
    lines: list[LinePlaces]

    def places_of(self, rows: Ints, columns: Ints) -> Ints:
        """The place of each of these cells, or -1 for one that cannot be filled."""
        own, keys = self.rows * self.shape[1] + self.columns, rows * self.shape[1] + columns
        return np.where(np.isin(keys, own), np.searchsorted(own, keys), -1)


def place_count(problem: Problem) -> int:
    if problem.skeleton and problem.skeleton.complete:
        return len(problem.skeleton.rows)
    return problem.shape[0] * problem.member_shape[1]


def add_skeleton(draft: Draft, problem: Problem) -> Places:
    given, count = problem.skeleton, place_count(problem)
    draft.charge(count + sum(problem.shape))
    (m, n), width = problem.member_shape, problem.shape[1]
    if given and given.complete:
        rows, columns = given.rows, given.columns
    else:
        rows, columns = np.divmod(np.arange(count), n)
        columns += rows // m * n
    lines = _lines(problem, Side.ROW, rows) + _lines(problem, Side.COLUMN, columns)
    certain = np.zeros(count, dtype=bool)
    if given:
        certain = np.isin(rows * width + columns, given.rows * width + given.columns)
        if (given.rows // m != given.columns // n).any():
            draft.contradict("a given cell is in no array of the set")
    for line in lines:
        certain[line.places] |= line.is_full
    filled = [draft.true if sure else draft.boolean() for sure in certain.tolist()]
    for line in lines:
        draft.charge(0)
        if line.weight > len(line.places):
            draft.contradict(f"{line.side} {line.index + 1} has no room for {line.weight} cells")
        draft.model.add(LinearExpr.sum([filled[p] for p in line.places]) == line.weight)
    if problem.cells != (total := int(problem.column_weights.sum())):
        draft.contradict(f"the rows hold {problem.cells} cells and the columns {total}")
    return Places(problem.shape, rows, columns, filled, lines)


def _lines(problem: Problem, side: Side, line_of_place: Ints) -> list[LinePlaces]:
    weights = problem.weights(side).tolist()
    places = stable_order(line_of_place).tolist()
    spans = pairwise(offsets(np.bincount(line_of_place, minlength=len(weights))).tolist())
    return [LinePlaces(side, i, weights[i], places[a:b]) for i, (a, b) in enumerate(spans)]
