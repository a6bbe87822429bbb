"""The layout of a family whose copies reach into the columns of the next ones.

From the top, the rows are the copies of each stretch of the gadget, and after each stretch a piece
of the core. That piece finishes the columns that the copies before it and after it leave open. The
first copies count as coming after the last piece.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.problem import Problem
from gha_cp.theorems.checker import COLUMN, ENTRY
from gha_cp.theorems.finding.records import AffineBlock, Growth


class OpenColumns(NamedTuple):
    """The columns that the copies leave unfinished. `runs` has the x, y and z of their numbers."""

    runs: Ints
    weights: Ints
    sums: Ints
    # For a diagonal array, the core's cells by row and by place among these columns.
    cells: tuple[Ints, Ints] | None


def diagonal_cells(rows: Ints, shape: tuple[int, int], weight: int) -> tuple[Ints, Ints]:
    """The cells of these rows in a diagonal array of this shape, before the columns wrap."""
    columns = rows[:, None] * shape[1] // shape[0] + np.arange(weight)
    return rows.repeat(weight), columns.ravel()


def diagonal_gadget(growth: Growth) -> tuple[Ints, Ints, Ints]:
    """Each cell's row and column in the gadget, and by how many copies it reaches ahead."""
    height, width = shape = growth.stretch_shape
    rows, columns = diagonal_cells(np.arange(height), shape, growth.rows[0])
    stretches = np.arange(growth.stretches)[:, None]
    return (
        (rows + height * stretches).ravel(),
        (columns % width + width * stretches).ravel(),
        np.tile(columns // width, growth.stretches),
    )


def cells_of(runs: Ints, copies: int, copy: Ints | int) -> Ints:
    """A run has x, y and z for its row, column and entry, which are x + y*copies + z*copy."""
    cells: Ints = runs[..., 0] + runs[..., 1] * copies + runs[..., 2] * copy
    return cells


@dataclass(frozen=True, eq=False)
class Chain:
    """`between` rows and columns of the core lie between two stretches. `base` has no copies."""

    base: Problem
    growth: Growth
    gadget: AffineBlock
    between: int = 0

    @property
    def reach(self) -> int:
        """From this many copies on, the two ends of a stretch share no column."""
        return int(np.max(self.gadget.shifts))

    @cached_property
    def gadget_runs(self) -> Ints:
        gadget, (height, width) = self.gadget, self.growth.stretch_shape
        stretch = gadget.rows // height
        rows = gadget.rows % height + self.between * stretch
        columns = gadget.columns % width + width * gadget.shifts + self.between * stretch
        table = [
            [rows, height * stretch, height + 0 * stretch],
            [columns, width * stretch, width + 0 * stretch],
            [gadget.constants, gadget.slopes, gadget.steps],
        ]
        return np.array(table).transpose(2, 0, 1)

    @cached_property
    def core_rows(self) -> Ints:
        rows = np.arange(self.base.shape[0])
        stretches = np.where(rows < self.between, 1, self.growth.stretches)
        return np.column_stack([rows, self.growth.stretch_shape[0] * stretches, 0 * rows])

    def can_close(self, left: Ints) -> bool:
        """Whether the copies leave each value that is all that one of their columns lacks."""
        gadget, shifts = self.gadget, np.ravel(self.gadget.shifts)
        entries = np.column_stack([gadget.constants, gadget.slopes])
        lacking = []
        for column in range(gadget.shape[1]):
            cells = np.flatnonzero(gadget.columns == column)
            cells = cells[np.argsort(shifts[cells])]
            nearest, farthest = cells[0], cells[-1]
            if np.count_nonzero(shifts[cells] == shifts[nearest]) == 1:
                lacking.append(entries[nearest] + (0, gadget.steps[nearest]))
            if np.count_nonzero(shifts[cells] == shifts[farthest]) == 1:
                lacking.append(entries[farthest] - (gadget.steps[farthest], 0))
        return all((left == x).all(axis=1).any() or (left == -x).all(axis=1).any() for x in lacking)

    def open_columns(self, copies: int, padding: int) -> OpenColumns:
        """For many copies, and with `padding` added to the absolute value of each entry."""
        growth, width = self.growth, self.growth.stretch_shape[1]
        count = self.base.shape[1] + len(growth.columns) * copies
        cells = cells_of(self.gadget_runs, copies, np.arange(copies)[:, None, None]).reshape(-1, 3)
        weights = growth.columns[0] - np.bincount(cells[:, COLUMN], minlength=count)
        sums = np.zeros(count, dtype=np.int64)
        entries = cells[:, ENTRY] + padding * np.sign(cells[:, ENTRY])
        np.subtract.at(sums, cells[:, COLUMN], entries)
        columns = np.flatnonzero(weights)
        middles = (
            np.arange(growth.stretches) * (width * copies + self.between) + width * copies // 2
        )
        slopes = width * np.searchsorted(middles, columns)
        runs = np.column_stack([columns - slopes * copies, slopes, 0 * slopes])
        skeleton = None
        if growth.joining.is_diagonal:
            numbers, weight = cells_of(self.core_rows, copies, 0), growth.rows[0]
            _, filled = diagonal_cells(numbers, growth.stretch_shape, weight)
            rows = np.arange(len(numbers)).repeat(weight)
            skeleton = rows, np.searchsorted(columns, filled % count)
        return OpenColumns(runs, weights[columns], sums[columns], skeleton)
