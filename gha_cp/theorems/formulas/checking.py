"""Whether a formula holds for every value, and where it first fails."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile
from typing import NamedTuple

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError, InternalError
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.verification import verify
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Case, Failure, Malformed, Undecided, Values
from gha_cp.theorems.formulas.reading import Formula
from gha_cp.theorems.formulas.rewriting import affine_runs, first_diagonal
from gha_cp.theorems.records import (
    ArrayFamily,
    Theorem,
    WrongTheoremError,
    array_of,
    require_in_range,
)
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.timing import TimedMeter
from gha_cp.theorems.tours import placed
from gha_cp.theorems.values import in_order

MOST_STEPS = 5_000_000
# What cannot be decided is tried on the first members, which can show a failure but prove nothing.
_TRIED_MEMBERS = 12
_BUILT_CELLS = 200_000


class Fault(NamedTuple):
    value: int
    violation: Violation


class FormulaVerdict(NamedTuple):
    """A theorem, or a fault, or neither. With `undecided` parts, a fault may not be the first."""

    theorem: Theorem | None = None
    fault: Fault | None = None
    undecided: str = ""


def check_formula(formula: Formula, budget: Budget) -> FormulaVerdict:
    try:
        return _verdict(formula, budget)
    except TimeoutError:
        return FormulaVerdict(undecided=f"the formula, because {budget.timeout_reason}")
    except Malformed as error:
        with suppress(Malformed, TimeoutError):
            if fault := _first_tried_fault(formula, budget, None):
                return FormulaVerdict(fault=fault)
        raise InputError(str(error)) from None


def member_cells(formula: Formula, n: int, most: int) -> tuple[list[Ints], int]:
    """The cells of one member as `Theorem.cells` gives them, and its first diagonal.

    Raises the checker's errors.
    """
    case, problem = Case(Values(n, 1, n), checker.Meter(MOST_STEPS)), formula.statement.checked
    runs = affine_runs(case, formula, problem)
    rows, columns, *others = ArrayFamily.of(case, runs, (0, 0)).cells(n, most)
    return [rows - 1, columns - 1, *others], first_diagonal(case, problem, runs).a


def _verdict(formula: Formula, budget: Budget) -> FormulaVerdict:
    statement = formula.statement
    undecided = [f"the option {option}" for option in statement.undecided]
    failure = None
    unordered = replace(statement, simple=None, cycles=False, alternating=False, compatible=False)
    for asked in () if statement.changes_meaning else dict.fromkeys([statement, unordered]):
        try:
            families = _families(formula, asked, budget)
        except Undecided as part:
            undecided.append(str(part))
        except Failure as found:
            if not (other_orders := _other_orders(formula, found)):
                failure = found
                break
            if not undecided and (fault := _fault_at(formula, found.value or 0, budget)):
                return FormulaVerdict(fault=fault)
            undecided.append(other_orders)
        else:
            if not undecided:
                return FormulaVerdict(Theorem(statement, families))
            break
    parts = "; ".join(dict.fromkeys(undecided))
    least = None if failure is None else failure.value
    if undecided and (fault := _first_tried_fault(formula, budget, least)):
        return FormulaVerdict(fault=fault)
    if failure is None or least is None:
        return FormulaVerdict(undecided=parts)
    fault = _fault_at(formula, least, budget, failure)
    return FormulaVerdict(None, fault, "" if least == next(in_order(statement.values)) else parts)


def _families(formula: Formula, asked: Statement, budget: Budget) -> list[ArrayFamily]:
    problem, families = asked.checked, []

    def check(case: Case) -> None:
        budget.report(f"checking {asked.parameter} = {case.values}")
        runs = affine_runs(case, formula, problem)
        first = first_diagonal(case, problem, runs)
        if problem.compatible:
            runs = placed(case, problem, runs)
        checker.check_runs(case, problem, runs, first)
        families.append(ArrayFamily.of(case, runs, first))
        case.meter.pay(len(families))  # the checker will look through them all for this case

    checker.for_all(asked.values, check, TimedMeter(MOST_STEPS, budget))
    return families


def _other_orders(formula: Formula, failure: Failure) -> str:
    """The formula's lines were read in one way, and the problem may allow another."""
    asked = formula.statement
    where = f"{asked.parameter} = {failure.value} ({failure})"
    if failure.property == "alternating" and asked.multiplicity % 2 == 0 and not asked.integer:
        return f"which sign v/2 takes; with +, the signs fail at {where}"
    # Under a tour, a line is read from its first cell.
    other_starts = asked.compatible and checker.may_rotate(asked.checked)
    other_lines = other_starts or asked.simple not in ("natural", "global")
    free = {"simple": other_lines, "cycles": other_lines, "compatible": True}
    if formula.directed or not free.get(failure.property):
        return ""
    hint = "; backward_rows and backward_columns reverse lines" * (failure.property == "compatible")
    return f"orderings other than the natural ones, which fail at {where}{hint}"


def _first_tried_fault(formula: Formula, budget: Budget, below: int | None) -> Fault | None:
    """A fault among the first members, if all before it are shown to be valid."""
    values = takewhile(lambda n: below is None or n < below, in_order(formula.statement.values))
    for n in islice(values, _TRIED_MEMBERS):
        violations = _violations(formula, n, budget)
        if violations is None or (violations and not violations[0].decided):
            return None
        if violations:
            return Fault(n, violations[0])
    return None


def _fault_at(
    formula: Formula, n: int, budget: Budget, failure: Failure | None = None
) -> Fault | None:
    """The ordinary verifier's violation. For a member too large to build, the checker's."""
    violations = _violations(formula, n, budget)
    if violations and violations[0].decided:
        return Fault(n, violations[0])
    if failure and violations == []:
        raise InternalError(f"the checker refuses a valid member, at {n}: {failure}")
    return Fault(n, Violation(failure.property, failure.message)) if failure else None


def _violations(formula: Formula, n: int, budget: Budget) -> list[Violation] | None:
    """Those of one member, the decided ones first. None if it cannot be built."""
    if budget.expired:
        raise TimeoutError
    try:
        checker.Sizes(Case(Values(n, 1, n), checker.Meter(MOST_STEPS)), formula.statement.checked)
        if formula.statement.cells(n) > _BUILT_CELLS:
            return None
        cells, first = member_cells(formula, n, 2 * _BUILT_CELLS)
    except Failure as failure:
        return [Violation(failure.property, failure.message)]
    except (Undecided, Malformed, WrongTheoremError):
        return None
    problem = formula.statement.problem(n)
    try:
        if problem.integer:
            require_in_range(cells, problem)
        for name, lines, count in zip(("row", "column"), cells, problem.shape, strict=False):
            if len(outside := lines[(lines < 0) | (lines >= count)]):
                return [Violation("weights", f"{name} {outside[0] + 1} is outside the array")]
        if len(zeros := (cells[2] % problem.group.order == 0).nonzero()[0]):
            where = f"row {cells[0][zeros[0]] + 1}, column {cells[1][zeros[0]] + 1}"
            return [Violation("support", f"0 is not in the support but is used, first at {where}")]
        array = array_of(problem, cells if formula.directed else cells[:3])
    except InputError as error:
        return [Violation("support" if "outside" in str(error) else "cells", str(error))]
    if problem.simple == "global" and not problem.compatible:
        # There is no other ordering to look for, so the violation can name the zero stretch.
        array = array.with_orders(*(array.natural_order(side) for side in Side))
    report = verify(array, problem, time_limit=max(min(budget.remaining, 2), 0.01))
    violations = list(report.violations)
    if formula.statement.skeleton:
        (height, width), h = problem.shape, problem.row_weights[0]
        off = (array.columns - array.rows * width // height - first % width) % width >= h
        for cell in off.nonzero()[0][:1]:
            stray = checker.misplaced("skeleton", array.rows[cell] + 1, array.columns[cell] + 1)
            violations.append(Violation("skeleton", f"{stray} on which row 1 lies"))
    return sorted(violations, key=lambda violation: not violation.decided)
