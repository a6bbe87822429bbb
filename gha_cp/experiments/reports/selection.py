"""Choosing among a store's records."""

import heapq
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.files import is_file
from gha_cp.base.tokens import positive_integer
from gha_cp.constructions.table import applicable
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.experiments.cases import id_of, statement_of
from gha_cp.experiments.expressions import SweepFormula, Values, split_formulas
from gha_cp.experiments.storage.records import Record, field_names
from gha_cp.experiments.storage.store import Store

Formulas = str | Sequence[str]
_COVERED = "covered"


def select(
    store: Store,
    where: Formulas = (),
    *,
    families: Sequence[str] = (),
    smallest: int | None = None,
    by: Formulas = (),
) -> Iterator[Record]:
    """The records that meet every condition, such as `status == 'unknown' and n <= 20`.

    With `smallest`, only so many of those with the fewest cells, for each value of `by`.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("NH(n;3)", ranges={"n": "3..6"}), "runs.db")
    >>> with Store("runs.db") as store:
    ...     [record.n for record in select(store, "n % 2 == 0")]
    [4, 6]
    """
    conditions = checked(store, [where] if isinstance(where, str) else where)
    records = iter(store)
    if families:
        names = [families] if isinstance(families, str) else families
        known = store._families()
        for name in set(names).difference(known):
            raise InputError(
                f"{store.path} has no family {quoted(name)}; {suggestion(name, known)}"
            )
        records = (record for record in records if record.family in names)
    if conditions:
        records = (record for record in records if _meets(record, conditions))
    if smallest is None:
        return records
    return _smallest(records, positive_integer(smallest, "smallest"), checked(store, listed(by)))


def named(records: Iterable[Record], case: str) -> list[Record]:
    """The records that an id's first digits, a name, a notation or a problem's file may stand for.

    A notation leaves options out, so it also names problems that have more of them.
    """
    if re.fullmatch(r"[0-9a-f]{6,}", case):
        return [record for record in records if record.id.startswith(case)]
    if (" over " in case or " with " in case) and not is_file(case):
        return [record for record in records if record.name == case]
    problem = Problem.parse(case)
    exact = id_of(statement := statement_of(problem), False)
    stated = dict.fromkeys(["relative", "multiplicity", "arrays"]) | json.loads(statement)
    # These two have defaults that the notation does not insist on.
    del stated["group"]
    if stated.get("sum") == "zero":
        del stated["sum"]
    found, is_notation = [], case != "-" and not is_file(case)
    for record in records:
        if record.id == exact:
            return [record]
        if is_notation and (record.m, record.n) == problem.member_shape:
            options = record._json(record.statement)
            if all(options.get(key) == value for key, value in stated.items()):
                found.append(record)
    return found


def listed(formulas: Formulas) -> list[str]:
    """Formulas, from a list or from text with commas between them."""
    return list(filter(None, split_formulas(formulas) if isinstance(formulas, str) else formulas))


def checked(store: Store, texts: Sequence[str]) -> list[SweepFormula]:
    if not isinstance(store, Store):
        raise InputError(f"a report takes an open Store, not {quoted(store)}")
    formulas, fields = [SweepFormula(text) for text in texts], (*field_names(), _COVERED)
    if any(not formula.letters.issubset(fields) for formula in formulas):
        known = dict.fromkeys([*fields, *store._letters()])
        formulas = [SweepFormula(text, known) for text in texts]
        for formula in formulas:
            formula.require_letters(known)
    return formulas


def values_of(formulas: Sequence[SweepFormula]) -> Callable[[Record], tuple[Any, ...]]:
    def values(record: Record) -> tuple[Any, ...]:
        fields = _fields(record, formulas)
        found = (formula(fields) for formula in formulas)
        return tuple(str(value) if isinstance(value, list | dict) else value for value in found)

    return values


def sorting_key(values: Sequence[Any]) -> list[tuple[int, Any]]:
    """Nothing, then numbers, then text."""
    return [(0, 0) if x is None else (2, x) if isinstance(x, str) else (1, x) for x in values]


def _fields(record: Record, formulas: Sequence[SweepFormula]) -> Values:
    fields = record.fields()
    # This one needs the problem itself, so it is worked out only on demand.
    if any(_COVERED in formula.letters for formula in formulas):
        problem = record.problem
        fields[_COVERED] = obstruction(problem) is None and any(applicable(problem))
    return fields


def _meets(record: Record, conditions: list[SweepFormula]) -> bool:
    fields = _fields(record, conditions)
    return all(condition(fields) for condition in conditions)


def _smallest(records: Iterator[Record], count: int, by: list[SweepFormula]) -> Iterator[Record]:
    heaps: dict[tuple[Any, ...], list[tuple[int, int, int, Record]]] = defaultdict(list)
    group_of = values_of(by)
    for place, record in enumerate(records):
        heap = heaps[group_of(record)]
        push = heapq.heappush if len(heap) < count else heapq.heappushpop
        push(heap, (-record.cells, -record.group_order, -place, record))
    for group in sorted(heaps, key=sorting_key):
        yield from (entry[-1] for entry in sorted(heaps[group], reverse=True))
