"""The order in which each line is read (Definition 1.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem, Simple, Sum
from gha_cp.cpsat.draft import Draft, Term
from gha_cp.cpsat.skeleton import LinePlaces, Places


@dataclass(frozen=True)
class Ordering:
    """`steps[t][p]` says that place p is the line's t-th cell. Impossible pairs are left out."""

    line: LinePlaces
    steps: list[dict[int, IntVar]]

    def places(self, values: Ints) -> list[int]:
        return [p for step in self.steps for p, literal in step.items() if values[literal.index]]


def start_is_immaterial(problem: Problem) -> bool:
    """Another start conjugates the sum, and keeps the circuit and the cyclic order.

    It can spoil simplicity only in a line that neither sums to zero nor gives a cycle.
    """
    if not problem.group.is_abelian and any(problem.line_sums(side) is not None for side in Side):
        return False
    return not problem.simple or problem.sum is Sum.ZERO or problem.cycles


def add_ordering(
    draft: Draft, problem: Problem, grid: Places, line: LinePlaces, fix_start: bool
) -> Ordering:
    """With `fix_start`, the ordering gets one start where that loses no array."""
    fix_start = problem.simple is Simple.GLOBAL or (fix_start and start_is_immaterial(problem))
    if problem.needs_natural_orderings and fix_start and not problem.compatible:
        return add_first_to_last(draft, grid, line)
    ordering = _add_steps(draft, grid, line, [line.places] * line.weight)
    positions = _positions(ordering)
    if problem.needs_natural_orderings:
        _go_round(draft, positions, fix_start, either_way=problem.compatible)
    elif fix_start:
        for position in positions[1:]:
            draft.model.add(positions[0] < position)
    return ordering


def add_first_to_last(draft: Draft, grid: Places, line: LinePlaces) -> Ordering:
    """The global ordering, which is a function of the skeleton."""
    if line.is_full:
        return Ordering(line, [{place: draft.true} for place in line.places])
    empty = len(line.places) - line.weight
    candidates = [line.places[t : t + empty + 1] for t in range(line.weight)]
    ordering = _add_steps(draft, grid, line, candidates)
    _go_round(draft, _positions(ordering), fix_start=True, either_way=False)
    return ordering


def add_ordered_entries(draft: Draft, ordering: Ordering, entries: Sequence[Term]) -> list[Term]:
    """The line's entries, in its ordering."""
    ordered = []
    for step in ordering.steps:
        if len(step) == 1:
            ordered.append(entries[next(iter(step))])
            continue
        values = np.unique(np.concatenate([entries[place].values for place in step]))
        ordered.append(draft.term(values[values != 0] if values.any() else values))
        for place, literal in step.items():
            same = draft.model.add(ordered[-1].variable == entries[place].variable)
            same.only_enforce_if(literal)
    return ordered


def _add_steps(
    draft: Draft, grid: Places, line: LinePlaces, candidates: list[list[int]]
) -> Ordering:
    draft.require_room(sum(map(len, candidates)))
    steps = [dict(zip(places, draft.booleans(len(places)), strict=True)) for places in candidates]
    for step in steps:
        draft.model.add_exactly_one(step.values())
    for place in line.places:
        visits = [step[place] for step in steps if place in step]
        draft.model.add_exactly_one([~grid.filled[place], *visits])
    return Ordering(line, steps)


def _positions(ordering: Ordering) -> list[LinearExpr]:
    rank = {place: rank for rank, place in enumerate(ordering.line.places)}
    return [
        LinearExpr.weighted_sum(list(step.values()), [rank[place] for place in step])
        for step in ordering.steps
    ]


def _go_round(draft: Draft, positions: list[LinearExpr], fix_start: bool, either_way: bool) -> None:
    """Every step goes the same way, except the one that wraps round the end of the line."""
    if len(positions) == 1:
        return
    forward = draft.boolean() if either_way else draft.true
    if fix_start:
        inner = [draft.true] * (len(positions) - 1)
    else:
        inner = draft.booleans(len(positions))
        draft.model.add_exactly_one([~literal for literal in inner])
    for t, stays_inside in enumerate(inner):
        here, after = positions[t], positions[(t + 1) % len(positions)]
        draft.model.add(here < after).only_enforce_if(stays_inside, forward)
        if either_way:
            draft.model.add(here > after).only_enforce_if(stays_inside, ~forward)
