"""Arrays with a row a line: CSV, TSV, tables between bars, and columns parted by spaces."""

import csv
import re
from itertools import groupby

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.spelling import split_outside_brackets
from gha_cp.formats.text.cells import looks_like_cell, read_cell
from gha_cp.formats.text.forms.blocks import SAMPLED_FIELDS, is_row, tables_among
from gha_cp.formats.text.forms.spaced import spaced_table, words_of
from gha_cp.formats.text.tables import TAKEN, Extracted, RawTable, Request, Row

_SPACE = " "
_DELIMITERS = ("|", "\t", ";", ",", "&", _SPACE)
_SAMPLED_LINES = 60
_SAMPLED_CHARACTERS = 1000
_QUOTING = re.compile(r"^ *+(?:> ?)+", re.MULTILINE)
_RULE = re.compile(r"[-=~+|:_ \t\u2500-\u257f]*")
_RULE_STROKE = re.compile(r"---|==|= ++=|~~|___|--[+|:]|:-|-:|[\u2500-\u257f]|^(?:\|-)+\|$")
# A row may begin with the mark #, or with a spreadsheet's error such as #REF!.
_COMMENT = re.compile(r"\s*+(?:%|//|#\s*+$|#(?![A-Z/0]+[!?]|N/A)\s*+[^\s#.,;|0])")
_ONLY_NUMBERS = re.compile(r"[-0-9.,;|& \t]*+")
_REMARK = re.compile(r"(?<=\s)(?:[#%(]|//|<-+|\u2190)\s*+(?!alpha|beta)[A-Za-z]{2}")
_STARTS_WITH_NUMBERS = re.compile(r"[\s,;.]*+(?:-?[0-9]++[\s,;.]++){2}")


def delimited_tables(text: str, request: Request) -> Extracted:
    """Each run of rows. Titles, rules, comments and the quoting of an email are skipped."""
    name = request.name
    limits.require_within(text.count("\n"), limits.GRID_CELLS, f"the number of lines in {name}")
    marks = sum(map(text.count, _DELIMITERS[:-1]))
    limits.require_within(marks, 2 * limits.GRID_CELLS, f"the size of {name}")
    numbered = enumerate((_QUOTING.sub("", text) if ">" in text else text).split("\n"), 1)
    lines = {n: line for n, line in numbered if not (_is_rule(line) or _COMMENT.match(line))}
    lines |= {
        n: TAKEN for n, x in lines.items() if TAKEN in x and not _STARTS_WITH_NUMBERS.match(x)
    }
    remarks = _cut_remarks(lines)
    delimiters = _delimiters(lines)
    tables, fields = [], 0
    for delimiter, numbers in groupby(lines, delimiters.__getitem__):
        rows = []
        for number in numbers:
            rows.append(Row(number, _split(lines[number], delimiter)))
            fields += len(rows[-1].fields)
            limits.require_within(fields, 2 * limits.GRID_CELLS, f"the number of fields in {name}")
        for table in tables_among(rows, request.shape):
            table.remarks += [remarks[row.line] for row in table.rows if row.line in remarks][:3]
            # Editors drop the tabs at the end of a line.
            table.padded = delimiter == "\t" and any(map(_has_blanks, table.rows))
            tables.append(spaced_table(table, lines, request) if delimiter == _SPACE else table)
    _list_lone_rows_like_others(tables)
    return Extracted(tables, "")


def _has_blanks(row: Row) -> bool:
    return not all(map(str.strip, row.fields))


def _cut_remarks(lines: dict[int, str]) -> dict[int, str]:
    remarks = {}
    for number, line in lines.items():
        if "|" in line or _ONLY_NUMBERS.fullmatch(line) or not _STARTS_WITH_NUMBERS.match(line):
            continue
        if remark := _REMARK.search(line):
            lines[number] = line[: remark.start()].rstrip(" ")
            remarks[number] = f"Line {number} ends in a remark."
    return remarks


def _delimiters(lines: dict[int, str]) -> dict[int, str]:
    """Each paragraph of rows has its own. The lines above it, and those at the end, share it."""
    delimiters: dict[int, str] = {}
    waiting: list[int] = []
    delimiter = ","
    for are_rows, run in groupby(lines, lambda number: _may_be_row(lines[number])):
        numbers = list(run)
        waiting += numbers
        sample = [lines[number][:_SAMPLED_CHARACTERS] for number in numbers[:_SAMPLED_LINES]]
        if are_rows and (best := _delimiter(sample)):
            delimiters |= dict.fromkeys(waiting, delimiter := best)
            waiting = []
    return delimiters | dict.fromkeys(waiting, delimiter)


def _may_be_row(line: str) -> bool:
    line = line[:_SAMPLED_CHARACTERS]
    if line == TAKEN or not line.strip(" "):
        return False
    splits = (_split(line, x) for x in _DELIMITERS if x in line or x == _SPACE)
    return bool(_ONLY_NUMBERS.fullmatch(line)) or any(map(is_row, splits))


def _delimiter(sample: list[str]) -> str | None:
    """The one that makes the most cells of these lines."""

    def cells(delimiter: str) -> int:
        rows = (_split(x, delimiter) for x in sample if delimiter in x.replace("\t", " \t"))
        return sum(
            bool(text.strip()) and looks_like_cell(text)
            for fields in rows
            if is_row(fields)
            for text in fields[:SAMPLED_FIELDS]
        )

    scores = {delimiter: cells(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if any(line.startswith("|") for line in sample) and 2 * scores["|"] >= scores[best]:
        return "|"
    return best if scores[best] else None


def _split(line: str, delimiter: str) -> list[str]:
    if line == TAKEN:
        return [line]
    if delimiter == _SPACE:
        return words_of(line)
    if delimiter == "|":
        return line.strip().removeprefix("|").removesuffix("|").split("|") if line.strip() else []
    try:
        if '"' in line:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if delimiter == "," and ("(" in line or "[" in line):
            return split_outside_brackets(line)
    except (csv.Error, InputError):
        pass
    return line.split(delimiter) if delimiter in line or line.strip() else []


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and _RULE_STROKE.search(line))


def _list_lone_rows_like_others(tables: list[RawTable]) -> None:
    """Such a row may have been cut off from its array, as by a page break. Zeros alone are sums."""
    widths = {table.width for table in tables if not table.aside}
    for table in tables:
        if table.aside and table.width in widths and all(map(looks_like_cell, table.sample())):
            table.aside = all(read_cell(text) == 0 for text in table.sample())
