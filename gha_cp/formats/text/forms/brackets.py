"""The pairs of brackets in a text with prose, prompts and comments, and the rows that they make."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from gha_cp.base import limits
from gha_cp.base.structured import too_deep
from gha_cp.formats.text.tables import LineNumbers, refusal_at

_COMMENT = re.compile(r"""("[^"\n]{0,200}")|[#%].*|\(\*(?:[^*(]|\*(?!\))|\((?!\*)){0,5000}\*\)""")
# What follows a row in languages whose comments begin otherwise.
_REMARK = re.compile(r"(?<=[\],;}]) ++(?:--|//) *+[A-Za-z].*")
# Lean's arrays and Coq's scopes begin like comments.
_NESTED_HASH = re.compile(r"#\[\s*+#\[")
_SCOPE = re.compile(r"(?:\((-?[0-9]++)\)|(?<=[0-9)\]]))%[ZN]\b")
_PROMPT = re.compile(
    r"^[ \t]*+(?:(?:gap)?>+|sage:|\.{3,4}:|(?:In|Out) ?\[[0-9]+\]:?=?)", re.MULTILINE
)
_PYTHON_PROMPT = re.compile(r"^\.\.\.(?= )", re.MULTILINE)
# SymPy and Sage draw a tall bracket in pieces.
_TALL_OPENING = "\u23a1\u23a2\u23a3\u239b\u239c\u239d"
_TALL_CLOSING = "\u23a4\u23a5\u23a6\u239e\u239f\u23a0"
_TALL = re.compile(f"[{_TALL_OPENING}{_TALL_CLOSING}]")
_OUTER_TALL = re.compile(
    rf"^([^{_TALL_OPENING}\n]*+)[{_TALL_OPENING}]( *+[{_TALL_OPENING}].*)[{_TALL_CLOSING}]",
    re.MULTILINE,
)
_FROM_TALL = str.maketrans(_TALL_OPENING + _TALL_CLOSING, "[" * 6 + "]" * 6)
# In plain characters, SymPy sets a list's brackets on the blank line in the middle of its matrices.
_SPACER_LINE = re.compile(r"^[\[{(][\w':]{0,40} ?\[ {3,}+\].*", re.MULTILINE)
_SPACER_OR_OTHER = re.compile(r"(\[ ++\])|.")
_ROUND_ROW = r"\( *+(?=[^()\n]{0,60}[0-9])[^\s(),]++(?:(?:, *+| ++)[^\s(),]++){2,}+ *+\)"
_ROUND_ROWS = re.compile(
    rf"\(\s*+{_ROUND_ROW}(?:,\s*+{_ROUND_ROW})++,?\s*+\)"
    rf"|^ *+{_ROUND_ROW},? *+(?:\n *+{_ROUND_ROW},? *+$)++",
    re.MULTILINE,
)
_FROM_ROUND = str.maketrans("()", "[]")
_BRACKET = re.compile(r"[\^_]\{[^{}]{0,40}\}|\\[\[\]{}]|([\[\]{}])")
_MATRIX_START = re.compile(r"[\[{]\s*+[\[{]\s*+-?[0-9]+\s*+[-,0-9]|\[\s*+(?:-?[0-9]++[\s,;]++){3}")
_ROW_END = re.compile(r"[0-9]\s*+\]\s*+\Z")
_CLOSING = {"[": "]", "{": "}"}
# What may part two rows: a remark on the first, then a bullet or the label of the second.
_NEXT_LINE = re.compile(
    r"[^\n]*+\n[ \t,]*+(?:[-*] |(?:[Rr](?:ow)?[ _]?)?[0-9]++ *+(?:[:.)]|:?=))?[ \t]*+"
)
_CALL_OF_ROWS = re.compile(r"(?:atrix|(?<![\w)\]]))\(\s*+$")


@dataclass(slots=True)
class Pair:
    """The places of two brackets, and the pairs next within them."""

    start: int
    end: int = 0
    items: list["Pair"] = field(default_factory=list)


def as_code(text: str, tuples: bool) -> str:
    """The text, of the same length, with spaces for comments and prompts.

    Rows in other brackets get square ones. With `tuples`, round brackets hold entries instead.
    """
    code = text.replace("#[", " [") if "#[" in text and _NESTED_HASH.search(text) else text
    if "%" in code:
        code = _SCOPE.sub(lambda found: (found[1] or "").ljust(len(found[0])), code)
    code = _COMMENT.sub(lambda found: found[1] or _spaces(found), code)
    code = _REMARK.sub(_spaces, code) if "--" in code or "//" in code else code
    code = _PROMPT.sub(_spaces, code)
    if ">>> " in text:
        code = _PYTHON_PROMPT.sub(_spaces, code)
    if not code.isascii() and _TALL.search(code):
        code = _OUTER_TALL.sub(r"\1 \2 ", code).translate(_FROM_TALL)
    if "[ " in code and "  ]" in code:
        code = _SPACER_LINE.sub(_without_outer_brackets, code)
    if "(" in code and not tuples:
        code = _ROUND_ROWS.sub(lambda rows: rows[0].translate(_FROM_ROUND), code)
    return code


def outermost_pairs(code: str, name: str) -> list[Pair]:
    """A bracket with no partner is passed over, as in an interval, unless it is a matrix's."""
    top: list[Pair] = []
    opened: list[Pair] = []

    def abandon(depth: int) -> None:
        pair = opened.pop(depth)
        if _MATRIX_START.match(code, pair.start):
            raise refusal_at(code, pair.start, name, "a bracket is never closed")
        (opened[-1].items if depth and opened else top).extend(pair.items)

    for found in _BRACKET.finditer(code):
        bracket, place = found[1], found.start()
        if bracket in _CLOSING:
            opened.append(Pair(place))
            if len(opened) > limits.NESTING:
                if not code[opened[-8].start : place].strip("[{ \n"):
                    raise too_deep(name)
                abandon(0)
        elif bracket and any(_CLOSING[code[pair.start]] == bracket for pair in reversed(opened)):
            while _CLOSING[code[opened[-1].start]] != bracket:
                abandon(-1)
            pair = opened.pop()
            pair.end = place
            (opened[-1].items if opened else top).append(pair)
        elif bracket == "]" and _ROW_END.search(code, max(place - 80, 0), place):
            raise refusal_at(code, place, name, "this ] closes nothing")
    while opened:
        abandon(-1)
    return top


def _without_outer_brackets(line: re.Match[str]) -> str:
    return _SPACER_OR_OTHER.sub(lambda found: found[1] or " ", line[0])


def _spaces(found: re.Match[str]) -> str:
    return "\n".join(" " * len(line) for line in found[0].split("\n"))


class Stacker:
    """Which rows in brackets of their own, with none round them all, make one matrix."""

    def __init__(self, code: str, line_at: LineNumbers) -> None:
        self.code = code
        self.line_at = line_at

    def stacks(self, rows: list[Pair], in_sage_list: bool) -> list[list[Pair]]:
        lines = [self.line_at(row.start) for row in rows]
        crowd = Counter(lines)
        stacks: list[list[Pair]] = []
        above: dict[tuple[int, int], list[Pair]] = {}
        for k, (row, line) in enumerate(zip(rows, lines, strict=True)):
            column, inside = self.line_at.column(row.start), self._inside(row)
            if inside[-1:] == "," and inside[:-1].isdecimal():
                # R labels a row in this way.
                continue
            last = stacks[-1] if stacks and stacks[-1][-1] is rows[k - 1] else None
            stack = None
            if last and self._is_next_argument(last, row):
                stack = last
            elif (
                crowd[line] > 1
                and "," in inside
                and ";" not in inside
                and not self._opens_a_call(row)
            ):
                continue
            elif last and crowd[line] == crowd[lines[k - 1]] == 1 and self._follows(last[-1], row):
                stack = last
            elif "," not in inside and ";" not in inside:
                stack = above.get((line - 1, column))
            if stack is None or (in_sage_list and self.code[stack[-1].end + 1] == ","):
                stacks.append(stack := [])
            stack.append(row)
            above[line, column] = stack
        return stacks if in_sage_list else self._joined_over_blank_lines(stacks)

    def _inside(self, pair: Pair) -> str:
        return self.code[pair.start + 1 : pair.end]

    def _opens_a_call(self, row: Pair) -> bool:
        return bool(_CALL_OF_ROWS.search(self.code, max(row.start - 40, 0), row.start))

    def _is_next_argument(self, stack: list[Pair], row: Pair) -> bool:
        """Maxima's `matrix([1, 2], [3, 4])`, or a tuple of lists."""
        between = self.code[stack[-1].end + 1 : row.start]
        return between.strip() == "," and self._opens_a_call(stack[0]) and self._is_row(row, True)

    def _follows(self, above: Pair, row: Pair) -> bool:
        if not _NEXT_LINE.fullmatch(self.code, above.end + 1, row.start):
            return False
        # In a printed dictionary of matrices, a comma and a key follow each matrix.
        between = self.code[above.end + 1 : row.start]
        if between.startswith(",") and ":" in between and "," not in self._inside(above):
            return False
        return self._is_row(above) and ";" not in self._inside(row)

    def _is_row(self, pair: Pair, with_commas: bool = False) -> bool:
        """One line, or a long row that was wrapped and so ends in a shorter line."""
        inside = self._inside(pair)
        if ";" in inside or (with_commas and "," not in inside):
            return False
        lengths = [len(line.replace(",", " ").split()) for line in inside.strip().split("\n")]
        return len(set(lengths)) > 1 or len(lengths) == 1

    def _joined_over_blank_lines(self, stacks: list[list[Pair]]) -> list[list[Pair]]:
        """PARI leaves one blank line between rows."""
        joined = [list(stack) for stack in stacks[:1]]
        for before, stack in pairwise(stacks):
            lone = len(stack) == 1 and before[0] is before[-1] and self._is_row(before[-1])
            between = self.code[before[-1].end + 1 : stack[0].start] if lone else ""
            if between.count("\n") == 2 and not between.strip(" \t\n,") and self._is_row(stack[0]):
                joined[-1] += stack
            else:
                joined.append(list(stack))
        return joined
