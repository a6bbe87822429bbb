"""What a report says, and that damage to a large array is noticed."""

import numpy as np
import pytest

from gha_cp import Array, InputError, InternalError, Problem, Side, solve, verify
from gha_cp.constructions import zero_sum_simple
from gha_cp.core.verification import certified
from gha_cp.groups import CyclicGroup

HEFFTER = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]
PROBLEM = Problem.parse("H(3;3)")


def messages(array, problem, **options):
    return [str(violation) for violation in verify(array, problem, **options).violations]


def test_a_valid_array_lists_what_holds():
    report = verify(HEFFTER, PROBLEM.replace(simple="global", compatible=True))
    assert report.violations == []
    assert report.holds == ("weights", "support", "zero sum", "globally simple", "compatible")


def test_a_wrong_sign_is_located_in_its_row_and_column():
    report = verify([[-8, 1, 7], [2, -5, -3], [6, 4, 9]], PROBLEM)
    assert [(v.side, v.line, v.message) for v in report.violations] == [
        (Side.ROW, 1, "row 2 sums to -6"),
        (Side.COLUMN, 2, "column 3 sums to -6"),
    ]
    assert report.holds == ("weights", "support")


def test_integer_sums_are_taken_in_z():
    assert messages(HEFFTER, PROBLEM.replace(integer=True)) == [
        "row 3 sums to 19",
        "column 3 sums to 19",
    ]


def test_a_repeated_entry_names_it_and_the_missing_one():
    assert messages([[1, 1], [3, 4]], Problem.parse("H(2;2)", sum="any")) == [
        "1 (up to sign) fills 2 cells instead of 1, first at row 1, column 1",
        "2 (up to sign) fills 0 cells instead of 1",
    ]


def test_another_shape_group_or_size_of_support_is_invalid():
    assert messages(HEFFTER, Problem.parse("H(4;3)"))[0] == "the array is 3 x 3, not 4 x 4"
    array = Array.from_rows(HEFFTER, "Z21")
    assert messages(array, PROBLEM) == ["the array is over Z21, not Z19"]
    assert "but the array has 9" in messages(HEFFTER, PROBLEM.replace(group="Z9000001"))[0]


def test_an_array_with_no_entry_is_invalid_whatever_is_asked():
    for group, support in (("Z19", "1..9"), ("Dih9", "a..a^4")):
        asked = {"simple": "natural", "compatible": True, "cycles": True, "alternating": True}
        report = verify([[0] * 3] * 3, PROBLEM.replace(group=group, support=support, **asked))
        assert "row 1 has 0 filled cells, not 3" in map(str, report.violations)


def test_a_natural_ordering_may_start_anywhere_but_a_global_one_may_not():
    line = [[1, 2, -3, 4]]
    natural = Problem("4", "1^4", sum="nonzero", simple="natural")
    assert verify(line, natural).array.row_orders == [[1, 2, 3, 0]]
    assert not verify(line, natural.replace(simple="global"))
    claimed = Array.from_rows(line).with_line_orders([[0, 1, 2, 3]], [[0]] * 4)
    assert messages(claimed, natural) == ["row 1 is not simple: its entries 1 to 3 sum to zero"]
    assert verify(claimed, natural, reorder=True)


def test_a_wrong_sum_does_not_hide_a_simple_rotation():
    report = verify([[1, 2, -3, 4]], Problem("4", "1^4", simple="natural"))
    assert {violation.property for violation in report.violations} == {"zero sum"}


def test_each_damaged_cell_of_a_large_array_is_noticed():
    array, problem = zero_sum_simple("8^100", "8^100"), Problem.parse("H(100;8)", sum="any")
    for cell in range(0, 800, 37):
        entries = array.entries.copy()
        entries[cell] = abs(entries[cell]) % 800 + 1
        copy = Array(array.group, array.shape, array.rows, array.columns, entries)
        assert {v.property for v in verify(copy, problem).violations} == {"support"}


def test_many_violations_are_summed_up():
    array = Array(CyclicGroup(401), (200, 200), range(200), range(200), np.arange(1, 201))
    said = messages(array, Problem.parse("H(200;1)"))
    assert len(said) == 102
    assert said[50] == "zero sum fails in 150 more places"


def test_an_engine_s_invalid_array_is_an_internal_error():
    with pytest.raises(InternalError, match="the search gave an invalid array"):
        certified(Array.from_rows(HEFFTER), PROBLEM.replace(integer=True), "the search")


def test_swapped_arguments_are_bad_input():
    with pytest.raises(InputError, match="an array and then a Problem"):
        verify(PROBLEM, HEFFTER)


def test_an_integer_entry_that_is_off_by_v_is_not_reduced():
    problem = Problem.parse("H(4;3)", integer=True)
    matrix = [[12, -8, -4, 0], [-10, 11, 0, -1], [0, -3, 9, -6], [-2, 0, -5, 7]]
    assert verify(matrix, problem).valid
    assert verify([[x % 25 for x in row] for row in matrix], problem).valid
    matrix[1][0] += 25
    assert verify(matrix, problem.replace(integer=False)).valid
    with pytest.raises(InputError, match=r"holds 15, outside -12\.\.12"):
        verify(matrix, problem)


def test_lines_that_are_simple_only_backward_are_not_called_naturally_simple():
    support = "a,a^2:2,b,a*b:3,a^2*b:2"
    problem = Problem.parse("H(3;3)", group="Dih3", signed=True, support=support, simple="natural")
    answer = solve(problem.replace(compatible=True), "cp-sat", workers=1)
    assert "naturally simple up to direction" in answer.verified
    assert not verify(answer.array, problem, reorder=True).valid
