"""The search alone finds every kind of array. The oracle checks the tiny ones too."""

import numpy as np
import pytest

from gha_cp import Problem, solve, verify
from gha_cp.base.budget import Budget
from gha_cp.search import Search
from tests import oracle

FROBENIUS_21 = "(1,2,3,4,5,6,7), (2,3,5)(4,7,6)"
CASES = [
    ("H(15,25;5,3)", {"integer": True}),
    ("H(20,28;7,5)", {"integer": True}),
    ("H(4000;3)", {"integer": True}),
    ("H(3,400;400,3)", {}),
    ("H(101;101)", {}),
    ("H_5(7;5)", {"integer": True}),
    ("H_2(8;4)", {"multiplicity": 2}),
    ("H(9;4)", {"multiplicity": 3}),
    ("H(5;3)", {"group": "Z16", "multiplicity": 2, "sum": "nonzero"}),
    ("H(5;4)", {"group": "Z10007", "support": "1..8,10..21"}),
    ("H(4;4)", {"group": "Z41", "support": "1:4,2:4,3..6,7:2,9:2", "integer": True}),
    ("H(4;4)", {"group": "Z33", "support": "-8..-1,1..8", "signed": True, "integer": True}),
    ("H(6;4)", {"group": "Z7xZ7", "simple": "global"}),
    ("H(8;5)", {"group": "Z3xZ3xZ9", "simple": "any"}),
    ("H(44;4)", {"group": "Z353", "simple": "natural"}),
    ("H(55;4)", {"group": "Z21xZ21"}),
    ("H(5;4)", {"group": FROBENIUS_21, "multiplicity": 2, "simple": "any"}),
    ("H(5;4)", {"group": FROBENIUS_21, "multiplicity": 2, "simple": "global"}),
    ("H(7;7)", {"group": "Dih25", "multiplicity": 2, "sum": "nonzero", "simple": "natural"}),
    ("H(73;7)", {"group": "Dih256", "multiplicity": 2}),
    ("H(59;4)", {"group": "A5", "multiplicity": 8}),
    ("H(359;4)", {"group": "A6", "multiplicity": 8}),
    ("H(14;14)", {"simple": "global"}),
    ("H(3,100;100,3)", {"simple": "global", "integer": True}),
    ("H(9;5)", {"simple": "natural", "compatible": True}),
    ("H(7;3)", {"simple": "any", "compatible": True}),
    ("H(9;4)", {"skeleton": "diagonal", "integer": True}),
    ("H(8;6)", {"skeleton": "diagonal", "simple": "global"}),
    ("H(6;4)", {"alternating": True}),
    ("H(12;6)", {"alternating": True, "integer": True}),
    ("H(5,11)", {"alternating": True, "integer": True, "simple": "global"}),
    ("H(9;5)", {"alternating": True, "sum": "nonzero", "simple": "global"}),
    ("H(4;4)", {"group": "Z3", "multiplicity": 16, "sum": "nonzero"}),
    ("H_5(5;4)", {"period": 5, "cycles": True}),
    (None, {"rows": "3,4,5,6,7,3", "columns": "4^7", "integer": True, "simple": "natural"}),
]


@pytest.mark.parametrize(("notation", "options"), CASES, ids=str)
def test_finds(notation, options):
    problem = Problem.parse(notation, **options)
    answer = solve(problem, "search", workers=1)
    assert (answer.status, answer.method) == ("exists", "search"), answer.reason
    assert verify(answer.array, problem).valid


def test_finds_a_nasm_with_uneven_weights():
    filled = np.add.outer(np.arange(24) * 7, np.arange(20) ** 2) % 11 < np.arange(20) % 3 + 2
    problem = Problem.nasm(filled.sum(1).tolist(), filled.sum(0).tolist())
    assert solve(problem, "search", workers=1).status == "exists"


def test_completes_a_partly_filled_array():
    given = [[0] * 7 for _ in range(7)]
    given[0][:3], given[3][3], given[6][0] = [1, -28, "*"], -5, "*"
    array = solve(Problem.parse("H(7;4)", skeleton=given), "search", workers=1).array
    dense = array.to_numpy()
    assert (dense[0, 0], dense[0, 1], dense[3, 3]) == (1, -28, -5)
    assert dense[0, 2] and dense[6, 0]


def test_agrees_with_brute_force_on_tiny_problems():
    solvable = found = 0
    for problem in oracle.tiny_problems(11, 150):
        if oracle.exists(problem):
            array = Search(problem, Budget.start()).run(briefly=True).array
            assert array is None or oracle.accepts_ordered(problem, array), problem
            solvable, found = solvable + 1, found + (array is not None)
    assert found >= 0.9 * solvable > 0


@pytest.mark.parametrize("notation", ["H_8(4;3)", "H(5;2)"])
def test_never_says_impossible(notation):
    answer = solve(Problem.parse(notation), "search", time_limit=0.2)
    assert (answer.status, answer.evidence, answer.array) == ("unknown", None, None)


def test_passes_to_cp_sat_what_it_cannot_hold():
    problem = Problem.parse(
        "H(2;2)", group="Z1000000000", support="1..3,400000000", sum="any", signed=True
    )
    assert "spread too thinly" in solve(problem, "search").reason
    larger = problem.replace(rows="5,5", columns="2^5", support="1..9,400000000")
    assert solve(larger.replace(skeleton=[[2, *"****"], [*"****", 1]])).method == "cp-sat"
