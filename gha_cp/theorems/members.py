"""One member of a theorem or of a formula, through the ordinary verifier."""

import os
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file, name_of
from gha_cp.base.indexing import Ints
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.properties import Scope
from gha_cp.theorems import checker, obstructions
from gha_cp.theorems.catalogue import Member, installed_theorems
from gha_cp.theorems.checker import Values
from gha_cp.theorems.conjecture.building import construction
from gha_cp.theorems.conjecture.merging import merger
from gha_cp.theorems.covering import HANDLED
from gha_cp.theorems.formulas.checking import member_cells
from gha_cp.theorems.formulas.reading import Formula
from gha_cp.theorems.records import (
    Conjecture,
    Theorem,
    WrongTheoremError,
    array_of,
    load,
    translated_errors,
    verified,
)
from gha_cp.theorems.statement import Statement, total_lines
from gha_cp.theorems.values import holds

if TYPE_CHECKING:
    from gha_cp.theorems.proving import Proof

_SCOPE = Scope("a theorem", HANDLED)
Source = Theorem | Conjecture | Formula
_Builder = Callable[[], Sequence[Ints]]


def solve_from(problem: Problem, theorem: "PathLike | Proof") -> Answer:
    """Answer a problem from a theorem's or a formula's file, or from a `Proof`, with no search.

    >>> import gha_cp
    >>> print(solve_from(Problem.parse("H(9;2)"), gha_cp.prove("H(n;2)")).status)
    impossible

    The array is built in linear time, and passes the ordinary verifier. The problem may be the
    transpose of a member, and may ask less than the theorem gives. An installed theorem may be
    given by its name.
    """
    from gha_cp.theorems.proving import Proof, names_a_theorem

    require_problem(problem, "solve_from")
    _SCOPE.require(problem)
    if isinstance(theorem, Proof):
        return answer(problem, theorem._formula or theorem._required(), "the theorem")
    if not isinstance(theorem, str | os.PathLike):
        raise InputError(f"solve_from takes a file or a Proof, not {quoted(theorem)}")
    if not is_file(theorem):
        theorem = next((x.path for x in installed_theorems() if x.name == theorem), theorem)
    source = load(theorem) if names_a_theorem(theorem) else Formula.load(theorem)
    if isinstance(source, Conjecture) and source.is_whole:
        source.check()  # the construction relies on the shapes of the file's blocks
    return answer(problem, source, name_of(theorem))


def answer(problem: Problem, source: Source, name: str) -> Answer:
    parts = source.parts if isinstance(source, Conjecture) else [source]
    members = [
        (part, n, transposed)
        for transposed in (False, True)
        for part in parts
        if (n := _value(part.statement, problem, transposed)) is not None
    ]
    if not (members or isinstance(source, Conjecture)):
        raise InputError(f"{problem} is no member of {source.statement}, which {name} is about")
    for build, transposed, how in _builders(problem, source, members):
        try:
            report = verified(problem, _as_asked(problem, build(), transposed))
        except WrongTheoremError:
            # The problem may ask more than the theorem gives, and more than is possible.
            if obstruction(problem):
                break
            raise
        found = Status.EXISTS, Method.CONSTRUCTION, Evidence.WITNESS, f"{name}, {how}"
        return Answer(problem, *found, report.array, report.holds)
    # What a file says to be impossible is shown again here.
    if failed := obstruction(problem):
        return Answer(problem, Status.IMPOSSIBLE, Method.CONDITIONS, Evidence.THEOREM, failed)
    if not members:
        raise InputError(f"{problem} is none of the arrays that {name} covers")
    part, n, _ = members[0]
    if part.statement.problem(n) == problem and (
        ruled_out := obstructions.obstruction(part.statement, Values(n, 1, n))
    ):
        why = checker.CONDITIONS[ruled_out.reason].__doc__ or ruled_out.reason
        method = Method.ENUMERATION if ruled_out.reason == "exhaustion" else Method.CONDITIONS
        return Answer(problem, Status.IMPOSSIBLE, method, Evidence.THEOREM, why)
    left = f"{name} has no array, and no proof that none exists, for this problem"
    return Answer(problem, Status.UNKNOWN, Method.CONSTRUCTION, None, left)


def installed_array(problem: Problem, member: Member) -> tuple[Array, str]:
    """An installed theorem's array, not yet verified, and where it comes from."""
    source, reason = _installed(member.theorem.path), member.citation
    if isinstance(source, Conjecture):
        h, k = int(problem.row_weights[0]), int(problem.column_weights[0])
        way = construction(*problem.shape, h, k, problem.arrays)
        assert way is not None
        cells, reason = way.build(source), f"{reason}, {way.name}"
    else:
        assert member.value is not None
        cells = _member_cells(source, member.value, problem.skeleton is not None)
    cells = _as_asked(problem, cells, member.transposed)
    if problem.simple and problem.sum != "zero" and member.claims.simple != "global":
        return verified(problem, cells).array, reason  # which finds where each line starts
    return array_of(problem, cells), reason


@cache
def _installed(path: Path) -> Theorem | Conjecture:
    return load(path)


def _as_asked(problem: Problem, cells: Sequence[Ints], transposed: bool) -> Sequence[Ints]:
    rows, columns, entries, *ranks = cells
    if problem.simple in ("natural", "global") and not problem.compatible:
        ranks = []  # they may run backward
    if not transposed:
        return rows, columns, entries, *ranks
    if problem.skeleton is not None:
        # The mirror image in the other diagonal is the one that keeps a diagonal skeleton.
        rows, columns = problem.shape[1] - 1 - rows, problem.shape[0] - 1 - columns
    return columns, rows, entries, *ranks[::-1]


def _builders(
    problem: Problem, source: Source, members: list[tuple[Theorem | Formula, int, bool]]
) -> Iterator[tuple[_Builder, bool, str]]:
    for part, n, transposed in members:
        how = f"{part.statement} at {part.statement.parameter} = {n}"
        if isinstance(part, Formula) or holds(part.exists, n):
            yield partial(_member_cells, part, n, problem.skeleton is not None), transposed, how
    plain = problem.is_uniform and problem.relative == problem.multiplicity == 1
    if not (plain and isinstance(source, Conjecture)):
        return
    h, k = int(problem.row_weights[0]), int(problem.column_weights[0])
    if source.is_whole:
        if way := construction(*problem.shape, h, k, problem.arrays):
            yield partial(way.build, source), False, way.name
    elif problem.arrays == 1:
        for transposed, weights in ((False, (k, h)), (True, (h, k))):
            if build := merger(source, *weights, problem.cells):
                yield build, transposed, "by merging rows of weights 4 and 5"


def _member_cells(part: Theorem | Formula, n: int, on_the_diagonal: bool) -> Sequence[Ints]:
    """If `on_the_diagonal`, the columns are rotated to make the main diagonal the first."""
    if isinstance(part, Formula):
        with translated_errors():
            cells, first = member_cells(part, n, part.statement.cells(n))
    else:
        cells, first = list(part.cells(n)), part.first_diagonal(n)
    if first and on_the_diagonal:
        width = total_lines(part.statement.columns).at(n)
        cells[1] = (cells[1] - first % width) % width
    return cells


def _value(statement: Statement, problem: Problem, transposed: bool) -> int | None:
    """The value of the parameter at which the statement has the problem's weights and support."""
    if statement.multiplicity != problem.multiplicity and "multiplicity" not in statement.undecided:
        return None
    sides = (problem.row_weights, problem.column_weights)[:: -1 if transposed else 1]
    rows, columns = (weights[: len(weights) // problem.arrays] for weights in sides)
    sizes = [(*statement.relative, problem.relative), (*statement.arrays, problem.arrays)]
    for side, weights in ((statement.rows, rows), (statement.columns, columns)):
        sizes.append((*total_lines(side), len(weights)))
        if len(side) == 1:
            sizes.append((*side[0][0], int(weights[0])))
    n = next(((size - a) / b for a, b, size in sizes if b), Fraction(statement.values[0].first))
    if n.denominator > 1 or any(a + b * n != size for a, b, size in sizes):
        return None
    if not holds(statement.values, value := int(n)):
        return None
    for side, weights in ((statement.rows, rows), (statement.columns, columns)):
        start = 0
        for weight, lines in side:
            if np.count_nonzero(weights[start : start + lines.at(value)] != weight.at(value)):
                return None
            start += lines.at(value)
    return value
