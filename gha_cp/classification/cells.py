"""Arrays as plain tuples, and the moves that act on their entries."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.groups import CyclicGroup, Group

# A row, a column, and the entry as each of the two reads it.
Cell = tuple[int, int, int, int]
Cells = tuple[Cell, ...]


class EntryMove(NamedTuple):
    """Replace each entry by its image, and perhaps transpose."""

    images: Mapping[int, int]
    transposes: bool

    def applied(self, cells: Iterable[Cell]) -> Cells:
        image = self.images
        if self.transposes:
            return tuple(sorted((j, i, image[y], image[x]) for i, j, x, y in cells))
        return tuple((i, j, image[x], image[y]) for i, j, x, y in cells)


def as_entries(numbers: Ints, group: Group, integer: bool) -> Ints:
    """Elements as `Array.entries` holds them. Only an integer array tells -v/2 from v/2."""
    if isinstance(group, CyclicGroup) and not integer:
        return group.signed(numbers % group.order)
    return numbers


def negatives(entries: Ints, group: Group, integer: bool) -> Ints:
    return -entries if integer else as_entries(group.negate(entries), group, integer)


def cells_of(array: Array, integer: bool) -> Cells:
    readings = (as_entries(array.read(side), array.group, integer) for side in Side)
    return tuple(
        zip(*(part.tolist() for part in (array.rows, array.columns, *readings)), strict=True)
    )


def array_of(cells: Cells, group: Group, shape: tuple[int, int]) -> Array:
    rows, columns, by_rows, by_columns = np.array(cells, dtype=np.int64).reshape(-1, 4).T.copy()
    flipped = np.flatnonzero(by_rows != by_columns)
    return Array(group, shape, rows, columns, by_rows, flipped=flipped)


def with_lines_moved(cells: Iterable[Cell], places: Sequence[int], height: int) -> Cells:
    """Line l goes to `places[l]`. The rows are numbered first, and then the columns."""
    return tuple(sorted((places[i], places[height + j] - height, x, y) for i, j, x, y in cells))
