"""Comments that carry an array's problem and orderings through formats with no place for them.

A note is one JSON object, on consecutive lines that each begin with `% gha/1` or `# gha/1`.
"""

import json
import re
from typing import Any

from gha_cp.errors import InputError
from gha_cp.text.documents import FORMAT, no_array, require_readable
from gha_cp.text.structured import load_json

# From this comment up to the next note stands a program, whose lists are no arrays.
PROGRAM = f"{FORMAT} program"
_WIDTH = 88
_LINE = re.compile(r"^[> \t]*[#%] (gha/[0-9.]+) (.*)$", re.MULTILINE)
# A line is broken only where stripping its ends loses nothing.
_PIECE = re.compile(rf".{{1,{_WIDTH}}}$|.{{1,{_WIDTH}}},(?! )|.+?(?:,(?! )|$)")


def note_lines(note: dict[str, Any], comment: str) -> list[str]:
    text = json.dumps(note, separators=(",", ":"))
    return [f"{comment} {FORMAT} {piece}" for piece in _PIECE.findall(text)]


def split_notes(text: str, name: str) -> tuple[str, dict[int, dict[str, Any]]]:
    """The text with its notes and programs blanked, and each note by its first line."""
    if " gha/" not in text:
        return text, {}
    lines = text.split("\n")
    pieces: dict[int, list[str]] = {}
    first, in_program = 0, False
    for number, line in enumerate(lines, 1):
        if marked := _LINE.match(line):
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
