"""A flat list or a dictionary of cells, which the call round it makes into a matrix."""

import re
from typing import NamedTuple

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.formats.text.tables import (
    NOT_APPLIED,
    Extracted,
    LineNumbers,
    RawTable,
    Request,
    Row,
    without,
)

_SIDE = r"\s*+(?:(?:1\.\.|n(?:rows|cols)\s*+=\s*+)?([0-9]{1,9}))\s*+"
_BEFORE = re.compile(
    rf"(?:[Mm]atrix(?:Space)?|array2d)\s*\((?:[^\[\]]*?,)??{_SIDE}(?:,{_SIDE})?"
    r"(?:,\s*+(?:entries\s*+=\s*+)?|\)\s*+[(!]\s*+)$"
)
_METHOD = re.compile(rf"\)\.reshape\(\(?{_SIDE},{_SIDE}\)?(\s*+,\s*+order\s*+=\s*+.F)?")
_ARGUMENTS = re.compile(rf"\s*+,\s*+[(\[]?{_SIDE}[, ]{_SIDE}(?:[)\]]\s*+,\s*+order\s*+=\s*+.(F))?")
_SPARSE_CELL = re.compile(r"\(\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*\)\s*:([^,]*),?")
_LONGEST_CALL = 100
_VECTOR = r"c\(([^()]*+)\)"
_OPTION = r"(?:c\([^()]*+\)|list\((?:c\([^()]*+\)|[^()])*+\)|[^()])"
_MATRIX = re.compile(
    rf"\b(?:matrix|structure|array)\(\s*+(?:data\s*+=\s*+)?{_VECTOR}({_OPTION}*+)\)"
)
_BIND = re.compile(
    r"\b(rbind|cbind|data\.frame|structure\(list)"
    rf"\((?:\s*+(?:\w++\s*+=\s*+)?{_VECTOR}\s*+,?)++\s*+\)"
)
_ARGUMENT = re.compile(rf",\s*+(?:([.\w]++)\s*+=\s*+)?((?:(?!,){_OPTION})*+)")
_COMMENT = re.compile(r"#.*")
_SIZE = re.compile(r"\s*([0-9]{1,9})L?\s*")
_POSITIONS = ("nrow", "ncol", "byrow")


class FlatShape(NamedTuple):
    """The numbers of rows and columns, with 0 for one that is not stated."""

    m: int
    n: int
    by_columns: bool = False


def shape_around(code: str, start: int, end: int) -> FlatShape | None:
    """What the text round the list `code[start:end]` says of its shape."""
    call = code[max(start - _LONGEST_CALL, 0) : start]
    if ("atrix" in call or "array2d" in call) and (sides := _BEFORE.search(call)):
        return FlatShape(int(sides[1]), int(sides[2] or 0))
    if sides := _METHOD.match(code, end):
        return FlatShape(int(sides[1]), int(sides[2]), bool(sides[3]))
    if call.endswith("reshape(") and (sides := _ARGUMENTS.match(code, end)):
        # MATLAB and Julia fill column by column. NumPy's function is written np.reshape.
        return FlatShape(int(sides[1]), int(sides[2]), bool(sides[3]) or call[-9:-8] != ".")
    return None


def folded(fields: list[str], line: int, flat_shape: FlatShape) -> RawTable:
    m, n = flat_shape.m, flat_shape.n or len(fields) // max(flat_shape.m, 1)
    if not fields or len(fields) != m * n:
        fault = f"{len(fields)} entries do not make a {m} x {n} matrix"
        return RawTable([Row(line, fields)], fault=fault)
    rows = (
        fields[i::m] if flat_shape.by_columns else fields[i * n : (i + 1) * n] for i in range(m)
    )
    return RawTable([Row(line, row) for row in rows])


def is_sparse(inside: str) -> bool:
    return bool(_SPARSE_CELL.match(inside.lstrip()))


def sparse(inside: str, line: int, flat_shape: FlatShape | None) -> RawTable:
    """`{(0, 1): 9, ...}`, counted from 0. With no shape, the cells show its extent."""
    cells = [(int(i), int(j), entry) for i, j, entry in _SPARSE_CELL.findall(inside)]
    base = 0 if flat_shape else min(1, *(min(cell[:2]) for cell in cells))
    m, n = (max(cell[side] for cell in cells) + 1 - base for side in (0, 1))
    shape = (flat_shape.m, flat_shape.n or flat_shape.m) if flat_shape else (m, n)
    if _SPARSE_CELL.sub("", inside).strip() or m > shape[0] or n > shape[1]:
        raise InputError(
            f"line {line}: these are not the cells of a {shape[0]} x {shape[1]} matrix"
        )
    limits.require_within(shape[0] * shape[1], limits.GRID_CELLS, "the size of the grid")
    rows = [Row(line, ["0"] * shape[1]) for _ in range(shape[0])]
    for i, j, entry in cells:
        rows[i - base].fields[j - base] = entry
    return RawTable(rows)


def r_tables(text: str, request: Request) -> Extracted:
    """R's `matrix(c(...), ...)`, what `dput` writes, `rbind`, `cbind` and `data.frame`.

    The entries go column by column unless the call says otherwise.
    """
    if "c(" not in text:
        return Extracted([], text)
    tables, taken, line_at = [], [], LineNumbers(text)
    for call in (*_MATRIX.finditer(text), *_BIND.finditer(text)):
        line = line_at(call.start())
        for table in _matrices(call, line) if call.re is _MATRIX else [_bound(call, line)]:
            table.extent = line, line_at(call.end())
            table.remarks += [NOT_APPLIED] * text.endswith(("-", " t(", "-t("), 0, call.start())
            tables.append(table)
        taken.append(call.span())
    return Extracted(tables, without(text, taken))


def _entries(vector: str) -> list[str]:
    return [field.strip().removesuffix("L") for field in _COMMENT.sub("", vector).split(",")]


def _matrices(call: re.Match[str], line: int) -> list[RawTable]:
    """One matrix, or the layers of an array with three dimensions."""
    entries, given = _entries(call[1]), _ARGUMENT.findall(call[2])
    named = {key.lower().lstrip("."): value for key, value in given if key}
    if "dim" in named:
        sides = _entries(named["dim"].removeprefix("c(").removesuffix(")").replace(":", ","))
        named |= zip(("nrow", "ncol", "layers"), sides, strict=False)
    free = [key for key in _POSITIONS if key not in named]
    named |= zip(free, (value for key, value in given if not key), strict=False)
    sizes = (_SIZE.fullmatch(named.get(key, "")) for key in ("nrow", "ncol", "layers"))
    m, n, layers = (int(size[1]) if size else 0 for size in sizes)
    m, n = m or len(entries) // max(n, 1), n or len(entries) // max(m, 1)
    order = named.get("byrow", "F").strip()
    if m * n * (layers or 1) != len(entries) or order not in ("T", "TRUE", "F", "FALSE"):
        fault = f"it is not plain how these {len(entries)} entries fill a matrix"
        return [RawTable([Row(line, entries)], fault=fault)]
    flat_shape = FlatShape(m, n, by_columns=order[0] == "F")
    return [folded(entries[k : k + m * n], line, flat_shape) for k in range(0, len(entries), m * n)]


def _bound(call: re.Match[str], line: int) -> RawTable:
    vectors = [_entries(vector) for vector in re.findall(_VECTOR, call[0])]
    if len(set(map(len, vectors))) > 1:
        return RawTable([Row(line, vectors[0])], fault="these vectors differ in length")
    rows = vectors if call[1] == "rbind" else map(list, zip(*vectors, strict=True))
    return RawTable([Row(line, fields) for fields in rows])
