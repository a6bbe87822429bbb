"""The literature's names for problems, such as H(15,25;5,3) and H_8(4;3)."""

import re
from typing import Any

from gha_cp.errors import InputError, quoted
from gha_cp.problem.weights import constant_weights, parse_weights
from gha_cp.properties import PROPERTIES
from gha_cp.text.tokens import positive_integer, split_outside_brackets

_NOTATION = re.compile(
    r"(?:\^(?P<before>[0-9]+))?(?P<kind>NASM|GHA|IHS|(?P<letters>[A-Z]{0,3})H)"
    r"(?:\^(?P<early>[0-9]+))?(?:_?(?P<relative>[0-9]+))?(?:\^(?P<late>[0-9]+))?"
    r"\((?P<arguments>.*)\)",
    re.IGNORECASE,
)
_FORMS = "H(m,n;h,k), H(n;k), H_t(n;k), ^2H(n;k), NH(n;k) or NASM(m,n;h,k)"


def nasm_options() -> dict[str, Any]:
    """A NASM is an alternating array over Z_3 whose entries are all 1 up to sign."""
    return {"group": "Z3", "sum": "any", "alternating": True}


def parse_notation(text: str) -> dict[str, Any]:
    """The options that the notation stands for."""
    match = _NOTATION.fullmatch(re.sub(r"[\s{}$]", "", text))
    folds = match and [fold for fold in match.group("before", "early", "late") if fold]
    if not match or len(folds or []) > 1:
        raise InputError(
            f"cannot read {quoted(text)}: it is no file, and no notation like {_FORMS}"
        )
    kind, letters = match["kind"].upper(), (match["letters"] or "").upper()
    options = (
        _set(match["arguments"], text) if kind == "IHS" else _weights(match["arguments"], text)
    )
    if folds:
        options["multiplicity"] = positive_integer(folds[0], "lambda")
    if match["relative"]:
        options["relative"] = positive_integer(match["relative"], "t")
    for letter in letters:
        options |= _lettered(letter, text)
    if kind == "NASM":
        if len(options) > 2:
            raise InputError(f"a NASM has no lambda and no t, unlike {quoted(text)}")
        options |= nasm_options() | {"multiplicity": int(options["rows"].sum())}
    return options


def _lettered(letter: str, text: str) -> dict[str, Any]:
    """What a letter before the H asks for."""
    if letter == "N":
        return {"sum": "nonzero"}
    for declared in PROPERTIES:
        if declared.letter == letter:
            return {declared.name: True}
    raise InputError(f"cannot read {quoted(text)}: it is no file, and no notation like {_FORMS}")


def _set(arguments: str, text: str) -> dict[str, Any]:
    """IHS(m,n;c) is c full integer arrays."""
    shape, _, count = arguments.partition(";")
    if "," not in shape or not count:
        raise InputError(f"cannot read the parameters of {quoted(text)}; write IHS(m,n;c)")
    arrays = positive_integer(count, f"the number of arrays in {quoted(text)}")
    return _weights(shape, text) | {"arrays": arrays, "integer": True}


def _weights(arguments: str, text: str) -> dict[str, Any]:
    match [split_outside_brackets(part) for part in split_outside_brackets(arguments, ";")]:
        case [[n], [k]]:
            m, h = n, k
        case [[m, n]]:
            h, k = n, m
        case [[m, n], [h, k]]:
            pass
        case _:
            raise InputError(f"cannot read the parameters of {quoted(text)}; write {_FORMS}")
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
