"""One cell as people write it."""

import re
from functools import lru_cache

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import divisors_of
from gha_cp.base.tokens import with_carets

Label = int | str
# A cell that is to be filled.
MARK = "*"
UNSAVED = "is a formula with no stored value; recalculate the sheet and save it again"

_EMPTY = frozenset(
    ["", ".", "-", "--", "---", "_", "__", "none", "null", "nan", "na", "<na>", "fail"]
)
_MARKS = frozenset("*?xX#")
# 1.000 may be one or a thousand.
_NUMBER = re.compile(r"([+-]?) ?(?![1-9][0-9]{0,2}[.,]000$)([0-9]{1,18})(?:[.,]0*)?")
_DECIMAL = re.compile(r"[+-]?[0-9]+[.,]000")
_SCIENTIFIC = re.compile(r"[+-]?[0-9](?:\.[0-9]{0,30})?[eE]\+?[0-9]{1,2}")
_POWER = re.compile(r"([ab])(?:\^(?:([+-]?[0-9]{1,18})|[{(]([+-]?[0-9]{1,18})[})]))?[*.]?")
# Nearly every word is of this kind, which needs no respelling.
_USUAL_WORD = re.compile(r"(a\^(?!1(?![0-9]))-?[1-9][0-9]{0,17})([* ]?b)?")
# An accountant's negative number. (1) is the identity permutation.
_BRACKETED = re.compile(r"\((?!1\))[0-9]+\)")
# R's labels [,1] and [1,] are no tuples.
_TUPLE = re.compile(r"\((?!,)[-+0-9abe^*,() ]*(?<!,)\)")
_SPACE_AT_PUNCTUATION = re.compile(r" ?([,()]) ?")
_GREEK = re.compile(r"\\?(alpha|beta)")
_TWO_SIGNS = re.compile(r"""[\s"']*(?:(\u00b1|\+/?-|\\pm)|\u2213|-/?\+|\\mp) ?(?=[^-+\s])""")
_FIELD_ELEMENT = re.compile(r"(0\*|-)?Z\(([0-9]{1,9})(\^[0-9]{1,2})?\)(?:\^(-?[0-9]{1,18}))?")
_RESIDUE = re.compile(r"(?:[Mm]od|Zmod[np]ZObj)\((-?[0-9]{1,18}),([0-9]{1,10})\)")


def read_cell(field: str) -> Label | None:
    """An integer (0 for an empty cell), a mark, a word or a tuple; None for anything else.

    >>> [read_cell(field) for field in ("-8.0", ".", "?", "a^{-6} b", "[1, 4]", "Table")]
    [-8, 0, '*', 'a^-6*b', '(1,4)', None]
    """
    text = " ".join(field.split()).strip("\"'").strip()
    if number := _NUMBER.fullmatch(text):
        return int(number[1] + number[2])
    if word := _USUAL_WORD.fullmatch(text):
        return f"{word[1]}*b" if word[2] else word[1]
    if text.lower() in _EMPTY:
        return 0
    if text in _MARKS:
        return MARK
    if _SCIENTIFIC.fullmatch(text):
        value = float(text)
        return int(value) if value.is_integer() and abs(value) < 2**53 else None
    if not text.isascii():
        text = with_carets(text)
    text = _GREEK.sub(lambda letter: letter[1][0], text).replace("**", "^")
    if _BRACKETED.fullmatch(text):
        return None
    if text[:1] in ("(", "["):
        text = text.replace("[", "(").replace("]", ")").replace("{", "").replace("}", "")
        balanced = _TUPLE.fullmatch(text) and text.count("(") == text.count(")")
        return _SPACE_AT_PUNCTUATION.sub(r"\1", text) if balanced else None
    return _word(text.replace(" ", ""))


def looks_like_cell(field: str) -> bool:
    """A cell, or what the rest of its table may settle as one, such as 1.000 or a lone +."""
    if read_cell(field) is not None or read_flipped(field) is not None:
        return True
    text = "".join(field.split())
    if text == "+" or _is_signed_word(text):
        return True
    return any(x.fullmatch(text) for x in (_DECIMAL, _FIELD_ELEMENT, _RESIDUE))


def read_flipped(field: str) -> Label | None:
    """The entry, as its row reads it, of a cell with two signs; None for anything else.

    >>> [read_flipped(field) for field in ("\u00b110", "\u22138", "-+a^2", "10")]
    [10, -8, '-a^2', None]
    """
    signs = _TWO_SIGNS.match(field)
    label = read_cell(field[signs.end() :]) if signs else None
    if not signs or not label or label == MARK:
        return None
    if signs[1]:
        return label
    return -label if isinstance(label, int) else f"-{label}"


def read_residue(field: str) -> tuple[int, int] | None:
    """The value and the modulus of an element as GAP, Sage or PARI prints it.

    >>> [read_residue(field) for field in ("Z(19)^3", "0*Z(19)", "Mod(-2, 25)", "8")]
    [(8, 19), (0, 19), (-2, 25), None]
    """
    text = "".join(field.split())
    if residue := _RESIDUE.fullmatch(text):
        return int(residue[1]), int(residue[2])
    element = _FIELD_ELEMENT.fullmatch(text)
    if not element or element[3] or not (root := _least_primitive_root(int(element[2]))):
        return None
    prime, factor = int(element[2]), {None: 1, "-": -1, "0*": 0}[element[1]]
    return factor * pow(root, int(element[4] or 1), prime) % prime, prime


def is_word(label: Label | None) -> bool:
    """Whether `read_cell` gave a word in a and b."""
    return isinstance(label, str) and label[0] in "ab"


def unreadable(field: str) -> InputError:
    text = field.strip()
    if ".." in text or "dots" in text or re.search("[\u22ee-\u22f1]", text):
        cause = "stands for cells that are left out; the whole array is needed"
    elif _FIELD_ELEMENT.fullmatch(text):
        cause = (
            "is in no field of prime order; write each element of GF(q) as a tuple, with "
            "List(Coefficients(CanonicalBasis(GF(q)), x), Int)"
        )
    elif re.match(r"=[-+( ]*\w", text):
        cause = UNSAVED
    elif command := re.search(r"\\(?!alpha|beta)[A-Za-z]{1,30}", text):
        cause = f"holds {command[0]}, which is neither known nor plainly defined in this file"
    elif _is_signed_word(text):
        cause = "is a word with a sign; write an inverse with exponents, as in a^-1"
    elif _BRACKETED.fullmatch(text):
        cause = "is no tuple; write a negative number with a minus sign"
    elif re.fullmatch(r"[+-]?[0-9]{19,}", text):
        cause = "is past the limit on the order of a group"
    elif re.fullmatch(r"[+-]?[0-9][0-9.,' ]*", text):
        cause = "is not one integer; write it without decimals or thousands separators"
    else:
        cause = "is no integer, word such as a^3*b, tuple or permutation"
    return InputError(f"{quoted(text)} {cause}")


def _is_signed_word(text: str) -> bool:
    """It is refused, since -a*b may be the inverse of a*b, or a^-1*b."""
    return text[:1] in ("-", "+") and is_word(read_cell(text[1:]))


@lru_cache(maxsize=64)
def _least_primitive_root(number: int) -> int | None:
    """GAP's Z(p), or None if the number is no prime."""
    if number < 2 or len(divisors_of(number)) != 2:
        return None
    proper = [d for d in divisors_of(number - 1) if d < number - 1]
    return next(g for g in range(1, number) if all(pow(g, d, number) != 1 for d in proper))


def _word(text: str) -> str | None:
    if not text or _POWER.sub("", text):
        return None
    powers = ((letter, int(bare or braced or 1)) for letter, bare, braced in _POWER.findall(text))
    return "*".join(letter if power == 1 else f"{letter}^{power}" for letter, power in powers)
