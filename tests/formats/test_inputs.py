"""Files and notation that a reader could take for something else, through the command."""

import json
import shlex
from pathlib import Path

import pytest

from gha_cp import Problem
from gha_cp.experiments import Family
from tests.running import gha

INTEGER_H_4_3 = 0, "integer H(4;3) over Z25: valid"
COMMANDS = {
    "verify two-forms.md": (2, "holds 2 arrays"),
    "verify two-forms.md#1 --integer": INTEGER_H_4_3,
    "verify two-forms.md#2": (1, "H(4;3) over Z25: invalid", "Read: line 13 of two-forms.md"),
    "verify octave-cells.txt": (2, "holds 2 arrays"),
    "verify sage-list.txt": (2, "holds 3 arrays"),
    "verify side-by-side.txt": (2, "holds 2 arrays"),
    "verify other-keys.json": (2, "holds 2 arrays", '"found[1]"'),
    **{
        f"verify {name}#{k} --integer": INTEGER_H_4_3
        for name in ("octave-cells.txt", "side-by-side.txt", "other-keys.json")
        for k in (1, 2)
    },
    **{f"verify sage-list.txt#{k}": (0, "NASM(3,3;") for k in (1, 2, 3)},
    "verify margin-of-sums.csv": (0, "H(5;3) over Z31: valid", "margins that were taken as sums"),
    "verify heading.txt": (1, "Fails: zero sum", "GHA in the heading means zero sums"),
    "verify heading.txt --sum any": (0, ": valid"),
    "verify uneven-nasm.csv": (0, "NASM(3,3;(1^2,2),(1^2,2)): valid", "as counted"),
    "verify lost-cell.csv --sum nonzero": (1, "one cell was lost", "It is valid with --rows 3,2"),
    "verify out-of-range.csv": (0, "not asked: globally simple\n", "residues modulo 25"),
    "verify out-of-range.csv --integer": (1, "holds 13, outside -12..12"),
    "solve 'H(4;3)' --integer --skeleton out-of-range.csv": (2, "row 1, column 4: 13"),
    "solve '^4H(2;2)' --skeleton ones.csv": (2, "two readings"),
    "solve 'H(3;3)' --skeleton two-marks.csv --engine cp-sat": (0, "exists"),
    "verify wrapped.txt --integer": (0, "integer H(3,12;12,3) over Z73: valid", "lines 3-13"),
    **{
        f"verify {name} --integer": INTEGER_H_4_3
        for name in ("macros.tex", "squares.tex", "pandas.txt", "table.wiki", "table.html")
    },
    "verify signs.tex": (0, "NASM(3,3;(1,3,1),(1,3,1)): valid"),
    "verify remark.txt": (1, "H(4;3) over Z25: invalid", "Line 4 ends in a remark"),
    "show words.csv --format csv": (2, "line 1", "'-a' is a word with a sign"),
    "verify unsaved-formula.xlsx --integer": (2, "'=-A1-B1' in D1 is a formula with no stored"),
    **{
        f"verify {name} --integer": INTEGER_H_4_3
        for name in ("merged.xlsx", "upper.wiki", "far-format.xlsx", "strict.xlsx")
    },
    "verify shared-strings.xlsx": (2, "past the limit"),
    "verify equals-rule.txt --integer --signed --row-sums 40 --column-sums 24": (0, ": valid"),
    "verify in-comments.mzn": (0, "H(3,4;4,3) over Z25: valid", "lines 2-4", "left out"),
    "verify oeis-lines.seq": (0, "NASM(4,4;(1,3^2,1),(1,3^2,1)): valid", "lines 3-6"),
    **{f"verify {x}": (0, "H(3,4;4,3) over Z25: valid") for x in ("vectors.lean", "lists.v")},
    "verify two-sets.tex": (2, "holds 5 arrays", "two-sets.tex#1-2"),
    "verify two-sets.tex#1-2 'IHS(3,4;2)'": (0, "2 arrays in a set: valid", "arrays 1-2 of 5"),
    "verify two-sets.tex#3-5": (0, "Z73 with 3 arrays in a set: valid"),
    "verify two-sets.tex#2-3 'IHS(3,4;2)'": (1, "invalid"),
    "verify two-sets.tex#3-5 'IHS(3,4;2)'": (2, "3 arrays of two-sets.tex are chosen"),
    "verify two-sets.tex#3-6": (2, "no array 6"),
    "verify two-sets.tex#3-2": (2, "count up from 1"),
    "show two-sets.tex#1-2 --format csv": (0, "21,-18,17,-20,,,,\n,,,,-4,-3,-2,9\n"),
    "equivalent two-sets.tex#1-2 two-sets.tex#1-2": (0, "over Z49"),
    "solve 'IHS(3,4;2)' --skeleton two-sets.tex#1-2 --engine cp-sat": (0, "|  12 | -16 | -11 |"),
}
PASTED = {
    r"\mathrm{H}_{3}(7;3)": "H_3(7;3)",
    "H\u2083(7;3)": "H_3(7;3)",
    r"\(H_3(7;3)\)": "H_3(7;3)",
    r"$\operatorname{H}_3\left(7;\,3\right)$.": "H_3(7;3)",
    "\U0001d43b3(7; 3)": "H_3(7;3)",
    r"^2\mathrm{N}\mathrm{H}_4(6,4;2,3)": "^2NH_4(6,4;2,3)",
    r"{}^{2}{\rm H}(4;3)": "^2H(4;3)",
    "\u00b2H(4;3)": "^2H(4;3)",
    "H(5,5;3;3)": "H(5,5;3,3)",
}


@pytest.fixture(autouse=True)
def among_the_inputs(monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("inputs"))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command(command):
    status, *phrases = COMMANDS[command]
    run = gha(*shlex.split(command))
    assert run.status == status
    assert [phrase for phrase in phrases if phrase not in run.out + run.err] == []


def test_a_verdict_in_json_says_which_lines_it_read():
    verdict = json.loads(gha("verify", "octave-cells.txt#2", "--format", "json").out)
    assert verdict["lines"] == [12, 15]
    assert verdict["read"] == "lines 12-15 of octave-cells.txt (array 2 of 2)"


@pytest.mark.parametrize("pasted", PASTED)
def test_notation_as_pasted(pasted):
    assert Problem.parse(pasted) == Problem.parse(PASTED[pasted])


@pytest.mark.parametrize(
    ("pasted", "typed", "ranges"),
    [
        ("H(n;4p+3)", "H(n;4*p+3)", {"n": "7..8", "p": "0..1"}),
        ("H_{2n}(n;3)", "H_{2*n}(n;3)", {"n": 5}),
    ],
)
def test_formulas_as_pasted(pasted, typed, ranges):
    assert list(Family(pasted, ranges=ranges)) == list(Family(typed, ranges=ranges)) != []


@pytest.mark.parametrize("name", ["SMA(3,4;4,3)", "SMA(3,3)", "MR(3,5)", "MRS(2,4;2)"])
def test_magic_arrays_are_stated_by_name_or_by_the_shift_that_is_offered(name):
    run = gha("solve", name, "--engine", "cp-sat", "--format", "csv")
    if name == "SMA(3,3)":
        assert run.status == 2 and "adding 5 to each entry" in run.err
        options = run.err.partition("state that as ")[2].split()
        run = gha("solve", *options, "--engine", "cp-sat", "--format", "csv")
    rows = [[int(x) for x in line.split(",") if x] for line in run.out.split()]
    entries = sorted(x for row in rows for x in row)
    assert len(set(map(sum, rows))) == 1
    assert entries == [x for x in range(entries[0], entries[-1] + 1) if x]
