"""The grammar of the literature's names for problems, such as H_8(4;3) and ^2NH(3c,5c;5,3)."""

import re
from dataclasses import dataclass

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import respelt, split_outside_brackets

FORMS = "H(m,n;h,k), H(n;k), H(m,n), H_t(n;k), ^2H(n;k), NH(n;k), IHS(m,n;c) or NASM(m,n;h,k)"
# The last parameter of these is the number of arrays.
SETS = ("IHS", "SMAS", "MRS")
_LOWERED = re.compile("[\u2080-\u209c\u1d62-\u1d65]+")
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})+\}"
_INDEX = rf"{_BRACED}|[0-9]+|lambda|[^\W\d_]"
_NOTATION = re.compile(
    rf"(?:(?:\^|(?=\{{?[0-9]))(?P<before>{_INDEX}))?"
    r"(?P<name>(?i:NASM|N?GHA|IHS|SMAS?|SM[RS]|MRS?|[A-Z]{0,5}?H))"
    rf"(?:\^(?P<early>{_INDEX}))?(?:_?(?P<relative>{_INDEX}|(?<=_)[^\W_]+|[0-9]+[^\W\d_]))?"
    rf"(?:\^(?P<late>{_INDEX}))?\((?P<arguments>.*)\)"
)


@dataclass(frozen=True)
class Notation:
    """Each parameter as it is written: a number, an expression, or a list of weights."""

    name: str
    m: str
    n: str
    h: str
    k: str
    states_weights: bool
    # Those of `multiplicity`, `relative` and `arrays` that are written.
    indices: dict[str, str]


def tightened(text: str) -> str:
    r"""A pasted notation in plain characters, with no space that its meaning does not need.

    >>> tightened(r"\({}^2\mathrm{N}\mathrm{H}_{2n}(n;\,4p+3)\)."), tightened("H\u2083(7; 3)")
    ('^2NH_{2n}(n;4p+3)', 'H_{3}(7;3)')
    """
    text = _LOWERED.sub(r"_{\g<0>}", text).replace("~", " ")
    text = " ".join(respelt(text).replace("{}", "").split())
    return re.sub(r"(\\[A-Za-z]+ (?=\w)| mod )| (?!frac)", r"\1", text).rstrip(".,;")


def read_notation(text: str) -> Notation | None:
    """None if the text has another form. Raises InputError if only its parameters are wrong.

    >>> read_notation("H_2n(3,n)")
    Notation(name='H', m='3', n='n', h='n', k='3', states_weights=False, indices={'relative': '2n'})
    """
    tight = tightened(text)
    head, bracket, rest = tight.partition("(")
    # Braces round a name, as in {\rm H}, only set its font.
    unbraced = re.sub(r"([_^]" + _BRACED + ")|[{}]", r"\1", head) + bracket + rest.rstrip("}")
    found = _NOTATION.fullmatch(tight) or _NOTATION.fullmatch(unbraced)
    folds = [fold for fold in found.group("before", "early", "late") if fold] if found else []
    if not found or len(folds) > 1:
        return None
    name = found["name"].upper()
    written = {"multiplicity": "".join(folds), "relative": found["relative"]}
    indices = {key: x[1:-1] if x[0] == "{" else x for key, x in written.items() if x}
    parts = [split_outside_brackets(x) for x in split_outside_brackets(found["arguments"], ";")]
    if name == "IHS" or (name in SETS and len(parts) > 1):
        if len(parts) < 2 or len(parts[0]) != 2 or len(parts[-1]) != 1:
            raise InputError(f"cannot read the parameters of {quoted(text)}; write {name}(m,n;c)")
        [indices["arrays"]] = parts.pop()
    match parts:
        case [[n], [k]]:
            return Notation(name, n, n, k, k, True, indices)
        case [[m, n]]:
            return Notation(name, m, n, n, m, False, indices)
        case [[m, n], [h, k]] | [[m, n], [h], [k]]:
            return Notation(name, m, n, h, k, True, indices)
    raise InputError(f"cannot read the parameters of {quoted(text)}; write m,n;h,k or n;k or m,n")


def listed_weights(weights: str) -> list[str] | None:
    """The items of a list such as `(4^(p+2),5)`. None for one weight, such as `(p+1)^2`."""
    inside = weights[1:-1]
    if weights[:1] + weights[-1:] != "()" or not re.search("[,^]", inside):
        return None
    try:
        return split_outside_brackets(inside)
    except InputError:
        return None
