"""Groups as LaTeX, a PDF or another program writes them, respelt in this package's own names."""

import re
import unicodedata

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import split_outside_brackets
from gha_cp.base.tokens import with_carets
from gha_cp.groups.base import prime_powers

_LONGEST_TEXT = 2000
_MOST_COPIES = 30
_SUBSCRIPTS = re.compile("[\u2080-\u2089]+")
_FONT = r"\\(?:math[a-z]+|text[a-z]*|operatorname|Bbb|bb|bf|rm|cal|ensuremath)(?![a-z])"
_RESPELLINGS = [
    (r"\$|\\[()\[\],;:! ]|~|\\(?:left|right|q?quad|displaystyle)(?![a-z])", ""),
    (rf"{_FONT}|\\(?=[A-Z])", ""),
    (r"\\(?:times|oplus)|[\u00d7\u2295\u2a2f\u2a01]", " x "),
    (r"\\langle|\u27e8", "<"),
    (r"\\rangle|\u27e9", ">"),
    (r"\{+\s*([A-Za-z]+)\s*\}+", r"\1"),
    (r"\{\s*([0-9]+)\s*\}", r"\1"),
    (r"^\s*\((.*),\s*\+\s*\)\s*$", r"\1"),
]
_SEMIDIRECT = re.compile(r"\\[lr]times|[\u22c9\u22ca]")
_UNITS = re.compile(r"\^\s*\{?\s*(?:\*|\u2217|\u00d7|\\times|\\ast|\\star)|\*\s*$")
_NUMBER = r"[0-9]{1,18}"
_POWER = re.compile(rf"\((?P<base>.*[A-Z].*)\)(?:\^(?P<copies>{_NUMBER}))?")
_QUOTIENT = re.compile(rf"ZZ?/\(?({_NUMBER})(?:ZZ?)?\)?")
_INDEXED = re.compile(
    rf"(?P<name>[A-Za-z]+)(?:\^(?P<early>{_NUMBER})_|_?)"
    rf"(?:(?P<plain>{_NUMBER})|[{{(](?P<base>{_NUMBER})(?:\^(?P<power>[0-9]{{1,2}}))?[}})])"
    rf"(?:\^(?P<late>{_NUMBER}))?"
)
_FIELDS = ("gf", "f", "ff", "ea", "elementaryabeliangroup")
_NAMES = {
    **dict.fromkeys(("zz", "zmod", "integers", "cyclicgroup"), "Z"),
    **dict.fromkeys(("sym", "symmetricgroup"), "S"),
    **dict.fromkeys(("alt", "alternatinggroup"), "A"),
    # GAP's argument is the order and Sage's is half of it, so this is refused as D is.
    "dihedralgroup": "D",
}


def respelt(text: str) -> str:
    r"""What is not understood is left as it stands.

    >>> respelt(r"\mathbb{Z}_{3} \oplus GF(25)")
    'Z3xZ5xZ5'
    """
    if len(text) > _LONGEST_TEXT:
        return text
    if _SEMIDIRECT.search(text):
        raise InputError(
            f"{quoted(text)} is a semidirect product, which its factors do not determine; "
            "give it as Dih25, Dic3, SmallGroup(21,1), or by generators"
        )
    if _UNITS.search(text):
        raise InputError(
            f"{quoted(text)} is a multiplicative group; write it as a product of cyclic groups"
        )
    # NFKC makes plain letters of double-struck ones, but also plain digits of raised ones.
    text = unicodedata.normalize("NFKC", _SUBSCRIPTS.sub(r"_\g<0>", with_carets(text)))
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return "x".join(_factors(text))


def _factors(text: str) -> list[str]:
    try:
        parts = split_outside_brackets(text, "x")
    except InputError:
        return [text]
    return [factor for part in parts for factor in _factor(part)]


def _factor(text: str) -> list[str]:
    if re.search(r"[0-9]\s+[0-9]", text):
        return [text]
    tight = "".join(text.split())
    if power := _POWER.fullmatch(tight):
        return _repeated(_factors(power["base"]), power["copies"])
    if quotient := _QUOTIENT.fullmatch(tight):
        return [f"Z{quotient[1]}"]
    named = _INDEXED.fullmatch(tight)
    if not named or (named["early"] and named["late"]):
        return [text]
    name, copies = named["name"], named["early"] or named["late"]
    number = int(named["plain"] or named["base"]) ** int(named["power"] or 1)
    if name.lower() in _FIELDS:
        return _repeated(_additive_group(number), copies)
    if (name, number) == ("V", 4):
        return _repeated(["Z2", "Z2"], copies)
    return _repeated([f"{_NAMES.get(name.lower(), name)}{number}"], copies)


def _repeated(factors: list[str], copies: str | None) -> list[str]:
    count = int(copies or 1)
    limits.require_within(count * len(factors), _MOST_COPIES, "the number of factors")
    if not count:
        raise InputError("the power of a group must be at least 1, not 0")
    return factors * count


def _additive_group(order: int) -> list[str]:
    limits.require_within(order, limits.GROUP_ORDER, "the order of the group")
    primes = [prime for prime, _ in prime_powers(order)]
    if len(primes) != 1:
        raise InputError(f"no field has {order} elements, since that is no power of a prime")
    return [f"Z{primes[0]}" for power in range(order.bit_length()) if primes[0] ** power < order]
