"""From a user's description to a group."""

import os
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import is_file, read_text
from gha_cp.base.spelling import split_outside_brackets
from gha_cp.base.tokens import integer, positive_integer
from gha_cp.groups.base import Group
from gha_cp.groups.cyclic import CyclicGroup
from gha_cp.groups.dihedral import DicyclicGroup, DihedralGroup
from gha_cp.groups.gap import small_group
from gha_cp.groups.permutation import PermutationGroup, alternating_group, symmetric_group
from gha_cp.groups.product import DirectProduct
from gha_cp.groups.spelling import respelt
from gha_cp.groups.table import TableGroup, table_from_text

_MOST_FACTORS = 30
_NAMED = re.compile(r"([A-Za-z]+)_?[{(]?([0-9]+)[})]?(?:\^([0-9]+))?")
_SMALL_GROUP = re.compile(r"SmallGroup\(([0-9]+),([0-9]+)\)", re.IGNORECASE)
_GENERATORS = re.compile(
    r"Group\(\s*\[(.*)\]\s*\)|Group\((.*)\)|<(.*)>|\[(.*)\]|(\(.*\))", re.DOTALL
)


def _quaternion_group(order: int) -> Group:
    if order < 8 or order & (order - 1):
        raise InputError(f"there is no group Q{order}: the order of Q8, Q16, ... is a power of 2")
    return DicyclicGroup(order // 4)


def _ambiguous_dihedral(n: int) -> Group:
    raise InputError(f"authors disagree on D{n}; write Dih<n> for the dihedral group of order 2n")


_FAMILIES: dict[str, Callable[[int], Group]] = {
    "z": CyclicGroup,
    "c": CyclicGroup,
    "d": _ambiguous_dihedral,
    "dih": DihedralGroup,
    "dic": DicyclicGroup,
    "q": _quaternion_group,
    "s": symmetric_group,
    "a": alternating_group,
}


class _UnknownNameError(InputError):
    """The text names no group, so it may name a file."""


def parse_group(description: object) -> Group:
    r"""A group from its name, permutation generators, a Cayley table, or a file holding a table.

    >>> [parse_group(text).name for text in ("Z3xZ9", r"\mathbb{Z}_{25}", "GF(25)")]
    ['Z3xZ9', 'Z25', 'Z5xZ5']
    """
    if isinstance(description, Group):
        return description
    if isinstance(description, str):
        try:
            return _named_group(description)
        except _UnknownNameError:
            if description != "-" and not is_file(description):
                return _pasted_group(description)
    if isinstance(description, str | os.PathLike):
        return table_from_text(read_text(description))
    if isinstance(description, Mapping):
        if isinstance(factors := description.get("factors"), list):
            return DirectProduct([parse_group(factor) for factor in factors])
        if "table" in description:
            return TableGroup(description["table"], str(description.get("name", "")))
    elif isinstance(description, list | tuple):
        if all(isinstance(item, str) for item in description):
            return PermutationGroup(description)
        return TableGroup(description)
    raise _unknown(description)


def _pasted_group(text: str) -> Group:
    try:
        return _named_group(respelt(text))
    except _UnknownNameError:
        raise _unknown(text) from None


@lru_cache(maxsize=64)
def _named_group(text: str) -> Group:
    try:
        names = split_outside_brackets(text.replace("\u00d7", "x"), "x")
    except InputError:
        raise _unknown(text) from None
    limits.require_within(len(names), _MOST_FACTORS, "the number of factors")
    factors = [factor for name in names for factor in _factors(name, text)]
    return factors[0] if len(factors) == 1 else DirectProduct(factors)


def _factors(name: str, whole: str) -> list[Group]:
    tight = "".join(name.split())
    if (named := _NAMED.fullmatch(tight)) and named[1].lower() in _FAMILIES:
        if re.search(r"[0-9]\s+[0-9]", name):
            raise InputError(
                f"{quoted(name)} has two numbers, as a PDF gives a power of a group; "
                "write it like Z5^2 or Z25"
            )
        copies = positive_integer(named[3] or 1, "the power of a group")
        limits.require_within(copies, _MOST_FACTORS, "the number of factors")
        return [_FAMILIES[named[1].lower()](integer(named[2], "the number in a group"))] * copies
    if small := _SMALL_GROUP.fullmatch(tight):
        return [small_group(integer(small[1], "the order"), integer(small[2], "the number"))]
    if (listed := _GENERATORS.fullmatch(name)) and not any(map(str.isupper, name[1:])):
        inside = next(part for part in listed.groups() if part is not None)
        return [PermutationGroup(split_outside_brackets(inside, ",;") if inside.strip() else [])]
    raise _unknown(whole)


def _unknown(description: object) -> InputError:
    return _UnknownNameError(
        f"{quoted(description)} is neither a group nor a file; write Z19, Z3xZ9, Dih25, Dic3, Q8, "
        'S4, A5, SmallGroup(16,3), generators such as "(1,2,3),(1,2)", or a Cayley table\'s file'
    )
