"""A formula's runs as the checker takes them: with no fraction, rounding, (-1)^i or wrapping.

Each step works within one of the checker's cases, and splits it where the values differ in kind.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from gha_cp.base.expressions import Expression
from gha_cp.theorems import checker
from gha_cp.theorems.checker import ONE, ZERO, Affine, Case, Failure, Run, Sizes, Undecided
from gha_cp.theorems.expressions import Form, NeedsClasses, NoValue, form_of
from gha_cp.theorems.formula import AXES, Formula, WrittenRun
from gha_cp.theorems.records import Block, Family

# What is not affine is still decided for so many values, by writing out so many cells of a run.
_FEW_VALUES = 200
_FEW_CELLS = 5_000


def straight_runs(case: Case, formula: Formula, problem: checker.Problem) -> list[Run]:
    sizes, runs = Sizes(case, problem), []
    windows = [(ONE, lines) if formula.cyclic else None for lines in sizes.shape]
    if not problem.integer and not formula.statement.changes_meaning:
        windows.append((case.divide(sizes.v - ONE, 2)[0] * -1, sizes.v))
    for written in formula.runs_for(case):
        parts = list(_Evaluation(case, problem.parameter, written).runs())
        for axis, window in enumerate(windows):
            if window:
                parts = [x for part in parts for x in _wrapped(case, part, axis, *window)]
        runs += parts
        checker.within(2 * len(runs), checker.MOST_RUNS, "twice the number of unwrapped runs")
    return runs


def family_of(case: Case, runs: list[Run]) -> Family:
    blocks: dict[Affine, list[list[int]]] = {}
    for count, start, step in runs:
        numbers = [x for (a, b), per_i in zip(start, step, strict=True) for x in (a, b, per_i)]
        blocks.setdefault(count, []).append(numbers)
    return Family(case.values, [Block((a, b), listed) for (a, b), listed in blocks.items()])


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
                for axis, expression in zip(AXES, self.written.cell, strict=True)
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
