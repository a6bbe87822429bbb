"""Section 4, and Theorems 1.7 and 1.8."""

from itertools import combinations, pairwise
from random import Random

import pytest

from gha_cp import HypothesisError, InputError, Problem
from gha_cp import constructions as build
from tests import oracle
from tests.constructions import checks

INCREASING = [list(s) for size in range(1, 9) for s in combinations(range(1, 9), size)]


def test_lemma_4_1_at_the_least_modulus():
    for sequence in INCREASING:
        result = build.nonzero_sum_sequence(sequence, v := sequence[-1] + 1)
        assert [abs(x) for x in result] == sequence
        assert all(x * y < 0 for x, y in pairwise(result))
        assert checks.is_path(result, v)


def test_lemma_4_2_for_every_last_term():
    built = 0
    for head, last in ((head, last) for head in INCREASING for last in range(1, 9)):
        if last not in head and sum(build.alternated([*head, last])) % 9 == 0:
            result = build.zero_sum_sequence([*head, last], 9)
            assert checks.is_path(result[:-1], 9)
            built += 1
        else:
            with pytest.raises(HypothesisError):
                build.zero_sum_sequence([*head, last], 9)
    assert built > 50


def test_lemma_4_2_is_false_with_an_earlier_term_past_v():
    assert not checks.is_cycle(build.alternated([1, 2, 5, 4]), 5)
    with pytest.raises(HypothesisError, match="below v = 5"):
        build.zero_sum_sequence([1, 2, 5, 4], 5)


def test_remark_4_3_for_every_balanced_sequence():
    built = 0
    for sequence in (s for s in INCREASING if len(s) % 2 == 0):
        halves = {
            tau: [
                sum(build.alternated(part)) for part in (sequence[: 2 * tau], sequence[2 * tau :])
            ]
            for tau in range(1, len(sequence) // 2 + 1)
        }
        tau = next((tau for tau, (first, second) in halves.items() if first == second), None)
        assert build.balance_point(sequence) == tau
        if tau:
            result = build.balanced_sequence(sequence, v := sequence[-1] + 1)
            assert sorted(map(abs, result)) == sequence
            assert checks.is_cycle(result, v)
            built += 1
    assert built > 20


def assert_all_paths(array, support):
    assert checks.absolute_values(array) == support
    lines = checks.reduced_lines(oracle.matrix_of(array))
    assert all(checks.is_path(line, array.group.order) for line in lines)


def test_theorem_4_4_for_every_small_nasm_and_any_support():
    random = Random(0)
    for rows, columns in (("1", "1"), ("3,1,2", "2,2,2"), ("2,3,3", "2,1,3,2"), ("3^4", "3^4")):
        for nasm in oracle.solutions(problem := Problem.nasm(rows, columns)):
            support = sorted(random.sample(range(1, 2 * problem.cells + 1), problem.cells))
            v = 2 * support[-1] + random.choice([1, 2])
            array = build.nonzero_sum_from_nasm(nasm, v, support)
            assert_all_paths(array, support)
            assert [[(x > 0) - (x < 0) for x in row] for row in oracle.matrix_of(array)] == [
                *map(list, nasm)
            ]


def test_theorem_1_7_for_both_kinds_of_weights():
    uniform = [([h] * m, [k] * n) for m, n, h, k in checks.uniform_shapes(10)]
    doubled = [
        (checks.repeated(rows[::-1], 2, 2), checks.repeated(columns, 2, 2))
        for rows, columns, exists in checks.sorted_weights(4)
        if exists
    ]
    for rows, columns in uniform + doubled:
        array = build.nonzero_sum_simple(rows, columns)
        assert checks.weights(array) == (rows, columns)
        assert_all_paths(array, list(range(1, sum(rows) + 1)))


def assert_all_cycles(array, support, natural=False):
    assert checks.absolute_values(array) == support
    lines = (
        checks.reduced_lines(oracle.matrix_of(array)) if natural else checks.ordered_lines(array)
    )
    assert all(checks.is_cycle(line, array.group.order) for line in lines)


def nasms_for_theorem_4_5():
    uniform = [s for s in checks.uniform_shapes(12) if s[2] % 4 == 0 and s[3] % 2 == 0]
    irregular = build.doubled_nasm("8,8,4,4", "4,4,2,2,4,4,2,2")
    return [*(build.uniform_nasm(*shape) for shape in uniform), irregular, build.negated(irregular)]


def test_theorem_4_5_for_any_pairs_with_the_least_and_greater_x_and_v():
    random = Random(1)
    for nasm in nasms_for_theorem_4_5():
        lower = []
        while len(lower) < len(nasm):
            start = max(lower, default=0) + random.choice([1, 1, 2, 7])
            lower += [start, start + 1]
        for slack_x, slack_v in ((0, 0), (0, 1), (random.randint(1, 99), random.randint(0, 99))):
            x = lower[-1] - lower[0] + 1 + slack_x
            array = build.zero_sum_from_nasm(nasm, lower, x, 2 * (lower[-1] + x) + 1 + slack_v)
            assert_all_cycles(array, lower + [s + x for s in lower])
            rows, columns = checks.weights(nasm)
            assert checks.weights(array) == (rows * 2, [2 * k for k in columns])


def subgroup_orders(cells):
    return [1, *(u for u in range(4, cells + 1, 4) if cells % u == 0)]


def outside_subgroup(cells, u):
    v = 2 * cells + u
    return [x for x in range(1, v // 2 + 1) if x % (v // u)]


def test_corollary_4_7_for_every_subgroup():
    for nasm in nasms_for_theorem_4_5()[::3]:
        for u in subgroup_orders(cells := 2 * len(nasm)):
            array = build.relative_zero_sum_from_nasm(nasm, u)
            assert_all_cycles(array, outside_subgroup(cells, u))


def test_theorem_1_8_for_both_parts_with_weights_in_any_order():
    random = Random(2)
    uniform = [
        ([h] * m, [k] * n)
        for m, n, h, k in checks.uniform_shapes(16)
        if h % 4 == k % 4 == 0 and (m % 2 == 0 or n % 2 == 0)
    ]
    doubled = [
        (checks.repeated(rows, 4, 4), checks.repeated(columns, 2, 4))
        for rows, columns in [
            ([1, 2], [1, 1, 2, 2]),
            ([1, 1, 1], [1, 2, 3]),
            ([2, 1, 1], [3, 3, 1, 1]),
        ]
    ]
    for rows, columns in uniform + doubled + [pair[::-1] for pair in doubled]:
        for u in subgroup_orders(sum(rows)):
            rows, columns = (random.sample(side, len(side)) for side in (rows, columns))
            array = build.zero_sum_simple(rows, columns, u)
            assert checks.weights(array) == (rows, columns)
            assert_all_cycles(array, outside_subgroup(sum(rows), u))


@pytest.mark.parametrize(("m", "n", "u"), [(4, 4, 1), (4, 12, 48), (12, 4, 4), (8, 12, 1)])
def test_remark_4_6(m, n, u):
    by_weights = build.zero_sum_simple([n] * m, [m] * n, u, natural=True)
    by_nasm = build.relative_zero_sum_from_nasm(
        build.uniform_nasm(m // 2, n, n, m // 2), u, natural=True
    )
    for array in (by_weights, by_nasm):
        assert_all_cycles(array, outside_subgroup(m * n, u), natural=True)


NASM = [[1, -1, 1, -1], [-1, 1, -1, 1]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: build.nonzero_sum_sequence([2, 1], 9), "increasing"),
        (lambda: build.nonzero_sum_sequence([1, 2.5], 9), "must be an integer"),
        (lambda: build.balanced_sequence([1, 2, 3, 5], 9), "balanced"),
        (lambda: build.nonzero_sum_from_nasm(NASM, 16), "fills 8 cells|involution"),
        (lambda: build.nonzero_sum_from_nasm(NASM, 16, "1..7,8:1"), "involution"),
        (lambda: build.nonzero_sum_simple("2,1", "2,1"), "does not cover"),
        (lambda: build.zero_sum_from_nasm(NASM, range(1, 9), 7, 99), "x = 7"),
        (lambda: build.zero_sum_from_nasm(NASM, range(1, 9), 8, 32), "v = 32"),
        (lambda: build.zero_sum_from_nasm(NASM, [*range(1, 8), 9], 9, 99), "consecutive"),
        (lambda: build.zero_sum_from_nasm(NASM, range(1, 5), 9, 99), "with .S. = 4 cells"),
        (lambda: build.relative_zero_sum_from_nasm(NASM, 2), "u = 2"),
        (lambda: build.zero_sum_simple("4^5", "4^5"), "multiple of 8"),
        (lambda: build.zero_sum_simple("3^8", "3^8"), "does not cover"),
        (lambda: build.zero_sum_simple("4^6", "4^6", natural=True), "does not cover"),
    ],
)
def test_a_call_outside_the_hypothesis_names_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
