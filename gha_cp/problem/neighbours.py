"""Names of related designs. They are refused, with the options that state them where any do."""

from collections.abc import Callable
from typing import NamedTuple


class Size(NamedTuple):
    """c arrays of m rows with h cells and n columns with k cells."""

    m: int
    n: int
    h: int
    k: int
    c: int = 1

    @property
    def cells(self) -> int:
        return self.c * self.m * self.h

    @property
    def options(self) -> str:
        arrays = f" --arrays {self.c}" * (self.c > 1)
        return f"--rows {self.h}^{self.m} --columns {self.k}^{self.n}{arrays} --integer --signed"


def _signed_magic(size: Size | None) -> str:
    if size is None:
        return "for an even number N of cells, use --integer --signed --support -N/2..-1,1..N/2"
    if size.cells % 2:
        return "with an odd number of cells it holds 0, which is an empty cell here"
    half = size.cells // 2
    return f"state it as {size.options} --support 1..{half},-{half}..-1"


def _magic(size: Size | None) -> str:
    if size is None:
        return "on 1..N, use --integer --signed --support 1..N with --row-sums and --column-sums"
    doubled = [weight * (size.cells + 1) for weight in (size.h, size.k)]
    if any(total % 2 for total in doubled):
        return f"on 1..{size.cells} there is none, since a line's sum would be no integer"
    sums = f"--row-sums {doubled[0] // 2} --column-sums {doubled[1] // 2}"
    return f"on 1..{size.cells}, state it as {size.options} --support 1..{size.cells} {sums}"


def _always(advice: str) -> Callable[[Size | None], str]:
    return lambda _: advice


_NO_OPTIONS = _always("no options state it")
_NEIGHBOURS: dict[str, tuple[str, Callable[[Size | None], str]]] = {
    "SMA": ("a signed magic array", _signed_magic),
    "SMR": ("a signed magic rectangle", _signed_magic),
    "SMS": ("a signed magic square", _signed_magic),
    "SMAS": ("a signed magic array set", _signed_magic),
    "MR": ("a magic rectangle", _magic),
    "MRS": ("a magic rectangle set", _magic),
    "MS": ("a magic square", _always("--row-sums and --column-sums state all but its diagonals")),
    "MPF": ("a magic partially filled array", _always("use --signed, --support and given sums")),
    "ASM": (
        "an alternating sign matrix",
        _always("give its weights to gha nasm, with --left + --right + --top + --bottom +"),
    ),
    "H_S": ("a shiftable Heffter array", _always("write SH(...), or use --shiftable")),
    "SH*": ("a kind of globally simple Heffter array", _always("--simple global asks for less")),
    "HS": ("a Heffter space or system", _NO_OPTIONS),
    "D": ("a Heffter system", _NO_OPTIONS),
    "LS": ("a Latin square", _NO_OPTIONS),
}
SETS = ("SMAS", "MRS")


def is_neighbour(name: str) -> bool:
    return name in _NEIGHBOURS


def refusal(name: str, size: Size | None) -> str:
    """What the design is, and how to state it. `size` is None if its parameters are not numbers."""
    what, advice = _NEIGHBOURS[name]
    return f"is {what}, which has no notation here; {advice(size)}"
