"""A period on a given skeleton."""

from collections import Counter
from random import Random

import pytest

from gha_cp import Problem, obstruction, solve, verify
from gha_cp.search.backtracking.lifting import lifts
from gha_cp.search.common.control import Attempt
from gha_cp.search.schedule import Schedule
from tests import oracle


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(41;4)", {"period": 7, "simple": "any"}),
        ("H(100;7)", {"period": 3, "simple": "global"}),
        ("H_5(200;5)", {"period": 5, "cycles": True}),
        ("H_9(45;6)", {"period": 9}),
        ("H_2(100;5)", {"period": 2, "cycles": True}),
        ("H_4(100;6)", {"period": 4}),
        ("H_6(99;7)", {"period": 6}),
        ("H(5;5)", {"period": 3, "arrays": 4}),
    ],
    ids=str,
)
def test_fills_diagonals(notation, options):
    problem = Problem.parse(notation, skeleton="diagonal", **options)
    answer = solve(problem, "search", workers=1)
    assert answer.reason.startswith("lifting")
    assert verify(answer.array, problem, cross_check=True).valid


@pytest.mark.parametrize("options", [{"alternating": True}, {"row_sums": 7}, {"group": "Z7xZ7"}])
def test_declines_what_it_would_ignore(options):
    assert lifts(Problem.parse("H(6;4)", skeleton="diagonal", period=7))
    assert not lifts(Problem.parse("H(6;4)", skeleton="diagonal", period=7, **options))


def test_what_it_finds_in_tiny_groups_passes_the_brute_force_judge():
    random, found = Random(3), 0
    for seed in range(900):
        (m, n), v = random.choice([(2, 2), (2, 3), (3, 3), (3, 4)]), random.choice([4, 9, 12, 15])
        problem = Problem(
            [n] * m,
            [m] * n,
            group=f"Z{v}",
            support=dict(Counter(random.choices(range(1, v // 2 + 1), k=m * n))),
            period=random.choice([p for p in range(2, v) if v % p == 0]),
            simple=random.choice([None, "global"]),
            cycles=random.random() < 0.3,
            skeleton=[["*"] * n] * m,
        )
        if not obstruction(problem):
            array = Schedule(problem).run(Attempt(seed, 0, 10_000), None)
            assert array is None or oracle.accepts_ordered(problem, array), problem
            found += array is not None
    assert found > 20
