"""Matrices as Octave, MATLAB, R and pandas print them: under labels, and wrapped when wide."""

import re
from dataclasses import dataclass

from gha_cp.text.cells import looks_like_cell
from gha_cp.text.forms.blocks import is_row
from gha_cp.text.margins import are_names, is_numbering, is_sum_label
from gha_cp.text.tables import TAKEN, Found, Request, Row, Table

_CAPTION = re.compile(r"\s*+Columns? ([0-9]{1,7})(?: (?:through|and) ([0-9]{1,7}))?:?\s*+")
# A line of labels is indented past the row labels, unless a copy has lost that.
_MAY_BE_LABELS = re.compile(r"\s++\S|0\s++1\s|\[,[0-9]|V1\s")
_NUMBERED = re.compile(r"(?:\[,|[A-Za-z_.]*)([0-9]{1,9})\]?")
_FIELD = re.compile(r"\([^()]*+\)|\S++")
_CUT_SHORT = re.compile(r"\s*+(?:\.\.|\[ reached)")


@dataclass
class _Block:
    """Some columns of a matrix. `numbers` are those of its first and last, if it has any."""

    first_line: int
    rows: list[Row]
    names: list[str]
    numbers: tuple[int, int] | None
    labels: list[str]
    goes_on: bool = False
    fault: str = ""


def printed_tables(text: str, request: Request) -> Found:
    lines = text.split("\n")
    matrices: list[list[_Block]] = []
    names: set[str] = set()
    place, adjoining = 0, False
    while place < len(lines):
        block, end = _under_caption(lines, place) or _under_labels(lines, place)
        if block is None:
            adjoining = adjoining and not lines[place].strip()
        else:
            if not (adjoining and _continues(matrices[-1][-1], block, names)):
                matrices.append([])
                names = set()
            matrices[-1].append(block)
            names.update(block.names)
            lines[place:end] = [TAKEN] * (end - place)
            adjoining = True
        place = end
    return Found(list(map(_joined, matrices)), "\n".join(lines) if matrices else text)


def _under_caption(lines: list[str], place: int) -> tuple[_Block, int] | None:
    """`Columns 9 through 12:` and the rows below it."""
    if "Column" not in lines[place] or not (caption := _CAPTION.fullmatch(lines[place])):
        return None
    end, rows = place + 1, []
    while end < len(lines) and not lines[end].strip():
        end += 1
    while end < len(lines) and (fields := lines[end].split()) and is_row(fields):
        if _CAPTION.fullmatch(lines[end]):
            break
        rows.append(Row(end := end + 1, fields))
    first, last = int(caption[1]), int(caption[2] or caption[1])
    block = _Block(place + 1, rows, [], (first, last), [])
    if odd := next((row for row in rows if len(row.fields) != last - first + 1), None):
        block.fault = f"line {odd.line} does not hold columns {first} to {last}"
    return (block, end) if rows else None


def _under_labels(lines: list[str], place: int) -> tuple[_Block | None, int]:
    """A line of column labels, and below it rows that each begin with a label of their own."""
    heading = lines[place]
    if (
        not _MAY_BE_LABELS.match(heading)
        or TAKEN in heading
        or not _are_labels(heading.split(None, 4)[:4])
    ):
        return None, place + 1
    names = heading.rstrip(" \\").split()
    ends = {name.end(): j for j, name in enumerate(_FIELD.finditer(heading.rstrip(" \\")))}
    end, rows, labels = place + 1, [], []
    while end < len(lines) and (row := _labelled_row(lines[end], ends)):
        if lines[end].lstrip().startswith(("[,", "..")):
            break
        rows.append(Row(end := end + 1, row[1:]))
        labels.append(row[0])
    cut_short = end < len(lines) and _CUT_SHORT.match(lines[end])
    has_sums = len(labels) > 2 and is_sum_label(labels[-1])
    named = labels[: len(labels) - has_sums]
    if not (is_numbering(named) or are_names(named) or named in (["[1,]"], ["0"], ["1"])):
        return None, max(end, place + 1)
    if end < len(lines) and not cut_short and _is_plain_row(lines[end]):
        return None, end
    block = _Block(place + 1, rows[: len(named)], names, _numbers(names), labels)
    block.goes_on = heading.rstrip().endswith("\\")
    if cut_short or "..." in names:
        block.fault = "this print leaves cells out; the whole array is needed"
    elif not _are_labels(names):
        return None, end
    return block, end


def _labelled_row(line: str, ends: dict[int, int]) -> list[str] | None:
    """The label and a field for each column. Blank cells show by the ends of the others."""
    found = list(_FIELD.finditer(line))
    if not found or not all(looks_like_cell(x[0]) or not x[0].isalpha() for x in found[1:2]):
        return None
    if len(found) == len(ends) + 1:
        return [x[0] for x in found] if is_row([x[0] for x in found[1:]]) else None
    if line[0].isspace() or found[0].end() in ends or any(x.end() not in ends for x in found[1:]):
        return None
    fields = [found[0][0]] + [""] * len(ends)
    for x in found[1:]:
        fields[ends[x.end()] + 1] = x[0]
    return fields if found[1:] or found[0][0].isdecimal() else None


def _is_plain_row(line: str) -> bool:
    fields = line.split()
    return len(fields) > 1 and looks_like_cell(fields[0]) and is_row(fields)


def _are_labels(names: list[str]) -> bool:
    names = [name for name in names if name not in ("\\", "...") and not is_sum_label(name)]
    if not names or "=" in "".join(names) or ":" in names[-1]:
        return False
    letters = all(len(name) == 1 and name.isalpha() for name in names) and len(names) > 2
    return _numbers(names) is not None or letters or are_names(names)


def _numbers(names: list[str]) -> tuple[int, int] | None:
    """The first and last number of labels such as 0 1 2, V9 V10 or [,1] [,2]."""
    numbers = [int(x[1]) for x in map(_NUMBERED.fullmatch, names) if x]
    counted = len(numbers) == len(names) and numbers == list(
        range(numbers[0], numbers[0] + len(names))
    )
    return (numbers[0], numbers[-1]) if counted else None


def _continues(last: _Block, block: _Block, names: set[str]) -> bool:
    if last.labels != block.labels:
        return False
    if last.numbers and block.numbers:
        return block.numbers[0] == last.numbers[1] + 1
    return bool(block.names) and names.isdisjoint(block.names)


def _joined(blocks: list[_Block]) -> Table:
    first, last = blocks[0], blocks[-1]
    pieces = zip(*(block.rows for block in blocks), strict=False)
    rows = [Row(row[0].line, [text for piece in row for text in piece.fields]) for row in pieces]
    table = Table(
        rows, extent=(first.first_line, last.rows[-1].line + len(last.labels[len(rows) :]))
    )
    table.fault = next((block.fault for block in blocks if block.fault), "")
    if len({len(block.rows) for block in blocks}) > 1:
        table.fault = "the blocks of columns differ in their numbers of rows"
    elif last.goes_on or (first.numbers and first.numbers[0] > 1):
        table.fault = "some columns of this wrapped matrix are missing"
    if first.names:
        table.remarks.append(f"Line {first.first_line} and the first column are labels.")
    if blocks[1:]:
        table.remarks.append(f"The {len(blocks)} blocks of columns are one matrix.")
    if len(first.labels) > len(rows):
        table.remarks.append("The last row was taken as sums, by its label.")
    if last.names and is_sum_label(last.names[-1]):
        table.rows = [Row(row.line, row.fields[:-1]) for row in rows]
        table.remarks.append("The last column was taken as sums, by its label.")
    return table
