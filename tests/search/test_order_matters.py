"""Arrays whose lines are read as they stand, at sizes that annealing does not reach."""

from math import gcd

import numpy as np
import pytest

from gha_cp import Problem, solve, verify
from gha_cp.search.ordered.ordered_lines import spread_layout

WEAVING, REORDERING = "weaving", "reordering"
ALTERNATING = [
    ("H(1248;8)", {"integer": True, "simple": "global"}, WEAVING),
    ("H(99;6)", {"simple": "global"}, WEAVING),
    ("H(120;5)", {"integer": True}, WEAVING),
    ("H(84,147;7,4)", {"integer": True}, WEAVING),
    ("H(47,49)", {"integer": True}, WEAVING),
    ("H(10,1000)", {"simple": "global"}, WEAVING),
    ("H(40;8)", {"group": "Z1001", "support": "1..100,201..420"}, WEAVING),
    ("H(40;8)", {"signed": True, "support": "-160..-1,1..160", "integer": True}, WEAVING),
    ("H(40;8)", {"row_sums": "3^20,-3^20", "column_sums": "5^20,-5^20"}, WEAVING),
    ("H_5(45;8)", {"period": 5, "cycles": True}, WEAVING),
    ("H(55;8)", {"group": "Z21xZ21", "multiplicity": 2}, WEAVING),
    ("H_3(6,12;8,4)", {}, WEAVING),
    ("H(150;4)", {"simple": "global"}, REORDERING),
    ("H(105,140;4,3)", {"integer": True}, REORDERING),
]
NOT_ABELIAN = [
    ("H(69;7)", {"group": "Dih242", "multiplicity": 2}, WEAVING),
    ("H(25,39)", {"group": "Dih488", "multiplicity": 2}, WEAVING),
    # With so many copies, some rows are not simple in any order that keeps their sum.
    ("H(119;8)", {"group": "S5", "multiplicity": 16}, WEAVING),
    ("H(133;3)", {"group": "Dih200", "multiplicity": 2}, REORDERING),
]


def check(problem, method):
    answer = solve(problem, "search", workers=1)
    assert answer.reason == f"{method} with seed 0"
    assert verify(answer.array, problem, cross_check=True).valid


@pytest.mark.parametrize(("notation", "options", "method"), ALTERNATING, ids=str)
def test_alternating(notation, options, method):
    check(Problem.parse(notation, alternating=True, **options), method)


@pytest.mark.parametrize(("notation", "options", "method"), NOT_ABELIAN, ids=str)
def test_natural_order_in_a_group_that_is_not_abelian(notation, options, method):
    check(Problem.parse(notation, simple="natural", **options), method)


def test_a_spread_layout_has_the_weights_and_alternates():
    for m, n in np.ndindex(13, 13):
        for h in range(n // gcd(m, n), n + 1, n // gcd(m, n)) if m and n else ():
            rows, columns, signs = spread_layout(m, n, h)
            matrix = np.zeros((m, n), dtype=int)
            matrix[rows, columns] = signs
            for lines, weight in ((matrix, h), (matrix.T, m * h // n)):
                for filled in (line[line != 0] for line in lines):
                    assert len(filled) == weight
                    assert (filled[1:] == -filled[:-1]).all()
