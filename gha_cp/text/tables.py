"""From the fields that a reader found to the filled cells of a rectangle."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.indexing import Ints, segment_numbers
from gha_cp.text.cells import Label, read_cell, unreadable

Shape = tuple[int, int]
_PLAINLY_EMPTY = frozenset(["", "0", "."])
_THREE_DECIMALS = re.compile(r" *(?:[+-]?[0-9]+[.,]000 *)?")
_PLAIN_INTEGERS = re.compile(r"(?: *-?[0-9]{1,18} *\n)*+")


class Row(NamedTuple):
    line: int
    fields: list[str]


@dataclass
class Table:
    """Rows of unread fields.

    With `padded`, the notation lets a row stop short. With `spaced`, only white space parts the
    fields, so empty cells may have been lost.
    """

    rows: list[Row]
    padded: bool = False
    spaced: bool = False
    remarks: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(row.fields) for row in self.rows)


@dataclass(frozen=True, eq=False)
class Grid:
    """The filled cells of a rectangle, before any group is read into them.

    `labels` is a NumPy array when all are integers. `lines` holds each row's line in the file,
    `remarks` what was assumed in reading it, and `stated` what else the file says of it.
    """

    shape: Shape
    rows: Ints
    columns: Ints
    labels: Ints | list[Label]
    lines: tuple[int, ...] = ()
    spaced: bool = False
    remarks: tuple[str, ...] = ()
    stated: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.labels)

    def label_list(self) -> list[Label]:
        return self.labels if isinstance(self.labels, list) else self.labels.tolist()

    def place(self, cell: int) -> str:
        row = int(self.rows[cell])
        line = f" (line {self.lines[row]})" if self.lines else ""
        return f"row {row + 1}, column {self.columns[cell] + 1}{line}"


def grid_of(table: Table, name: str, shape: Shape | None = None) -> Grid:
    """Headings and blank margins are dropped, unless the expected `shape` needs those margins."""
    height, width = len(table.rows), table.width
    limits.require_within(height * width, limits.GRID_CELLS, f"the size of the grid in {name}")
    remarks = list(table.remarks)
    if not table.padded:
        _require_rectangle(table, name)
    rows = _without_margins(table.rows, shape)
    if shape != (len(rows), max((len(row.fields) for row in rows), default=0)):
        rows = _without_headings(rows, remarks)
    width = max((len(row.fields) for row in rows), default=0)
    if not width:
        raise InputError(f"the array at line {table.rows[0].line} of {name} has no cells")
    if all(_THREE_DECIMALS.fullmatch(text) for row in rows for text in row.fields):
        rows = [Row(row.line, [text.strip()[:-4] for text in row.fields]) for row in rows]
    weights, columns, labels = _cells(rows, name)
    return Grid(
        (len(rows), width),
        segment_numbers(np.array(weights)),
        columns,
        labels,
        tuple(row.line for row in rows),
        table.spaced and len(labels) == len(rows) * width,
        tuple(remarks),
    )


def packed_labels(labels: list[Label]) -> Ints | list[Label]:
    return labels if str in set(map(type, labels)) else np.array(labels, dtype=np.int64)


def used_width(fields: list[str]) -> int:
    width = len(fields)
    while width and not fields[width - 1].strip():
        width -= 1
    return width


def lost_cells(grid: Grid, sign: str) -> InputError:
    return InputError(
        f"from line {grid.lines[0]} on, each line has {grid.shape[1]} entries and no empty cell, "
        f"and {sign}: empty cells seem to be lost, as in text copied from a PDF; "
        "mark each with . or 0"
    )


def _cells(rows: list[Row], name: str) -> tuple[list[int], Ints, Ints | list[Label]]:
    """Each row's weight, and each cell's column and label. Integers are packed as they come."""
    weights = []
    columns = array("q")
    labels: array[int] | list[Label] = array("q")
    for row in rows:
        places, filled = _filled_cells(row, name)
        weights.append(len(places))
        columns.fromlist(places)
        if isinstance(labels, array) and str in map(type, filled):
            labels = list(labels)
        labels.extend(filled)
    packed = np.frombuffer(labels, np.int64) if isinstance(labels, array) else labels
    return weights, np.frombuffer(columns, np.int64), packed


def _filled_cells(row: Row, name: str) -> tuple[list[int], list[Any]]:
    places = [j for j, text in enumerate(row.fields) if text not in _PLAINLY_EMPTY]
    texts = [row.fields[j] for j in places]
    labels: list[Any]
    joined = "\n".join([*texts, ""])
    if _PLAIN_INTEGERS.fullmatch(joined) and joined.count("\n") == len(texts):
        labels = list(map(int, texts))
    else:
        labels = list(map(read_cell, texts))
        if None in labels:
            j = places[labels.index(None)]
            where = f"{name}, line {row.line}, column {j + 1}"
            raise InputError(f"{where}: {unreadable(row.fields[j])}")
    if all(labels):
        return places, labels
    return [j for j, x in zip(places, labels, strict=True) if x], [x for x in labels if x]


def _require_rectangle(table: Table, name: str) -> None:
    rows = [row for row in table.rows if used_width(row.fields)]
    needed = max((used_width(row.fields) for row in rows), default=0)
    if all(len(row.fields) >= needed for row in rows):
        return
    for row in rows:
        _filled_cells(row, name)
    counts = Counter(len(row.fields) for row in rows)
    usual = max(counts, key=lambda length: (counts[length], length))
    odd = next(row for row in rows if len(row.fields) != usual)
    other = next(row for row in rows if len(row.fields) == usual)
    cause = (
        "empty cells seem to be lost, as in text copied from a PDF; mark each with . or 0"
        if table.spaced
        else "every row needs all its cells, the empty ones too"
    )
    raise InputError(
        f"{name}, line {odd.line} has {len(odd.fields)} cells but line {other.line} has {usual}: "
        + cause
    )


def _without_margins(rows: list[Row], shape: Shape | None) -> list[Row]:
    widths = [used_width(row.fields) for row in rows]
    used = [i for i, width in enumerate(widths) if width]
    indents = (next(j for j, text in enumerate(rows[i].fields) if text.strip()) for i in used)
    top, bottom = (used[0], used[-1] + 1) if used else (0, 0)
    left, right = min(indents, default=0), max(widths)
    if shape and bottom - top != shape[0] and bottom <= shape[0] <= len(rows):
        top, bottom = 0, shape[0]
    longest = max(len(row.fields) for row in rows)
    if shape and right - left != shape[1] and right <= shape[1] <= longest:
        left, right = 0, shape[1]
    return [Row(row.line, row.fields[left:right]) for row in rows[top:bottom]]


def _without_headings(rows: list[Row], remarks: list[str]) -> list[Row]:
    """Drop a first row or column of names, or both when they number the lines."""
    if len(rows) < 2:
        return rows
    top = rows[0].fields[1:]
    left = [row.fields[0] if row.fields else "" for row in rows[1:]]
    corner = rows[0].fields[0] if rows[0].fields else ""
    numbered = (
        _counts(top) and _counts(left) and not (corner.strip() and read_cell(corner) is not None)
    )
    drop_top = numbered or _names(top) or (not used_width(top) and _names([corner]))
    drop_left = (
        numbered
        or (len(left) > 1 and _names(left))
        or (_names(top) and _counts(left) and not corner.strip())
    )
    if drop_top:
        remarks.append(f"Line {rows[0].line} is a heading.")
        rows = rows[1:]
    if drop_left:
        remarks.append("The first column labels the rows.")
        rows = [Row(row.line, row.fields[1:]) for row in rows]
    return rows


def _counts(fields: list[str]) -> bool:
    first = read_cell(fields[0]) if len(fields) > 1 and fields[0].strip() else None
    return first in (0, 1) and all(
        text.strip() == str(number) for number, text in enumerate(fields, int(first == 1))
    )


def _names(fields: list[str]) -> bool:
    return bool(fields) and all(
        read_cell(text) is None and any(map(str.isalpha, text)) for text in fields
    )
