"""Conditions on the numbers of cells: (1) and (2) of the paper, and what is given in advance."""

import numpy as np

from gha_cp.base.indexing import Ints, extremes, neighbours_in, offsets, opposite_labels
from gha_cp.core.array import SIDES, Side
from gha_cp.core.problem import Problem

# A support that is this much too large is not listed just to name an element.
_LISTED_SUPPORT = 100_000


def equal_totals(problem: Problem) -> str | None:
    return unequal_totals(problem.row_weights, problem.column_weights)


def unequal_totals(rows: Ints, columns: Ints) -> str | None:
    if np.add.reduce(rows) == np.add.reduce(columns):
        return None
    return (
        f"the row weights add up to {rows.sum()} and the column weights to {columns.sum()}, "
        "but both count the filled cells (the necessary condition of Definition 1.1)"
    )


def multiplicity_divides(problem: Problem) -> str | None:
    """This fails in every group, so it comes before the conditions that would blame one."""
    if 2 * problem.cells % problem.multiplicity == 0 or problem.support_text is not None:
        return None
    return (
        f"lambda = {problem.multiplicity} does not divide 2N = {2 * problem.cells}, so no group "
        "has the order 2N/lambda + t (the necessary condition of Definition 1.1)"
    )


def subgroup_exists(problem: Problem) -> str | None:
    t, group = problem.relative, problem.group
    if group.order % t == 0:
        return None
    return f"{group.name} has no subgroup of order t = {t}, since {t} does not divide {group.order}"


def support_fills_the_cells(problem: Problem) -> str | None:
    doubled, fold = problem.doubled_support_size, problem.multiplicity
    if doubled % 2 == 0 and doubled != 2 * problem.cells:
        return (
            f"the support in {problem.group.name} fills {doubled // 2} cells with lambda = {fold}, "
            f"but the weights add up to {problem.cells} (the necessary condition of Definition 1.1)"
        )
    if doubled % 2 and doubled > 2 * problem.cells + _LISTED_SUPPORT:
        return (
            f"the support in {problem.group.name} holds an involution, so lambda must be even, "
            f"but lambda = {fold} (the necessary condition of Definition 1.1)"
        )
    if problem.support.is_set:
        return None
    if len(halves := problem.support.elements[problem.support.doubled_counts & 1 == 1]):
        return (
            f"the support holds the involution {problem.group.label(int(halves[0]))} of "
            f"{problem.group.name}, so lambda must be even, but lambda = {fold} "
            "(the necessary condition of Definition 1.1)"
        )
    return None


def gale_ryser(problem: Problem) -> str | None:
    m, n = problem.member_shape
    if problem.is_uniform and problem.row_weights[0] <= n:
        return None
    return gale_ryser_failure(problem.row_weights[:m], problem.column_weights[:n])


def gale_ryser_failure(rows: Ints, columns: Ints) -> str | None:
    """Theorem 1.2: the u heaviest columns take at most min(h, u) cells of a row of weight h."""
    if unequal := unequal_totals(rows, columns):
        return unequal
    for side, weights, room in ((Side.ROW, rows, len(columns)), (Side.COLUMN, columns, len(rows))):
        if (heaviest := extremes(weights)[1]) > room:
            return (
                f"a {side} has weight {heaviest}, but there are only {room} {side.other}s "
                "(Gale-Ryser, Theorem 1.2)"
            )
    # From u = max(h) on, the rows offer all their cells.
    rows_at_least = np.cumsum(np.bincount(rows)[:0:-1])[::-1]
    offered = np.cumsum(rows_at_least)
    needed = offsets(np.sort(columns)[::-1][: len(offered)])[1:]
    if not (offered < needed).any():
        return None
    u = int(np.argmax(offered < needed)) + 1
    return (
        f"the {u} heaviest columns need {needed[u - 1]} cells, but the rows can put only "
        f"{offered[u - 1]} into {u} columns (Gale-Ryser, Theorem 1.2)"
    )


def given_cells_fit(problem: Problem) -> str | None:
    if (skeleton := problem.skeleton) is None:
        return None
    for side, lines in zip(SIDES, (skeleton.rows, skeleton.columns), strict=True):
        asked = problem.weights(side)
        given = np.bincount(lines, minlength=len(asked))
        if len(wrong := np.flatnonzero(given != asked if skeleton.complete else given > asked)):
            line = wrong[0]
            return (
                f"the skeleton has {given[line]} cells in {side} {line + 1}, "
                f"whose weight is {asked[line]}"
            )
    if not skeleton.entries.any():
        return None
    group, support = problem.group, problem.support
    used = skeleton.entries[skeleton.entries != 0] % group.order
    if not problem.signed:
        used = np.where(np.isin(used, support.elements), used, group.negate(used))
    elements, counts = np.unique(used, return_counts=True)
    places = np.minimum(np.searchsorted(support.elements, elements), len(support.elements) - 1)
    allowed = np.where(support.elements[places] == elements, support.counts[places], 0)
    if len(over := np.flatnonzero(counts > allowed)):
        return (
            f"the given cells hold {group.label(int(elements[over[0]]))}"
            f"{'' if problem.signed else ' up to sign'} {counts[over[0]]} times, "
            f"but the support allows {allowed[over[0]]}"
        )
    return None


def given_cells_lie_in_the_set(problem: Problem) -> str | None:
    if (skeleton := problem.skeleton) is None or problem.arrays == 1:
        return None
    m, n = problem.member_shape
    if not len(outside := np.flatnonzero(skeleton.rows // m != skeleton.columns // n)):
        return None
    i, j = skeleton.rows[outside[0]], skeleton.columns[outside[0]]
    return f"the given cell in row {i + 1}, column {j + 1} is in no array of the set"


def signs_can_balance(problem: Problem) -> str | None:
    """A shiftable line has an even weight, and half of all the entries are positive."""
    if not problem.shiftable:
        return None
    for side in SIDES:
        if len(odd := np.flatnonzero(problem.weights(side) % 2)):
            return (
                f"{side} {odd[0] + 1} has the odd weight {problem.weights(side)[odd[0]]}, so it "
                "cannot have as many positive as negative entries"
            )
    support = problem.support
    positive = int(support.counts[2 * support.elements <= problem.group.order].sum())
    if problem.signed and 2 * positive != problem.cells:
        return f"the signed support has {positive} positive entries, not half of {problem.cells}"
    return None


def skeleton_can_alternate(problem: Problem) -> str | None:
    """Neighbours in a line have opposite signs, so no closed chain of them has an odd length."""
    if not (problem.alternating and (skeleton := problem.skeleton) and skeleton.complete):
        return None
    count = len(skeleton.rows)
    pairs = np.hstack([neighbours_in(lines) for lines in (skeleton.rows, skeleton.columns)])
    plus, minus = opposite_labels(count, *pairs)
    for cell in np.flatnonzero(plus == minus)[:1]:
        return (
            f"the cell in row {skeleton.rows[cell] + 1} and column {skeleton.columns[cell] + 1} "
            "leads back to itself by an odd number of steps between neighbours in a line, so the "
            "signs on this skeleton cannot alternate"
        )
    return None


def frame_fits_the_weights(problem: Problem) -> str | None:
    """An alternating line ends as it begins exactly when its weight is odd."""
    if (frame := problem.frame) is None:
        return None
    for side, (first, last) in zip(SIDES, (frame[:2], frame[2:]), strict=True):
        weights = problem.weights(side)
        if len(wrong := np.flatnonzero(np.multiply(first, last) == 1 - 2 * (weights % 2))):
            line = wrong[0]
            return (
                f"{side} {line + 1} has {weights[line]} alternating signs, so it cannot begin "
                f"with {first[line]:+} and end with {last[line]:+}"
            )
    return None
