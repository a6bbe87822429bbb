"""One notation and one grammar of expressions, in `solve`, `sweep` and `prove`."""

import warnings
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from gha_cp import InputError, Problem
from gha_cp.base.errors import InputWarning
from gha_cp.experiments import Family
from gha_cp.experiments.expressions import SweepFormula
from gha_cp.theorems import prove
from gha_cp.theorems.expressions import Form, form_of, parse_arithmetic
from gha_cp.theorems.statement import Statement
from tests.running import gha

INPUTS = Path(__file__).with_name("inputs")
LETTERS = {"n": 7, "i": 3}


def in_run(text):
    forms = {letter: Form.of(value) for letter, value in LETTERS.items()}
    return form_of(parse_arithmetic(text, "it"), forms).constant


def in_sweep(text):
    return SweepFormula(text, LETTERS)(LETTERS)


def formula(tmp_path, entry="i", values='for = "n >= 1"'):
    file = tmp_path / "formula.toml"
    run = f"{{ i = '1..n', row = 1, column = 'i', entry = '{entry}' }}"
    file.write_text(f'problem = "H(1,n)"\nsum = "any"\nruns = [{run}]\n{values}\n')
    return file


@pytest.mark.parametrize(
    ("command", "name", "status", "phrase"),
    [
        ("prove", "percent", 2, "ambiguous"),
        ("prove", "braces", 2, "ambiguous"),
        ("prove", "mismatch", 2, "brackets do not match"),
        ("prove", "sized-brackets", 0, ": proved"),
        ("prove", "mod-function", 0, ": proved"),
        ("solve --engine cp-sat", "plus-minus", 0, ": exists"),
    ],
)
def test_files(command, name, status, phrase):
    run = gha(*command.split(), INPUTS / f"{name}.toml")
    assert run.status == status and phrase in run.out + run.err


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        ("H\u2083(n;3)", "H_3(5;3)"),
        (r"$\mathrm{H}_{2n}\bigl(n;\,3\bigr)$.", "H_10(5;3)"),
        (r"{}^2{\rm NH}(n,n;3;3)", "^2NH(5;3)"),
        ("H^n(n;3)", "^5H(5;3)"),
        ("^2H(n;3)", "^2H(5;3)"),
        ("IHS(3,5;n)", "IHS(3,5;5)"),
        (r"SH(n+1;\frac{n+3}{2})", "SH(6;4)"),
    ],
)
def test_all_commands_read_one_notation(pasted, typed):
    wanted = Problem.parse(typed)
    assert Statement.parse(pasted).problem(5) == wanted
    assert list(Family(pasted, ranges={"n": 5})) == [wanted]


def test_magic_arrays():
    wanted = [Problem.parse(f"MRS(2,4;{c})") for c in (1, 2)]
    assert list(Family("MRS(2,4;c)", ranges={"c": "1..2"})) == wanted
    assert Problem.parse("SMA(4;4)") == Problem.parse(INPUTS / "plus-minus.toml")
    for text, cause in [("MR(2,3)", "no integer"), ("SMA_2(4;4)", "no t"), ("LS(3)", "Latin")]:
        with pytest.raises(InputError, match=cause):
            Problem.parse(text)


@pytest.mark.parametrize(
    ("short", "spelt", "options"),
    [
        ("\u00b11..\u00b12", "1,2,-1,-2", {"signed": True}),
        (r"\pm 1:2", "1:2,-1:2", {"signed": True}),
        ("\u00b11..\u00b14", "1..4", {}),
        ("\u00b1(0,1),\u00b1(1,1)", "(0,1),(0,2),(1,1),(2,2)", {"signed": True, "group": "Z3xZ3"}),
    ],
)
def test_a_support_with_both_signs(short, spelt, options):
    first, second = (Problem.parse("H(2;2)", support=x, **options) for x in (short, spelt))
    assert first == second


def random_arithmetic(random, depth):
    """A spelling, and its value by Python's own operators."""
    if not depth:
        return random.choice([*LETTERS.items(), ("2", 2), ("4n", 28)])
    (a, x), (b, y) = (random_arithmetic(random, random.randrange(depth)) for _ in "ab")
    return random.choice(
        [
            (f"{a} + {b}", x + y),
            (f"{a} \u2212 ({b})", x - y),
            (rf"-\bigl({a}\bigr)({b})", -x * y),
            (rf"\frac{{{a}}}{{3}}", Fraction(x, 3)),
            (rf"\lceil ({a})/2 \rceil", -(-x // 2)),
            (f"({a})\u00b2", x * x),
            (f"mod({a}, 4)", x % 4),
            (f"(({a}) mod 5)", x % 5),
        ]
    )


@pytest.mark.filterwarnings("error")
def test_runs_and_sweeps_agree_with_python():
    random = Random(1)
    for text, value in (random_arithmetic(random, 3) for _ in range(300)):
        assert in_run(text) == in_sweep(text) == value, text
        read = parse_arithmetic(text, "it")
        assert in_run(str(read)) == in_run(read.written(latex=True)) == value, text


@pytest.mark.parametrize(
    ("text", "run", "sweep"), [("2n+1 mod 4", 3, 15), (r"n - i \bmod 3", 1, 7), ("n mod 2*i", 1, 3)]
)
def test_a_remainder_keeps_both_released_readings_and_warns(text, run, sweep):
    for read, value in ((in_run, run), (in_sweep, sweep)):
        with pytest.warns(InputWarning, match="add brackets"):
            assert read(text) == value


def test_the_command_warns_once_in_plain_words(tmp_path):
    run = gha("prove", formula(tmp_path, "i + (1+1 mod 2)"), "-q")
    assert run.status == 0
    assert run.err.startswith("gha: warning: the entry of run 1") and run.err.count("\n") == 1


@pytest.mark.parametrize("text", ["~n", "n ~= 7", "{n+1}*2", r"\lfloor n)"])
def test_no_sign_is_dropped(text):
    for read in (in_run, in_sweep):
        with pytest.raises(InputError):
            read(text)


def test_a_formula_may_have_all_its_200_cases(tmp_path):
    cases = (f'[[cases]]\nfor = "n = {r}, {r + 200}, {r + 400}, ..."' for r in range(1, 201))
    assert prove(formula(tmp_path, values="\n".join(cases))).status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "(" * 49 + "n" + ")" * 49,
        "(" * 140 + "n" + ")" * 140,
        "-" * 290 + "n",
        "n^" * 140 + "n",
        "1+" * 149 + "n",
        "\u2177" * 290,
        "9" * 5000,
        "i/(" + "(9^18)^64*" * 25 + "1)",
        "1e99999999",
    ],
    ids=lambda text: ascii(text[:8]),
)
def test_extreme_text_meets_our_limits_and_not_pythons(text, tmp_path):
    for read in (
        in_sweep,
        lambda text: prove(formula(tmp_path, text)),
        lambda text: Problem.parse(f"H({text};3)"),
        lambda text: Statement.parse(f"H_{{{text}}}(n;3)"),
        lambda text: Statement.parse("H(n;3)", values=f"n >= {text}"),
    ):
        with warnings.catch_warnings(action="ignore"):
            try:
                read(text)
            except InputError as error:
                assert "recursion" not in str(error) and "int_max" not in str(error)


@pytest.mark.parametrize("key", ["problem", "rows", "relative", "multiplicity", "for", "i", "row"])
def test_a_huge_integer_in_a_formula_is_refused(key, tmp_path):
    huge = "0x" + "f" * 5000
    top = {"problem": "'H_2(n;3)'", "for": "'n >= 3'"}
    run = {"i": "'1..n'", "row": 1, "column": 1, "entry": 1}
    (run if key in run else top)[key] = huge
    if key == "rows":
        top = {"for": top["for"], "rows": huge, "columns": huge}
    lines = [[f"{name} = {value}" for name, value in table.items()] for table in (top, run)]
    (file := tmp_path / "huge.toml").write_text("\n".join([*lines[0], "[[runs]]", *lines[1]]))
    with pytest.raises(InputError) as refusal:
        prove(file)
    assert "int_max" not in str(refusal.value)
