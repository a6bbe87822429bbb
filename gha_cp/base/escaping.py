"""Users' text made harmless for the file that it goes into."""

import re
import unicodedata

_LATEX = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After \\ at the end of a table's row, these would be read as its arguments.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#]")


def one_line(text: object) -> str:
    """The text with a space for each line break or other control character."""
    return "".join(mark if mark.isprintable() else " " for mark in str(text))


def latex_text(text: object) -> str:
    r"""Text for LaTeX's text mode, needing no package.

    >>> print(latex_text("H_8 & 100%"))
    H\_8 \& 100\%
    """
    return "".join(map(_latex_character, unicodedata.normalize("NFC", one_line(text))))


def csv_text(text: object) -> str:
    """A field for `csv.writer` that no spreadsheet takes for a formula. Numbers stay numbers.

    >>> csv_text("=1+1"), csv_text(-8)
    ("'=1+1", '-8')
    """
    field = one_line(text)
    formula = field.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(field)
    return f"'{field}" if formula else field


def gap_string(text: object) -> str:
    r"""A GAP string literal, with its quotes.

    >>> print(gap_string('say "no"\n'))
    "say \"no\"\012"
    """
    return '"' + "".join(map(_gap_byte, str(text).encode(errors="replace"))) + '"'


def markdown_text(text: object) -> str:
    r"""Text for a line or a table cell of Markdown.

    >>> print(markdown_text("a*b | <i>"))
    a\*b \| \<i\>
    """
    return _MARKDOWN.sub(r"\\\g<0>", one_line(text))


def _latex_character(mark: str) -> str:
    if mark.isascii():
        return _LATEX.get(mark, mark)
    letter, *accents = list(unicodedata.normalize("NFD", mark))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    # pdflatex stops at a character that its fonts lack.
    return f"(U+{ord(mark):04X})"


def _gap_byte(byte: int) -> str:
    if chr(byte) in '"\\':
        return f"\\{chr(byte)}"
    return chr(byte) if 32 <= byte < 127 else f"\\{byte:03o}"
