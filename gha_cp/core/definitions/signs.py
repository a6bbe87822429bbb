"""The sign of an entry, and signs that alternate."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints, component_labels, distinct, offsets, segment_numbers, where
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.violation import Violation, listed
from gha_cp.core.specification.record import Specification
from gha_cp.groups import CyclicGroup

Signs = NDArray[np.int8]


def signs_of(array: Array, problem: Specification | None, side: Side = Side.ROW) -> Signs:
    """+1 on G+, -1 on its negatives, and 0 for an involution, which may stand for either.

    In an integer array, and over Z_v with no problem, v/2 has the sign that it is written with.
    """
    group, entries = array.group, array.read(side)
    if isinstance(group, CyclicGroup):
        signs: Signs = np.sign(entries).astype(np.int8)
        if group.order % 2 == 0 and problem is not None and not problem.integer:
            signs[np.abs(entries) == group.order // 2] = 0
        return signs
    negatives = group.negate(entries)
    if problem is None or problem.signed or problem.support_text is None:
        positive = entries < negatives
    else:
        positive = ~np.isin(negatives, problem.support.elements)
    return np.where(entries == negatives, 0, np.where(positive, 1, -1)).astype(np.int8)


def check_alternation(array: Array, problem: Specification) -> Iterator[Violation]:
    """Definitions 3.1 and 3.3: signs alternate along each line, and begin and end as framed."""
    signs = dict.fromkeys(Side, signs_of(array, problem))
    if len(array.flipped):
        signs[Side.COLUMN] = signs_of(array, problem, Side.COLUMN)
    for side in Side:
        read = signs[side].take(array.natural_order(side))
        lines = segment_numbers(array.weights(side))
        repeated = distinct(lines[where((read[1:] * read[:-1] > 0) & (lines[1:] == lines[:-1]))])
        yield from listed("alternating", repeated, lambda _: "has equal signs side by side", side)
        for cells, asked, wrong_end in _framed_ends(array, problem, side):
            wrong = array.lines(side)[cells[signs[side][cells] * asked < 0]]
            yield from listed("frame", wrong, wrong_end.format, side)
    # In a weak array, an involution may take one sign in its row and the other in its column.
    together = [[side] for side in Side] if problem.weak else [list(Side)]
    if not signs[Side.ROW].all() and not all(
        _signs_extend(array, problem, signs[sides[0]], sides) for sides in together
    ):
        yield Violation("alternating", "no choice of signs for the involutions makes all alternate")


def _framed_ends(
    array: Array, problem: Specification, side: Side
) -> Iterator[tuple[Ints, Ints, str]]:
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


def _signs_extend(
    array: Array, problem: Specification, signs: Signs, sides: Iterable[Side]
) -> bool:
    """Whether no chain of forced choices leads from a statement to its opposite.

    Vertex 2c says that cell c is positive, and 2c+1 that it is negative. A last pair stands for
    true and false.
    """
    true = 2 * len(signs)
    tails, heads = [], []
    fixed = [(where(signs != 0), signs[signs != 0].astype(np.int64))]
    for side in sides:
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
