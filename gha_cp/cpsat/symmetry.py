"""Symmetries of a problem, and constraints that keep at least one array of each orbit."""

from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Symmetry
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.skeleton import LinePlaces, Places
from gha_cp.cpsat.support import Contents


@dataclass(frozen=True)
class Symmetries:
    """Symmetries that fix no array, with exactly one array of each orbit left in the model."""

    interchangeable: tuple[tuple[Side, list[int]], ...] = ()
    negation: bool = False


def break_symmetry(
    draft: Draft, problem: Problem, grid: Places, contents: Contents, exactly: bool
) -> Symmetries:
    """With `exactly`, break only what the result tells, so that counts can be multiplied back."""
    classes = equal_lines(problem)
    first = {Side.ROW: 0, Side.COLUMN: problem.shape[0]}
    groups = [[grid.lines[first[side] + index] for index in indices] for side, indices in classes]
    if all(supply.cells == 1 for supply in contents.supplies):
        for lines in groups:
            _sort_by_first_supply(draft, contents, lines)
    elif groups and not exactly:
        for lines in groups:
            _sort_lexicographically(draft, contents, lines)
        return Symmetries()
    else:
        classes = ()
    return Symmetries(classes, problem.keeps(Symmetry.NEGATION) and _fix_one_sign(draft, contents))


def equal_lines(problem: Problem) -> tuple[tuple[Side, list[int]], ...]:
    """The sets of two or more lines that may be permuted."""
    classes = ((side, lines) for side in Side for lines in problem.interchangeable_lines(side))
    return tuple((side, lines) for side, lines in classes if len(lines) > 1)


def _sort_by_first_supply(draft: Draft, contents: Contents, lines: list[LinePlaces]) -> None:
    """A line's first supply depends neither on the order of the crossing lines nor on signs."""
    met = [_supplies_met(draft, contents, line) for line in lines]
    for earlier, later in pairwise(met):
        for earlier_before, later_by_now in zip([~draft.true, *earlier], later, strict=False):
            draft.model.add_implication(later_by_now, earlier_before)


def _supplies_met(draft: Draft, contents: Contents, line: LinePlaces) -> list[IntVar]:
    """For each supply, whether the line holds it or an earlier one."""
    met = draft.booleans(len(contents.supplies))
    cells = [contents.holds[place] for place in line.places]
    for number, supply in enumerate(contents.supplies):
        draft.charge(len(cells) // 4)
        causes = [holds[value] for holds in cells for value in supply.entries if value in holds]
        causes += met[number - 1 : number]
        draft.model.add_bool_or([~met[number], *causes])
        draft.model.add_bool_and([~cause for cause in causes]).only_enforce_if(~met[number])
    return met


def _sort_lexicographically(draft: Draft, contents: Contents, lines: list[LinePlaces]) -> None:
    """The greatest matrix of an orbit, read row by row, has both its rows and columns sorted."""
    for earlier, later in pairwise(lines):
        tied = [draft.true, *draft.booleans(len(earlier.places))]
        for t, places in enumerate(zip(earlier.places, later.places, strict=True)):
            first, second = (contents.entries[place].variable for place in places)
            draft.model.add(first >= second).only_enforce_if(tied[t])
            draft.model.add(first > second).only_enforce_if(tied[t], ~tied[t + 1])


def _fix_one_sign(draft: Draft, contents: Contents) -> bool:
    for supply in contents.supplies:
        if supply.cells == 1 and len(supply.entries) == 2:
            opposite = supply.entries[1]
            uses = [holds[opposite] for holds in contents.holds if opposite in holds]
            draft.model.add(LinearExpr.sum(uses) == 0)
            return True
    return False
