"""What each cell holds, and how often each element is used (Definition 1.1(1), Section 8)."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.cpsat.draft import Draft, Term
from gha_cp.cpsat.skeleton import Places
from gha_cp.groups import CyclicGroup


class Supply(NamedTuple):
    """An element of the support: the entries that stand for it, itself first, and its cells."""

    entries: tuple[int, ...]
    cells: int


@dataclass(frozen=True)
class Contents:
    """For each place its entry, 0 if empty, and a Boolean for each entry that it may hold."""

    supplies: list[Supply]
    entries: list[Term]
    holds: list[dict[int, IntVar]]


# The contents as the rows read them, and as the columns do. They differ only in a weak array.
Readings = dict[Side, Contents]


def count_mismatch(problem: Problem) -> str | None:
    """A constraint between constants that fails: rows, columns and support count the same cells."""
    if problem.cells != (total := int(problem.column_weights.sum())):
        return f"the rows hold {problem.cells} cells and the columns {total}"
    if (doubled := problem.doubled_support_size) != 2 * problem.cells:
        size = f"{doubled}/2" if doubled % 2 else doubled // 2
        return f"the support fills {size} cells and the rows hold {problem.cells}"
    if (problem.support.doubled_counts % 2).any():
        return "an involution cannot fill half a cell"
    return None


def supplies_of(problem: Problem) -> list[Supply]:
    """Over Z_v the largest come first, since they are the hardest to place."""
    group, elements = problem.group, problem.support.elements
    plain = canonical(problem, elements)
    if problem.signed:
        opposite = plain
    else:
        opposite = -plain if problem.integer else canonical(problem, group.negate(elements))
    listed = zip(plain.tolist(), opposite.tolist(), problem.support.counts.tolist(), strict=True)
    supplies = [Supply((x,) if x == y else (x, y), count) for x, y, count in listed]
    return sorted(supplies, key=lambda supply: -abs(supply.entries[0]))


def canonical(problem: Problem, entries: Ints) -> Ints:
    """Entries as the model writes them: as in `Array`, but -v/2 is v/2 unless sums are in Z."""
    group = problem.group
    if not isinstance(group, CyclicGroup):
        return entries
    return group.signed(entries if problem.integer else entries % group.order)


def entries_by_place(problem: Problem, grid: Places, array: Array, side: Side = Side.ROW) -> Ints:
    entries = np.zeros(len(grid.filled), dtype=np.int64)
    places = grid.places_of(array.rows, array.columns)
    entries[places[places >= 0]] = canonical(problem, array.read(side))[places >= 0]
    return entries


def add_support(
    draft: Draft, problem: Problem, grid: Places, only: Array | None = None
) -> Contents:
    """With `only`, no variable is made for an entry that this array does not have there."""
    if why := count_mismatch(problem):
        draft.contradict(why)
    else:
        draft.require_room(len(problem.support.elements))
    supplies = [] if draft.contradiction else supplies_of(problem)
    allowed = _allowed_entries(draft, problem, grid, supplies, only)
    contents = Contents(supplies, [], [])
    uses: defaultdict[int, list[IntVar]] = defaultdict(list)
    for filled, values in zip(grid.filled, allowed, strict=True):
        entry, holds = _add_cell(draft, filled, values)
        contents.entries.append(entry)
        contents.holds.append(holds)
        for value, literal in holds.items():
            uses[value].append(literal)
    for supply in supplies:
        draft.charge(1)
        literals = [literal for value in supply.entries for literal in uses[value]]
        draft.model.add(LinearExpr.sum(literals) == supply.cells)
    return contents


def add_second_signs(draft: Draft, grid: Places, first: Contents) -> Contents:
    """The same element in each cell, with a sign of its own."""
    forms = {entry: supply.entries for supply in first.supplies for entry in supply.entries}
    second = Contents(first.supplies, [], [])
    for filled, own in zip(grid.filled, first.holds, strict=True):
        elements = list(dict.fromkeys(forms[entry] for entry in own))
        entry, holds = _add_cell(draft, filled, sorted(x for pair in elements for x in pair))
        for pair in elements:
            here, there = ([cell[x] for x in pair if x in cell] for cell in (own, holds))
            draft.model.add(LinearExpr.sum(here) == LinearExpr.sum(there))
        second.entries.append(entry)
        second.holds.append(holds)
    return second


def _allowed_entries(
    draft: Draft, problem: Problem, grid: Places, supplies: list[Supply], only: Array | None
) -> list[list[int]]:
    everything = sorted(value for supply in supplies for value in supply.entries)
    known: dict[int, int] = {}
    if only is not None:
        known = dict(enumerate(entries_by_place(problem, grid, only).tolist()))
    if (given := problem.skeleton) and not draft.contradiction:
        places = grid.places_of(given.rows, given.columns).tolist()
        values = canonical(problem, given.entries).tolist()
        known |= {place: value for place, value in zip(places, values, strict=True) if value}
    draft.require_room((len(grid.filled) - len(known)) * len(everything))
    allowed, usable = [everything] * len(grid.filled), set(everything)
    for place, value in known.items():
        allowed[place] = [value] if value in usable else []
    return allowed


def _add_cell(draft: Draft, filled: IntVar, values: list[int]) -> tuple[Term, dict[int, IntVar]]:
    model = draft.model
    may_be_empty = filled is not draft.true or not values
    entry = draft.term(np.array(values + [0] * may_be_empty, dtype=np.int64))
    holds = dict(zip(values, draft.booleans(len(values)), strict=True))
    model.add_exactly_one([~filled, *holds.values()])
    for value, literal in [*holds.items(), *[(0, ~filled)] * may_be_empty]:
        # CP-SAT recognises this pair as the variable's own encoding.
        model.add_linear_constraint(entry.variable, value, value).only_enforce_if(literal)
        model.add(entry.variable != value).only_enforce_if(~literal)
    return entry, holds
