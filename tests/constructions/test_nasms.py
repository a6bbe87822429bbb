"""Theorem 1.2 and Section 3."""

from itertools import product
from random import Random

import numpy as np
import pytest

from gha_cp import HypothesisError, InputError, Problem
from gha_cp import constructions as build
from tests import oracle
from tests.constructions import checks


def test_theorem_1_2_builds_a_matrix_exactly_when_there_is_one():
    random = Random(0)
    for rows, columns, exists in checks.sorted_weights(4):
        rows, columns = (random.sample(side, len(side)) for side in (rows, columns))
        assert build.gale_ryser(rows, columns) == exists
        if exists:
            assert checks.weights(build.gale_ryser_matrix(rows, columns)) == (rows, columns)
        else:
            with pytest.raises(HypothesisError, match="Gale-Ryser"):
                build.gale_ryser_matrix(rows, columns)


def test_theorem_1_2_on_the_weights_of_larger_matrices():
    random = Random(1)
    for _ in range(100):
        matrix = np.array(
            checks.random_skeleton(random, random.randint(1, 30), random.randint(1, 30))
        )
        rows, columns = matrix.sum(axis=1).tolist(), matrix.sum(axis=0).tolist()
        assert checks.weights(build.gale_ryser_matrix(rows, columns)) == (rows, columns)


def test_theorem_3_6_for_every_shape():
    for m, n, h, k in checks.uniform_shapes(14):
        nasm = build.uniform_nasm(m, n, h, k)
        assert checks.is_nasm(nasm)
        assert checks.weights(nasm) == ([h] * m, [k] * n)


def test_theorem_3_6_follows_the_printed_formula():
    def entry(i, j, size, d):
        if j <= i <= min(size, j + d - 1):
            return (-1) ** (i + j)
        return (-1) ** (i + j + (size - d) % 2) if i <= j + d - size - 1 else 0

    for size, d in ((5, 2), (5, 3), (7, 4), (8, 3), (8, 7)):
        expected = [[entry(i, j, size, d) for j in range(1, size + 1)] for i in range(1, size + 1)]
        assert build.uniform_nasm(size, size, d, d).to_numpy().tolist() == expected


def test_theorem_3_8_for_all_weights():
    for half_rows, half_columns, exists in checks.sorted_weights(4):
        rows, columns = checks.repeated(half_rows[::-1], 2, 2), checks.repeated(half_columns, 2, 2)
        if exists:
            nasm = build.doubled_nasm(rows, columns)
            assert checks.is_nasm(nasm)
            assert checks.weights(nasm) == (rows, columns)
        else:
            with pytest.raises(HypothesisError, match="Gale-Ryser"):
                build.doubled_nasm(rows, columns)


def test_definition_3_3():
    assert build.frame([[1, 0, -1], [-1, 1, 0]]) == ((1, -1), (-1, 1), (1, 1, -1), (-1, 1, -1))


def test_lemma_3_5_joins_exactly_the_pairs_that_make_a_nasm():
    shapes = ("2,1", "2,1"), ("1,1", "1,1"), ("2,2", "2,2")
    nasms = [np.array(x) for shape in shapes for x in oracle.solutions(Problem.nasm(*shape))]
    joins = (build.join_horizontally, np.hstack), (build.join_vertically, np.vstack)
    joined = 0
    for first, second, (join, stack) in product(nasms, nasms, joins):
        expected = oracle.array_of(stack([first, second]).tolist(), Problem.nasm("1", "1").group)
        if checks.is_nasm(expected):
            assert join(first, second) == expected
            joined += 1
        else:
            with pytest.raises(HypothesisError, match=r"Lemma 3\.5"):
                join(first, second)
    assert joined > 20


def test_lemma_3_4_rebuilds_theorem_3_6():
    block = build.uniform_nasm(4, 4, 3, 3)
    opposite = build.negated(block)
    grid = [[block, opposite, block], [opposite, block, opposite]]
    assert build.join_blocks(grid) == build.uniform_nasm(8, 12, 9, 6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: build.uniform_nasm(2, 2, 3, 3), "only 2 columns"),
        (lambda: build.uniform_nasm(2, 3, 2, 2), "add up to 4 and the column weights to 6"),
        (lambda: build.uniform_nasm(0, 3, 2, 2), "m must be at least 1"),
        (lambda: build.doubled_nasm("4,4", "4,4"), "only 2 columns"),
        (lambda: build.doubled_nasm("3^4", "3^4"), "even weights in equal pairs"),
        (lambda: build.frame([[1, 1]]), "row 1 has equal signs"),
        (lambda: build.frame([[1, -2]]), "entries 1, -1 and 0"),
        (lambda: build.join_horizontally([[1]], [[-1], [1]]), "Lemma 3.5"),
        (lambda: build.join_blocks([[[[1]], [[-1]]], [[[-1]]]]), "rectangle"),
    ],
)
def test_a_call_outside_the_hypothesis_names_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
