"""What stands round an array: blank lines, labels, remarks and sums.

Each guess is named in `remarks`, and none is made when the expected shape needs those lines.
"""

import re
from collections.abc import Iterator
from itertools import islice

from gha_cp.formats.text.cells import MARK, looks_like_cell, read_cell
from gha_cp.formats.text.tables import Row, Shape, used_width

_SUM_LABEL = re.compile(r"(?i)\W*(?:\w+[ _.]*)??(?:sums?|summe|totals?|sigma|[\u03a3\u2211])\W*")
_NUMBER_LABEL = re.compile(r"[\s\"\[(]*([0-9]{1,9})(?:\.0*|,?[\]:)])?[\s\"]*")
_COMMAND = re.compile(r"\\[A-Za-z]++")
_WORD = re.compile(r"[^\W\d_]{2}")
# An entry behind a LaTeX command that is not known must be refused, not dropped as a label.
_NUMBER_AFTER_COMMAND = re.compile(r"[\s\]]-?[0-9]++\s*+$")
_COMMENT_MARKS = frozenset(["--", "*", "!", "!!", "'", ";;", ";;;"])
_LONGEST_LABEL = 40
_MOST_WRONG_SUMS = 8


def inside_margins(rows: list[Row], shape: Shape | None, remarks: list[str]) -> list[Row]:
    steps = _without_labelled_sums, _without_labels, _without_remarks, _without_sums
    rows = _without_blank_margins(rows, shape)
    for step in (*steps, _without_bare_numbering):
        if len(rows) < 2 or shape == (len(rows), max(len(row.fields) for row in rows)):
            break
        if (inner := step(rows, remarks)) is not rows:
            rows = _without_blank_margins(inner, shape)
    return rows


def is_numbering(fields: list[str]) -> bool:
    """Whether the fields count up from 0 or from 1."""
    first = _number_in(fields[0]) if len(fields) > 1 else None
    return first in (0, 1) and all(
        _number_in(text) == number for number, text in enumerate(fields, int(first == 1))
    )


def are_names(fields: list[str]) -> bool:
    return bool(fields) and all(map(_is_name, fields))


def is_sum_label(text: str) -> bool:
    return len(text) < _LONGEST_LABEL and bool(_SUM_LABEL.fullmatch(text))


def _is_name(text: str) -> bool:
    if "=" in text[:1] or ("\\" in text and _NUMBER_AFTER_COMMAND.search(text)):
        return False
    return any(map(str.isalpha, text)) and not looks_like_cell(text)


def _number_in(text: str) -> int | None:
    label = _NUMBER_LABEL.fullmatch(text)
    return int(label[1]) if label else None


def _without_blank_margins(rows: list[Row], shape: Shape | None) -> list[Row]:
    widths = [used_width(row.fields) for row in rows]
    used = [i for i, width in enumerate(widths) if width]
    indents = (next(j for j, text in enumerate(rows[i].fields) if text.strip()) for i in used)
    top, bottom = (used[0], used[-1] + 1) if used else (0, 0)
    left, right = min(indents, default=0), max(widths)
    if shape and bottom - top != shape[0] and bottom <= shape[0] <= len(rows):
        top, bottom = 0, shape[0]
    longest = max(len(row.fields) for row in rows)
    if shape and right - left != shape[1] and right <= shape[1] <= longest:
        left, right = 0, shape[1]
    if (left, right) == (0, longest):
        return rows[top:bottom]
    return [Row(row.line, row.fields[left:right]) for row in rows[top:bottom]]


def _column(rows: list[Row], j: int) -> list[str]:
    return [row.fields[j] if j < len(row.fields) else "" for row in rows]


def _columns(rows: list[Row], start: int, stop: int | None = None) -> list[Row]:
    return [Row(row.line, row.fields[start:stop]) for row in rows]


def _without_labelled_sums(rows: list[Row], remarks: list[str]) -> list[Row]:
    width = max(len(row.fields) for row in rows)
    if width > 2 and is_sum_label(_column(rows[:1], width - 1)[0]):
        remarks.append("The last column was taken as sums, by its label.")
        rows = _columns(rows, 0, width - 1)
    if len(rows) > 2 and any(map(is_sum_label, rows[-1].fields[:1] + rows[-1].fields[-1:])):
        remarks.append(f"Line {rows[-1].line} was taken as sums, by its label.")
        rows = rows[:-1]
    return rows


def _without_labels(rows: list[Row], remarks: list[str]) -> list[Row]:
    """Drop a first row or column of names, or both when they number the lines."""
    while len(rows) > 2 and is_title(rows[0].fields):
        remarks.append(f"Line {rows[0].line} is a heading.")
        rows = rows[1:]
    while len(rows) > 2 and is_title(rows[-1].fields):
        remarks.append(f"Line {rows[-1].line} is a caption.")
        rows = rows[:-1]
    if len(rows) > 3 and is_title(rows[1].fields) and is_numbering(rows[0].fields[1:]):
        # pandas gives the name of the index a row of its own.
        rows = [rows[0], *rows[2:]]
    corner, *top = rows[0].fields or [""]
    left = _column(rows[1:], 0)
    no_entry = not corner.strip() or read_cell(corner) is None
    numbered = no_entry and is_numbering(top) and (is_numbering(left) or are_names(left))
    # Beside an entry, what looks like names is cells that cannot be read.
    may_name = read_cell(corner) in (None, 0, MARK)
    headed = numbered or (may_name and are_names(top)) or is_title(rows[0].fields)
    labelled = (
        numbered
        or (may_name and len(left) > 1 and are_names(left))
        or _begin_with_a_comment_mark(rows)
        or (is_numbering(left) and headed and not corner.strip())
        or (is_numbering([corner, *left]) and not any(map(looks_like_cell, left)))
        or (is_numbering(left) and not any(map(looks_like_cell, left)))
    )
    if headed:
        remarks.append(f"Line {rows[0].line} is a heading.")
        rows = rows[1:]
    if labelled:
        remarks.append("The first column labels the rows.")
        rows = _columns(rows, 1)
    return rows


def _begin_with_a_comment_mark(rows: list[Row]) -> bool:
    """Some comment marks are cells too, but then they fill more than the first column."""
    marks = {text.strip() for text in _column(rows, 0)}
    if len(marks) > 1 or not marks <= _COMMENT_MARKS:
        return False
    others = {text.strip() for row in rows for text in row.fields[1:]}
    return marks.isdisjoint(others) and any(text.isdecimal() for text in others)


def is_title(fields: list[str]) -> bool:
    written = list(islice(filter(str.strip, fields), 2))
    if len(written) != 1 or not _is_name(written[0]):
        return False
    return bool(_WORD.search(_COMMAND.sub("", written[0])))


def _without_remarks(rows: list[Row], remarks: list[str]) -> list[Row]:
    last = max(len(row.fields) for row in rows) - 1
    written = [text for text in _column(rows, last) if text.strip()]
    if last < 2 or not are_names(written) or not all(map(_WORD.search, written)):
        return rows
    remarks.append("The last column holds remarks.")
    return _columns(rows, 0, last)


def _without_sums(rows: list[Row], remarks: list[str]) -> list[Row]:
    """A last column that adds up each row, or a last row that adds up each column, or both."""
    width = max(len(row.fields) for row in rows)
    if width < 3 or len(rows) < 3 or any(len(row.fields) < width for row in rows[:-1]):
        return rows
    if width > 3 and not any(text.strip() for text in _column(rows, width - 2)):
        closed_up = [Row(line, fields[: width - 2] + fields[width - 1 :]) for line, fields in rows]
        inner_rows = _without_sums(closed_up, remarks)
        return rows if inner_rows is closed_up else inner_rows
    columns = ([row.fields[j] for row in rows] for j in range(len(rows[-1].fields)))
    right = _wrong_sums((row.fields for row in rows[:-1]), len(rows) - 1)
    below = _wrong_sums(columns, width) if len(rows[-1].fields) >= width - 1 else None
    if right is None and below is None:
        return rows
    inner = [text.strip() for row in rows[:-1] for text in row.fields[:-1]]
    # Where empty cells are blank, a line of written numbers stands out even if a few are wrong.
    stands_out = "" in inner and "0" not in inner
    has_right = right is not None and (stands_out or not right)
    has_below = below is not None and (stands_out or not below)
    has_right = has_right and (has_below or _wrong_sums([rows[-1].fields], 0) is not None)
    if not (has_right or has_below) or set(inner) <= {"", ".", "0", "1", "-1"}:
        return rows
    taken = ["last column"] * has_right + ["last row"] * has_below
    wrong = has_right * (right or 0) + has_below * (below or 0)
    remarks.append(
        f"The {' and the '.join(taken)} {'are margins that were' if taken[1:] else 'was'} taken as "
        f"sums{f', though {wrong} of them do not add up' * bool(wrong)}. "
        "State the problem to have them read as entries."
    )
    ruled = has_below and {text.strip() for text in rows[-2].fields} <= {"--", "__", ""}
    return _columns(rows[: len(rows) - has_below - ruled], 0, width - has_right)


def _wrong_sums(lines: Iterator[list[str]] | list[list[str]], count: int) -> int | None:
    """How many lines do not end in their sum, or None if these ends are no margin of sums.

    A margin is written in full, but for its corner, and only a few of its sums are wrong.
    """
    wrong = 0
    for number, fields in enumerate(lines, 1):
        if not any(map(str.isdigit, fields[-1])):
            if number == count and not fields[-1].strip():
                break
            return None
        values = list(map(read_cell, fields))
        *entries, total = numbers = [x for x in values if isinstance(x, int)] or [0]
        wrong += sum(entries) != total
        if len(numbers) < len(values) or (wrong and 3 * wrong >= count) or wrong > _MOST_WRONG_SUMS:
            return None
    return wrong


def _without_bare_numbering(rows: list[Row], remarks: list[str]) -> list[Row]:
    """A first row or column 0, 1, 2, ... may be entries. Not if the rest has those already."""
    top, left = rows[0].fields, _column(rows, 0)
    if len(top) > 2 and is_numbering(top):
        if len(rows) > 2 and _repeats(top, rows[1:]):
            remarks.append(f"Line {rows[0].line} numbers the columns.")
            return rows[1:]
        remarks.append(f"Line {rows[0].line} is a row of entries, though it could be labels.")
    if len(left) > 2 and is_numbering(left):
        if len(top) > 2 and _repeats(left, inner := _columns(rows, 1)):
            remarks.append("The first column numbers the rows.")
            return _without_sums(inner, remarks)
        remarks.append("The first column holds entries, though it could be labels.")
    return rows


def _repeats(numbering: list[str], rows: list[Row]) -> bool:
    """Whether the rows are signs, or nearly distinct entries with most of those numbers."""
    labels = (read_cell(text) for row in rows for text in row.fields)
    sizes = [abs(x) for x in labels if isinstance(x, int) and x]
    distinct = set(sizes)
    repeated = sum(_number_in(text) in distinct for text in numbering)
    nearly_distinct = len(sizes) - len(distinct) <= len(sizes) // 8
    return distinct == {1} or (nearly_distinct and 2 * repeated > len(numbering))
