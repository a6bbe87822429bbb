"""Sweeps, stores and reports for each kind of array, and for a property that none of them knows."""

import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from gha_cp import Array, InputError, Problem, plain_verifier
from gha_cp.core.properties import PROPERTIES, Property
from gha_cp.experiments import Family, Store, read_experiment, reverify, select, sweep, witness
from gha_cp.experiments.storage.records import packed, unpacked, witness_bytes, witness_hash
from tests.experiments.helpers import execute, records

MAGIC = {
    "group": "Z{2N+1}",
    "support": "1..{N}",
    "signed": True,
    "integer": True,
    "row_sums": "{n(N+1)/2}",
    "column_sums": "{m(N+1)/2}",
}
KINDS = [
    Family("SH(4,n)", ranges={"n": "3..4"}),
    Family("H(m,n)", ranges={"m": "2..3", "n": "m..4 by 2"}, **MAGIC),
    Family("IHS(4,3;c)", ranges={"c": 2}),
    Family("WH_t(3;3)", ranges={"t": "2,6"}),
    Family("H_t(3;3)", ranges={"t": "3,6"}, strictly_weak=True),
]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    path = tmp_path_factory.mktemp("kinds") / "runs.db"
    sweep(KINDS, path, engine="cp-sat", workers=1)
    return path


def test_each_kind_has_its_known_answers(swept):
    with Store(swept) as store:

        def existing(where):
            found = select(store, where)
            return {(r.m, r.n, r.fields()["t"]): r.status == "exists" for r in found}

        assert existing("shiftable") == {(4, 3, 1): False, (4, 4, 1): True}
        assert existing("row_sums >= 5") == {(2, 2, 1): False, (2, 4, 1): True, (3, 3, 1): True}
        assert existing("arrays == 2 and N == 24") == {(4, 3, 1): True}
        assert existing("weak and not strictly_weak") == {(3, 3, 2): False, (3, 3, 6): True}
        assert existing("strictly_weak") == {(3, 3, 3): False, (3, 3, 6): True}
        assert all(record.status != "unknown" for record in store)
        assert reverify(store).valid


def test_a_witness_is_named_by_its_notation(command, swept):
    assert command("report", swept, "--witness", "IHS(4,3;2)").status == 0
    assert (
        "no selected record"
        in command("report", swept, "--witness", "H(4,3;3,4)", "--where", "arrays > 1").err
    )


def test_the_flipped_cells_are_part_of_a_witness_and_of_its_hash():
    problem = Problem.parse("WH(2;2)")
    plain = Array.from_rows([[1, 2], [3, 4]])
    arrays = [plain.with_flipped(cells) for cells in ([], [0], [3], [0, 3])]
    arrays += [array.with_orders([1, 0, 2, 3], [0, 2, 3, 1]) for array in arrays]
    contents = list(map(witness_bytes, arrays))
    assert len(set(map(witness_hash, contents))) == len(arrays)
    assert [unpacked(packed(x), witness_hash(x), problem) for x in contents] == arrays


def test_a_witness_that_lost_its_flipped_cells_is_invalid(command, swept, tmp_path):
    Path("runs.db").write_bytes(swept.read_bytes())
    strict = "status = 'exists' AND statement LIKE '%strictly%'"
    [(blob,)] = execute("runs.db", f"SELECT witness FROM records WHERE {strict}")
    cut = zlib.decompress(blob)[: -4 * 9]
    change = f"UPDATE records SET witness = ?, witness_hash = ? WHERE {strict}"
    execute("runs.db", change, packed(cut), witness_hash(cut))
    status, output, _ = command("report", "runs.db", "--verify")
    assert status == 1 and "witness is invalid" in output


def test_a_store_with_each_kind_stays_readable(tmp_path):
    """Never write schema-1-kinds.sql again."""
    with closing(sqlite3.connect(path := tmp_path / "old.db")) as db:
        db.executescript(Path(__file__).with_name("schema-1-kinds.sql").read_text())
    assert sweep(KINDS, path).earlier == 10
    with Store(path) as store:
        assert reverify(store, quick=True).checked["stored witnesses verified"] == 6
        assert len(witness(store, Problem.parse("H_6(3;3)", strictly_weak=True)).array.flipped)


def test_a_report_asks_the_second_verifier(command, swept, monkeypatch):
    monkeypatch.setattr(plain_verifier.Claim, "failure", lambda _: "a doubt")
    status, _, messages = command("report", swept, "--verify")
    assert status == 4 and "the two verifiers disagree" in messages


def test_the_command_and_a_file_take_every_property(command):
    flags = [declared.flag for declared in PROPERTIES if declared.on_command_line]
    assert set(flags) <= set(command("sweep", "--help").out.split())
    lines = 'problem = "H(2;2)"', 'arrays = "1..2"', "weak = [false, true]", "row_sums = [1, 2]"
    Path("kinds.toml").write_text("\n".join(lines))
    [family] = read_experiment("kinds.toml", where="weak or arrays == 1")
    assert set(family) == {
        Problem.parse("H(2;2)", arrays=arrays, weak=weak, row_sums="1,2")
        for arrays, weak in [(1, False), (1, True), (2, True)]
    }


def test_the_weights_of_a_set_are_reordered_array_by_array(tmp_path):
    family = Family("H(2,2)", weights="reordered", where="N == 6", arrays=2, sum="nonzero")
    assert sweep(family, tmp_path / "runs.db", workers=1).exists == 1
    with Store(tmp_path / "runs.db") as store:
        [record] = store
        assert witness(store, record).array.shape == (4, 4)


def test_an_unknown_property_gets_a_record_of_its_own_and_no_verdict(tmp_path, request):
    class Unheard(Property):
        name, help = "unheard", ""

    PROPERTIES.append(declared := Unheard())
    request.addfinalizer(lambda: PROPERTIES.remove(declared))
    sweep(Family("H(4;4)", unheard=[False, True]), tmp_path / "runs.db", workers=1)
    statuses = {r.fields()["unheard"]: r.status for r in records(tmp_path / "runs.db")}
    assert statuses == {False: "exists", True: "unknown"}
    with pytest.raises(InputError, match="reordering the weights does not handle --unheard"):
        list(Family("H(3,3)", weights="reordered", unheard=True))
