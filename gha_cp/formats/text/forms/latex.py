"""Arrays in LaTeX: a whole paper, or a piece cut from one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.core.array import MINUS_PLUS, PLUS_MINUS
from gha_cp.formats.text.forms.macros import after_group, expanded
from gha_cp.formats.text.tables import (
    NOT_APPLIED,
    Extracted,
    LineNumbers,
    RawTable,
    Request,
    Row,
    Span,
    line_breaks,
    refusal_at,
    without,
)

_ENVIRONMENTS = (
    r"(?:block)?array|tabular[xy*]?|longtable|tblr|[A-Za-z]?Nice(?:Array|Tabular)"
    r"|[A-Za-z]{0,8}[Mm]atrix\*?|ytableau|Young"
)
_BOUNDARY = re.compile(rf"\\(begin|end)\s*\{{({_ENVIRONMENTS})\}}")
_COMMAND = re.compile(
    r"\\(?:(?:p|k?border)?matrix|(ytableaushort))\s*+(?:(?:\([^()]{0,40}\)|\[[^\[\]]{0,400}\])\s*+)*+"
    r"(?=\{)"
)
_BOX = re.compile(r"(?:\*\([^()]{0,40}\))?(\{(?:[^{}]|\{[^{}]*+\})*+\}|\\[A-Za-z]+|\S)")
_BARE_ROWS = re.compile(
    r"(?:^(?:(?=.*(?:&|\\\\|\\cr|\\hline)).*+|[-0-9 \t]*+)(?:\n|\Z))++", re.MULTILINE
)
_ROW_END = re.compile(
    r"\\\\(?:\*(?=[\[\n]))?(?:\s*\[[-+0-9. ]+[a-z]{2}\])?|\\(?:crcr|cr|tabularnewline)(?![a-z])"
)
_COMMENT = re.compile(r"(\\[\\%])|%.*")
_POSITION = re.compile(r"\s*\[[a-z\\*][^\[\]&]{0,200}\]")
_OPENING = re.compile(r"\s*\{")
_GROUP = r"\s*\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}\}"
_OPTION = r"(?:\[[^\[\]]{0,40}\]|\([lr]{1,2}\))?"
_INVISIBLE = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|(?:cell|row|text)?color|colorbox|cline|cmidrule|hhline"
    r"|Xhline|specialrule\{[^{}]*+\}\{[^{}]*+\}|arrayrulecolor|cdashline|footnote"
    rf"|noalign|label|caption|begin(?=\{{block)\{{block\*?\}}|end(?=\{{block)){_OPTION}{_GROUP}"
    rf"|\\(?:makebox|framebox|none|addlinespace)(?![A-Za-z]){_OPTION}{_OPTION}"
    r"|\*\([a-z][a-z0-9!]{2,40}\)"
    rf"|\\(?:scalebox|raisebox){_GROUP}{_OPTION}|\|\[[^\[\]]{{0,200}}\]\|"
    r"|\\(?:m?kern|[hm]skip) *+-?[0-9.]++ *+[a-z]{2}"
    r"|\\tikz(?:\[[^\[\]]*+\])?\s*+\{?\s*+\\node(?:\[[^\[\]]*+\])?\s*+(?:\(\w*+\))?"
    r"|(?<=\});(?=\s*+\})"
    rf"|\\rule{_OPTION}{_GROUP}{_GROUP}"
    r"|\\(?:hline|hdashline|(?:top|mid|bottom)rule|(?:math|text)(?:bf|rm|it|sf|tt|normal)|text"
    r"|boldsymbol|boldmath|bm|bfseries|bf|rm|it|tt|em|emph|[mf]box|boxed|underline|ensuremath"
    r"|(?:display|text|script)style|tiny|scriptsize|footnotesize|small|strut|hfill?"
    r"|[lL]arge|LARGE|[hH]uge|normalsize|textsl|textsc|itshape|mathbb|pmb|uline|textcircled|omit"
    r"|space|null|centering|end(?:first)?head|end(?:last)?foot|nonumber|notag|arraybackslash"
    r"|math[lrc]lap|[lr]lap|smash|num|relax|xspace|protect|(?:neg)?thinspace|enspace|mathstrut"
    r"|mathord|mathbin|left|right|empty(?:set)?|varnothing|square|Box)(?![A-Za-z])"
    r"|\\[!()\[\]\n]|\$|(?<=[0-9])\\,(?=[0-9]{3}(?![0-9]))"
)
# Two numbers with one of these between them must not become one.
_SPACING = re.compile(r"\\q?quad(?![A-Za-z])|\\[,;: ]|~")
_OPERATOR = re.compile(r"(?:[$=\[] *+-|[$=] *+-?[0-9]++|\\cdot) *+(?:\\left\W)?\s*+$")
_EXPONENT = re.compile(r"\s*+(?:\\right\W)?\^")
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{\s*([0-9]{{1,3}})\s*\}}{_GROUP}")
_SYMBOL = re.compile(
    r"\\(alpha|beta|cdot|ast|star|bullet|blacksquare|times|textminus|textendash|pm|textpm|mp"
    r"|oplus|ominus)(?![A-Za-z])"
)
_MEANINGS = {"alpha": "a", "beta": "b", "cdot": ".", "textminus": "-", "textendash": "-"}
_MEANINGS |= {"pm": PLUS_MINUS, "textpm": PLUS_MINUS, "mp": MINUS_PLUS, "oplus": "+", "ominus": "-"}
_UNKNOWN = re.compile(r"\\[A-Za-z]+")
_EN_DASH = re.compile(r"--(?=[0-9])")
_NO_BRACES = str.maketrans("", "", "{}")


def latex_tables(text: str, request: Request) -> Extracted:
    """Each environment that holds no other, each command such as \\pmatrix, and bare rows."""
    if "\\" not in text or not ("&" in text or _BOUNDARY.search(text) or _COMMAND.search(text)):
        return Extracted([], text)
    name = request.name
    limits.require_within(text.count("&"), limits.GRID_CELLS, f"the number of cells in {name}")
    text = expanded(_COMMENT.sub(r"\1", text) if "%" in text else text, name)
    tables = []
    for find in (_environments, _commands, _bare_rows):
        line_at, taken = LineNumbers(text), []
        for span, start, body in find(text, name):
            table = _table(body, line_at(start))
            if table and (find is not _bare_rows or _is_plainly_an_array(table)):
                before = text[max(span[0] - 20, 0) : span[0]]
                if _OPERATOR.search(before) or _EXPONENT.match(text, span[1]):
                    table.remarks.append(NOT_APPLIED)
                tables.append(table)
                taken.append(span)
        text = without(text, taken)
    return Extracted(tables, text)


class _Body(NamedTuple):
    """The rows' text, where it starts, and the whole piece that holds it."""

    whole: Span
    start: int
    text: str


def _table(body: str, line: int) -> RawTable | None:
    rows, last = [], line
    for piece in _ROW_END.sub(lambda end: "\0" + line_breaks(end), body).split("\0"):
        text = _MULTICOLUMN.sub(_spread, _SPACING.sub(" ", _INVISIBLE.sub(line_breaks, piece)))
        text = _SYMBOL.sub(lambda symbol: _MEANINGS.get(symbol[1], "*"), text)
        text = _EN_DASH.sub("-", _UNKNOWN.sub(r"\g<0> ", text).translate(_NO_BRACES))
        if text.strip():
            first = line + text.count("\n", 0, len(text) - len(text.lstrip()))
            rows.append(Row(first, [field.strip() for field in text.split("&")]))
            last = first + text.strip().count("\n")
        line += piece.count("\n")
    return RawTable(rows, padded=True, extent=(rows[0].line, last)) if rows else None


def _is_plainly_an_array(table: RawTable) -> bool:
    """Aligned equations have the same marks as bare rows."""
    return table.holds_cells() and not any("=" in x or "\\end " in x for x in table.sample())


def _bare_rows(text: str, name: str) -> Iterator[_Body]:
    for run in _BARE_ROWS.finditer(text) if "&" in text else ():
        if "&" in run[0] and _ROW_END.search(run[0]):
            # Plain numbers after a blank line are no longer part of the last row.
            end = run[0].find("\n\n", max(run[0].rfind("&"), run[0].rfind("\\")))
            body = run[0] if end < 0 else run[0][:end]
            yield _Body((run.start(), run.start() + len(body)), run.start(), body)


def _commands(text: str, name: str) -> Iterator[_Body]:
    end = 0
    while command := _COMMAND.search(text, end):
        start, end = command.end(), after_group(text, command.end(), len(text)) or len(text)
        body = text[start + 1 : end].removesuffix("}")
        if command[1]:
            body = _BOX.sub(lambda box: "\\\\" if box[1] == "," else f"{box[1]}&", body)
        yield _Body((command.start(), end), start, body)


def _environments(text: str, name: str) -> Iterator[_Body]:
    opened: list[re.Match[str]] = []
    innermost = False
    for boundary in _BOUNDARY.finditer(text):
        if boundary[1] == "begin":
            opened.append(boundary)
            limits.require_within(len(opened), limits.NESTING, f"the nesting of arrays in {name}")
        elif not opened or opened[-1][2] != boundary[2]:
            raise _unmatched(boundary, name)
        else:
            begin = opened.pop()
            if innermost:
                start = _after_arguments(begin, boundary.start())
                yield _Body((begin.start(), boundary.end()), start, text[start : boundary.start()])
        innermost = boundary[1] == "begin"
    if opened:
        raise _unmatched(opened[-1], name)


def _unmatched(boundary: re.Match[str], name: str) -> InputError:
    missing = "end" if boundary[1] == "begin" else "begin"
    cause = f"{boundary[0]} has no \\{missing}{{{boundary[2]}}}"
    return refusal_at(boundary.string, boundary.start(), name, cause)


def _after_arguments(begin: re.Match[str], end: int) -> int:
    text, place, environment = begin.string, begin.end(), begin[2]
    bare = "atrix" in environment or environment in ("ytableau", "Young")
    groups = 0 if bare else 2 if environment in ("tabularx", "tabulary", "tabular*") else 1
    for remaining in range(groups, -1, -1):
        if position := _POSITION.match(text, place, end):
            place = position.end()
        if remaining and _OPENING.match(text, place, end):
            place = after_group(text, place, end) or end
    return place


def _spread(multicolumn: re.Match[str]) -> str:
    """An empty span is so many empty cells. A title that spans columns stays one field."""
    empty = multicolumn.string.startswith("{}", multicolumn.end())
    span = int(multicolumn[1])
    if empty or span == 1:
        return "&" * (min(span, limits.LATEX_SIDE) - 1) + line_breaks(multicolumn)
    return "across columns: " + line_breaks(multicolumn)
