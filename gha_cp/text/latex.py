"""Arrays in LaTeX, as cut from a paper."""

import re

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.text.tables import Row, Table

_ENVIRONMENTS = r"array|tabular[x*]?|longtable|tblr|Nice(?:Array|Tabular)|[A-Za-z]{0,8}[Mm]atrix\*?"
_BOUNDARY = re.compile(rf"\\(begin|end)\s*\{{({_ENVIRONMENTS})\}}")
_PLAIN_MATRIX = re.compile(r"\\p?matrix\s*(?=\{)")
_ROW_END = re.compile(r"\\\\(?:\s*\[[-+0-9. ]+[a-z]{2}\])?|\\(?:crcr|cr|tabularnewline)(?![a-z])")
_COMMENT = re.compile(r"(\\[\\%])|%.*")
_POSITION = re.compile(r"\s*\[[a-z]\]")
_OPENING = re.compile(r"\s*\{")
_BRACE = re.compile(r"\\.|[{}]")
_GROUP = r"\s*\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}\}"
_OPTION = r"(?:\[[^\[\]]{0,40}\]|\([lr]{1,2}\))?"
_INVISIBLE = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|(?:cell|row|text)?color|colorbox|cline|cmidrule|hhline"
    rf"|noalign|label|caption){_OPTION}{_GROUP}"
    rf"|\\rule{_OPTION}{_GROUP}{_GROUP}"
    r"|\\(?:hline|hdashline|(?:top|mid|bottom)rule|(?:math|text)(?:bf|rm|it|sf|tt|normal)|text"
    r"|boldsymbol|boldmath|bm|bfseries|bf|rm|it|tt|em|emph|[mf]box|boxed|underline|ensuremath"
    r"|(?:display|text|script)style|tiny|scriptsize|footnotesize|small|q?quad|strut|hfill?"
    r"|left|right|empty(?:set)?|varnothing)(?![A-Za-z])"
    r"|\\[,;:! ()\[\]\n]|[$~]"
)
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{\s*([0-9]{{1,3}})\s*\}}{_GROUP}")
_SYMBOL = re.compile(r"\\(alpha|beta|cdot|ast|star|bullet|times|textminus)(?![A-Za-z])")
_MEANINGS = {"alpha": "a", "beta": "b", "cdot": ".", "textminus": "-"}
_EN_DASH = re.compile(r"--(?=[0-9])")
_NO_BRACES = str.maketrans("", "", "{}")


def is_latex(text: str) -> bool:
    if "\\" not in text:
        return False
    text = _without_comments(text)
    bare_rows = "&" in text and _ROW_END.search(text)
    return bool(bare_rows or _BOUNDARY.search(text) or _PLAIN_MATRIX.search(text))


def latex_tables(text: str, name: str) -> list[Table]:
    """Each environment that holds no other, or else the whole text as the rows of one."""
    limits.require_within(text.count("&"), limits.GRID_CELLS, f"the number of cells in {name}")
    text = _without_comments(text)
    tables, line, counted = [], 1, 0
    for start, end in _environments(text, name) or _plain_matrices(text) or [(0, len(text))]:
        line += text.count("\n", counted, start)
        counted = start
        if rows := _rows(text[start:end], line):
            tables.append(Table(rows, padded=True))
    return tables


def _without_comments(text: str) -> str:
    return _COMMENT.sub(r"\1", text) if "%" in text else text


def _environments(text: str, name: str) -> list[tuple[int, int]]:
    bodies = []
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
                bodies.append((_after_arguments(begin, boundary.start()), boundary.start()))
        innermost = boundary[1] == "begin"
    if opened:
        raise _unmatched(opened[-1], name)
    return bodies


def _unmatched(boundary: re.Match[str], name: str) -> InputError:
    line = boundary.string.count("\n", 0, boundary.start()) + 1
    missing = "end" if boundary[1] == "begin" else "begin"
    return InputError(f"{name}, line {line}: {boundary[0]} has no \\{missing}{{{boundary[2]}}}")


def _plain_matrices(text: str) -> list[tuple[int, int]]:
    bodies, end = [], 0
    while matrix := _PLAIN_MATRIX.search(text, end):
        end = _after_group(text, matrix.end(), len(text))
        bodies.append((matrix.end(), end))
    return bodies


def _after_arguments(begin: re.Match[str], end: int) -> int:
    text, place, environment = begin.string, begin.end(), begin[2]
    groups = 0 if "atrix" in environment else 2 if environment[-1] in "x*" else 1
    for remaining in range(groups, -1, -1):
        if position := _POSITION.match(text, place, end):
            place = position.end()
        if remaining and _OPENING.match(text, place, end):
            place = _after_group(text, place, end)
    return place


def _after_group(text: str, start: int, end: int) -> int:
    depth = 0
    for brace in _BRACE.finditer(text, start, end):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if not depth:
            return brace.end()
    return end


def _rows(body: str, line: int) -> list[Row]:
    rows = []
    for piece in _ROW_END.sub(lambda end: "\0" + _line_breaks(end), body).split("\0"):
        text = _MULTICOLUMN.sub(_spread, _INVISIBLE.sub(_line_breaks, piece))
        text = _SYMBOL.sub(lambda symbol: _MEANINGS.get(symbol[1], "*"), text)
        text = _EN_DASH.sub("-", text.translate(_NO_BRACES))
        if text.strip():
            first = line + text.count("\n", 0, len(text) - len(text.lstrip()))
            rows.append(Row(first, [field.strip() for field in text.split("&")]))
        line += piece.count("\n")
    return rows


def _line_breaks(markup: re.Match[str]) -> str:
    """What is left of markup, so that messages count lines as the file does."""
    return "\n" * markup[0].count("\n")


def _spread(multicolumn: re.Match[str]) -> str:
    """An empty span is so many empty cells. A title that spans columns stays one field."""
    empty = multicolumn.string.startswith("{}", multicolumn.end())
    span = int(multicolumn[1])
    if empty or span == 1:
        return "&" * (min(span, limits.LATEX_SIDE) - 1) + _line_breaks(multicolumn)
    return "\\multicolumn " + _line_breaks(multicolumn)
