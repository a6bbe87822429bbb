"""Mathematics as it is pasted from LaTeX or a PDF, respelt in plain signs."""

import re
import unicodedata

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted

DASHES = "\u2212\u2010\u2011\u2012\u2013\u2014\u2015\u2796\ufe63\uff0d"
_PLAIN = str.maketrans(dict.fromkeys(DASHES, "-") | {"\u00a0": " ", "\u2026": ".."})
_PUNCTUATION = re.compile(r"[(\[{<]|[)\]}>]|[,;x]")
LAMBDA = "\u03bb"
FLOOR, CEILING = "\u230a\u230b", "\u2308\u2309"
_END = "(?![A-Za-z])"
_FONTS = (
    "math(?:rm|it|sf|bf|bb|tt|cal|scr|frak|normal)|text(?:rm|it|sf|bf|tt|normal|up|s[cl])?"
    "|operatorname|mbox|ensuremath|rm|it|bf|cal|sf"
)
_RAISED = re.compile("[\u00b2\u00b3\u00b9\u2070-\u207f\u1d43-\u1d5b\u02b0-\u02b8\u02e1-\u02e3]+")
_SIGNS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in {
        "[\u00ad\u200b-\u200f\u202a\u202c\u2060-\u2064\ufeff]": "",
        rf"\\(?:{_FONTS}){_END}\s*(?:\{{\s*([A-Za-z]+)\s*\}})?": r"\1",
        rf"\\(?:left|right|[bB]igg?[lrm]?|displaystyle|q?quad){_END}|\\[,;:! ()\[\]]|\$": " ",
        # A tie joins two words. Elsewhere ~ may mean "not", and must not vanish.
        r"(?<=[\w,;)}])~(?!=)": " ",
        rf"\\(?:cdot|times){_END}|[\u00b7\u00d7\u22c5\u2217]": "*",
        r"\*\*": "^",
        rf"\\le(?:q|qslant)?{_END}|[\u2264\u2a7d]": "<=",
        rf"\\ge(?:q|qslant)?{_END}|[\u2265\u2a7e]": ">=",
        rf"\\neq?{_END}|\u2260": "!=",
        r"\\not\s*\\equiv": "\u2262",
        r"\\equiv": "\u2261",
        rf"\\notin{_END}|\u2209": " not in ",
        rf"\\in{_END}|\u2208": " in ",
        r"\\pmod\s*(\{[^{}]*\}|\w+)": r" (mod \1)",
        r"\\b?mod|\bMod(?=\s*[(\[])": " mod ",
        r"\bFloor(?=\s*[(\[])": "floor",
        r"\b(?:Ceil|[Cc]eiling)(?=\s*[(\[])": "ceil",
        r"\\lfloor": FLOOR[0],
        r"\\rfloor": FLOOR[1],
        r"\\lceil": CEILING[0],
        r"\\rceil": CEILING[1],
        r"\\[dtc]?frac": " frac",
        rf"\\lambda|(?<![^\W\d])lambda\b|{LAMBDA}": f" {LAMBDA} ",
    }.items()
]


def as_text(value: object, what: str, most: int = 10_000) -> str:
    """A value from a file or a caller, which may be too long or too deep for `str`."""
    try:
        text = str(value)
    except (ValueError, RecursionError):
        raise InputError(f"the length of {what} is past the limit of {most:,}") from None
    limits.require_within(len(text), most, f"the length of {what}")
    return text


def respelt(text: str) -> str:
    r"""The text with no fonts, sizes or spacing commands, and one spelling for each sign.

    >>> respelt(r"$2\cdot\bigl(\mathrm{n}+1\bigr)$").split(), respelt("n\u00b2")
    (['2*', '(n+1', ')'], 'n^{2}')
    """
    text = f" {plain(unicodedata.normalize('NFKC', _RAISED.sub(_raised, text)))} "
    for pattern, replacement in _SIGNS:
        text = pattern.sub(replacement, text)
    return text.strip()


def _raised(run: re.Match[str]) -> str:
    return f"^{{{run[0]}}}"


def plain(text: str) -> str:
    """The text with typographic dashes, spaces and ellipses in their ASCII forms."""
    return text.translate(_PLAIN).strip()


def split_outside_brackets(text: str, separators: str = ",") -> list[str]:
    """Split at those of the separators `,`, `;` and `x` that no bracket encloses."""
    parts, depth, start = [], 0, 0
    for mark in _PUNCTUATION.finditer(text):
        depth += (mark[0] in "([{<") - (mark[0] in ")]}>")
        limits.require_within(depth, limits.NESTING, "the nesting of brackets")
        if depth < 0:
            break
        if depth == 0 and mark[0] in separators:
            parts.append(text[start : mark.start()].strip())
            start = mark.end()
    if depth:
        raise InputError(f"the brackets in {quoted(text)} do not match")
    return [*parts, text[start:].strip()]
