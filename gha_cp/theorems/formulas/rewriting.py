"""A formula's runs as the checker takes them: with no fraction, rounding, (-1)^i or wrapping.

Each step works within one of the checker's cases, and splits it where the values differ in kind.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import gcd

from gha_cp.base.expressions import Expression
from gha_cp.theorems import checker
from gha_cp.theorems.checker import (
    COLUMN,
    ENTRY,
    ONE,
    ROW,
    SIDES,
    ZERO,
    Affine,
    Case,
    Failure,
    Run,
    Sizes,
    Undecided,
)
from gha_cp.theorems.expressions import Form, NeedsClasses, NoValue, form_of
from gha_cp.theorems.formulas.reading import AXES, Branch, Formula, WrittenRun
from gha_cp.theorems.tours import ranked

# What is not affine is still decided for so many values, by writing out so many cells of a run.
_FEW_VALUES = 200
_FEW_CELLS = 5_000


def affine_runs(case: Case, formula: Formula, problem: checker.ParametricProblem) -> list[Run]:
    """If the problem asks for compatible orderings, the runs have ranks."""
    sizes, branch, runs = Sizes(case, problem), formula.branch_for(case), []
    entries = []
    if not problem.integer and not formula.statement.changes_meaning:
        entries.append((ENTRY, case.divide(sizes.v - ONE, 2)[0] * -1, sizes.v))
    for written in branch.runs:
        parts = list(_Evaluation(case, problem.parameter, written).runs())
        in_an_array = len(written.cell) == len(AXES)
        shape = sizes.each if in_an_array else sizes.shape
        lines = [(side, ONE, count) for side, count in enumerate(shape) if formula.cyclic]
        for window in lines + entries:
            parts = [x for part in parts for x in _wrapped(case, part, *window)]
        if in_an_array:
            parts = [x for part in parts for x in _in_the_set(case, part, shape, written.name)]
        runs += parts
        checker.within(2 * len(runs), checker.MOST_RUNS, "twice the number of unwrapped runs")
    return _ranked(case, problem, runs, branch) if problem.compatible else runs


def first_diagonal(case: Case, problem: checker.ParametricProblem, runs: list[Run]) -> Affine:
    """The number of columns before the first of row 1's cyclically consecutive cells."""
    sizes = Sizes(case, problem)
    if not problem.skeleton or sizes.weights[ROW][0][0].b:
        return ZERO
    rising = (run.rising(ROW) for run in runs)
    top = [run for run in rising if case.zero(run.start[ROW] - ONE)]
    top = [run.part(ZERO, ONE) if run.step[ROW] else run for run in top]
    columns = sorted(run.start[COLUMN] for run in checker.single_cells(case, top, ROW))
    # After a gap, the cells are those that come before the wrap.
    for left, right in pairwise(columns):
        if case.positive(right - left - ONE):
            return right - ONE - sizes.shape[COLUMN]
    return columns[0] - ONE if columns else ZERO


def _in_the_set(case: Case, run: Run, shape: list[Affine], name: str) -> Iterator[Run]:
    """A run whose fourth coordinate numbers an array, in the block-diagonal matrix."""
    for side, lines in enumerate(shape):
        for line in (run.start[side], run.last(side)):
            if not (case.positive(line) and case.nonnegative(lines - line)):
                raise Failure("arrays", f"in {name}, {SIDES[side]} {line.a} is outside its array")
    (*start, array), (*step, onward) = run.start, run.step
    if onward and any(lines.b for lines in shape):  # then the number of arrays is fixed
        if run.count.b:
            case.cut(1)
        case.meter.pay(20 * run.count.a)
        for i in range(run.count.a):
            yield from _in_the_set(case, run.part(Affine(i), ONE), shape, name)
        return
    for side, lines in enumerate(shape):
        start[side] += case.times(array - ONE, lines)
        step[side] += onward * lines.a
    yield Run(run.count, tuple(start), tuple(step))


def _ranked(
    case: Case, problem: checker.ParametricProblem, runs: list[Run], branch: Branch
) -> list[Run]:
    """Each line in its natural ordering, forward unless the formula lists it."""
    directed, shape = [(run, [1, 1]) for run in runs], Sizes(case, problem).shape
    for side, ranges in enumerate(branch.backward):
        for written in ranges:
            named = WrittenRun(f"the backward {SIDES[side]}s", written, ())
            if lines := _Evaluation(case, problem.parameter, named).lines():
                for line in (lines.start[0], lines.last(0)):
                    if not (case.positive(line) and case.nonnegative(shape[side] - line)):
                        outside = f"the backward {SIDES[side]} {line.a} is outside the array"
                        raise Failure("formula", outside)
                directed = [
                    (part, [-1 if among and x == side else ways[x] for x in (ROW, COLUMN)])
                    for run, ways in directed
                    for part, among in _parted(case, run, side, lines.rising(0))
                ]
                checker.within(len(directed), checker.MOST_RUNS, "the number of runs")
    return [ranked(run, *ways) for run, ways in directed]


def _parted(case: Case, run: Run, side: int, lines: Run) -> Iterator[tuple[Run, bool]]:
    """Parts of a run, each with all its cells in these lines, or with none."""
    first, last, gap = lines.start[0], lines.last(0), lines.step[0] or 1
    run = run.rising(side)
    stride = checker.within(gap // gcd(run.step[side], gap), checker.MOST_MODULUS, "a step")
    for part in run.interleaved(case, stride):
        if case.residue(part.start[side] - first, gap):
            yield part, False
            continue
        # The cells before the first line, those up to the last, and the rest.
        cuts = [ZERO]
        for line in (first, last + ONE):
            room = line - part.start[side]
            if not case.positive(room):
                cuts.append(ZERO)
            elif case.positive(line - part.last(side)):
                cuts.append(part.count)
            else:
                cuts.append(case.divide(room - ONE, part.step[side])[0] + ONE)
        for place, (begin, end) in enumerate(pairwise([*cuts, part.count])):
            if case.positive(end - begin):
                yield part.part(begin, end - begin), place == 1


class _Evaluation:
    def __init__(self, case: Case, letter: str, written: WrittenRun) -> None:
        self.case, self.written = case, written
        self.letters = {letter: Form.of(*case.n)}

    def runs(self) -> Iterator[Run]:
        try:
            if indices := self.indices():
                yield from self.cells(indices)
        except NoValue as error:
            raise Failure("formula", f"in {self.written.name}, {error}") from None
        except Undecided as part:
            if self.case.top is not None and self.case.top < _FEW_VALUES:
                self.case.cut(1)
            raise Undecided(f"{self.written.name}, where {part}") from None

    def lines(self) -> Run | None:
        try:
            return self.indices()
        except NoValue as error:
            raise Failure("formula", f"in {self.written.name}, {error}") from None

    def indices(self) -> Run | None:
        """The values of i, as a run with one coordinate."""
        if self.written.i is None:
            return Run(ONE, (ZERO,), (0,))
        opening, second, closing = self.written.i
        first, last = self.end(opening), self.end(closing)
        step = ONE if second is None else self.end(second) - first
        if step.b:
            raise Undecided("the step of i is not fixed")
        if not step.a:
            raise NoValue("the step of i is 0")
        count = self.case.divide((last - first) * (1 if step.a > 0 else -1), abs(step.a))[0] + ONE
        if not self.case.positive(count):
            return None
        return Run(count, (first,), (step.a * (count != ONE),))

    def end(self, expression: Expression) -> Affine:
        return self.whole(expression, Form.of(0), f"the range of i reaches {expression}")[0]

    def cells(self, indices: Run) -> Iterator[Run]:
        count, (first,), (step,) = indices
        try:
            values = [
                self.whole(expression, Form.of(*first, step), f"at i = {first.a} the {axis}")
                if self.written.i
                else self.whole(expression, Form.of(0), f"the {axis}")
                for axis, expression in zip(AXES, self.written.cell, strict=False)
            ]
        except NeedsClasses as classes:
            stride = checker.within(classes.args[1], checker.MOST_MODULUS, "a denominator")
            parts = list(indices.interleaved(self.case, stride))
        except Undecided:
            if self.case.top != 0 or not 1 < count.a <= _FEW_CELLS:
                raise
            parts = [indices.part(Affine(i), ONE) for i in range(count.a)]
        else:
            starts, steps = zip(*values, strict=True)
            yield Run(count, starts, steps)
            return
        for part in parts:
            yield from self.cells(part)

    def whole(self, expression: Expression, index: Form, what: str) -> tuple[Affine, int]:
        """The value for the first index, and its step. Raises NeedsClasses to have i split."""
        self.case.meter.pay(15 * len(expression.parts))
        try:
            form = form_of(expression, self.letters | {"i": index})
            form.require_whole_slopes()
        except NeedsClasses as classes:
            self.case.divide(Affine(0, 1), classes.args[0])
            raise
        if form.constant.denominator > 1:
            raise NoValue(f"{what} is {_shown(form.constant)}, which is not an integer")
        checker.within(int(max(map(abs, form))), checker.MOST_NUMBER, "a number in the formula")
        return Affine(int(form.constant), int(form.per_p)), int(form.per_i)


def _shown(value: Fraction) -> str:
    return str(value) if max(abs(value.numerator), value.denominator) < 10**30 else "a fraction"


def _wrapped(case: Case, run: Run, axis: int, low: Affine, modulus: Affine) -> Iterator[Run]:
    """The run with one coordinate reduced to low, ..., low + modulus - 1."""

    def moved(run: Run, step: int) -> Run:
        start, steps = list(run.start), list(run.step)
        start[axis] -= case.times(case.floor(start[axis] - low, modulus), modulus)
        steps[axis] = step
        return Run(run.count, tuple(start), tuple(steps))

    run = run.rising(axis)
    step = run.step[axis]
    if step and not modulus.b:
        # A long run would go round without end, but it returns to the same places.
        stride = modulus.a // gcd(step, modulus.a)
        if run.count.b or run.count.a * step > stride * modulus.a:
            checker.within(stride, checker.MOST_MODULUS, "a modulus")
            yield from (moved(part, 0) for part in run.interleaved(case, stride))
            return
    for _ in range(checker.MOST_MODULUS):
        case.meter.pay(20)
        run = moved(run, run.step[axis])
        if case.positive(low + modulus - run.last(axis)):
            yield run
            return
        fitting = case.divide(low + modulus - ONE - run.start[axis], step)[0] + ONE
        yield run.part(ZERO, fitting)
        run = run.part(fitting, run.count - fitting)
    raise checker.Malformed(f"a run wraps round past the limit of {checker.MOST_MODULUS:,} times")
