"""Matrices anywhere in other people's JSON, or in JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

from gha_cp.errors import InputError
from gha_cp.text.cells import typewritten
from gha_cp.text.margins import is_numbering
from gha_cp.text.structured import is_json_object, json_lines, load_json
from gha_cp.text.tables import Request, Row, Table

_LIST_OF_OBJECTS = re.compile(r'\s*+\[\s*+\{\s*+"')
_SHAPE_KEYS = ("shape", "size", "dim", "dims")
_LONGEST_KEY = 40


def json_tables(text: str, request: Request) -> list[Table] | None:
    """Each matrix, placed by its keys. None if the text is no JSON with objects."""
    if not (is_json_object(text) or _LIST_OF_OBJECTS.match(text)):
        return None
    if lines := json_lines(text):
        documents = {f"line {n}: ": load_json(x, f"line {n} of {request.name}") for n, x in lines}
    else:
        try:
            documents = {"": load_json(text, request.name)}
        except InputError:
            if re.search(r"\b(?:None|True|False)\b|array\(", text):
                return None
            raise
    return [table for at, value in documents.items() for table in _tables(value, at, request)]


def _tables(value: Any, path: str, request: Request) -> Iterator[Table]:
    if isinstance(value, dict):
        if columns := _as_records(list(value.values())) if is_numbering(list(value)) else None:
            table = _table([list(row) for row in zip(*columns, strict=True)], path)
            table.remarks.append("The outer keys are the columns, as pandas writes them.")
            yield table
            return
        for key, item in value.items():
            inner = f"{path}{'.' * bool(path.strip()[-1:].strip(':'))}{key[:_LONGEST_KEY]}"
            if key not in _SHAPE_KEYS:
                yield from _tables(_reshaped(item, value), inner, request)
    elif isinstance(value, list) and value:
        if all(map(_is_scalar, value)):
            yield _table([value], path)
        elif rows := _as_records(value) or _as_matrix(value, request):
            yield _table(rows, path)
        else:
            for index, item in enumerate(value):
                yield from _tables(item, f"{path}[{index}]", request)


def _is_scalar(value: object) -> bool:
    return not isinstance(value, list | dict)


def _as_matrix(rows: list[Any], request: Request) -> list[list[Any]] | None:
    if not all(isinstance(row, list) for row in rows):
        return None
    cells = [cell for row in rows for cell in row]
    lists = [cell for cell in cells if not _is_scalar(cell)]
    if not all(isinstance(x, list) and all(map(_is_scalar, x)) for x in lists):
        return None
    outer, inner = (len(rows), len(rows[0])), (len(rows[0]), len(lists[0]) if lists else 0)
    tuples = request.tuples or (request.shape == outer != inner)
    return rows if tuples or len(lists) < len(cells) else None


def _as_records(rows: list[Any]) -> list[list[Any]] | None:
    """Objects with the same numbered keys, such as 0, 1, 2 or V1, V2, V3."""
    keys = list(rows[0]) if isinstance(rows[0], dict) else []
    if not is_numbering([re.sub(r"^[A-Za-z_ ]*", "", key) for key in keys]):
        return None
    if not all(isinstance(row, dict) and list(row) == keys for row in rows):
        return None
    matrix = [list(row.values()) for row in rows]
    return matrix if all(_is_scalar(cell) for row in matrix for cell in row) else None


def _reshaped(value: Any, holder: dict[str, Any]) -> Any:
    """A flat list beside a shape that it fills, row by row."""
    match value, next((holder[key] for key in _SHAPE_KEYS if key in holder), None):
        case list(), [int(m), int(n)] if m > 1 < n and len(value) == m * n:
            if all(map(_is_scalar, value)):
                return [value[i * n : (i + 1) * n] for i in range(m)]
    return value


def _table(matrix: list[list[Any]], path: str) -> Table:
    rows = [Row(i, list(map(_field, row))) for i, row in enumerate(matrix, 1)]
    table = Table(rows, place=json.dumps(path, ensure_ascii=False) if path else "the whole")
    table.aside = min(table.shape) < 2
    return table


def _field(cell: object) -> str:
    return "" if cell is None else typewritten(str(cell))
