"""`find_orderings` says "none" only when there are none, and otherwise finds orderings."""

from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

from gha_cp import Array, Problem, Side, verify
from gha_cp.base.budget import Budget
from gha_cp.core.orderings import Reading, find_orderings
from gha_cp.groups import CyclicGroup, parse_group
from tests import oracle

GROUPS = [parse_group(name) for name in ("Z5", "Z8", "Z12", "Z31", "Z2xZ4", "S3", "Q8", "A4")]


def problem_of(array, **options):
    """The problem whose weights and support are the array's own."""
    group = array.group
    used = Counter(min(x, group.minus(x)) for x in array.elements.tolist())
    support = {group.label(x): count for x, count in used.items()}
    return Problem(*map(array.weights, Side), group=group, support=support, **options)


def random_array(random, group, shape, density):
    while True:
        matrix = [
            [
                random.randrange(1, group.order) * (random.random() < density)
                for _ in range(shape[1])
            ]
            for _ in range(shape[0])
        ]
        array = oracle.array_of(matrix, group)
        if all(array.weights(side).all() for side in Side):
            return array


def compare_with_brute_force(array, problem, verdicts):
    report = verify(array, problem)
    assert not report.undecided
    assert report.valid == oracle.accepts(problem, oracle.matrix_of(array)), array.to_dict()
    assert not report.valid or oracle.accepts_ordered(problem, report.array)
    verdicts[report.valid] += 1


@pytest.mark.parametrize("simple", [None, "any", "natural", "global"])
def test_one_long_line(simple):
    random, verdicts = Random(4), Counter()
    for group, cycles, _ in product(GROUPS, (False, True), range(8)):
        array = random_array(random, group, (1, random.randint(3, 6)), 1)
        sums = random.choice(["any", "nonzero"])
        problem = problem_of(array, sum=sums, simple=simple, cycles=cycles)
        compare_with_brute_force(array, problem, verdicts)
    assert min(verdicts[True], verdicts[False]) > 10


@pytest.mark.parametrize("name", ["S3", "Q8", "A4", "Dic3"])
def test_a_line_s_sum_depends_on_its_ordering_in_a_nonabelian_group(name):
    random, group, verdicts = Random(5), parse_group(name), Counter()
    for _ in range(80):
        line = [random.randrange(1, group.order) for _ in range(random.randint(3, 6))]
        array = oracle.array_of([line, [group.minus(x) for x in line]], group)
        problem = problem_of(array, simple=random.choice([None, None, "any"]))
        compare_with_brute_force(array, problem, verdicts)
    assert min(verdicts[True], verdicts[False]) > 5


@pytest.mark.parametrize("simple", [None, "any", "natural", "global"])
def test_compatible_orderings_of_skeletons_with_the_right_parity(simple):
    random, verdicts = Random(6), Counter()
    while verdicts.total() < 80:
        array = random_array(random, random.choice(GROUPS[2:]), (4, random.randint(4, 5)), 0.55)
        if (len(array) + sum(array.shape)) % 2 and len(array) <= 12:
            problem = problem_of(array, sum="any", simple=simple, compatible=True)
            compare_with_brute_force(array, problem, verdicts)
    assert min(verdicts[True], verdicts[False]) > 0


def test_two_squares_joined_by_a_bridge_pass_the_conditions_but_have_no_tour():
    array = Array.from_rows([[1, 2, 0, 0], [3, 4, 5, 0], [0, 0, 6, 7], [0, 0, 8, 9]])
    (violation,) = verify(array, problem_of(array, sum="any", compatible=True)).violations
    assert violation.decided
    assert violation.message == "no choice of orderings gives: compatible"


def diagonals(n, k, group):
    rows = np.arange(n).repeat(k)
    entries = np.random.default_rng(n).permutation(n * k) + 1
    return Array(group, (n, n), rows, (rows + np.tile(np.arange(k), n)) % n, entries)


@pytest.mark.parametrize("simple", ["any", "global"])
@pytest.mark.parametrize(
    ("n", "k"), [(7, 3), (45, 7), (301, 9), (1501, 3), (1001, 5), (501, 27), (41, 41)]
)
def test_a_tour_of_a_large_array_is_one_cycle_and_is_fixed_by_the_seed(n, k, simple):
    array = diagonals(n, k, CyclicGroup(10**6 + 3))
    problem = Problem.parse(
        f"NH({n};{k})", group=array.group, support=f"1..{n * k}", simple=simple, compatible=True
    )
    found, again = (
        find_orderings(array, problem, Budget.start(seed=3), steps=10**6) for _ in range(2)
    )
    assert verify(found, problem)
    assert found.to_dict() == again.to_dict()
    in_row, in_column = (
        [dict(zip(line, line[1:] + line[:1], strict=True)) for line in orders]
        for orders in (found.row_orders, found.column_orders)
    )
    i, j, seen = 0, 0, set()
    while (i, j) not in seen:
        seen.add((i, j))
        j = in_row[i][j]
        i = in_column[j][i]
    assert len(seen) == n * k


def test_running_out_of_steps_is_undecided():
    array = diagonals(301, 5, CyclicGroup(3011))
    problem = Problem.parse("H(301;5)", sum="any", compatible=True)
    assert not find_orderings(array, problem, Budget.start(), steps=10).decided


def test_columns_can_be_read_backward():
    group = parse_group("Q8")
    array = Array.from_rows([["a", "a^-1"], ["b", "b^-1"], ["a^3*b", "a*b"]], group)
    problem, judge = problem_of(array), oracle.Oracle(problem_of(array))
    for reading in (Reading.FORWARD, Reading.BACKWARD):
        found = find_orderings(array, problem, Budget.start(), columns=reading)
        for j, order in enumerate(found.column_orders):
            column = [oracle.matrix_of(array)[i][j] for i in order]
            assert judge.total(column[:: reading.value[0]]) == 0
    assert find_orderings(array, problem, Budget.start(), columns=Reading.BOTH).decided
