"""The constraint of each property that restricts the entries, by the property's name."""

from collections.abc import Callable

from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.skeleton import LinePlaces, Places
from gha_cp.cpsat.support import Contents, Readings


def add_alternation(draft: Draft, problem: Problem, grid: Places, read: Readings) -> None:
    """Signs alternate along each line, and begin and end as framed (Definitions 3.1 and 3.3)."""
    if not problem.weak:
        _add_alternating(draft, problem, grid, read[Side.ROW], grid.lines)
        return
    for side, contents in read.items():
        lines = [line for line in grid.lines if line.side is side]
        _add_alternating(draft, problem, grid, contents, lines)


def _add_alternating(
    draft: Draft, problem: Problem, grid: Places, contents: Contents, lines: list[LinePlaces]
) -> None:
    model, signs = draft.model, _signs(problem, contents)
    positive, negative = (draft.booleans(len(grid.filled)) for _ in range(2))
    for place, holds in enumerate(contents.holds):
        draft.charge(1)
        model.add_exactly_one(positive[place], negative[place], ~grid.filled[place])
        for sign, signed in ((1, positive[place]), (-1, negative[place])):
            sure = LinearExpr.sum([holds[value] for value in holds if signs[value] == sign])
            either = LinearExpr.sum([holds[value] for value in holds if not signs[value]])
            model.add(signed >= sure)
            model.add(signed <= sure + either)
    for line in lines:
        # Before each place and after the last: whether the next sign is a plus.
        plus_next = draft.booleans(len(line.places) + 1)
        for step, place in enumerate(line.places):
            model.add(plus_next[step + 1] == plus_next[step] - positive[place] + negative[place])
        first, after = plus_next[0], plus_next[-1]
        model.add(after == (1 - first if line.weight % 2 else first))
        add_frame(draft, problem, line, first, after)


def _signs(problem: Problem, contents: Contents) -> dict[int, int]:
    """0 for an involution, which may take either sign."""
    group, signs = problem.group, {}
    for supply in contents.supplies:
        for value in supply.entries:
            element = value % group.order
            if problem.integer:
                signs[value] = 1 if value > 0 else -1
            elif element == (opposite := group.minus(element)):
                signs[value] = 0
            elif problem.signed:
                signs[value] = 1 if element < opposite else -1
            else:
                signs[value] = 1 if value == supply.entries[0] else -1
    return signs


def add_frame(
    draft: Draft, problem: Problem, line: LinePlaces, first: IntVar, after: IntVar
) -> None:
    if (frame := problem.frame) is None:
        return
    begins, ends = (frame.left, frame.right) if line.side is Side.ROW else (frame.top, frame.bottom)
    if begins[line.index]:
        draft.model.add(first == int(begins[line.index] > 0))
    if ends[line.index]:
        draft.model.add(after == int(ends[line.index] < 0))


def add_balanced_signs(draft: Draft, problem: Problem, grid: Places, read: Readings) -> None:
    for line in grid.lines:
        draft.charge(len(line.places))
        cells = (read[line.side].holds[place] for place in line.places)
        positive = [literal for cell in cells for entry, literal in cell.items() if entry > 0]
        draft.model.add(2 * LinearExpr.sum(positive) == line.weight)


# A count goes through the model's solutions, so any variable made here must follow from the cells.
RESTRICTIONS: dict[str, Callable[[Draft, Problem, Places, Readings], None]] = {
    "alternating": add_alternation,
    "shiftable": add_balanced_signs,
}
