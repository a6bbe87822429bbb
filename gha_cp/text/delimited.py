"""Arrays with a row a line: CSV, TSV, tables between bars, and columns parted by spaces."""

import csv
import re
from bisect import bisect_right
from itertools import groupby, islice

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.text.cells import looks_like_cell, read_cell
from gha_cp.text.tables import Row, Shape, Table, used_width
from gha_cp.text.tokens import split_outside_brackets

_SPACE = " "
_DELIMITERS = ("|", "\t", ";", ",", "&", _SPACE)
_SAMPLED_LINES = 60
_SAMPLED_FIELDS = 40
_SAMPLED_CHARACTERS = 1000
_QUOTING = re.compile(r"^ *(?:> ?)+", re.MULTILINE)
_RULE = re.compile(r"[-=+|:_ \t\u2500-\u257f]*")
_RULE_STROKE = re.compile(r"---|===|___|--[+|:]|[\u2500-\u257f]")
# A row may begin with the mark #, or with a spreadsheet's error such as #REF!.
_COMMENT = re.compile(r"\s*(?:%|//|#(?![A-Z/0]+[!?]|N/A)\s*[^\s#.,;|0])")
_WORD = re.compile(r"(?:\([^()]*\)|, (?=[^ ()]*[,)])|\S)+")
# A number with a letter for a digit, such as l for 1.
_SLIP = re.compile(r" *-?[0-9]{0,18}[A-Za-z][0-9]{0,18} *")
_GLUED_MINUS = re.compile(r"(?<=[0-9])-(?=[0-9])")
_DETACHED_MINUS = re.compile(r"(?<!\S)- (?=[0-9])")
_ATTACHED_MINUS = re.compile(r"(?<!\S)-[0-9]")


def delimited_tables(text: str, name: str, shape: Shape | None = None) -> list[Table]:
    """Each run of rows. Titles, rules, comments and the quoting of an email are skipped."""
    limits.require_within(text.count("\n"), limits.GRID_CELLS, f"the number of lines in {name}")
    lines = (_QUOTING.sub("", text) if ">" in text else text).split("\n")
    delimiter = _delimiter(lines)
    if delimiter == _SPACE:
        lines = [line.expandtabs() for line in lines]
    else:
        limits.require_within(text.count(delimiter), 2 * limits.GRID_CELLS, f"the size of {name}")
    runs: list[list[Row]] = [[]]
    prose: list[list[Row]] = [[]]
    fields = 0
    for number, line in enumerate(lines, 1):
        if _is_rule(line) or _COMMENT.match(line):
            continue
        row = Row(number, _split(line, delimiter))
        fields += len(row.fields)
        limits.require_within(fields, 2 * limits.GRID_CELLS, f"the number of fields in {name}")
        if _is_row(row.fields):
            runs[-1].append(row)
        elif runs[-1]:
            runs.append([])
            prose.append([row])
        else:
            prose[-1].append(row)
    tables = [
        Table(_with_heading(block, before))
        for run, before in zip(runs, prose, strict=True)
        for block in _blocks(run, shape)
    ]
    if delimiter == _SPACE:
        return [_spaced(table, lines) for table in tables]
    for table in tables:
        # Editors drop the tabs at the end of a line.
        table.padded = delimiter == "\t" and any("" in row.fields for row in table.rows)
    return tables


def _delimiter(lines: list[str]) -> str:
    """The one that makes the most cells of the first lines."""
    holding_cells = (line for line in lines if line.strip() and not _COMMENT.match(line))
    sample = [line[:_SAMPLED_CHARACTERS] for line in islice(holding_cells, _SAMPLED_LINES)]
    if any(line.startswith("|") for line in sample):
        return "|"

    def cells(delimiter: str) -> int:
        rows = (
            _split(line, delimiter) for line in sample if delimiter in line.replace("\t", " \t")
        )
        return sum(
            bool(text.strip()) and looks_like_cell(text)
            for fields in rows
            if _is_row(fields)
            for text in fields[:_SAMPLED_FIELDS]
        )

    scores = {delimiter: cells(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best if scores[best] else ","


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == _SPACE:
        return _WORD.findall(line) if "(" in line else line.split()
    if delimiter == "|":
        return line.strip().removeprefix("|").removesuffix("|").split("|") if line.strip() else []
    try:
        if '"' in line:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if delimiter == "," and "(" in line:
            return split_outside_brackets(line)
    except (csv.Error, InputError):
        pass
    return line.split(delimiter) if delimiter in line or line.strip() else []


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and _RULE_STROKE.search(line))


def _is_row(fields: list[str]) -> bool:
    """A row with a slip in it is still a row, to be refused by line. It is no title."""
    written = list(islice(filter(str.strip, fields), _SAMPLED_FIELDS))
    if not written or all(text.lstrip(" -").isdigit() for text in written[:3]):
        return True
    cells = [
        read_cell(text) is not None or not any(map(str.isalpha, text[:40])) for text in written
    ]
    if cells[0]:
        return 2 * sum(cells) >= len(cells)
    if len(cells) < 3 or read_cell(written[2]) == "*":
        return False
    slips = (_SLIP.fullmatch(text) for text, cell in zip(written, cells, strict=True) if not cell)
    return all(cells[1:]) or (any(text.strip(" -").isdigit() for text in written) and all(slips))


def _blocks(run: list[Row], shape: Shape | None) -> list[list[Row]]:
    """Blank lines part arrays, unless they leave a lone row: then they are mere spacing."""
    with_fields = [row for row in run if row.fields]
    if shape and len(with_fields) == shape[0]:
        return [with_fields]
    groups = groupby(run, key=lambda row: used_width(row.fields) > 0)
    blocks = [list(rows) for written, rows in groups if written]
    if len(blocks) > 1 and any(len(block) == 1 for block in blocks):
        return [[row for block in blocks for row in block]]
    return [with_fields] if len(blocks) == 1 else blocks


def _with_heading(block: list[Row], before: list[Row]) -> list[Row]:
    """A line of column names with an empty corner shows that the first column is an index."""
    if before and before[-1].line + 1 == block[0].line:
        fields = before[-1].fields
        if len(fields) == len(block[0].fields) > 2 and not fields[0].strip() and all(fields[1:]):
            return [before[-1], *block]
    return block


def _spaced(table: Table, lines: list[str]) -> Table:
    numbers = [row.line for row in table.rows]
    texts = [lines[number - 1] for number in numbers]
    rows = [row.fields for row in table.rows]
    if not any(map(_ATTACHED_MINUS.search, texts)) and any(map(_DETACHED_MINUS.search, texts)):
        # A lone dash is an empty cell only in a text whose minus signs touch their numbers.
        texts = [_DETACHED_MINUS.sub(" -", text) for text in texts]
        rows = [_split(text, _SPACE) for text in texts]
        table.remarks.append("A dash and a space before a number are its minus sign.")
    if any(map(_GLUED_MINUS.search, texts)) and not any("(" in text for text in texts):
        rows = [_split(_GLUED_MINUS.sub(" -", text), _SPACE) for text in texts]
    marks_its_gaps = any("0" in row or "." in row for row in rows)
    if not marks_its_gaps and (aligned := _aligned(texts, rows)):
        rows = aligned
        table.remarks.append("The gaps in the aligned columns are empty cells.")
    return Table(list(map(Row, numbers, rows)), spaced=True, remarks=table.remarks)


def _aligned(texts: list[str], rows: list[list[str]]) -> list[list[str]] | None:
    """The rows with "" in their gaps, if the fields stand in columns and some leave gaps."""
    if not any("  " in text.rstrip() for text in texts):
        return None
    spans = [_spans(text, row) for text, row in zip(texts, rows, strict=True)]
    distinct = sorted({span for row in spans for span in row})
    columns: list[list[tuple[int, int]]] = []
    reach = 0
    for start, end in distinct:
        if start >= reach:
            columns.append([])
        columns[-1].append((start, end))
        reach = max(reach, end)
    if not all(map(_in_line, columns)):
        return None
    limits.require_within(len(rows) * len(columns), limits.GRID_CELLS, "the size of the grid")
    starts = [column[0][0] for column in columns]
    grid = [[""] * len(columns) for _ in rows]
    for cells, row, places in zip(grid, rows, spans, strict=True):
        for text, (start, _) in zip(row, places, strict=True):
            column = bisect_right(starts, start) - 1
            if cells[column]:
                return None
            cells[column] = text
    if not any("" in cells[: used_width(cells)] for cells in grid):
        return None
    # Full rows with uneven spacing can look aligned, but leave a column to a single number.
    lonely = any(sum(map(bool, column)) == 1 for column in zip(*grid, strict=True))
    full_rows = len({len(row) for row in rows}) == 1 and len(rows[0]) > 1
    return None if lonely and full_rows else grid


def _spans(text: str, fields: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for field in fields:
        start = text.index(field, end)
        spans.append((start, end := start + len(field)))
    return spans


def _in_line(column: list[tuple[int, int]]) -> bool:
    """Flush right, centred, or flush left with the sign allowed to hang out."""
    starts, ends = zip(*column, strict=True)
    middles = [start + end for start, end in column]
    return len(set(ends)) == 1 or max(starts) - min(starts) <= 1 or max(middles) - min(middles) <= 2
