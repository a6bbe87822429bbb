"""A theorem's arrays as Lean's checker takes them: whole rows, with their cells in order."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gha_cp.base import limits
from gha_cp.theorems import checker
from gha_cp.theorems.checker import COLUMN, ENTRY, ONE, ROW, ZERO, Affine, Case, Run, Values
from gha_cp.theorems.records import Theorem

MOST_RUNS = 200_000  # in one class

# A tuple stands for a structure of Heffter/Checker/Arrays.lean, and holds its fields in order.
Structure = tuple[Any, ...]


def witnesses(theorem: Theorem, values: Values) -> list[Structure]:
    """Lean's families for these values, which have arrays. Its j counts the values from 0."""
    problem = theorem.statement.checked
    families, size = [], 0

    def add(case: Case) -> None:
        nonlocal size
        bands = _bands(case, problem, _source(case, theorem))
        size += sum(len(runs) for _, _, runs in bands)
        limits.require_within(size, MOST_RUNS, "the number of runs to write for Lean")
        families.append(((case.n.a - values.first) // values.step, case.n.b // values.step, bands))

    checker.for_all([values], add, checker.Meter())
    return families


def _source(case: Case, theorem: Theorem) -> checker.FamilyOfRuns:
    """The family that holds the case. A stored array is a family of one member."""
    case.meter.pay(len(theorem.families) + len(theorem.arrays))
    for values, blocks, first_diagonal in theorem.families:
        if case.among(values):
            plain = [(count, [run[:9] for run in runs]) for count, runs in blocks]
            return checker.FamilyOfRuns(values, plain, first_diagonal)
    array = next(x for x in theorem.arrays if case.among(Values(x.value, 1, x.value)))
    cells = zip(array.rows, array.columns, array.entries, strict=True)
    runs = [[i, 0, 0, j, 0, 0, entry, 0, 0] for i, j, entry in cells]
    return checker.FamilyOfRuns(case.values, [((1, 0), runs)], (array.first_diagonal, 0))


def _bands(
    case: Case, problem: checker.ParametricProblem, family: checker.FamilyOfRuns
) -> list[Structure]:
    """Lean's families have no last member, so one that does not go on is written out."""
    bands = list(_rows(case, problem, family))
    if not case.top:
        return bands
    endless = Values(case.values.first, case.values.step)
    with suppress(checker.Split, checker.Failure, checker.Undecided):
        bands = list(_rows(Case(endless, case.meter), problem, family))
        checker.for_all(
            [endless], lambda x: checker.check_runs(x, problem, *family.restricted(x)), case.meter
        )
        return bands
    case.cut(1)
    raise AssertionError("a case of several values can be cut")


def _rows(
    case: Case, problem: checker.ParametricProblem, family: checker.FamilyOfRuns
) -> Iterator[Structure]:
    """If the rows grow longer, these are the rows of the transposed array."""
    sizes = checker.Sizes(case, problem)
    side = COLUMN if sizes.weights[ROW][0][0].b else ROW
    runs, first_diagonal = family.restricted(case)
    runs = [part for run in runs for part in checker.of_one_sign(case, run)]
    if first_diagonal != ZERO:
        runs = [x for run in runs for x in _rotated(case, run, first_diagonal, sizes.shape[COLUMN])]
    for band in checker.bands(case, checker.single_cells(case, runs, side), side):
        for part in checker.sorted_bands(case, band, 1 - side):
            for rows in _unwrapped(part, sizes) if problem.skeleton else [part]:
                cells = [
                    (
                        (*(x.start[1 - side] - ONE), x.step[1 - side]),
                        (*x.start[ENTRY], x.step[ENTRY]),
                    )
                    for x in rows.across
                ]
                yield rows.lines, (*(rows.first - ONE), rows.stride * (rows.lines != ONE)), cells


def _rotated(case: Case, run: Run, shift: Affine, width: Affine) -> Iterator[Run]:
    """The run, moved cyclically to the left, in the parts that do and do not wrap round."""
    shift -= case.times(case.floor(shift, width), width)
    run = run.rising(COLUMN)
    if case.positive(run.start[COLUMN] - shift):
        wrapping = ZERO
    elif case.positive(run.last(COLUMN) - shift):
        wrapping = case.divide(shift - run.start[COLUMN], run.step[COLUMN])[0] + ONE
    else:
        wrapping = run.count
    for part, left in (
        (run.part(ZERO, wrapping), shift - width),
        (run.part(wrapping, run.count - wrapping), shift),
    ):
        if case.positive(part.count):
            row, column, entry = part.start
            yield part._replace(start=(row, column - left, entry))


def _unwrapped(band: checker.Band, sizes: checker.Sizes) -> list[checker.Band]:
    """A run that leaves its diagonal may wrap round on the way, so its rows are taken singly."""
    h, k = (side[0][0].a for side in sizes.weights)
    if band.lines.b or all(run.step[COLUMN] * k == run.step[ROW] * h for run in band.across):
        return [band]
    return [band.part(Affine(i), ONE) for i in range(band.lines.a)]
