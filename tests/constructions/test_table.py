"""A construction that claims a problem solves it, and cites a theorem that covers it."""

from itertools import product

import pytest

from gha_cp import InputError, Problem, obstruction, solve
from gha_cp.constructions.table import CONSTRUCTIONS, applicable
from tests import oracle

STATED = [
    {"rows": "4^4", "columns": "4^4"},
    {"rows": "4^6", "columns": "4^6", "relative": 2},
    {"rows": "2,4,4,2", "columns": "4,4,2,2"},
    {"rows": "4^4", "columns": "4^4", "group": "Z40", "support": "2..9,11..18"},
    {"rows": "4,8,4,8,4,8,4,8", "columns": "8,4,4,8,4,4,8,8"},
    {"rows": "3^3", "columns": "3^3", "group": "Z10", "multiplicity": 2},
    {"rows": "2^3", "columns": "3^2", "group": "Z13", "skeleton": "diagonal"},
    {"rows": "4^5", "columns": "4^5", "skeleton": "diagonal"},
    {"rows": "1^3", "columns": "1^3"},
    {"rows": "4^4", "columns": "4^4", "group": "Z3", "multiplicity": 16},
    {"rows": "4,4,2,2", "columns": "2,2,4,4", "group": "Z3", "multiplicity": 12},
]
OPTIONS = {
    "sum": ("zero", "nonzero", "any"),
    "simple": (None, "any", "natural", "global"),
    **dict.fromkeys(("integer", "alternating", "cycles", "signed"), (False, True)),
}


def test_every_applicable_construction_satisfies_the_oracle_under_all_options():
    used = set()
    for stated, values in product(STATED, product(*OPTIONS.values())):
        problem = Problem(**stated, **dict(zip(OPTIONS, values, strict=True)))
        for construction in () if obstruction(problem) else applicable(problem):
            array = construction.build(problem)
            assert oracle.accepts_ordered(problem, array), (construction.name, problem)
            used.add(construction)
    assert used == set(CONSTRUCTIONS)


@pytest.mark.parametrize(
    "kind",
    [
        {"shiftable": True},
        {"weak": True},
        {"strictly_weak": True},
        {"arrays": 2},
        {"period": 3},
        {"row_sums": 1},
    ],
    ids=str,
)
def test_a_construction_meets_or_declines_each_further_property(kind):
    built = 0
    for stated, sums, simple in product(STATED, OPTIONS["sum"], (None, "global")):
        try:
            problem = Problem(**stated, sum=sums, simple=simple, **kind)
        except InputError:
            continue
        for construction in () if obstruction(problem) else applicable(problem):
            assert oracle.accepts_ordered(problem, construction.build(problem)), problem
            built += 1
    assert bool(built) == ("shiftable" in kind or "weak" in kind)


@pytest.mark.parametrize(
    ("notation", "cited"),
    [
        ("H(6;4)", "Theorem 1.8(2)"),
        ("H_24(6;4)", "Theorem 1.8(2)"),
        ("H_2(6;4)", "Theorems 4.5 and 3.6"),
        ("NH(5;3)", "Theorem 1.7(1)"),
    ],
)
def test_the_theorem_that_is_cited(notation, cited):
    assert solve(Problem.parse(notation), "construction").reason.startswith(f"{cited}:")
