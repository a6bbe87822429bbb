"""Matrices in R's source, whose entries go column by column unless it says otherwise."""

import re

from gha_cp.text.tables import Found, LineNumbers, Request, Row, Table, without

_VECTOR = r"c\(([^()]*+)\)"
_MATRIX = re.compile(
    rf"\b(?:matrix|structure|array)\(\s*+(?:data\s*+=\s*+)?{_VECTOR}((?:[^()]|c\([^()]*+\))*+)\)"
)
_BIND = re.compile(rf"\b([rc])bind\((?:\s*+{_VECTOR}\s*+,?)++\s*+\)")
_ARGUMENT = re.compile(r",\s*+(?:([.\w]++)\s*+=\s*+)?(c\([^()]*+\)|[^,]*+)")
_COMMENT = re.compile(r"#.*")
_SIZE = re.compile(r"\s*([0-9]{1,9})L?\s*")
_POSITIONS = ("nrow", "ncol", "byrow")


def r_tables(text: str, request: Request) -> Found:
    """`matrix(c(...), ...)`, what `dput` writes, `rbind` and `cbind`."""
    if "c(" not in text:
        return Found([], text)
    tables, taken, line_at = [], [], LineNumbers(text)
    for call in (*_MATRIX.finditer(text), *_BIND.finditer(text)):
        line = line_at(call.start())
        table = _matrix(call, line) if call.re is _MATRIX else _bound(call, line)
        table.extent = line, line_at(call.end())
        tables.append(table)
        taken.append(call.span())
    return Found(tables, without(text, taken))


def _entries(vector: str) -> list[str]:
    return [field.strip().removesuffix("L") for field in _COMMENT.sub("", vector).split(",")]


def _matrix(call: re.Match[str], line: int) -> Table:
    entries, given = _entries(call[1]), _ARGUMENT.findall(call[2])
    named = {key.lower().lstrip("."): value for key, value in given if key}
    if "dim" in named:
        sides = _entries(named["dim"].removeprefix("c(").removesuffix(")"))
        named |= zip(("nrow", "ncol"), sides, strict=False)
    free = [key for key in _POSITIONS if key not in named]
    named |= zip(free, (value for key, value in given if not key), strict=False)
    m, n = (
        int(x[1]) if (x := _SIZE.fullmatch(named.get(key, ""))) else 0 for key in _POSITIONS[:2]
    )
    m, n = m or len(entries) // max(n, 1), n or len(entries) // max(m, 1)
    order = named.get("byrow", "F").strip()
    if m * n != len(entries) or order not in ("T", "TRUE", "F", "FALSE"):
        fault = f"it is not plain how these {len(entries)} entries fill a matrix"
        return Table([Row(line, entries)], fault=fault)
    rows = (entries[i * n : (i + 1) * n] if order[0] == "T" else entries[i::m] for i in range(m))
    return Table([Row(line, fields) for fields in rows])


def _bound(call: re.Match[str], line: int) -> Table:
    vectors = [_entries(vector) for vector in re.findall(_VECTOR, call[0])]
    if len(set(map(len, vectors))) > 1:
        return Table([Row(line, vectors[0])], fault="these vectors differ in length")
    rows = vectors if call[1] == "r" else map(list, zip(*vectors, strict=True))
    return Table([Row(line, fields) for fields in rows])
