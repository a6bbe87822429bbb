"""The sign model: a complete model of a NASM, several times smaller than the cell model."""

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.restrictions import add_frame
from gha_cp.cpsat.skeleton import add_skeleton
from gha_cp.cpsat.symmetry import Symmetries


class SignModel:
    """Each line has a Boolean between any two places: whether its next sign is a plus.

    It changes at the filled places, and there the row and the column agree on it.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        self.symmetries = Symmetries()
        self.draft = draft = Draft(budget)
        self.grid = grid = add_skeleton(draft, problem)
        draft.require_room(4 * len(grid.filled))
        model, empty = draft.model, [~filled for filled in grid.filled]
        plus = [draft.true] * len(grid.filled)
        for number, line in enumerate(grid.lines):
            draft.charge(len(line.places))
            plus_next = draft.booleans(len(line.places) + 1)
            for place, before, after in zip(line.places, plus_next, plus_next[1:], strict=False):
                filled, minus_before, minus_after = grid.filled[place], ~before, ~after
                model.add_bool_or(filled, minus_before, after)
                model.add_bool_or(filled, before, minus_after)
                model.add_bool_or(empty[place], before, after)
                model.add_bool_or(empty[place], minus_before, minus_after)
                if number < problem.shape[0]:
                    plus[place] = before
                else:
                    model.add_bool_or(empty[place], minus_before, plus[place])
                    model.add_bool_or(empty[place], before, ~plus[place])
            first, last = plus_next[0], plus_next[-1]
            model.add(first + last == 1 if line.weight % 2 else first == last)
            add_frame(draft, problem, line, first, last)
        if given := problem.skeleton:
            places = grid.places_of(given.rows, given.columns).tolist()
            for place, entry in zip(places, given.entries.tolist(), strict=True):
                if entry:
                    model.add(plus[place] == int(entry > 0))
        self.indices = np.array([literal.index for literal in grid.filled + plus], dtype=np.int64)

    def matrix(self, values: Ints) -> Array:
        filled, plus = values[self.indices].reshape(2, -1) == 1
        cells = self.grid.rows[filled], self.grid.columns[filled], 2 * plus[filled] - 1
        return Array(self.problem.group, self.grid.shape, *cells)
