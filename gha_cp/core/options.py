"""The values that options take."""

from enum import StrEnum
from typing import NamedTuple, TypeVar

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.tokens import positive_integer


class Sum(StrEnum):
    """What each line must add up to.

    >>> from gha_cp import Problem
    >>> Problem.parse("NH(3;3)").sum is Sum.NONZERO
    True
    """

    ZERO = "zero"
    NONZERO = "nonzero"
    ANY = "any"


class Simple(StrEnum):
    """How a simple line is read: in any order, cyclically from some entry, or from the first.

    >>> from gha_cp import Problem
    >>> Problem.parse("H(4;4)", simple="global").simple is Simple.GLOBAL
    True
    """

    ANY = "any"
    NATURAL = "natural"
    GLOBAL = "global"


class Frame(NamedTuple):
    """The first and last sign of each row, then of each column. 0 leaves a sign free.

    >>> from gha_cp import Problem
    >>> frame = Problem.nasm("2,2", "2,2", frame={"left": "+?"}).frame
    >>> frame.left, frame.to_dict()
    ((1, 0), {'left': '+?'})
    """

    left: tuple[int, ...]
    right: tuple[int, ...]
    top: tuple[int, ...]
    bottom: tuple[int, ...]

    def to_dict(self) -> dict[str, str]:
        return {
            edge: "".join("?+-"[sign] for sign in signs)
            for edge, signs in self._asdict().items()
            if any(signs)
        }


_Choice = TypeVar("_Choice", bound=StrEnum)


def choice(kind: type[_Choice], value: object, option: str) -> _Choice:
    if isinstance(value, str) and value.strip().lower() in kind.__members__.values():
        return kind(value.strip().lower())
    raise InputError(f"{option} cannot be {quoted(value)}; {suggestion(value, map(str, kind))}")


def switch(value: object, option: str) -> bool:
    # NumPy's Boolean is known by its name, since `gha --help` must not wait for NumPy.
    if type(value).__name__ != "bool":
        raise InputError(f"{option} must be true or false, not {quoted(value)}")
    return bool(value)


def bounded(value: object, what: str, limit: int) -> int:
    number = positive_integer(value, what)
    limits.require_within(number, limit, what)
    return number
