"""Families against plain loops, and against the 0/1 matrices themselves."""

import shutil
from collections import Counter
from itertools import product

import numpy as np
import pytest

from gha_cp import InputError, Problem
from gha_cp.experiments import Family, read_experiment
from gha_cp.experiments.expressions import SweepFormula
from gha_cp.experiments.reordering import reorderings
from tests.experiments.helpers import MODELS

needs_gap = pytest.mark.skipif(shutil.which("gap") is None, reason="needs gap")


def shapes(family):
    return sorted((*problem.shape, problem.rows[0], problem.columns[0]) for problem in family)


def test_a_letter_with_no_range_takes_every_value_with_weights_from_three():
    family = Family("H(m,n;h,k)", ranges={"m": "3..12", "n": "3..12"})
    assert shapes(family) == [
        (m, n, h, k)
        for m, n, h, k in product(range(3, 13), repeat=4)
        if m * h == n * k and h <= n and k <= m
    ]


@pytest.mark.parametrize(
    ("notation", "keywords", "expected"),
    [
        ("H(n;k)", {"ranges": {"n": "3..4"}}, ["H(3;3)", "H(4;3)", "H(4;4)"]),
        ("H(n;3)", {"ranges": {"n": "3..9 by 3, 20"}}, ["H(3;3)", "H(6;3)", "H(9;3)", "H(20;3)"]),
        ("H(m,n)", {"ranges": {"n": [4], "m": "3..n"}}, ["H(3,4;4,3)", "H(4;4)"]),
        ("H(3*c,5*c;5,3)", {"ranges": {"c": range(4, 6)}}, ["H(12,20;5,3)", "H(15,25;5,3)"]),
        ("H(m,n;h,k)", {"ranges": {"N": 12}, "where": "m <= n"}, ["H(3,4;4,3)", "H(4;3)"]),
        ("H(6,n;h,k)", {"ranges": {"h": 3}}, ["H(6,3;3,6)", "H(6;3)"]),
        ("H_t(3;3)", {}, [f"H_{t}(3;3)" for t in (1, 2, 3, 6, 9, 18)]),
        ("^lambda H(4;3)", {"ranges": {"lambda": "1..2"}}, ["H(4;3)", "^2H(4;3)"]),
        ("NASM(n;2)", {"ranges": {"n": "2..3"}}, ["NASM(2;2)", "NASM(3;2)"]),
        ("H(7;4p+3)", {"ranges": {"p": "0..1"}}, ["H(7;3)", "H(7;7)"]),
        ("H_{2n}(n;3)", {"ranges": {"n": "3..4"}}, ["H_6(3;3)", "H_8(4;3)"]),
        (r"$\mathrm{H}_{2nk}\left(n;k\right)$", {"ranges": {"n": 3}}, ["H_18(3;3)"]),
        ("\u00b2H\u2082\u2099(n;3)", {"ranges": {"n": 3}}, ["^2H_6(3;3)"]),
        (r"{}^\lambda \mathrm{N}\mathrm{H}(4;3)", {"ranges": {"lambda": 2}}, ["^2NH(4;3)"]),
        ("H(mc,nc;n;m)", {"ranges": {"m": 3, "n": 5, "c": 2}}, ["H(6,10;5,3)"]),
        ("H(size;weight)", {"ranges": {"size": 4}}, ["H(4;3)", "H(4;4)"]),
        ("H(n;3)", {"ranges": {"p": 2, "n": "2p..2(p+1) by 2"}}, ["H(4;3)", "H(6;3)"]),
        ("H(n;k)", {"ranges": {"n": "3..4"}, "where": "nk = 12"}, ["H(4;3)"]),
        ("SH(n;4)", {"ranges": {"n": "4..5"}}, ["SH(4;4)", "SH(5;4)"]),
        ("WH_t(3;3)", {"where": "t < 3"}, ["WH(3;3)", "WH_2(3;3)"]),
        ("IHS(5,3;c)", {"ranges": {"c": "1..4"}, "where": "N % 4 = 0"}, ["IHS(5,3;4)"]),
        (
            "IHS(m,n;c)",
            {"ranges": {"c": "1..2", "N": 18}, "where": "m <= n"},
            ["IH(3,6)", "IHS(3,3;2)"],
        ),
        ("NH(n;k)", {"ranges": {"n": 2}, "least_weight": 1}, ["NH(2;1)", "NH(2;2)"]),
    ],
)
def test_a_family_lists_what_its_notation_says(notation, keywords, expected):
    assert list(Family(notation, **keywords)) == [Problem.parse(text) for text in expected]


def test_lists_of_groups_and_options_multiply():
    family = Family("H(n;k)", group=["Z25", "Z5xZ5"], sum=["zero", "nonzero"])
    assert set(family) == {
        Problem.parse("H(4;3)", group=group, sum=sums)
        for group, sums in product(["Z25", "Z5xZ5"], ["zero", "nonzero"])
    }


def test_braces_fill_in_groups_supports_and_weights():
    family = Family(
        rows="2^{n}", columns="{n}^2", ranges={"n": 3}, group="Z{5*n}", support="1..{N}"
    )
    assert list(family) == [Problem([2, 2, 2], [3, 3], group="Z15", support="1..6")]


@pytest.mark.parametrize("group", [r"\mathbb{Z}_{p}\times\mathbb{Z}_p", "GF({p^2})", "Z_p^2"])
def test_a_group_as_pasted_may_have_letters(group):
    [problem] = Family("H(4;3)", ranges={"p": 5}, group=group)
    assert problem.group.name == "Z5xZ5"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4p+3", 11),
        ("2np^2", 56),
        ("n(n-1)/2", 21),
        ("(n+1)(p+1)p", 48),
        ("2gcd(n, 14)", 14),
        (r"\frac{n+1}{2}\cdot 2^{p+1}", 32),
        ("n\u00b2 \u2212 2\u03bb", 43),
        (r"2\lambda n", 42),
        (r"p \le n \leq 7 and n \ne 3", True),
        ("n \u2261 0,3 (mod 4) and p \u2262 1 (mod 2)", True),
        (r"n \equiv -1 \pmod{4p}", True),
        (r"n \in \{1, 2\}", False),
        ("1e-3 < .5 < 1_000", True),
        ("1if n else 2", 1),
        ("not(p in(1,2))or'2n'=='2*n'", False),
    ],
)
def test_formulas_as_papers_write_them(text, value):
    known = {"n": 7, "p": 2, "lambda": 3}
    assert SweepFormula(text, known)(known) == value


@pytest.mark.parametrize("text", ["N/2k", "1/2(n+1)", "n mod 2k", "3 5", "n 2"])
def test_a_formula_with_two_readings_is_refused(text):
    with pytest.raises(InputError, match=r"two ways|cannot read"):
        SweepFormula(text)


def test_a_constraint_may_ask_about_the_group():
    groups = ["Z3xZ4", "Z2xZ6", "Z12", "A4", "Z13"]

    def kept(where):
        return [problem.group.name for problem in Family("H(3;3)", group=groups, where=where)]

    assert kept("cyclic and v == 12") == ["Z3xZ4", "Z12"]
    assert kept("not abelian") == ["A4"]


@pytest.mark.parametrize("kind", ["ordered", "sorted"])
def test_weight_sequences_are_the_margins_of_the_matrices(kind):
    matrices = np.array(list(product((0, 1), repeat=12))).reshape(-1, 3, 4)
    margins = zip(matrices.sum(axis=2).tolist(), matrices.sum(axis=1).tolist(), strict=True)
    arranged = tuple if kind == "ordered" else lambda weights: tuple(sorted(weights, reverse=True))
    expected = {(arranged(h), arranged(k)) for h, k in margins if 0 not in h + k}
    listed = [(problem.rows, problem.columns) for problem in Family("NASM(3,4)", weights=kind)]
    assert sorted(listed) == sorted(expected)


def test_each_reordering_is_tried_once():
    orders = list(reorderings((4, 3, 3, 2, 1), (3, 3, 3, 2, 2)))
    assert len(orders) == len(set(orders)) == 60 * 10
    assert {(tuple(sorted(h)), tuple(sorted(k))) for h, k in orders} == {
        ((1, 2, 3, 3, 4), (2, 2, 3, 3, 3))
    }


@needs_gap
def test_all_groups_of_an_order_come_from_gap():
    family = Family("NH(1,n;h,k)", group="all groups of order 8", multiplicity=2, least_weight=1)
    groups = [problem.group for problem in family]
    assert [group.name for group in groups] == [f"SmallGroup(8,{i})" for i in range(1, 6)]
    assert sorted(group.involution_count for group in groups) == [1, 1, 3, 5, 7]
    assert len(list(Family("NH(4;3)", group="all"))) == 2


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n^2 mod 4 = 1", True),
        ("3 <= n < 5", False),
        ("n / 2 * 2 == n and n // 2 == 2", True),
        ("gcd(n, 10) if is_prime(n) else -1", 5),
        ("n in (4, 5) and not false", True),
    ],
)
def test_formulas(text, value):
    assert SweepFormula(text)({"n": 5}) == value


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"where": "open('touched', 'w')"}, "not allowed"),
        ({"where": "n.real > 1"}, "not allowed"),
        ({"where": "[x for x in (1, 2)]"}, "not allowed"),
        ({"where": "n ** 9 ** 9 > 1"}, "exponent"),
        ({"where": "'a' * n"}, "not a number"),
        ({"where": "-" * 200 + "n"}, "nested"),
        ({"where": "n / (n - 3) > 1"}, "n = 3: division by zero"),
        ({"where": "q > 1"}, "'q'"),
        ({"ranges": {}}, "n has no range"),
        ({"ranges": {"n": "3.."}}, "both ends"),
        ({"ranges": {"n": "3..10^12"}}, "past the limit"),
        ({"ranges": {"n": "k", "k": "n"}}, "depend on themselves"),
        ({"ranges": {"n": 3.5}}, "a range is like"),
        ({"intger": True}, "did you mean 'integer'"),
        ({"weights": "sorted"}, "sides alone"),
        ({"time_limit": -1}, "positive"),
        ({"group": "Z5xZ5", "integer": True}, "cyclic"),
    ],
)
def test_a_bad_family_is_refused_with_the_cause(keywords, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        list(Family("H(n;k)", **{"ranges": {"n": "3..5"}} | keywords))
    assert not list(tmp_path.iterdir())


def test_families_of_a_file_inherit_and_can_be_narrowed(tmp_path):
    path = tmp_path / "two.toml"
    path.write_text(
        'problem = "H(n;k)"\nranges = { n = "3..5" }\nwhere = "k == n"\n'
        '[[family]]\nname = "all"\n[[family]]\nname = "odd"\nwhere = ["n % 2 == 1"]\n'
    )
    assert [len(list(family)) for family in read_experiment(path)] == [3, 2]
    [odd] = read_experiment(path, only=["odd"], ranges={"n": "3..9"}, where="n > 5", integer=True)
    assert list(odd) == [Problem.parse(f"H({n};{n})", integer=True) for n in (7, 9)]
    with pytest.raises(InputError, match="did you mean 'odd'"):
        read_experiment(path, only=["od"])


def points(name, **narrowing):
    families = read_experiment(MODELS / name, **narrowing)
    return [(family.name, dict(point)) for family in families for point in family._points()]


def test_the_integer_families_of_archdeacon_split_the_admissible_cases():
    def weights(found):
        return Counter((point["rows"], point["columns"]) for _, point in found)

    small = {"ranges": {"n": "3..40"}}
    modular = points("archdeacon.toml", only=["modular"], **small)
    settled = points("archdeacon.toml", only=["integer"], **small)
    unsettled = points("archdeacon.toml", only=["open"], where="h * c <= 40")
    admissible = [case for case in modular if case[1]["N"] % 4 in (0, 3)]
    assert weights(settled + unsettled) == weights(admissible)
    assert {("5^15", "3^25"), ("7^20", "5^28")} <= weights(unsettled).keys()


def test_the_square_experiments_cover_their_ranges():
    simple = [(point["n"], point["k"]) for _, point in points("globally-simple.toml")]
    assert simple == [(n, k) for n in range(3, 101) for k in range(3, n + 1)]
    relative = [
        (x.get("integer", False), x["n"], x["k"], x["t"]) for _, x in points("relative.toml")
    ]
    assert relative == [
        (integer, n, k, t)
        for integer in (False, True)
        for n in range(3, 21)
        for k in range(3, n + 1)
        for t in range(1, 2 * n * k + 1)
        if 2 * n * k % t == 0
    ]


@needs_gap
def test_the_experiment_on_small_groups_has_each_group_once():
    found = points("small-groups.toml", ranges={"v": "8..9"}, where="m == 1")
    assert Counter((name, point["v"], point["multiplicity"]) for name, point in found) == {
        ("cyclic", 8, 2): 1,
        ("other abelian", 8, 2): 2,
        ("non-abelian", 8, 2): 2,
        ("cyclic", 9, 1): 1,
        ("other abelian", 9, 1): 1,
    }


def test_the_cases_that_the_period_experiment_leaves_out_are_impossible():
    from gha_cp import solve

    left_out = Family(
        "GHA_t(m,n;h,k)",
        ranges={"P": "2..7", "N": "4..9"},
        where=["m <= n", "(2*N + t) % P == 0", "t % P != 0 or (k == 2 and P % 2 == 1)"],
        least_weight=2,
        period="P",
        cycles=True,
    )
    statuses = Counter(solve(problem, "cp-sat", workers=1).status for problem in left_out)
    assert statuses.keys() == {"impossible"} and statuses.total() > 20
