"""What a terminal, a mail program or a notebook adds to a program's output."""

import re

from gha_cp.text.cells import typewritten

_COLOUR = re.compile(r"\x1b\[[0-9;]{0,40}m")
# R Markdown begins each line of output with ## or #>.
_QUOTED_LINES = re.compile(r"^(##(?!#)|#>| *+>(?!>> |.*</)).*+(?:\n\1.*+){2,}+", re.MULTILINE)
_QUOTE = re.compile(r"^(?:##|#>| *+(?:> ?)*>) ?", re.MULTILINE)
# Maxima's prompts, which other forms would take for comments.
_PROMPT = re.compile(r"^\(%[io][0-9]++\)", re.MULTILINE)
_WRAP_MARKS = ("\u21aa", ">")


def as_printed(text: str) -> str:
    """The text on the same lines, in plain characters, without colours, quoting or wrapping."""
    text = typewritten(text)
    if "\x1b" in text:
        text = _COLOUR.sub("", text)
    if "(%" in text:
        text = _PROMPT.sub(lambda prompt: " " * len(prompt[0]), text)
    for mark in _WRAP_MARKS:
        if f" {mark}\n\n{mark} " in text:
            text = "\n".join(_unwrapped(text.split("\n"), mark))
    if "#" in text or ">" in text:
        text = _QUOTED_LINES.sub(lambda lines: _QUOTE.sub("", lines[0]), text)
    return text


def _unwrapped(lines: list[str], mark: str) -> list[str]:
    """SymPy cuts a wide picture anywhere, even within a number. Each piece goes back up."""
    pieces: dict[int, list[str]] = {}
    cut: list[int] = []
    waiting: list[int] = []
    for place, line in enumerate(lines):
        if not line and cut:
            waiting, cut = cut[::-1], []
        home = place
        if waiting and line.startswith(f"{mark} "):
            home, line = waiting.pop(), line[2:]
        if line.endswith(f" {mark}"):
            cut.append(home)
        elif line:
            cut = []
        pieces.setdefault(home, []).append(line)
    return [
        "".join([*(piece[:-2] for piece in parts[:-1]), parts[-1]])
        for parts in (pieces.get(place, [""]) for place in range(len(lines)))
    ]
