"""The names and values of a problem's options."""

from enum import StrEnum
from typing import TypeVar

import numpy as np

from gha_cp.errors import InputError, quoted, suggestion

OPTIONS = (
    "rows",
    "columns",
    "group",
    "support",
    "relative",
    "subgroup",
    "multiplicity",
    "signed",
    "sum",
    "integer",
    "simple",
    "alternating",
    "compatible",
    "period",
    "cycles",
    "skeleton",
    "frame",
)


class Sum(StrEnum):
    ZERO = "zero"
    NONZERO = "nonzero"
    ANY = "any"


class Simple(StrEnum):
    ANY = "any"
    NATURAL = "natural"
    GLOBAL = "global"


_Choice = TypeVar("_Choice", bound=StrEnum)


def choice(kind: type[_Choice], value: object, option: str) -> _Choice:
    if isinstance(value, str) and value.strip().lower() in list(kind):
        return kind(value.strip().lower())
    raise InputError(f"{option} cannot be {quoted(value)}; {suggestion(value, map(str, kind))}")


def switch(value: object, option: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{option} must be true or false, not {quoted(value)}")
    return bool(value)
