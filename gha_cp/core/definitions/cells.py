"""Weights, support and given cells."""

from collections.abc import Iterator

import numpy as np

from gha_cp.base.indexing import Ints, where
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.violation import Violation, listed
from gha_cp.core.specification.record import Skeleton, Specification
from gha_cp.groups import CyclicGroup


def check_weights(array: Array, problem: Specification, side: Side) -> Iterator[Violation]:
    """Definition 1.1(2)."""
    found, asked = array.weights(side), problem.weights(side)
    return listed(
        "weights",
        where(found != asked),
        lambda line: f"has {found[line]} filled cells, not {asked[line]}",
        side,
    )


def check_support(array: Array, problem: Specification) -> Iterator[Violation]:
    """Definition 1.1(1) and its variants in Section 8."""
    group, support = problem.group, problem.support
    used = _as_in_support(array, problem)
    if _is_evidently_the_support(used, problem):
        return
    elements, counts = np.unique(used, return_counts=True)
    everything = np.union1d(elements, support.elements)
    found, doubled = np.zeros((2, len(everything)), dtype=np.int64)
    found[np.searchsorted(everything, elements)] = counts
    doubled[np.searchsorted(everything, support.elements)] = support.doubled_counts

    def message(place: int) -> str:
        name = str(group.label(int(everything[place])))
        name += "" if problem.signed else " (up to sign)"
        cells = where(used == everything[place])
        first = f", first at {_cell(array, cells[0])}" if len(cells) else ""
        if not doubled[place]:
            return f"{name} is not in the support but is used{first}"
        if doubled[place] % 2:
            return f"{name} is an involution in the support, so lambda must be even"
        filled = f"{found[place]} cell{'s' * int(found[place] != 1)}"
        return f"{name} fills {filled} instead of {doubled[place] // 2}{first}"

    yield from listed("support", np.flatnonzero(2 * found != doubled), message)


def check_skeleton(array: Array, problem: Specification, skeleton: Skeleton) -> Iterator[Violation]:
    n = array.shape[1]
    filled, given = array.rows * n + array.columns, skeleton.rows * n + skeleton.columns
    is_exact = np.array_equal(given, filled)
    if is_exact and not skeleton.entries.any():
        return
    present = np.isin(given, filled)
    yield from listed(
        "skeleton",
        np.flatnonzero(~present),
        lambda c: f"row {skeleton.rows[c] + 1}, column {skeleton.columns[c] + 1} must be filled",
    )
    if skeleton.complete and not is_exact:
        extra = np.flatnonzero(~np.isin(filled, given))
        yield from listed("skeleton", extra, lambda cell: f"{_cell(array, cell)} must be empty")
    fixed = present & (skeleton.entries != 0)
    cells = np.searchsorted(filled, given[fixed])
    difference = array.entries[cells] - skeleton.entries[fixed]
    changed = cells[(difference if problem.integer else difference % problem.group.order) != 0]
    yield from listed("skeleton", changed, lambda c: f"{_cell(array, c)} is not the given entry")


def check_unflipped(array: Array) -> Iterator[Violation]:
    """Unless the array is weak, a cell has the same entry in its row and its column."""
    message = "has opposite signs in its row and its column, as only a weak array may"
    return listed("one sign for each cell", array.flipped, lambda c: f"{_cell(array, c)} {message}")


def _is_evidently_the_support(used: Ints, problem: Specification) -> bool:
    """A shortcut past sorting, for a group that is small enough to tally."""
    support = problem.support
    if 2 * len(used) != problem.doubled_support_size or problem.group.order > 8 * len(used):
        return False
    if problem.signed and used.min() < 0:
        return False
    found = np.bincount(used, minlength=support.elements[-1] + 1).take(support.elements)
    return not np.count_nonzero(2 * found != support.doubled_counts)


def _as_in_support(array: Array, problem: Specification) -> Ints:
    """Each entry, or its negative where the support lists that instead."""
    if problem.signed:
        opposite_half = problem.integer & (2 * array.entries == -problem.group.order)
        # In Z, -v/2 is not the v/2 of the support.
        return np.where(opposite_half, array.entries, array.elements)
    if isinstance(problem.group, CyclicGroup):
        return np.abs(array.entries)
    negatives = problem.group.negate(array.entries)
    return np.where(np.isin(negatives, problem.support.elements), negatives, array.entries)


def _cell(array: Array, cell: int) -> str:
    return f"row {array.rows[cell] + 1}, column {array.columns[cell] + 1}"
