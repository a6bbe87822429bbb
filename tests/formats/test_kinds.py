"""Weak arrays, sets and given sums in files, and properties that no format knows."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from gha_cp import InputError, Problem
from gha_cp.core.properties import PROPERTIES, Property
from gha_cp.formats import read_array, render, write
from gha_cp.formats.writing import FORMATS
from tests.formats.samples import H_3_3, answer_for, answers, answers_of_new_kinds
from tests.running import gha

STORED = Path(__file__).with_name("stored_kinds")
MAGIC = {"support": "1..9", "signed": True, "integer": True, "row_sums": 15, "column_sums": 15}
PROBLEMS = {
    "weak": lambda: Problem.parse("H_6(3;3)", strictly_weak=True),
    "set": lambda: Problem.parse("IHS(4,3;2)"),
    "sums": lambda: Problem.parse("H(3;3)", **MAGIC),
    "shiftable": lambda: Problem.parse("SH(4;4)"),
}
# What release 1.0 accepts in a document's problem and in its array.
FIRST_KEYS = {
    "problem": "rows columns group support relative subgroup multiplicity signed sum integer "
    "simple alternating compatible period cycles skeleton frame",
    "array": "shape cells row_orders column_orders",
}


def test_the_samples_have_each_kind():
    names = {name for answer in answers_of_new_kinds() for name in answer.problem.properties}
    assert names >= {"shiftable", "row_sums", "column_sums", "arrays", "weak", "strictly_weak"}
    assert any(len(answer.array.flipped) for answer in answers_of_new_kinds())


def test_csv_keeps_the_cells_of_each_kind(tmp_path):
    for answer in answers_of_new_kinds():
        write(answer, tmp_path / "array.csv")
        assert read_array(tmp_path / "array.csv", problem=answer.problem).array == answer.array


@pytest.mark.parametrize("path", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_stored_files_of_each_kind_still_open(path):
    """Never rewrite these files: they stand for those that users keep."""
    loaded = read_array(path)
    assert (loaded.problem, loaded.assumed) == (PROBLEMS[path.stem](), ())
    assert loaded.verify(cross_check=True).valid
    assert loaded.array == read_array(path.with_suffix(".json")).array


def test_json_has_the_rows_reading_and_lists_the_cells_that_columns_negate():
    array = json.loads((STORED / "weak.json").read_text())["array"]
    rows, columns = [0] * 3, [0] * 3
    for i, j, entry in array["cells"]:
        rows[i] += entry
        columns[j] += -entry if [i, j] in array["flipped"] else entry
    assert array["flipped"] and [total % 24 for total in rows + columns] == [0] * 6


def test_json_has_a_set_down_the_diagonal():
    array = json.loads((STORED / "set.json").read_text())["array"]
    assert array["shape"] == [8, 6]
    assert all(i // 4 == j // 3 for i, j, _ in array["cells"])


def test_a_document_with_no_new_property_has_no_new_key():
    for answer in answers():
        document = json.loads(render(answer, "json"))
        for part, keys in FIRST_KEYS.items():
            assert set(document[part]) <= set(keys.split())


@pytest.mark.parametrize(
    "text",
    [
        "\u00b18 \u22131 \u22137\n2 -5 3\n6 4 9",
        "+-8,-+1,-+7\n2,-5,3\n6,4,9",
        r"\begin{array}{ccc} \pm 8 & \mp1 & {\mp}7 \\ 2 & -5 & 3 \\ 6 & 4 & 9 \end{array}",
        "<table><tr><td>&plusmn;8<td>&mp;1<td>&mp;7<tr><td>2<td>-5<td>3<tr><td>6<td>4<td>9</table>",
    ],
)
def test_two_signs_make_a_weak_array_with_the_row_s_sign_on_top(text):
    run = gha("show", "-", "--format", "json", stdin=text)
    array = json.loads(run.out)["array"]
    assert (array["cells"][0], array["flipped"]) == ([0, 0, 8], [[0, 0], [0, 1], [0, 2]])
    assert gha("verify", "-", stdin=text).status == 0
    assert gha("verify", "-", "H(3;3)", stdin=text).status == 1


def test_the_arrays_of_a_file_are_one_set_when_that_is_asked():
    text = (STORED / "set.txt").read_text()
    bare = "\n".join(line if line[:1] == "|" else "" for line in text.split("\n"))
    assert "holds 2 arrays" in gha("verify", "-", stdin=bare).err
    assert gha("verify", "-", "IHS(4,3;2)", stdin=bare).status == 0
    assert gha("verify", "-", "--arrays", 2, stdin=bare).status == 0
    assert "are missing" in gha("verify", "-", stdin=text.partition("Array 2")[0]).err


@pytest.fixture
def unheard():
    class Unheard(Property):
        name, help = "unheard", ""

    PROPERTIES.append(declared := Unheard())
    answer = answer_for(Problem.parse("H(3;3)"), H_3_3)
    yield declared, lambda: replace(answer, problem=answer.problem.replace(unheard=True))
    PROPERTIES.remove(declared)


@pytest.mark.parametrize("format", FORMATS)
def test_every_writer_declines_a_property_that_changes_the_meaning(format, unheard):
    with pytest.raises(InputError, match=f"the {format} format does not handle --unheard"):
        render(unheard[1](), format)


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "csv"])
def test_a_mere_restriction_is_kept_in_the_file_or_declined_by_a_format_that_checks(
    format, unheard, tmp_path
):
    declared, answer = unheard
    declared.restricts = True
    if format == "gap":
        with pytest.raises(InputError, match="does not handle --unheard"):
            render(answer(), format)
    else:
        write(answer(), tmp_path / "array", format)
        assert read_array(tmp_path / "array").problem == answer().problem
