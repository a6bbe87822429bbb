"""From the fields of a table to the filled cells of a rectangle."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, segment_numbers
from gha_cp.base.structured import whole
from gha_cp.base.tokens import integer
from gha_cp.formats.text.cells import (
    UNSAVED,
    Label,
    read_cell,
    read_flipped,
    read_residue,
    unreadable,
)
from gha_cp.formats.text.margins import inside_margins
from gha_cp.formats.text.tables import (
    LOST_CELLS,
    RawTable,
    Request,
    Row,
    Shape,
    UnsavedFormula,
    used_width,
)

_LEAST_MATRIX = 9
_PLAINLY_EMPTY = frozenset(["", "0", "."])
_SIGN_FIELDS = frozenset(["", "0", ".", "+", "-", "1", "+1", "-1"])
_THREE_DECIMALS = re.compile(r" *(?:[+-]?[0-9]+[.,]000 *)?")
_PLAIN_INTEGERS = re.compile(r"(?: *-?[0-9]{1,18} *\n)*+")
_PLACE = re.compile(r"[ \"]*\(? *([0-9]{1,8})[ \"]*,[ \"]*([0-9]{1,8}) *\)?[ \"]*")
# With fewer lines, an array of 0 and 1 could pass for a list of cells.
_LEAST_TRIPLES = 5


@dataclass(frozen=True, eq=False)
class WrittenArray:
    """The filled cells of a rectangle, before any group is read into them.

    `labels` is a NumPy array when all are integers, and `flipped` lists the cells with two signs.
    `modulus` is v where the entries name Z_v themselves. `lines` holds each row's line in the
    file, `source` says in words what part of the file was read, and `extent` gives its first and
    last line. `remarks` is what was assumed in reading, and `stated` what else the file says.
    """

    shape: Shape
    rows: Ints
    columns: Ints
    labels: Ints | list[Label]
    lines: tuple[int, ...] = ()
    spaced: bool = False
    remarks: tuple[str, ...] = ()
    stated: dict[str, Any] = field(default_factory=dict)
    flipped: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    modulus: int | None = None
    source: str = ""
    extent: tuple[int, int] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    def label_list(self) -> list[Label]:
        return self.labels if isinstance(self.labels, list) else self.labels.tolist()

    def place(self, cell: int) -> str:
        row = int(self.rows[cell])
        line = f" (line {self.lines[row]})" if self.lines else ""
        return f"row {row + 1}, column {self.columns[cell] + 1}{line}"


def written_array(table: RawTable, request: Request) -> WrittenArray:
    """Labels and margins are dropped, unless the expected shape needs them."""
    name = f"{table.place} of {request.name}" if table.place else request.name
    if table.fault:
        raise InputError(f"{name}, line {table.rows[0].line}: {table.fault}")
    height, width = table.shape
    limits.require_within(height * width, limits.GRID_CELLS, f"the size of the grid in {name}")
    remarks = list(table.remarks)
    rows = _folded(inside_margins(table.rows, request.shape, remarks), request.shape, remarks)
    if table.place:
        _require_saved_values(rows, name)
    if not table.padded:
        _require_rectangle(rows, table.spaced, name)
    if not any(row.fields for row in rows):
        raise InputError(f"the array at line {table.rows[0].line} of {name} has no cells")
    rows = _from_triples(rows, request, remarks) or rows
    rows = _with_signs_as_numbers(rows, remarks)
    if all(_THREE_DECIMALS.fullmatch(text) for row in rows for text in row.fields):
        rows = [Row(row.line, [text.strip()[:-4] for text in row.fields]) for row in rows]
    cells = _Cells(name)
    weights = list(map(cells.read, rows))
    shape = len(rows), max(len(row.fields) for row in rows)
    labels = cells.labels
    return WrittenArray(
        shape,
        segment_numbers(np.array(weights)),
        np.frombuffer(cells.columns, np.int64),
        np.frombuffer(labels, np.int64) if isinstance(labels, array) else labels,
        tuple(row.line for row in rows),
        table.spaced and len(labels) == shape[0] * shape[1],
        tuple(remarks),
        table.stated,
        np.array(cells.flipped, np.int64),
        cells.modulus,
    )


def down_the_diagonal(members: list[WrittenArray], name: str) -> WrittenArray:
    """The arrays of a set as one block-diagonal matrix."""
    first = members[0]
    m, n = first.shape
    for number, member in enumerate(members, 1):
        if (member.shape, member.modulus) != (first.shape, first.modulus):
            raise InputError(f"arrays 1 and {number} of the set in {name} differ in shape or group")
    starts = np.cumsum([0, *map(len, members)])
    return replace(
        first,
        shape=(m * len(members), n * len(members)),
        rows=np.concatenate([member.rows + m * k for k, member in enumerate(members)]),
        columns=np.concatenate([member.columns + n * k for k, member in enumerate(members)]),
        labels=packed_labels([x for member in members for x in member.label_list()]),
        lines=tuple(line for member in members for line in member.lines),
        spaced=False,
        remarks=tuple(dict.fromkeys(x for member in members for x in member.remarks)),
        flipped=np.concatenate([member.flipped + starts[k] for k, member in enumerate(members)]),
    )


def packed_labels(labels: list[Label]) -> Ints | list[Label]:
    return labels if str in set(map(type, labels)) else np.array(labels, dtype=np.int64)


class Lists(NamedTuple):
    """Lists of integers laid end to end."""

    values: Ints
    lengths: Ints


def as_lists(lists: object, what: str) -> Lists:
    if isinstance(lists, Lists):
        return lists
    if not isinstance(lists, list) or set(map(type, lists)) - {list}:
        raise InputError(f"{what} must be a list of lists")
    lengths = np.fromiter(map(len, lists), np.int64, len(lists))
    return Lists(as_integers(list(chain.from_iterable(lists)), f"an index in {what}"), lengths)


def with_listed_flips(grid: WrittenArray, places: object) -> WrittenArray:
    """The array with the cells at these [row, column] flipped too."""
    if places is None:
        return grid
    listed, lengths = as_lists(places, '"flipped"')
    if (lengths != 2).any():
        raise InputError('"flipped" must be a list of [row, column]')
    rows, columns, (m, n) = listed[0::2], listed[1::2], grid.shape
    filled, wanted = grid.rows * n + grid.columns, rows.clip(-1, m) * n + columns
    empty = np.flatnonzero(~np.isin(wanted, filled) | (columns < 0) | (columns >= n))
    if len(empty):
        place = f"[{rows[empty[0]]}, {columns[empty[0]]}]"
        raise InputError(f'"flipped" lists {place}, which is no filled cell; it counts from 0')
    return replace(grid, flipped=np.union1d(grid.flipped, np.searchsorted(filled, wanted)))


def as_integers(values: list[Any], what: str) -> Ints:
    if set(map(type, values)) - {int}:
        values = [integer(whole(value), what) for value in values]
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        raise InputError(f"{what} is past every limit") from None


class _Cells:
    """Each filled cell's column and label, row after row. Integers are packed as they come."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.columns = array("q")
        self.labels: array[int] | list[Label] = array("q")
        self.flipped: list[int] = []
        self.modulus: int | None = None

    def read(self, row: Row) -> int:
        """Add the row's cells, and return how many there are."""
        places = [j for j, text in enumerate(row.fields) if text not in _PLAINLY_EMPTY]
        texts = [row.fields[j] for j in places]
        joined = "\n".join([*texts, ""])
        labels: list[Any]
        if _PLAIN_INTEGERS.fullmatch(joined) and joined.count("\n") == len(texts):
            labels = list(map(int, texts))
        else:
            labels, cell = list(map(read_cell, texts)), len(self.labels)
            for k, label in enumerate(labels):
                if label is None:
                    labels[k] = self._rarer_label(row, places[k], cell)
                cell += bool(labels[k])
        if not all(labels):
            places = [j for j, label in zip(places, labels, strict=True) if label]
            labels = list(filter(None, labels))
        self.columns.fromlist(places)
        if isinstance(self.labels, array) and str in map(type, labels):
            self.labels = list(self.labels)
        self.labels.extend(labels)
        return len(places)

    def _rarer_label(self, row: Row, column: int, cell: int) -> Label:
        text, where = row.fields[column], f"{self.name}, line {row.line}, column {column + 1}"
        if (label := read_flipped(text)) is not None:
            self.flipped.append(cell)
            return label
        if (residue := read_residue(text)) is None:
            raise InputError(f"{where}: {unreadable(text)}")
        if self.modulus not in (None, residue[1]):
            raise InputError(
                f"{where}: an entry modulo {residue[1]}, after some modulo {self.modulus}"
            )
        self.modulus = residue[1]
        return residue[0]


def _require_saved_values(rows: list[Row], name: str) -> None:
    for text in (text for row in rows for text in row.fields):
        if isinstance(text, UnsavedFormula):
            raise InputError(f"{name}: {quoted(text.formula)} in {text.cell} {UNSAVED}")


def _folded(rows: list[Row], shape: Shape | None, remarks: list[str]) -> list[Row]:
    """A single list may be a whole matrix that a program wrote without its shape."""
    if len(rows) != 1 or (shape and shape[0] == 1):
        return rows
    line, fields = rows[0]
    if shape and len(fields) == shape[0] * shape[1]:
        remarks.append(f"The list was taken as {shape[0]} rows, one after another.")
        return [Row(line, fields[j : j + shape[1]]) for j in range(0, len(fields), shape[1])]
    if not shape and len(fields) >= _LEAST_MATRIX:
        remarks.append("The list is one row. If it lists a matrix row by row, state the problem.")
    return rows


def _with_signs_as_numbers(rows: list[Row], remarks: list[str]) -> list[Row]:
    """A lone dash is an empty cell, except in a matrix of signs that has other empty cells or +."""
    used: set[str] = set()
    for row in rows:
        used.update(text.strip(" \"'") for text in row.fields)
        if not used <= _SIGN_FIELDS:
            return rows
    if "-1" in used and used >= {"+", "-"}:
        return rows
    dash_is_sign = "-1" not in used and bool(used & {"+", "0", "."})
    if "-" in used and not used & {"+", "-1"}:
        remarks.append(f"A lone dash is {'-1' if dash_is_sign else 'an empty cell'}.")
    numbers = {"+": "1", "-": "-1" if dash_is_sign else ""}
    return [Row(line, [numbers.get(x.strip(" \"'"), x) for x in fields]) for line, fields in rows]


def _require_rectangle(rows: list[Row], spaced: bool, name: str) -> None:
    rows = [row for row in rows if used_width(row.fields)]
    needed = max((used_width(row.fields) for row in rows), default=0)
    if all(len(row.fields) >= needed for row in rows):
        return
    for row in _with_signs_as_numbers(rows, []):
        _Cells(name).read(row)
    counts = Counter(len(row.fields) for row in rows)
    usual = max(counts, key=lambda length: (counts[length], length))
    odd = next(row for row in rows if len(row.fields) != usual)
    other = next(row for row in rows if len(row.fields) == usual)
    cause = LOST_CELLS if spaced else "every row needs all its cells, the empty ones too"
    raise InputError(
        f"{name}, line {odd.line} has {len(odd.fields)} cells but line {other.line} has {usual}: "
        + cause
    )


def _from_triples(rows: list[Row], request: Request, remarks: list[str]) -> list[Row] | None:
    """The matrix, if each line is a row, a column and an entry, and they skip no row or column."""
    width = len(rows[0].fields)
    if len(rows) < _LEAST_TRIPLES or width not in (2, 3) or request.shape == (len(rows), width):
        return None
    sizes = rows[0] if _gives_sizes(rows) else None
    rows = rows[bool(sizes) :]
    cells: dict[tuple[int, int], Row] = {}
    for row in rows:
        if not (place := _PLACE.fullmatch(",".join(row.fields[:-1]))):
            return None
        cells[int(place[1]), int(place[2])] = row
    used = [{place[side] for place in cells} for side in (0, 1)]
    base, (m, n) = min(used[0]), map(len, used)
    counted = all(lines == set(range(base, base + len(lines))) for lines in used)
    if len(cells) <= max(m, n):
        return None
    if not counted or base > 1 or len(cells) < len(rows):
        if 2 * max(m, n) <= len(cells):
            remarks.append("Each line is a row, though it could be a row, a column and an entry.")
        return None
    limits.require_within(m * n, limits.GRID_CELLS, f"the size of the grid in {request.name}")
    lines = {i - base: row.line for (i, _), row in reversed(cells.items())}
    spread = [Row(lines[i], [""] * n) for i in range(m)]
    for (i, j), row in cells.items():
        spread[i - base].fields[j - base] = row.fields[-1]
    remarks.append(f"Each line is a cell: its row, its column (both from {base}) and its entry.")
    remarks += [f"Line {sizes.line} gives the size."] if sizes else []
    return spread


def _gives_sizes(rows: list[Row]) -> bool:
    """Matrix Market begins with the numbers of rows, of columns and of cells."""
    if rows[0].fields[2:] != [str(len(rows) - 1)]:
        return False
    used = ({row.fields[side] for row in rows[1:] if row.fields[1:]} for side in (0, 1))
    return rows[0].fields[:2] == [str(len(lines)) for lines in used]


def lost_cells(grid: WrittenArray, sign: str) -> InputError:
    return InputError(
        f"from line {grid.lines[0]} on, each line has {grid.shape[1]} entries and no empty cell, "
        f"and {sign}: {LOST_CELLS}"
    )
