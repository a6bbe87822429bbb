"""A parameter's values, as in `n = 3, 5, ...`."""

import re
from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import count, groupby, pairwise

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.theorems.checker import MOST_NUMBER, Values

_MOST_CHARACTERS = 2000
_MOST_TERMS = 10_000
_NUMBER = r"-?[0-9]+"
_FORMS = '"n = 3, 5, ...", "n = 3, 5, ..., 99" or "n >= 3"'


def parse_values(given: object) -> tuple[str, tuple[Values, ...]]:
    """The letter and its values. A list of texts, or `;` between them, stands for their union."""
    texts = given.split(";") if isinstance(given, str) else given
    if not (isinstance(texts, list | tuple) and texts and all(isinstance(x, str) for x in texts)):
        raise InputError(f"the parameter's values are written {_FORMS}, not {quoted(given)}")
    terms = sum(text.count(",") + 1 for text in texts)
    limits.require_within(terms, _MOST_TERMS, "the number of terms in the parameter's values")
    parsed = [_one_text(text) for text in texts]
    if len({letter for letter, _ in parsed}) > 1:
        raise InputError(f"{quoted(given)} has more than one parameter")
    return parsed[0][0], tuple(values for _, listed in parsed for values in listed)


def holds(listed: Iterable[Values], n: int) -> bool:
    return any(
        n >= first and (n - first) % step == 0 and (last is None or n <= last)
        for first, step, last in listed
    )


def in_order(listed: Iterable[Values]) -> Iterator[int]:
    """Each value once, from the least."""
    each = (count(a, step) if b is None else range(a, b + 1, step) for a, step, b in listed)
    return (n for n, _ in groupby(merge(*each)))


def _one_text(text: str) -> tuple[str, list[Values]]:
    limits.require_within(len(text), _MOST_CHARACTERS, "the length of one list of values")
    plain = re.sub(r"\\[lc]?dots|\u2026", "...", re.sub(r"[\s$]", "", text))
    plain = re.sub(r"\\geq?|\u2265", ">=", plain)
    found = re.fullmatch(
        rf"([A-Za-z])(?:>=({_NUMBER})|=({_NUMBER}(?:,{_NUMBER})*)(,?\.\.\.(?:,?({_NUMBER}))?)?)",
        plain,
    )
    if not found:
        raise InputError(f"cannot read the values {quoted(text)}; write {_FORMS}")
    letter, least, listed, dots, end = found.groups()
    terms = [int(term) for term in (least or listed).split(",")]
    last = None if end is None else int(end)
    limits.require_within(max(map(abs, [*terms, last or 0])), MOST_NUMBER, "a parameter's value")
    gaps = [b - a for a, b in pairwise(terms)]
    if any(gap <= 0 for gap in gaps) or (last is not None and last < terms[-1]):
        raise InputError(f"the values {quoted(text)} must increase")
    if least:
        return letter, [Values(terms[0])]
    if not dots:
        return letter, [Values(n, 1, n) for n in terms]
    # 3, 4, 7, 8, ... is two classes. A pattern of several gaps must be seen to repeat.
    for classes in range(1, max(len(gaps), 2) if gaps else 0):
        if gaps[classes:] == gaps[:-classes]:
            return letter, [Values(n, sum(gaps[:classes]), last) for n in terms[:classes]]
    raise InputError(f"it is not clear how {quoted(text)} goes on; list more values")
