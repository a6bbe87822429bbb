"""Tables in HTML, such as a web page or a notebook's output, and in MediaWiki's markup."""

import html
import re
from collections.abc import Mapping
from html.parser import HTMLParser

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.tokens import typewritten
from gha_cp.formats.text.margins import are_names, is_numbering
from gha_cp.formats.text.tables import (
    TAKEN,
    Extracted,
    LineNumbers,
    RawTable,
    Request,
    Row,
    line_breaks,
    without,
)

_WIDEST_SPAN = 1000
_HTML = re.compile(r"<(?:table|tr|pre|html|body)[\s>]", re.IGNORECASE)
# Python's parser takes quadratic time over markup that is never closed.
_MARKUP_OR_STRAY = re.compile(r"""(</?(?!NA>)[A-Za-z](?:[^<>"']|"[^<"]*+"|'[^<']*+')*+>)|<""")
_HIDING_TAGS = frozenset(["style", "script", "annotation", "annotation-xml"])
_HIDING = re.compile(r"display: *none|\b(?:reference|sortkey|katex-html)\b")
# Text in such a style means something else than its digits, so the cell must be refused.
_MEANINGFUL = re.compile(r"overline|line-through")
_SIGNS_OF_TAGS = {"sup": "^", "sub": "_", "br": " ", "p": " ", "del": "<del>", "s": "<s>"}
_SIGNS_OF_TAGS |= {"strike": "<s>", "msup": "^", "msub": "_", "mfrac": "/", "mover": "<mover>"}
_BETWEEN_LINES = frozenset(["p", "div", "li", "pre", "h1", "h2", "h3", "h4"])
_BOUNDARY = re.compile(r"^[ \t:]*+(?:(\{\|)|\|\})", re.MULTILINE)
# Templates that only set their argument in some style. Any other stays, and is refused in a cell.
_STYLE = re.compile(r"(?i)\{\{(?:math|mvar|nowrap|val|(?:font ?)?color\|[^{}|]*+)\|([^{}|]*+)\}\}")
_UNSEEN = re.compile(
    r"(?i)<ref\b[^<>]*+(?<=/)>|<ref\b[^<>]*+>[^<]*+</ref>|\{\{(?:0|fsp)(?:\|[^{}]*+)?\}\}"
)
_MINUS = re.compile(r"(?i)\{\{(?:minus|ndash)\}\}")
_TAG = re.compile(r"(?i)(<sup>)|</?(?:math|span|b|i|sup|big|small|nowiki)\b[^<>]*+>|'{2,5}")
# A bar after the start of a link or a template belongs to that.
_ATTRIBUTES = re.compile(r"((?:(?!\[\[|\{\{)[^|])*+)\|")
_SPAN = re.compile(r"""(?i)(?<![\w-])(colspan|rowspan)\s*+=\s*+["']?\s*+([0-9]++)""")


class _SpannedRows:
    """A cell that spans stands in its first place, and leaves the others empty."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._rows: list[Row] = []
        self._headings: list[list[bool]] = []
        self._covered_until: dict[int, int] = {}
        self._new_row = True
        self._place = self._spanned = self._last_line = 0

    def start_row(self) -> None:
        self._new_row = True

    def start_cell(self, line: int, attributes: Mapping[str, str], is_heading: bool) -> None:
        if self._new_row:
            self._rows.append(Row(line, []))
            self._headings.append([])
            self._new_row = False
        fields, before = self._rows[-1].fields, len(self._rows[-1].fields)
        while self._covered_until.get(len(fields), 0) >= len(self._rows):
            fields.append("")
        self._place, self._last_line = len(fields), line
        down = _span(attributes.get("rowspan", ""))
        for _ in range(_span(attributes.get("colspan", ""))):
            self._covered_until[len(fields)] = len(self._rows) + down - 1
            fields.append("")
        self._headings[-1].append(is_heading)
        self._spanned += len(fields) - before - 1
        what = f"the number of cells under spans in {self._name}"
        limits.require_within(self._spanned, limits.SPANNED_CELLS, what)

    def end_cell(self, text: str) -> None:
        self._rows[-1].fields[self._place] = text

    def tables(self) -> list[RawTable]:
        """The table, if it has cells. Headings are dropped where they only number or name lines."""
        rows, headings, remarks = self._rows, self._headings, []
        if not rows:
            return []
        extent = rows[0].line, self._last_line
        labelled = len(rows) > 1 and all(row[0] and not all(row) for row in headings[1:])
        labelled = labelled and _are_labels([row.fields[0] for row in rows[1:]])
        if len(rows) > 1 and all(headings[0]) and _are_labels(rows[0].fields[labelled:]):
            remarks.append(f"Line {rows[0].line} is a heading.")
            rows = rows[1:]
        if labelled:
            remarks.append("The first column labels the rows.")
            rows = [Row(row.line, row.fields[1:]) for row in rows]
        return [RawTable(rows, padded=True, extent=extent, remarks=remarks)]


def _span(text: str) -> int:
    digits = text.strip(" \"'")
    return min(max(int(digits), 1), _WIDEST_SPAN) if digits.isdecimal() and not digits[9:] else 1


def _are_labels(fields: list[str]) -> bool:
    return is_numbering(fields) or are_names(fields)


def html_tables(text: str, request: Request) -> Extracted:
    """Each `table`. The rest is the page's text, without markup, for the other readers."""
    if "<" not in text or not _HTML.search(text):
        return Extracted([], text)
    page = _Page(request.name)
    page.feed(_MARKUP_OR_STRAY.sub(lambda found: found[1] or "&lt;", _without_comments(text)))
    page.close()
    return Extracted(page.tables, "".join(page.rest))


def _without_comments(markup: str) -> str:
    first, *others = markup.split("<!--")
    pieces = (piece.partition("-->") for piece in others)
    return first + "".join("\n" * x.count("\n") + rest if end else x for x, end, rest in pieces)


def _plain_cell(text: str) -> str:
    """A cell's text, without the marks that set it as mathematics."""
    return re.sub(r"\\[()]|\$", "", typewritten(html.unescape(text))).strip()


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.tables: list[RawTable] = []
        self.rest: list[str] = []
        self._rest_line = 1
        self._open: list[_SpannedRows] = []
        self._cell: list[str] | None = None
        self._hidden: list[str] = []
        self._has_table_tag = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th", "caption"):
            self._end_cell()
        self._has_table_tag |= tag == "table"
        style = " ".join(value or "" for key, value in attrs if key in ("style", "class"))
        hides = tag in _HIDING_TAGS or (self._cell is not None and _HIDING.search(style))
        if tag == self._hidden[-1] if self._hidden else hides:
            self._hidden.append(tag)
        if tag == "table" or (tag == "tr" and not self._open):
            self._open.append(_SpannedRows(self.name))
            limits.require_within(len(self._open), limits.NESTING, f"the nesting in {self.name}")
            self._keep(TAKEN)
        if self._open and tag == "tr":
            self._open[-1].start_row()
        elif self._open and tag in ("td", "th"):
            spans = {key: value or "" for key, value in attrs}
            self._open[-1].start_cell(self.getpos()[0], spans, is_heading=tag == "th")
            self._cell = []
        elif self._cell is None and (tag == "br" or tag in _BETWEEN_LINES):
            self._keep(";" if tag == "br" and self._is_within_a_row() else " ")
        if self._cell is not None and not self._hidden:
            self._cell += [_SIGNS_OF_TAGS.get(tag, ""), *_MEANINGFUL.findall(style)]

    def handle_endtag(self, tag: str) -> None:
        if self._hidden[-1:] == [tag]:
            self._hidden.pop()
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table" and self._open:
            self.tables += self._open.pop().tables()

    def handle_data(self, data: str) -> None:
        if self._hidden:
            return
        if self._cell is not None:
            self._cell.append(data)
        else:
            self._keep(typewritten(data))

    def close(self) -> None:
        super().close()
        self._end_cell()
        for table in (table for rows in self._open for table in rows.tables()):
            table.fault = "this <table> is never closed" * self._has_table_tag
            self.tables.append(table)

    def _end_cell(self) -> None:
        if self._cell is not None:
            self._open[-1].end_cell(_plain_cell("".join(self._cell)))
            self._cell, self._hidden = None, []

    def _is_within_a_row(self) -> bool:
        return bool(self.rest) and self.rest[-1].rstrip(" ")[-1:] in tuple("0123456789.")

    def _keep(self, text: str) -> None:
        due = max(self.getpos()[0] - self._rest_line, 0)
        self.rest += ["\n" * due, text]
        self._rest_line += due + text.count("\n")


def wiki_tables(text: str, request: Request) -> Extracted:
    """Each table that holds no other."""
    if "{|" not in text:
        return Extracted([], text)
    tables, taken, start = [], [], None
    line_at = LineNumbers(text)
    for boundary in _BOUNDARY.finditer(text):
        if boundary[1]:
            start = boundary.start(1)
        elif start is not None:
            tables += _wiki_table(text[start : boundary.end()], line_at(start), request.name)
            taken.append((start, boundary.end()))
            start = None
    if start is not None:
        raise InputError(f"{request.name}, line {line_at(start)}: this table has no closing |}}")
    return Extracted(tables, without(text, taken))


def _wiki_table(markup: str, first_line: int, name: str) -> list[RawTable]:
    markup = _MINUS.sub("&minus;", _UNSEEN.sub(line_breaks, _without_comments(markup)))
    markup = _TAG.sub(lambda tag: "^" if tag[1] else line_breaks(tag), markup)
    rows, line = _SpannedRows(name), first_line
    # `|+` begins a caption only above the rows.
    no_cells, swallowed = ["{|", "|}", "|+"], []
    # A cell's text runs on until a line begins with a mark.
    for piece in re.split(r"\n(?=[ \t]*+[|!])", _STYLE.sub(r"\1", markup)):
        first, _, more = piece.lstrip(" \t").partition("\n")
        if first.startswith("|-"):
            rows.start_row()
            del no_cells[2:]
            swallowed += [line] * first[2:3].isdecimal()
        elif not first.startswith(tuple(no_cells)):
            is_heading = first[0] == "!"
            cells = (first[1:].replace("!!", "||") if is_heading else first[1:]).split("||")
            for number, cell in enumerate(cells, 1):
                attributes = _ATTRIBUTES.match(cell)
                spans = _SPAN.findall(attributes[1]) if attributes else []
                rows.start_cell(line, {key.lower(): x for key, x in spans}, is_heading)
                text = cell[attributes.end() :] if attributes else cell
                rows.end_cell(_plain_cell(f"{text}\n{more}" if number == len(cells) else text))
        line += 1 + piece.count("\n")
    tables = rows.tables()
    for table in tables if swallowed else ():
        table.remarks.append(f"Line {swallowed[0]} is no cell: `|-` begins a row, unlike `| -`.")
    return tables
