"""What the files that gha writes say of their arrays: headings, notes, orderings and remarks.

A note carries a problem and its orderings through a format with no place for them. It is one JSON
object, on consecutive lines that each begin with `% gha/1` or `# gha/1`.
"""

import json
import re
from bisect import bisect_left
from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.base.structured import load_json
from gha_cp.base.tokens import positive_integer
from gha_cp.base.version import FORMAT
from gha_cp.formats.text.outline import no_array, require_readable
from gha_cp.formats.text.tables import TAKEN, RawTable

# From this comment up to the next note stands a program, whose lists are no arrays.
PROGRAM = f"{FORMAT} program"
_NOTE_WIDTH = 88
_NOTE_LINE = re.compile(r"^[> \t]*[#%] (gha/[0-9.]+) (.*)$", re.MULTILINE)
# A line is broken only where stripping its ends loses nothing.
_NOTE_PIECE = re.compile(rf".{{1,{_NOTE_WIDTH}}}$|.{{1,{_NOTE_WIDTH}}},(?! )|.+?(?:,(?! )|$)")
PARAGRAPH = r"\par\noindent{}"
_NO_ARRAY = re.compile(r'.*: (impossible|unknown)"?\n"?Reason: ')
_ENDINGS = (": exists", ": valid", ": invalid", ": unknown", " filled cells, not verified")
_REMARKS = ("Orderings, where", "Verified: ", "Found by ", "Fails: ", "Not decided: ")
_MEMBER = re.compile(r"Array ([0-9]{1,9}) of ([0-9]{1,9}) in the set")
_ORDERING = re.compile(r" *(row|column) ([0-9]{1,9}): [a-z]+ ([0-9, ]+)")
_DETAIL = re.compile(r"  [^a-z]*+[a-z]")
_LATEX_TABLE = re.compile(r"(?<!\\)&|\\begin\{")
_QUOTING = re.compile(r"^ *+(?:> ?)+")


def note_lines(note: dict[str, Any], comment: str) -> list[str]:
    text = json.dumps(note, separators=(",", ":"))
    return [f"{comment} {FORMAT} {piece}" for piece in _NOTE_PIECE.findall(text)]


def _split_notes(text: str, name: str) -> tuple[str, dict[int, dict[str, Any]]]:
    """The text with its notes and programs blanked, and each note by its first line."""
    if " gha/" not in text:
        return text, {}
    lines = text.split("\n")
    pieces: dict[int, list[str]] = {}
    first, in_program = 0, False
    for number, line in enumerate(lines, 1):
        if marked := _NOTE_LINE.match(line):
            require_readable(marked[1], name)
            piece = marked[2].strip()
            in_program = f"{marked[1]} {piece}" == PROGRAM
            if in_program:
                first = 0
            else:
                first = first if first and not piece.startswith('{"problem"') else number
                pieces.setdefault(first, []).append(piece)
        elif line.strip():
            first = 0
        if marked or in_program:
            lines[number - 1] = ""
    notes = {}
    for number, parts in pieces.items():
        where = f"the comment at line {number} of {name}"
        notes[number] = load_json("".join(parts), where)
        if not isinstance(notes[number], dict):
            raise InputError(f"{where} states no problem")
        if "status" in notes[number]:
            raise no_array(name, notes[number]["status"])
    return "\n".join(lines), notes


def member_caption(number: int, count: int) -> str:
    return f"Array {number} of {count} in the set"


class Statements:
    """`rest` is the text without them. `attach` gives each to the table that it speaks of."""

    def __init__(self, text: str, name: str) -> None:
        text, self.notes = _split_notes(text, name)
        if status := _NO_ARRAY.match(text):
            raise no_array(name, status[1])
        if "too large to show. Use -o" in text and "|" not in text:
            raise InputError(f"{name} holds only the summary of an array; write it as JSON")
        self._lines: list[str] = []
        self._own: dict[int, str] = {}
        if self.notes or any(ending in text for ending in _ENDINGS):
            self._lines = text.split("\n")
            self._take_own_lines()
            text = "\n".join(self._lines)
        self.rest = text

    def attach(self, tables: list[RawTable]) -> None:
        """The text format has its heading above and the rest below. Others have a note above."""
        if not (self._own or self.notes):
            return
        marks = sorted({*self._own, *self.notes})
        starts = [table.rows[0].line for table in tables] + [len(self._lines) + 1]
        after = 0
        for table, until in zip(tables, starts[1:], strict=True):
            first, last = table.rows[0].line, table.rows[-1].line
            above = marks[bisect_left(marks, after + 1) : bisect_left(marks, first)]
            below = marks[bisect_left(marks, last + 1) : bisect_left(marks, until)]
            said = [self._own[line] for line in above if line in self._own]
            if self._lines[first - 1].lstrip("> ").startswith("|"):
                table.stated = self._around_text(said, below)
            else:
                table.stated = next((self.notes[x] for x in above[::-1] if x in self.notes), {})
            table.stated.pop("member", None)
            if member := _MEMBER.fullmatch(said[-1] if said else ""):
                table.stated["member"] = int(member[1]), int(member[2])
            after = last

    def _take_own_lines(self) -> None:
        in_remarks = False
        for number, line in enumerate(self._lines, 1):
            line = _QUOTING.sub("", line) if line.lstrip()[:1] == ">" else line
            in_remarks = line.lstrip().startswith(_REMARKS) or (
                in_remarks and bool(_DETAIL.match(line))
            )
            heading = line.rstrip().endswith(_ENDINGS) and ("(" in line or line.startswith("A "))
            paragraph = line.startswith(PARAGRAPH) and not _LATEX_TABLE.search(line)
            if in_remarks or heading or paragraph or _MEMBER.fullmatch(line.strip()):
                self._own[number] = line.strip().removeprefix(PARAGRAPH)
                self._lines[number - 1] = TAKEN

    def _around_text(self, above: list[str], below: list[int]) -> dict[str, Any]:
        stated = next((self.notes[line] for line in below if line in self.notes), {})
        if heading := next((text for text in above[:-3:-1] if text.endswith(_ENDINGS)), None):
            stated["heading"] = heading
        said = [self._own[line] for line in below if line in self._own]
        if verified := next((text for text in said if text.startswith("Verified: ")), None):
            stated["verified"] = verified.removeprefix("Verified: ").split(", ")
        if any(text.startswith("Orderings, ") for text in said):
            stated |= {"row_orders": {}, "column_orders": {}}
            for side, line, places in (x.groups() for x in map(_ORDERING.fullmatch, said) if x):
                order = [positive_integer(x, "a place") - 1 for x in re.findall("[0-9]+", places)]
                stated[f"{side}_orders"][str(int(line) - 1)] = order
        return stated
