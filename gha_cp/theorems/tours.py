"""Each cell's place in the tour, found for every value at once. The checker then confirms them.

The tour is followed cell by cell within one of the checker's cases. When it comes back to a run,
a fixed distance further on, it will repeat those steps until a run ends, so they are taken at once.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from gha_cp.theorems import checker
from gha_cp.theorems.checker import COLUMN, ENTRY, ONE, ROW, ZERO, Affine, Case, Failure, Run
from gha_cp.theorems.records import ArrayFamily

_LOOPS_TRIED = 8
_Step = tuple[Run, Run]


class _Visit(NamedTuple):
    """Cell i of the first run of a step."""

    step: int
    i: Affine


def with_places(problem: checker.ParametricProblem, table: dict[str, Any]) -> list[dict[str, Any]]:
    """A family with no places, as families that have them. Raises the checker's errors."""
    family, found = checker.read_family(problem._replace(compatible=False), table), []

    def place(case: Case) -> None:
        runs, first_diagonal = family.restricted(case)
        found.append(ArrayFamily.of(case, placed(case, problem, runs), first_diagonal).to_dict())

    checker.for_all([family.values], place, checker.Meter())
    return found


def placed(case: Case, problem: checker.ParametricProblem, runs: list[Run]) -> list[Run]:
    """The cells of an array, with their places. Runs that have no ranks are read forward."""
    # There is a tour to follow only if each cell is filled once.
    checker.check_runs(case, problem._replace(compatible=False, simple=None, skeleton=None), runs)
    tour = _Tour(case, [run if len(run.start) > checker.RANK else ranked(run) for run in runs])
    found = tour.followed()
    cells = sum((run.count for run in runs), ZERO)
    if not case.zero(tour.length - cells):
        closes = f"the tour closes after {tour.length.a} of the {cells.a} cells"
        raise Failure("compatible", closes)
    return found


def ranked(run: Run, along_row: int = 1, along_column: int = 1) -> Run:
    """The run in the natural orderings of its lines, each forward (1) or backward (-1)."""
    start, step = run.start, run.step
    return Run(
        run.count,
        (*start, start[COLUMN] * along_row, start[ROW] * along_column),
        (*step, step[COLUMN] * along_row, step[ROW] * along_column),
    )


class _Tour:
    def __init__(self, case: Case, runs: list[Run]) -> None:
        self.case, self.length = case, ZERO
        first, *others = checker.tour_steps(case, runs)
        # The start is a step by itself, so that no repetition passes over it.
        self.steps: list[_Step] = [(first[0].part(ZERO, ONE), first[1].part(ZERO, ONE)), *others]
        if case.positive(rest := first[0].count - ONE):
            self.steps.append((first[0].part(ONE, rest), first[1].part(ONE, rest)))
        sources = list(enumerate(run for run, _ in self.steps))
        self.single = {run.start[:ENTRY]: x for x, run in sources if run.count == ONE}
        self.long = [(x, run) for x, run in sources if run.count != ONE]

    def followed(self) -> list[Run]:
        found: list[Run] = []
        path: list[_Visit] = []
        earlier: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        visit = _Visit(0, ZERO)
        while visit.step or not (path or found):
            for begin in earlier[visit.step, visit.i.b][: -_LOOPS_TRIED - 1 : -1]:
                loop = path[begin:]
                shifts = self.shifts(loop, visit.i.a - loop[0].i.a)
                if shifts and (times := self.repetitions(loop, shifts)):
                    found += self.numbered(path[:begin]) + self.numbered(loop, shifts, times)
                    visit = self.after(
                        _Visit(loop[-1].step, loop[-1].i + (times - ONE) * shifts[-1])
                    )
                    path, earlier = [], defaultdict(list)
                    break
            else:
                earlier[visit.step, visit.i.b].append(len(path))
                path.append(visit)
                visit = self.after(visit)
        return found + self.numbered(path)

    def after(self, visit: _Visit) -> _Visit:
        self.case.meter.pay(10)
        row, column = cell = self.steps[visit.step][1].part(visit.i, ONE).start[:ENTRY]
        if cell in self.single:
            return _Visit(self.single[cell], ZERO)
        self.case.meter.pay(2 * len(self.long))
        for number, run in self.long:
            down, right = row - run.start[ROW], column - run.start[COLUMN]
            if down * run.step[COLUMN] == right * run.step[ROW]:
                gap, step = (down, run.step[ROW]) if run.step[ROW] else (right, run.step[COLUMN])
                i, off = self.case.divide(gap * (1 if step > 0 else -1), abs(step))
                if not off and self.case.nonnegative(i) and self.case.positive(run.count - i):
                    return _Visit(number, i)
        # The cell meets its run only for some p.
        self.case.cut(1)
        raise AssertionError("the tour has left the array")

    def shifts(self, loop: list[_Visit], first: int) -> list[int] | None:
        """How far each visit moves along its run from one repetition to the next, if they agree."""
        self.case.meter.pay(2 * len(loop))
        shifts = [first]
        for visit, following in zip(loop, loop[1:] + loop[:1], strict=True):
            moved = [x * shifts[-1] for x in self.steps[visit.step][1].step[:ENTRY]]
            step = self.steps[following.step][0].step[:ENTRY]
            shift = next((x // y for x, y in zip(moved, step, strict=True) if y), 0)
            if not shift or moved != [y * shift for y in step]:
                return None
            shifts.append(shift)
        return shifts[:-1] if shifts[-1] == first else None

    def repetitions(self, loop: list[_Visit], shifts: list[int]) -> Affine | None:
        """How often the loop is taken before a run ends, if that is worth a run of its own."""
        rooms = [
            (self.steps[step][0].count - ONE - i if shift > 0 else i, abs(shift))
            for (step, i), shift in zip(loop, shifts, strict=True)
        ]
        # A fixed number of repetitions may be part of a longer loop, whose number grows.
        if not all(x.a >= 8 * y if self.case.top == 0 else x.b > 0 for x, y in rooms):
            return None
        further = [self.case.divide(*room)[0] for room in rooms]
        for other in further:
            self.case.nonnegative(other - min(further))
        return min(further) + ONE

    def numbered(
        self, visits: list[_Visit], shifts: list[int] | None = None, times: Affine = ONE
    ) -> list[Run]:
        runs = []
        for turn, (step, i) in enumerate(visits):
            run = self.steps[step][0].part(i, times, shifts[turn] if shifts else 1)
            place, gain = self.length + Affine(turn), len(visits) * (times != ONE)
            runs.append(Run(times, (*run.start, place), (*run.step, gain)))
        self.length += times * len(visits)
        return runs
