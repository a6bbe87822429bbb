"""The constraint of each property that restricts the entries, by the property's name."""

from collections.abc import Callable

from ortools.sat.python.cp_model import LinearExpr

from gha_cp.core.problem import Problem
from gha_cp.cpsat.alternation import add_alternation
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.skeleton import Places
from gha_cp.cpsat.support import Readings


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
