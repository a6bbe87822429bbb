"""Formulas on diagonals, with tours, with a multiplicity and for sets, against their members."""

import tomllib
from collections import Counter
from random import Random

import pytest

from gha_cp import InputError, Problem, solve, verify
from gha_cp.graphs import embed
from gha_cp.theorems import check_theorem, checker, prove, solve_from
from gha_cp.theorems.records import Stored
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.tours import with_places
from tests.running import gha
from tests.theorems.building import (
    ROUNDS,
    STORED,
    among,
    family_cells,
    formula_cells,
    is_member,
    stored,
    toml_of,
    tour_step,
    value_of,
)

TRIDIAGONAL = tomllib.loads((STORED / "formula-diagonal.toml").read_text())
BLOCK = [[1, -2, -3, 4], [-5, 6, 7, -8], [-9, 10, 11, -12], [13, -14, -15, 16]]


@pytest.fixture
def proved(tmp_path):
    def run(table, **options):
        (file := tmp_path / "formula.toml").write_text(toml_of(table))
        return prove(file, **options)

    return run


def on_diagonals(offsets, first, step=1):
    runs = [
        {"i": "1..n", "row": "i", "column": f"i+({offset})", "entry": f"{d}*n+i"}
        for d, offset in enumerate(offsets)
    ]
    values = f"n = {first}, {first + step}, ..."
    return {
        "problem": f"H(n;{len(runs)})",
        "sum": "any",
        "for": values,
        "cyclic": True,
        "runs": runs,
    }


def has_one_tour(table, n):
    def lines(key):
        for text in table[key]:
            *terms, last = (int(value_of(x, n=n)) for x in text.replace(", ...", "").split(", "))
            yield from range(terms[0], last + 1, terms[1] - terms[0]) if terms else [last]

    rows, columns = set(lines("backward_rows")), set(lines("backward_columns"))
    cells = [
        (i, j, x, -j if i in rows else j, -i if j in columns else i)
        for i, j, x in formula_cells(table, (n, n), n=n)
    ]
    step, seen, cell = tour_step(cells), set(), cells[0]
    while cell not in seen:
        seen.add(cell)
        cell = step[cell]
    return len(seen) == len(cells)


@pytest.mark.parametrize("seed", range(2 * ROUNDS))
def test_a_tour_is_found_or_fails_at_its_least_value(seed, proved, monkeypatch):
    random, outcomes = Random(seed), Counter()
    lines = ["1", "2", "n", "(n+1)/2", "1, 2, ..., 3", "1, 3, ..., n", "2, 3, ..., (n-1)/2"]
    for _ in range(25):
        monkeypatch.setattr(checker, "MOST_BUILT", random.choice([0, 100_000]))
        offsets = random.choice([[0, 1, 2], [-1, 0, 1], [0, 1, 3], [0, 1, "(n+1)/2"], range(5)])
        first, step = random.choice([5, 7, 9]), random.choice([2, 2, 4, 6, 12])
        table = on_diagonals(offsets, first, step) | {
            "backward_rows": random.sample(lines, random.choice([0, 0, 1])),
            "backward_columns": random.sample(lines, random.choice([1, 1, 2])),
        }
        proof = proved(table, compatible=True)
        assert proof.status in ("proved", "fails"), toml_of(table)
        for n in range(first, (proof.value or first + 5 * step) + 1, step):
            assert has_one_tour(table, n) == (n != proof.value), toml_of(table)
        outcomes[proof.value and proof.value > first] += 1
    assert len(outcomes) == 3


def test_natural_orderings_serve_when_no_directions_are_given(proved):
    """A path of cells has only one tour."""
    runs = [
        {"i": "1..n", "row": "i", "column": "i", "entry": "i"},
        {"i": "1..n-1", "row": "i", "column": "i+1", "entry": "n+i"},
    ]
    path = {"rows": "2^(n-1), 1", "columns": "1, 2^(n-1)", "sum": "any", "for": "n >= 2"}
    assert proved(path | {"runs": runs}, compatible=True).status == "proved"
    # Other directions may serve, so this is no failure. But an even n has no tour at all.
    assert proved(on_diagonals(range(3), 3, 2), compatible=True).status == "unknown"
    assert proved(on_diagonals(range(3), 4, 2), compatible=True).value == 4


def test_members_carry_their_orderings_and_embed_as_the_sentence_says(proved, tmp_path):
    proof = proved(TRIDIAGONAL | {"backward_columns": 1}, simple="any", compatible=True)
    assert proof.sentence.endswith(
        "For each odd n >= 3, the complete multipartite graph on 7n vertices, in parts of size n, "
        "has a cyclic biembedding of two 3-cycle systems in the orientable surface of genus "
        "1+7n(n-1)/2."
    )
    proof.save(file := tmp_path / "theorem.json")
    for n in (3, 5, 19, 21):
        problem = Problem.parse(f"H_{n}({n};3)", simple="any", compatible=True)
        for source in (proof, file):
            array = solve_from(problem, source).array
            assert array.column_orders[0] == sorted(array.column_orders[0], reverse=True)
            assert embed(array, problem).genus == 1 + 7 * n * (n - 1) // 2
    assert (
        "biembedding" not in proved(TRIDIAGONAL | {"backward_columns": 1}, compatible=True).sentence
    )


def test_a_backward_line_must_be_in_the_array(proved):
    proof = proved(TRIDIAGONAL | {"backward_columns": [1, "n+1"]}, compatible=True)
    assert proof.sentence.endswith("n = 3: the backward column 4 is outside the array.")


def test_a_family_with_ranks_is_given_its_places():
    theorem = stored("tour")
    problem, family = checker.read_problem(theorem["problem"]), theorem["families"][-1]
    for block in family["blocks"]:
        del block["places"]
    parts = with_places(problem, family)
    for n in range(family["first"], family["first"] + 6 * family["step"], family["step"]):
        (part,) = (part for part in parts if among(part, n))
        assert is_member(theorem["problem"], n, family_cells(part, n), -1)


def test_a_stored_array_keeps_its_orderings():
    statement = Statement.parse("H(n;3)", simple="any", compatible=True)
    table = Stored.of(5, solve(statement.problem(5)).array, compatible=True).to_dict()
    checker.check_stored(statement.checked, table, checker.Meter())
    assert sorted(table["places"]) == list(range(15))


@pytest.mark.parametrize(
    ("offsets", "least"),
    [
        ([-1, 0, 1], None),
        (["n-1", "n-2", "n-3"], None),
        (["floor(n/2)", "floor(n/2)+1", "floor(n/2)+2"], None),
        ([0, 1, 3], 5),
        ([0, 1, "2+floor(n/9)"], 9),
    ],
)
def test_any_consecutive_diagonals_will_do(offsets, least, proved, tmp_path):
    proof = proved(on_diagonals(offsets, 4), skeleton="diagonal")
    assert (proof.status, proof.value) == ("fails" if least else "proved", least)
    if not least:
        proof.save(file := tmp_path / "theorem.json")
        for source in (proof, file):
            assert solve_from(
                Problem.parse("H(11;3)", sum="any", skeleton="diagonal"), source
            ).array


def test_the_published_tridiagonal_formula_is_diagonal():
    run = gha("prove", STORED / "formula-diagonal.toml", "--skeleton", "diagonal")
    assert run.status == 0 and "3 cyclically consecutive diagonals" in run.out


def test_the_transpose_of_a_diagonal_rectangle_is_diagonal(proved):
    cells = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (1, 3)]
    runs = [
        {"i": "0..c-1", "row": f"2i+{r + 1}", "column": f"3i+{j + 1}", "entry": f"6i+{x}"}
        for x, (r, j) in enumerate(cells, 1)
    ]
    table = {"problem": "H(2c,3c;3,2)", "sum": "any", "for": "c >= 1", "cyclic": True, "runs": runs}
    proof = proved(table, skeleton="diagonal")
    for notation in ("H(10,15;3,2)", "H(15,10;2,3)"):
        assert solve_from(Problem.parse(notation, sum="any", skeleton="diagonal"), proof).array


def blocks(problem, i, array, column, shift):
    runs = [
        {"i": i, "array": array, "row": r + 1, "column": f"{column}+{j + 1}"}
        | {"entry": f"{x} + {x // abs(x)}*16({shift})"}
        for r, row in enumerate(BLOCK)
        for j, x in enumerate(row)
    ]
    return {"problem": problem, "for": "c >= 1", "runs": runs}


def test_formulas_for_sets(proved):
    many = blocks("IHS(4,4;c)", "0..c-1", "i+1", "0", "i")
    proof = proved(many)
    assert proof.sentence == "For every c >= 1, the formula gives an IHS(4,4;c)."
    problem = Problem.parse("IHS(4,4;7)")
    assert verify(solve_from(problem, proof).array, problem).valid
    with pytest.raises(InputError, match="no member"):
        solve_from(Problem.parse("IHS(4,8;7)"), proof)
    long = blocks("IHS(4,4c;2)", "0..c-1", 1, "4i", "i")
    long["runs"] += blocks("", "0..c-1", 2, "4i", "c+i")["runs"]
    assert solve_from(Problem.parse("IHS(12,4;2)"), proved(long)).array.shape == (24, 8)
    assert proved(blocks("IHS(4,4;c)", "0..c-1", "i+1", "4*floor(i/5)", "i")).value == 6
    with pytest.raises(InputError, match="no set of arrays"):
        proved(blocks("H(4c;4)", "0..c-1", "i+1", "0", "i"))


@pytest.mark.parametrize("built", [0, 100_000])
def test_a_run_may_pass_through_several_arrays_but_not_between_them(built, proved, monkeypatch):
    monkeypatch.setattr(checker, "MOST_BUILT", built)
    table = {"problem": "H(n;1)", "arrays": 3, "sum": "any", "for": "n >= 1"}
    along = {"i": "1..3n", "row": "i", "column": "i", "entry": "i"}
    assert proved(table | {"runs": [along]}).status == "proved"
    late = along | {"column": "i+floor(n/7)"}
    proof = proved(table | {"runs": [late], "cyclic": True})
    assert (proof.value, proof.violation.property) == (7, "set of 3 arrays")


@pytest.mark.parametrize("times", [2, 3, 4, 6])
def test_a_multiplicity_fails_only_where_it_does_not_divide(times, proved):
    table = on_diagonals(range(3), 12, 2) | {"multiplicity": times}
    for d, run in enumerate(table["runs"]):
        run["entry"] = f"floor((3(i-1)+{d})/{times})+1"
    assert proved(table).status == "proved"
    assert proved(table | {"for": "n >= 12"}).value == (13 if times == 4 else None)


@pytest.mark.parametrize("name", ["band", "tour", "twofold", "set", "long-set"])
def test_the_stored_samples_verify(name):
    assert check_theorem(STORED / f"{name}.json").status == "proved"


def test_the_help_names_the_options_that_can_be_proved():
    shown = " ".join(gha("prove", "--help").out.split())
    decided = shown.partition("Can be proved:")[2].partition("Exit status")[0]
    options = {
        "--" + key
        for key in checker.ParametricProblem._fields
        if key not in ("parameter", "weights")
    }
    assert all(option in decided for option in options)
