"""The forest of Section 5, and the nonzero-sum arrays that it gives, before verification."""

from dataclasses import dataclass

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.problem import Support
from gha_cp.groups import Group

Cell = tuple[int, int]


@dataclass(frozen=True)
class Forest:
    """The graph of Lemma 5.1. Cells count from 0, and each edge leads toward its tree's root.

    >>> from gha_cp.constructions import skeleton_forest
    >>> forest = skeleton_forest([[1, 1], [1, 1]])
    >>> sorted(forest.vertices), sorted(forest.roots)
    ([(0, 1), (1, 0), (1, 1)], [(1, 1)])
    """

    row_ends: frozenset[Cell]
    column_ends: frozenset[Cell]
    edges: tuple[tuple[Cell, Cell], ...]

    @property
    def vertices(self) -> frozenset[Cell]:
        return self.row_ends | self.column_ends

    @property
    def roots(self) -> frozenset[Cell]:
        return self.row_ends & self.column_ends


def forest_of(rows: Ints, columns: Ints) -> Forest:
    cells = list(zip(rows.tolist(), columns.tolist(), strict=True))
    row_end = {i: (i, j) for i, j in cells}
    column_end = {j: (i, j) for i, j in cells}
    edges = [(cell, column_end[cell[1]]) for cell in row_end.values()]
    edges += [(cell, row_end[cell[0]]) for cell in column_end.values()]
    return Forest(
        frozenset(row_end.values()),
        frozenset(column_end.values()),
        tuple(sorted((child, parent) for child, parent in edges if child != parent)),
    )


def line_ends(lines: Ints) -> Ints:
    """The last cell of each line, for cells in lexicographic order."""
    ends = np.zeros(int(lines.max()) + 1, dtype=np.int64)
    np.maximum.at(ends, lines, np.arange(len(lines)))
    return ends


def forest_size(rows: Ints, columns: Ints) -> int:
    return len(np.union1d(line_ends(rows), line_ends(columns)))


def noninvolutions(group: Group, support: Support) -> Ints:
    """Their places in the support."""
    return np.flatnonzero(support.elements != group.negate(support.elements))


def fill(group: Group, support: Support, shape: Cell, rows: Ints, columns: Ints) -> Array:
    """Theorem 5.3, for a support with at least as many noninvolutions as the forest has vertices.

    Lexicographic order fills each tree from its leaves to its root. A cell that ends one line
    forbids one value, so either f or -f serves. A root forbids two, which rules out at most one
    f of F, so it needs a choice of two. Only the last cell has no choice: see `leave_for_last`.
    The rows need no shift.
    """
    row_end, column_end = line_ends(rows).tolist(), line_ends(columns).tolist()
    reserved = noninvolutions(group, support)[: forest_size(rows, columns)]
    counts = support.counts
    counts[reserved] -= 1
    unused = support.elements[reserved].tolist()
    others = iter(np.repeat(support.elements, counts).tolist())
    row_sums, column_sums = [0] * shape[0], [0] * shape[1]
    entries = []

    def leave_for_last() -> None:
        """If the last row has two cells, the last one must get an f that its column allows.

        A last row of one cell forbids only 0, and needs no care.
        """
        if column_sums[columns[-1]] in (unused[0], group.minus(unused[0])):
            unused.reverse()

    def take(sums: list[int]) -> int:
        for place in (-1, -2):
            for value in (unused[place], group.minus(unused[place])):
                if all(group.plus(total, value) for total in sums):
                    del unused[place]
                    return value
        raise AssertionError("two distinct elements of F cannot both be forbidden")

    for cell, (i, j) in enumerate(zip(rows.tolist(), columns.tolist(), strict=True)):
        if cell == len(rows) - 2 and i == shape[0] - 1:
            leave_for_last()
        ending = [row_sums[i]] * (row_end[i] == cell) + [column_sums[j]] * (column_end[j] == cell)
        entries.append(entry := take(ending) if ending else next(others))
        row_sums[i] = group.plus(row_sums[i], entry)
        column_sums[j] = group.plus(column_sums[j], entry)
    return Array(group, shape, rows, columns, entries)
