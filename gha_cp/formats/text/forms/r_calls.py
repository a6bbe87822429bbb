"""Matrices in R's source, whose entries go column by column unless it says otherwise."""

import re

from gha_cp.formats.text.forms.shaped import FlatShape, folded
from gha_cp.formats.text.tables import (
    NOT_APPLIED,
    Extracted,
    LineNumbers,
    Request,
    Row,
    Table,
    without,
)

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


def r_tables(text: str, request: Request) -> Extracted:
    """`matrix(c(...), ...)`, what `dput` writes, `rbind`, `cbind` and `data.frame`."""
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


def _matrices(call: re.Match[str], line: int) -> list[Table]:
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
        return [Table([Row(line, entries)], fault=fault)]
    flat_shape = FlatShape(m, n, by_columns=order[0] == "F")
    return [folded(entries[k : k + m * n], line, flat_shape) for k in range(0, len(entries), m * n)]


def _bound(call: re.Match[str], line: int) -> Table:
    vectors = [_entries(vector) for vector in re.findall(_VECTOR, call[0])]
    if len(set(map(len, vectors))) > 1:
        return Table([Row(line, vectors[0])], fault="these vectors differ in length")
    rows = vectors if call[1] == "rbind" else map(list, zip(*vectors, strict=True))
    return Table([Row(line, fields) for fields in rows])
