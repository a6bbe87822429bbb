"""The options that a notation such as H(15,25;5,3) or H_8(4;3) stands for."""

import re
from collections.abc import Mapping
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.base.notation import FORMS, Notation, read_notation, tightened
from gha_cp.base.spelling import as_text
from gha_cp.base.tokens import positive_integer
from gha_cp.core.problem.weights import constant_weights, format_weights, is_constant, parse_weights
from gha_cp.core.properties import PROPERTIES

_SIGNED_MAGIC = ("SMA", "SMR", "SMS", "SMAS")
MAGIC = (*_SIGNED_MAGIC, "MR", "MRS")
# The names whose support depends on their size, and which so have no lambda and no t.
SIZED_NAMES = ("NASM", *MAGIC)
_ANY_NAME = re.compile(
    r"(?:\^(?:\{[^{}]*\}|[0-9]+))?\{?([A-Za-z]{1,6})(_\{?s\}?(?=\()|\^?\{?\*)?[^()]*+\(.*\)"
)
_WHOLE_NAMES: dict[str, dict[str, Any]] = {
    "GHA": {},
    "NGHA": {"sum": "nonzero"},
    "IHS": {"integer": True},
    "NASM": {"group": "Z3", "sum": "any", "alternating": True},
    **{name: {"integer": True, "signed": True} for name in MAGIC},
}
_INDICES = {"multiplicity": "lambda", "relative": "t", "arrays": "the number of arrays"}
_NO_OPTIONS = "no options state it"
# Related designs that have no notation: what each is, and what to do instead.
_REFUSED = {
    "MS": ("a magic square", "MR(n,n) states all but its diagonals"),
    "MPF": ("a magic partially filled array", "use --signed, --support and given sums"),
    "ASM": (
        "an alternating sign matrix",
        "give its weights to gha nasm, with --left + --right + --top + --bottom +",
    ),
    "H_S": ("a shiftable Heffter array", "write SH(...), or use --shiftable"),
    "SH*": ("a kind of globally simple Heffter array", "--simple global asks for less"),
    "HS": ("a Heffter space or system", _NO_OPTIONS),
    "D": ("a Heffter system", _NO_OPTIONS),
    "LS": ("a Latin square", _NO_OPTIONS),
}


def nasm_options() -> dict[str, Any]:
    """A NASM is an alternating array over Z_3 whose entries are all 1 up to sign."""
    return dict(_WHOLE_NAMES["NASM"])


def options_of_name(name: str) -> dict[str, Any] | None:
    """What a name asks for, apart from its parameters, or None if it is no name of an array.

    >>> options_of_name("NH"), options_of_name("IHS"), options_of_name("XH")
    ({'sum': 'nonzero'}, {'integer': True}, None)
    """
    if name in _WHOLE_NAMES:
        return dict(_WHOLE_NAMES[name])
    letters: dict[str, dict[str, Any]] = {"N": {"sum": "nonzero"}}
    letters |= {declared.letter: {declared.name: True} for declared in PROPERTIES}
    if name[-1:] != "H" or not set(name[:-1]) <= letters.keys():
        return None
    return {key: value for letter in name[:-1] for key, value in letters[letter].items()}


def options_of_size(name: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """What a name asks for once its `rows`, `columns` and `arrays` are known."""
    if name not in SIZED_NAMES:
        return {}
    rows, columns = (parse_weights(options[f"{side}s"], side) for side in ("row", "column"))
    arrays = positive_integer(options.get("arrays", 1), _INDICES["arrays"])
    limits.require_within(cells := arrays * int(rows.sum()), limits.CELLS, "the number of cells")
    return (
        {"multiplicity": cells} if name == "NASM" else _magic_options(name, rows, columns, arrays)
    )


def known_notation(given: object) -> tuple[Notation, dict[str, Any]]:
    """A notation whose parameters may hold letters, and the options of its name."""
    text = as_text(given, "the notation", limits.TOML_BYTES)
    read = read_notation(text)
    if read is None or (options := options_of_name(read.name)) is None:
        _refuse_neighbour(text)
        raise InputError(f"cannot read {quoted(text)}: it is no file, and no notation like {FORMS}")
    if read.name in SIZED_NAMES and read.indices.keys() - {"arrays"}:
        raise InputError(f"{read.name}(...) has no lambda and no t, unlike {quoted(text)}")
    return read, options


def parse_notation(given: object) -> dict[str, Any]:
    """The options of one problem, whose parameters are all integers."""
    read, asked = known_notation(given)
    shown, parameters = quoted(given), [read.m, read.n, read.h, read.k, *read.indices.values()]
    if re.search(r"[^\W\d_]|[\\*]", "".join(parameters)):
        _refuse_neighbour(str(given))
        raise InputError(
            f"{shown} holds a letter or a formula, but each parameter must be an integer; "
            "for a family of problems, use gha sweep or gha prove"
        )
    options: dict[str, Any] = {
        "rows": _weights(read.m, read.h, "row", shown),
        "columns": _weights(read.n, read.k, "column", shown),
    }
    for key, index in read.indices.items():
        options[key] = positive_integer(_printed(index), f"{_INDICES[key]} in {shown}")
    return options | asked | options_of_size(read.name, options)


def _refuse_neighbour(text: str) -> None:
    found = _ANY_NAME.fullmatch(tightened(text))
    name = found and (found[1] + re.sub(r"[{}^]", "", found[2] or "")).upper()
    if name and name in _REFUSED:
        what, advice = _REFUSED[name]
        raise InputError(f"{quoted(text)} is {what}, which has no notation here; {advice}")


def _printed(number: str) -> str:
    return re.sub("[{}]", "", number)


def _weights(lines: str, weight: str, side: str, shown: str) -> Ints | str:
    count = positive_integer(_printed(lines), f"the number of {side}s in {shown}")
    if not (weight := _printed(weight)).startswith("("):
        each = positive_integer(weight, f"the {side} weight in {shown}")
        # `Problem` refuses too many cells, since it has the other options and so can say more.
        return f"{each}^{count}" if each * count > limits.CELLS else constant_weights(each, count)
    weights = parse_weights(weight, side)
    if len(weights) != count:
        raise InputError(f"{shown} has {count} {side}s but {len(weights)} {side} weights")
    return weights


def _magic_options(name: str, rows: Ints, columns: Ints, arrays: int) -> dict[str, Any]:
    """A signed magic array has zero sums on -N/2..N/2, and a magic one equal sums on 1..N."""
    cells = arrays * int(rows.sum())
    if name in _SIGNED_MAGIC and cells % 2 == 0:
        return {"support": f"1..{cells // 2},-{cells // 2}..-1"}
    doubled = [weights * (cells + 1) for weights in (rows, columns)]
    if name in _SIGNED_MAGIC:
        row_sums, column_sums = (_listed(sums // 2) for sums in doubled)
        raise InputError(
            f"an {name} of {cells} cells holds 0, which is an empty cell here; shift it by adding "
            f"{(cells + 1) // 2} to each entry, and state that as --rows {format_weights(rows)} "
            f"--columns {format_weights(columns)}{f' --arrays {arrays}' * (arrays > 1)} --integer "
            f"--signed --support 1..{cells} --row-sums {row_sums} --column-sums {column_sums}"
        )
    if not (is_constant(rows) and is_constant(columns)):
        raise InputError(f"an {name} has one weight for its rows, and one for its columns")
    row_sum, column_sum = (int(sums[0]) for sums in doubled)
    if row_sum % 2 or column_sum % 2:
        raise InputError(f"there is no such {name}: on 1..{cells}, a line's sum is no integer")
    return {"support": f"1..{cells}", "row_sums": row_sum // 2, "column_sums": column_sum // 2}


def _listed(sums: Ints) -> str:
    return ",".join(map(str, (sums[:1] if is_constant(sums) else sums).tolist()))
