import csv
from dataclasses import replace
from functools import partial

import pytest

from gha_cp.constructions import table
from tests import running


@pytest.fixture
def gha(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.csv").write_text("-8,1,7\n2,-5,3\n6,4,9\n")
    (tmp_path / "bad.csv").write_text("-8,1,7\n2,-5,3\n6,9,4\n")
    return partial(running.gha, "crosscheck")


def test_a_table_by_theorem(gha, tmp_path):
    assert gha("--theorem", "3.5", "-o", "table.csv")[:2] == (0, "")
    (row,) = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert (row["construction"], row["unknown"], row["disagree"]) == ("Lemma 3.5", "0", "0")
    assert int(row["pinned"]) == int(row["arrays"]) > 0


def test_a_broken_construction_exits_1(gha, monkeypatch):
    broken = [replace(c, build=lambda p, c=c: c.build(p).transposed()) for c in table.CONSTRUCTIONS]
    monkeypatch.setattr(table, "CONSTRUCTIONS", broken)
    status, out, errors = gha("--theorem", "1.2")
    assert status == 1 and "Theorem 1.2" in out
    assert "disagreement: Theorem 1.2" in errors


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["good.csv"], 0, "checking it as H(3;3) over Z19"),
        (["good.csv", "H(3;3)", "--simple", "any"], 0, "simple H(3;3)"),
        (["good.csv", "--integer"], 1, "row 3 sums to 19"),
        (["bad.csv", "H(3;3)"], 1, "column 2 sums to 5"),
        (["good.csv", "--time-limit", "1e-9"], 3, "unknown: array"),
        (["missing.csv"], 2, "cannot read missing.csv"),
        (["good.csv", "--size", "5"], 2, "--size is for the built-in"),
        (["--integer"], 2, "name its FILE"),
        (["--format", "gap"], 2, "no format 'gap'"),
    ],
)
def test_exit_status_and_message(gha, arguments, status, words):
    found, _, errors = gha(*arguments)
    assert found == status and words in errors
