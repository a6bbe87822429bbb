"""The paper's examples, and their files in models/."""

from functools import reduce
from pathlib import Path

import numpy as np

from gha_cp import Array, Problem, solve, verify
from gha_cp.constructions import skeleton_forest
from tests import oracle
from tests.constructions import checks

MODELS = Path(__file__).parents[2] / "models"


def constructed(name):
    return solve(Problem.parse(MODELS / name), "construction")


def from_one(cells):
    return {(i + 1, j + 1) for i, j in cells}


def test_example_3_7():
    even = np.tile([[1, 0, -1], [-1, 1, 0], [0, -1, 1]], (2, 3))
    odd = np.kron([[1, -1, 1, -1], [-1, 1, -1, 1], [1, -1, 1, -1]], np.eye(4))
    assert np.array_equal(constructed("nasm-example.toml").array.to_numpy(), even)
    assert np.array_equal(constructed("nasm-odd-example.toml").array.to_numpy(), odd)


def test_example_5_2():
    forest = skeleton_forest(constructed("forest-example.toml").array)
    assert from_one(forest.row_ends) == {(1, 5), (2, 6), (3, 5), (4, 5), (5, 8), (6, 8)}
    last_row = {(6, j) for j in (1, 4, 6, 7, 8)}
    assert from_one(forest.column_ends) == last_row | {(3, 2), (4, 3), (4, 5)}
    assert from_one(forest.roots) == {(4, 5), (6, 8)}


def test_example_5_4_as_printed():
    printed = """
        b     ab    a^2b  a^2   a^-6   0    0     0
        a^3b  a     a^4b  a^4   a^3    a^7  0     0
        a^7   a^10  a^6   a^5b  a^-11  0    0     0
        a^10  0     a^4   a^5   a^12   0    0     0
        a^11  0     0     a^8   0      a^9  a^12  a^2
        a^8   0     0     a^5   0      a    a^3   a^9
    """
    problem = Problem.parse(MODELS / "dihedral-example.toml")
    group = problem.group
    array = Array.from_rows([line.split() for line in printed.strip().splitlines()], group)
    assert verify(array, problem)
    sums = [reduce(group.plus, line) for line in checks.reduced_lines(oracle.matrix_of(array))]
    assert " ".join(map(group.label, sums[:6])) == "a^5*b a^12 a^14*b a^6 a^17 a"
    assert " ".join(map(group.label, sums[6:])) == "a^8 a^15*b a^8 a^18*b a^23 a^17 a^15 a^11"


def test_example_5_4_meets_the_bound_of_theorem_5_3():
    answer = constructed("dihedral-example.toml")
    assert answer.reason.startswith("Theorem 5.3")
    assert len(skeleton_forest(answer.array).vertices) == 12
    assert oracle.accepts_ordered(answer.problem, answer.array)
