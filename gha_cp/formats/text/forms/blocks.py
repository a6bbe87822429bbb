"""Which lines of fields are rows, and which rows belong together."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, islice

from gha_cp.formats.text.cells import MARK, is_word, looks_like_cell, read_cell
from gha_cp.formats.text.margins import is_sum_label
from gha_cp.formats.text.tables import TAKEN, RawTable, Row, Shape, used_width

SAMPLED_FIELDS = 40
# A number with a letter for a digit, such as l for 1.
_SLIP = re.compile(r" *-?[0-9]{0,18}[A-Za-z][0-9]{0,18} *")
_WORD = re.compile(r"[A-Za-z]{3}|[=:]\s*$")


def is_row(fields: list[str]) -> bool:
    """A row with a slip in it is still a row, to be refused by line. It is no title."""
    if fields == [TAKEN]:
        return False
    written = list(islice(filter(str.strip, fields), SAMPLED_FIELDS))
    if not written or all(text.lstrip(" -").isdigit() for text in written[:3]):
        return True
    cells = list(map(_may_be_cell, written))
    if len(cells) < 3 and any(_WORD.search(x) and not looks_like_cell(x) for x in written):
        return False
    if cells[0]:
        return 2 * sum(cells) >= len(cells)
    if len(cells) < 3 or read_cell(written[2]) == MARK:
        return False
    slips = (_SLIP.fullmatch(text) for text, cell in zip(written, cells, strict=True) if not cell)
    return all(cells[1:]) or (any(text.strip(" -").isdigit() for text in written) and all(slips))


def tables_among(lines: list[Row], shape: Shape | None) -> Iterator[RawTable]:
    """Each run of rows, with the line of column names above it. Other lines part the runs."""
    rows = [is_row(line.fields) for line in lines]
    for i in (*range(1, len(lines)), *range(len(lines) - 2, -1, -1)):
        if not rows[i]:
            beside = (lines[k] for k in (i - 1, i + 1) if 0 <= k < len(lines) and rows[k])
            rows[i] = any(_is_damaged_row(lines[i], row) for row in beside)
    for are_rows, run in groupby(range(len(lines)), rows.__getitem__):
        places = list(run)
        for table in _blocks([lines[i] for i in places], shape) if are_rows else ():
            if places[0] and _is_heading(lines[places[0] - 1], table.rows[0]):
                table.rows.insert(0, lines[places[0] - 1])
            table.aside = len(table.rows) < 2 or _width(table.rows) < 2
            yield table


def _may_be_cell(text: str) -> bool:
    return looks_like_cell(text) or not any(map(str.isalpha, text[:40]))


def _width(rows: Iterable[Row]) -> int:
    return max(used_width(row.fields) for row in rows)


def _is_damaged_row(line: Row, row: Row) -> bool:
    """A line that is as long as the row beside it, and half numbers or with words in a and b."""
    if len(line.fields) != len(row.fields) or not used_width(row.fields):
        return False
    written = list(islice(filter(str.strip, line.fields), SAMPLED_FIELDS))
    if len(written) > 1 and _has_words(written) and _has_words(row.fields[:SAMPLED_FIELDS]):
        return not any(_WORD.search(x) and not looks_like_cell(x) for x in written)
    numbers = sum(text.strip(" -").isdigit() for text in written)
    return len(line.fields) > 1 and 2 * numbers >= len(written) + (line.line < row.line)


def _has_words(fields: list[str]) -> bool:
    return any(is_word(read_cell(text)) for text in fields)


def _blocks(run: list[Row], shape: Shape | None) -> list[RawTable]:
    """Blank lines part arrays, unless they leave lone rows like the rest: then they are spacing."""
    with_fields = [row for row in run if row.fields]
    if shape and len(with_fields) == shape[0]:
        return [RawTable(with_fields)]
    groups = groupby(run, key=lambda row: used_width(row.fields) > 0)
    blocks = [list(rows) for written, rows in groups if written]
    if len(blocks) == 1:
        return [_without_sizes(with_fields)]
    lone = sum(len(block) == 1 for block in blocks)
    longest = max((len(row.fields) for block in blocks for row in block), default=0)
    alike = all(len(block) > 1 or 2 * len(block[0].fields) > longest for block in blocks)
    if lone and alike and 2 * lone >= len(blocks):
        remark = "The blank lines between its rows are mere spacing."
        return [RawTable([row for block in blocks for row in block], remarks=[remark])]
    return list(map(_without_sizes, blocks))


def _without_sizes(block: list[Row]) -> RawTable:
    """A program's input often begins with m and n, or with the parameters of H(m,n;h,k)."""
    first, m = [text.strip() for text in block[0].fields], len(block) - 1
    if m < 2 or (n := len(block[1].fields)) < 3 or len(first) > 4:
        return RawTable(block)
    h = sum(read_cell(text) != 0 for text in block[1].fields)
    spellings = [[m, n], [m, n, h, m * h // n], *[[n], [n, h]] * (m == n)]
    if first in [list(map(str, sizes)) for sizes in spellings]:
        remark = f"Line {block[0].line} gives the size."
        return RawTable(block[1:], extent=(block[0].line, block[-1].line), remarks=[remark])
    return RawTable(block)


def _is_heading(line: Row, row: Row) -> bool:
    """Column names can show that the first column is an index, or that the last holds sums."""
    fields = line.fields
    if line.line + 1 != row.line or not len(fields) == len(row.fields) > 2:
        return False
    written = fields[: used_width(fields)]
    return is_sum_label(written[-1]) or (not fields[0].strip() and all(fields[1:]))
