"""What every reader returns: tables of fields that are not yet read as cells."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from gha_cp.base.errors import InputError
from gha_cp.formats.text.cells import looks_like_cell

Shape = tuple[int, int]
Span = tuple[int, int]
# Stands where a reader has taken text. It parts the rows above it from those below.
TAKEN = " taken "
LOST_CELLS = "empty cells seem to be lost, as in text copied from a PDF; mark each with . or 0"
NOT_APPLIED = "The operation that is written beside the matrix is not applied to it."
_SAMPLED_FIELDS = 200


class Request(NamedTuple):
    """The file's name for messages, and what the caller knows of the array that it wants.

    `tuples` says that a bracketed list may be one entry, as in a product of groups.
    """

    name: str
    shape: Shape | None = None
    tuples: bool = False


class Row(NamedTuple):
    line: int
    fields: list[str]


class UnsavedFormula(str):
    """A field that counts as 0 while margins of sums are sought, and is refused as an entry."""

    formula: str
    cell: str

    def __new__(cls, formula: str, cell: str) -> "UnsavedFormula":
        text = super().__new__(cls, "0")
        text.formula, text.cell = formula, cell
        return text


@dataclass
class RawTable:
    """Rows of unread fields.

    With `padded`, the notation lets a row stop short. With `spaced`, only white space parts the
    fields, so empty cells may have been lost. An `aside`, such as a lone list, is an array only in
    a file that has no other. A table with a `fault` is listed, but refused when it is chosen.
    `extent` is the first and last line, where labels make them other than those of the rows, and
    `place` stands for them in a source that has no lines. `stated` is what the file says of it.
    """

    rows: list[Row]
    padded: bool = False
    spaced: bool = False
    aside: bool = False
    fault: str = ""
    extent: Span | None = None
    place: str = ""
    remarks: list[str] = field(default_factory=list)
    stated: dict[str, Any] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return max(len(row.fields) for row in self.rows)

    @property
    def shape(self) -> Shape:
        return len(self.rows), self.width

    @property
    def lines(self) -> Span:
        if self.extent:
            return self.extent
        first, last = (
            next((row for row in rows if used_width(row.fields)), rows[0])
            for rows in (self.rows, self.rows[::-1])
        )
        return first.line, last.line

    def sample(self) -> list[str]:
        """The first fields that are not blank."""
        fields = (text for row in self.rows for text in row.fields if text.strip())
        return list(islice(fields, _SAMPLED_FIELDS))

    def holds_cells(self) -> bool:
        """A paper also sets equations and block matrices as arrays."""
        readable = list(map(looks_like_cell, self.sample()))
        return 2 * sum(readable) >= len(readable) > 0


class Extracted(NamedTuple):
    """A reader's tables, and the text that it leaves to the others, on the same lines."""

    tables: list[RawTable]
    rest: str


class LineNumbers:
    """The line of each place in a text."""

    def __init__(self, text: str) -> None:
        self._starts = [0, *(found.end() for found in re.finditer("\n", text))]

    def __call__(self, place: int) -> int:
        return bisect_right(self._starts, place)

    def column(self, place: int) -> int:
        return place - self._starts[self(place) - 1]


def refusal_at(text: str, place: int, name: str, cause: str) -> InputError:
    line = text.count("\n", 0, place) + 1
    return InputError(f"{name}, line {line}: {cause}")


def without(text: str, spans: Iterable[Span]) -> str:
    """The text with those spans marked as taken, line for line."""
    pieces, place = [], 0
    for start, end in sorted(spans):
        if start >= place:
            pieces += [text[place:start], "\n".join([TAKEN] * (text.count("\n", start, end) + 1))]
            place = end
    return "".join([*pieces, text[place:]])


def line_breaks(markup: re.Match[str]) -> str:
    """What is left of markup, so that messages count lines as the file does."""
    return "\n" * markup[0].count("\n")


def used_width(fields: list[str]) -> int:
    width = len(fields)
    while width and not fields[width - 1].strip():
        width -= 1
    return width
