"""Compatible orderings (Section 7): a step along the row, then the column, tours every cell."""

from collections.abc import Iterator
from itertools import product

from ortools.sat.python.cp_model import IntVar, LiteralT

from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.orderings import Ordering
from gha_cp.cpsat.skeleton import Places
from gha_cp.cpsat.support import Contents

_Arc = tuple[int, int, LiteralT]


def add_compatibility(
    draft: Draft,
    problem: Problem,
    grid: Places,
    orderings: list[Ordering],
    read: dict[Side, Contents],
) -> None:
    """Node 2p is place p about to step along its row, and 2p + 1 along its column."""
    extra = 5 if problem.weak else 1
    draft.require_room(
        sum(len(o.line.places) ** 2 * (extra + o.line.weight // 4) for o in orderings)
    )
    arcs: list[_Arc] = []
    for ordering in orderings:
        line, steps = ordering.line, ordering.steps
        side = int(line.side is Side.COLUMN)
        for place, following in product(line.places, repeat=2):
            if (place == following) != (line.weight == 1):
                continue
            draft.charge(extra + line.weight // 4)
            arc = draft.boolean()
            arcs.append((2 * place + side, 2 * following + 1 - side, arc))
            for step, after in zip(steps, steps[1:] + steps[:1], strict=True):
                draft.model.add_bool_or(~step[place], ~after[following], arc)
                draft.model.add_bool_or(~step[place], ~arc, after[following])
            if problem.weak:
                draft.model.add_implication(arc, grid.filled[place])
    if problem.weak:
        draft.model.add_circuit(
            list(_turning_arcs(draft, grid, arcs, _turns(draft, problem, read)))
        )
    else:
        skips = [(node, node, ~grid.filled[node // 2]) for node in range(2 * len(grid.filled))]
        draft.model.add_circuit([*skips, *arcs])


def _turns(draft: Draft, problem: Problem, read: dict[Side, Contents]) -> list[IntVar]:
    """For each place, whether its row and its column read different elements of the group."""
    rows, columns = read.values()
    turns = draft.booleans(len(rows.entries))
    half = problem.group.order / 2 if problem.integer else None
    for turn, holds, row, column in zip(
        turns, rows.holds, rows.entries, columns.entries, strict=True
    ):
        no_involution = [~literal for entry, literal in holds.items() if abs(entry) == half]
        draft.model.add(row.variable != column.variable).only_enforce_if(turn)
        draft.model.add_bool_and(no_involution).only_enforce_if(turn)
        draft.model.add(row.variable == column.variable).only_enforce_if(~turn, *no_involution)
    return turns


def _turning_arcs(
    draft: Draft, grid: Places, forward: list[_Arc], turns: list[IntVar]
) -> Iterator[_Arc]:
    """Each node gets a copy that steps backward, and the circuit is one tour in one direction.

    A tour passes a cell at most twice, so it is the only one if it passes each cell twice.
    """
    shift = 2 * len(turns)
    for place, filled in enumerate(grid.filled):
        skipped = draft.booleans(4)
        draft.model.add(sum(skipped) == 4 - 2 * filled)
        for (copy, side), literal in zip(product((0, shift), (0, 1)), skipped, strict=True):
            yield copy + 2 * place + side, copy + 2 * place + side, literal
    for tail, head, is_next in forward:
        for (start, end, copy), turns_back in product(
            [(tail, head, 0), (head ^ 1, tail ^ 1, shift)], (False, True)
        ):
            arc, turn = draft.boolean(), turns[end // 2]
            draft.model.add_bool_and(is_next, turn if turns_back else ~turn).only_enforce_if(arc)
            yield start + copy, end + (shift - copy if turns_back else copy), arc
