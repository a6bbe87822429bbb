"""Columns that only spaces part: their gaps, their minus signs, and arrays side by side."""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from gha_cp.base import limits
from gha_cp.formats.text.cells import looks_like_cell
from gha_cp.formats.text.tables import RawTable, Request, Row, Span, used_width

_WORD = re.compile(r"(?:\([^()]*\)|\[[^\[\]]*\]|, (?=[^ ()]*[,)])|\S)+")
# Bars, a name before the rows as in "A =", the sign before a line's sum, and ; at its end.
_NO_FIELD = re.compile(
    r"\||;(?=[\s;]{0,20}$)|(?<!\S)(?:[A-Za-z]\w{0,20} *:?)?=(?=\s+\S)|(?<=\s)->(?=\s)"
)
_PLAIN_WORD = re.compile(r"\S++")
_ROW_NAME = re.compile(r"^(\s*+[Rr]ow) (?=[0-9])")
_LETTERS = re.compile(r"[A-Za-z]{2}")
_GLUED_MINUS = re.compile(r"(?<=[0-9])-(?=[0-9])")
_DETACHED_SIGN = re.compile(r"(?<!\S)([-\u00b1\u2213]) (?=[1-9])")
_ATTACHED_MINUS = re.compile(r"(?<!\S)-[0-9]")
_ONLY_SIGNS = re.compile(r"[-+01.\s]*+")
# So many more spaces than between the other columns part two arrays.
_GUTTER = 2


def words_of(line: str) -> list[str]:
    return _words(_tidied(line))


def _words(line: str) -> list[str]:
    return _WORD.findall(line) if "(" in line or "[" in line else line.split()


def spaced_table(table: RawTable, lines: dict[int, str], request: Request) -> RawTable:
    """The table with "" for each empty cell, and a blank column between arrays side by side."""
    numbers = [row.line for row in table.rows]
    texts = [_tidied(lines[number].expandtabs()) for number in numbers]
    remarks = table.remarks
    texts = _without_words_at_the_ends(texts, numbers, remarks)
    if any(map(_DETACHED_SIGN.search, texts)) and not all(map(_ONLY_SIGNS.fullmatch, texts)):
        # A lone dash is an empty cell only in a text whose minus signs touch their numbers.
        dashes = "" if any(map(_ATTACHED_MINUS.search, texts)) else "-"
        joined = [_attached(text, dashes + "\u00b1\u2213") for text in texts]
        if dashes and joined != texts:
            remarks.append("A dash and a space before a number are its minus sign.")
        texts = joined
    glued = any(map(_GLUED_MINUS.search, texts)) and not any("(" in text for text in texts)
    rows = [_words(_GLUED_MINUS.sub(" -", text) if glued else text) for text in texts]
    if any("  " in text.rstrip() for text in texts):
        spans = [_spans(text, row) for text, row in zip(texts, rows, strict=True)]
        columns = _columns(spans)
        marks_its_gaps = any("0" in row or "." in row for row in rows)
        aligned = None if marks_its_gaps else _aligned(rows, spans, columns)
        if aligned:
            rows = aligned
            remarks.append("The gaps in the aligned columns are empty cells.")
        width = len(rows[0])
        if not (aligned or marks_its_gaps) and len(columns) != width and _has_wide_gap(spans):
            remarks.append("The columns are not aligned, so no gap was taken as an empty cell.")
        if len(rows) > 1 and {width} == set(map(len, rows)) and request.shape != (len(rows), width):
            cuts = _wide_gutters(columns) if len(columns) == width else _wide_gaps(spans)
            ends = list(pairwise([0, *cuts, width]))
            if cuts and all(stop - start > 1 for start, stop in ends):
                rows = [[x for a, b in ends for x in (*row[a:b], "")][:-1] for row in rows]
    return replace(table, rows=list(map(Row, numbers, rows)), spaced=True)


def _tidied(line: str) -> str:
    """Of the same length, so that the columns stay where they are."""
    if "|" in line or "=" in line or ">" in line or ";" in line:
        line = _NO_FIELD.sub(lambda found: " " * len(found[0]), line)
    return _ROW_NAME.sub(r"\1_", line)


def _attached(text: str, signs: str) -> str:
    return _DETACHED_SIGN.sub(lambda x: f" {x[1]}" if x[1] in signs else x[0], text)


def _without_words_at_the_ends(texts: list[str], lines: list[int], remarks: list[str]) -> list[str]:
    """Words after a full row are a remark."""
    if not any(map(_LETTERS.search, texts)):
        return texts
    rows = [list(_WORD.finditer(text)) for text in texts]
    counts = [
        next((j for j, x in enumerate(row) if j and _is_prose(x[0])), len(row)) for row in rows
    ]
    usual = median_low(counts)
    cut = [i for i, row in enumerate(rows) if len(row) > counts[i] >= max(usual, 2)]
    remarks += [f"Line {lines[i]} ends in a remark." for i in cut[:3]]
    ends = {i: rows[i][counts[i]].start() for i in cut}
    return [text[: ends.get(i)] for i, text in enumerate(texts)]


def _is_prose(field: str) -> bool:
    return bool(_LETTERS.match(field.lstrip("(-"))) and not looks_like_cell(field)


def _has_wide_gap(spans: list[list[Span]]) -> bool:
    gaps = [after[0] - before[1] for row in spans for before, after in pairwise(row)]
    return bool(gaps) and max(gaps) > median_low(gaps) + _GUTTER


def _spans(text: str, fields: list[str]) -> list[Span]:
    spans = list(map(re.Match.span, _PLAIN_WORD.finditer(text)))
    if len(spans) == len(fields):
        return spans
    spans, end = [], 0
    for field in fields:
        start = text.index(field, end)
        spans.append((start, end := start + len(field)))
    return spans


def _columns(spans: list[list[Span]]) -> list[list[Span]]:
    """The places of the fields, grouped where they overlap."""
    columns: list[list[Span]] = []
    reach = 0
    for start, end in sorted({span for row in spans for span in row}):
        if start >= reach:
            columns.append([])
        columns[-1].append((start, end))
        reach = max(reach, end)
    return columns


def _aligned(
    rows: list[list[str]], spans: list[list[Span]], columns: list[list[Span]]
) -> list[list[str]] | None:
    """The rows with "" in their gaps, if the fields stand in columns and some leave gaps."""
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


def _in_line(column: list[Span]) -> bool:
    """Flush right, centred, or flush left with the sign allowed to hang out."""
    starts, ends = zip(*column, strict=True)
    middles = [start + end for start, end in column]
    return len(set(ends)) == 1 or max(starts) - min(starts) <= 1 or max(middles) - min(middles) <= 2


def _wide_gutters(columns: list[list[Span]]) -> list[int]:
    """The columns that stand far from the one before, however wide its entries are."""
    extents = [(column[0][0], max(end for _, end in column)) for column in columns]
    steps = [(c - b, c - a, d - b) for (a, b), (c, d) in pairwise(extents)]
    usual = [median_low(measure) for measure in zip(*steps, strict=True)]
    return [
        j
        for j, step in enumerate(steps, 1)
        if all(x >= y + _GUTTER for x, y in zip(step, usual, strict=True))
    ]


def _wide_gaps(spans: list[list[Span]]) -> list[int]:
    """The same where the columns are not aligned: in every row, the gap is among the widest."""
    gaps = [[after[0] - before[1] for before, after in pairwise(row)] for row in spans]
    by_place = list(zip(*gaps, strict=False))
    usual = median_low([max(widths) for widths in by_place] or [0])
    return [j for j, widths in enumerate(by_place, 1) if min(widths) >= usual + _GUTTER]
