"""Matrices as Octave, MATLAB, R and pandas print them: under labels, and wrapped when wide."""

import re
from dataclasses import dataclass

from gha_cp.formats.text.cells import looks_like_cell
from gha_cp.formats.text.forms.blocks import is_row
from gha_cp.formats.text.margins import are_names, is_numbering, is_sum_label
from gha_cp.formats.text.tables import TAKEN, Extracted, RawTable, Request, Row

_CAPTION = re.compile(r"\s*+Columns? ([0-9]{1,7})(?: (?:through|and) ([0-9]{1,7}))?:?\s*+")
_SIZE = re.compile(r"\w++ = ([0-9]{1,7})[x\u00d7]([0-9]{1,7})(?: \w++)*+\s*+")
_SCALE = re.compile(r"\s*+1\.0++e[-+][0-9]++ \*\s*+")
# A line of labels is indented past the row labels, unless a copy has lost that.
_MAY_BE_LABELS = re.compile(r"\s++\S|0\s++1\s|\[,[0-9]|V1\s|[A-Za-z]\w*+ ++[0-9]++ ")
# The name of an axis, a rule, or the types of the columns.
_SUBHEADING = re.compile(r"\s*+(?:[A-Za-z]\w++|--[- ]*+|(?:<\w++> *+)++)\s*+")
_NUMBERED = re.compile(r"(?:\[,|[A-Za-z_.]*)([0-9]{1,9})\]?")
_FIELD = re.compile(r"\([^()]*+\)|\S++")
_LETTER = re.compile(r"[A-Za-z][0-9]*+")
_VECTOR = re.compile(r"^ *+\[[0-9]++\](?: ++-?[0-9]++)++ *+$", re.MULTILINE)
_LEFT_OUT = "this print leaves cells out; the whole array is needed"
_CUT_SHORT = re.compile(r"\s*+(?:\.\.|\[ reached)")


@dataclass
class _ColumnBlock:
    """Some columns of a matrix. `numbers` are those of its first and last, if it has any."""

    first_line: int
    rows: list[Row]
    names: list[str]
    numbers: tuple[int, int] | None
    labels: list[str]
    goes_on: bool = False
    fault: str = ""


def printed_tables(text: str, request: Request) -> Extracted:
    # R prints a vector, such as the rows' sums, behind an index in brackets.
    text = _VECTOR.sub(TAKEN, text) if "[1] " in text else text
    lines = text.split("\n")
    matrices: list[list[_ColumnBlock]] = []
    names: set[str] = set()
    place, adjoining = 0, False
    while place < len(lines):
        block, end = _under_caption(lines, place) or _under_labels(lines, place)
        if block is None:
            adjoining = adjoining and (not lines[place].strip() or _is_axis_name(lines[place]))
        else:
            if not (adjoining and _continues(matrices[-1][-1], block, names)):
                matrices.append([])
                names = set()
            matrices[-1].append(block)
            names.update(block.names)
            lines[place:end] = [TAKEN] * (end - place)
            adjoining = True
        place = end
    return Extracted(list(map(_joined, matrices)), "\n".join(lines) if matrices else text)


def _is_axis_name(line: str) -> bool:
    return line[0].isspace() and line.strip().isalpha()


def _under_caption(lines: list[str], place: int) -> tuple[_ColumnBlock, int] | None:
    """`Columns 9 through 12:`, `A = 3x12` or a common factor, and the rows below it."""
    line = lines[place]
    caption = _CAPTION.fullmatch(line) or _SIZE.fullmatch(line) or _SCALE.fullmatch(line)
    if not caption:
        return None
    end, rows = place + 1, []
    while end < len(lines) and not lines[end].strip():
        end += 1
    while end < len(lines) and (fields := lines[end].split()) and is_row(fields):
        if _CAPTION.fullmatch(lines[end]):
            break
        rows.append(Row(end := end + 1, fields))
    block = _ColumnBlock(place + 1, rows, [], None, [])
    if caption.re is _SCALE:
        block.fault = "these entries are scaled and rounded; print them as integers"
        return (block, end) if rows else None
    first, last = int(caption[1]), int(caption[2] or caption[1])
    if caption.re is _SIZE:
        block.fault, first = _LEFT_OUT * (len(rows) != first), 1
    block.numbers = first, last
    if odd := next((row for row in rows if len(row.fields) != last - first + 1), None):
        block.fault = f"line {odd.line} does not hold columns {first} to {last}"
    return (block, end) if rows else None


def _under_labels(lines: list[str], place: int) -> tuple[_ColumnBlock | None, int]:
    """A line of column labels, and below it rows that each begin with a label of their own."""
    if not (heading := _column_labels(lines[place])):
        return None, place + 1
    names = [name[0] for name in heading]
    end = place + 1 + bool(lines[place + 1 : place + 2] and _SUBHEADING.fullmatch(lines[place + 1]))
    block = _ColumnBlock(place + 1, [], names, _numbers(names), [])
    edges = _Edges(heading)
    while end < len(lines) and (row := edges.labelled_row(lines[end])):
        if lines[end].lstrip().startswith("..") or _is_next_heading(lines[end], block):
            break
        block.rows.append(Row(end := end + 1, row[1:]))
        block.labels.append(row[0])
    below = lines[end] if end < len(lines) else ""
    has_sums = len(block.labels) > 2 and is_sum_label(block.labels[-1])
    del block.rows[len(block.rows) - has_sums :]
    if not _are_row_labels(block.labels[: len(block.rows)], block):
        return None, max(end - (not block.rows), place + 1)
    if _CUT_SHORT.match(below) or "..." in names:
        block.fault = _LEFT_OUT
    elif is_numbering([*block.labels, *below.split()[:1], ""][: len(block.labels) + 1]):
        block.fault = f"the cells of line {end + 1} do not stand under the labels"
    elif not _are_labels(names) or (_is_plain_row(below) and not _column_labels(below)):
        return None, end
    block.goes_on = lines[place].rstrip().endswith("\\")
    return block, end


def _column_labels(line: str) -> list[re.Match[str]]:
    """The labels, if the line begins like a line of them. The name of an axis may precede them."""
    if TAKEN in line or not _MAY_BE_LABELS.match(line):
        return []
    first = line.split(None, 5)[:5]
    named = line[0].isalpha() and len(first) > 2 and first[1].isdecimal()
    if first in (["0"], ["1"]) or not _are_labels(first[named:][:4]):
        return []
    return list(_FIELD.finditer(line.rstrip(" \\")))[named:]


def _is_next_heading(line: str, block: _ColumnBlock) -> bool:
    numbers = _numbers(line.split()) if line[0].isspace() and block.numbers else None
    return bool(numbers and block.numbers and numbers[0] == block.numbers[1] + 1)


class _Edges:
    """Where the columns' labels begin and end. Blank cells show by the places of the others."""

    def __init__(self, heading: list[re.Match[str]]) -> None:
        self.width = len(heading)
        self.starts = {name.start(): j for j, name in enumerate(heading)}
        self.ends = {name.end(): j for j, name in enumerate(heading)}
        # Numbers above rows that have no labels could be a row themselves.
        self.needs_labels = not heading[0][0][0].isalpha()

    def labelled_row(self, line: str) -> list[str] | None:
        """The label, which may be blank, and a field for each column."""
        found = list(_FIELD.finditer(line))
        texts = [x[0] for x in found]
        if not found or not all(looks_like_cell(x) or not x.isalpha() for x in texts[1:2]):
            return None
        if len(found) == self.width + 1:
            return texts if is_row(texts[1:]) else None
        if found[0].end() in self.ends:
            full = len(found) == self.width and all(map(looks_like_cell, texts))
            return ["", *texts] if full and not self.needs_labels else None
        if line[0].isspace() or not (found[1:] or texts[0][0].isdecimal()):
            return None
        if not all(map(looks_like_cell, texts[1:])):
            return None
        places = [self.ends.get(x.end()) for x in found[1:]]
        if None in places:
            places = [self.starts.get(x.start()) for x in found[1:]]
        cells = dict(zip(places, texts[1:], strict=True))
        return None if None in cells else [texts[0], *(cells.get(j, "") for j in range(self.width))]


def _are_row_labels(labels: list[str], block: _ColumnBlock) -> bool:
    if is_numbering(labels) or are_names(labels) or labels in (["[1,]"], ["0"], ["1"]):
        return True
    if set(labels) == {""}:
        return block.numbers is not None
    # No array has a row 0, 1, 2, ... that is also indented, so any index may stand below one.
    return (
        len(labels) > 1 and block.names[:3] == ["0", "1", "2"] and all(map(str.isdecimal, labels))
    )


def _is_plain_row(line: str) -> bool:
    fields = line.split()
    return len(fields) > 1 and looks_like_cell(fields[0]) and is_row(fields)


def _are_labels(names: list[str]) -> bool:
    if names[:1] and not names[1:] and is_sum_label(names[0]):
        return True
    names = [name for name in names if name not in ("\\", "...") and not is_sum_label(name)]
    if not names or "=" in "".join(names) or ":" in names[-1]:
        return False
    letters = all(map(_LETTER.fullmatch, names)) and len(names) > 2
    return _numbers(names) is not None or letters or are_names(names)


def _numbers(names: list[str]) -> tuple[int, int] | None:
    """The first and last number of labels such as 0 1 2, V9 V10 or [,1] [,2]."""
    numbers = [int(x[1]) for x in map(_NUMBERED.fullmatch, names) if x]
    counted = len(numbers) == len(names) and numbers == list(
        range(numbers[0], numbers[0] + len(names))
    )
    return (numbers[0], numbers[-1]) if counted else None


def _continues(last: _ColumnBlock, block: _ColumnBlock, names: set[str]) -> bool:
    if last.labels != block.labels:
        return False
    if last.numbers and block.numbers:
        return block.numbers[0] == last.numbers[1] + 1
    return bool(block.names) and names.isdisjoint(block.names)


def _joined(blocks: list[_ColumnBlock]) -> RawTable:
    first, last = blocks[0], blocks[-1]
    pieces = zip(*(block.rows for block in blocks), strict=False)
    rows = [Row(row[0].line, [text for piece in row for text in piece.fields]) for row in pieces]
    table = RawTable(
        rows, extent=(first.first_line, last.rows[-1].line + len(last.labels[len(rows) :]))
    )
    table.fault = next((block.fault for block in blocks if block.fault), "")
    if len({len(block.rows) for block in blocks}) > 1:
        table.fault = "the blocks of columns differ in their numbers of rows"
    elif last.goes_on or (first.numbers and first.numbers[0] > 1):
        table.fault = "some columns of this wrapped matrix are missing"
    if first.names:
        column = " and the first column" * any(first.labels)
        table.remarks.append(f"The labels are line {first.first_line}{column}.")
    if blocks[1:]:
        table.remarks.append(f"The {len(blocks)} blocks of columns are one matrix.")
    if len(first.labels) > len(rows):
        table.remarks.append("The last row was taken as sums, by its label.")
    if last.names and is_sum_label(last.names[-1]):
        table.rows = [Row(row.line, row.fields[:-1]) for row in rows]
        table.remarks.append("The last column was taken as sums, by its label.")
    return table
