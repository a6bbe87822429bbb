"""Every filling of a few cells, in plain Python, so that nothing need be loaded or compiled.

It chooses a skeleton, places the support without signs, and then joins the signs that each line
allows. Those steps drop only what one line rules out, and the verifier judges all that is left.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise, product
from random import Random

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.core.answer import Finding
from gha_cp.core.array import Array, Side
from gha_cp.core.conditions.sums import total_of
from gha_cp.core.conditions.tours import tour_obstruction
from gha_cp.core.definitions.signs import signs_of
from gha_cp.core.orderings import find_orderings
from gha_cp.core.orderings.line import LineRule
from gha_cp.core.orderings.steps import OutOfSteps, StepLimit
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope
from gha_cp.core.verification import verify
from gha_cp.groups import CyclicGroup

SCOPE = Scope(
    "the enumeration",
    "signed sum integer simple alternating compatible period cycles skeleton frame "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)
MOST_CELLS = 9
# About half a second. The limit is in steps, so the answer is the same on any machine.
_STEPS, _STEPS_A_VERDICT = 500_000, 1000

Entries = tuple[int, ...]
Cell = tuple[int, int]


def decide(problem: Problem, budget: Budget, steps: float = _STEPS) -> Finding | None:
    """An array or a refutation, or None if the steps run out. The necessary conditions hold."""
    try:
        array = next(_Fillings(problem, StepLimit(budget, steps)).solutions(), None)
    except OutOfSteps:
        return None
    if array is None:
        return Finding(f"no filling of the {problem.cells} cells is a solution", refuted=True)
    return Finding(f"trying every filling in turn, with seed {budget.seed}", array)


class _Fillings:
    """Lines are numbered with the rows first, and cells in lexicographic order.

    Of the arrays that differ by interchangeable lines, the lexicographically least is always kept.
    """

    def __init__(self, problem: Problem, limit: StepLimit) -> None:
        self.problem, self.limit, self.random = problem, limit, Random(limit.budget.seed)
        group, (m, n) = problem.group, problem.shape
        self.unused = Counter(problem.support.multiset().tolist())
        self.elements = self.random.sample(list(self.unused), len(self.unused))
        self.forms = {x: self._forms(x) for x in self.elements}
        values = [x for forms in self.forms.values() for x in forms]
        every = Array(group, (1, len(values)), [0] * len(values), range(len(values)), values)
        self.signs = dict(zip(values, signs_of(every, problem).tolist(), strict=True))
        self.given: dict[Cell, int] = {}
        if skeleton := problem.skeleton:
            cells = zip(skeleton.rows.tolist(), skeleton.columns.tolist(), strict=True)
            self.given = dict(zip(cells, skeleton.entries.tolist(), strict=True))
        self.totals: list[int | None] = []
        self.earlier: dict[int, int] = {}
        for side, first, count in zip(Side, (0, m), (m, n), strict=True):
            sums = problem.line_sums(side)
            self.totals += [None] * count if sums is None else sums.tolist()
            for lines in problem.interchangeable_lines(side):
                self.earlier |= {first + b: first + a for a, b in pairwise(lines)}
        # These three belong to the skeleton at hand.
        self.cells: list[Cell] = []
        self.lines: list[list[int]] = []
        self.twins: list[tuple[int, int]] = []
        self.ends = [(0, 0)] * (m + n)
        if frame := problem.frame:
            self.ends = list(zip(frame.left + frame.top, frame.right + frame.bottom, strict=True))
        self.with_right_sum, self.allowed = cache(self._with_right_sum), cache(self._allowed)
        self.has_ordering, self.may_end = cache(self._has_ordering), cache(self._may_end)
        self.period = cache(lambda total: int(group.periods(np.array([total]))[0]))

    def solutions(self) -> Iterator[Array]:
        m, n = self.problem.shape
        for cells in self._skeletons([], list(self.problem.columns)):
            self.cells = cells
            self.lines = [
                [c for c, (i, j) in enumerate(self.cells) if line in (i, m + j)]
                for line in range(m + n)
            ]
            crossings = [
                [self.cells[c][line < m] for c in cs] for line, cs in enumerate(self.lines)
            ]
            pairs = self.earlier.items()
            if any(crossings[a] > crossings[b] for b, a in pairs) or not self._may_be_filled():
                continue
            # Swapping two lines with the same crossings keeps the skeleton.
            self.twins = [
                (self.lines[a][0], self.lines[b][0])
                for b, a in pairs
                if crossings[a] == crossings[b]
            ]
            for placed in self._placements([]):
                yield from self._signed(placed)

    def _forms(self, element: int) -> Entries:
        problem, group = self.problem, self.problem.group
        both = [element] if problem.signed else [element, group.minus(element)]
        if not isinstance(group, CyclicGroup):
            return tuple(dict.fromkeys(both))
        if problem.integer and not problem.signed:
            return element, -element
        return tuple(dict.fromkeys(group.signed(np.array(both)).tolist()))

    def _skeletons(self, rows: list[Entries], room: list[int]) -> Iterator[list[Cell]]:
        problem, i = self.problem, len(rows)
        if i == problem.shape[0]:
            yield [(i, j) for i, row in enumerate(rows) for j in row]
            return
        m, n = problem.member_shape
        given = {j for row, j in self.given if row == i}
        free = [j for j, left in enumerate(room) if left and j // n == i // m]
        for row in combinations(free, problem.rows[i]):
            self.limit.spend(10)
            if given.issubset(row) and not (i in self.earlier and row < rows[self.earlier[i]]):
                left = [k - (j in row) for j, k in enumerate(room)]
                yield from self._skeletons([*rows, row], left)

    def _may_be_filled(self) -> bool:
        """Whether the skeleton allows compatible orderings and alternating signs, if asked."""
        problem, count = self.problem, len(self.cells)
        if problem.compatible:
            rows, columns = np.array(self.cells).T
            if tour_obstruction(problem.shape, count, rows, columns, any_parity=problem.weak):
                return False
            if problem.needs_natural_orderings and not (problem.weak or self._has_natural_tour()):
                return False
        if not problem.alternating:
            return True
        patterns = []
        for cells, (first, last) in zip(self.lines, self.ends, strict=True):
            both = (tuple(s * (-1) ** k for k in range(len(cells))) for s in (1, -1))
            patterns.append([way for way in both if -first != way[0] and -last != way[-1]])
        fixed = Counter(self.signs[self.forms[x][0]] for x in self.unused.elements())
        return any(
            not problem.signed or all(fixed[s] <= [*signs.values()].count(s) for s in (1, -1))
            for signs in self._joined(patterns, {}, count if problem.weak else 0)
        )

    def _has_natural_tour(self) -> bool:
        """Whether some direction for each line makes the natural orderings compatible."""
        m = self.problem.shape[0]
        for lines in product(*({tuple(cells), tuple(cells[::-1])} for cells in self.lines)):
            self.limit.spend(20)
            across, down = (
                {a: b for cells in side for a, b in pairwise([*cells, cells[0]])}
                for side in (lines[:m], lines[m:])
            )
            cell, length = down[across[0]], 1
            while cell:
                cell, length = down[across[cell]], length + 1
            if length == len(self.cells):
                return True
        return False

    def _placements(self, placed: list[int]) -> Iterator[list[int]]:
        if (cell := len(placed)) == len(self.cells):
            yield placed
            return
        i, j = self.cells[cell]
        ended = [line for line in (i, self.problem.shape[0] + j) if self.lines[line][-1] == cell]
        least = max((self.elements.index(placed[a]) for a, b in self.twins if b == cell), default=0)
        for element in self.elements[least:]:
            if not self.unused[element] or not any(
                self._fits(cell, x) for x in self.forms[element]
            ):
                continue
            self.limit.spend(3)
            longer = [*placed, element]
            if all(self.may_end(*self._line(line, longer)) for line in ended):
                self.unused[element] -= 1
                yield from self._placements(longer)
                self.unused[element] += 1

    def _fits(self, cell: int, entry: int) -> bool:
        if not (given := self.given.get(self.cells[cell])):
            return True
        return (
            entry == given
            if self.problem.integer
            else not (entry - given) % self.problem.group.order
        )

    def _line(self, line: int, placed: list[int]) -> tuple[Entries, int | None, Cell]:
        """All that the line's own properties depend on."""
        elements = tuple([placed[cell] for cell in self.lines[line]])
        return elements, self.totals[line], self.ends[line]

    def _may_end(self, elements: Entries, given: int | None, ends: Cell) -> bool:
        return any(self.has_ordering(way, given) for way in self.allowed(elements, given, ends))

    def _with_right_sum(self, elements: Entries, given: int | None) -> list[Entries]:
        """In a non-abelian group the sum depends on the ordering, so all signs stay."""
        problem, group = self.problem, self.problem.group
        ways = list(product(*(self.forms[x] for x in elements)))
        self.limit.spend(len(ways))
        if not group.is_abelian:
            return ways
        if isinstance(group, CyclicGroup):
            sums = [sum(way) if problem.integer else sum(way) % group.order for way in ways]
        else:
            sums = total_of(np.array(ways).T, problem).tolist()
        return [
            way
            for way, total in zip(ways, sums, strict=True)
            if given in (None, total)
            and (problem.sum is Sum.ANY or (total == 0) == (problem.sum is Sum.ZERO))
            and (not problem.period or self.period(total) == problem.period)
        ]

    def _allowed(self, elements: Entries, given: int | None, ends: Cell) -> list[Entries]:
        problem, ways = self.problem, self.with_right_sum(elements, given)
        self.limit.spend(len(ways))
        if problem.shiftable:
            ways = [way for way in ways if 2 * sum(x > 0 for x in way) == len(way)]
        if problem.alternating:
            ways = [way for way in ways if self._may_alternate(way, *ends)]
        return ways

    def _may_alternate(self, way: Entries, first: int, last: int) -> bool:
        starts = {self.signs[x] * (-1) ** place for place, x in enumerate(way)}
        return not {1, -1} <= starts | {first, last * (-1) ** (len(way) - 1)}

    def _has_ordering(self, way: Entries, given: int | None) -> bool:
        if not self.problem.needs_orderings:
            return True
        elements = [x % self.problem.group.order for x in way]
        rule = LineRule(self.problem, elements, (1,), None if given is None else [given] * len(way))
        orderings = rule.all(list(range(len(way))), self.random, self.limit, True)
        self.limit.spend(15)
        return next(orderings, None) is not None

    def _signed(self, placed: list[int]) -> Iterator[Array]:
        problem, m = self.problem, self.problem.shape[0]
        lines = [self._line(line, placed) for line in range(len(self.lines))]
        if problem.strictly_weak:
            ordinary = [self.with_right_sum(elements, given) for elements, given, _ in lines]
            if next(self._joined(ordinary, {}, 0), None):
                return
        ways = [self.allowed(*line) for line in lines]
        for i, cells in enumerate(self.lines[:m] if self.given else []):
            ways[i] = [way for way in ways[i] if all(map(self._fits, cells, way))]
        if not all(ways):
            return
        for read in self._joined(ways, {}, len(placed) if problem.weak else 0, ordered=True):
            entries = [read[cell] for cell in range(len(placed))]
            flipped = [c for c, x in enumerate(entries) if read.get(c + len(placed), x) != x]
            rows, columns = zip(*self.cells, strict=True)
            array = Array(problem.group, problem.shape, rows, columns, entries, flipped=flipped)
            self.limit.spend(_STEPS_A_VERDICT)
            if problem.needs_orderings:
                found = find_orderings(array, problem, self.limit.budget, steps=self.limit.left)
                if not isinstance(found, Array):
                    if found.decided:
                        continue
                    raise OutOfSteps
                array = found
            if (report := verify(array, problem)).undecided:
                raise OutOfSteps
            if report.valid:
                yield report.array

    def _joined(
        self, ways: list[list[Entries]], read: dict[int, int], shift: int, ordered: bool = False
    ) -> Iterator[dict[int, int]]:
        """A way for each of the last lines, agreeing on cells. `shift` gives columns their own."""
        if not ways:
            yield read
            return
        line = len(self.lines) - len(ways)
        cells = self.lines[line]
        if shift and line >= self.problem.shape[0]:
            cells = [cell + shift for cell in cells]
        self.limit.spend(2 + len(ways[0]))
        for way in ways[0]:
            agrees = way == tuple(map(read.get, cells, way))
            if agrees and (not ordered or self.has_ordering(way, self.totals[line])):
                longer = read | dict(zip(cells, way, strict=True))
                yield from self._joined(ways[1:], longer, shift, ordered)
