"""The literature's names for problems, such as H(15,25;5,3) and H_8(4;3)."""

import re
import unicodedata
from contextlib import suppress
from typing import Any

from gha_cp.errors import InputError, quoted
from gha_cp.problem.neighbours import SETS, Size, is_neighbour, refusal
from gha_cp.problem.weights import constant_weights, parse_weights
from gha_cp.properties import PROPERTIES
from gha_cp.text.tokens import plain, positive_integer, split_outside_brackets, typewritten

_INDEX = r"(?:[0-9]+|\{[0-9]+\})"
_NOTATION = re.compile(
    rf"(?:\^?(?P<before>{_INDEX}))?(?P<kind>[A-Za-z]{{1,6}})(?:\^(?P<early>{_INDEX}))?"
    rf"(?:_?(?P<relative>{_INDEX}))?(?:\^(?P<late>{_INDEX}))?\((?P<arguments>.*)\)"
)
_NAME = re.compile(
    r"(?:\^(?:\{[^{}]*\}|[0-9]+))?([A-Za-z]{1,6})(_\{?s\}?(?=\()|\^?\{?\*)?[^()]*+\((.*)\)"
)
_FORMULA = re.compile(r"[_^]\{?[0-9]*[a-z\\\u03bb]|^[^(]*+\(.*[A-Za-z\\*]")
_FORMS = "H(m,n;h,k), H(n;k), H_t(n;k), ^2H(n;k), NH(n;k) or NASM(m,n;h,k)"
_WHOLE_NAMES: dict[str, dict[str, Any]] = {
    "GHA": {},
    "NGHA": {"sum": "nonzero"},
    "IHS": {"integer": True},
}
_LATEX = re.compile(
    r"\\(?:(?:math|text)(?:rm|it|sf|bf|cal|normal|up|sc)|text|operatorname|mbox|ensuremath|rm|it|bf"
    r"|cal|sf|left|right|[bB]ig[lr]?|displaystyle|q?quad)(?![A-Za-z])|\\[,;:! ()\[\]]|[$~]|\{\}"
)
_BRACED_NAME = re.compile(r"(?<![_^])\{\s*([A-Z]+)\s*\}")
_SCRIPT_RUNS = {
    "^": re.compile("[\u00b2\u00b3\u00b9\u2070-\u207f\u1d43-\u1d5b\u02b0-\u02b8\u02e1-\u02e3]+"),
    "_": re.compile("[\u2080-\u209c\u1d62-\u1d65]+"),
}


def nasm_options() -> dict[str, Any]:
    """A NASM is an alternating array over Z_3 whose entries are all 1 up to sign."""
    return {"group": "Z3", "sum": "any", "alternating": True}


def normalised(text: str) -> str:
    r"""A notation as pasted from LaTeX or a PDF, in plain characters. Formulas stay as they are.

    >>> normalised(r"\(^2\mathrm{N}\mathrm{H}_{2n}(n;\,4p+3)\)."), normalised("H\u2083(7; 3)")
    ('^2NH_{2n}(n;4p+3)', 'H_{3}(7; 3)')
    """
    for mark, run in _SCRIPT_RUNS.items():
        text = run.sub(mark + r"{\g<0>}", text)
    text = plain(typewritten(unicodedata.normalize("NFKC", text).replace("\u00b7", "*")))
    text = _BRACED_NAME.sub(r"\1", _LATEX.sub("", text))
    return " ".join(text.split()).rstrip(".,; ")


def options_of_name(name: str) -> dict[str, Any] | None:
    """What a name asks for, apart from its parameters, or None if it is no name of an array.

    >>> options_of_name("NH"), options_of_name("IHS"), options_of_name("XH")
    ({'sum': 'nonzero'}, {'integer': True}, None)
    """
    name = name.upper()
    if name in _WHOLE_NAMES or name == "NASM":
        return dict(_WHOLE_NAMES.get(name, nasm_options()))
    letters: dict[str, dict[str, Any]] = {"N": {"sum": "nonzero"}}
    letters |= {declared.letter: {declared.name: True} for declared in PROPERTIES}
    if name[-1:] != "H" or not set(name[:-1]) <= letters.keys():
        return None
    return {key: value for letter in name[:-1] for key, value in letters[letter].items()}


def refuse_neighbour(text: str) -> None:
    """Raise InputError if the text names a related design, such as a signed magic array."""
    found = _NAME.fullmatch("".join(normalised(text).split()))
    name = found and (found[1] + re.sub(r"[{}^]", "", found[2] or "")).upper()
    if not found or not name or not is_neighbour(name):
        return
    size = None
    with suppress(InputError):
        shape, semicolon, count = found[3].rpartition(";")
        if name not in SETS or not semicolon:
            shape, count = found[3], "1"
        size = Size(*(positive_integer(x, "") for x in (*parameters(shape, text), count)))
    raise InputError(f"{quoted(text)} {refusal(name, size)}")


def parameters(arguments: str, text: str) -> tuple[str, str, str, str]:
    """m, n, h and k, as they are written between the brackets of the notation `text`.

    >>> parameters("5,5;3;3", "H(5,5;3;3)") == parameters("5;3", "H(5;3)") == ("5", "5", "3", "3")
    True
    """
    match [split_outside_brackets(part) for part in split_outside_brackets(arguments, ";")]:
        case [[n], [k]]:
            return n, n, k, k
        case [[m, n]]:
            return m, n, n, m
        case [[m, n], [h, k]] | [[m, n], [h], [k]]:
            return m, n, h, k
    raise InputError(f"cannot read the parameters of {quoted(text)}; write {_FORMS}")


def parse_notation(text: str) -> dict[str, Any]:
    """The options that the notation stands for."""
    refuse_neighbour(text)
    tight = "".join(normalised(text).split())
    match = _NOTATION.fullmatch(tight) or _NOTATION.fullmatch(re.sub("[{}]", "", tight))
    folds = [fold for fold in match.group("before", "early", "late") if fold] if match else []
    asked = options_of_name(match["kind"]) if match else None
    named = _NAME.fullmatch(tight)
    if named and options_of_name(named[1]) is not None and _FORMULA.search(tight):
        raise InputError(
            f"{quoted(text)} holds a letter or a formula, but each parameter must be an integer; "
            "for a family of problems, use gha sweep or gha prove"
        )
    if not match or asked is None or len(folds) > 1:
        raise InputError(
            f"cannot read {quoted(text)}: it is no file, and no notation like {_FORMS}"
        )
    kind, arguments = match["kind"].upper(), re.sub("[{}]", "", match["arguments"])
    options = _set(arguments, text) if kind == "IHS" else _weights(arguments, text)
    if folds:
        options["multiplicity"] = positive_integer(folds[0].strip("{}"), "lambda")
    if match["relative"]:
        options["relative"] = positive_integer(match["relative"].strip("{}"), "t")
    if kind == "NASM":
        if len(options) > 2:
            raise InputError(f"a NASM has no lambda and no t, unlike {quoted(text)}")
        options["multiplicity"] = int(options["rows"].sum())
    return options | asked


def _set(arguments: str, text: str) -> dict[str, Any]:
    """IHS(m,n;c) is c full integer arrays."""
    shape, _, count = arguments.partition(";")
    if "," not in shape or not count:
        raise InputError(f"cannot read the parameters of {quoted(text)}; write IHS(m,n;c)")
    arrays = positive_integer(count, f"the number of arrays in {quoted(text)}")
    return _weights(shape, text) | {"arrays": arrays}


def _weights(arguments: str, text: str) -> dict[str, Any]:
    m, n, h, k = parameters(arguments, text)
    options, shown = {}, quoted(text)
    for side, lines, weight in (("row", m, h), ("column", n, k)):
        count = positive_integer(lines, f"the number of {side}s in {shown}")
        if weight.startswith("("):
            weights = parse_weights(weight, side)
        else:
            each = positive_integer(weight, f"the {side} weight in {shown}")
            weights = constant_weights(each, count)
        if len(weights) != count:
            raise InputError(f"{shown} has {count} {side}s but {len(weights)} {side} weights")
        options[f"{side}s"] = weights
    return options
