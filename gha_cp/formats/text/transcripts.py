"""What a terminal, a mail program or a notebook adds to a program's output."""

import re
from itertools import groupby

from gha_cp.base.tokens import typewritten
from gha_cp.formats.text.cells import looks_like_cell

_COLOUR = re.compile(r"\x1b\[[0-9;]{0,40}m")
# R Markdown begins each line of output with ## or #>.
_QUOTED_LINES = re.compile(r"^(##(?!#)|#>| *+>(?!>> |.*</)).*+(?:\n\1.*+){2,}+", re.MULTILINE)
_QUOTE = re.compile(r"^(?:##|#>| *+(?:> ?)*>) ?", re.MULTILINE)
# Maxima's prompts, which other forms would take for comments.
_PROMPT = re.compile(r"^\(%[io][0-9]++\)", re.MULTILINE)
_COMMENT_MARK = re.compile(r"[%#;!/*]++|--")
_FIRST_WORD = re.compile(r"[ \t]*+([%#;!/]++(?![A-Za-z])|\S*+)")
_MOST_PREFIX_WORDS = 6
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


def without_prefixes(text: str) -> str:
    """The text with spaces for comment marks, and for words that begin several lines in a row."""
    lines = text.split("\n")
    for _ in range(_MOST_PREFIX_WORDS):
        shorter = []
        for word, group in groupby(lines, _first_word):
            run = list(group)
            is_prefix = _COMMENT_MARK.fullmatch(word) or (len(run) > 1 and _is_label(word))
            shorter += [x.replace(word, " " * len(word), 1) for x in run] if is_prefix else run
        if shorter == lines:
            break
        lines = shorter
    return "\n".join(lines)


def _first_word(line: str) -> str:
    found = _FIRST_WORD.match(line)
    return found[1] if found else ""


def _is_label(word: str) -> bool:
    is_name = any(map(str.isalpha, word)) and "\\" not in word
    return is_name and not looks_like_cell(word.strip("[]{},;"))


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
