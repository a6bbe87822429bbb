"""Given sums, periods, shiftable and weak arrays and sets, alone and with the older options."""

import pytest

from gha_cp import Problem, solve
from gha_cp.base.budget import Budget
from gha_cp.core.properties import Scope
from gha_cp.core.verification import verify
from gha_cp.search import Search, engine


def magic(m, n):
    middle = m * n + 1
    sums = {"row_sums": n * middle // 2, "column_sums": m * middle // 2}
    return f"IH({m},{n})", {"signed": True, "support": f"1..{m * n}", **sums}


# Too large for annealing, so the first attempts succeed only by the two partitions.
LARGE = [
    ("H_5(501;5)", {"period": 5, "cycles": True}),
    ("H_4(500;5)", {"period": 4}),
    ("H(73;7)", {"group": "Dih256", "multiplicity": 2, "period": 2}),
    ("SH(500;4)", {}),
    ("SH(30,40)", {"simple": "global"}),
    ("SH(200;6)", {"signed": True, "support": "-600..-1,1..600"}),
    ("WH(400;5)", {"simple": "global"}),
    ("SWH(200;6)", {}),
    ("IH(400;3)", {"strictly_weak": True}),
    ("H(400;5)", {"row_sums": "1^200,5^200", "column_sums": 3}),
    ("IH(400;5)", {"row_sums": "7^200,-7^200"}),
    ("IH(400;5)", {"column_sums": 9, "sum": "nonzero"}),
    ("H_5(401;5)", {"row_sums": 803, "period": 5}),
    magic(41, 51),
    ("IHS(5,3;20)", {}),
    ("IHS(7,5;12)", {"simple": "any"}),
    ("H(3,4)", {"arrays": 10, "row_sums": 3, "column_sums": "9,0,0,0"}),
    ("SH(4,6)", {"arrays": 10}),
    ("H(60;5)", {"arrays": 6, "weak": True}),
    ("H_3(4,4)", {"arrays": 3, "period": 3}),
    # Enough lines to be closed by pairs.
    ("H(700;3)", {}),
    ("IH_2(600;4)", {}),
    ("H_8(600;4)", {"period": 4}),
    ("IWH(600;3)", {}),
    ("IH(600;3)", {"signed": True, "support": "-900..-1,1..900"}),
    ("H(600;5)", {"group": "Z9001", "support": "1001..4000"}),
    ("IH(600;3)", {"row_sums": "7^300,-7^300", "column_sums": 0}),
    ("H(3000;20)", {}),
    ("IHS(5,3;120)", {}),
    magic(3, 601),
    # Only a multiple of the prime v closes a circuit before it meets itself.
    ("INH(40;9)", {"cycles": True}),
    ("INH(20,45;18,8)", {"cycles": True}),
    # A full skeleton is as good as a free one.
    ("H(5,155)", {"skeleton": "diagonal", "group": "Z3xZ517", "simple": "global"}),
    ("H(4,120)", {"skeleton": "diagonal", "relative": 6, "period": 6}),
    # Reordering, with a frame or with sums other than zero.
    ("H(60;3)", {"alternating": True, "frame": {"left": "++??-?" * 10, "bottom": "-????+" * 10}}),
    ("H(45,60;4,3)", {"alternating": True, "frame": {"right": "+?-" * 15, "top": "??+?-?" * 10}}),
    ("H(60,45;3,4)", {"alternating": True, "frame": {"left": "?-??+?" * 10}}),
    ("H_5(100;4)", {"alternating": True, "period": 5, "simple": "global"}),
    ("IH(60;4)", {"alternating": True, "row_sums": 7, "column_sums": 7}),
]
SMALL = [
    magic(3, 3),
    ("H_6(3;3)", {"strictly_weak": True}),
    ("H_2(4;3)", {"strictly_weak": True, "simple": "global"}),
    ("H(6;4)", {"strictly_weak": True, "skeleton": "diagonal"}),
    ("WH(5;4)", {"alternating": True}),
    ("SH(6;4)", {"skeleton": "diagonal", "simple": "global"}),
    ("H(4,4)", {"arrays": 2, "alternating": True}),
    ("NH(5;3)", {"arrays": 3, "simple": "global"}),
    ("H(5;4)", {"skeleton": "diagonal", "row_sums": "1,2,3,4,5", "column_sums": 3}),
]


@pytest.mark.parametrize(("notation", "options"), LARGE, ids=str)
def test_the_first_attempts_find_a_large_array(notation, options):
    problem = Problem.parse(notation, **options)
    array = Search(problem, Budget.start()).run(briefly=True).array
    assert array is not None
    assert verify(array, problem, cross_check=True).valid


@pytest.mark.parametrize(("notation", "options"), SMALL, ids=str)
def test_finds_with_older_options(notation, options):
    problem = Problem.parse(notation, **options)
    answer = solve(problem, "search", workers=1)
    assert answer.status == "exists", answer.reason
    assert verify(answer.array, problem, cross_check=True).valid


def test_a_magic_rectangle_adds_up():
    notation, options = magic(5, 7)
    dense = solve(Problem.parse(notation, **options), "search").array.to_numpy()
    assert sorted(dense.ravel()) == list(range(1, 36))
    assert (set(dense.sum(axis=1)), set(dense.sum(axis=0))) == ({126}, {90})


def test_declines_by_name_what_is_outside_its_scope(monkeypatch):
    monkeypatch.setattr(engine, "SCOPE", Scope("the search", "integer"))
    finding = Search(Problem.parse("SH(4;4)"), Budget.start()).run()
    assert (finding.array, finding.reason) == (None, "the search does not handle --shiftable")


def test_gives_no_array_for_sums_that_contradict_each_other():
    problem = Problem.parse("H(5;4)", row_sums="0,1,1,1,1", sum="nonzero")
    finding = Search(problem, Budget.start()).run()
    assert (finding.array, finding.refuted) == (None, False)
