"""Groups given by a Cayley table."""

import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, frozen, inverse
from gha_cp.base.tokens import integer
from gha_cp.groups.base import Group

_INNER_LIST = re.compile(r"\[([^\[\]]*)\]")


class TableGroup(Group):
    """A table whose entries are row numbers from 1, checked to be a group.

    Labels are those row numbers. The identity may be in any row.

    >>> group = TableGroup([[1, 2, 3], [2, 3, 1], [3, 1, 2]])
    >>> group.label(group.plus(group.element(2), group.element(2)))
    3
    """

    def __init__(self, table: ArrayLike, name: str | None = None) -> None:
        rows = _latin_square(table)
        order = len(rows)
        identity = _identity(rows)
        self._rows = frozen([identity, *range(identity), *range(identity + 1, order)])
        self._elements = inverse(self._rows)
        self.table = frozen(self._elements[rows[np.ix_(self._rows, self._rows)]])
        self._negatives = frozen(np.argmin(self.table, axis=1))
        super().__init__(
            name or f"table({order})", order, bool(np.array_equal(self.table, self.table.T))
        )
        self._require_associative()

    def add(self, left: Ints, right: Ints) -> Ints:
        return self.table[left, right]

    def negate(self, elements: Ints) -> Ints:
        return self._negatives[elements]

    def label(self, element: int) -> int:
        return int(self._rows[element]) + 1

    def element(self, label: object) -> int:
        try:
            row = integer(label, "an element")
        except InputError:
            row = 0
        if not 1 <= row <= self.order:
            raise self.outside(label, f"whose elements are the row numbers 1..{self.order}")
        return int(self._elements[row - 1])

    def element_range(self, first: str, last: str) -> range:
        span = super().element_range(first, last)
        ends = self.label(span.start), self.label(span.stop - 1)
        if ends[0] <= self.label(0) <= ends[1]:
            raise InputError(f"{first}..{last} holds the identity, row {self.label(0)}")
        return span if ends[0] <= ends[1] else range(0)

    def spec(self) -> Any:
        as_given = self._rows[self.table[np.ix_(self._elements, self._elements)]] + 1
        return {"name": self.name, "table": as_given.tolist()}

    def _require_associative(self) -> None:
        """Light's test: the y with (xy)z = x(yz) throughout are closed, so generators suffice."""
        table = self.table
        reached = np.zeros(1, dtype=np.int64)
        while len(reached) < self.order:
            y = int(np.setdiff1d(np.arange(self.order), reached)[0])
            if len(wrong := np.argwhere(table[table[:, y]] != table[:, table[y]])):
                a, b, c = (self.label(element) for element in (wrong[0, 0], y, wrong[0, 1]))
                raise InputError(
                    f"the table is no group: it is not associative, as ({a}*{b})*{c} "
                    f"differs from {a}*({b}*{c})"
                )
            reached = self.generated(np.append(reached, y))


def table_from_text(text: str, name: str | None = None) -> TableGroup:
    """Read GAP's list of lists, or a row of numbers a line."""
    text = re.sub(r"#.*|\\\n", "", text)
    lines = _INNER_LIST.findall(text) if "[" in text else text.strip().splitlines()
    lines = [line for line in lines if line.strip(" \t,;")]
    limits.require_within(len(lines), limits.TABLE_ORDER, "the order of the table")
    return TableGroup([_table_row(line) for line in lines], name)


def _table_row(line: str) -> list[int]:
    # GAP prints a row of consecutive numbers as a range.
    if span := re.fullmatch(r"\s*1\s*\.\.\s*([0-9]{1,4})\s*", line):
        return list(range(1, int(span[1]) + 1))
    cells = line.replace(",", " ").replace(";", " ").split(maxsplit=limits.TABLE_ORDER)
    limits.require_within(len(cells), limits.TABLE_ORDER, "the length of a row of the table")
    for cell in cells:
        if not (cell.isascii() and cell.isdigit() and len(cell) < 10):
            raise InputError(f"a Cayley table holds row numbers, not {quoted(cell)}")
    return list(map(int, cells))


def _latin_square(table: ArrayLike) -> Ints:
    try:
        rows = np.asarray(table)
    except ValueError:
        raise InputError("the table is no group: its rows differ in length") from None
    if rows.ndim != 2 or rows.shape[0] != rows.shape[1] or rows.dtype.kind not in "iu":
        raise InputError("the table is no group: it must be a square of row numbers")
    order = len(rows)
    limits.require_within(order, limits.TABLE_ORDER, "the order of the table")
    for side, lines in (("row", rows), ("column", rows.T)):
        wrong = (np.sort(lines, axis=1) != np.arange(1, order + 1)).any(axis=1)
        if wrong.any():
            raise InputError(
                f"the table is no group: {side} {np.argmax(wrong) + 1} "
                f"does not hold each of 1..{order} once"
            )
    return rows.astype(np.int64) - 1


def _identity(rows: Ints) -> int:
    everything = np.arange(len(rows))
    neutral = (rows == everything).all(axis=1) & (everything == rows.T).all(axis=1)
    if not neutral.any():
        raise InputError("the table is no group: it has no identity")
    return int(np.argmax(neutral))
