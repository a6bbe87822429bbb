"""The export to Lean, without Lean. tests/lean has Lean check the same theorems."""

import re
from pathlib import Path
from random import Random

import pytest

from gha_cp import InputError, prove
from gha_cp.theorems import lean
from gha_cp.theorems.checker import Values
from gha_cp.theorems.lean.classes import merged
from gha_cp.theorems.lean.witnesses import witnesses
from gha_cp.theorems.records import load
from gha_cp.theorems.values import holds
from tests.running import gha
from tests.theorems.building import STORED, is_valid
from tests.theorems.exporting import CASES, ladder

ROOT = Path(__file__).parents[2]


def test_the_generated_file_is_current():
    """To write it again, run the command in docs/lean.md."""
    (file,) = (ROOT / "results/lean/Heffter/Generated").iterdir()
    exported = prove(ROOT / "gha_cp/theorems/installed/archdeacon.json.gz").to_lean()
    assert exported.splitlines() == file.read_text(encoding="utf-8").splitlines()


def test_the_lemmas_of_the_note_are_in_lean():
    sources = "".join(x.read_text("utf-8") for x in ROOT.glob("results/lean/Heffter/**/*.lean"))
    note = (ROOT / "results/archdeacon.md").read_text("utf-8").partition("## Appendix")[0]
    named = re.findall(r"Lemma \((\w+)\)", note)
    assert "folding" in named
    assert [x for x in named if f"\ntheorem {x} " not in sources] == []


@pytest.mark.parametrize("name", CASES)
def test_a_file_states_what_was_proved(name, tmp_path):
    make, statement = CASES[name]
    (theorem := make(tmp_path)).check()
    text = lean.theorem_file(theorem)
    assert " ".join(re.search(r"Prop :=(.*?)\n\n", text, re.DOTALL)[1].split()) == statement


@pytest.mark.parametrize("shift", ["0", "1", "n-2", "2n+3"])
def test_the_witnesses_are_arrays_on_the_first_diagonals(shift, tmp_path):
    theorem, sizes = ladder(tmp_path, shift=shift), []
    for first, step, bands in witnesses(theorem, Values(4)):
        for p in range(12 if step else 1):
            cells = [
                tuple(
                    a + b * p + s * i + x
                    for (a, b, s), x in zip((row, *run), (1, 1, 0), strict=True)
                )
                for (count, growth), row, runs in bands
                for i in range(count + growth * p)
                for run in runs
            ]
            sizes.append(n := 4 + first + step * p)
            assert is_valid(theorem.statement.problem(n), cells)
            assert all((column - row) % n < 4 for row, column, _ in cells)
    assert set(sizes) >= set(range(4, 16))


def test_merging_keeps_the_values():
    assert merged([Values(8, 4), Values(6, 4), Values(4, 1, 4)]) == [Values(4, 2)]
    random = Random(0)
    for _ in range(200):
        firsts = random.sample(range(-5, 30), random.randint(1, 5))
        listed = [
            Values(x, random.choice([1, 2, 3, 4, 6]), random.choice([None, None, x, x + 13]))
            for x in firsts
        ]
        classes = merged(listed)
        assert all(holds(classes, n) == holds(listed, n) for n in range(-10, 80))


@pytest.mark.parametrize(
    ("arguments", "kind"),
    [
        (["H(n;21)"], "modular sums"),
        (["H(n;21)", "--integer", "--simple", "global"], "simple orderings"),
        (["H(n;21)", "--integer", "--compatible"], "compatible orderings"),
        (["H(n;22)", "--integer", "--alternating"], "alternating signs"),
        (["H(n;21)", "--integer", "--sum", "nonzero"], "sums that may be nonzero"),
        (["^2H(n;21)", "--integer"], "multiplicities"),
        (["IHS(3,5;c)"], "sets of arrays"),
        (["--rows", "4^n, 5^n", "--columns", "3^(3n)", "--integer"], "unequal weights"),
        ([STORED / "formula-diagonal.toml"], "relative arrays"),
        ([STORED / "period.json"], "periods"),
    ],
)
def test_other_kinds_are_refused_by_name(arguments, kind, tmp_path):
    run = gha("prove", *arguments, "-o", tmp_path / "Family.lean")
    assert run.status == 2 and kind in run.err and not list(tmp_path.iterdir())


def test_the_older_file_on_the_conjecture_is_refused():
    with pytest.raises(InputError, match="merging of short rows"):
        lean.conjecture_file(load(STORED / "archdeacon-merged.json.gz"))


def test_the_command_writes_lean_by_ending_or_by_format(tmp_path):
    source, file = STORED / "shiftable.json", tmp_path / "Family.lean"
    assert gha("prove", source, "-o", file).status == 0
    printed = gha("prove", source, "--format", "lean").out
    assert printed == file.read_text(encoding="utf-8") == prove(source).to_lean()
    assert printed.startswith("import Heffter")
