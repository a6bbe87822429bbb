"""The checker's arithmetic on cases, and its checks one by one, against brute force."""

from collections import Counter
from itertools import islice
from math import gcd
from random import Random

import pytest

from gha_cp.theorems import checker
from gha_cp.theorems.checker import ONE, Affine, Failure, Meter, Run, Values
from gha_cp.theorems.values import in_order
from tests.theorems.building import ROUNDS

HORIZON = 45


def random_values(random):
    first, step = random.randint(0, 3), random.choice([1, 1, 2, 3])
    return Values(first, step, random.choice([None, None, first, first + random.randint(0, 30)]))


def on_case(case, x):
    """A number a + b*n, in terms of the case's p."""
    return Affine(x.a) + case.n * x.b


def answers(values, question):
    """For each small n, its p and what was answered in its case."""
    found = {}

    def check(case):
        answer = question(case)
        for p, n in enumerate(islice(in_order([case.values]), HORIZON)):
            assert n not in found
            found[n] = p, answer

    checker.for_all([values], check, Meter())
    return [(n, *found[n]) for n in islice(in_order([values]), HORIZON)]


def least_failure(values, check):
    try:
        checker.for_all([values], check, Meter())
    except Failure as failure:
        return failure.value
    return None


def agree(values, check, fails):
    least = least_failure(values, check)
    expected = next((n for n in islice(in_order([values]), HORIZON) if fails(n)), None)
    assert least == expected or (expected is None and least > HORIZON and fails(least))
    return least


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_each_answer_holds_for_the_whole_case(seed):
    random = Random(seed)
    for _ in range(60):
        x, d = Affine(random.randint(-40, 40), random.randint(-5, 5)), random.randint(1, 6)
        divisor, other = Affine(random.randint(1, 9), random.randint(0, 3)), random_values(random)

        def question(case, x=x, d=d, divisor=divisor, other=other):
            y = on_case(case, x)
            floor = case.floor(y, on_case(case, divisor))
            return case.nonnegative(y), case.zero(y), case.divide(y, d), floor, case.among(other)

        for n, p, answer in answers(random_values(random), question):
            sign, zero, (quotient, remainder), floor, among = answer
            assert (sign, zero) == (x.at(n) >= 0, x.at(n) == 0)
            assert (quotient.at(p), remainder) == divmod(x.at(n), d)
            assert floor.at(p) == x.at(n) // divisor.at(n)
            assert among == (n in islice(in_order([other]), 200))


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_roots_are_all_found(seed):
    random = Random(seed)
    for _ in range(50):
        first, step = Affine(random.randint(-40, 40), random.randint(-9, 9)), random.randint(-4, 4)
        lines = Affine(random.randint(1, 4), random.randint(0, 2))
        modulus = random.choice([None, Affine(random.randint(1, 20), random.randint(1, 6))])

        def question(case, first=first, step=step, lines=lines, modulus=modulus):
            within = modulus and on_case(case, modulus)
            return checker.roots(case, on_case(case, first), step, on_case(case, lines), within)

        for n, p, roots in answers(random_values(random), question):
            every = range(lines.at(n))
            totals = [first.at(n) + j * step for j in every]
            zeros = [j for j in every if not (totals[j] % modulus.at(n) if modulus else totals[j])]
            assert zeros == (list(every) if None in roots else sorted(j.at(p) for j in roots))


def random_run(random):
    count = Affine(random.randint(1, 5), random.choice([0, 1, 1, 2]))
    start = tuple(Affine(random.randint(-9, 9), random.randint(-2, 2)) for _ in range(3))
    return Run(count, start, tuple(random.randint(-3, 3) for _ in range(3)))


def run_on_case(case, run):
    start = tuple(on_case(case, x) for x in run.start)
    return Run(on_case(case, run.count), start, run.step).part(Affine(0), on_case(case, run.count))


def cells_of(runs, p):
    return Counter(
        tuple(x.at(p) + i * step for x, step in zip(run.start, run.step, strict=True))
        for run in runs
        for i in range(run.count.at(p))
    )


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_bands_hold_each_line_once_and_whole(seed):
    random = Random(seed)
    for _ in range(8):
        runs, side = [random_run(random) for _ in range(random.randint(1, 3))], random.randrange(2)

        def question(case, runs=runs, side=side):
            parts = [x for run in runs for x in checker.of_one_sign(case, run_on_case(case, run))]
            return list(checker.bands(case, parts, side))

        for n, p, bands in answers(random_values(random), question)[::3]:
            lines = [x.first.at(p) + j * x.stride for x in bands for j in range(x.lines.at(p))]
            assert len(lines) == len(set(lines))
            pieces = [run for band in bands for run in band.across + band.along]
            assert cells_of(pieces, p) == cells_of(runs, n)
            for band in bands:
                own = [band.first.at(p) + j * band.stride for j in range(band.lines.at(p))]
                assert all([x[side] for x in cells_of([run], p)] == own for run in band.across)
                assert all({x[side] for x in cells_of([run], p)} == {*own} for run in band.along)
            for run in pieces:
                assert all(x[2] * checker.sign_of(run) >= 0 for x in cells_of([run], p))


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_a_surplus_is_found_at_its_least_value_and_place(seed):
    random, outcomes = Random(seed), set()
    for _ in range(60):
        # A progression against its two interleaved halves, the second perhaps moved or cut.
        first, step = Affine(random.randint(-5, 5), random.randint(-2, 2)), random.randint(0, 3)
        half, turn = Affine(random.randint(0, 3), random.randint(0, 2)), random.randint(0, 3)
        error = Affine(-turn, 1) * random.choice([0, 1, 1])
        listed = [
            (first, step, half * 2, Affine(-1)),
            (first, 2 * step, half, ONE),
            (first + Affine(step) + error, 2 * step, half, ONE),
        ]

        def surplus(n, listed=listed):
            total = Counter()
            for start, stride, length, times in listed:
                for i in range(length.at(n)):
                    total[start.at(n) + i * stride] += times.a
            return min((pair for pair in total.items() if pair[1]), default=None)

        def check(case, listed=listed, surplus=surplus):
            lifted = [(on_case(case, a), b, on_case(case, c), d) for a, b, c, d in listed]
            if found := checker.least_surplus(case, lifted):
                assert found == surplus(case.n.a)
                raise Failure("", "")

        values = random_values(random)
        outcomes.add((least := agree(values, check, surplus)) and least > values.first)
    assert {None, True, False} <= outcomes


@pytest.mark.parametrize("seed", range(6 * ROUNDS))
def test_the_checks_of_a_band_agree_with_its_lines(seed):
    """Random entries, with no regard for the support, so that each property fails late too."""
    random, outcomes = Random(seed), Counter()
    for _ in range(70):
        kind = random.choice(["zero", "nonzero", "any", "period"])
        period, weight = random.randint(2, 6) if kind == "period" else 1, random.randint(2, 5)
        growing = kind != "any" and random.random() < 0.3
        problem = checker.ParametricProblem(
            "n",
            ((((period, 0, 1), (random.randint(3, 12), random.randint(1, 3), 1)),),) * 2,
            (period, 0, 1),
            kind,
            period,
            None if growing else random.choice([None, "global", "natural"]),
            integer=period == 1 and random.random() < 0.3,
            cycles=not growing and kind in ("zero", "period") and random.random() < 0.5,
        )
        base, slope, _ = problem.weights[0][0][1]
        unit = Affine(2 * base + 1, 2 * slope)
        lines = ONE if growing else Affine(random.randint(1, 3), random.randint(0, 1))
        entries = [Affine(random.randint(-30, 30), random.randint(-4, 4)) for _ in range(weight)]
        steps = [random.choice([0, 0, 1, -1, 2, -3]) for _ in range(weight)]
        if kind in ("zero", "period") and random.random() < 0.85:
            entries[0] += unit * random.randint(-1, 3) - sum(entries, Affine(0))
            steps[0] -= sum(steps) + random.choice([0, 0, 0, 1, unit.a])
        across = [
            Run(lines, (ONE, Affine(5 * place + random.randint(0, 4)), entry), (1, slant, step))
            for place, (entry, step) in enumerate(zip(entries, steps, strict=True))
            for slant in [random.choice([0, 0, 0, 0, -1, 2])]
        ]
        along = []
        if growing:
            length, step = Affine(random.randint(1, 3), 1), random.randint(-2, 2)
            start = Affine(random.randint(-9, 9), random.randint(-3, 3))
            rest = random.choice([Affine(0), Affine(0), unit, unit * period, ONE]) - start
            along = [
                Run(length, (ONE, ONE, x), (0, 1, y)) for x, y in ((start, step), (rest, -step))
            ][: random.choice([1, 2, 2, 2])]

        def fails(n, problem=problem, unit=unit, lines=lines, across=across, along=along):
            v, cells = unit.at(n) * problem.period, sorted(cells_of(across + along, n).elements())
            rows = [[x for x in cells if x[0] == row + 1] for row in range(lines.at(n))]
            return any(
                (not along and len({x[1] for x in row}) < len(row))
                or not line_is_right(problem, v, [x[2] for x in row])
                for row in rows
            )

        def check(case, problem=problem, lines=lines, across=across, along=along):
            sizes = checker.Sizes(case, problem)
            lifted = ([run_on_case(case, run) for run in runs] for runs in (across, along))
            band = checker.Band(0, ONE, 1, on_case(case, lines), *lifted)
            checker.check_sums(case, problem, sizes, band)
            for part in () if along else checker.sorted_bands(case, band, checker.COLUMN):
                checker.check_order(case, problem, sizes, part)

        values = random_values(random)
        least = agree(values, check, fails)
        outcomes["holds" if least is None else "late" if least > values.first else "first"] += 1
    assert len(outcomes) == 3


def test_runs_that_meet_only_later_come_to_share_a_band():
    def shared(case):
        growing = Run(case.n, (ONE, ONE, ONE), (1, 0, 0))
        single = Run(ONE, (Affine(9), ONE, ONE), (0, 0, 0))
        return any(
            len(band.across) == 2 for band in list(checker.bands(case, [growing, single], 0))
        )

    assert all(answer == (n >= 9) for n, _, answer in answers(Values(2), shared))


def sums_fail_at(values, band, **options):
    """The rows are those of the band, and v = 6n + 3."""
    problem = checker.ParametricProblem("n", ((((3, 0, 1), (0, 1, 1)),),) * 2, (3, 0, 1), **options)
    return least_failure(
        values,
        lambda case: checker.check_sums(case, problem, checker.Sizes(case, problem), band(case)),
    )


def test_a_quadratic_sum_that_is_zero_twice_is_not_always_zero():
    def band(case):
        """0 + 1 + ... + (n - 1) - (n - 1)"""
        along = Run(case.n, (ONE, ONE, Affine(0)), (0, 1, 1))
        return checker.Band(
            0, ONE, 1, ONE, [Run(ONE, (ONE, ONE, ONE - case.n), (0, 0, 0))], [along]
        )

    assert sums_fail_at(Values(1), band, integer=True) == 3


@pytest.mark.parametrize(("lines", "least"), [(2, None), (3, 5)])
def test_two_lines_of_the_right_period_do_not_vouch_for_the_third(lines, least):
    across = Run(Affine(lines), (ONE, ONE, Affine(11)), (1, 0, 11))
    band = checker.Band(0, ONE, 1, Affine(lines), [across], [])
    assert sums_fail_at(Values(5, 1, 5), lambda case: band, sum="period", period=3) == least


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_the_least_zero_of_a_quadratic_is_found(seed):
    random, late = Random(seed), 0
    for _ in range(150):
        modulus = random.choice([None, Affine(6, 6), Affine(random.randint(1, 9), 2), Affine(35)])
        x, y = (Affine(random.randint(-30, 9), random.randint(0, 3)) for _ in range(2))
        x, rest = random.choice([(x, 0), (x, random.randint(-50, 50)), (ONE + Affine(0, 1), 0)])

        def f(n, x=x, y=y, rest=rest):
            return x.at(n) * y.at(n) + rest

        def check(case, f=f, modulus=modulus):
            within = modulus and on_case(case, modulus)
            if checker.quadratic_vanishes(case, lambda p: f(case.n.at(p)), within):
                raise Failure("", "")

        def vanishes(n, f=f, modulus=modulus):
            return not (f(n) % modulus.at(n) if modulus else f(n))

        values = random_values(random)
        late += (agree(values, check, vanishes) or 0) > values.first
    assert late


def line_is_right(problem, v, line):
    total, k = sum(line), len(line)
    zero = total == 0 if problem.integer else total % v == 0
    sums = {"zero": zero, "nonzero": not zero, "any": True}
    if not sums.get(problem.sum, v // gcd(total, v) == problem.period):
        return False
    if problem.cycles:
        circuit = line * (v // gcd(total, v))
        if len({sum(circuit[:end]) % v for end in range(len(circuit))}) < len(circuit):
            return False
    return not problem.simple or any(
        all(sum(read[a:b]) % v for b in range(k + 1) for a in range(b) if b - a < k)
        for start in range(k if problem.simple == "natural" else 1)
        for read in [line[start:] + line[:start]]
    )
