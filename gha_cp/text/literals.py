"""Matrices as GAP, Sage, NumPy, MATLAB and Mathematica write them. Nothing is evaluated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.text.cells import read_cell
from gha_cp.text.structured import too_deep
from gha_cp.text.tables import Row, Table
from gha_cp.text.tokens import split_outside_brackets

_START = re.compile(r"\[\s*\[|\{\s*\{|=\s*\[|^[ \t]*\[|[Mm]atrix\s*\(", re.MULTILINE)
_COMMENT = re.compile(r"""("[^"\n]{0,200}")|[#%].*|\(\*(?:[^*(]|\*(?!\))|\((?!\*)){0,5000}\*\)""")
_PROMPT = re.compile(r"^[ \t]*(?:(?:gap)?>+|sage:|\.{4}:|(?:In|Out) ?\[[0-9]+\]:?=?)", re.MULTILINE)
_CONTINUATION = re.compile(r"\.\.\.[ \t]*\n")
_BRACKET = re.compile(r"[\[\]{}]")
_BRACE = re.compile(r"[{}]")
_CALL_ON_LIST = re.compile(r"[a-z]\[\s*\{")
_WRAPPED = re.compile(r"(?:np\.int[0-9]*|Mod|mod|ZmodnZObj|ZmodpZObj)\(\s*(-?[0-9]+)[\s,0-9]*\)")
_RANGE = re.compile(r"\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*")
_SAGE_SIZES = re.compile(
    r"[Mm]atrix\s*\((?:[^\[\]]*?,)??\s*([0-9]{1,9})\s*,\s*(?:([0-9]{1,9})\s*,\s*)?$"
)
_SPARSE_CELL = re.compile(r"\(\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*\)\s*:([^,]*),?")
_LONGEST_CALL = 100


@dataclass
class _List:
    """An outermost pair of brackets, with the line and the inside of each pair next within."""

    line: int
    start: int
    end: int
    inner: list[tuple[int, str]]


def has_literal(text: str) -> bool:
    return ("[" in text or "{" in text) and bool(_START.search(text))


def literal_tables(text: str, name: str) -> list[Table]:
    limits.require_within(text.count(","), 2 * limits.GRID_CELLS, f"the size of {name}")
    text = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    text = _PROMPT.sub("", text.replace("\\\n", ""))
    tables = []
    # Sage prints each row in brackets on a line of its own, with none round them all.
    for _, lists in groupby(_numbered_runs(text, name), key=lambda pair: pair[0]):
        run = [found for _, found in lists]
        if len(run) > 1:
            rows = [Row(found.line, _fields(text[found.start : found.end])) for found in run]
        elif run[0].inner:
            rows = [Row(line, _fields(inside)) for line, inside in run[0].inner]
        else:
            rows = _flat_rows(text, run[0])
        if any(row.fields for row in rows):
            # GAP leaves out the holes at the end of a list.
            tables.append(Table(rows, padded=any("" in row.fields for row in rows)))
    matrices = [table for table in tables if len(table.rows) > 1]
    return matrices or [table for table in tables if _is_whole_file(table, text)]


def _is_whole_file(table: Table, text: str) -> bool:
    """A lone list is a row, unless it is a citation in a title above an array of another kind."""
    readable = all(read_cell(field) is not None for field in table.rows[0].fields)
    return readable and (
        len(table.rows[0].fields) > 2 or text.strip().count("\n") < 1 or "=" in text
    )


def _numbered_runs(text: str, name: str) -> Iterator[tuple[int, _List]]:
    number, previous = 0, None
    for found in _outer_lists(text, name):
        follows = (
            previous is not None
            and not (previous.inner or found.inner)
            and found.line == previous.line + 1
            and text[previous.end + 1 : found.start - 1].strip() in ("", ",")
        )
        number += not follows
        previous = found
        yield number, found


def _outer_lists(text: str, name: str) -> Iterator[_List]:
    opened: list[tuple[int, int]] = []
    inner: list[tuple[int, str]] = []
    line, counted = 1, 0
    # In Mathematica square brackets are calls, such as MatrixForm[{{1, 2}}].
    for bracket in (_BRACE if _CALL_ON_LIST.search(text) else _BRACKET).finditer(text):
        line += text.count("\n", counted, bracket.start())
        counted = bracket.start()
        if bracket[0] in "[{":
            opened.append((line, bracket.end()))
            if len(opened) > limits.NESTING:
                raise too_deep(name)
        elif not opened or text[opened[-1][1] - 1] + bracket[0] not in ("[]", "{}"):
            raise InputError(f"{name}, line {line}: this {bracket[0]} closes nothing")
        else:
            first_line, start = opened.pop()
            if len(opened) == 1:
                inner.append((first_line, text[start : bracket.start()]))
            elif not opened:
                yield _List(first_line, start, bracket.start(), inner)
                inner = []
    if opened:
        raise InputError(f"{name}, line {opened[-1][0]}: a bracket is never closed")


def _fields(inside: str) -> list[str]:
    if span := _RANGE.fullmatch(inside):
        numbers = range(int(span[1]), int(span[2]) + 1)
        limits.require_within(len(numbers), limits.TABLE_ORDER, "the length of a range")
        return list(map(str, numbers))
    if "(" in inside:
        inside = _WRAPPED.sub(r"\1", inside)
    if "," not in inside:
        # Sage draws the subdivisions of a matrix with bars.
        return inside.replace("|", " ").split()
    if "(" in inside or "[" in inside or "{" in inside:
        fields = split_outside_brackets(inside.replace("{", "(").replace("}", ")"))
    else:
        fields = [field.strip() for field in inside.split(",")]
    return fields if fields[-1] else fields[:-1]


def _flat_rows(text: str, found: _List) -> list[Row]:
    inside = text[found.start : found.end]
    call = text[max(found.start - _LONGEST_CALL, 0) : found.start - 1]
    if sizes := _SAGE_SIZES.search(call):
        return _sage_rows(inside, found.line, int(sizes[1]), int(sizes[2] or 0))
    if text[found.end] == "}":
        return []
    rows = []
    line = found.line
    for physical in _CONTINUATION.sub(" \v", inside).split("\n"):
        rows += [Row(line, _fields(part)) for part in physical.split(";") if part.strip()]
        line += 1 + physical.count("\v")
    return rows


def _sage_rows(inside: str, line: int, m: int, n: int) -> list[Row]:
    """`matrix(ZZ, m, n, [...])`, and its sparse form with a dictionary."""
    if ":" in inside:
        n = n or m
        limits.require_within(m * n, limits.GRID_CELLS, "the size of the grid")
        fields = ["0"] * (m * n)
        cells = [(int(i), int(j), entry) for i, j, entry in _SPARSE_CELL.findall(inside)]
        if _SPARSE_CELL.sub("", inside).strip() or any(i >= m or j >= n for i, j, _ in cells):
            raise InputError(f"line {line}: these are not the cells of a {m} x {n} matrix")
        for i, j, entry in cells:
            fields[i * n + j] = entry
    else:
        fields = _fields(inside)
        n = n or len(fields) // max(m, 1)
        if not fields or len(fields) != m * n:
            raise InputError(f"line {line}: {len(fields)} entries do not make a {m} x {n} matrix")
    return [Row(line, fields[i * n : (i + 1) * n]) for i in range(m)]
