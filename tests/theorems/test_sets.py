"""Finding formulas for sets of full arrays."""

import gzip
import json
from random import Random

import pytest

from gha_cp import Problem, prove
from gha_cp.base.budget import Budget
from gha_cp.theorems import checker, solve_from
from gha_cp.theorems.finding import archdeacon
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.blocks import find_blocks
from gha_cp.theorems.finding.sets.families import find_family
from gha_cp.theorems.finding.sets.supplies import find_supply
from tests.theorems.test_conjecture import DOCUMENT, are_blocks_from_one, written_out


def effort(seconds=600):
    return Effort(Budget.start(seconds, 0, 1, lambda _: None))


@pytest.mark.parametrize(
    ("notation", "members"),
    [
        ("IHS(3,5;c)", ["IHS(3,5;4)", "IHS(3,5;101)"]),
        ("IHS(3,m;4)", ["IHS(3,4;4)", "IHS(3,58;4)", "IHS(3,59;4)"]),
        ("IHS(m,9;3)", ["IHS(44,9;3)", "IHS(45,9;3)"]),
        ("IHS(6,n;1)", ["IHS(6,102;1)"]),
    ],
)
def test_a_family_of_sets_is_proved(notation, members):
    proof = prove(notation)
    assert proof.status == "proved"
    assert {solve_from(Problem.parse(x), proof).status for x in members} == {"exists"}


def test_sets_of_three_by_three_stay_open_where_parity_allows():
    proof = prove("IHS(3,3;c)")
    assert proof.status == "unknown"
    assert "left open if c is 0 or 3 modulo 4" in str(proof)


def test_square_blocks_use_the_given_values():
    blocks = find_blocks(range(1, 76), [(5, 5)] * 3, effort())
    assert len(blocks) == 3 and are_blocks_from_one(blocks)


def test_a_gadget_of_equal_parts_is_found_from_one_of_them():
    gadget, core = [(3, 4)] * 5, [(3, 4)] * 3 + [(3, 5)] + [(3, 4)] * 20
    family = find_family(gadget, core, effort(), 400)
    for p in (0, 1, 2, 7):
        blocks = written_out(family, p)
        assert are_blocks_from_one(blocks)
        assert [(len(x), len(x[0])) for x in blocks] == gadget * p + core


def test_a_new_supply_passes_the_checker():
    supply = find_supply(3, 6, effort())
    checker.check_supply(supply, 3, 6, checker.Meter())
    assert all(are_blocks_from_one(written_out(family, 2)) for family in supply["families"])


def test_the_search_for_blocks_stops_at_the_time_limit():
    arguments = range(1, 49), [(3, 4)] * 4
    for seconds, found in ((600, True), (1e-9, False)):
        attempt = effort(seconds)
        attempt.random = Random(1)
        assert any(find_blocks(*arguments, attempt) for _ in range(20)) == found


def test_the_command_writes_only_what_the_checker_accepts(monkeypatch, tmp_path):
    supplies = {(x["height"], x["width"]): x for x in DOCUMENT["supplies"]}
    monkeypatch.setattr(archdeacon, "find_supply", lambda height, width, _: supplies[height, width])
    assert archdeacon.main([str(file := tmp_path / "found.json.gz")]) == 0
    assert json.loads(gzip.decompress(file.read_bytes()))["conjecture"] == checker.WHOLE
    supplies[5, 3] = supplies[5, 3] | {"families": supplies[5, 3]["families"][1:]}
    with pytest.raises(SystemExit):
        archdeacon.main([str(tmp_path / "faulty.json.gz")])
    assert list(tmp_path.iterdir()) == [file]
