"""Which rows in brackets of their own, with none round them all, make one matrix."""

import re
from collections import Counter
from itertools import pairwise

from gha_cp.text.forms.brackets import Pair
from gha_cp.text.tables import LineNumbers

# What may part two rows: a remark on the first, then a bullet or the label of the second.
_NEXT_LINE = re.compile(
    r"[^\n]*+\n[ \t,]*+(?:[-*] |(?:[Rr](?:ow)?[ _]?)?[0-9]++ *+(?:[:.)]|:?=))?[ \t]*+"
)
_CALL_OF_ROWS = re.compile(r"(?:atrix|(?<![\w)\]]))\(\s*+$")


class Stacker:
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
