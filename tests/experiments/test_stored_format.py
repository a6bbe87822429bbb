"""A store of schema version 1, as the first release wrote it. Every release must pass this.

Never write schema-1.sql again; give a later schema a file of its own.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gha_cp import Problem, verify
from gha_cp.experiments import Family, Store, reverify, sweep, witness
from tests.experiments.helpers import records

KLEIN = [[1, 2, 3, 4], [2, 1, 4, 3], [3, 4, 1, 2], [4, 3, 2, 1]]
CASES = [
    Family("H(n;3)", ranges={"n": "3..4"}, integer=True),
    Family("H(4;4)", simple="any"),
    Family("H(8;8)", keep_cells=0),
    Family("H(5;3)", engine="construction"),
    Family("H_8(4;3)"),
    Family("NASM(2,2)", weights="reordered", where="N == 3"),
    Family(rows="2,3", columns="2,1,2", group="Dih3", multiplicity=2, sum="nonzero"),
    Family(rows="1,2", columns="2,1", group=KLEIN, multiplicity=2, sum="nonzero"),
    Family("NH(3;3)", group="Z50", support="1..7,12,20", signed=True, skeleton="diagonal"),
    Family("GHA_3(3;3)", period=3, cycles=True),
    Problem.nasm("2,3", "2,1,2"),
]


@pytest.fixture
def path(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript(Path(__file__).with_name("schema-1.sql").read_text())
    return tmp_path / "old.db"


def test_its_sweep_resumes_with_nothing_left_to_do(path):
    before = records(path)
    tally = sweep(CASES, path)
    assert (tally.earlier, tally.exists, tally.impossible, tally.unknown) == (12, 8, 3, 1)
    assert records(path) == before


def test_it_takes_new_records(path):
    assert sweep([Problem.parse("H(6;4)")], path).exists == 1
    assert len(records(path)) == 13


def test_its_witnesses_come_out(path):
    problem = Problem.parse("H(4;3)", integer=True)
    with Store(path) as store:
        array = witness(store, problem).array
    assert array.to_numpy().tolist() == [
        [-7, 0, 9, -2],
        [4, 6, 0, -10],
        [3, 5, -8, 0],
        [0, -11, -1, 12],
    ]
    assert verify(array, problem).valid


def test_its_evidence_still_checks(path):
    pytest.importorskip("dratify")
    with Store(path) as store:
        audit = reverify(store)
    assert audit.faults == ()
    assert audit.checked == {
        "certificates checked": 1,
        "conditions confirmed": 1,
        "refutations repeated": 1,
        "stored witnesses verified": 7,
        "unknown, so nothing to check": 1,
        "witnesses found again and verified": 1,
    }


def test_its_report_keeps_its_columns(command, path):
    lines = command("report", path, "--format", "csv", "--where", "t == 8")[1].splitlines()
    assert lines[0].startswith("m,n,h,k,status,method,evidence,problem,")
    assert lines[1].startswith("4,4,3,3,impossible,cp-sat,solver,")
