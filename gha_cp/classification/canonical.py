"""The one array that stands for a class."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from gha_cp.classification.cells import Cells
from gha_cp.classification.equivalences import Equivalence
from gha_cp.classification.layouts import LineDemands


class Canonical(NamedTuple):
    """`images` holds the class's arrays, one for each way to permute lines if that is asked."""

    cells: Cells
    stabiliser: int
    images: frozenset[Cells]


def canonical_form(cells: Cells, equivalence: Equivalence) -> Canonical:
    images = list(images_of(cells, equivalence))
    distinct = frozenset(images)
    stabiliser = len(images) // len(distinct)
    if not equivalence.permutes_lines:
        return Canonical(min(distinct), stabiliser, distinct)
    if not equivalence.alphabet.is_set:
        stabiliser *= equivalence.layout.graph(cells).automorphism_count()
        return Canonical(min(distinct), stabiliser, distinct)
    least = min(distinct, key=lambda image: (_partitions(image, equivalence), image))
    return Canonical(least, stabiliser, distinct)


def with_lines_sorted(
    cells: Cells, equivalence: Equivalence, layout: LineDemands | None = None
) -> Cells:
    """The same for all arrays that differ by a permutation of lines that the equivalence has."""
    if not equivalence.permutes_lines:
        return cells
    layout = layout or equivalence.layout
    if equivalence.alphabet.is_set:
        order = layout.order_by_elements(cells, equivalence.alphabet.numbers)
    else:
        order = layout.order_by_graph(cells)
    return equivalence.layout.arranged(cells, layout, order)


def rows_lead(layout: LineDemands) -> bool:
    """The side with more lines is compared and listed first, since it has fewer partitions."""
    return 2 * layout.height >= len(layout.kinds)


def images_of(cells: Cells, equivalence: Equivalence) -> Iterator[Cells]:
    for move, layout in zip(equivalence.moves, equivalence.moved_layouts, strict=True):
        yield with_lines_sorted(move.applied(cells), equivalence, layout)


def _partitions(cells: Cells, equivalence: Equivalence) -> list[Any]:
    """The order in which the enumeration compares arrays, so that both engines choose alike."""
    layout, alphabet = equivalence.layout, equivalence.alphabet
    held, negated = [0] * len(layout.kinds), [0] * len(layout.kinds)
    for i, j, x, y in cells:
        bit = 1 << alphabet.numbers[x]
        for line, entry in ((i, x), (layout.height + j, y)):
            held[line] |= bit
            negated[line] |= bit * (entry in alphabet.negated)
    lines = sorted(
        range(len(held)),
        key=lambda line: ((line < layout.height) != rows_lead(layout), held[line] & -held[line]),
    )
    unsigned = [held[line] for line in lines] if equivalence.problem.weak else []
    return [unsigned, [(negated[line], held[line]) for line in lines]]
