"""Check a theorem on Heffter arrays for every value of its parameter.

    python checker.py theorem.json[.gz]

This file stands alone. It uses the standard library, exact integers, and nothing random. The exit
status is 0 if the theorem is proved, 1 if its proof is faulty, 2 if the file is malformed or past a
limit, and 3 if some values are open or rest on a solver. docs/theorem-files.md has the format, and
docs/checking-every-n.md proves in full what the next paragraph outlines.

A *case* is an arithmetic progression of values of the parameter, numbered p = 0, 1, ... Within a
case every number is a + b*p, and a check runs once, on such numbers. When it asks a question whose
answer is not the same for every p, the case is split and the check starts again on each part. So a
check that ends has taken the same steps for every member of its case.

The parts below are: 1 cases; 2 the problem; 3 one array, by the definition; 4 a family of arrays;
5 non-existence; 6 a theorem; 7 Archdeacon's conjecture; 8 older files on it; 9 the file.
"""

import gzip
import heapq
import io
import json
import reprlib
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, chain, combinations, pairwise, product
from math import gcd, isqrt, lcm
from typing import Any, NamedTuple

FORMAT = "gha-theorem/1"

MOST_BYTES = 32 << 20  # of a file, once unpacked
MOST_BRACKETS = 1_000_000  # the lists and tables in a file
MOST_NUMBER = 10**18
MOST_RUNS = 50_000  # in one family
MOST_MODULUS = 10_000  # a period, or the least common multiple of the steps of runs
MOST_CASES = 10_000  # that one family or class may be split into
MOST_STEPS = 50_000_000  # for a whole file; a step takes a microsecond or two
MOST_EXHAUSTED = 16  # cells, where every array is tried
MOST_BUILT = 100_000  # cells; a single member of that size is written out and checked plainly

# The coordinates of a cell: three, or five if the orderings are given, or six if there is a tour.
ROW, COLUMN, ENTRY, RANK, PLACE = 0, 1, 2, 3, 5  # a line of a side is read by RANK + side
SIDES = ("row", "column")
RANKS = ("row_ranks", "column_ranks")


class Malformed(Exception):
    """The input is not in the format, or is past a limit."""


class Undecided(Exception):
    """The claim is of a kind that this checker does not decide."""


class Failure(Exception):
    """The proof is faulty, though its claim may be true. `value` is the least value at fault."""

    def __init__(self, property: str, message: str, value: int | None = None) -> None:
        super().__init__(message)
        self.property, self.message, self.value = property, message, value


def within(size: int, limit: int, what: str) -> int:
    if size > limit:
        raise Malformed(f"{what} is past the limit of {limit:,}")
    return size


class Meter:
    """Work is paid for before it is done, so that too much of it is refused at once."""

    def __init__(self, limit: int = MOST_STEPS) -> None:
        self.steps, self.limit = 0, limit

    def pay(self, steps: int) -> None:
        self.steps = within(self.steps + steps, self.limit, "the number of steps in the check")


# 1. Cases


class Affine(NamedTuple):
    """The number a + b*p. Tuples' own order, by a and then b, is used only to propose a sorting."""

    a: int
    b: int = 0

    def __add__(self, other: "Affine") -> "Affine":  # type: ignore[override]
        return Affine(self.a + other.a, self.b + other.b)

    def __sub__(self, other: "Affine") -> "Affine":
        return Affine(self.a - other.a, self.b - other.b)

    def __mul__(self, factor: int) -> "Affine":  # type: ignore[override]
        return Affine(self.a * factor, self.b * factor)

    def at(self, p: int) -> int:
        return self.a + self.b * p


ZERO, ONE = Affine(0), Affine(1)


class Values(NamedTuple):
    """first, first + step, ..., up to `last`, or without end."""

    first: int
    step: int = 1
    last: int | None = None

    def __str__(self) -> str:
        if self.last is not None and self.last < self.first + 3 * self.step:
            return ", ".join(map(str, range(self.first, self.last + 1, self.step)))
        end = "" if self.last is None else f", {self.last - (self.last - self.first) % self.step}"
        return f"{self.first}, {self.first + self.step}, ...{end}"


class Split(Exception):
    """Raised with the parts of a case, each of which must be checked instead of it."""


class Case:
    """The values n = first + step*p for 0 <= p <= top. Each answer holds for all of them."""

    def __init__(self, values: Values, meter: Meter) -> None:
        self.values, self.meter = values, meter
        first, step, last = values
        self.top = None if last is None else (last - first) // step
        self.n = Affine(first, 0 if self.top == 0 else step)

    def cut(self, p: int) -> None:
        """Split the case just before p >= 1, unless it ends earlier."""
        if self.top is None or p <= self.top:
            first, step, last = self.values
            middle = first + step * p
            raise Split(Values(first, step, middle - step), Values(middle, step, last))

    def nonnegative(self, x: Affine) -> bool:
        if x.a >= 0 > x.b:
            self.cut(x.a // -x.b + 1)
        elif x.a < 0 < x.b:
            self.cut(-(x.a // x.b))
        return x.a >= 0

    def positive(self, x: Affine) -> bool:
        return self.nonnegative(x - ONE)

    def zero(self, x: Affine) -> bool:
        if x.b and x.a % x.b == 0 and (root := -x.a // x.b) >= 0:
            self.cut(max(root, 1))
        return x.a == 0

    def divide(self, x: Affine, divisor: int) -> tuple[Affine, int]:
        """The quotient and the remainder, for a divisor >= 1."""
        if x.b % divisor and self.top != 0:
            first, step, last = self.values
            modulus = divisor // gcd(x.b, divisor)
            parts = modulus if self.top is None else min(modulus, self.top + 1)
            within(parts, MOST_CASES, "the number of residue classes")
            raise Split(*(Values(first + step * p, step * modulus, last) for p in range(parts)))
        return Affine(x.a // divisor, x.b // divisor), x.a % divisor

    def residue(self, x: Affine, modulus: int) -> int:
        return self.divide(x, modulus)[1]

    def floor(self, x: Affine, divisor: Affine) -> Affine:
        """x // divisor, for a positive divisor. If that grows, the quotient ends up constant."""
        if not divisor.b:
            return self.divide(x, divisor.a)[0]
        quotient = x.a // divisor.a
        self.nonnegative(x - divisor * quotient)
        self.positive(divisor * (quotient + 1) - x)
        return Affine(quotient)

    def times(self, x: Affine, y: Affine) -> Affine:
        if x.b and y.b:
            raise Undecided("the number of cells grows faster than the parameter")
        return x * y.a if x.b else y * x.a

    def among(self, values: Values) -> bool:
        first, step, last = values
        return (
            (last is None or last >= self.n.a)
            and self.residue(self.n - Affine(first), step) == 0
            and self.nonnegative(self.n - Affine(first))
            and (last is None or self.nonnegative(Affine(last) - self.n))
        )


def for_all(values: Iterable[Values], check: Callable[[Case], None], meter: Meter) -> None:
    """Run a check on all these values.

    A check raises Failure only for what is wrong at p = 0. Cases are taken in the order of their
    first values, so the first failure is at the least value.
    """
    waiting: list[tuple[int, int, Values]] = []
    parts, made = tuple(values), 0
    while parts or waiting:
        for part in parts:
            made = within(made + 1, MOST_CASES, "the number of cases")
            heapq.heappush(waiting, (part.first, made, part))
        parts, case = (), Case(heapq.heappop(waiting)[2], meter)
        meter.pay(10)
        try:
            check(case)
        except Split as split:
            parts = split.args
        except Failure as failure:
            failure.value = case.n.a
            raise


# 2. The problem

Size = tuple[int, int, int]  # (a, b, d) stands for (a + b*n)/d


class ParametricProblem(NamedTuple):
    """Arrays over Z_v that hold x or -x, L times, for each x outside the subgroup of order t.

    An involution fills L/2 cells.
    L is the multiplicity, and v = 2N/L + t. `weights[ROW]` lists pairs (weight, number of rows),
    from the top of one of the `arrays`, which lie down the diagonal. `sum` is zero, nonzero, any
    or period; `period` is 1 unless it is the last of these.
    """

    parameter: str
    weights: tuple[tuple[tuple[Size, Size], ...], ...]
    relative: Size = (1, 0, 1)
    sum: str = "zero"
    period: int = 1
    simple: str | None = None
    integer: bool = False
    shiftable: bool = False
    alternating: bool = False
    cycles: bool = False
    skeleton: str | None = None
    compatible: bool = False
    multiplicity: int = 1
    arrays: Size = (1, 0, 1)

    @property
    def ordered(self) -> bool:
        return bool(self.simple or self.alternating or self.cycles)

    @property
    def fixed_sums(self) -> bool:
        """Whether each line's sum is a multiple of v/period."""
        return self.sum in ("zero", "period")


class Sizes:
    """The sizes of a problem within a case. All but `each` count the arrays of a set together."""

    def __init__(self, case: Case, problem: ParametricProblem) -> None:
        def size(given: Size, least: int) -> Affine:
            value, remainder = case.divide(Affine(given[0]) + case.n * given[1], given[2])
            if remainder or not case.nonnegative(value - Affine(least)):
                raise Failure("shape", "a size in the problem is not a positive integer")
            return value

        case.meter.pay(10 * sum(map(len, problem.weights)))
        self.weights = [
            [
                (size(weight, 1), size(lines, 0))
                for weight, lines in side
                if case.positive(size(lines, 0))
            ]
            for side in problem.weights
        ]
        if not all(self.weights):
            raise Failure("shape", "the problem has no rows or no columns")
        self.each = [sum((lines for _, lines in side), ZERO) for side in self.weights]
        self.arrays = c = size(problem.arrays, 1)
        for side in self.weights:
            if len(side) == 1:
                side[0] = side[0][0], case.times(side[0][1], c)
            elif c.b:
                raise Undecided("a growing set of arrays whose weights are not constant")
            else:
                case.meter.pay(10 * len(side) * (c.a - 1))
                side *= c.a
        self.shape = [case.times(lines, c) for lines in self.each]
        self.totals = [sum((case.times(*pair) for pair in side), ZERO) for side in self.weights]
        self.t = size(problem.relative, 1)
        self.multiplicity = problem.multiplicity
        support, self.spare = case.divide(self.totals[ROW] * 2, problem.multiplicity)
        self.v = support + self.t
        # The subgroup left out is the multiples of q, and the sums are multiples of `unit`.
        self.q = None if self.spare else exact_quotient(case, self.v, self.t)
        self.unit = exact_quotient(case, self.v, Affine(problem.period))

    def all_weights(self) -> list[Affine]:
        return [weight for side in self.weights for weight, _ in side]

    def involution(self, case: Case) -> Affine | None:
        """v/2, if it is in the support. Then v - t = 2N/L is odd, so L is even."""
        if self.multiplicity % 2 or not case.residue(self.t, 2):
            return None
        half, odd = case.divide(self.v, 2)
        return None if odd else half

    def support(self, case: Case) -> list[int]:
        """The absolute values of the entries, in order, in a case of one value."""
        q, times = self.v.a // self.t.a, self.multiplicity
        below = [x for x in range(1, (self.v.a + 1) // 2) if x % q for _ in range(times)]
        return below + ([half.a] * (times // 2) if (half := self.involution(case)) else [])

    def divisors(self) -> tuple[Affine, Affine]:
        if self.spare:
            raise Failure("support", "the multiplicity does not divide twice the number of cells")
        if self.q is None:
            raise Failure("support", f"Z{self.v.a} has no subgroup of order {self.t.a}")
        if self.unit is None:
            raise Failure("sum", f"Z{self.v.a} has no element whose order is the period")
        return self.q, self.unit


def exact_quotient(case: Case, x: Affine, divisor: Affine) -> Affine | None:
    quotient = case.floor(x, divisor)
    return quotient if case.zero(x - case.times(quotient, divisor)) else None


def check_sum(problem: ParametricProblem, v: int, total: int, line: str) -> None:
    if problem.sum == "period":
        right = v // gcd(total, v) == problem.period
    else:
        zero = (total if problem.integer else total % v) == 0
        right = problem.sum == "any" or zero == (problem.sum == "zero")
    if not right:
        shown = total if problem.integer else (total + (v - 1) // 2) % v - (v - 1) // 2
        order = f", of order {v // gcd(total, v)}" if problem.sum == "period" else ""
        raise Failure("sum", f"{line} sums to {shown}{order}")


# 3. One array, by the definition


def check_array(
    case: Case, problem: ParametricProblem, cells: Sequence[Sequence[int]], first_diagonal: int = 0
) -> None:
    """Check the cells of one array, in a case of one value."""
    sizes = Sizes(case, problem)
    if any(total.a != len(cells) for total in sizes.totals):
        raise Failure("weights", f"{len(cells)} cells are filled, which is not the weights' total")
    sizes.divisors()
    if len({(cell[ROW], cell[COLUMN]) for cell in cells}) < len(cells):
        raise Failure("cells", "a cell is filled twice")
    if sorted(abs(cell[ENTRY]) for cell in cells) != sizes.support(case):
        raise Failure("support", "the entries are not the support, up to sign")
    in_order, following = sorted(map(tuple, cells)), []
    for side in (ROW, COLUMN):
        lines = defaultdict(list)
        for cell in in_order:
            lines[cell[side]].append(cell)
        weights = [weight.a for weight, count in sizes.weights[side] for _ in range(count.a)]
        for number, weight in enumerate(weights, 1):
            name, line = f"{SIDES[side]} {number}", lines[number]
            if len(line) != weight:
                raise Failure("weights", f"{name} has {len(line)} filled cells, not {weight}")
            check_line(problem, sizes.v.a, line, side, case.meter)
        following.append({x: y for line in lines.values() for x, y in pairwise([*line, line[0]])})
    (m, _), (n, _), (h, _) = *sizes.each, sizes.weights[ROW][0][0]
    for cell in in_order:
        i, j = cell[ROW] - 1, cell[COLUMN] - 1
        if i // m != j // n:
            raise misplaced("arrays", i + 1, j + 1)
        if problem.skeleton and (j - i * n // m - first_diagonal) % n >= h:
            raise misplaced("skeleton", i + 1, j + 1)
        if problem.compatible:
            gain = following[COLUMN][following[ROW][cell]][PLACE] - cell[PLACE]
            if gain not in (1, 1 - len(cells)):
                raise misplaced("compatible", i + 1, j + 1)


def misplaced(property: str, row: int, column: int) -> Failure:
    fault = {
        "arrays": "is in no array of the set",
        "skeleton": "is off the diagonals",
        "compatible": "is not followed by the next place in the tour",
    }
    return Failure(property, f"row {row}, column {column} {fault[property]}")


def check_line(
    problem: ParametricProblem, v: int, cells: list[tuple[int, ...]], side: int, meter: Meter
) -> None:
    """Check a line's cells, which come in their natural order, and sort them by any ranks."""

    def simple(entries: list[int], modulus: int) -> bool:
        meter.pay(len(entries))
        sums = [total % modulus for total in accumulate(entries)]
        return len(set(sums)) == len(sums) and 0 not in sums[:-1]

    name, line = f"{SIDES[side]} {cells[0][side]}", [cell[ENTRY] for cell in cells]
    check_sum(problem, v, sum(line), name)
    if problem.shiftable and 2 * sum(entry > 0 for entry in line) != len(line):
        raise Failure("shiftable", f"{name} has not as many positive entries as negative")
    if problem.alternating and any(x * y > 0 for x, y in pairwise(line)):
        raise Failure("alternating", f"{name} has equal signs side by side")
    if ranked := len(cells[0]) > RANK:
        cells.sort(key=lambda cell: cell[RANK + side])
        if len({cell[RANK + side] for cell in cells}) < len(cells):
            raise Failure("orderings", f"two cells of {name} have the same rank")
        check_natural(problem, [cell[1 - side] for cell in cells], name)
        line = [cell[ENTRY] for cell in cells]
    starts = range(len(line) if may_rotate(problem) and not ranked else 1)
    ordering = "its given ordering" if ranked else "a natural ordering"
    if problem.simple and not any(simple(line[start:] + line[:start], v) for start in starts):
        raise Failure("simple", f"{name} is not simple in {ordering}")
    if problem.cycles and not simple(line, gcd(sum(line), v)):
        raise Failure("cycles", f"{name}, in {ordering}, has a circuit that is no cycle")


def check_natural(problem: ParametricProblem, positions: list[int], name: str) -> None:
    """A natural ordering turns back once, to wrap round. A global one does so at its end."""
    ways = [positions, positions[::-1]] if problem.compatible else [positions]
    if problem.simple in ("natural", "global") and not any(
        sum(x >= y for x, y in pairwise(way + way[:1])) == 1
        and (problem.simple == "natural" or way[-1] >= way[0])
        for way in ways
    ):
        raise Failure("orderings", f"the ordering of {name} is not {problem.simple}")


def may_rotate(problem: ParametricProblem) -> bool:
    """Whether to try other starts. A line of zero sum is simple from all of them, or from none."""
    return problem.simple in ("natural", "any") and problem.sum != "zero"


# 4. A family of arrays


class Run(NamedTuple):
    """For 0 <= i < count, the cell (row, column, entry, ...) is start + i*step."""

    count: Affine  # type: ignore[assignment]
    start: tuple[Affine, ...]
    step: tuple[int, ...]

    def part(self, skipped: Affine, count: Affine, stride: int = 1) -> "Run":
        start, factor = self.start, stride * (count != ONE)
        if skipped != ZERO:
            start = tuple(x + skipped * step for x, step in zip(start, self.step, strict=True))
        return Run(count, start, self.step if factor == 1 else tuple(x * factor for x in self.step))

    def last(self, axis: int) -> Affine:
        (a, b), step = self.start[axis], self.step[axis]
        return Affine(a + (self.count.a - 1) * step, b + self.count.b * step)

    def rising(self, axis: int) -> "Run":
        return self.part(self.count - ONE, self.count, -1) if self.step[axis] < 0 else self

    def interleaved(self, case: Case, stride: int) -> Iterator["Run"]:
        """The runs of the i that agree modulo `stride`."""
        case.meter.pay(10 * stride)
        for skipped in range(stride):
            count = case.divide(self.count + Affine(stride - 1 - skipped), stride)[0]
            if case.positive(count):
                yield self.part(Affine(skipped), count, stride)


def check_runs(
    case: Case, problem: ParametricProblem, runs: list[Run], first_diagonal: Affine = ZERO
) -> None:
    """Check the array that the runs fill, for every p. No run is empty."""
    case.meter.pay(20 * len(runs))
    if case.top == 0 and (total := sum(run.count.a for run in runs)) <= MOST_BUILT:
        case.meter.pay(6 * total)
        cells = [
            [x.a + i * step for x, step in zip(run.start, run.step, strict=True)]
            for run in runs
            for i in range(run.count.a)
        ]
        return check_array(case, problem, cells, first_diagonal.a)
    sizes = Sizes(case, problem)
    runs = [part for run in runs for part in of_one_sign(case, run)]
    for side in (ROW, COLUMN):
        check_weights(case, sizes, runs, side)
    check_support(case, sizes, runs)
    # Reading the lines of one side in order shows that no cell is filled twice.
    heaviest = [max((w.b, w.a) for w, _ in side) for side in sizes.weights]
    ranked = len(runs[0].start) > RANK
    for side in (ROW, COLUMN):
        in_order = problem.ordered or ranked or side == heaviest.index(min(heaviest))
        if in_order and heaviest[side][0]:
            raise Undecided(f"the order of the cells in {SIDES[side]}s whose weight grows")
        for band in bands(case, single_cells(case, runs, side) if in_order else runs, side):
            check_sums(case, problem, sizes, band)
            if problem.shiftable:
                check_balance(case, band)
            for part in sorted_bands(case, band, 1 - side) if in_order else ():
                if problem.alternating:
                    check_alternation(part)
                for read in sorted_bands(case, part, RANK + side) if ranked else [part]:
                    check_order(case, problem, sizes, read)
    if sizes.arrays != ONE:
        check_set(case, problem, sizes, runs)
    if problem.skeleton:
        check_diagonals(case, sizes, runs, first_diagonal)
    if problem.compatible:
        check_tour(case, sizes, runs)
    return None


def of_one_sign(case: Case, run: Run) -> list[Run]:
    """The run, cut where its entries become positive. A zero is left for the support to refuse."""
    if case.positive(run.start[ENTRY]) == case.positive(run.last(ENTRY)):
        return [run]
    run = run.rising(ENTRY)
    negative = case.divide(run.start[ENTRY] * -1, run.step[ENTRY])[0] + ONE
    return [run.part(ZERO, negative), run.part(negative, run.count - negative)]


Progression = tuple[Affine, int, Affine, Affine]  # first, step >= 0, length >= 0, multiplicity


def least_surplus(case: Case, progressions: list[Progression]) -> tuple[int, int] | None:
    """None if the multiplicities cancel everywhere. Else, at p = 0, the least place and its total.

    With D a multiple of each step, f(x) - f(x - D) is 0 but near the ends of the progressions, and
    it is 0 everywhere exactly when f is.
    """
    stride = common_step(step for _, step, _, _ in progressions)
    case.meter.pay(sum(4 * stride // (step or stride) for _, step, _, _ in progressions))
    ends: defaultdict[tuple[int, int], Affine] = defaultdict(lambda: ZERO)
    for (first, step, length, each), copies in Counter(progressions).items():
        times = each * copies
        if not step:
            step, length, times = stride, ONE, case.times(length, times)
        end = first + length * step
        for shift in range(0, stride, step):
            ends[first.a + shift, first.b] += times
            ends[end.a + shift, end.b] -= times
    if all(total == ZERO for total in ends.values()):
        return None
    at_zero: Counter[int] = Counter()
    for (place, _), total in ends.items():
        at_zero[place] += total.a
    surplus = min(((place, total) for place, total in at_zero.items() if total), default=None)
    if surplus is None:
        case.cut(1)
    return surplus


def common_step(steps: Iterable[int]) -> int:
    common = 1
    for step in set(steps) - {0}:
        common = within(lcm(common, step), MOST_MODULUS, "the common multiple of the runs' steps")
    return common


def progression(run: Run, axis: int, sign: int = 1) -> Progression:
    first = run.start[axis] if run.step[axis] * sign >= 0 else run.last(axis)
    return first * sign, abs(run.step[axis]), run.count, ONE


def sign_of(run: Run) -> int:
    return 1 if run.start[ENTRY].a > 0 else -1


def check_weights(case: Case, sizes: Sizes, runs: list[Run], side: int) -> None:
    asked: list[Progression] = []
    first = ONE
    for weight, lines in sizes.weights[side]:
        asked.append((first, 1, lines, weight * -1))
        first += lines
    if wrong := least_surplus(case, asked + [progression(run, side) for run in runs]):
        line, surplus = wrong
        due = -sum(times.a for top, _, lines, times in asked if 0 <= line - top.a < lines.a)
        found = f"has {due + surplus} filled cells, not {due}" if due else "is outside the array"
        raise Failure("weights", f"{SIDES[side]} {line} {found}")


def check_support(case: Case, sizes: Sizes, runs: list[Run]) -> None:
    """The absolute values, with the multiples of q, are each number below v/2 equally often."""
    q, times = sizes.divisors()[0], Affine(sizes.multiplicity)
    below_half, holes = (case.divide(x - ONE, 2)[0] for x in (sizes.v, sizes.t))
    used = [progression(run, ENTRY, sign_of(run)) for run in runs]
    # If q grows then t does not. Few holes are listed, so that a large q is not taken as a step.
    if q.b or (not holes.b and holes.a < q.a):
        case.meter.pay(10 * holes.a)
        used += [(q * multiple, 0, ONE, times) for multiple in range(1, holes.a + 1)]
    else:
        used.append((q, q.a, holes, times))
    if half := sizes.involution(case):
        used.append((half, 0, ONE, Affine(-times.a // 2)))
    if wrong := least_surplus(case, [*used, (ONE, 1, below_half, times * -1)]):
        x, surplus = wrong
        if x % q.a == 0 or 2 * x > sizes.v.a:
            raise Failure("support", f"{x} (up to sign) is not in the support but is used")
        due = times.a if x <= below_half.a else times.a // 2
        raise Failure("support", f"{x} (up to sign) fills {surplus + due} cells instead of {due}")


def up_to_shifts(case: Case, run: Run, down: int, right: int) -> Iterator[Sequence[Affine]]:
    """Cells of a run from which the others come by moving a multiple of (down, right)."""
    count = run.count
    if run.step[ROW] * right == run.step[COLUMN] * down:
        enough = Affine(down // gcd(run.step[ROW], down))
        count = enough if case.nonnegative(count - enough) else count
    if count.b:
        case.cut(1)
    case.meter.pay(20 * count.a)
    return (run.part(Affine(i), ONE).start for i in range(count.a))


def check_diagonals(case: Case, sizes: Sizes, runs: list[Run], first: Affine) -> None:
    """Counting from 0, row i has its h cells from column first + floor(in/m) on, cyclically."""
    (m, n), h = sizes.shape, sizes.weights[ROW][0][0]
    if m * n.a != n * m.a:
        raise Undecided("the diagonals of an array whose sides have no fixed ratio")
    right, down = Fraction(n.a, m.a).as_integer_ratio()
    for run in runs:
        for row, column, *_ in up_to_shifts(case, run, down, right):
            offset = column - ONE - first - case.divide((row - ONE) * right, down)[0]
            if case.nonnegative(offset - case.times(case.floor(offset, n), n) - h):
                raise misplaced("skeleton", row.a, column.a)


def check_set(case: Case, problem: ParametricProblem, sizes: Sizes, runs: list[Run]) -> None:
    """Each cell's row and column belong to the same array."""
    m, n = sizes.each

    def array_of(row: Affine, column: Affine) -> Affine:
        if not case.zero((array := case.floor(row - ONE, m)) - case.floor(column - ONE, n)):
            raise misplaced("arrays", row.a, column.a)
        return array

    for run in runs:
        if problem.arrays[1]:  # the number of arrays grows, so their shape does not
            for row, column, *_ in up_to_shifts(case, run, m.a, n.a):
                array_of(row, column)
            continue
        # A part of the run whose two ends lie in one array lies in it.
        rest = run.rising(ROW)
        while case.positive(rest.count):
            case.meter.pay(40)
            last_row = case.times(array_of(*rest.start[:ENTRY]) + ONE, m)
            count = rest.count
            if case.positive(rest.last(ROW) - last_row):
                count = case.divide(last_row - rest.start[ROW], rest.step[ROW])[0] + ONE
            array_of(*rest.part(count - ONE, ONE).start[:ENTRY])
            rest = rest.part(count, rest.count - count)


class Band(NamedTuple):
    """The lines first + stride*j, for 0 <= j < lines, which meet the same runs.

    Line j holds cell j of each run in `across`. Only a band of one line has runs `along` it.
    """

    side: int
    first: Affine
    stride: int
    lines: Affine
    across: list[Run]
    along: list[Run]

    def name(self, j: int = 0) -> str:
        return f"{SIDES[self.side]} {self.first.a + self.stride * j}"

    def part(self, skipped: Affine, lines: Affine) -> "Band":
        across = [run.part(skipped, lines) for run in self.across]
        return self._replace(first=self.first + skipped * self.stride, lines=lines, across=across)


def single_cells(case: Case, runs: list[Run], side: int) -> list[Run]:
    """The same cells, with no run along a line. The lines have fixed weights."""
    cells = []
    for run in runs:
        if run.step[side] or run.count == ONE:
            cells.append(run)
            continue
        if run.count.b:
            case.cut(1)
        case.meter.pay(20 * run.count.a)
        cells += [run.part(Affine(i), ONE) for i in range(run.count.a)]
    return cells


def bands(case: Case, runs: list[Run], side: int) -> Iterator[Band]:
    """Give all runs one step, and sweep each residue class of lines from one end to the other."""
    stride = common_step(abs(run.step[side]) for run in runs)
    spans: defaultdict[tuple[Affine, Affine], list[Run]] = defaultdict(list)
    for run in runs:
        if not run.step[side]:
            spans[run.start[side], ONE].append(run)
            continue
        for part in run.rising(side).interleaved(case, stride // abs(run.step[side])):
            spans[part.start[side], part.count].append(part)
    # Line x of the residue class r has the place (x - r)/stride.
    classes: defaultdict[int, list[tuple[Affine, Affine, list[Run]]]] = defaultdict(list)
    for (first, lines), members in spans.items():
        place, residue = case.divide(first, stride)
        classes[residue].append((place, place + lines, members))
    for residue, waiting in classes.items():
        marks = sorted({mark for begin, end, _ in waiting for mark in (begin, end)})
        waiting.sort(key=lambda span: span[0], reverse=True)
        current: list[tuple[Affine, Affine, list[Run]]] = []
        for here, following in pairwise(marks):
            while waiting and waiting[-1][0] == here:
                current.append(waiting.pop())
            current = [span for span in current if span[1] != here]
            lines = following - here
            # This holds at p = 0, since the marks are sorted. The call makes it hold for all p.
            case.nonnegative(lines)
            if not (current and case.positive(lines)):
                continue
            band = Band(side, here * stride + Affine(residue), stride, lines, [], [])
            for begin, _, members in current:
                case.meter.pay(5 * len(members))
                for run in members:
                    if run.step[side]:
                        band.across.append(run.part(here - begin, lines))
                    else:
                        (band.across if run.count == ONE else band.along).append(run)
            yield band


def check_sums(case: Case, problem: ParametricProblem, sizes: Sizes, band: Band) -> None:
    """Line j sums to first(p) + j*step, where `first` is a polynomial of degree 2 at most."""
    across = sum((run.start[ENTRY] for run in band.across), ZERO)
    step = sum(run.step[ENTRY] for run in band.across)
    along = [(run.count, run.start[ENTRY] + run.last(ENTRY)) for run in band.along]

    def first(p: int) -> int:
        return across.at(p) + sum(count.at(p) * ends.at(p) // 2 for count, ends in along)

    if problem.fixed_sums:
        unit = ZERO if problem.integer else sizes.divisors()[1]
        start, second = (first(p) // unit.at(p) if unit.a else 0 for p in (0, 1))
        multiple = Affine(start, second - start)
        case.meter.pay(problem.period)
        # Two polynomials of degree 2 that agree at three points are equal.
        if (
            step == 0
            and all(first(p) == multiple.at(p) * unit.at(p) for p in range(3))
            and all(gcd(multiple.at(p), problem.period) == 1 for p in range(problem.period))
        ):
            return
        # No identity holds. Check p = 0, where the first period + 1 lines decide, and go on.
        for j in range(min(band.lines.a, problem.period + 1)):
            check_sum(problem, sizes.v.a, first(0) + j * step, band.name(j))
        case.cut(1)
    elif problem.sum == "nonzero":
        modulus = None if problem.integer else sizes.v
        if along:
            zeros = [ZERO] * quadratic_vanishes(case, first, modulus)
        else:
            zeros = [j or ZERO for j in roots(case, across, step, band.lines, modulus)]
        if zeros:
            raise Failure("sum", f"{band.name(zeros[0].a)} sums to 0")


def quadratic_vanishes(case: Case, f: Callable[[int], int], modulus: Affine | None) -> bool:
    """Whether f(0) is 0, in Z or by the modulus. If it is not, then no f(p) of the case is."""
    square = f(2) - 2 * f(1) + f(0)
    linear, constant = 2 * (f(1) - f(0)) - square, 2 * f(0)  # the coefficients of 2f
    # Modulo a + b*p, 2*b*b*f(p) is `remainder`. So at a zero, a + b*p (in Z, p) divides that.
    a, b = modulus or (0, 1)
    remainder = abs(square * a * a - linear * a * b + constant * b * b)
    suspects: Iterable[int] = ()
    if case.top != 0 and b and remainder:
        case.meter.pay(isqrt(remainder))
        small = [d for d in range(1, isqrt(remainder) + 1) if remainder % d == 0]
        suspects = sorted((x - a) // b for d in small for x in (d, remainder // d) if x >= a)
    elif case.top != 0:
        suspects = range(2 * b * b or 2 * a)  # after that, f/modulus repeats modulo 1
        case.meter.pay(5 * suspects.stop)
    for p in chain([0], suspects):
        if (f(p) if modulus is None else f(p) % modulus.at(p)) == 0:
            if p == 0:
                return True
            case.cut(p)
    return False


def roots(
    case: Case, first: Affine, step: int, lines: Affine, modulus: Affine | None
) -> list[Affine | None]:
    """The j < lines for which first + j*step is 0, in Z or by a modulus. None stands for all."""
    if step < 0:
        first, step = first * -1, -step
    ends = [first, first + (lines - ONE) * step] if step else [first]
    multiples = [ZERO]
    if modulus is not None:
        # A ratio of affine numbers is monotonic in p, so it is extreme at an end of the case. If
        # the modulus does not grow then no entry does, since the support has been checked.
        far = case.top or 0
        ratios = [x.a // modulus.a for x in ends] + [
            x.b // modulus.b if case.top is None and modulus.b else x.at(far) // modulus.at(far)
            for x in ends
        ]
        case.meter.pay(max(ratios) - min(ratios))
        multiples = [modulus * ratio for ratio in range(min(ratios), max(ratios) + 1)]
    found: list[Affine | None] = []
    for multiple in multiples:
        gap = multiple - first
        if not step:
            found += [None] * case.zero(gap)
        elif (
            gap.a % gcd(gap.b, step) == 0
            and case.nonnegative(ends[1] - multiple)
            and case.nonnegative(gap)
        ):
            j, remainder = case.divide(gap, step)
            found += [j] * (remainder == 0)
    return found


def check_balance(case: Case, band: Band) -> None:
    balance = Affine(sum(map(sign_of, band.across)))
    if not case.zero(sum((run.count * sign_of(run) for run in band.along), balance)):
        raise Failure("shiftable", f"{band.name()} has not as many positive entries as negative")


def sorted_bands(case: Case, band: Band, axis: int) -> Iterator[Band]:
    """The band, cut where two runs cross, with a coordinate that rises along each of its lines."""
    while True:
        band.across.sort(key=lambda run: run.start[axis])
        lines = band.lines
        for left, right in pairwise(band.across):
            room = right.start[axis] - left.start[axis] - ONE
            if not case.nonnegative(room):
                if axis >= RANK:
                    raise Failure("orderings", f"two cells of {band.name()} have the same rank")
                row, column = left.start[:ENTRY]
                raise Failure("cells", f"row {row.a}, column {column.a} is filled twice")
            closing = left.step[axis] - right.step[axis]
            if closing > 0 and not case.nonnegative(room - (lines - ONE) * closing):
                lines = case.divide(room, closing)[0] + ONE
        if lines == band.lines:
            yield band
            return
        case.meter.pay(20 * len(band.across))
        yield band.part(ZERO, lines)
        band = band.part(lines, band.lines - lines)


def check_alternation(band: Band) -> None:
    if any(x == y for x, y in pairwise(map(sign_of, band.across))):
        raise Failure("alternating", f"{band.name()} has equal signs side by side")


def check_order(case: Case, problem: ParametricProblem, sizes: Sizes, band: Band) -> None:
    """The lines read the runs in the order of the band. Their positions do not cross in it."""
    weight, ranked = len(band.across), len(band.across[0].start) > RANK
    check_natural(problem, [run.start[1 - band.side].a for run in band.across], band.name())
    if problem.simple and may_rotate(problem) and not ranked:
        # A start is good if no zero stretch lies wholly ahead of it. Lines that are not named in
        # `zeros` have only the stretches that all lines have, so they are no worse than line 0.
        zeros = list(zero_stretches(case, band, sizes.v, around=True))
        for line in sorted({ZERO} | {j for j, _, _ in zeros if j is not None}):
            case.meter.pay(len(zeros) * weight)
            own = [(begin, size) for j, begin, size in zeros if j is None or case.zero(j - line)]
            if all(
                any((begin - start) % weight + size <= weight for begin, size in own)
                for start in range(weight)
            ):
                raise Failure("simple", f"{band.name(line.a)} is not simple from any start")
    elif problem.simple:
        for j, begin, size in zero_stretches(case, band, sizes.v):
            stretch = f"its entries {begin + 1} to {begin + size} sum to zero"
            raise Failure("simple", f"{band.name((j or ZERO).a)} is not simple: {stretch}")
    if problem.cycles:
        if not problem.fixed_sums:
            raise Undecided("cycles, when neither a zero sum nor a period is asked for")
        for j, _, _ in zero_stretches(case, band, sizes.divisors()[1]):
            raise Failure("cycles", f"{band.name((j or ZERO).a)} has a circuit that is no cycle")


def zero_stretches(
    case: Case, band: Band, modulus: Affine, around: bool = False
) -> Iterator[tuple[Affine | None, int, int]]:
    """The line, the beginning and the size of each proper stretch of entries that sums to zero."""
    weight = len(band.across)
    case.meter.pay(2 * weight * weight)
    for begin in range(weight):
        first, step = ZERO, 0
        for size in range(1, weight if around else min(weight, weight - begin + 1)):
            run = band.across[(begin + size - 1) % weight]
            first, step = first + run.start[ENTRY], step + run.step[ENTRY]
            for j in roots(case, first, step, band.lines, modulus):
                yield j, begin, size


def tour_steps(case: Case, runs: list[Run]) -> Iterator[tuple[Run, Run]]:
    """Pairs of runs: from cell i of the first, a step along the row and then along the column leads
    to cell i of the second. Each cell of the array is in just one first run."""

    def successors(runs: list[Run], side: int) -> Iterator[tuple[Run, Run]]:
        for band in bands(case, single_cells(case, runs, side), side):
            for part in sorted_bands(case, band, RANK + side):
                case.meter.pay(20 * len(part.across))
                yield from pairwise([*part.across, part.across[0]])

    # Each cell carries the coordinates of the next in its column, after its own.
    own = len(runs[0].start)
    both = [Run(x.count, x.start + y.start, x.step + y.step) for x, y in successors(runs, COLUMN)]
    for x, y in successors(both, ROW):
        yield Run(x.count, x.start[:own], x.step[:own]), Run(y.count, y.start[own:], y.step[own:])


def check_tour(case: Case, sizes: Sizes, runs: list[Run]) -> None:
    """Each step adds 1 to the place, modulo N. So a closed walk takes at least N steps."""
    for here, there in tour_steps(case, runs):
        slope = there.step[PLACE] - here.step[PLACE]
        # Only two gains are allowed, so a gain that varies is wrong within three cells.
        for i in range(3 if slope else 1):
            gain = there.start[PLACE] - here.start[PLACE] + Affine(slope * i)
            if case.positive(here.count - Affine(i)) and not (
                case.zero(gain - ONE) or case.zero(gain - ONE + sizes.totals[ROW])
            ):
                row, column = here.part(Affine(i), ONE).start[:ENTRY]
                raise misplaced("compatible", row.a, column.a)


# 5. Non-existence. Each condition says whether it rules out every value of the case.


def weights_do_not_fit(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """a line is heavier than it is long, or the rows and the columns have different totals"""
    return not case.zero(sizes.totals[ROW] - sizes.totals[COLUMN]) or any(
        case.positive(weight - sizes.each[1 - side])
        for side in (ROW, COLUMN)
        for weight, _ in sizes.weights[side]
    )


def no_group(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """the multiplicity does not divide twice the number of cells, so no support fills them"""
    return sizes.spare != 0


def no_subgroup(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """the group has no subgroup of order t, or none whose order is the period"""
    return not sizes.spare and (sizes.q is None or sizes.unit is None)


def short_line(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """a line of one entry, or of two with different absolute values, cannot sum to zero"""
    least = Affine(3 if problem.multiplicity == 1 else 2)
    return problem.sum == "zero" and any(case.positive(least - w) for w in sizes.all_weights())


def sums_are_even(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    unit = sizes.unit
    return (
        problem.fixed_sums and unit is not None and (problem.integer or not case.residue(unit, 2))
    )


def wrong_parity(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """signs do not change the parity of the support's total, and the sums need the other parity"""
    if sizes.q is None or sizes.unit is None:
        return False
    if sums_are_even(case, problem, sizes):
        due = 0
    elif problem.period % 2 == 0:
        due = case.residue(sizes.shape[ROW], 2)  # each sum is an odd multiple of an odd number
    else:
        return False
    if problem.multiplicity % 2 == 0:  # the entries below v/2 come in pairs
        half = sizes.involution(case)
        return (case.residue(half * (problem.multiplicity // 2), 2) if half else 0) != due
    # 1 + 2 + ... + x is odd when x is 1 or 2 modulo 4.
    numbers, holes = (case.residue(x - ONE, 8) // 2 in (1, 2) for x in (sizes.v, sizes.t))
    return (numbers - (holes and case.residue(sizes.q, 2))) % 2 != due


def odd_weight(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """a line of odd weight has neither balanced signs nor, if all entries are odd, an even sum"""
    all_odd = sizes.q is not None and case.zero(sizes.q - Affine(2))
    return (problem.shiftable or (all_odd and sums_are_even(case, problem, sizes))) and any(
        case.residue(weight, 2) for weight in sizes.all_weights()
    )


def triples(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """zero-sum triples with no multiple of 3 would make 1 + 4 + ... + (v - 2) zero modulo v"""
    # Here v = 3t, and those t terms add up to t(3t - 1)/2. Each is used L times.
    return (
        problem.sum == "zero"
        and problem.multiplicity % 3 != 0
        and sizes.q is not None
        and case.zero(sizes.q - Affine(3))
        and any(all(case.zero(w - Affine(3)) for w, _ in side) for side in sizes.weights)
    )


def even_period(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """with an even period, the numbers of rows and of columns have the same parity"""
    return problem.period % 2 == 0 and case.residue(sum(sizes.shape, ZERO), 2) == 1


def entry_in_the_period(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """the period does not divide t, so an entry is a multiple of v/period and closes a circuit"""
    return (
        problem.cycles
        and case.residue(sizes.t, problem.period) != 0
        and any(all(case.positive(w - ONE) for w, _ in side) for side in sizes.weights)
    )


def no_tour(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """a single tour needs cells - rows - columns + 1 to be even, and not negative"""
    excess = sizes.totals[ROW] - sum(sizes.shape, ZERO) + ONE
    return problem.compatible and (case.residue(excess, 2) == 1 or not case.nonnegative(excess))


def exhaustion(case: Case, problem: ParametricProblem, sizes: Sizes) -> bool:
    """every way to split the support into rows and into columns was tried"""
    if case.top != 0 or sizes.q is None or max(sizes.totals).a > MOST_EXHAUSTED:
        return False
    # An item is a number x or -x, which stands for the x-th absolute value with that sign.
    entry = {s * x: s * value for x, value in enumerate(sizes.support(case), 1) for s in (1, -1)}

    def deals(
        items: list[int], weights: list[int], forms: Callable[[tuple[int, ...]], Iterable[Any]]
    ) -> Iterator[list[tuple[int, ...]]]:
        """Each way to share the items out among lines, each line in one of its `forms`."""
        if not items and not weights:
            yield []
        for place in {weights.index(weight) for weight in weights} if items else ():
            for others in combinations(items[1:], weights[place] - 1):
                for line in forms((items[0], *others)):
                    case.meter.pay(3)
                    try:
                        check_sum(problem, sizes.v.a, sum(map(entry.__getitem__, line)), "")
                    except Failure:
                        continue
                    rest = [item for item in items[1:] if item not in others]
                    for deal in deals(rest, weights[:place] + weights[place + 1 :], forms):
                        yield [line, *deal]

    def in_distinct(rows: list[tuple[int, ...]], column: tuple[int, ...]) -> list[tuple[int, ...]]:
        case.meter.pay(3)
        return [column] * all(len(set(column).intersection(row)) <= 1 for row in rows)

    support = [x for x in entry if x > 0]
    h, k = ([w.a for w, lines in side for _ in range(lines.a)] for side in sizes.weights)
    return not any(
        True
        for rows in deals(support, h, lambda row: product(*((x, -x) for x in row)))
        for _ in deals([x for row in rows for x in row], k, partial(in_distinct, rows))
    )


CONDITIONS = {
    "weights": weights_do_not_fit,
    "multiplicity": no_group,
    "subgroup": no_subgroup,
    "short-line": short_line,
    "parity": wrong_parity,
    "odd-weight": odd_weight,
    "triples": triples,
    "even-period": even_period,
    "cycles": entry_in_the_period,
    "tour": no_tour,
    "exhaustion": exhaustion,
}


def check_condition(problem: ParametricProblem, reason: str, case: Case) -> None:
    if not CONDITIONS[reason](case, problem, Sizes(case, problem)):
        raise Failure("condition", f'the condition "{reason}" does not rule the array out')


# 6. A theorem


class Verdict(NamedTuple):
    """Each of `values` is in one of the four lists. The first two are proved."""

    problem: ParametricProblem
    values: list[Values]
    exists: list[Values]
    impossible: list[Values]
    unchecked: list[Values]  # a solver found no array, and the file holds no proof of that
    open: list[Values]


def check_theorem(document: Any, meter: Meter) -> Verdict:
    fields(document, "a theorem", "problem values", "format families arrays impossible open")
    if document.get("format", FORMAT) != FORMAT:
        raise Malformed(f'the "format" of a theorem must be "{FORMAT}"')
    problem = read_problem(document["problem"])
    verdict = Verdict(problem, [read_values(x) for x in items(document, "values")], [], [], [], [])
    for family in items(document, "families"):
        verdict.exists.append(check_family(problem, family, meter))
    for array in items(document, "arrays"):
        verdict.exists.append(check_stored(problem, array, meter))
    for claim in items(document, "impossible"):
        values, reason = read_values(claim, "reason"), claim["reason"]
        if reason == "solver" and values.first == values.last:
            verdict.unchecked.append(values)
        elif isinstance(reason, str) and reason in CONDITIONS:
            for_all([values], partial(check_condition, problem, reason), meter)
            verdict.impossible.append(values)
        else:
            raise Malformed(f"a reason is one of {', '.join(CONDITIONS)}, or solver for one value")
    verdict.open.extend(map(read_values, items(document, "open")))
    if not verdict.values:
        raise Malformed("the theorem is about no values")
    settled = verdict.exists + verdict.impossible + verdict.unchecked
    check_cover(
        verdict.values, settled + verdict.open, "the file says nothing of this value", meter
    )

    def check_no_array(case: Case) -> None:
        meter.pay(len(verdict.exists))
        if any(map(case.among, verdict.exists)):
            raise Failure("cover", "the file holds an array that a solver is said to rule out")

    for_all(verdict.unchecked, check_no_array, meter)
    return verdict


def check_cover(values: list[Values], covers: list[Values], complaint: str, meter: Meter) -> None:
    def check(case: Case) -> None:
        meter.pay(len(covers))
        if not any(map(case.among, covers)):
            raise Failure("cover", complaint)

    for_all(values, check, meter)


class FamilyOfRuns(NamedTuple):
    """Blocks are pairs (count, runs). A run lists x, y and z of x + yp + zi for each coordinate."""

    values: Values
    blocks: Sequence[tuple[Sequence[int], Sequence[Sequence[int]]]]
    first_diagonal: Sequence[int] = (0, 0)

    def restricted(self, case: Case) -> tuple[list[Run], Affine]:
        """The runs that are not empty and the first diagonal, in a case within the values."""
        # The family numbers its members too: the case's p-th is the family's member.at(p)-th.
        first, step, _ = self.values
        member = Affine((case.n.a - first) // step, case.n.b // step)

        def number(x: int, y: int) -> Affine:
            return Affine(x + y * member.a, y * member.b)

        case.meter.pay(len(self.blocks))
        filled = [(x, runs) for pair, runs in self.blocks if case.positive(x := number(*pair))]
        return [
            Run(
                count,
                tuple(map(number, run[0::3], run[1::3])),
                (0,) * (len(run) // 3) if count == ONE else tuple(run[2::3]),
            )
            for count, runs in filled
            for run in runs
        ], number(*self.first_diagonal)


def check_family(problem: ParametricProblem, table: Any, meter: Meter) -> Values:
    family = read_family(problem, table)
    for_all(
        [family.values], lambda case: check_runs(case, problem, *family.restricted(case)), meter
    )
    return family.values


def check_stored(problem: ParametricProblem, table: Any, meter: Meter) -> Values:
    n, coordinates, first_diagonal = read_stored(problem, table)
    meter.pay(4 * len(coordinates[ENTRY]))
    cells = list(zip(*coordinates, strict=True))
    for_all(
        [Values(n, 1, n)], lambda case: check_array(case, problem, cells, first_diagonal), meter
    )
    return Values(n, 1, n)


# 7. Archdeacon's conjecture. results/archdeacon.md proves it from what is checked here.

WHOLE, MERGED = "archdeacon-whole", "archdeacon"
CONJECTURES = {
    WHOLE: "For all 3 <= h <= n and 3 <= k <= m with mh = nk, an integer H(m,n;h,k) exists if and "
    "only if mh is 0 or 3 modulo 4. For all m, n >= 3, not both 3 and not both 5, and all c >= 1, "
    "an IHS(m,n;c) exists if and only if mnc is 0 or 3 modulo 4.",
    MERGED: "For k = 3 or 5, every h >= 3 prime to k and every c >= 1, an integer H(kc,hc;h,k) "
    "exists if and only if khc is 0 or 3 modulo 4.",
}
DIAGONAL_WEIGHTS = (3, 4, 5, 6)
SHIFTABLE = ((4, 4, 4, 4), (4, 6, 6, 4), (6, 6, 6, 6), (6, 6, 4, 4), (6, 9, 6, 4))  # m, n, h, k
SUPPLIES = ((3, 5), (3, 6), (3, 7), (5, 3))  # the height of the blocks, and their width if not 4


def diagonal(weight: int) -> ParametricProblem:
    weights = ((((weight, 0, 1), (0, 1, 1)),),) * 2
    return ParametricProblem("n", weights, integer=True, shiftable=weight == 4, skeleton="diagonal")


def check_whole_conjecture(document: Any, parts: list[Verdict], meter: Meter) -> None:
    if any(part.open or part.unchecked for part in parts):
        raise Failure("cover", "a part leaves values open, or rests on a solver's word")
    for weight in DIAGONAL_WEIGHTS:
        require(parts, diagonal(weight), weight, weight, f"a diagonal integer H(n;{weight})", meter)
    blocks, supplies = items(document, "shiftable"), items(document, "supplies")
    if (len(blocks), len(supplies)) != (len(SHIFTABLE), len(SUPPLIES)):
        raise Failure("cover", "the proof needs five shiftable arrays and four supplies")
    for block, sizes in zip(blocks, SHIFTABLE, strict=True):
        check_shiftable(block, *sizes, meter)
    for supply, (height, width) in zip(supplies, SUPPLIES, strict=True):
        try:
            check_supply(supply, height, width, meter)
        except Failure as failure:
            raise Failure(failure.property, f"supply {height} x {width}: {failure}") from None


def require(
    parts: list[Verdict],
    problem: ParametricProblem,
    least: int,
    factor: int,
    name: str,
    meter: Meter,
) -> None:
    """The array exists for every value from `least` on where factor*value is 0 or 3 modulo 4."""
    exists = [x for part in parts if part.problem[1:] == problem[1:] for x in part.exists]
    wanted = [Values(x, 4) for x in range(least, least + 4) if factor * x % 4 in (0, 3)]
    try:
        check_cover(wanted, exists, "", meter)
    except Failure as failure:
        where = f"{problem.parameter} = {failure.value}"
        raise Failure("cover", f"no part gives {name} for {where}") from None


def check_shiftable(block: Any, m: int, n: int, h: int, k: int, meter: Meter) -> None:
    rows = [numbers(row, n) for row in matrix(block, m)]
    cells = [(i, j, x) for i, row in enumerate(rows, 1) for j, x in enumerate(row, 1) if x]
    weights = (((h, 0, 1), (m, 0, 1)),), (((k, 0, 1), (n, 0, 1)),)
    problem = ParametricProblem("n", weights, integer=True, shiftable=True)
    try:
        check_array(Case(Values(0, 1, 0), meter), problem, cells)
    except Failure as failure:
        raise Failure(failure.property, f"SH({m},{n};{h},{k}): {failure}") from None


class Stock(NamedTuple):
    """The widths of a family's gadget blocks, and its core's numbers of blocks by width."""

    gadget: list[int]
    fours: int
    others: int


def block_families(supply: Any) -> list[Any]:
    """A single set counts as a family whose gadget is empty."""
    if not all(isinstance(blocks, list) for blocks in items(supply, "sets")):
        raise Malformed("a set must be a list of blocks")
    singles = [
        [[[[x, 0] for x in row] for row in matrix(block, supply["height"])] for block in blocks]
        for blocks in supply["sets"]
    ]
    return items(supply, "families") + [{"gadget": [], "core": core} for core in singles]


def stock_of(family: Any) -> Stock:
    gadget, core = ([len(block[0]) for block in family[key]] for key in ("gadget", "core"))
    return Stock(gadget, core.count(4), len(core) - core.count(4))


def plan_of(stock: Stock, width: int, fours: int, others: int) -> tuple[int, int] | None:
    """The copies of the gadget, and the conversions, that give these numbers of blocks."""
    y, z = fours - stock.fours, others - stock.others
    if stock.gadget == [4]:
        return (y, 0) if y >= 0 and z == 0 else None
    if stock.gadget == [width] * 4 and min(y, z) >= 0 and y % width == z % 4 == 0:
        # A conversion takes four copies of one block, and the four blocks take turns.
        return (y // width + z // 4, y // width) if y == 0 or z >= 12 else None
    return (0, 0) if y == z == 0 else None


def check_supply(supply: Any, height: int, width: int, meter: Meter) -> None:
    """There are y blocks of width 4 and z of the other width, whenever parity allows."""
    fields(supply, "a supply", "height width families sets")
    if numbers([supply["height"], supply["width"]], 2) != [height, width]:
        raise Failure("cover", "the file has another supply in its place")
    stocks = [Stock([], 0, 0)]
    for number, family in enumerate(block_families(supply), 1):
        try:
            check_block_family(family, height, width, meter)
        except Failure as failure:
            raise Failure(failure.property, f"family {number}: {failure}") from None
        stocks.append(stock_of(family))
    # From y = Y on, a plan for y gives one for y + width. From z = Z on, it gives one for z + 4.
    far_y, far_z = max(x.fours for x in stocks) + 1, max(x.others for x in stocks) + 12
    meter.pay((far_y + width) * (far_z + 4) * len(stocks))
    for y, z in product(range(far_y + width), range(far_z + 4)):
        if height * width * z % 4 in (0, 3) and not any(plan_of(x, width, y, z) for x in stocks):
            raise Failure("cover", f"nothing gives {y} blocks of width 4 and {z} of width {width}")


def check_block_family(family: Any, height: int, width: int, meter: Meter) -> None:
    """An entry [b, a, s] is b + a*p + s*i, for 0 <= i < p. In the core it has no s."""
    fields(family, "a family of blocks", "gadget core")
    gadget: list[list[int]] = []
    core: list[list[int]] = []
    for key, entries, size in (("gadget", gadget, 3), ("core", core, 2)):
        for block in items(family, key):
            rows = [[numbers(x, size) for x in row] for row in matrix(block, height)]
            if len(rows[0]) not in (4, width):
                raise Failure("shape", f"a block has the width {len(rows[0])}")
            meter.pay(10 * height * width)
            for line in (*rows, *zip(*rows, strict=True)):
                if any(map(sum, zip(*line, strict=True))):
                    raise Failure("sum", f"a line of the {key} does not sum to zero")
            entries += chain(*rows)

    def check(case: Case) -> None:
        p = case.n
        meter.pay(20 * (len(gadget) + len(core)))
        runs = [Run(ONE, (ZERO, ZERO, Affine(b) + p * a), (0, 0, 0)) for b, a in core]
        if case.positive(p):
            runs += [Run(p, (ZERO, ZERO, Affine(b) + p * a), (0, 0, s)) for b, a, s in gadget]
        used = [progression(x, ENTRY, sign_of(x)) for run in runs for x in of_one_sign(case, run)]
        support = (ONE, 1, Affine(len(core)) + p * len(gadget), Affine(-1))
        if wrong := least_surplus(case, [*used, support]):
            raise Failure("support", f"at p = {p.a}, {wrong[0]} is not used as often as it must be")

    for_all([Values(0)], check, meter)


def matrix(block: Any, height: int) -> list[list[Any]]:
    if not (
        isinstance(block, list)
        and len(block) == height
        and all(isinstance(row, list) and len(row) == len(block[0]) for row in block)
    ):
        raise Malformed(f"a block must be a list of {height} rows of one length")
    return block


# 8. Older files prove the conjecture for k = 3 and 5 only, by merging short rows. The appendix
# of results/archdeacon.md proves the lemmas used here.

# For each k, the least c at which there are enough short rows to merge.
MERGED_FROM = {3: 13, 5: 17}


class Pieces(NamedTuple):
    """For each p >= 0, an integer array with columns of weight k and rows of weights 4 and 5."""

    columns: Affine
    fours: Affine
    fives: Affine


def check_merging(parts: list[Verdict], meter: Meter) -> dict[int, list[int]]:
    """Check that the parts leave out no (k, h, c). For each k, list the h that do not merge."""

    def fixed(x: int) -> Size:
        return x, 0, 1

    def growing(x: int) -> Size:
        return 0, x, 1

    plain = [p for p in parts if p.problem == ParametricProblem(*p.problem[:2], integer=True)]
    unmerged: dict[int, list[int]] = {}
    for k, least_c in MERGED_FROM.items():
        for c in range(1, least_c):
            weights = (((growing(1), fixed(k * c)),), ((fixed(k), growing(c)),))
            name = f"an integer H({k * c},{c}h;h,{k})"
            require(parts, ParametricProblem("h", weights, integer=True), 3, k * c, name, meter)
        supplies, unmerged[k] = check_pieces(plain, k, meter), []
        # Every h >= 3 is one of these twenty, plus a multiple of 20.
        for h in range(3, 23):
            while not all(merges(pieces, k, h, least_c) for pieces in supplies):
                if h > 1000:
                    raise Failure("cover", f"for k = {k}, the short rows do not merge at h = {h}")
                if gcd(h, k) == 1:
                    weights = (((fixed(h), growing(k)),), ((fixed(k), growing(h)),))
                    name = f"an integer H({k}c,{h}c;{h},{k})"
                    require(
                        parts,
                        ParametricProblem("c", weights, integer=True),
                        least_c,
                        k * h,
                        name,
                        meter,
                    )
                    unmerged[k].append(h)
                h += 20
        unmerged[k].sort()
    return unmerged


def pieces_of(problem: ParametricProblem, k: int) -> Pieces | None:
    match problem.weights:
        case [[[(4, 0, 1), (y, dy, 1)], [(5, 0, 1), (z, dz, 1)]], [[weight, (n, dn, 1)]]]:
            if weight == (k, 0, 1) and dn > 0:
                return Pieces(Affine(n, dn), Affine(y, dy), Affine(z, dz))
    return None


def check_pieces(parts: list[Verdict], k: int, meter: Meter) -> list[Pieces]:
    """The families of short rows. From the last to begin, they have every admissible size."""
    supplies = []
    for part in parts:
        if pieces := pieces_of(part.problem, k):
            check_cover([Values(0)], part.exists, "a family of short rows has a gap", meter)
            meter.pay(100_000)  # for the calls of `merges`
            supplies.append(pieces)
    least = max((pieces.columns.a for pieces in supplies), default=1)
    check_cover(
        [Values(n, 4) for n in range(least, least + 4) if k * n % 4 in (0, 3)],
        [Values(*pieces.columns) for pieces in supplies],
        f"no part gives short rows for this number of columns of weight {k}",
        meter,
    )
    return supplies


def merges(pieces: Pieces, k: int, least_h: int, least_c: int) -> bool:
    """Whether the merging lemma applies to each h = least_h + 20x, c = least_c + y with x, y >= 0.

    Each of its hypotheses says that some A + Bx + Cy + Dxy is not negative. That holds for all x
    and y exactly when none of A, B, C and D is negative, and four points give those numbers.
    """
    fewest = least_h % 4
    if 5 * fewest > least_h:
        return False

    def margins(x: int, y: int) -> list[Fraction]:
        h, c = least_h + 20 * x, least_c + y
        # A row of weight h takes from `fewest` to `most` pieces of weight 5, in steps of 4.
        most = fewest + (least_h - 5 * fewest) // 20 * 4 + 4 * x
        p = Fraction(h * c - pieces.columns.a, pieces.columns.b)
        fours, fives = (count.a + count.b * p for count in (pieces.fours, pieces.fives))
        enough = 2 * h * (k - 1) + 1
        return [p, fives - k * c * fewest, k * c * most - fives, fours - enough, fives - enough]

    corners = zip(margins(0, 0), margins(1, 0), margins(0, 1), margins(1, 1), strict=True)
    return all(min(f, fx - f, fy - f, fxy - fx - fy + f) >= 0 for f, fx, fy, fxy in corners)


# 9. The file


def fields(table: Any, what: str, needed: str, optional: str = "") -> None:
    """An unknown key might be a claim, so it is refused and not ignored."""
    if not (
        isinstance(table, dict)
        and set(needed.split()) <= table.keys() <= set(f"{needed} {optional}".split())
    ):
        also = f", may have {optional.replace(' ', ', ')}," if optional else ""
        raise Malformed(f"{what} must have the keys {needed.replace(' ', ', ')}{also} and no other")


def items(table: Any, key: str) -> list[Any]:
    if not isinstance(found := table.get(key, []), list):
        raise Malformed(f'"{key}" must be a list')
    return found


def numbers(given: Any, length: int) -> list[int]:
    if not (isinstance(given, list) and len(given) == length and set(map(type, given)) <= {int}):
        raise Malformed(f"{reprlib.repr(given)[:40]!a} is not a list of {length} integers")
    within(max(map(abs, given), default=0), MOST_NUMBER, "a number")
    return given


def read_values(table: Any, also: str = "", optional: str = "") -> Values:
    fields(table, "a set of values", f"first step {also}".strip(), f"last {optional}".strip())
    first, step, last = numbers(
        [table["first"], table["step"], table.get("last", table["first"])], 3
    )
    if step < 1 or last < first:
        raise Malformed("values need a positive step, and a last one that is not below the first")
    return Values(first, step, last if "last" in table else None)


def ordering_keys(problem: ParametricProblem, table: Any) -> list[str]:
    """The keys for orderings that a block or an array must have, given those that it has."""
    ranked = isinstance(table, dict) and not table.keys().isdisjoint(RANKS)
    return [*RANKS] * ranked + ["places"] * problem.compatible


def read_family(problem: ParametricProblem, table: Any) -> FamilyOfRuns:
    def terms(given: Any) -> list[int]:
        return numbers(given if isinstance(given, list) else [given, 0, 0], 3)

    values = read_values(table, "blocks", "first_diagonal" * (problem.skeleton == "consecutive"))
    keys, blocks = ordering_keys(problem, next(iter(items(table, "blocks")), {})), []
    for block in items(table, "blocks"):
        fields(block, "each block of this family", " ".join(["count", "runs", *keys]))
        within(len(items(block, "runs")), MOST_RUNS, "the number of runs")
        runs = [numbers(run, 9) for run in block["runs"]]
        if keys == ["places"]:  # the natural orderings
            runs = [run + run[3:6] + run[:3] for run in runs]
        for key in keys:
            if len(items(block, key)) != len(runs):
                raise Malformed(f'"{key}" must have one item for each run')
            runs = [run + terms(item) for run, item in zip(runs, block[key], strict=True)]
        blocks.append((numbers(block["count"], 2), runs))
    within(sum(len(runs) + 1 for _, runs in blocks), MOST_RUNS, "the number of runs")
    return FamilyOfRuns(values, blocks, numbers(table.get("first_diagonal", [0, 0]), 2))


def read_stored(problem: ParametricProblem, table: Any) -> tuple[int, list[list[int]], int]:
    """The value, a list for each coordinate of the cells, and the first diagonal."""
    keys = ["rows", "columns", "entries", *ordering_keys(problem, table)]
    optional = "first_diagonal" * (problem.skeleton == "consecutive")
    fields(table, "an array", " ".join(["value", *keys]), optional)
    if keys[RANK:] == ["places"]:  # the natural orderings
        keys[RANK:RANK] = ["columns", "rows"]
    n, first_diagonal = numbers([table["value"], table.get("first_diagonal", 0)], 2)
    return n, [numbers(table[key], len(items(table, "entries"))) for key in keys], first_diagonal


def read_size(given: Any) -> Size:
    given = given if isinstance(given, list) else [given, 0]
    a, b, d = numbers([*given, 1] if len(given) == 2 else given, 3)
    if b < 0 or d < 1:
        raise Malformed("a size must not shrink as the parameter grows")
    return a, b, d


def read_problem(table: Any) -> ParametricProblem:
    switches = "integer shiftable alternating cycles compatible"
    options = f"relative multiplicity arrays sum period simple skeleton {switches}"
    fields(table, "the problem", "parameter rows columns", options)
    pairs = [items(table, side) for side in ("rows", "columns")]
    if not all(isinstance(pair, list) and len(pair) == 2 for side in pairs for pair in side):
        raise Malformed("rows and columns are lists of pairs: a weight, and a number of lines")
    problem = ParametricProblem(
        table["parameter"],
        tuple(tuple((read_size(w), read_size(lines)) for w, lines in side) for side in pairs),
        read_size(table.get("relative", 1)),
        table.get("sum", "zero"),
        within(numbers([table.get("period", 1)], 1)[0], MOST_MODULUS, "the period"),
        table.get("simple"),
        skeleton=table.get("skeleton"),
        multiplicity=numbers([table.get("multiplicity", 1)], 1)[0],
        arrays=read_size(table.get("arrays", 1)),
        **{switch: table.get(switch, False) for switch in switches.split()},
    )
    if not (
        isinstance(letter := problem.parameter, str)
        and len(letter) == 1
        and letter.isascii()
        and letter.isalpha()
        and problem.sum in ("zero", "nonzero", "any", "period")
        and (problem.period > 1 if problem.sum == "period" else problem.period == 1)
        and problem.simple in (None, "any", "natural", "global")
        and all(isinstance(table.get(switch, False), bool) for switch in switches.split())
        and (problem.period == 1 if problem.integer else not problem.shiftable)
        and problem.multiplicity >= 1
        and problem.skeleton in (None, "diagonal", "consecutive")
        and not (problem.skeleton and list(map(len, pairs)) != [1, 1])
        and not (problem.arrays != (1, 0, 1) and (problem.skeleton or problem.compatible))
    ):
        raise Malformed("the problem's options have values that are unknown or contradictory")
    return problem


def table_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Otherwise a reader might take the first of two values, and this checker the second."""
    if len(table := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return table


def read_file(path: str) -> Any:
    try:
        with open(path, "rb") as stream:
            data = stream.read(MOST_BYTES + 1)
        within(len(data), MOST_BYTES, "the size of the file in bytes")
        if data.startswith(b"\x1f\x8b"):
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as unpacked:
                data = unpacked.read(MOST_BYTES + 1)
        within(len(data), MOST_BYTES, "the size of the unpacked file in bytes")
        within(data.count(b"[") + data.count(b"{"), MOST_BRACKETS, "the number of lists and tables")
        document = json.loads(data, object_pairs_hook=table_of)
    except (OSError, EOFError, ValueError, RecursionError, zlib.error) as error:
        raise Malformed(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Malformed(f'{path} is not a theorem: its "format" is not "{FORMAT}"')
    return document


def conjecture_of(document: Any) -> str | None:
    """None for a file that holds one theorem."""
    if "conjecture" not in document:
        return None
    if (name := document["conjecture"]) not in (WHOLE, MERGED):
        raise Malformed(f'the "conjecture" must be "{WHOLE}" or "{MERGED}"')
    blocks = " shiftable supplies" * (name == WHOLE)
    fields(document, "the conjecture", f"format conjecture parts{blocks}")
    return str(name)


def check_document(document: Any) -> tuple[list[Verdict], dict[int, list[int]] | None]:
    """The verdict on each theorem in a file, and the result of `check_merging` if it applies."""
    meter, conjecture = Meter(), conjecture_of(document)
    verdicts = []
    for number, part in enumerate(items(document, "parts") if conjecture else [document], 1):
        try:
            verdicts.append(check_theorem(part, meter))
        except Failure as failure:
            where = (
                f"part {number}, " * bool(conjecture)
                + f"{part['problem']['parameter']} = {failure.value}"
            )
            raise Failure(failure.property, f"{where}: {failure}", failure.value) from None
    if conjecture == WHOLE:
        check_whole_conjecture(document, verdicts, meter)
    return verdicts, check_merging(verdicts, meter) if conjecture == MERGED else None


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python checker.py theorem.json[.gz]", file=sys.stderr)
        return 2
    try:
        document = read_file(arguments[0])
        verdicts, unmerged = check_document(document)
    except Malformed as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except Failure as failure:
        print(f"faulty proof: {failure}")
        return 1
    except Undecided as part:
        print(f"not decided: {part}")
        return 3
    if conjecture := conjecture_of(document):
        print(f"proved: {CONJECTURES[conjecture]}")
        for k, weights in (unmerged or {}).items():
            print(f"k = {k}: merging covers c >= {MERGED_FROM[k]}, except for h in {weights}")
        return 0
    (verdict,) = verdicts
    print(f"problem: {json.dumps(document['problem'])}")
    headings = ("values", "proved to exist", "proved impossible", "a solver's word only", "open")
    for heading, listed in zip(headings, verdict[1:], strict=True):
        if listed:
            ordered = sorted(listed, key=lambda values: values.first)
            print(f"{heading}: {verdict.problem.parameter} = {'; '.join(map(str, ordered))}")
    return 3 if verdict.unchecked or verdict.open else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
