import ast
import csv
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from gha_cp import Answer, Evidence, InputError, Method, Problem, Status
from gha_cp.constructions import zero_sum_simple
from gha_cp.formats import read_array, render, write
from gha_cp.formats.writing import FORMATS, format_for
from tests.formats.samples import H_3_3, H_4_3, answer_for, answers, answers_of_new_kinds, s3_table
from tests.running import gha

AWKWARD = (
    '=1+1 "; QuitGap(7); #\\ \\end{document} $x_1^^M & 100% <b>\u00e9\u6f22\n[[9]] coding: rot13'
)


def awkward_answer():
    group = {"name": AWKWARD, "table": s3_table()}
    problem = Problem([2], [1, 1], group=group, support="1:1, 2:1", sum="nonzero")
    return answer_for(problem, [[1, 2]], AWKWARD)


def impossible():
    problem = Problem.parse("H(3;3)", integer=True)
    return Answer(problem, Status.IMPOSSIBLE, Method.CONDITIONS, Evidence.THEOREM, AWKWARD)


def test_the_samples_are_varied():
    kinds = {type(answer.problem.group).__name__ for answer in answers()}
    assert len(kinds) == 6
    assert any(answer.problem.is_nasm for answer in answers())
    assert any("Orderings" in render(answer) for answer in answers())


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "csv"])
def test_every_format_reads_back_unchanged(tmp_path, format):
    for answer in [*answers(), *answers_of_new_kinds(), awkward_answer()]:
        write(answer, tmp_path / "array", format)
        loaded = read_array(tmp_path / "array")
        assert (loaded.array, loaded.problem, loaded.assumed) == (answer.array, answer.problem, ())
        assert loaded.verify().valid
        if answer.problem.needs_orderings:
            assert loaded.array.row_orders == answer.array.row_orders
            assert loaded.array.column_orders == answer.array.column_orders


def test_csv_is_a_bare_rectangle_that_reads_back(tmp_path):
    for answer in answers():
        write(answer, tmp_path / "array.csv")
        with open(tmp_path / "array.csv") as stream:
            fields = list(csv.reader(stream))
        assert fields == [[str(x or "") for x in row] for row in answer.array.to_numpy()]
        loaded = read_array(tmp_path / "array.csv", problem=answer.problem)
        assert loaded.array == answer.array
        assert loaded.verify().valid


def test_json_is_the_document_of_the_answer():
    for answer in [*answers(), *answers_of_new_kinds(), impossible()]:
        assert render(answer, "json") == answer.to_json() + "\n"


def test_a_long_document_reads_back_and_keeps_its_origin(tmp_path):
    problem = Problem("12^1200", "8^1800", simple="any")
    answer = answer_for(problem, zero_sum_simple(problem.rows, problem.columns))
    write(answer, tmp_path / "long.json")
    assert json.loads((tmp_path / "long.json").read_text()) == answer.to_dict()
    assert render(read_array(tmp_path / "long.json"), "json") == answer.to_json() + "\n"
    assert "too large to show" in render(answer)


def test_a_file_gets_the_whole_grid_where_the_screen_gets_a_summary(tmp_path):
    answer = answer_for(Problem("80^4", "4^80"), zero_sum_simple("80^4", "4^80"))
    assert "too large to show" in render(answer)
    write(answer, tmp_path / "wide.txt")
    assert read_array(tmp_path / "wide.txt").array == answer.array


def test_the_text_is_an_aligned_grid():
    assert render(answer_for(Problem.parse("H(4;3)", integer=True), H_4_3)).splitlines() == [
        "integer H(4;3) over Z25: exists",
        "",
        "|   4 |   8 |     | -12 |",
        "|  -9 |   3 |   6 |     |",
        "|     | -11 |   1 |  10 |",
        "|   5 |     |  -7 |   2 |",
        "",
        "Verified: weights, support, zero sum in Z",
        "Found by search: brute force",
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_an_answer_with_no_array_says_so_when_read(tmp_path, format):
    write(impossible(), tmp_path / "none", format)
    with pytest.raises(InputError, match="its status is 'impossible'"):
        read_array(tmp_path / "none")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("text", ["1,2\n3,40\n", "a^-1,1\n,b\n", "*,\n2,*\n", '"(1,2)","(3,4)"\n'])
def test_an_unverified_array_is_converted_as_it_stands(format, text):
    shown = gha("show", "-", "--format", format, stdin=text)
    assert shown.status == 0
    assert not re.search("exists|: valid|Verified|check", shown.out)
    assert gha("show", "-", "--format", "csv", stdin=shown.out).out == text


def test_formats_by_name_and_ending():
    endings = ["a.JSON", "a.tex", "a.csv", "a.g", "a.sage", "a.txt", None]
    assert [format_for(path, None) for path in endings] == [*FORMATS[1:], "text", "text"]
    assert format_for("a.json", "csv") == "csv"
    with pytest.raises(InputError, match="did you mean 'latex'"):
        format_for(None, "latx")


def test_users_text_stays_text_in_csv_sage_and_html():
    fields = [row[0] for row in csv.reader(render(impossible(), "csv").splitlines())]
    assert len(fields) == 3
    assert not any(text.startswith(("=", "+", "-", "@")) for text in fields)
    program = render(awkward_answer(), "sage")
    names = {"matrix": lambda _, rows: rows, "ZZ": None}
    assert all(isinstance(node, ast.Assign) for node in ast.parse(program.encode()).body)
    exec(program, names)
    assert (names["A"], names["remarks"][1]) == ([[1, 2]], f"Found by search: {AWKWARD}")
    assert "<b>" not in awkward_answer()._repr_html_()


@pytest.mark.parametrize("path", sorted((Path(__file__).parent / "stored").iterdir()), ids=str)
def test_files_of_the_first_release_still_open(path):
    """Never rewrite these files: they stand for those that users keep."""
    loaded = read_array(path)
    assert loaded.verify().valid
    assert not loaded.assumed
    if path.stem == "compatible":
        assert loaded.array.to_numpy().tolist() == H_3_3
        assert loaded.problem == Problem.parse("H(3;3)", simple="any", compatible=True)
        assert (
            loaded.array.column_orders != [[0, 1, 2]] * 3
            or loaded.array.row_orders != [[0, 1, 2]] * 3
        )


def run_in(folder, *command, stdin=""):
    return subprocess.run(
        command,
        cwd=folder,
        input=stdin,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=120,
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_alone_and_inside_a_paper(tmp_path):
    everything = [awkward_answer(), impossible(), *answers(), *answers_of_new_kinds()]
    for number, answer in enumerate(everything):
        write(answer, tmp_path / f"{number}.tex")
    inputs = "".join(f"\\input{{{number}}}\n" for number in range(len(everything)))
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{amsart}}\\begin{{document}}\n{inputs}"
        "\\typeout{THE END}\\end{document}"
    )
    alone, paper = (run_in(tmp_path, "pdflatex", "-halt-on-error", name) for name in ("0", "paper"))
    assert (alone.returncode, paper.returncode) == (0, 0), alone.stdout + paper.stdout
    assert "THE END" in paper.stdout
    assert "Overfull" not in alone.stdout


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_gap_checks_each_array_and_refuses_damage(tmp_path):
    good = [awkward_answer(), *answers(), *answers_of_new_kinds()]
    plain = answer_for(Problem.parse("H(3;3)"), H_3_3)
    squares = answer_for(
        Problem("4^4", "4^4"),
        [[1, -2, 4, -3], [-5, 6, -8, 7], [-9, 10, -12, 11], [13, -14, 16, -15]],
    )
    unsimple = answer_for(
        Problem([4], [1] * 4, group="Z11", support="1..4", sum="any"), [[1, 2, -3, 4]]
    )
    false_claims = {
        "weights": (plain, {"rows": "3,2,4"}),
        "support": (plain, {"support": "1..8, 9:2"}),
        "zero sum in Z": (plain, {"integer": True}),
        "nonzero sum": (plain, {"sum": "nonzero"}),
        "period 19": (plain, {"period": 19}),
        "alternating": (plain, {"alternating": True}),
        "compatible": (squares, {"compatible": True}),
        "simple": (unsimple, {"simple": "any"}),
        "shiftable": (unsimple, {"shiftable": True}),
        "row sums": (unsimple, {"row_sums": 5}),
        "column sums": (unsimple, {"column_sums": "1,2,3,4"}),
        "set of 2 arrays": (squares, {"rows": "4^2", "columns": "4^2", "arrays": 2}),
        "cycles": (unsimple, {"cycles": True}),
    }
    bad = [replace(x, problem=x.problem.replace(**claim)) for x, claim in false_claims.values()]
    for number, answer in enumerate([*good, impossible(), *bad]):
        write(answer, tmp_path / f"{number}.g")
    script = 'SetPrintFormattingStatus("*stdout*", false);\n'
    script += "".join(f'Read("{number}.g");\n' for number in range(len(good) + 1 + len(bad)))
    run = run_in(tmp_path, "gap", "-q", "-b", "-A", "-T", "-x", "4000", stdin=script)
    checked = re.findall("GAP checked: (.*)", run.stdout)
    assert len(checked) == len(good), run.stderr
    for names, answer in zip(checked, good, strict=True):
        unchecked = set(answer.verified) - set(names.split(", "))
        assert unchecked <= {"skeleton", "frame", "alternating", "strictly weak"}
    errors = re.findall("^Error, (.*)", run.stdout + run.stderr, re.MULTILINE)
    assert errors == [f"the array fails: {name}" for name in false_claims]
    assert "Syntax" not in run.stdout + run.stderr
