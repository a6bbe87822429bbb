"""A skeleton is read as it was meant, or refused."""

import pytest

from gha_cp import InputError, Problem, solve
from tests.running import gha


def solved_with(tmp_path, text, *arguments):
    (tmp_path / "given.csv").write_text(text)
    return gha("solve", *arguments, "--skeleton", tmp_path / "given.csv")


def test_ones_that_could_be_entries_or_a_pattern_are_refused(tmp_path):
    run = solved_with(tmp_path, "1,1\n1,1\n", "^4H(2;2)")
    assert run.status == 2 and "two readings" in run.err


def test_a_partial_pattern_leaves_the_other_cells_open(tmp_path):
    run = solved_with(tmp_path, "1,0,0\n0,1,0\n0,0,0\n", "H(3;3)")
    assert run.status == 0 and "with given cells: exists" in run.out


def test_a_one_that_can_be_an_entry_is_one_and_the_heading_says_so(tmp_path):
    run = solved_with(tmp_path, "1,0,0\n0,0,0\n0,0,0\n", "H(3;3)")
    assert run.status == 0 and "with given entries: exists" in run.out


def test_a_pattern_is_a_pattern_where_alternating_signs_rule_out_the_entries():
    assert solve(Problem.nasm("2,2", "2,2", skeleton=[[1, 1], [1, 1]])).status == "exists"


def test_an_integer_entry_is_never_reduced(tmp_path):
    text = "4,8,.,13\n-9,3,6,.\n.,-11,1,10\n5,.,-7,2\n"
    run = solved_with(tmp_path, text, "H(4;3)", "--integer")
    assert run.status == 2 and "row 1, column 4: 13 is outside -12..12" in run.err
    assert solved_with(tmp_path, text, "H(4;3)").status == 0
    with pytest.raises(InputError, match="-13 is outside"):
        Problem.parse("IH(4;3)", skeleton={"cells": [[0, 0, -13]], "complete": False})


def test_the_heading_says_when_a_line_may_run_backward():
    options = {"simple": "natural", "compatible": True, "multiplicity": 2}
    assert "up to direction" in str(Problem.parse("H(3;3)", group="Dih5", **options))
    assert "up to direction" not in str(Problem.parse("H(3;3)", group="Z10", **options))


def test_a_file_is_refused_where_it_says_more_than_a_skeleton_can_hold(tmp_path):
    run = solved_with(tmp_path, "\u00b11,*,*\n*,*,*\n*,*,*\n", "WH(3;3)")
    assert run.status == 2 and "no flipped cell" in run.err
    other_field = "[[Z(7), Z(7)^2, Z(7)^3], [Z(7), Z(7), Z(7)], [Z(7), Z(7), Z(7)]]"
    run = solved_with(tmp_path, other_field, "H(3;3)")
    assert run.status == 2 and "lie in Z7, not in Z19" in run.err


@pytest.mark.parametrize(
    "text", ['{"cells": [[0, 1, 5]]}', '{"matrix": [[0, 5, 0], [0, 0, 0], [0, 0, 0]]}']
)
def test_json_gives_cells_as_a_list_or_as_a_matrix(tmp_path, text):
    (tmp_path / "given.json").write_text(text)
    given = Problem.parse("H(3;3)", skeleton=tmp_path / "given.json").skeleton
    assert (given.columns.tolist(), given.entries.tolist(), given.complete) == ([1], [5], False)
