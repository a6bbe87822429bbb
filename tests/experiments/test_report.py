"""`gha report`."""

import csv
import json
import shutil
import subprocess
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest

from gha_cp import InputError, Problem
from gha_cp.experiments import Family, Store, draw_map, select, summary_table, sweep
from gha_cp.experiments.storage.records import witness_hash
from tests.experiments.helpers import execute

AWKWARD = "=1+1 & $5_% | <b>"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "runs.db"
    families = [
        Family("H(n;k)", ranges={"n": "3..8"}, integer=True, name="square", engine="construction"),
        Family("H(n;3)", ranges={"n": "10..11"}, integer=True, name="odd"),
        Family("NH(n;3)", ranges={"n": "3..4"}, name=AWKWARD),
    ]
    sweep(families, path, keep_cells=40, workers=1)
    return path


@pytest.fixture
def report(command, original):
    shutil.copy(original, "runs.db")
    return lambda *arguments: command("report", "runs.db", *arguments)


def test_csv_has_a_row_for_each_case(report):
    rows = list(csv.DictReader(report("--format", "csv")[1].splitlines()))
    assert len(rows) == 21 + 2 + 2
    wanted = "m", "n", "h", "k", "status", "method", "evidence"
    assert ("8", "8", "4", "4", "exists", "construction", "witness") in {
        tuple(row[key] for key in wanted) for row in rows
    }
    assert {row["family"] for row in rows} == {"square", "odd", f"'{AWKWARD}"}


def test_a_summary_shows_what_the_theorems_cover(report, tmp_path):
    assert report("--where", "integer", "--by", "family,theorem", "-o", "table.md")[0] == 0
    assert (tmp_path / "table.md").read_text().splitlines() == [
        "| family | theorem | cases | exists: construction | impossible: theorem | unknown |",
        "| --- | --- | ---: | ---: | ---: | ---: |",
        "| odd |  | 2 | 0 | 2 | 0 |",
        "| square |  | 17 | 0 | 0 | 17 |",
        "| square | Theorem 1.8(2) | 4 | 4 | 0 | 0 |",
    ]


def test_the_smallest_cases_of_each_kind(report):
    table = report("--status", "exists", "--smallest", 1, "--by", "k", "--columns", "k,n,N/2")[1]
    assert table.split() == "k n N/2 3 3 9/2 4 4 8 8 8 32".split()  # noqa: SIM905


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")
def test_a_latex_table_compiles(report, tmp_path):
    report("--columns", "family,problem,reason", "-o", "table.tex")
    document = r"\documentclass{article}\begin{document}\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(document)
    run = subprocess.run(["pdflatex", "-halt-on-error", "paper"], input=b"", capture_output=True)
    assert run.returncode == 0, run.stdout


def test_a_map_colours_each_point_by_its_outcome(report, tmp_path):
    pytest.importorskip("matplotlib")
    with Store("runs.db") as store:
        plot = draw_map(store, select(store, "integer")).axes[0]
    legend, [tiles] = plot.get_legend(), plot.collections
    meaning = {patch.get_facecolor(): patch.get_label() for patch in legend.legend_handles}
    shown = {
        tuple(np.round(path.vertices[:4].mean(axis=0))): meaning[tuple(colour)]
        for path, colour in zip(tiles.get_paths(), tiles.get_facecolors(), strict=True)
    }
    assert len(shown) == 23
    assert [shown[point] for point in ((6, 4), (4, 3), (10, 3))] == [
        "exists: construction",
        "unknown",
        "impossible: theorem",
    ]
    assert report("--map", "map.svg", "--axes", "n,family", "--title", AWKWARD)[0] == 0
    assert AWKWARD in ElementTree.parse(tmp_path / "map.svg").getroot().itertext()


def test_witnesses_pass_gha_verify(report, command, tmp_path):
    # The first is stored, and of the second there is only a hash.
    for case in ("H(4;4)", "H(8;8)"):
        assert report("--witness", case, "-o", "array.json")[0] == 0
        document = json.loads((tmp_path / "array.json").read_text())
        assert Problem.from_dict(document["problem"]) == Problem.parse(case, integer=True)
        assert command("verify", "array.json")[0] == 0
    assert [report("--witness", case)[0] for case in ("H(10;3)", "H(5;3)", "H(9;9)")] == [1, 3, 2]
    files = report("--status", "exists", "--smallest", 2, "--extract", "folder")[1].splitlines()
    assert [command("verify", file)[0] for file in files] == [0, 0]


def test_a_sound_store_passes_the_check(report):
    assert report("--verify")[:2] == (
        0,
        "conditions confirmed: 2\nstored witnesses verified: 5\n"
        "unknown, so nothing to check: 17\nwitnesses found again and verified: 1\nfaults: 0\n",
    )
    assert "hashes not checked: 1\n" in report("--verify", "--quick")[1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("witness = x'00' WHERE cells = 16", "damaged"),
        ("witness_hash = 'f' WHERE cells = 16", "recorded hash"),
        ("witness_hash = 'f' WHERE cells = 64", "another array"),
        ("status = 'impossible', evidence = 'theorem' WHERE cells = 16", "none rules it out"),
        ("status = 'impossible', evidence = 'solver' WHERE cells = 16", "now the answer is exists"),
        ("m = 5 WHERE cells = 16", "shape"),
        ("statement = replace(statement, 'zero', 'any') WHERE cells = 16", "its id"),
        ("statement = '{' WHERE cells = 16", "record"),
    ],
)
def test_the_check_finds_a_damaged_record(report, change, cause):
    execute("runs.db", f"UPDATE records SET {change}")
    status, output, _ = report("--verify")
    assert status == 1 and cause in output and output.endswith("faults: 1\n")


@pytest.mark.parametrize(
    "change",
    [
        "status = 'exists', method = 'construction'",
        "status = 'impossible', evidence = 'solver'",
    ],
)
def test_a_record_that_cannot_be_repeated_is_unknown_and_not_invalid(report, change):
    first = "(SELECT min(id) FROM records WHERE status = 'unknown')"
    execute("runs.db", f"UPDATE records SET {change} WHERE id = {first}")
    status, output, _ = report("--verify")
    assert status == 3 and "\nunknown: " in output and output.endswith("faults: 0\n")


def test_a_hash_of_another_version_is_not_passed_off_as_matched(report):
    old = "witness_hash = 'f', versions = 'gha-cp 0.0', method = 'search', reason = 'a walk'"
    execute("runs.db", f"UPDATE records SET {old} WHERE cells = 64")
    status, output, _ = report("--verify")
    assert status == 0 and "not matched, but new arrays verified: 1\n" in output
    assert "found again" not in output
    text = report("--witness", "H(8;8)")[1]
    assert "Found by construction" in text and "not the array recorded with gha-cp 0.0" in text


def test_a_full_disk_makes_no_record_invalid(report, monkeypatch):
    def full(*_, **__):
        try:
            raise OSError(28, "No space left on device")
        except OSError as error:
            raise InputError(f"cannot write: {error.strerror}") from None

    monkeypatch.setattr("gha_cp.experiments.reports.audit.recovered", full)
    assert report("--verify")[:2] == (2, "")


def test_a_wrong_array_with_a_right_hash_is_caught(report):
    [(blob,)] = execute("runs.db", "SELECT witness FROM records WHERE cells = 16")
    numbers = np.frombuffer(zlib.decompress(blob), "<i4").copy()
    numbers[5 + 2 * 16] *= -1
    forged = zlib.compress(numbers.tobytes()), witness_hash(numbers.tobytes())
    execute("runs.db", "UPDATE records SET witness = ?, witness_hash = ? WHERE cells = 16", *forged)
    status, output, _ = report("--verify")
    assert status == 1 and "witness is invalid" in output
    assert report("--witness", "H(4;4)")[:2] == (2, "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--where", "statos == 'exists'"], "did you mean 'status'"),
        (["--where", "status == exists"], "text goes in quotes"),
        (["--family", "squar"], "did you mean 'square'"),
        (["--format", "xls"], "no format"),
        (["-o", "runs.db"], "it is an input"),
        (["--verify", "--where", "n > 99"], "nothing was checked"),
        (["--verify", "--map", "map.svg"], "give one of"),
    ],
)
def test_bad_input_exits_2(report, original, tmp_path, arguments, cause):
    status, output, messages = report(*arguments)
    assert (status, output) == (2, "") and cause in messages
    assert (tmp_path / "runs.db").read_bytes() == original.read_bytes()


def test_a_report_refuses_a_path_in_place_of_a_store():
    with pytest.raises(InputError, match="takes an open Store"):
        summary_table("runs.db", by="k")
