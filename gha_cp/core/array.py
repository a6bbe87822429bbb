"""A sparse matrix over a group, with or without orderings of its lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from html import escape
from itertools import pairwise
from numbers import Real
from typing import Any, Self, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import (
    Ints,
    extremes,
    frozen,
    inverse,
    offsets,
    sealed,
    segment_numbers,
    stable_order,
    where,
)
from gha_cp.base.tokens import integer, positive_integer
from gha_cp.groups import CyclicGroup, Group, TableGroup, parse_group
from gha_cp.groups.base import Label

_NO_CELLS = sealed(np.zeros(0, dtype=np.int64))
_MOST_HTML_CELLS = 10_000
_HTML_CELL = '<td style="border:1px solid #999;min-width:2em;text-align:right">{}</td>'
# A flipped cell's label begins with its row's sign above its column's.
PLUS_MINUS, MINUS_PLUS = "\u00b1", "\u2213"


class Side(StrEnum):
    """Rows or columns.

    >>> Side.ROW.other
    <Side.COLUMN: 'column'>
    """

    ROW = "row"
    COLUMN = "column"

    @property
    def other(self) -> "Side":
        return Side.COLUMN if self is Side.ROW else Side.ROW


# Iterating over an enum takes as long as a small check does.
SIDES = Side.ROW, Side.COLUMN


class OrderingError(InputError):
    """The given orderings do not list the filled cells of their lines."""


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Array:
    """The N filled cells of an m x n matrix, in lexicographic order.

    Cell c is in row `rows[c]` and column `columns[c]`. Over Z_v its entry `entries[c]` is an
    integer in -v/2..v/2, so that v/2 keeps its sign; over another group it is the element's number.
    `row_order` lists the cells row by row, each row in its ordering, and `column_order` likewise;
    None means that no ordering is claimed. In a weak array, `entries` are as the rows read them,
    and `flipped` lists the cells that their columns read negated. `from_rows` and `from_dict` are
    the easy ways in.

    >>> array = Array.from_rows([[1, "\u00b12"], [None, -3]], "Z7")
    >>> array.entries.tolist(), array.read(Side.COLUMN).tolist()
    ([1, 2, -3], [1, -2, -3])
    """

    group: Group
    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    entries: Ints
    row_order: Ints | None = field(default=None)
    column_order: Ints | None = field(default=None)
    flipped: Ints = field(default_factory=lambda: _NO_CELLS)

    def __init__(
        self,
        group: Group,
        shape: tuple[int, int],
        rows: ArrayLike,
        columns: ArrayLike,
        entries: ArrayLike,
        row_order: ArrayLike | None = None,
        column_order: ArrayLike | None = None,
        flipped: ArrayLike | None = None,
    ) -> None:
        """Cells may come in any order; the orderings and `flipped` refer to them as they come."""
        m, n = shape
        m = positive_integer(m, "the number of rows")
        n = positive_integer(n, "the number of columns")
        limits.require_within(max(m, n), limits.CELLS, "a side of the array")
        i, j, values = _integers(rows), _integers(columns), _integers(entries)
        if not len(i) == len(j) == len(values):
            raise InputError("each cell needs a row, a column and an entry")
        values = _reduced_entries(values, group)
        i, j, sorting = _sorted_cells(i, j, (m, n))
        values = frozen(values) if sorting is None else sealed(values.take(sorting))
        vars(self).update(group=group, shape=(m, n), rows=i, columns=j, entries=values)
        renumbering = None
        if sorting is not None and not (row_order is None and column_order is None):
            renumbering = inverse(sorting)
        vars(self).update(
            row_order=self._checked_order(Side.ROW, row_order, renumbering),
            column_order=self._checked_order(Side.COLUMN, column_order, renumbering),
            flipped=_NO_CELLS if flipped is None else _marked(flipped, len(values), sorting),
        )

    @classmethod
    def from_rows(cls, matrix: Iterable[Iterable[object]], group: object = None) -> Self:
        """A dense matrix of labels, with None, 0 or "" in the empty cells.

        The default group is Z_(2N+1).
        """
        lines = dense_rows(matrix)
        cells = [
            (i, j, label)
            for i, line in enumerate(lines)
            for j, label in enumerate(line)
            if not is_blank(label)
        ]
        chosen = CyclicGroup(2 * len(cells) + 1) if group is None else parse_group(group)
        return cls.from_cells(chosen, (len(lines), len(lines[0])), cells)

    @classmethod
    def from_cells(
        cls, group: Group, shape: tuple[int, int], cells: Iterable[Sequence[Any]]
    ) -> Self:
        """Triples (row, column, label). The identity counts as an empty cell."""
        rows: list[int] = []
        columns, entries, flipped = [], [], []
        for cell in cells:
            if not isinstance(cell, list | tuple) or len(cell) != 3:
                raise InputError(f"a cell is [row, column, entry], not {quoted(cell)}")
            i, j, label = _index(cell[0]), _index(cell[1]), cell[2]
            two_signs = type(label) is not int and is_flipped(label)
            try:
                entry = row_entry(label, group) if two_signs else entry_of(label, group)
            except InputError as error:
                raise InputError(f"row {i + 1}, column {j + 1}: {error}") from None
            if entry:
                if two_signs:
                    flipped.append(len(rows))
                rows.append(i)
                columns.append(j)
                entries.append(entry)
        return cls(group, shape, rows, columns, entries, flipped=flipped)

    @classmethod
    def from_dict(cls, document: object, group: Group) -> Self:
        """The `array` of a JSON document."""
        if not isinstance(document, dict) or not isinstance(document.get("cells"), list):
            raise InputError('an array in JSON needs "shape" and a list of "cells"')
        shape = document.get("shape")
        if not isinstance(shape, list) or len(shape) != 2:
            raise InputError(f'"shape" must be [rows, columns], not {quoted(shape)}')
        array = cls.from_cells(group, (shape[0], shape[1]), document["cells"])
        if document.get("flipped") is not None:
            array = array.with_flipped([*array.flipped, *array._cells_at(document["flipped"])])
        return array.with_line_orders(document.get("row_orders"), document.get("column_orders"))

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def elements(self) -> Ints:
        """The entries as group elements, 0..order-1."""
        return self.entries + self.group.order * (self.entries < 0)

    def read(self, side: Side) -> Ints:
        """The entries as the rows read them, or as the columns do."""
        if side is Side.ROW or not len(self.flipped):
            return self.entries
        entries, chosen = self.entries.copy(), self.entries[self.flipped]
        cyclic = isinstance(self.group, CyclicGroup)
        entries[self.flipped] = -chosen if cyclic else self.group.negate(chosen)
        return entries

    def lines(self, side: Side) -> Ints:
        """For each cell, the index of its row or of its column."""
        return self.rows if side is Side.ROW else self.columns

    def weights(self, side: Side) -> Ints:
        return self._weights[side is Side.COLUMN]

    def given_order(self, side: Side) -> Ints | None:
        return self.row_order if side is Side.ROW else self.column_order

    def natural_order(self, side: Side) -> Ints:
        """The cells line by line, each line from its first cell to its last."""
        return np.arange(len(self)) if side is Side.ROW else self._by_columns

    def order(self, side: Side) -> Ints:
        """The cells line by line, in the given ordering or else the natural one."""
        given = self.given_order(side)
        return self.natural_order(side) if given is None else given

    @property
    def row_orders(self) -> list[list[int]]:
        """For each row, its column indices in its ordering."""
        return self._line_orders(Side.ROW)

    @property
    def column_orders(self) -> list[list[int]]:
        """For each column, its row indices in its ordering."""
        return self._line_orders(Side.COLUMN)

    def with_orders(self, row_order: ArrayLike | None, column_order: ArrayLike | None) -> Self:
        cells = self.rows, self.columns, self.entries
        return type(self)(self.group, self.shape, *cells, row_order, column_order, self.flipped)

    def with_flipped(self, flipped: ArrayLike) -> Self:
        """The same entries and orderings, with just these cells negated in their columns."""
        cells = self.rows, self.columns, self.entries
        orders = self.row_order, self.column_order
        return type(self)(self.group, self.shape, *cells, *orders, flipped)

    def with_line_orders(self, row_orders: object, column_orders: object) -> Self:
        """The same cells with orderings in the form of `row_orders` and `column_orders`."""
        return self.with_orders(
            self._flat_order(Side.ROW, row_orders), self._flat_order(Side.COLUMN, column_orders)
        )

    def order_from_lists(self, side: Side, listed: Ints, lengths: Ints) -> Ints:
        """The cells in their orderings, from each line's crossing lines, laid end to end."""
        natural, weights = self.natural_order(side), self.weights(side)
        if len(lengths) != len(weights):
            raise OrderingError(f"{len(weights)} {side}s have {len(lengths)} orderings")
        if not len(wrong := where(lengths != weights)):
            if np.array_equal(listed, crossing := self.lines(side.other)[natural]):
                return natural
            lines, span = segment_numbers(weights), max(self.shape) + 1
            keys, wanted = lines * span + crossing, lines * span + np.clip(listed, -1, span - 1)
            if not len(wrong := lines[np.sort(wanted) != keys]):
                return natural[np.searchsorted(keys, wanted)]
        raise OrderingError(
            f"the ordering of {side} {wrong[0] + 1} does not list each of its filled cells once"
        )

    def transposed(self) -> Self:
        m, n = self.shape
        orders = self.column_order, self.row_order
        cells = self.columns, self.rows, self.read(Side.COLUMN)
        return type(self)(self.group, (n, m), *cells, *orders, self.flipped)

    def with_lines_moved(self, new_rows: Ints, new_columns: Ints) -> Self:
        """Row i becomes row `new_rows[i]`, and likewise columns. Each line keeps its ordering."""
        sorting = self._places_after(Side.ROW, new_rows)
        rows = sealed(new_rows.take(self.rows.take(sorting)))
        places = rows * self.shape[1] + new_columns.take(self.columns.take(sorting))
        sorting = sorting.take(places.argsort(kind="stable"))
        del places
        renumbering = inverse(sorting)
        row_order, column_order = (
            sealed(renumbering.take(self.order(side).take(self._places_after(side, moves))))
            for side, moves in zip(Side, (new_rows, new_columns), strict=True)
        )
        columns = sealed(new_columns.take(self.columns.take(sorting)))
        entries = sealed(self.entries.take(sorting))
        orders, flipped = (row_order, column_order), renumbering.take(self.flipped)
        del sorting, renumbering
        return type(self)(self.group, self.shape, rows, columns, entries, *orders, flipped)

    def labels(self) -> list[Label]:
        """Each cell's entry as files write it."""
        entries: list[Any] = self.entries.tolist()
        if isinstance(self.group, CyclicGroup):
            return entries
        return [self.group.label(entry) for entry in entries]

    def marked_labels(self) -> list[Label]:
        """`labels`, with both signs before the label of each flipped cell."""
        labels = self.labels()
        for cell in self.flipped.tolist():
            labels[cell] = flipped_text(str(labels[cell]))
        return labels

    def to_numpy(self) -> NDArray[Any]:
        """The dense matrix of labels as the rows read them, with 0 in the empty cells."""
        limits.require_within(
            self.shape[0] * self.shape[1], limits.DENSE_CELLS, "the size of the dense matrix"
        )
        numeric = isinstance(self.group, CyclicGroup | TableGroup)
        dense = np.zeros(self.shape, dtype=np.int64 if numeric else object)
        dense[self.rows, self.columns] = self.labels()
        return dense

    def to_dict(self) -> dict[str, Any]:
        cells = zip(self.rows.tolist(), self.columns.tolist(), self.labels(), strict=True)
        flipped = np.column_stack([self.rows[self.flipped], self.columns[self.flipped]]).tolist()
        return {
            "shape": list(self.shape),
            "cells": [list(cell) for cell in cells],
            "row_orders": self.row_orders,
            "column_orders": self.column_orders,
        } | ({"flipped": flipped} if flipped else {})

    def __eq__(self, other: object) -> bool:
        """Equal as matrices, whatever their orderings."""
        return isinstance(other, Array) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return (
            f"<{self.shape[0]} x {self.shape[1]} array over {self.group.name}, {len(self)} cells>"
        )

    def _repr_html_(self) -> str:
        """A table for Jupyter, or the summary alone if the table would be too large to read."""
        m, n = self.shape
        if m * n > _MOST_HTML_CELLS:
            return f"<p>{escape(repr(self))}</p>"
        grid = [[""] * n for _ in range(m)]
        for i, j, label in zip(self.rows, self.columns, self.marked_labels(), strict=True):
            grid[i][j] = escape(str(label))
        body = "".join(f"<tr>{''.join(map(_HTML_CELL.format, line))}</tr>" for line in grid)
        return f'<table style="border-collapse:collapse">{body}</table>'

    def _key(self) -> tuple[object, ...]:
        parts = self.rows, self.columns, self.entries, self.flipped
        return self.group, self.shape, *(part.tobytes() for part in parts)

    @cached_property
    def _weights(self) -> tuple[Ints, Ints]:
        m, n = self.shape
        rows, columns = np.bincount(self.rows, minlength=m), np.bincount(self.columns, minlength=n)
        return sealed(rows), sealed(columns)

    @cached_property
    def _by_columns(self) -> Ints:
        return sealed(stable_order(self.columns))

    def _cells_at(self, places: object) -> Ints:
        if not isinstance(places, list) or not all(
            isinstance(place, list | tuple) and len(place) == 2 for place in places
        ):
            raise InputError('"flipped" must be a list of [row, column]')
        own = self.rows * limits.CELLS + self.columns
        asked = np.array([_index(i) * limits.CELLS + _index(j) for i, j in places], dtype=np.int64)
        if len(empty := asked[~np.isin(asked, own)]):
            i, j = divmod(int(empty[0]), limits.CELLS)
            raise InputError(f"row {i + 1}, column {j + 1} is flipped, but it is empty")
        return own.searchsorted(asked)

    def _places_after(self, side: Side, moves: Ints) -> Ints:
        """The places of a listing that goes line by line, in the order of the moved lines."""
        old = inverse(moves)
        weights = self.weights(side).take(old)
        places = (offsets(self.weights(side)).take(old) - offsets(weights)[:-1]).repeat(weights)
        places += np.arange(len(self))
        return places

    def _checked_order(
        self, side: Side, given: ArrayLike | None, renumbering: Ints | None
    ) -> Ints | None:
        if given is None:
            return None
        order = _integers(given)
        _require_permutation(order, len(self), side)
        order = frozen(order) if renumbering is None else sealed(renumbering.take(order))
        lines = self.lines(side).take(order)
        if np.count_nonzero(lines[1:] < lines[:-1]):
            raise OrderingError(f"the {side} ordering does not go {side} by {side}")
        return order

    def _line_orders(self, side: Side) -> list[list[int]]:
        crossing = self.lines(side.other)[self.order(side)].tolist()
        return [crossing[a:b] for a, b in pairwise(offsets(self.weights(side)).tolist())]

    def _flat_order(self, side: Side, line_orders: object) -> Ints | None:
        if line_orders is None:
            return None
        if not isinstance(line_orders, list | tuple) or not all(
            isinstance(line, list | tuple) for line in line_orders
        ):
            raise InputError(f'"{side}_orders" must be a list of lists')
        lengths = np.array([len(line) for line in line_orders], dtype=np.int64)
        listed = np.array([_index(x) for line in line_orders for x in line], dtype=np.int64)
        return self.order_from_lists(side, listed, lengths)


def dense_rows(matrix: Iterable[Iterable[object]]) -> list[list[object]]:
    try:
        lines = [list(line) for line in matrix]
    except TypeError:
        raise InputError(f"{quoted(matrix)} is not a list of rows") from None
    if not lines or len({len(line) for line in lines}) > 1:
        raise InputError("a matrix needs at least one row, and rows of one length")
    return lines


def is_blank(label: object) -> bool:
    if isinstance(label, str):
        return label.strip() in ("", ".", "0")
    return label is None or (isinstance(label, Real) and label == 0)


def entry_of(label: object, group: Group) -> int:
    """What `Array.entries` holds for a label, except that a residue is not yet reduced."""
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    return group.written(label) if isinstance(group, CyclicGroup) else group.element(label)


def flipped_text(label: str) -> str:
    return MINUS_PLUS + label[1:] if label.startswith("-") else PLUS_MINUS + label


def is_flipped(label: object) -> TypeGuard[str]:
    return isinstance(label, str) and label.startswith((PLUS_MINUS, MINUS_PLUS))


def row_entry(label: object, group: Group) -> int:
    """`entry_of`, for a label that may have two signs, as the cell's row reads it."""
    if not is_flipped(label):
        return entry_of(label, group)
    entry = entry_of(label[1:].strip(), group)
    if label[0] == PLUS_MINUS:
        return entry
    return -entry if isinstance(group, CyclicGroup) else group.minus(entry)


def _marked(given: ArrayLike, cells: int, sorting: Ints | None) -> Ints:
    """The given cells, by their numbers after sorting."""
    if not len(chosen := _integers(given)):
        return _NO_CELLS
    if chosen.min() < 0 or chosen.max() >= cells:
        raise InputError("a flipped cell is not a cell of the array")
    is_chosen = np.zeros(cells, dtype=bool)
    is_chosen[chosen] = True
    return sealed(where(is_chosen if sorting is None else is_chosen.take(sorting)).copy())


def _index(value: object) -> int:
    index = value if type(value) is int else integer(value, "an index")
    if not 0 <= index < limits.CELLS:
        raise InputError(f"the index {quoted(index)} is outside the array")
    return index


def _integers(values: ArrayLike) -> Ints:
    try:
        given = np.asarray(values)
    except ValueError:
        given = np.zeros(())
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        raise InputError(f"cells and orderings are lists of integers, not {quoted(values)}")
    return given if given.dtype == np.int64 else sealed(given.astype(np.int64))


def _reduced_entries(entries: Ints, group: Group) -> Ints:
    if not len(entries):
        return entries
    low, high = extremes(entries)
    cyclic = isinstance(group, CyclicGroup)
    if (
        np.count_nonzero(entries) < len(entries)
        or high >= group.order
        or low <= (-group.order if cyclic else 0)
    ):
        raise InputError(f"an entry is zero or no element of {group.name}")
    if isinstance(group, CyclicGroup) and 2 * max(high, -low) > group.order:
        return sealed(group.signed(entries))
    return entries


def _sorted_cells(
    rows: Ints, columns: Ints, shape: tuple[int, int]
) -> tuple[Ints, Ints, Ints | None]:
    """The cells in lexicographic order, and the permutation that sorts them if they were not."""
    for name, lines, count in (("rows", rows, shape[0]), ("columns", columns, shape[1])):
        least, greatest = extremes(lines) if len(lines) else (0, 0)
        if least < 0 or greatest >= count:
            raise InputError(f"a cell lies outside the array's {count} {name}")
    sorting = None
    if np.count_nonzero(rows[1:] < rows[:-1]):
        sorting = stable_order(rows)
        rows = sealed(segment_numbers(np.bincount(rows)))
        columns = sealed(columns.take(sorting))
    if np.count_nonzero((columns[1:] <= columns[:-1]) & (rows[1:] == rows[:-1])):
        within_rows = (rows * shape[1] + columns).argsort(kind="stable")
        sorting = within_rows if sorting is None else sorting.take(within_rows)
        columns = sealed(columns.take(within_rows))
        if len(twice := where((columns[1:] == columns[:-1]) & (rows[1:] == rows[:-1]))):
            i, j = rows[twice[0]], columns[twice[0]]
            raise InputError(f"row {i + 1}, column {j + 1} is filled twice")
    return frozen(rows), frozen(columns), sorting


def _require_permutation(order: Ints, cells: int, side: Side) -> None:
    least, greatest = extremes(order) if len(order) else (0, -1)
    if (len(order), least, greatest) == (cells, 0, cells - 1):
        listed = np.zeros(cells, dtype=bool)
        listed[order] = True
        if np.count_nonzero(listed) == cells:
            return
    raise OrderingError(f"the {side} ordering does not list each cell once")
