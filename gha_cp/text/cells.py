"""One cell as people write it."""

import re

from gha_cp.errors import InputError, quoted
from gha_cp.text.tokens import DASHES, with_carets

Label = int | str
# A cell that is to be filled.
MARK = "*"

_SPACES = "\f\v\u00a0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000"
_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"
_TYPEWRITER = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys(_SPACES, " ")
    | dict.fromkeys(_INVISIBLE, "")
    | dict.fromkeys("\u00b7\u22c5\u2219", ".")
    | dict.fromkeys("\u2022\u2217", MARK)
    | dict.fromkeys("\u2502\u2503\u2551", "|")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u03b1\U0001d6fc", "a")
    | dict.fromkeys("\u03b2\U0001d6fd", "b")
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {"\u2026": "..."}
)

_EMPTY = frozenset(["", ".", "-", "--", "---", "_", "none", "null", "nan", "na", "fail"])
_MARKS = frozenset("*?xX#")
# 1.000 may be one or a thousand.
_NUMBER = re.compile(r"([+-]?) ?(?![1-9][0-9]{0,2}[.,]000$)([0-9]{1,18})(?:[.,]0*)?")
_DECIMAL = re.compile(r"[+-]?[0-9]+[.,]000")
_SCIENTIFIC = re.compile(r"[+-]?[0-9](?:\.[0-9]{0,30})?[eE]\+?[0-9]{1,2}")
_POWER = re.compile(r"([ab])(?:\^(?:([+-]?[0-9]{1,18})|[{(]([+-]?[0-9]{1,18})[})]))?[*.]?")
# An accountant's negative number. (1) is the identity permutation.
_BRACKETED = re.compile(r"\((?!1\))[0-9]+\)")
_TUPLE = re.compile(r"\([-+0-9abe^*,() ]*\)")
_SPACE_AT_PUNCTUATION = re.compile(r" ?([,()]) ?")


def typewritten(text: str) -> str:
    """The text with typographic dashes, spaces, dots and bars, and alpha and beta, in ASCII."""
    return text if text.isascii() else text.translate(_TYPEWRITER)


def read_cell(field: str) -> Label | None:
    """An integer (0 for an empty cell), a mark, a word or a tuple; None for anything else.

    >>> [read_cell(field) for field in ("-8.0", ".", "?", "a^{-6} b", "[1, 4]", "Table")]
    [-8, 0, '*', 'a^-6*b', '(1,4)', None]
    """
    text = " ".join(field.split()).strip("\"'").strip()
    if number := _NUMBER.fullmatch(text):
        return int(number[1] + number[2])
    if text.lower() in _EMPTY:
        return 0
    if text in _MARKS:
        return MARK
    if _SCIENTIFIC.fullmatch(text):
        value = float(text)
        return int(value) if value.is_integer() and abs(value) < 2**53 else None
    if not text.isascii():
        text = with_carets(text)
    text = text.replace("\\", "").replace("alpha", "a").replace("beta", "b").replace("**", "^")
    if _BRACKETED.fullmatch(text):
        return None
    if text[:1] in ("(", "["):
        text = text.replace("[", "(").replace("]", ")").replace("{", "").replace("}", "")
        balanced = _TUPLE.fullmatch(text) and text.count("(") == text.count(")")
        return _SPACE_AT_PUNCTUATION.sub(r"\1", text) if balanced else None
    return _word(text.replace(" ", ""))


def looks_like_cell(field: str) -> bool:
    """A cell, or a number such as 1.000 that only the rest of its table can settle."""
    return read_cell(field) is not None or bool(_DECIMAL.fullmatch(field.strip()))


def is_word(label: Label) -> bool:
    """Whether `read_cell` gave a word in a and b."""
    return isinstance(label, str) and label[0] in "ab"


def unreadable(field: str) -> InputError:
    text = field.strip()
    if "..." in text or "dots" in text:
        cause = "stands for cells that are left out; the whole array is needed"
    elif _BRACKETED.fullmatch(text):
        cause = "is no tuple; write a negative number with a minus sign"
    elif re.fullmatch(r"[+-]?[0-9]{19,}", text):
        cause = "is past the limit on the order of a group"
    elif re.fullmatch(r"[+-]?[0-9][0-9.,' ]*", text):
        cause = "is not one integer; write it without decimals or thousands separators"
    else:
        cause = "is no integer, word such as a^3*b, tuple or permutation"
    return InputError(f"{quoted(text)} {cause}")


def _word(text: str) -> str | None:
    if not text or _POWER.sub("", text):
        return None
    powers = ((letter, int(bare or braced or 1)) for letter, bare, braced in _POWER.findall(text))
    return "*".join(letter if power == 1 else f"{letter}^{power}" for letter, power in powers)
