"""Arrays that are typed tightly: all rows on one line, or signs with nothing between them."""

import re
import textwrap
from collections.abc import Iterator

from gha_cp.formats.text.tables import Extracted, LineNumbers, RawTable, Request, Row, Span, without

_NUMBERS = r"(?:-?[0-9]{1,18}+|\.)(?:,? ++(?:-?[0-9]{1,18}+|\.)){2}"
_TWO_ROWS = re.compile(rf"[0-9.] *+([;/]) *+{_NUMBERS}")
_SIGN_ROWS = re.compile(r"(?:^ *+(?!.*---)[-+0.][-+0. ]*+(?:\n|\Z)){2,}+", re.MULTILINE)
_PACKED = re.compile(r"\+[-+0.]|[-0.]\+")
_OPENING_WORDS = re.compile(r".*[=:]")


def compact_tables(text: str, request: Request) -> Extracted:
    """`1 2 3; 4 5 6`, the same with slashes, and rows such as `0+-+`."""
    found = list(_on_one_line(text)) if ";" in text or "/" in text else []
    found += _of_signs(text) if "+" in text else []
    if not found:
        return Extracted([], text)
    line_at, tables = LineNumbers(text), []
    for (start, end), rows in found:
        first, step = line_at(start), "\n" in text[start:end]
        tables.append(RawTable([Row(first + i * step, fields) for i, fields in enumerate(rows)]))
    return Extracted(tables, without(text, (span for span, _ in found)))


def _on_one_line(text: str) -> Iterator[tuple[Span, list[list[str]]]]:
    end = 0
    while mark := _TWO_ROWS.search(text, end):
        start = text.rfind("\n", 0, mark.start()) + 1
        end = text.find("\n", mark.end()) % (len(text) + 1)
        pieces = text[start:end].split(mark[1])
        pieces[0] = (
            _OPENING_WORDS.sub("", pieces[0], count=1) if pieces[0][:1].isalpha() else pieces[0]
        )
        rows = [x.replace(", ", " ").split() for x in pieces if any(map(str.isdigit, x))]
        if len(rows) > 1 and 2 * sum(len(row) == len(rows[1]) for row in rows) > len(rows):
            yield (start, end), rows


def _of_signs(text: str) -> Iterator[tuple[Span, list[list[str]]]]:
    for run in _SIGN_ROWS.finditer(text):
        lines = textwrap.dedent(run[0]).splitlines()
        # Where spaces part the signs, only a rule has two marks together.
        if any(_PACKED.search(x) and "--" not in x and " " not in x.strip() for x in lines):
            width = max(len(line.rstrip()) for line in lines)
            rows = [list(line.rstrip().ljust(width).replace(" ", "0")) for line in lines]
            yield (run.start(), run.start() + len(run[0].rstrip())), rows
