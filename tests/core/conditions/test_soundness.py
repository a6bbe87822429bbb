"""No condition refutes a problem that has a solution."""

from collections import Counter
from itertools import accumulate, combinations, combinations_with_replacement, product
from random import Random

import numpy as np
import pytest

from gha_cp import Problem, obstruction
from gha_cp.core.conditions import _CONDITIONS
from gha_cp.core.conditions.parity import checkerboard_total, even_halves, short_alternating_lines
from gha_cp.core.conditions.periods import (
    cycles_avoid_the_subgroup,
    rings_of_pairs,
    room_for_given_circuits,
)
from gha_cp.groups import parse_group
from tests import oracle


def failed_condition(problem):
    return next((condition.__name__ for condition, _ in _CONDITIONS if condition(problem)), None)


def test_tiny_problems_with_every_option_are_refuted_only_when_brute_force_agrees():
    refuted = [problem for problem in oracle.tiny_problems(11, 120) if obstruction(problem)]
    assert len({failed_condition(problem) for problem in refuted}) >= 6
    assert [problem for problem in refuted if oracle.exists(problem)] == []


SHAPES = [
    ("1", "1"),
    ("2", "1,1"),
    ("3", "1^3"),
    ("1^4", "4"),
    ("1,1", "1,1"),
    ("2,1", "2,1"),
    ("2,2", "2,2"),
    ("2,2,1", "2,2,1"),
    ("3,3", "2^3"),
    ("2^3", "2^3"),
]
GROUPS = [*(f"Z{v}" for v in (2, 4, 6, 8, 9, 12, 15, 18)), "Z2xZ2", "Z2xZ4", "S3", "Q8", "Dih6"]


def random_sum_problem(random):
    """A problem whose counts are right, so that the conditions on sums decide."""
    rows, columns = random.choice(SHAPES)
    group, signed = parse_group(random.choice(GROUPS)), random.random() < 0.25
    pool = [x for x in range(1, group.order) if signed or x <= group.minus(x)]
    pool = random.sample(pool, min(len(pool), random.randint(1, 4)))
    used = Counter(random.choices(pool, k=Problem(rows, columns).cells))
    periods = [p for p in range(2, group.order + 1) if group.order % p == 0]
    sums = random.choice(
        [{"sum": "zero"}, {"sum": "nonzero"}, *[{"period": random.choice(periods)}] * 3]
    )
    return Problem(
        rows,
        columns,
        group=group,
        support={group.label(x): count for x, count in used.items()},
        signed=signed,
        integer="sum" in sums
        and group.name[1:].isdigit()
        and group.name[0] == "Z"
        and random.random() < 0.3,
        cycles=random.random() < 0.5,
        simple=random.choice([None, None, "any"]),
        **sums,
    )


def test_each_condition_on_sums_is_met_and_confirmed_by_brute_force():
    random, confirmed = Random(5), Counter()
    for _ in range(4000):
        problem = random_sum_problem(random)
        if (name := failed_condition(problem)) and confirmed[name] < 60:
            assert not oracle.exists(problem), (name, problem)
            confirmed[name] += 1
    assert set(confirmed) == {
        "period_exists",
        "room_for_partial_sums",
        "cycles_avoid_the_subgroup",
        "pairs_in_the_quotient",
        "no_short_zero_sum",
        "even_total",
        "even_weights",
        "even_halves",
        "even_period",
        "fixed_total",
        "triples_modulo_three",
    }


@pytest.mark.parametrize("name", ["Z6", "Z8", "Z10", "Z15", "Z2xZ4", "Q8", "Dic3"])
def test_the_conditions_on_cycles_never_refute_a_line_whose_circuit_is_a_cycle(name):
    group, refuted = parse_group(name), 0
    for line in (*product(range(1, group.order), repeat=2), *product(range(1, 6), repeat=3)):
        stated = {"group": group, "signed": True, "cycles": True}
        stated["support"] = {group.label(x): count for x, count in Counter(line).items()}
        shape = [len(line)], [1] * len(line)
        judge = oracle.Oracle(Problem(*shape, sum="any", **stated))
        total = judge.total(line)
        asked = [{"sum": "nonzero"}, {"period": judge.period(total)}] if total else []
        asked += [{"row_sums": total}] if "x" not in name and name[0] == "Z" else []
        walk = list(accumulate(line * judge.period(total), group.plus))
        for sums in asked:
            problem = Problem(*shape, **sums, **stated)
            if cycles_avoid_the_subgroup(problem) or room_for_given_circuits(problem):
                assert len(set(walk)) < len(walk), (line, problem)
                refuted += 1
    assert refuted > 20


@pytest.mark.parametrize("name", ["Z6", "Z9", "Z12", "Z18", "Z2xZ2", "Z2xZ4", "Q8", "A4", "Dic3"])
def test_no_condition_refutes_the_problem_that_a_random_array_solves(name):
    """This reaches sizes past brute force: the array comes first, and then what it satisfies."""
    group, random, tried = parse_group(name), Random(name), Counter()
    judge = oracle.Oracle(
        Problem("1", "1", group=group, support=[group.label(1)], cycles=True, sum="any")
    )
    for _ in range(1500):
        m, n = random.choice([(1, 3), (2, 2), (2, 3), (3, 3), (3, 4), (4, 2)])
        pool = random.sample(range(1, group.order), random.randint(1, 3))
        matrix = [random.choices(pool, k=n) for _ in range(m)]
        lines = [*matrix, *map(list, zip(*matrix, strict=True))]
        periods = {judge.period(judge.total(line)) for line in lines}
        if len(periods) > 1 or tried[m, n, min(periods)] > 12:
            continue
        tried[m, n, min(periods)] += 1
        signed = random.random() < 0.3
        used = Counter(x if signed else min(x, group.minus(x)) for row in matrix for x in row)
        problem = Problem(
            [n] * m,
            [m] * n,
            group=group,
            support={group.label(x): count for x, count in used.items()},
            signed=signed,
            period=min(periods),
            cycles=all(map(judge.sequence_is_right, lines)),
        )
        assert obstruction(problem) is None, (problem, matrix)
    assert tried.total() > 30


def test_rings_of_pairs_against_brute_force():
    verdicts = Counter()
    for rows, (v, period) in product((2, 3), ((8, 2), (12, 3), (9, 3), (12, 4), (12, 6))):
        weights = [2] * rows
        for support in Random(v).sample(list(combinations(range(1, v), 2 * rows)), 7):
            stated = {"group": f"Z{v}", "support": support, "signed": True, "period": period}
            problem = Problem(weights, weights, **stated)
            verdicts[bool(rings_of_pairs(problem)), oracle.exists(problem)] += 1
    for n, t, period in ((2, 4, 4), (3, 6, 6), (3, 4, 4), (2, 4, 6)):
        problem = Problem.parse(f"H_{t}({n};2)", period=period)
        verdicts[bool(rings_of_pairs(problem)), oracle.exists(problem)] += 1
    assert verdicts[True, True] == 0 < min(verdicts[True, False], verdicts[False, True])


@pytest.mark.parametrize("condition", [checkerboard_total, short_alternating_lines])
def test_conditions_on_alternating_signs_against_brute_force(condition):
    random, verdicts = Random(2), Counter()
    for _ in range(250):
        (m, n), v = random.choice([(2, 2), (2, 3), (2, 4), (3, 3)]), random.choice([4, 5, 6, 8, 9])
        support = Counter(random.choices(range(1, v // 2 + 1), k=m * n))
        stated = {"group": f"Z{v}", "support": dict(support), "integer": random.random() < 0.4}
        problem = Problem([n] * m, [m] * n, alternating=True, **stated)
        verdicts[bool(condition(problem)), oracle.exists(problem)] += 1
    assert verdicts[True, True] == 0 < min(verdicts[True, False], verdicts[False, True])


@pytest.mark.parametrize("stated", [{}, {"weak": True}, {"group": "Z2"}], ids=str)
def test_a_skeleton_is_refuted_exactly_when_its_signs_cannot_alternate(stated):
    verdicts = Counter()
    for marks in product([0, "*"], repeat=6):
        skeleton = [list(marks[:3]), list(marks[3:])]
        filled = np.array(skeleton) == "*"
        if filled.any(axis=0).all() and filled.any(axis=1).all():
            options = {"group": "Z3", "support": {1: int(filled.sum())}} | stated
            options |= {"skeleton": skeleton, "sum": "any", "alternating": True}
            problem = Problem(filled.sum(axis=1), filled.sum(axis=0), **options)
            verdicts[bool(obstruction(problem)), oracle.exists(problem)] += 1
    assert verdicts[True, True] == verdicts[False, False] == 0 < verdicts[False, True]
    assert (verdicts[True, False] > 0) != ("weak" in stated)


def test_gale_ryser_agrees_with_listing_the_matrices():
    checked = Counter()
    for rows, columns in product(product(range(1, 5), repeat=3), product(range(1, 4), repeat=4)):
        if sum(rows) == sum(columns):
            exists = next(oracle.skeletons(rows, columns), None) is not None
            problem = Problem(np.array(rows), np.array(columns), sum="any")
            assert (obstruction(problem) is None) == exists, problem
            checked[exists] += 1
    assert min(checked[True], checked[False]) > 50


def test_even_halves_against_brute_force():
    random, verdicts = Random(3), Counter()
    for _ in range(260):
        n, group = random.choice([2, 3, 3, 4]), parse_group(random.choice(GROUPS))
        pool = [x for x in range(1, group.order) if x <= group.minus(x)]
        used = Counter(random.choices(pool, k=n) * 2)
        stated = {"group": group, "support": {group.label(x): k for x, k in used.items()}}
        if group.name[0] == "Z" and group.name[1:].isdigit():
            total = random.randrange(3)
            given = {"row_sums": [total, -total], "column_sums": 0}
            stated |= random.choice([{}, {"integer": True}, {"integer": True, **given}, given])
            stated |= {"weak": n < 4 and random.random() < 0.3}
        shape = [n, n], [2] * n
        problem = Problem(*(shape if "row_sums" in stated or n == 3 else shape[::-1]), **stated)
        verdicts[bool(even_halves(problem)), oracle.exists(problem)] += 1
    assert verdicts[True, True] == 0 < min(verdicts[True, False], verdicts[False, True])


def test_two_rows_on_a_symmetric_support_need_an_even_total():
    def reason(n):
        support = f"1..{n},-{n}..-1"
        return obstruction(Problem([n, n], [2] * n, integer=True, signed=True, support=support))

    assert [n for n in range(3, 45) if not reason(n)] == [
        n for n in range(3, 45) if n % 4 in (0, 3)
    ]
    assert "21 of the 42 odd entries lie in row 1" in reason(41)


@pytest.mark.parametrize("v", [3, 5, 9, 12, 14, None])
def test_any_entries_have_signs_that_make_every_sum_nonzero(v):
    random = Random(v or 0)
    for _ in range(400):
        entries = random.choices([0, 1, 1, 2, 4], k=9)
        if v in (12, 14):
            entries = random.sample([0, 0, 0, 1, 1, v // 2 - 1, 2, 2, v // 2 - 2], 9)
        matrix = np.reshape(entries, (3, 3)) % (v or 99)
        signed = matrix * np.array(list(product((1, -1), repeat=9))).reshape(-1, 3, 3)
        sums = np.hstack([signed.sum(1)[:, matrix.any(0)], signed.sum(2)[:, matrix.any(1)]])
        assert (sums % (v or 99)).all(axis=1).any(), matrix


def test_strictness_is_refuted_for_nonzero_sums_only_without_involutions():
    assert "no element of order 2" in obstruction(Problem.parse("NH(2,3)", strictly_weak=True))
    verdicts = Counter()
    for v in range(4, 9):
        for entries in combinations_with_replacement(range(1, v // 2 + 1), 4):
            stated = {"group": f"Z{v}", "support": dict(Counter(entries)), "sum": "nonzero"}
            problem = Problem("2,2", "2,2", strictly_weak=True, **stated)
            verdicts[bool(obstruction(problem)), oracle.exists(problem)] += 1
    assert verdicts[True, True] == 0 < verdicts[True, False]


@pytest.mark.parametrize("notation", ["^3H_2(10;5)", "^3H(10;5)", "^3NH_7(10;5)"])
@pytest.mark.parametrize("signed", [False, True])
def test_a_rounded_order_is_never_blamed(notation, signed):
    problem = Problem.parse(notation, signed=signed)
    assert "lambda = 3 does not divide 2N = 100" in obstruction(problem)
    assert problem.group.name not in f"{problem} {obstruction(problem)}"
