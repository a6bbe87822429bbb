"""Lean checks exported theorems, and refuses damaged ones. Run these with `pytest tests/lean`."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from gha_cp import prove
from gha_cp.theorems.lean import theorem_file
from gha_cp.theorems.records import Theorem
from tests.running import gha
from tests.theorems.building import STORED
from tests.theorems.exporting import CASES, ladder

PROJECT = Path(__file__).parents[2] / "results/lean"


def check(folder, text):
    (folder / "Family.lean").write_text(text, encoding="utf-8")
    command = [PROJECT / "check", "Family.lean"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def assert_accepted(folder, text):
    run = check(folder, text)
    assert run.returncode == 0 and "Lean has checked" in run.stdout, run.stdout + run.stderr


@pytest.mark.parametrize("name", CASES)
def test_lean_accepts(name, tmp_path):
    assert_accepted(tmp_path, theorem_file(CASES[name][0](tmp_path)))


@pytest.mark.parametrize(
    "arguments",
    [["H(3c,5c;5,3)", "--integer"], ["H(n;6)", "--shiftable", "--skeleton", "diagonal"]],
    ids=" ".join,
)
def test_lean_accepts_a_theorem_that_was_just_found(arguments, tmp_path):
    run = gha("prove", *arguments, "--format", "lean")
    assert run.status == 0 and "↔" in run.out
    assert_accepted(tmp_path, run.out)


def test_lean_accepts_both_halves_of_a_theorem_with_open_values(tmp_path):
    whole = prove("H(3,n)", integer=True)._theorem
    partial = replace(whole, families=whole.families[1:], open=[whole.families[0].values])
    partial.check()
    text = theorem_file(partial)
    assert "⟨existence, nonexistence⟩" in text
    assert_accepted(tmp_path, text)


def test_lean_accepts_a_file_that_a_release_wrote(tmp_path):
    assert_accepted(tmp_path, (Path(__file__).parent / "Stored.lean").read_text(encoding="utf-8"))


DAMAGE = {
    "an entry": (r"⟨-2, 0, -2⟩", "⟨-3, 0, -2⟩", "is false"),
    "a lost row": (r"\n  ⟨⟨1, 0⟩, [^\n]*\]⟩,(?=\n  ⟨)", "", "is false"),
    "a lost member": (r"literal% ⟨0, 1,", "literal% ⟨1, 1,", "is false"),
    "a wider claim": (r"4 ≤ n", "3 ≤ n", "omega could not"),
    "a gap": (r"by decide \+kernel", "sorry", "sorryAx"),
    "an axiom": (r"theorem proof : Statement := existence", "axiom proof : Statement", "axioms"),
    "a lost end": (r"(?s)theorem proof.*", "", "Unknown identifier"),
    "a lost guard": (r"(?s):= existence.*axioms proof", ":= sorry", "sorryAx"),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_a_damaged_file_fails(name, tmp_path):
    pattern, replacement, complaint = DAMAGE[name]
    text = theorem_file(ladder(tmp_path))
    damaged = re.sub(pattern, replacement, text)
    assert damaged != text
    run = check(tmp_path, damaged)
    assert run.returncode == 1 and complaint in run.stdout, run.stdout + run.stderr


def test_a_false_claim_of_diagonals_fails(tmp_path):
    theorem = Theorem.load(STORED / "diagonal.json")
    claimed = replace(theorem, statement=replace(theorem.statement, skeleton="diagonal"))
    run = check(tmp_path, theorem_file(claimed))
    assert run.returncode == 1 and "is false" in run.stdout


def test_the_script_says_that_micromamba_is_missing(tmp_path):
    (project := tmp_path / "results/lean").mkdir(parents=True)
    (tools := tmp_path / "bin").mkdir()
    for name in ("check", "lean-toolchain"):
        shutil.copy(PROJECT / name, project)
    for name in ("bash", "dirname", "sed"):
        (tools / name).symlink_to(shutil.which(name))
    run = subprocess.run([project / "check"], env={"PATH": tools}, capture_output=True, text=True)
    assert run.returncode == 2 and "micromamba, which would install it, is missing" in run.stderr
