"""Matrices in brackets, as programming languages and proof assistants write them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import split_outside_brackets
from gha_cp.formats.text.cells import looks_like_cell
from gha_cp.formats.text.forms.brackets import Pair, Stacker, as_code, outermost_pairs
from gha_cp.formats.text.forms.shaped import folded, is_sparse, shape_around, sparse
from gha_cp.formats.text.tables import (
    NOT_APPLIED,
    Extracted,
    LineNumbers,
    RawTable,
    Request,
    Row,
    Span,
    without,
)

_OPENING = re.compile(r"[\[{\u23a1\u239b]|\( *+-?[0-9]++[ ,]++-?[0-9]++[ ,]")
_CONTINUATION = re.compile(r"\.\.\.[ \t]*\n")
# A number with its type, or a negative one in brackets of its own.
_WRAPPED = re.compile(
    r"(?:np\.(?:int|float)[0-9]*|Integer|(?<![\w^])(?=\(\s*+(?:-|[0-9]++ *+:)))"
    r"\(\s*+(-?[0-9.]++)\s*+(?:: *+[^\W\d]\w*+\s*+)?\)"
)
_SEMICOLON_LIST = re.compile(r"\|?(?:\s*+[^\s,;]++\s*+;)++\s*+[^\s,;]*+\s*+\|?")
_RANGE = re.compile(r"\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*")
_BETWEEN_ROWS = re.compile(
    r"(?:[\s,;)|@&]|[a-z]*+!|(?<=[,;] )\.\.\.(?=[ \t]*\n)"
    r"|(?:(?:np\.)?array|vector|list)\((?:[A-Z]{2},)?)*+"
)
_SUBDIVISION = re.compile(r"[-+\s]*---[-+\s]*|-*+\+[-+]*+|\s*+")
_TUPLE = re.compile(r"\(([-0-9,\s]*+)\)")
_OPERATION = re.compile(r"\)?(?:'(?!\w)|\.(?!reshape)[A-Za-z]| *+[*^%+] *+[\w(])")
_OPERATOR = re.compile(
    r"(?:[=(] *+-|\w *+\*|(?i:transpose)\w*+[(\[]) *+(?:[\w.]++\((?:\w++, *+)?)?$"
)
_NAME = re.compile(r"(\w++) *+:?= *+(?:[\w.]++\((?:\w++, *+)?)?$")
_ASSIGNED_CELL = re.compile(r"[)\]] *+[-+*:]?=")
_CHANGE = re.compile(r"(?<!\w)(\w++)(?:[(\[]{1,2}[0-9, :]++[)\]]{1,2})++ *+[-+*:]?=(?!=)")
_FIELD = re.compile(r"(?:\([^()]*+\)|[^\s(])++|\S++")
_TEXT = re.compile(r" ++[-\w]")
_LONGEST_CALL = 100


def literal_tables(text: str, request: Request) -> Extracted:
    """Each list of rows, each stack of rows, and each lone list. Nothing is evaluated."""
    if not _OPENING.search(text):
        return Extracted([], text)
    limits.require_within(text.count(","), 2 * limits.GRID_CELLS, f"the size of {request.name}")
    reader = _Reader(as_code(text, request.tuples), request)
    found = list(reader.tables(outermost_pairs(reader.code, request.name), in_sage_list=False))
    kept = [(table, spans) for table, spans in found if reader.is_array(table, spans)]
    return Extracted([table for table, _ in kept], without(text, (x for _, y in kept for x in y)))


class _Reader:
    def __init__(self, code: str, request: Request) -> None:
        self.code = code
        self.request = request
        self.line_at = LineNumbers(code)
        self.one_line = "\n" not in code.strip()
        self.stacker = Stacker(code, self.line_at)

    @cached_property
    def changed(self) -> dict[str, int]:
        """For each name, the place of the last assignment to one of its cells."""
        if not _ASSIGNED_CELL.search(self.code):
            return {}
        return {found[1]: found.start() for found in _CHANGE.finditer(self.code)}

    def tables(
        self, pairs: list[Pair], in_sage_list: bool
    ) -> Iterator[tuple[RawTable, list[Span]]]:
        """The tables among these neighbours, each with the text that it takes."""
        rows = []
        for pair in pairs:
            if not pair.items:
                rows.append(pair)
            elif blocks := self._between_commas(pair):
                for block in blocks:
                    spans = [(row.start, row.end + 1) for row in block]
                    yield self._finished(self._rows(block), block[0], block[-1]), spans
            elif (is_sage_list := self._is_sage_list(pair)) or not self._is_matrix(pair):
                yield from self.tables(pair.items, is_sage_list)
            else:
                yield self._finished(self._matrix(pair), pair, pair), [(pair.start, pair.end + 1)]
        for stack in self.stacker.stacks(rows, in_sage_list):
            table = self._rows(stack) if stack[1:] else self._flat(stack[0])
            if table.rows:
                spans = [(pair.start, pair.end + 1) for pair in stack]
                yield self._finished(table, stack[0], stack[-1]), spans

    def is_array(self, table: RawTable, spans: list[Span]) -> bool:
        """A short lone list may be a citation, a label or an entry of some other table."""
        if not table.rows or not table.holds_cells():
            return False
        if table.width == 1 and spans[1:] and _TEXT.match(self.code, spans[0][1]):
            # They are the labels of other rows, or of references.
            return False
        if len(table.rows) > 1 or table.fault:
            return True
        start = spans[0][0]
        if self.code[start + 1 : spans[0][1]].lstrip().startswith(self.code[start]):
            return True
        alone = self.one_line or self.code[max(start - 20, 0) : start].rstrip().endswith("=")
        return (alone or table.width > 2) and all(map(looks_like_cell, table.sample()))

    def _inside(self, pair: Pair) -> str:
        return self.code[pair.start + 1 : pair.end]

    def _gaps(self, pair: Pair) -> Iterator[str]:
        """The text before, between and after the items."""
        starts = [pair.start, *(item.end for item in pair.items)]
        ends = [*(item.start for item in pair.items), pair.end]
        return (self.code[a + 1 : b] for a, b in zip(starts, ends, strict=True))

    def _is_list_of_lists(self, pair: Pair) -> bool:
        if not pair.items or self.code[pair.items[0].start] != self.code[pair.start]:
            return False
        return bool(_BETWEEN_ROWS.fullmatch(self.code, pair.start + 1, pair.items[0].start))

    def _is_matrix(self, pair: Pair) -> bool:
        """Three levels of lists are several matrices, or one whose entries are tuples."""
        if not self._is_list_of_lists(pair):
            return False
        rows = pair.items
        if all(";" in self._inside(row) for row in rows):
            return self._is_parted_by_semicolons(pair)
        if not any(
            row.items and all(map(_BETWEEN_ROWS.fullmatch, self._gaps(row))) for row in rows
        ):
            return True
        if any(cell.items for row in rows for cell in row.items):
            return False
        if any(not row.items or "0" in "".join(self._gaps(row)) for row in rows):
            return True
        outer = len(rows), len(rows[0].items)
        inner = outer[1], len(_fields(self._inside(rows[0].items[0])))
        return self.request.tuples or self.request.shape == outer != inner

    def _is_parted_by_semicolons(self, pair: Pair) -> bool:
        """In `[[1; 2]; [3; 4]]` they stand for commas. Elsewhere they end a matrix's rows."""
        _, *between, _ = self._gaps(pair)
        return all(";" in gap for gap in between) and all(
            _SEMICOLON_LIST.fullmatch(self._inside(row)) for row in pair.items
        )

    def _is_sage_list(self, pair: Pair) -> bool:
        """Sage prints a list's matrices side by side, with a comma after the last row of each."""
        if any(item.items or "," in self._inside(item) for item in pair.items):
            return False
        first, *between, _ = self._gaps(pair)
        commas = {"," in gap for gap in between}
        return "\n" in first and (len(commas) > 1 or any("\n" not in gap for gap in between))

    def _between_commas(self, pair: Pair) -> list[list[Pair]]:
        """Python prints a list's matrices one below another, with only a comma between two."""
        if any(item.items or "," in self._inside(item) for item in pair.items):
            return []
        first, *between, _ = self._gaps(pair)
        if first or {gap.strip() for gap in between} != {"", ","}:
            return []
        blocks = [pair.items[:1]]
        for gap, item in zip(between, pair.items[1:], strict=True):
            blocks += [[]] * ("," in gap)
            blocks[-1].append(item)
        return blocks

    def _matrix(self, pair: Pair) -> RawTable:
        table = self._rows(pair.items)
        if stray := next((x for x in self._gaps(pair) if not _BETWEEN_ROWS.fullmatch(x)), None):
            left_out = ".." in stray
            cause = "stands for rows that are left out" if left_out else "stands between the rows"
            table.fault = f"{quoted(stray.strip(', ' + chr(10)))} {cause}"
        return table

    def _rows(self, pairs: list[Pair]) -> RawTable:
        rows = [
            Row(self.line_at(pair.start), _fields(inside))
            for pair in pairs
            if not _SUBDIVISION.fullmatch(inside := self._inside(pair))
        ]
        # GAP leaves out the holes at the end of a list.
        return RawTable(rows, padded=any("" in row.fields for row in rows))

    def _flat(self, pair: Pair) -> RawTable:
        inside, line = self._inside(pair), self.line_at(pair.start)
        flat_shape = shape_around(self.code, pair.start, pair.end + 1)
        if is_sparse(inside):
            return sparse(inside, line, flat_shape)
        if flat_shape:
            return folded(_fields(inside), line, flat_shape)
        if self.code[pair.start] == "{":
            return RawTable([])
        if inside.startswith("|"):
            # MiniZinc parts the rows with bars.
            inside = inside.replace("|", ";")
        if not self.request.tuples and "(" in inside and not _TUPLE.sub("", inside).strip(" ,\n"):
            rows = _TUPLE.finditer(self.code, pair.start, pair.end)
            return RawTable([Row(self.line_at(row.start()), _fields(row[1])) for row in rows])
        table = RawTable([])
        for physical in _CONTINUATION.sub(" \v", inside).split("\n"):
            table.rows += [Row(line, _fields(x)) for x in physical.split(";") if x.strip()]
            line += 1 + physical.count("\v")
        return table

    def _finished(self, table: RawTable, first: Pair, last: Pair) -> RawTable:
        if table.rows:
            table.extent = self.line_at(first.start), self.line_at(last.end)
            table.aside = min(table.shape) < 2 and not table.fault
        before = self.code[max(first.start - _LONGEST_CALL, 0) : first.start]
        if _OPERATION.match(self.code, last.end + 1) or _OPERATOR.search(before):
            table.remarks.append(NOT_APPLIED)
        if (name := _NAME.search(before)) and self.changed.get(name[1], 0) > last.end:
            line = self.line_at(self.changed[name[1]])
            table.remarks.append(f"The change to {name[1]} on line {line} is not applied.")
        return table


def _fields(inside: str) -> list[str]:
    if span := _RANGE.fullmatch(inside):
        numbers = range(int(span[1]), int(span[2]) + 1)
        limits.require_within(len(numbers), limits.TABLE_ORDER, "the length of a range")
        return list(map(str, numbers))
    # GAP breaks a long line anywhere, with a backslash.
    inside = inside.replace("\\\n", "")
    if ";" in inside and _SEMICOLON_LIST.fullmatch(inside):
        inside = inside.strip("|").replace(";", ",")
    if "(" in inside:
        inside = _WRAPPED.sub(r"\1", inside)
    if "(" in inside and not any("," in x.rpartition(")")[2] for x in inside.split("(")):
        return _FIELD.findall(inside)
    if "," not in inside:
        # Sage draws the subdivisions of a matrix with bars.
        return inside.replace("|", " ").split()
    fields = [field.strip() for field in inside.split(",")]
    if "(" in inside or "[" in inside or "{" in inside:
        with suppress(InputError):
            fields = split_outside_brackets(inside.replace("{", "(").replace("}", ")"))
    return fields if fields[-1] else fields[:-1]
