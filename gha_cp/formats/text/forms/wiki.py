"""Tables in MediaWiki's markup."""

import re

from gha_cp.base.errors import InputError
from gha_cp.formats.text.forms.html import SpannedRows, plain_cell, without_comments
from gha_cp.formats.text.tables import Extracted, LineNumbers, Request, Table, line_breaks, without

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
            tables += _tables(text[start : boundary.end()], line_at(start), request.name)
            taken.append((start, boundary.end()))
            start = None
    if start is not None:
        raise InputError(f"{request.name}, line {line_at(start)}: this table has no closing |}}")
    return Extracted(tables, without(text, taken))


def _tables(markup: str, first_line: int, name: str) -> list[Table]:
    markup = _MINUS.sub("&minus;", _UNSEEN.sub(line_breaks, without_comments(markup)))
    markup = _TAG.sub(lambda tag: "^" if tag[1] else line_breaks(tag), markup)
    rows, line = SpannedRows(name), first_line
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
                rows.end_cell(plain_cell(f"{text}\n{more}" if number == len(cells) else text))
        line += 1 + piece.count("\n")
    tables = rows.tables()
    for table in tables if swallowed else ():
        table.remarks.append(f"Line {swallowed[0]} is no cell: `|-` begins a row, unlike `| -`.")
    return tables
