"""A weak array on given cells from an ordinary one, for the methods that flip no cell.

Take three cells, in different lines, whose entries add up to zero. If every line sums to zero but
their columns, which sum to twice those entries, then flipping the three cells mends every sum.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from gha_cp.core.conditions.tours import needs_turning_cells
from gha_cp.core.problem import Problem, Sum
from gha_cp.search.backtracking.closing_lines import closes

_MOST_ELEMENTS_TRIED = 50


@dataclass(frozen=True)
class PlantedFlips:
    """`case` is the ordinary problem, and `cells` are the three to be flipped in its arrays."""

    case: Problem
    cells: list[int]


def planted_flips(problem: Problem) -> PlantedFlips | None:
    """None unless the problem needs flipped cells, and its lines can be closed this way."""
    skeleton, group = problem.skeleton, problem.group
    if not (
        (problem.strictly_weak or needs_turning_cells(problem))
        and skeleton
        and skeleton.complete
        and group.is_abelian
        and problem.sum is Sum.ZERO
        and not {"alternating", "shiftable", "row_sums", "column_sums"} & set(problem.properties)
    ):
        return None
    rows, columns, cells = skeleton.rows.tolist(), skeleton.columns.tolist(), list[int]()
    for cell in np.flatnonzero(skeleton.entries == 0).tolist():
        if len(cells) < 3 and all(
            rows[cell] != rows[c] and columns[cell] != columns[c] for c in cells
        ):
            cells.append(cell)
    if len(cells) < 3 or not (triple := _zero_triple(problem)):
        return None
    given, sums = (
        replace(skeleton, is_diagonal=False).spec(group),
        [group.label(0)] * problem.shape[1],
    )
    for cell, x in zip(cells, triple, strict=True):
        given["cells"][cell] = [rows[cell], columns[cell], group.label(x)]
        twice = 2 * int(group.label(x)) if problem.integer else group.label(group.plus(x, x))
        sums[columns[cell]] = twice
    case = problem.replace(
        **dict.fromkeys(["weak", "strictly_weak", "compatible", "cycles"], False),
        simple=problem.simple or ("any" if problem.cycles else None),
        sum="any",
        row_sums=[group.label(0)],
        column_sums=sums,
        skeleton=given,
    )
    return PlantedFlips(case, cells) if closes(case) else None


def _zero_triple(problem: Problem) -> tuple[int, int, int] | None:
    """Three elements that no given cell holds, up to sign, and of which none is an involution."""
    group, support = problem.group, problem.support.elements
    assert problem.skeleton is not None
    given = problem.skeleton.entries % group.order
    free = support[
        ~np.isin(support, [given, group.negate(given)]) & (support != group.negate(support))
    ]
    usable = set(free.tolist())
    for x, y in combinations(free[:_MOST_ELEMENTS_TRIED].tolist(), 2):
        total = group.plus(x, y)
        triple, signs = (x, y, group.minus(total)), {total, group.minus(total)}
        is_zero = not problem.integer or not sum(int(group.label(z)) for z in triple)
        if is_zero and signs & (usable - {x, y}):
            return triple
    return None
