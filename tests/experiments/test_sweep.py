"""`gha sweep`, and what it records."""

import sqlite3
from contextlib import closing

import pytest

from gha_cp import Problem, __version__, solve
from gha_cp.experiments import Family, Store, reverify, sweep, witness
from gha_cp.groups import gap
from tests.experiments.helpers import MODELS, execute, records


def test_records_say_what_solve_says(tmp_path):
    path, lines = tmp_path / "runs.db", []
    family = Family("H(m,n;h,k)", ranges={"m": "3..8", "n": "3..8"}, integer=True)
    twice = [family, *family]
    tally = sweep(twice, path, seed=7, keep_cells=20, workers=1, progress=lines.append)
    assert tally.cases == len(records(path)) == len(list(family))
    assert any("exist" in line and "unknown" in line for line in lines)
    with Store(path) as store:
        for record in store:
            answer = solve(record.problem, seed=7, workers=1)
            outcome = answer.status, answer.method, answer.evidence, answer.reason
            assert (record.status, record.method, record.evidence, record.reason) == outcome
            assert record.seed == 7 and f"gha-cp {__version__}" in record.versions
            assert (record.status == "exists") == (record.cells % 4 in (0, 3))
            if answer.array is not None:
                assert witness(store, record.problem).to_json() == answer.to_json()
    kept = execute(path, "SELECT cells <= 20 FROM records WHERE witness NOT NULL AND seconds < 10")
    assert set(kept) == {(1,)}


def test_unknown_cases_are_retried_only_on_request_and_only_once(command):
    job = "sweep", "H(n;3)", "--range", "n=4..5", "--integer", "--workers", 1
    unknown = "2 cases: 0 exist, 0 impossible, 2 unknown\n"
    assert command(*job, "--engine", "construction")[:2] == (0, unknown)
    first = records("sweep.db")
    assert command(*job)[:2] == (0, unknown)
    assert command(*job, "--engine", "construction", "--retry")[:2] == (0, unknown)
    assert records("sweep.db") == first
    assert command(*job, "--retry")[1] == "2 cases: 2 exist, 0 impossible, 0 unknown\n"


def test_a_larger_time_limit_settles_a_case_and_a_certificate_replaces_the_solver(tmp_path):
    pytest.importorskip("dratify")
    path, case = tmp_path / "runs.db", [Problem.parse("H_8(4;3)")]
    outcomes = []
    for settings in ({"time_limit": 1e-6}, {}, {"certify": True}, {"engine": "construction"}):
        sweep(case, path, retry=True, **settings)
        outcomes += [record.outcome for record in records(path)]
    assert outcomes == ["unknown", "impossible: solver", *["impossible: certificate"] * 2]
    with Store(path) as store:
        assert reverify(store).checked == {"certificates checked": 1}


def test_weights_without_a_nasm_have_one_in_another_order(command):
    job = "sweep", MODELS / "nasm-weights.toml", "--range", "m=2", "--range", "n=3"
    assert command(*job, "--workers", 1)[0] == 0
    found = {(r.family, r.h, r.k): r.status for r in records("nasm-weights.db")}
    assert found["ordered", "2,3", "2,1,2"] == "impossible"
    assert {status for key, status in found.items() if key[0] == "reordered"} == {"exists"}
    assert command("report", "nasm-weights.db", "--verify")[0] == 0
    covered = command("report", "nasm-weights.db", "--where", "covered", "--columns", "family,h,k")
    assert covered[1].split() == ["family", "h", "k", "ordered", "3", "2", "reordered", "3", "2"]


def test_no_order_of_impossible_weights_is_impossible(tmp_path):
    family = Family("H(2,3)", weights="reordered")
    tally = sweep(family, tmp_path / "runs.db", workers=1)
    assert tally.impossible == tally.cases == 5
    reasons = {record.reason for record in records(tmp_path / "runs.db")}
    assert "each of the 6 orders of the weights is impossible" in reasons


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["H(n;k)"], "n has no range"),
        (["H(n;k)", "--range", "n"], "n=3..30"),
        (["H(n;k)", "--range", "n=9..3"], "no case"),
        (["H(n;k)", "--range", "n=3", "--range", "n=4"], "two ranges"),
        (["H(4;4)", "--engine", "serch"], "did you mean 'search'"),
        (["H(4;4)", "--workers", "0"], "positive"),
        (["H(4;4)", "--store", "no/runs.db"], "no folder"),
        (["H(4;4)", "--scheduler", " "], "address"),
        (["missing.toml"], "missing.toml"),
        ([], "needs a notation"),
    ],
)
def test_bad_input_exits_2_and_makes_no_file(command, tmp_path, arguments, cause):
    status, output, messages = command("sweep", *arguments)
    assert (status, output) == (2, "")
    assert cause in messages or "gha-cp[cluster]" in messages
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("group", ["all groups of order 25", "SmallGroup(25,2)"])
def test_without_gap_the_message_says_how_to_get_it(command, tmp_path, monkeypatch, group):
    from gha_cp.experiments.families import option_steps

    gap._ask_gap.cache_clear()
    option_steps._groups_of_order.cache_clear()
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, messages = command("sweep", "NH(4;3)", "--group", group)
    assert status == 2 and "no `gap` on PATH" in messages
    assert not list(tmp_path.iterdir())


def test_files_that_are_no_store_of_this_version_are_left_alone(command, tmp_path):
    (tmp_path / "notes.db").write_text("a thesis")
    with closing(sqlite3.connect(tmp_path / "other.db")) as db:
        db.execute("CREATE TABLE records (x)")
    Store("later.db", create=True).close()
    execute("later.db", "PRAGMA user_version = 99")
    causes = {"notes.db": "not a store", "other.db": "not a store", "later.db": "upgrade"}
    for name, cause in causes.items():
        before = (tmp_path / name).read_bytes()
        for arguments in (["sweep", "H(4;4)", "--store", name], ["report", name]):
            status, _, messages = command(*arguments)
            assert status == 2 and cause in messages
        assert (tmp_path / name).read_bytes() == before
