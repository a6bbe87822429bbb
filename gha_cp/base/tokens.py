"""Numbers and lists as people type them."""

import re
from numbers import Integral

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import DASHES, plain

_SUPERSCRIPTS = "\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_SUPERSCRIPT_RUN = re.compile(f"[{_SUPERSCRIPTS}]+")
_FROM_SUPERSCRIPTS = str.maketrans(_SUPERSCRIPTS, "-0123456789")
_SPACES = "\f\v\u00a0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000"
_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"
_TYPEWRITER = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys(_SPACES, " ")
    | dict.fromkeys(_INVISIBLE, "")
    | dict.fromkeys("\u00b7\u22c5\u2219\u25a1\u25fb\u2610\u2205", ".")
    | dict.fromkeys("\u2022\u2217", "*")
    | dict.fromkeys("\u2502\u2503\u2551", "|")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u03b1\U0001d6fc", "a")
    | dict.fromkeys("\u03b2\U0001d6fd", "b")
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {"\u2026": "..."}
)
_INTEGER = re.compile(r"[+-]?[0-9]+")


def typewritten(text: str) -> str:
    """The text with typographic dashes, spaces, dots and bars, and alpha and beta, in ASCII."""
    return text if text.isascii() else text.translate(_TYPEWRITER)


def with_carets(text: str) -> str:
    """The text with each raised exponent written after a caret."""
    return _SUPERSCRIPT_RUN.sub(r"^\g<0>", text).translate(_FROM_SUPERSCRIPTS)


def integer(value: object, what: str) -> int:
    if isinstance(value, (int, Integral)) and not isinstance(value, bool):
        # Python refuses to print a long number, so messages must never meet one.
        if int(value).bit_length() > 1000:
            raise InputError(f"{what} has over 300 digits, which is past every limit")
        return int(value)
    if isinstance(value, str) and _INTEGER.fullmatch(text := plain(value)):
        if len(text) > 40:
            raise InputError(f"{what} has {len(text)} digits, which is past every limit")
        return int(text)
    raise InputError(f"{what} must be an integer, not {quoted(value)}")


def positive_integer(value: object, what: str) -> int:
    number = integer(value, what)
    if number < 1:
        raise InputError(f"{what} must be at least 1, not {number}")
    return number
