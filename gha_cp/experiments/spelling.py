"""Formulas as mathematicians write them, such as `4p+3`, respelt for Python's parser."""

import keyword
import re
import unicodedata
from collections.abc import Collection
from itertools import pairwise

from gha_cp.errors import InputError, quoted
from gha_cp.text.tokens import plain, split_outside_brackets, with_carets

# `lambda` is a keyword to Python's parser.
LAMBDA = "\u03bb"
_QUOTED = re.compile(r"""('[^']*'|"[^"]*")""")
_SIGNS = [
    (r"\$|\\[(),;:! ]|\\(?:left|right|q?quad)(?![a-z])", " "),
    (r"\\(?:cdot|times)(?![a-z])|[\u00b7\u00d7\u22c5\u2217]", "*"),
    (r"\\le(?:q|qslant)?(?![a-z])|[\u2264\u2a7d]", "<="),
    (r"\\ge(?:q|qslant)?(?![a-z])|[\u2265\u2a7e]", ">="),
    (r"\\neq?(?![a-z])|\u2260", "!="),
    (r"\\not\s*\\equiv", "\u2262"),
    (r"\\equiv", "\u2261"),
    (r"\\notin(?![a-z])|\u2209", " not in "),
    (r"\u2208", " in "),
    (r"\\pmod\s*(\{[^{}]*\}|\w+)", r" (mod \1)"),
    (r"\\b?mod(?![a-z])", " mod "),
    (r"\\(?=[{}])|\\(?=gcd|lcm|max|min|in\b)", " "),
    (r"\\lambda|(?<![^\W\d])lambda\b|\u03bb", f" {LAMBDA} "),
    (r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r"((\1)/(\2))"),
]
_LOWERED = re.compile("[\u2080-\u208b\u2090-\u209c\u1d62-\u1d65]+")
_RAISED = re.compile("[\u2070\u00b9\u00b2\u00b3\u2074-\u207b\u207f]+")
_FONT = r"\\(?:math[a-z]+|text[a-z]*|operatorname|rm)\b\s*(?:\{\s*([A-Za-z]+)\s*\})?"
_CLAUSES = re.compile(r"\b(and|or)\b")
_CONGRUENCE = re.compile(r"([^=<>!]+)([\u2261\u2262=])([^=<>]+?)\(\s*mod\b(.+)\)\s*")
_TOKEN = re.compile(
    r"""'[^']*'|"[^"]*"|0[xob][0-9a-fA-F_]+|(?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"""
    r"|[^\W\d]\w*|[<>=!]=|\*\*|//|\S"
)
_WORDS = {"^": "**", "=": "==", "mod": "%", "true": "True", "false": "False"}


def respelt(text: str, letters: Collection[str] = ()) -> str:
    """A name such as `nk` is a product if it is not among `letters`, and each of its letters is.

    >>> respelt("2nk + 4(p+1)^2", letters="nkp")
    '2 * n * k + 4 * ( p + 1 ) ** 2'
    """
    pieces = _QUOTED.split(text)
    pieces[::2] = map(_with_plain_signs, pieces[::2])
    tokens = [
        part
        for token in _TOKEN.findall("".join(pieces))
        for part in _factors(_WORDS.get(token, token), letters)
    ]
    result, dividing = tokens[:1], [False]
    for before, token in pairwise(tokens):
        if before in ("(", "[", "{"):
            dividing.append(False)
        if _multiplies(before, token):
            if dividing[-1]:
                raise InputError(
                    f"{quoted(text)} can be read in two ways; add brackets, as in N/(2k) or (N/2)k"
                )
            result.append("*")
        elif token in (")", "]", "}"):
            dividing = dividing[:-1] or [False]
        elif not _is_value(token) and token not in ("(", "**"):
            dividing[-1] = token in ("/", "//", "%")
        result.append(token)
    return " ".join(result)


def plain_notation(text: str) -> str:
    r"""A notation with letters, without its typesetting. The braces of an index stay.

    >>> plain_notation(r"\({}^{2}\mathrm{H}_{2n}(n; 4p+3)\)")
    '^{2}H_{2n}(n;4p+3)'
    """
    text = _RAISED.sub(r"^{\g<0>}", _LOWERED.sub(r"_{\g<0>}", text))
    text = re.sub(_FONT, lambda font: font[1] or "", plain(unicodedata.normalize("NFKC", text)))
    text = _with_plain_signs(re.sub(r"\\[\[\]]|\{\}|~", "", text), keep_braces=True)
    return re.sub(r"[\s\\]", "", text)


def _with_plain_signs(text: str, keep_braces: bool = False) -> str:
    text = unicodedata.normalize("NFKC", f" {with_carets(plain(text))} ")
    for pattern, replacement in _SIGNS:
        text = re.sub(pattern, replacement, text)
    if not keep_braces:
        text = re.sub(r"\^\s*\{([^{}]*)\}", r"^(\1)", text)
    return " ".join(map(_without_congruence, _CLAUSES.split(text)))


def _without_congruence(clause: str) -> str:
    if not (parts := _CONGRUENCE.fullmatch(clause)):
        return clause
    left, sign, residues, modulus = parts.groups()
    modulus = modulus.strip().strip("{}")
    among = "".join(f"({x}) % ({modulus})," for x in split_outside_brackets(residues))
    relation = "not in" if sign == "\u2262" else "in"
    return f"({left}) % ({modulus}) {relation} ({among})"


def _factors(token: str, letters: Collection[str]) -> list[str]:
    known = set(letters)
    is_product = _is_value(token) and token not in known and known.issuperset(token)
    return list(token) if is_product and len(set(token)) == len(token) else [token]


def _is_value(token: str) -> bool:
    return token[0].isdigit() or (token.isidentifier() and not keyword.iskeyword(token))


def _multiplies(left: str, right: str) -> bool:
    """A longer name before a bracket is a function, and a number only ever comes first."""
    is_factor = left == ")" or left[0].isdigit() or (len(left) == 1 and left.isalpha())
    return is_factor and (right == "(" or (right.isidentifier() and _is_value(right)))
