"""The one rule for every form of file.

Each part that looks like numbers in rows is an array that is listed, a label or a margin of one,
or a doubt that the verdict names.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from gha_cp.base.escaping import one_line
from gha_cp.formats.text.margins import is_numbering
from gha_cp.formats.text.tables import RawTable, Span

_MOST_NAMED = 6
_NUMBER = r"[-+\u00b1\u2213]?[0-9]++(?:\.0*+)?+"
_BETWEEN = r"""[\s,;&|$"'.]++"""
_THREE_NUMBERS = re.compile(rf"(?<![\w.^]){_NUMBER}(?:{_BETWEEN}{_NUMBER}){{2,9}}(?!\w)")
_FORMULA_OR_TIME = re.compile(r"[=$\\]|[0-9][:.][0-9]")
_WORD = re.compile(r"\w++")
_NUMBERS_ALONE = re.compile(r"[^\w]*+[0-9]++(?:[^\w]++[0-9]++)++[^\w]*+")
# The parameters in a name such as H(6,9;6,4) are no row.
_PARAMETERS = re.compile(r"(?<=[\w}$])\((?:[^()]|\([^()]*+\))*+\)")


def listed(tables: list[RawTable]) -> list[RawTable]:
    """The tables that count as arrays, in the order of the file."""
    holding = [table for table in tables if table.holds_cells()]
    return [table for table in holding if not table.aside] or _largest(holding or tables)


def doubts(text: str, tables: list[RawTable], arrays: list[RawTable]) -> list[str]:
    """A sentence on the numbers that are in none of the listed `arrays`."""
    counted = set(map(id, arrays))
    others = [table for table in tables if id(table) not in counted and _has_numbers(table)]
    names = [table.place for table in others if table.place]
    if text:
        lines = text.split("\n")
        unread = {n for table in others for n in _numbers_of(table.lines)}
        read = {n for table in arrays for n in _numbers_of(table.lines)}
        unread |= {n for n, line in enumerate(lines, 1) if n not in read and _is_numbers(line)}
        names += map(lines_in_words, _spans(sorted(unread)))
    if not names:
        return []
    more = f" and {len(names) - _MOST_NAMED} more places" * (len(names) > _MOST_NAMED)
    return [f"These numbers are no part of any array: {', '.join(names[:_MOST_NAMED])}{more}."]


def lines_in_words(span: Span, unit: str = "line") -> str:
    return f"{unit} {span[0]}" if span[0] == span[1] else f"{unit}s {span[0]}-{span[1]}"


def outline(table: RawTable) -> str:
    first, (m, n) = table.rows[0], table.shape
    beginning = ", ".join(text.strip()[:20] or "." for text in first.fields[:4])
    return one_line(f"{table.place or f'line {first.line}'}, {m} x {n}, beginning {beginning}")


def _largest(asides: list[RawTable]) -> list[RawTable]:
    """A lone number, such as a citation, gives way to a list."""
    return [table for table in asides if table.shape != (1, 1)] or asides


def _has_numbers(table: RawTable) -> bool:
    numbers = [any(map(str.isdigit, text)) for text in table.sample()]
    return 2 * sum(numbers) > len(numbers) > 2 and not is_numbering(table.sample())


def _is_numbers(line: str) -> bool:
    if "\\definecolor" in line:
        return False
    line = _PARAMETERS.sub("", line) if "(" in line else line
    if _NUMBERS_ALONE.fullmatch(line):
        return not line.rstrip().endswith("=")
    if runs := _THREE_NUMBERS.findall(line):
        return not all(map(_is_a_range, runs))
    # A slip may have broken the run.
    words = _WORD.findall(line, 0, 400)
    numbers = sum(map(str.isdecimal, words))
    return numbers >= max(3, len(words) / 2) and not _FORMULA_OR_TIME.search(line)


def _is_a_range(numbers: str) -> bool:
    """Prose lists the values of a parameter, as in n = 3, 5, 7."""
    sizes = [int(x) for x in re.findall("[0-9]{1,18}", numbers)]
    steps = {b - a for a, b in pairwise(sizes)}
    return "," in numbers and "-" not in numbers and len(steps) == 1 and min(steps) > 0


def _numbers_of(span: Span) -> range:
    return range(span[0], span[1] + 1)


def _spans(numbers: list[int]) -> Iterator[Span]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        lines = [number for _, number in run]
        yield lines[0], lines[-1]
