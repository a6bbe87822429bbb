"""The ladder on 4, 8, ... diagonals. `solve` verifies each array, and NumPy adds up its lines."""

import numpy as np
import pytest

from gha_cp import Problem, solve


def built(notation, **options):
    return solve(Problem.parse(notation, **{"skeleton": "diagonal"} | options), "construction")


@pytest.mark.parametrize("k", [4, 8, 12])
def test_every_order(k):
    for n in range(k, 41):
        matrix = built(f"SH({n};{k})").array.to_numpy()
        assert not matrix.sum(axis=0).any() and not matrix.sum(axis=1).any()
        assert np.sort(np.abs(matrix[matrix != 0])).tolist() == list(range(1, n * k + 1))


def test_the_answer_names_it():
    answer = solve(Problem.parse("H(2000;4)", skeleton="diagonal"))
    assert (answer.status, answer.method) == ("exists", "construction")
    assert answer.reason.startswith("Diagonal ladder:")


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(9;4)", {"simple": "global"}),
        ("H(9;4)", {"cycles": True}),
        ("H_2(9;8)", {}),
        ("H_8(9;8)", {"integer": True}),
        ("H(5;4)", {"group": "Z101", "support": [*range(1, 40, 2)]}),
        ("H(5;4)", {"skeleton": [["*" * ((j - i) % 5 < 4) for j in range(5)] for i in range(5)]}),
    ],
    ids=str,
)
def test_what_else_it_covers(notation, options):
    assert built(notation, **options).reason.startswith("Diagonal ladder:")


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(9;6)", {}),
        ("H(9;8)", {"simple": "global"}),
        ("H(9;4)", {"alternating": True}),
        ("H(10;4)", {"multiplicity": 2}),
        ("H(6;4)", {"group": "Z7xZ7"}),
        ("H_8(5;4)", {}),
        ("H(5;4)", {"skeleton": [["*" * (i != j) for j in range(5)] for i in range(5)]}),
    ],
    ids=str,
)
def test_what_it_leaves_to_the_search(notation, options):
    assert built(notation, **options).status == "unknown"
