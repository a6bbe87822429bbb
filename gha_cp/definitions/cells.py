"""Weights, support, given cells and signs."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from gha_cp.array import Array, Side
from gha_cp.definitions.violation import Violation, listed
from gha_cp.groups import CyclicGroup
from gha_cp.indexing import Ints, component_labels, distinct, offsets, segment_numbers, where
from gha_cp.problem import Problem, Skeleton

Signs = NDArray[np.int8]


def check_weights(array: Array, problem: Problem, side: Side) -> Iterator[Violation]:
    """Definition 1.1(2)."""
    found, asked = array.weights(side), problem.weights(side)
    return listed(
        "weights",
        where(found != asked),
        lambda line: f"has {found[line]} filled cells, not {asked[line]}",
        side,
    )


def check_support(array: Array, problem: Problem) -> Iterator[Violation]:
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


def check_skeleton(array: Array, problem: Problem, skeleton: Skeleton) -> Iterator[Violation]:
    n = array.shape[1]
    filled, given = array.rows * n + array.columns, skeleton.rows * n + skeleton.columns
    present = np.isin(given, filled)
    yield from listed(
        "skeleton",
        np.flatnonzero(~present),
        lambda c: f"row {skeleton.rows[c] + 1}, column {skeleton.columns[c] + 1} must be filled",
    )
    if skeleton.complete:
        extra = np.flatnonzero(~np.isin(filled, given))
        yield from listed("skeleton", extra, lambda cell: f"{_cell(array, cell)} must be empty")
    fixed = present & (skeleton.entries != 0)
    cells = np.searchsorted(filled, given[fixed])
    difference = array.entries[cells] - skeleton.entries[fixed]
    changed = cells[(difference if problem.integer else difference % problem.group.order) != 0]
    yield from listed("skeleton", changed, lambda c: f"{_cell(array, c)} is not the given entry")


def check_alternation(array: Array, problem: Problem) -> Iterator[Violation]:
    """Definitions 3.1 and 3.3: signs alternate along each line, and begin and end as framed."""
    signs = _signs(array, problem)
    for side in Side:
        read = signs.take(array.natural_order(side))
        lines = segment_numbers(array.weights(side))
        repeated = distinct(lines[where((read[1:] * read[:-1] > 0) & (lines[1:] == lines[:-1]))])
        yield from listed("alternating", repeated, lambda _: "has equal signs side by side", side)
        for cells, asked, wrong_end in _framed_ends(array, problem, side):
            wrong = array.lines(side)[cells[signs[cells] * asked < 0]]
            yield from listed("frame", wrong, wrong_end.format, side)
    if not signs.all() and not _signs_extend(array, problem, signs):
        yield Violation("alternating", "no choice of signs for the involutions makes all alternate")


def _is_evidently_the_support(used: Ints, problem: Problem) -> bool:
    """A shortcut past sorting, for a group that is small enough to tally."""
    support = problem.support
    if 2 * len(used) != problem.doubled_support_size or problem.group.order > 8 * len(used):
        return False
    if problem.signed and used.min() < 0:
        return False
    found = np.bincount(used, minlength=support.elements[-1] + 1).take(support.elements)
    return not np.count_nonzero(2 * found != support.doubled_counts)


def _as_in_support(array: Array, problem: Problem) -> Ints:
    """Each entry, or its negative where the support lists that instead."""
    if problem.signed:
        opposite_half = problem.integer & (2 * array.entries == -problem.group.order)
        # In Z, -v/2 is not the v/2 of the support.
        return np.where(opposite_half, array.entries, array.elements)
    if isinstance(problem.group, CyclicGroup):
        return np.abs(array.entries)
    negatives = problem.group.negate(array.entries)
    return np.where(np.isin(negatives, problem.support.elements), negatives, array.entries)


def _signs(array: Array, problem: Problem) -> Signs:
    """+1 on G+, -1 on its negatives, and 0 for an involution, which may stand for either."""
    group, entries = problem.group, array.entries
    if isinstance(group, CyclicGroup):
        signs: Signs = np.sign(entries).astype(np.int8)
        if group.order % 2 == 0 and not problem.integer:
            signs[np.abs(entries) == group.order // 2] = 0
        return signs
    negatives = group.negate(entries)
    positive = entries < negatives if problem.signed else entries == _as_in_support(array, problem)
    return np.where(entries == negatives, 0, np.where(positive, 1, -1)).astype(np.int8)


def _framed_ends(array: Array, problem: Problem, side: Side) -> Iterator[tuple[Ints, Ints, str]]:
    if problem.frame is None:
        return
    first, last = problem.frame[:2] if side is Side.ROW else problem.frame[2:]
    starts = offsets(array.weights(side))
    for signs, places, verb in ((first, starts[:-1], "begins"), (last, starts[1:] - 1, "ends")):
        asked = np.array(signs)
        chosen = (asked != 0) & (array.weights(side) > 0)
        yield (
            array.natural_order(side)[places[chosen]],
            asked[chosen],
            f"{verb} with the wrong sign",
        )


def _signs_extend(array: Array, problem: Problem, signs: Signs) -> bool:
    """Whether no chain of forced choices leads from a statement to its opposite.

    Vertex 2c says that cell c is positive, and 2c+1 that it is negative. A last pair stands for
    true and false.
    """
    true = 2 * len(signs)
    tails, heads = [], []
    fixed = [(where(signs != 0), signs[signs != 0].astype(np.int64))]
    for side in Side:
        order = array.natural_order(side)
        same_line = np.diff(array.lines(side)[order]) == 0
        tails.append(2 * order[:-1][same_line])
        heads.append(2 * order[1:][same_line] + 1)
        fixed += [(cells, asked) for cells, asked, _ in _framed_ends(array, problem, side)]
    for cells, asked in fixed:
        tails.append(2 * cells + (asked < 0))
        heads.append(np.full(len(cells), true))
    ends = [np.concatenate(part + [vertices ^ 1 for vertices in part]) for part in (tails, heads)]
    labels = component_labels(true + 2, *ends)
    return bool((labels[::2] != labels[1::2]).all())


def _cell(array: Array, cell: int) -> str:
    return f"row {array.rows[cell] + 1}, column {array.columns[cell] + 1}"
