"""The installed theorems answer `solve`, and never with more than they prove."""

import json
import subprocess
import sys
from itertools import product

import pytest

from gha_cp import InputError, InternalError, Problem, solve, verify
from gha_cp.core.answer import Finding
from gha_cp.core.array import Side
from gha_cp.experiments import Store, reverify, sweep, witness
from gha_cp.search import Search
from gha_cp.theorems import catalogue, installed_theorems
from gha_cp.theorems.catalogue import member_for, refutation
from gha_cp.theorems.covering import Claims, Dimensions
from gha_cp.theorems.records import Theorem, load
from gha_cp.theorems.reindex import index_text
from gha_cp.theorems.values import holds
from tests import oracle
from tests.running import gha

SUMS = [
    {},
    {"integer": True},
    {"shiftable": True},
    {"sum": "any"},
    {"sum": "nonzero"},
    {"sum": "nonzero", "integer": True},
    {"period": 2},
    {"period": 3},
]
FURTHER = [
    {},
    {"simple": "any"},
    {"simple": "natural"},
    {"simple": "global"},
    {"cycles": True},
    {"alternating": True},
    {"skeleton": "diagonal"},
    {"compatible": True},
    {"compatible": True, "simple": "any"},
    {"compatible": True, "simple": "global"},
    {"skeleton": "diagonal", "simple": "global", "cycles": True},
]
OPTIONS = [sums | further for sums, further in product(SUMS, FURTHER)]
ALTERNATING = {"simple": "global", "alternating": True}


@pytest.fixture
def no_search(monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("the search ran")

    monkeypatch.setattr(Search, "run", refuse)


@pytest.mark.parametrize(
    ("notation", "options", "name"),
    [
        ("H(20000;6)", ALTERNATING, "alternating-6"),
        ("H(2001;6)", {"alternating": True, "cycles": True}, "alternating-6"),
        ("H(101;13)", {"simple": "natural", "weak": True}, "globally-simple-13"),
        ("GHA_2(100;3)", {"sum": "nonzero", "simple": "global"}, "period-2"),
        ("H_8(100;3)", {"simple": "global"}, "relative-t8-k3"),
        ("H(20,12;3,5)", {"integer": True, "simple": "global"}, "archdeacon"),
        ("H(12,20;5,3)", {"group": "Z121"}, "archdeacon"),
        ("IHS(7,9;4)", {}, "archdeacon"),
        ("SH(9,15;10,6)", {}, None),
        ("SH(12,20;10,6)", {}, "archdeacon"),
        ("IH(101;11)", {"skeleton": "diagonal"}, "archdeacon"),
        ("IHS(5,5;4)", {}, "sets-5x5"),
        ("IHS(3,3;4)", {}, None),
        ("H(12,20;5,3)", {"group": "Z11xZ11"}, None),
        ("H(12,20;5,3)", {"support": "2..61", "group": "Z125"}, None),
        ("H(12,20;5,3)", {"strictly_weak": True}, None),
        ("H(12,20;5,3)", {"skeleton": {"cells": [[0, 0, 1]]}}, None),
        ("^2H(12,20;5,3)", {}, None),
    ],
)
def test_a_theorem_answers_what_follows_from_it(notation, options, name, no_search):
    problem = Problem.parse(notation, **options)
    answer = solve(problem, "theorem", cross_check=True)
    if name is None:
        assert answer.status != "exists"
    else:
        assert (answer.status, answer.method) == ("exists", "theorem")
        assert f"installed theorem {name}" in answer.reason


def smallest_and_a_later_member(theorem):
    source = load(theorem.path)
    if not isinstance(source, Theorem):
        shapes = "4;3", "3,4", "8;5", "7;4", "8;6", "9;8", "12;10", "6,9;6,4", "8,12;9,6", "7,9"
        return [*(Problem.parse(f"H({x})") for x in shapes), Problem.parse("H(6,6)", arrays=2)]
    values = [n for n in range(100) if holds(source.exists, n)]
    return [source.statement.problem(n) for n in (values[0], values[-1])]


@pytest.mark.parametrize("theorem", installed_theorems(), ids=lambda theorem: theorem.name)
def test_whatever_is_said_to_be_covered_passes_the_verifier(theorem):
    for member in smallest_and_a_later_member(theorem):
        m, n, h, k, t, multiplicity, arrays = Dimensions.of(member)
        sizes = {"relative": t, "multiplicity": multiplicity, "arrays": arrays}
        asked = (x for x in OPTIONS if arrays == 1 or "compatible" not in x)
        problems = [Problem(f"{h}^{m}", f"{k}^{n}", **sizes, **options) for options in asked]
        covered = [problem for problem in problems if member_for(problem)]
        assert covered
        assert {solve(problem, "theorem").status for problem in covered} == {"exists"}


@pytest.mark.parametrize("notation", ["H_6(5;3)", "H_6(7;6)", "^2H(5;4)"])
def test_an_implication_holds_of_arrays_that_owe_nothing_to_a_theorem(notation):
    """Refutations rest on the same implications, read the other way."""
    problems = [Problem.parse(notation, **options) for options in OPTIONS]
    sizes, implied = Dimensions.of(problems[0]), 0
    quick = (x for x in problems if not (x.skeleton or x.alternating or x.period == 2))
    for given in quick:
        array = solve(given, "search", time_limit=1, workers=1).array
        for asked in () if array is None else problems:
            if Claims.all_of(given).imply(Claims.all_of(asked), sizes):
                implied += given != asked
                assert verify(array, asked, reorder=True).valid, (given, asked)
    assert implied > 20


def test_short_lines_are_globally_simple_unless_a_tour_orders_them():
    toured, sizes = Claims(simple="any", compatible=True), Dimensions(7, 7, 5, 5)
    assert toured.imply(Claims(simple="global"), sizes)
    assert not toured.imply(Claims(simple="global", compatible=True), sizes)
    assert not toured.imply(Claims(simple="global"), Dimensions(7, 7, 7, 7))


def test_a_theorem_covers_its_transpose(tmp_path, monkeypatch):
    stated = {"parameter": "c", "rows": [[4, [0, 3]]], "columns": [[3, [0, 4]]], "integer": True}
    array = solve(Problem.parse("IH(3,4)"), "theorem").array
    cells = {"rows": array.rows + 1, "columns": array.columns + 1, "entries": array.entries}
    document = {"problem": stated, "values": [{"first": 1, "step": 1, "last": 1}]}
    document["arrays"] = [{"value": 1} | {key: x.tolist() for key, x in cells.items()}]
    Theorem.from_dict(document).save(tmp_path / "wide.json.gz")
    (tmp_path / "index.json").write_text(index_text(tmp_path))
    monkeypatch.setattr(catalogue, "FOLDER", tmp_path)
    monkeypatch.setattr(catalogue, "INDEX", tmp_path / "index.json")
    monkeypatch.setattr(catalogue, "_index", catalogue._index.__wrapped__)
    monkeypatch.setattr(catalogue, "_allowing_weights", catalogue._allowing_weights.__wrapped__)
    answer = solve(problem := Problem.parse("H(4,3)"), "theorem")
    assert answer.reason.endswith("wide on integer H(3c,4c;4,3), at c = 1, transposed")
    assert oracle.accepts(problem, oracle.matrix_of(answer.array))
    assert solve(Problem.parse("H(8,6;3,4)"), "theorem").status == "unknown"


@pytest.mark.parametrize("engine", ["auto", "theorem"])
@pytest.mark.parametrize("options", [{}, {"simple": "global"}, {"skeleton": "diagonal"}])
def test_a_theorem_refutes_what_asks_at_least_as_much(engine, options, no_search):
    answer = solve(Problem.parse("IH_8(4;3)", **options), engine)
    assert (answer.status, answer.method, answer.evidence) == ("impossible", "theorem", "theorem")
    assert "relative-t8-k3" in answer.reason


@pytest.mark.parametrize("notation", ["H_8(4;3)", "WIH_8(4;3)", "NIH_8(4;3)", "IH_8(8;3)"])
def test_a_theorem_does_not_refute_what_asks_less(notation):
    assert refutation(Problem.parse(notation)) is None


def test_a_refutation_does_not_rest_on_the_index(monkeypatch):
    [theorem] = (x for x in installed_theorems() if x.name == "relative-t8-k3")
    monkeypatch.setitem(theorem._entry, "impossible", {"weights": [[8, 1, 8]]})
    with pytest.raises(InternalError):
        refutation(Problem.parse("IH_8(8;3)"))


def test_the_search_keeps_small_arrays_various_and_connected():
    problem = Problem.parse("IH(15,25;5,3)")
    answers = [solve(problem, seed=seed) for seed in range(3)]
    assert {answer.method for answer in answers} == {"search"}
    assert len({answer.array.entries.tobytes() for answer in answers}) == 3
    assert gha("embed", "-", stdin=answers[0].to_json()).status == 0


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("IH(200,5000;5000,200)", {"weak": True}),
        ("IH(200004,333340;5,3)", {}),
        ("IH(100;3)", {"skeleton": "diagonal"}),
        ("H(20000;6)", ALTERNATING),
        ("IHS(3,5;1000)", {}),
    ],
)
def test_no_search_runs_where_it_would_be_slow(notation, options, no_search):
    assert solve(Problem.parse(notation, **options)).method == "theorem"


def test_a_theorem_answers_when_the_time_is_up(monkeypatch):
    monkeypatch.setattr(Search, "run", lambda self, **_: Finding(self.budget.timeout_reason))
    answer = solve(Problem.parse("IH(344,456;57,43)"), time_limit=1e-9)
    assert (answer.status, answer.method) == ("exists", "theorem")


def test_a_diagonal_member_gets_compatible_orderings(no_search):
    answer = solve(Problem.parse("IH(101;3)", skeleton="diagonal", compatible=True))
    assert answer.method == "theorem" and "compatible" in answer.verified
    assert all(answer.array.given_order(side) is not None for side in Side)


def test_a_small_solve_does_not_load_the_checker():
    code = (
        "import sys, gha_cp; gha_cp.solve(gha_cp.Problem.parse('IH(12;5)'));"
        "print(*sorted(x for x in sys.modules if x.startswith('gha_cp.theorems.')))"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert loaded.split() == ["gha_cp.theorems.catalogue", "gha_cp.theorems.covering"]


@pytest.mark.parametrize(
    ("notation", "options", "name"),
    [
        ("IH(3000000000,5000000000;5,3)", {}, "archdeacon"),
        ("IHS(3,5;2000000)", {}, "archdeacon"),
        ("IHS(3,5;40000000)", {}, "archdeacon"),
        ("H(4000001;6)", ALTERNATING, "alternating-6"),
        (None, {"rows": "3^8000000", "columns": "3^8000000", "relative": 8}, "relative-t8-k3"),
        ("IH(10000002;3)", {}, None),
        ("IH(10000000;3)", {"support": "2..30000001"}, None),
        ("IH(10000000;3)", {"alternating": True}, None),
        ("IH(10000000,10000001;3,3)", {}, None),
    ],
)
def test_the_refusal_of_too_many_cells_names_the_theorem(notation, options, name):
    with pytest.raises(InputError, match="past the limit") as refusal:
        Problem.parse(notation, **options)
    said = str(refusal.value).partition("exists, by the installed theorem ")[2]
    assert (said.split() or [None])[0] == name


def test_a_store_confirms_what_theorems_answered(tmp_path):
    problems = [Problem.parse("IH_8(4;3)"), Problem.parse("IH(100;3)", skeleton="diagonal")]
    sweep(problems, tmp_path / "runs.db", keep_cells=0, workers=1)
    with Store(tmp_path / "runs.db") as store:
        assert {record.method for record in store} == {"theorem"}
        assert reverify(store).valid and witness(store, problems[1]).method == "theorem"


def test_the_command_lists_each_theorem_with_its_statement():
    listed = json.loads(gha("theorems", "--format", "json").out)["theorems"]
    text = gha("theorems").out
    assert sorted(x["name"] for x in listed) == sorted(
        x.name[:-8] for x in catalogue.FOLDER.iterdir()
    )
    assert all(line in text for x in listed for line in (x["sentence"], *x["details"]))
    assert gha("verify", listed[0]["path"]).out.splitlines()[1] == listed[0]["sentence"]
    misspelt = gha("theorems", "archdecon")
    assert misspelt.status == 2 and "did you mean 'archdeacon'" in misspelt.err


def test_an_installed_theorem_can_be_named_in_place_of_a_file():
    assert gha("solve", "H(9;7)", "--from", "diagonal-7").status == 0
    assert gha("solve", "H(9;7)", "--from", "diagonal-77").status == 2
