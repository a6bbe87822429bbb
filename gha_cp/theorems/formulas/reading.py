"""A user's formula, as its file states it."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.expressions import Expression
from gha_cp.base.files import PathLike, name_of, read_text
from gha_cp.base.spelling import as_text, split_outside_brackets
from gha_cp.base.structured import load_toml, require_known_keys
from gha_cp.core.options import switch
from gha_cp.core.problem.record import overridden
from gha_cp.core.problem.sources import REMARKS
from gha_cp.core.properties import option_names
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import parse_arithmetic
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.values import parse_values

MOST_CHARACTERS = 1_000_000
MOST_RUNS = 5_000
MOST_CASES = 200
AXES = ("row", "column", "entry", "array")  # the last only in a set, and only if it is wanted
_BACKWARD = ("backward_rows", "backward_columns")
_DOTS = r"\s*(?:\.\.\.?|\u2026|\\[lc]?dots)\s*"


class IndexRange(NamedTuple):
    """`first..last`, or `first, second, ..., last`."""

    first: Expression
    second: Expression | None
    last: Expression

    @classmethod
    def parse(cls, given: object, what: str) -> Self:
        ends = re.split(_DOTS, as_text(given, what, 1000)) if isinstance(given, str) else []
        terms = split_outside_brackets(ends[0].removesuffix(",")) if len(ends) == 2 else []
        if len(terms) not in (1, 2):
            forms = '"0..n-1" or "1, 3, ..., n"'
            raise InputError(f"{what} must be a range such as {forms}, not {quoted(given)}")
        first, *second, last = (parse_arithmetic(x, what) for x in (*terms, ends[1].lstrip(",")))
        return cls(first, second[0] if second else None, last)


class WrittenRun(NamedTuple):
    name: str
    i: IndexRange | None
    cell: tuple[Expression, ...]


class Branch(NamedTuple):
    """The runs for some of the parameter's values, and the rows and columns that read backward."""

    values: tuple[Values, ...]
    runs: tuple[WrittenRun, ...]
    backward: tuple[tuple[IndexRange, ...], ...]


@dataclass(frozen=True)
class Formula:
    statement: Statement
    branches: tuple[Branch, ...]
    cyclic: bool
    directed: bool  # whether it gives the directions of the lines for a tour

    @classmethod
    def load(cls, path: PathLike, **options: Any) -> Self:
        """Options override the file's."""
        text, name = read_text(path), name_of(path)
        limits.require_within(len(text), MOST_CHARACTERS, f"the length of {name}")
        return cls.from_table(load_toml(text, name), name, **options)

    @classmethod
    def from_table(cls, table: dict[str, Any], name: str, **options: Any) -> Self:
        own = ("for", "runs", "cases", "cyclic", *_BACKWARD)
        require_known_keys(table, ("problem", *own, *option_names(), *REMARKS), name)
        cases = _tables(table, "cases", name, MOST_CASES)
        shared = _tables(table, "runs", name, MOST_RUNS)
        if ("for" in table) == bool(cases):
            raise InputError(f'{name} needs for = "n = 3, 5, ...", once or in each of its cases')
        for case in cases:
            require_known_keys(case, ("for", "runs", *_BACKWARD, *REMARKS), f"a case of {name}")
        listed = [_tables(case, "runs", name, MOST_RUNS) for case in cases] or [[]]
        total = sum(len(shared) + len(runs) for runs in listed)
        limits.require_within(total, MOST_RUNS, f"the number of runs in {name}")
        if not all(shared or runs for runs in listed):
            raise InputError(f"{name} lists no runs")
        texts = [case.get("for") for case in cases or [table]]
        parsed = [parse_values(text) for text in texts]
        stated = overridden({key: table[key] for key in option_names() if key in table}, options)
        every = [part for text in texts for part in (text if isinstance(text, list) else [text])]
        statement = Statement.parse(table.get("problem"), values=every, **stated)
        if (letter := statement.parameter) == "i":
            raise InputError("i is the index of a run; give the parameter another letter")
        if statement.skeleton:
            statement = replace(statement, skeleton="consecutive")
        common = _runs(shared, "run {}", letter)
        branches = tuple(
            Branch(
                values,
                common + _runs(runs, f"run {{}} of case {number}", letter),
                tuple(_lines(table, key, letter) + _lines(case, key, letter) for key in _BACKWARD),
            )
            for number, ((_, values), runs, case) in enumerate(
                zip(parsed, listed, cases or [{}], strict=True), 1
            )
        )
        placed = (run for branch in branches for run in branch.runs if len(run.cell) == len(AXES))
        if not statement.is_set and (run := next(placed, None)):
            raise InputError(f"{run.name} names an array, but {statement} is no set of arrays")
        directed = any(key in part for part in (table, *cases) for key in _BACKWARD)
        cyclic = switch(table.get("cyclic", False), "cyclic")
        return cls(statement, branches, cyclic, directed and statement.compatible)

    def branch_for(self, case: checker.Case) -> Branch:
        case.meter.pay(len(self.statement.values))
        found = [branch for branch in self.branches if any(map(case.among, branch.values))]
        if len(found) != 1:
            where = f"{self.statement.parameter} = {case.n.a}"
            raise InputError(f"{where} is in {len(found) or 'none'} of the formula's cases")
        return found[0]


def _tables(table: dict[str, Any], key: str, name: str, most: int) -> list[dict[str, Any]]:
    found = table.get(key, [])
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise InputError(f"{key} in {name} must be a list of tables, not {quoted(found)}")
    limits.require_within(len(found), most, f"the number of {key} in {name}")
    return found


def _lines(table: dict[str, Any], key: str, letter: str) -> tuple[IndexRange, ...]:
    """A line, a range of lines, or a list of these."""
    given = table.get(key, [])
    listed = given if isinstance(given, list) else [given]
    limits.require_within(len(listed), MOST_CASES, f"the length of {key}")
    ranges = tuple(
        IndexRange.parse(item, key)
        if isinstance(item, str) and re.search(_DOTS, item)
        else IndexRange(line := parse_arithmetic(item, key), None, line)
        for item in listed
    )
    if stray := set().union(*(x.letters for ends in ranges for x in ends if x)) - {letter}:
        raise InputError(f"{key} uses the letter {min(stray)}, which has no value there")
    return ranges


def _runs(tables: list[dict[str, Any]], naming: str, letter: str) -> tuple[WrittenRun, ...]:
    return tuple(_run(table, naming.format(n), letter) for n, table in enumerate(tables, 1))


def _run(table: dict[str, Any], name: str, letter: str) -> WrittenRun:
    require_known_keys(table, ("i", *AXES), name)
    if missing := [axis for axis in AXES[:3] if axis not in table]:
        raise InputError(f"{name} has no {missing[0]}")
    index = IndexRange.parse(table["i"], f"i in {name}") if "i" in table else None
    cell = tuple(
        parse_arithmetic(table[axis], f"the {axis} of {name}") for axis in AXES if axis in table
    )
    stray = set().union(*(x.letters for x in cell)) - ({letter, "i"} if index else {letter})
    stray |= set().union(*(x.letters for x in index or () if x)) - {letter}
    if stray:
        raise InputError(f"{name} uses the letter {min(stray)}, which has no value there")
    return WrittenRun(name, index, cell)
