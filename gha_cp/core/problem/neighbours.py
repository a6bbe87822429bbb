"""Related designs: the magic arrays, which options state, and those that are refused by name."""

from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Ints
from gha_cp.core.problem.weights import format_weights, is_constant

_SIGNED_MAGIC = ("SMA", "SMR", "SMS", "SMAS")
MAGIC = (*_SIGNED_MAGIC, "MR", "MRS")
_NO_OPTIONS = "no options state it"
# What each is, and what to do instead.
REFUSED = {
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


def magic_options(name: str, rows: Ints, columns: Ints, arrays: int) -> dict[str, Any]:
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
