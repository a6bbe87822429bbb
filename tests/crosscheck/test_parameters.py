from itertools import combinations_with_replacement, product
from random import Random

import pytest

from gha_cp import Problem, obstruction
from gha_cp.experiments.crosscheck import theorems
from gha_cp.experiments.crosscheck.damage import damaged_copies
from gha_cp.experiments.crosscheck.theorems import THEOREMS
from tests import oracle


def test_the_weights_are_those_of_every_small_skeleton_once():
    sides = [s for n in range(1, 6) for s in combinations_with_replacement(range(1, 6), n)]
    expected = [
        (rows, columns)
        for rows, columns in product([side for side in sides if sum(side) <= 5], repeat=2)
        if sum(rows) == sum(columns) and any(oracle.skeletons(rows, columns))
    ]
    found = [tuple(tuple(sorted(s)) for s in w) for w in theorems.all_weights(5, Random(0))]
    assert sorted(found) == sorted(expected)
    uniform = [tuple(map(tuple, weights)) for weights in theorems.uniform_weights(5)]
    assert sorted(uniform) == sorted(w for w in expected if all(len(set(s)) == 1 for s in w))


@pytest.mark.parametrize("name", THEOREMS)
def test_each_theorem_has_admissible_cases_that_the_seed_fixes(name):
    first, second = ([case.problem for case in THEOREMS[name](4, Random(1))] for _ in range(2))
    assert first and first == second
    assert not any(map(obstruction, first))


def test_damage_gives_valid_and_invalid_copies_of_every_kind():
    problem = Problem("3,3,2", "3,3,2", sum="nonzero", simple="any", support="1..8", group="Z40")
    array = oracle.array_of([[1, 2, 3], [4, 5, 6], [7, 8, 0]], problem.group)
    array = array.with_line_orders(array.row_orders, array.column_orders)
    copies = [copy for seed in range(5) for copy in damaged_copies(array, Random(seed))]
    assert len({description for description, _ in copies}) == 10
    assert {oracle.accepts_ordered(problem, copy) for _, copy in copies} == {True, False}
    for description, copy in copies:
        assert (copy == array) == ("ordering" in description)
