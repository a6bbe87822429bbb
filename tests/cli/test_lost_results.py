"""No command overwrites its input, or loses a result to a lesser one."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from gha_cp.cli.overwriting import worth_of
from gha_cp.theorems import check_theorem
from tests.formats.samples import H_3_3
from tests.running import csv_of, gha

FORMULA = """
problem = "NH(n;1)"
values = "n >= 1"
"""
FOUND = "solve", "H(4;4)"
UNKNOWN = "solve", "H(3;3)", "--engine", "construction"
IMPOSSIBLE = "solve", "H(3;3)", "--integer"
INPUTS = {
    "a.csv": csv_of(H_3_3),
    "b.csv": csv_of(H_3_3[::-1]),
    "problem.toml": 'problem = "H(4;4)"',
    "nested.toml": 'problem = "H(3;3)"\nskeleton = "cells.csv"',
    "formula.toml": FORMULA,
    "cells.csv": "1,1,1\n" * 3,
    "group.txt": "1 2 3\n2 3 1\n3 1 2\n",
    "theorem.json": '{"format": "gha-theorem/1"}',
    "a.svg": csv_of(H_3_3),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("solve problem.toml", "problem.toml"),
        ("solve problem.toml --all", "problem.toml"),
        ("solve nested.toml", "cells.csv"),
        ("solve NH(1;1) --group group.txt", "group.txt"),
        ("solve H(4;4) --from theorem.json", "theorem.json"),
        ("count H(3;3) --skeleton cells.csv --format text", "cells.csv"),
        ("prove formula.toml", "formula.toml"),
        ("verify theorem.json", "theorem.json"),
        ("verify a.csv problem.toml", "problem.toml"),
        ("show a.csv#1", "a.csv"),
        ("equivalent a.csv b.csv --format text", "b.csv"),
        ("crosscheck a.csv", "a.csv"),
        ("decompose a.csv --format text", "a.csv"),
        ("embed a.csv --format text", "a.csv"),
        ("draw a.svg", "a.svg"),
    ],
)
def test_an_input_is_never_overwritten(line, victim, link):
    for name, text in INPUTS.items():
        Path(name).write_text(text)
    if link:
        link(victim, victim := f"link-{victim}")
    before, run = files(), gha(*line.split(), "-o", victim)
    assert run.status == 2 and "it is an input" in run.err
    assert files() == before


def test_nor_is_the_file_behind_standard_input():
    Path("a.txt").write_text(csv_of(H_3_3))
    with open("a.txt") as source:
        command = [sys.executable, "-m", "gha_cp", "verify", "-", "-o", "a.txt"]
        assert subprocess.run(command, stdin=source, capture_output=True).returncode == 2
    assert files() == {"a.txt": csv_of(H_3_3).encode()}


@pytest.mark.parametrize("ending", ["json", "txt", "tex", "csv", "g", "sage"])
def test_only_a_lesser_answer_keeps_the_earlier_file(ending):
    name, expected = f"a.{ending}", {}
    for line in (UNKNOWN, (*UNKNOWN, "--shiftable"), IMPOSSIBLE, FOUND, ("solve", "H(4,8)")):
        assert not gha(*line, "-q", "-o", name).err
    for line, kept in ((IMPOSSIBLE, f"a.kept.{ending}"), (UNKNOWN, f"a.kept-2.{ending}")):
        expected[kept] = Path(name).read_bytes()
        run = gha(*line, "-q", "-o", name)
        assert f"kept as {kept}" in run.err
    assert run.status == 3 and b"unknown" in files()[name]
    assert files() == expected | {name: files()[name]}
    assert gha("verify", f"a.kept.{ending}").status == 0


@pytest.mark.parametrize("name", ["r.json", "r.txt"])
@pytest.mark.parametrize(
    ("whole", "lesser"),
    [
        ("count H(3;3) --integer", "count H(9;9) --time-limit 1e-9"),
        ("solve H(4;4)", "count H(9;9) --all --time-limit 1e-9"),
        ("solve H(4;4)", "verify a.csv"),
        ("solve H(3;3) --integer", "solve H(3;3) --integer --engine cp-sat"),
        ("show a.csv", "show a.csv --integer"),
        ("embed a.csv", "embed a.csv --integer"),
        ("equivalent a.csv b.csv", "equivalent a.csv b.csv --time-limit 1e-9"),
        ("prove H(n;2)", "solve H(4;4)"),
    ],
)
def test_every_command_keeps_the_better_file(whole, lesser, name):
    for source in ("a.csv", "b.csv"):
        Path(source).write_text(INPUTS[source])
    gha(*whole.split(), "-o", name)
    before = files()[name]
    assert "is kept as" in gha(*lesser.split(), "-q", "-o", name).err
    assert files()[name.replace(".", ".kept.")] == before != files()[name]
    assert "is kept as" not in gha(*whole.split(), "-o", name).err


def test_one_verdict_replaces_another():
    Path("a.csv").write_text(INPUTS["a.csv"])
    for name in ("v.json", "v.txt"):
        assert gha("verify", "a.csv", "-o", name).status == 0
        assert gha("verify", "a.csv", "--integer", "-o", name).status == 1
    assert files().keys() == {"a.csv", "v.json", "v.txt"}


def test_a_part_of_a_theorem_does_not_cost_the_whole():
    line = "prove", "H(n;3)", "--integer", "--shiftable", "-q", "-o", "t.json.gz"
    assert gha(*line).status == 0
    run = gha("prove", "H(n;5)", "--time-limit", "1e-9", *line[-3:])
    assert run.status == 3 and "plain text" not in run.err
    assert check_theorem("t.kept.json.gz").status == "proved"
    assert check_theorem("t.json.gz").status == "unknown"


def test_the_file_behind_a_link_is_kept_without_hard_links(monkeypatch):
    def refuse(*_):
        raise PermissionError

    gha(*FOUND, "-o", "a.json")
    os.symlink("a.json", "link.json")
    monkeypatch.setattr(os, "link", refuse)
    gha(*UNKNOWN, "-o", "link.json")
    statuses = {name: json.loads(text)["status"] for name, text in files().items()}
    assert statuses == {"a.json": "unknown", "link.json": "unknown", "a.kept.json": "exists"}


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_during_a_write_leaves_the_old_file_and_no_other(name):
    program = f"""
import signal
from gha_cp.base.files import write_file
signal.signal(signal.{name}, signal.SIG_DFL)
write_file("a.txt", (signal.raise_signal(signal.{name}) or b"new" for _ in range(2)))
"""
    Path("a.txt").write_text("old")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", program], env=environment)
    assert (done.returncode, files()) == (-getattr(signal, name), {"a.txt": b"old"})


@pytest.mark.parametrize("name", ["a.xlsx", "a.HTML", "a.json.gz", "a.txt", "a.out", "a.csv"])
def test_an_ending_that_promises_another_format_is_remarked_on(name):
    run = gha(*FOUND, "-q", "-o", name)
    assert (run.status, "plain text" in run.err) == (0, name in ("a.xlsx", "a.HTML", "a.json.gz"))


def test_a_set_fits_latex_if_each_of_its_arrays_does():
    run = gha("solve", "IHS(5,3;60)", "--engine", "construction", "-o", "set.tex")
    assert run.status == 3 and "60 arrays in a set" in Path("set.tex").read_text()
    assert gha("solve", "H(3000;3)", "-o", "large.tex").status == 2


def test_a_long_verdict_is_less_than_an_array():
    gha(*FOUND, "-o", "v.txt")
    Path("long.txt").write_text(gha("verify", "v.txt").out + "  row 1: columns 2, 1\n" * 40)
    assert worth_of("long.txt") < worth_of("v.txt")
