"""Tables in MediaWiki's markup."""

import re
from typing import Any

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.text.forms.html import plain_cell, without_comments
from gha_cp.text.forms.spans import SpannedRows
from gha_cp.text.tables import Found, LineNumbers, Request, Table, line_breaks, without

_BOUNDARY = re.compile(r"^[ \t:]*+(?:(\{\|)|\|\})", re.MULTILINE)
# Templates that only set their argument in some style. Any other stays, and is refused in a cell.
_STYLE = re.compile(r"\{\{(?:math|mvar|nowrap|val|(?:font ?)?color\|[^{}|]*+)\|([^{}|]*+)\}\}")
_UNSEEN = re.compile(
    r"<ref\b[^<>]*+(?<=/)>|<ref\b[^<>]*+>[^<]*+</ref>|\{\{(?:0|fsp)(?:\|[^{}]*+)?\}\}"
)
_MINUS = re.compile(r"\{\{(?:minus|ndash)\}\}")
_TAG = re.compile(r"(<sup>)|</?(?:math|span|b|i|sup|big|small|nowiki)\b[^<>]*+>|'{2,5}")
_OTHER_MARKUP = str.maketrans("<[{", "\u2039\u27e6\u2983")
_MARKUP_BACK = str.maketrans("\u2039\u27e6\u2983", "<[{")


def wiki_tables(text: str, request: Request) -> Found:
    """Each table that holds no other."""
    if "{|" not in text:
        return Found([], text)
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
    return Found(tables, without(text, taken))


def _tables(markup: str, line: int, name: str) -> list[Table]:
    import mwparserfromhell

    limits.require_within(len(markup), limits.WIKI_CHARACTERS, f"the size of a table in {name}")
    markup = _MINUS.sub("&minus;", _UNSEEN.sub(line_breaks, without_comments(markup)))
    markup = _TAG.sub(lambda tag: "^" if tag[1] else "\n" * tag[0].count("\n"), markup)
    # The parser backtracks over markup that is never closed, so it sees the table's own alone.
    markup = "{" + _STYLE.sub(r"\1", markup)[1:].translate(_OTHER_MARKUP)
    rows = SpannedRows(name)
    for table in mwparserfromhell.parse(markup, skip_style_tags=True).filter_tags(recursive=False):
        _add_cells(table, line, rows)
    return rows.tables()


def _add_cells(parent: Any, line: int, rows: SpannedRows) -> None:
    line += parent.padding.count("\n")
    for node in parent.contents.nodes:
        text, tag = str(node), str(getattr(node, "tag", ""))
        if tag == "tr":
            rows.start_row()
            _add_cells(node, line, rows)
        elif tag in ("td", "th") and not (text.startswith("|+") and parent.tag == "table"):
            spans = {str(x.name).strip(): str(x.value) for x in node.attributes}
            rows.start_cell(line, spans, is_heading=tag == "th")
            rows.end_cell(plain_cell(str(node.contents).translate(_MARKUP_BACK)))
        line += text.count("\n")
