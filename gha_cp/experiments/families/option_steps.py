"""The loops over a family's options: lists of alternatives, and text with `{formulas}` in it."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.files import is_file
from gha_cp.core.options import switch
from gha_cp.core.properties import PROPERTIES, Property
from gha_cp.experiments.expressions import SweepFormula, Values
from gha_cp.experiments.families.shape_steps import CELLS
from gha_cp.experiments.families.steps import LetterRange, Step, step_for
from gha_cp.groups import CyclicGroup, DirectProduct, Group, groups_of_order, parse_group

_BRACES = re.compile(r"\{([^{}]*)\}")
_ALL_GROUPS = re.compile(r"\s*all(?:\s+groups)?(?:\s+of\s+order\s+(.+))?\s*", re.IGNORECASE)
_LONE_LETTER = re.compile(r"(?<=[_(])[A-Za-z](?![A-Za-z0-9])")
_SEQUENCES = ("rows", "columns", "support", "subgroup")
_groups_of_order = lru_cache(maxsize=4)(groups_of_order)


class _Text:
    """An option's value, in which braces round a formula of known letters are filled in."""

    def __init__(self, value: object, letters: Collection[str]) -> None:
        self._value = value
        self._formulas: dict[str, SweepFormula] = {}
        for inside in _BRACES.findall(value) if isinstance(value, str) else ():
            try:
                formula = SweepFormula(inside, letters)
            except InputError:
                continue
            if formula.letters and formula.letters <= set(letters):
                self._formulas[inside] = formula
        self.letters = {letter for formula in self._formulas.values() for letter in formula.letters}

    def filled(self, known: Values) -> Any:
        def fill(braces: re.Match[str]) -> str:
            formula = self._formulas.get(braces[1])
            return str(formula(known)) if formula else braces[0]

        return _BRACES.sub(fill, str(self._value)) if self._formulas else self._value


def alternatives(option: str, value: object) -> list[Any]:
    if not isinstance(value, list | tuple):
        return [value]
    if not value:
        raise InputError(f"the list for {option} is empty")
    takes_a_list = option in _SEQUENCES or option.endswith("_sums")
    is_one_sequence = takes_a_list and all(isinstance(item, int) for item in value)
    is_one_table = option in ("group", "skeleton") and isinstance(value[0], list | tuple)
    return [value] if is_one_sequence or is_one_table else list(value)


def option_step(option: str, value: object, letters: Collection[str]) -> Step:
    listed = alternatives(option, value)
    for declared in PROPERTIES:
        if declared.name == option:
            listed = [_checked(declared, item) for item in listed]
    texts = [_Text(item, letters) for item in listed]
    needs = [letter for text in texts for letter in text.letters]
    return step_for(option, needs, lambda known: [text.filled(known) for text in texts])


def _checked(declared: Property, value: object) -> object:
    """A switch or a choice is settled here, so that a constraint can compare it."""
    if not declared.metavar:
        return switch(value, declared.name)
    if not declared.choices or (declared.default is None and value in (False, None)):
        return value if value is not False else None
    if (word := str(value).strip().lower()) not in declared.choices:
        hint = suggestion(value, map(str, declared.choices))
        raise InputError(f"{declared.name} cannot be {quoted(value)}; {hint}")
    return word


def group_follows_shape(value: object) -> bool:
    """Whether the option says "all groups", of whatever order fits."""
    matches = (_ALL_GROUPS.fullmatch(str(item)) for item in alternatives("group", value))
    return any(match and not match[1] for match in matches)


def group_step(value: object, letters: Collection[str]) -> Step:
    sources: list[Group | LetterRange | _Text | None] = []
    needs: set[str] = set()
    for item in alternatives("group", value):
        every = _ALL_GROUPS.fullmatch(item) if isinstance(item, str) else None
        if every and every[1]:
            sources.append(orders := LetterRange(every[1].strip().strip("{}"), letters))
            for formula in orders.formulas:
                formula.require_letters(letters)
                needs |= formula.letters
        elif every:
            sources.append(None)
            needs |= {CELLS, "multiplicity", "relative"}
        else:
            text = _Text(_with_braces(item, letters), letters)
            sources.append(text if text.letters else parse_group(item))
            needs |= text.letters

    def groups(known: Values) -> Iterator[Group]:
        for source in sources:
            if isinstance(source, Group):
                yield source
            elif isinstance(source, _Text):
                yield parse_group(source.filled(known))
            elif isinstance(source, LetterRange):
                for order in source.values(known):
                    yield from _groups_of_order(order)
            else:
                outside = 2 * known[CELLS] // max(known["multiplicity"], 1)
                yield from _groups_of_order(outside + known["relative"])

    return step_for("group", needs, groups)


def _with_braces(group: object, letters: Collection[str]) -> object:
    """Z_n and GF(q) need no braces round their letter."""

    def braced(index: re.Match[str]) -> str:
        return f"{{{index[0]}}}" if index[0] in letters else index[0]

    is_name = isinstance(group, str) and not is_file(group)
    return _LONE_LETTER.sub(braced, str(group)) if is_name else group


def _is_cyclic(group: Group) -> bool:
    if isinstance(group, DirectProduct):
        orders = [factor.order for factor in group.factors]
        return math.lcm(*orders) == group.order and all(map(_is_cyclic, group.factors))
    if isinstance(group, CyclicGroup):
        return True
    return group.is_abelian and group.order in group.periods(np.arange(group.order))


# What a constraint may ask about a family's groups.
GROUP_FACTS: dict[str, Callable[[Group], object]] = {
    "v": lambda group: group.order,
    "abelian": lambda group: group.is_abelian,
    "cyclic": _is_cyclic,
}


def group_fact_step(fact: str) -> Step:
    return step_for(fact, ["group"], lambda known: [GROUP_FACTS[fact](known["group"])])
