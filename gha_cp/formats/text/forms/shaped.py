"""A flat list or a dictionary of cells, which the call round it makes into a matrix."""

import re
from typing import NamedTuple

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.formats.text.tables import Row, Table

_SIDE = r"\s*+(?:(?:1\.\.|n(?:rows|cols)\s*+=\s*+)?([0-9]{1,9}))\s*+"
_BEFORE = re.compile(
    rf"(?:[Mm]atrix(?:Space)?|array2d)\s*\((?:[^\[\]]*?,)??{_SIDE}(?:,{_SIDE})?"
    r"(?:,\s*+(?:entries\s*+=\s*+)?|\)\s*+[(!]\s*+)$"
)
_METHOD = re.compile(rf"\)\.reshape\(\(?{_SIDE},{_SIDE}\)?(\s*+,\s*+order\s*+=\s*+.F)?")
_ARGUMENTS = re.compile(rf"\s*+,\s*+[(\[]?{_SIDE}[, ]{_SIDE}(?:[)\]]\s*+,\s*+order\s*+=\s*+.(F))?")
_SPARSE_CELL = re.compile(r"\(\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*\)\s*:([^,]*),?")
_LONGEST_CALL = 100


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


def folded(fields: list[str], line: int, flat_shape: FlatShape) -> Table:
    m, n = flat_shape.m, flat_shape.n or len(fields) // max(flat_shape.m, 1)
    if not fields or len(fields) != m * n:
        fault = f"{len(fields)} entries do not make a {m} x {n} matrix"
        return Table([Row(line, fields)], fault=fault)
    rows = (
        fields[i::m] if flat_shape.by_columns else fields[i * n : (i + 1) * n] for i in range(m)
    )
    return Table([Row(line, row) for row in rows])


def is_sparse(inside: str) -> bool:
    return bool(_SPARSE_CELL.match(inside.lstrip()))


def sparse(inside: str, line: int, flat_shape: FlatShape | None) -> Table:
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
    return Table(rows)
