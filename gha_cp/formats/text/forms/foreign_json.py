"""Matrices anywhere in other people's JSON, or in JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.base.structured import is_json_object, json_lines, load_json
from gha_cp.base.tokens import typewritten
from gha_cp.formats.text.forms import tables_in
from gha_cp.formats.text.forms.shaped import FlatShape, folded
from gha_cp.formats.text.margins import is_numbering
from gha_cp.formats.text.tables import RawTable, Request, Row
from gha_cp.formats.text.transcripts import as_printed

_LIST_OF_OBJECTS = re.compile(r'\s*+\[\s*+\{\s*+"')
_SHAPE_KEYS = ("shape", "size", "dim", "dims")
_SIDE_KEYS = (("rows", "cols"), ("rows", "columns"), ("nrows", "ncols"), ("m", "n"), ("n", "n"))
_PLACE_KEYS = (("row", "col"), ("row", "column"), ("i", "j"), ("r", "c"))
_KEY_NAME = re.compile(r"^[A-Za-z_ ]*")
_TWO_NUMBERS = re.compile(r"[0-9][\s,;&|]++-?[0-9]|<td")
_LONGEST_KEY = 40


def json_tables(text: str, request: Request) -> list[RawTable] | None:
    """Each matrix, placed by its keys. None if the text is no JSON with objects."""
    if not (is_json_object(text) or _LIST_OF_OBJECTS.match(text)):
        return None
    if lines := json_lines(text):
        documents = {f"line {n}: ": load_json(x, f"line {n} of {request.name}") for n, x in lines}
        if rows := _as_records(list(documents.values())):
            return [_table(rows, "")]
    else:
        try:
            documents = {"": load_json(text, request.name)}
        except InputError:
            if re.search(r"\b(?:None|True|False)\b|array\(", text):
                return None
            raise
    return [table for at, value in documents.items() for table in tables_at(value, at, request)]


def tables_at(value: Any, path: str, request: Request) -> Iterator[RawTable]:
    """The tables in one value of a document, which `path` leads to."""
    if isinstance(value, dict):
        yield from _in_object(value, path, request)
    elif isinstance(value, str):
        yield from _in_text(value, path, request)
    elif isinstance(value, list) and value:
        if all(isinstance(x, str) for x in value) and any(map(_is_line_of_text, value)):
            yield from _in_text("\n".join(x.removesuffix("\n") for x in value), path, request)
        elif all(map(_is_scalar, value)):
            yield _table([value], path)
        elif rows := _as_records(value) or _as_cells(value) or _as_matrix(value, request):
            yield _table(rows, path)
        else:
            for index, item in enumerate(value):
                yield from tables_at(item, f"{path}[{index}]", request)


def _in_object(value: dict[str, Any], path: str, request: Request) -> Iterator[RawTable]:
    if table := _under_numbered_keys(value, path, request):
        yield table
        return
    if cells := _as_coordinates(value):
        yield _table(cells, path)
    for key, item in value.items():
        inner = f"{path}{'.' * bool(path.strip()[-1:].strip(':'))}{key[:_LONGEST_KEY]}"
        if not _is_flat(item):
            yield from tables_at(item, inner, request)
        elif flat_shape := _flat_shape(value, len(item)):
            yield _table([row.fields for row in folded(item, 1, flat_shape).rows], inner)
        elif not (key in _SHAPE_KEYS or (cells and len(item) == len(cells))):
            yield from tables_at(item, inner, request)


def _in_text(text: str, path: str, request: Request) -> list[RawTable]:
    """A string may hold a matrix in any other form, as a notebook's output does."""
    try:
        tables = tables_in(as_printed(text), request) if _TWO_NUMBERS.search(text) else []
    except InputError as error:
        raise InputError(f"in {_place(path)} of {error}") from None
    for table in tables:
        table.place = _place(path)
    return tables


def _is_line_of_text(text: str) -> bool:
    return text.endswith("\n") or (text[:1] != "(" and bool(_TWO_NUMBERS.search(text)))


def _is_scalar(value: object) -> bool:
    return not isinstance(value, list | dict)


def _is_flat(value: object) -> bool:
    return isinstance(value, list) and all(map(_is_scalar, value))


def _are_numbered(keys: list[str]) -> bool:
    """Such as 0, 1, 2 or V1, V2, V3."""
    return is_numbering([_KEY_NAME.sub("", key) for key in keys])


def _under_numbered_keys(value: dict[str, Any], path: str, request: Request) -> RawTable | None:
    """A line under each key. Only the keys' name or the expected shape tells rows from columns."""
    keys, lines = list(value), list(value.values())
    if not _are_numbered(keys):
        return None
    are_rows = keys[0].lower().startswith("r")
    are_lines = are_rows or keys[0].lower()[0] in "cv01"
    if not (are_lines and all(map(_is_flat, lines)) and len(set(map(len, lines))) == 1):
        lines = _as_records(lines) or []
    if not lines or not lines[0]:
        return None
    if are_rows or request.shape == (len(lines), len(lines[0])) != (len(lines[0]), len(lines)):
        return _table(lines, path)
    table = _table([list(row) for row in zip(*lines, strict=True)], path)
    table.remarks.append("The outer keys are the columns, as pandas writes them by default.")
    return table


def _as_matrix(rows: list[Any], request: Request) -> list[list[Any]] | None:
    if not all(isinstance(row, list) for row in rows):
        return None
    cells = [cell for row in rows for cell in row]
    lists = [cell for cell in cells if not _is_scalar(cell)]
    if not all(map(_is_flat, lists)):
        return None
    outer, inner = (len(rows), len(rows[0])), (len(rows[0]), len(lists[0]) if lists else 0)
    tuples = request.tuples or (request.shape == outer != inner)
    return rows if tuples or len(lists) < len(cells) else None


def _are_alike(objects: list[Any]) -> bool:
    return all(
        isinstance(item, dict) and list(item) == list(objects[0]) and _is_flat(list(item.values()))
        for item in objects
    )


def _as_records(rows: list[Any]) -> list[list[Any]] | None:
    """Objects with the same numbered keys, and perhaps an index."""
    keys = [key for key in rows[0] if key != "index"] if isinstance(rows[0], dict) else []
    if not (_are_numbered(keys) and _are_alike(rows)):
        return None
    return [[row[key] for key in keys] for row in rows]


def _as_cells(cells: list[Any]) -> list[list[Any]] | None:
    """Objects with a row, a column and one more key."""
    keys = _cell_keys(list(cells[0])) if isinstance(cells[0], dict) else None
    return [[cell[key] for key in keys] for cell in cells] if keys and _are_alike(cells) else None


def _as_coordinates(value: dict[str, Any]) -> list[list[Any]] | None:
    """Three lists: the cells' rows, their columns and their entries."""
    keys = _cell_keys([k for k, x in value.items() if _is_flat(x) and k not in _SHAPE_KEYS])
    if not keys or len({len(value[key]) for key in keys}) > 1:
        return None
    return [list(cell) for cell in zip(*(value[key] for key in keys), strict=True)]


def _cell_keys(keys: list[str]) -> list[str] | None:
    place = next((pair for pair in _PLACE_KEYS if set(pair) < set(keys)), None)
    return [*place, *(set(keys) - set(place))] if place and len(keys) == 3 else None


def _flat_shape(holder: dict[str, Any], length: int) -> FlatShape | None:
    """A shape beside a flat list that fills it."""
    shapes = [holder.get(key) for key in _SHAPE_KEYS]
    shapes += [[holder.get(key) for key in pair] for pair in _SIDE_KEYS]
    for shape in shapes:
        match shape:
            case [int(m), int(n)] if m > 1 < n and length == m * n:
                return FlatShape(m, n, by_columns=holder.get("order") == "F")
    return None


def _place(path: str) -> str:
    return json.dumps(path, ensure_ascii=False) if path else "the whole"


def _table(matrix: list[list[Any]], path: str) -> RawTable:
    rows = [Row(i, list(map(_field, row))) for i, row in enumerate(matrix, 1)]
    table = RawTable(rows, place=_place(path))
    table.aside = min(table.shape) < 2
    return table


def _field(cell: object) -> str:
    return "" if cell is None else typewritten(str(cell))
