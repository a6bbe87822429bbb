"""The cell model: a variable for each place. It is complete for all that it takes."""

from functools import cached_property

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Simple
from gha_cp.core.properties import Scope
from gha_cp.cpsat.arithmetic import GroupConstraints
from gha_cp.cpsat.candidates import add_line_table, lines_need_orderings
from gha_cp.cpsat.compatibility import add_compatibility
from gha_cp.cpsat.draft import Draft, GaveUp, Term
from gha_cp.cpsat.orderings import (
    Ordering,
    add_first_to_last,
    add_ordered_entries,
    add_ordering,
    start_is_immaterial,
)
from gha_cp.cpsat.restrictions import RESTRICTIONS
from gha_cp.cpsat.skeleton import LinePlaces, add_skeleton, place_count
from gha_cp.cpsat.sums import add_cycle, add_simple, add_unordered_sum, given_sum, require_sum
from gha_cp.cpsat.support import add_second_signs, add_support, count_mismatch, entries_by_place
from gha_cp.cpsat.symmetry import Symmetries, break_symmetry

HANDLED = " ".join(
    [
        "signed sum integer simple compatible period cycles skeleton frame",
        "row_sums column_sums arrays weak",
        *RESTRICTIONS,
    ]
)
SCOPE = Scope("the cell model", HANDLED)


class CellModel:
    """The cells and all that needs no ordering. `complete` and `for_listing` add the rest."""

    def __init__(self, problem: Problem, budget: Budget, only: Array | None = None) -> None:
        if why := SCOPE.declined(problem):
            raise GaveUp(why)
        budget.report("building the CP-SAT model")
        self.problem = problem
        self.draft = Draft(budget, for_users=True)
        if only is None and not problem.skeleton and not count_mismatch(problem):
            # Known before the skeleton, which can take seconds to build.
            self.draft.require_room(place_count(problem) * len(problem.support.elements))
        self.grid = add_skeleton(self.draft, problem)
        self.contents = add_support(self.draft, problem, self.grid, only)
        self.read = dict.fromkeys(Side, self.contents)
        if problem.weak:
            self.read[Side.COLUMN] = add_second_signs(self.draft, self.grid, self.contents)
        self.orderings: list[Ordering] = []
        self.symmetries = Symmetries()
        self._arithmetic = GroupConstraints(self.draft, problem.group)
        if self.draft.contradiction:
            return
        for name, add_restriction in RESTRICTIONS.items():
            if name in problem.properties:
                add_restriction(self.draft, problem, self.grid, self.read)
        if problem.group.is_abelian and problem.asks_sums:
            for line in self.grid.lines:
                self.draft.charge(1)
                entries = [self.read[line.side].entries[place] for place in line.places]
                add_unordered_sum(self._arithmetic, problem, entries, given_sum(problem, line))

    @classmethod
    def complete(
        cls,
        problem: Problem,
        budget: Budget,
        *,
        symmetry_breaking: bool = False,
        only: Array | None = None,
    ) -> "CellModel":
        """`only` is for pinning."""
        cells = cls(problem, budget, only)
        if cells.draft.contradiction:
            return cells
        if problem.needs_orderings:
            cells._add_orderings(fix_start=symmetry_breaking)
        if symmetry_breaking:
            break_symmetry(cells.draft, problem, cells.grid, cells.contents, exactly=False)
        return cells

    @classmethod
    def for_listing(cls, problem: Problem, budget: Budget, symmetry_breaking: bool) -> "CellModel":
        """A model with no choice of orderings, which would repeat each matrix many times.

        Where there is such a choice, it also admits matrices that have no suitable orderings.
        """
        cells = cls(problem, budget)
        draft, grid, contents = cells.draft, cells.grid, cells.contents
        if draft.contradiction:
            return cells
        if problem.needs_orderings and not has_choice_of_orderings(problem):
            cells._add_orderings(fix_start=True)
        elif lines_need_orderings(problem):
            for line in grid.lines:
                ordering = add_first_to_last(draft, grid, line)
                entries = add_ordered_entries(draft, ordering, cells.read[line.side].entries)
                add_line_table(draft, problem, entries)
        if symmetry_breaking:
            cells.symmetries = break_symmetry(draft, problem, grid, contents, exactly=True)
        return cells

    @cached_property
    def _entry_indices(self) -> Ints:
        """A row of variables for each side."""
        indices = [[entry.variable.index for entry in read.entries] for read in self.read.values()]
        return np.array(indices, dtype=np.int64)

    def matrix(self, values: Ints) -> Array:
        """The array of a solution, with no orderings."""
        entries, in_columns = values[self._entry_indices]
        grid, filled = self.grid, entries != 0
        cells = grid.rows[filled], grid.columns[filled], entries[filled]
        flipped = np.flatnonzero((entries != in_columns)[filled])
        return Array(self.problem.group, grid.shape, *cells, flipped=flipped)

    def array(self, values: Ints) -> Array:
        """The array of a solution, with its orderings if the model has any."""
        if not self.orderings:
            return self.matrix(values)
        cell_at = np.cumsum(values[self._entry_indices[0]] != 0) - 1
        order = cell_at[[p for ordering in self.orderings for p in ordering.places(values)]]
        return self.matrix(values).with_orders(*np.split(order, 2))

    def pin(self, array: Array) -> None:
        """Fix the cells and, as the verifier does, the orderings if the array has both."""
        places = self.grid.places_of(array.rows, array.columns)
        if (places < 0).any():
            self.draft.contradict("a pinned cell is outside the skeleton")
        for side, read in self.read.items():
            pinned = entries_by_place(self.problem, self.grid, array, side).tolist()
            for entry, value in zip(read.entries, pinned, strict=True):
                self.draft.model.add(entry.variable == value)
        if array.row_order is None or array.column_order is None or not self.orderings:
            return
        steps = [step for ordering in self.orderings for step in ordering.steps]
        visited = places[np.concatenate([array.row_order, array.column_order])].tolist()
        # With wrong weights these do not match, but then the cells are infeasible already.
        for step, place in zip(steps, visited, strict=False):
            self.draft.model.add_bool_or([step[place]] if place in step else [])

    def _add_orderings(self, fix_start: bool) -> None:
        draft, problem = self.draft, self.problem
        for line in self.grid.lines:
            ordering = add_ordering(draft, problem, self.grid, line, fix_start)
            self.orderings.append(ordering)
            if lines_need_orderings(problem):
                entries = add_ordered_entries(draft, ordering, self.read[line.side].entries)
                self._add_walk(line, entries)
        if problem.compatible:
            add_compatibility(draft, problem, self.grid, self.orderings, self.read)

    def _add_walk(self, line: LinePlaces, entries: list[Term]) -> None:
        partial_sums = self._arithmetic.partial_sums(entries)
        require_sum(self._arithmetic, self.problem, partial_sums[-1], given_sum(self.problem, line))
        if self.problem.simple:
            add_simple(self.draft, partial_sums)
        if self.problem.cycles:
            add_cycle(self._arithmetic, self.problem, partial_sums)


def has_choice_of_orderings(problem: Problem) -> bool:
    """Whether some array may need another ordering than the one from first cell to last."""
    if not problem.needs_orderings:
        return False
    if problem.compatible or not problem.needs_natural_orderings:
        return True
    return problem.simple is Simple.NATURAL and not start_is_immaterial(problem)
