"""Users' formulas, against writing out many members and verifying them."""

import re
import tomllib
from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from gha_cp import InputError, Problem
from gha_cp.theorems import check_theorem, checker, prove, solve_from
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import Form, form_of, parse_arithmetic
from gha_cp.theorems.formulas import checking
from gha_cp.theorems.values import parse_values
from tests.theorems.building import ROUNDS, STORED, formula_cells, is_valid, toml_of, value_of

PUBLISHED = {name: (STORED / f"formula-{name}.toml").read_text() for name in ("diagonal", "tight")}
OPTIONS = ("sum", "integer", "simple", "alternating", "shiftable", "period", "cycles")


@pytest.fixture
def proved(tmp_path):
    def run(table, **options):
        file = tmp_path / "formula.toml"
        file.write_text(table if isinstance(table, str) else toml_of(table))
        return prove(file, **options)

    return run


def member_is_valid(table, n):
    letter = table["for"][0]
    notation = re.sub(
        r"(?<=[_(,;])[^(),;]+", lambda size: str(value_of(size[0], **{letter: n})), table["problem"]
    )
    try:
        problem = Problem.parse(notation, **{key: table[key] for key in OPTIONS if key in table})
    except InputError:
        return False
    cells = formula_cells(table, problem.shape, **{letter: n})
    return is_valid(problem, cells, reduce=True, any_order=True)


def compare(table, proof, members):
    first, second = map(int, re.findall(r"\d+", table["for"]))
    last = first + members * (second - first) if proof.value is None else proof.value
    for n in range(first, last + 1, second - first):
        assert member_is_valid(table, n) == (n != proof.value), (n, str(proof), toml_of(table))
    return "late" if proof.value and proof.value > first else proof.status


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_formulas_hold(name, proved, tmp_path):
    proof = proved(PUBLISHED[name])
    assert compare(tomllib.loads(PUBLISHED[name]), proof, 10) == "proved"
    proof.save(tmp_path / "theorem.json")
    assert check_theorem(tmp_path / "theorem.json").status == "proved"


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("name", PUBLISHED)
def test_damaged_copies_fail_at_their_least_value(name, seed, proved):
    random, outcomes = Random(seed), Counter()
    for _ in range(25):
        table = tomllib.loads(PUBLISHED[name])
        run, n = random.choice(table["runs"]), table["for"][0]
        key, first = random.choice(list(run)), int(table["for"][4])
        errors = ["1", f"({n}-{first})", f"floor({n}/{random.randint(4, 9)})", f"({n}-{first})/4"]
        errors += ["i", "floor(i/3)"] * (key != "i" and "i" in run)
        run[key] = f"{run[key]} {random.choice('+-')} {random.choice(errors)}"
        table["integer"] = random.random() < 0.7
        outcomes[compare(table, proved(table), 4)] += 1
    assert outcomes["late"] and outcomes["fails"]


def random_formula(random):
    """The weights and the support are nearly right, so that the other properties are reached."""
    k, growing, t = random.randint(2, 5), random.random() < 0.25, random.choice([1, 1, 2, "n"])
    first, step = k + random.randint(0, 6), random.choice([1, 1, 2, 4])
    slants = random.choice([[1] * k, [1] * k, [-1] * k, [random.choice([1, -1]) for _ in range(k)]])
    style, runs = random.choice(["blocks", "interleaved"]), []
    for d, tile in enumerate(random.sample(range(k), k)):
        index = random.choice(["i", "i", "(n-1-i)"])
        if t == "n":
            entry = f"floor((({2 * k + 1})*({tile}*n+{index}))/{2 * k})+1"
        else:
            entry = f"{tile}*n+1+{index}" if style == "blocks" else f"{k}*{index}+{tile + 1}"
        sign = random.choice([f"(-1)^{d}", f"(-1)^{d}", "1", "-1", "(-1)^i", f"(-1)^(n+{d})"])
        turns = random.choice([0, 0, 0, 1, -2])
        entry = f"{sign}*({entry})+({turns})*({2 * k}*n+{t})"
        shift = random.choice(["0", "0", "1", "floor(n/2)", "n-2"])
        row = str(d + 1) if growing else f"{shift}+i+1"
        column = f"{shift}+({slants[d]})*i+{d}"
        cuts = ["0", *random.choice([[], [], ["floor(n/3)"], ["2"], ["ceil(n/2)"], ["9"]]), "n"]
        runs += [
            {"i": f"{a}..{b}-1", "row": row, "column": column, "entry": entry}
            for a, b in pairwise(cuts)
        ]
    table = {
        "problem": f"H_{t}({k},n)" if growing else f"H_{t}(n;{k})",
        "for": f"n = {first}, {first + step}, ...",
        "cyclic": True,
        "sum": random.choice(["any", "any", "nonzero", "nonzero", "zero"]),
        "runs": runs,
    }
    extras = [{}, {"integer": True}, {"shiftable": True}, {"alternating": True}]
    return table | random.choice(extras + 2 * [{"simple": "global"}, {"simple": "natural"}])


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_random_formulas(seed, proved, monkeypatch):
    random, outcomes = Random(seed), Counter()
    for _ in range(30):
        monkeypatch.setattr(checker, "MOST_BUILT", random.choice([0, 100_000]))
        table = random_formula(random)
        proof = proved(table)
        assert proof.status != "unknown" or "whose weight grows" in proof.sentence
        outcomes[compare(table, proof, 8)] += 1
    assert outcomes["proved"] and outcomes["fails"]


def with_run(run):
    return PUBLISHED["diagonal"].replace("runs = [", f"runs = [\n  {run},")


def test_a_failure_far_away_is_found_without_building_the_member(proved):
    late = proved(with_run('{ i = "10^12..n", row = 1, column = 5, entry = 1 }'))
    assert (late.value, str(late.violation)) == (10**12 + 1, "row 1 has 5 filled cells, not 3")
    near = proved(with_run('{ i = "1000..n", row = 1, column = "5+i", entry = 1 }'))
    assert (near.value, str(near.violation)) == (1001, "row 1 has 5 filled cells, not 3")


# Row i holds 1+i and -(n+1+i), and the next run's entry meets the first when n passes the bound.
def crossing(bound):
    return {
        "problem": "H(n;2)",
        "sum": "any",
        "for": "n = 2, 3, ...",
        "cyclic": True,
        "runs": [
            {"i": "1..n", "row": "i", "column": "i", "entry": "i"},
            {"i": "1..n", "row": "i", "column": f"i+{bound}", "entry": "-n-i"},
        ],
    }


def test_a_cell_that_is_filled_twice_only_when_n_divides_a_prime(proved):
    assert proved(crossing(1)).status == "proved"
    proof = proved(crossing(101))
    assert (proof.value, proof.violation.property) == (101, "cells")


def test_the_checkers_own_violations_are_the_verifiers(proved, monkeypatch):
    """As they are worded for a member that is too large to build."""
    for old, new in [("-10 - 7i", "10 + 7i"), ("-5 - 7i", "-6 - 7i"), ('"3+2i", c', '"4+2i", c')]:
        damaged = PUBLISHED["diagonal"].replace(old, new).replace("3, 5,", "9, 11,")
        ordinary = proved(damaged)
        with monkeypatch.context() as patch:
            patch.setattr(checker, "MOST_BUILT", 0)
            patch.setattr(checking, "_BUILT_CELLS", 0)
            symbolic = proved(damaged)
        assert ordinary.value == symbolic.value == 9
        assert str(ordinary.violation).startswith(str(symbolic.violation))


TWO_ROWS = {
    "problem": "H(2,n)",
    "sum": "any",
    "for": "n >= 1",
    "runs": [
        {"i": "1..n", "row": 1, "column": "i", "entry": "(-1)^i i"},
        {"i": "1..n", "row": 2, "column": "i", "entry": "-(-1)^i (n+i)"},
    ],
}


@pytest.mark.parametrize(
    ("text", "options", "part"),
    [
        (PUBLISHED["diagonal"], {"compatible": True}, "other than the natural ones"),
        (toml_of(TWO_ROWS), {"alternating": True}, "rows whose weight grows"),
        (PUBLISHED["diagonal"], {"sum": "any", "cycles": True}, "cycles"),
        (with_run('{ i = "10^6..n^2", row = 1, column = 5, entry = 1 }'), {}, "n^2 is not affine"),
        (PUBLISHED["diagonal"].replace('"-5 - 7i"', '"-5-7i+n*i-i*n"'), {}, "run 3, where n*i"),
    ],
)
def test_what_cannot_be_decided_is_named_and_never_proved(text, options, part, proved):
    proof = proved(text, **options)
    assert (proof.status, proof.has_theorem) == ("unknown", False)
    assert part in proof.sentence


def test_what_is_not_affine_can_still_fail_or_hold_for_a_few_values(proved):
    squares = with_run('{ i = "50..n^2", row = 1, column = 5, entry = "i^2" }')
    assert proved(squares).value == 9
    assert proved(squares.replace("5, ...", "5, ..., 7")).status == "proved"


def test_another_ordering_is_not_ruled_out_by_the_natural_one(proved):
    """Row 1 begins 1, n + 1, -(n + 2), which sum to zero, so it must be read from elsewhere."""
    entries = ["i", "n+i", "-(n+i+1)", "3n+i"]
    runs = [
        {"i": "1..n", "row": "i", "column": f"i+{d}", "entry": x} for d, x in enumerate(entries)
    ]
    runs[1:3] = [run | {"i": "1..1"} for run in runs[1:3]] + [
        runs[1] | {"i": "2..n", "entry": "n+i+1"},
        runs[2] | {"i": "2..n", "entry": "2n+i"},
    ]
    table = {"problem": "H(n;4)", "for": "n >= 4", "sum": "any", "cyclic": True, "runs": runs}
    assert proved(table, simple="global").value == 4
    assert proved(table, simple="natural").status == "proved"
    assert proved(PUBLISHED["tight"], simple="natural").value == 0
    loose = proved(PUBLISHED["tight"], simple="any")
    assert loose.status == "unknown"
    assert "orderings other than the natural ones" in loose.sentence


def test_cases_give_each_residue_class_its_own_runs(proved, tmp_path):
    whole = crossing(1)
    first, second = whole.pop("runs")
    del whole["for"]
    odd = [second | {"i": "1, 3, ..., n"}, second | {"i": r"n-1, n-3, \dots, 2"}]
    cases = [{"for": "n = 2, 4, ...", "runs": [second]}, {"for": "n = 3, 5, ...", "runs": odd}]
    table = whole | {"runs": [first], "cases": cases}
    proof = proved(table)
    assert proof.status == "proved"
    assert len(solve_from(Problem.parse("H(101;2)", sum="any"), proof).array) == 202
    cases[0]["for"] = "n = 2, 5, ..."
    with pytest.raises(InputError, match="n = 5 is in 2 of the formula's cases"):
        proved(table)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4n+3", 31),
        ("-(7n-9)/2 + 7i", 1),
        ("2(n+1)i", 48),
        ("-n^2", -49),
        ("2*-n", -14),
        ("n-i-1", 3),
        ("n-(i-1)", 5),
        ("(-1)^{i} (n \u2212 1)", -6),
        (r"\frac{n-1}{2} \cdot i", 9),
        (r"\lfloor n/2 \rfloor + \left\lceil n/4 \right\rceil", 5),
        ("((2n + i) mod 4) + 1", 2),
    ],
)
def test_expressions_are_read_as_papers_write_them(text, value):
    letters = {"n": Form.of(7), "i": Form.of(3)}
    expression = parse_arithmetic(text, "it")
    for written in (text, str(expression), expression.written(latex=True)):
        assert form_of(parse_arithmetic(written, "it"), letters) == Form.of(value), written


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n+",
        "(n",
        "n)",
        "n/2i",
        "1.5",
        "n 2",
        "__import__('os')",
        "n.real",
        "(" * 99 + "n",
        True,
    ],
)
def test_other_text_is_refused(text):
    with pytest.raises(InputError):
        parse_arithmetic(text, "it")


def test_values():
    assert parse_values("n = 3, 7, ...") == ("n", (Values(3, 4),))
    assert parse_values("n = 3, 4, 7, 8, \u2026")[1] == (Values(3, 4), Values(4, 4))
    assert parse_values(["n >= 9", "n = 1, 3, ..., 7"])[1] == (Values(9), Values(1, 2, 7))
    for unclear in ("n = 3, ...", "n = 3, 4, 7, ...", "n = 5, 3, ...", "n odd", ["n=1", "m=2"], 3):
        with pytest.raises(InputError):
            parse_values(unclear)
