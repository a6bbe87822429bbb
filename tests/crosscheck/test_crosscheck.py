"""The cross-check passes what is right, and catches a fault in each of the three parties."""

from dataclasses import replace
from itertools import islice

import pytest

from gha_cp import Answer, Array, InputError, Problem, Status, constructions
from gha_cp.constructions import simple, table
from gha_cp.core import verification
from gha_cp.cpsat import cells
from gha_cp.experiments.crosscheck import (
    checks,
    crosscheck_array,
    crosscheck_construction,
    crosscheck_theorems,
    installed,
    running,
)
from gha_cp.experiments.crosscheck.theorems import THEOREMS
from gha_cp.formats import read_array
from gha_cp.theorems import members, records

H33 = Problem.parse("H(3;3)")
VALID = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]
INVALID = [[-8, 1, 7], [2, -5, 3], [6, 9, 4]]


def failed(result):
    return {remark.check for remark in result.disagreements}


def counts(result):
    table = result.table()
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def keep_cases(monkeypatch, names, count):
    """The first few cases of some theorems, which keeps the tests quick."""
    few = {n: lambda *a, n=n: islice(THEOREMS[n](*a), count) for n in names}
    monkeypatch.setattr(running, "THEOREMS", few)
    monkeypatch.setattr(running, "installed_theorems", list)


def without_last_cell(array):
    return Array(array.group, array.shape, array.rows[:-1], array.columns[:-1], array.entries[:-1])


def test_every_theorem_passes_all_four_checks(monkeypatch):
    keep_cases(monkeypatch, THEOREMS, 3)
    result = crosscheck_theorems()
    assert result.agreed, result.disagreements + result.unknown
    assert [row["construction"] for row in counts(result)] == list(THEOREMS)
    for row in counts(result):
        assert row["arrays"] == row["verified"] == row["pinned"] > 0
        assert row["damaged"] > 0 and row["free"] > 0


@pytest.mark.parametrize("entry", table.CONSTRUCTIONS, ids=lambda entry: entry.theorem)
def test_a_broken_construction_of_solve_is_caught(entry, monkeypatch):
    def broken(problem):
        return without_last_cell(entry.build(problem))

    keep_cases(monkeypatch, [entry.theorem], 6 if entry.theorem == "Theorem 3.8" else 2)
    monkeypatch.setattr(table, "CONSTRUCTIONS", [replace(entry, build=broken)])
    result = crosscheck_theorems()
    assert not result
    assert {remark.construction for remark in result.disagreements} == {entry.theorem}
    assert "verified" in failed(result) and "damaged" not in failed(result)


@pytest.mark.parametrize("name", ["period-2", "archdeacon"])
def test_an_installed_theorem_is_checked_and_a_broken_member_caught(name, monkeypatch):
    monkeypatch.setattr(installed, "uniform_weights", lambda _: [([4] * 3, [3] * 4)])
    [row] = counts(crosscheck_theorems(theorem=name))
    assert row["construction"] == name and row["disagree"] == row["unknown"] == 0
    assert row["arrays"] == row["verified"] == row["pinned"] == row["free"] > 0
    monkeypatch.setattr(members, "array_of", lambda *x: without_last_cell(records.array_of(*x)))
    assert failed(crosscheck_theorems(theorem=name)) == {"verified"}


def test_a_subtly_broken_theorem_is_caught(monkeypatch):
    """Without the move of Remark 4.6, the array is zero-sum but not globally simple."""
    monkeypatch.setattr(simple, "with_middle_row_last", lambda a: a.with_orders(None, None))
    result = crosscheck_theorems(theorem="4.6")
    assert failed(result) == {"verified", "pinned"}
    assert all("is not simple" in r.message for r in result.disagreements if r.check == "verified")


def test_a_model_that_forgets_the_sums_is_caught(monkeypatch):
    monkeypatch.setattr(cells, "add_unordered_sum", lambda *_: None)
    result = crosscheck_array(VALID, H33)
    assert "damaged" in failed(result) and not failed(result) & {"verified", "pinned"}


def test_a_model_that_asks_too_much_is_caught(monkeypatch):
    def positive(arithmetic, problem, entries, given):
        arithmetic.draft.model.add(entries[0].variable > 0)

    monkeypatch.setattr(cells, "add_unordered_sum", positive)
    assert "pinned" in failed(crosscheck_array(VALID, H33))


def test_a_verifier_that_forgets_the_sums_is_caught(monkeypatch):
    monkeypatch.setattr(verification.lines, "sum_faults", lambda *_: ())
    assert failed(crosscheck_array(VALID, H33)) == {"damaged"}


@pytest.mark.parametrize(("status", "disagree"), [(Status.IMPOSSIBLE, 1), (Status.UNKNOWN, 0)])
def test_a_free_model_that_finds_nothing_never_agrees(status, disagree, monkeypatch):
    answer = Answer(H33, status, "cp-sat", None, "said so")
    monkeypatch.setattr(checks, "solve", lambda *_, **__: answer)
    result = crosscheck_array(VALID, H33)
    (row,) = counts(result)
    assert not result.agreed
    assert (row["free"], row["disagree"], row["unknown"]) == (0, disagree, 1 - disagree)


def test_running_out_of_time_is_counted_apart():
    result = crosscheck_array(VALID, H33, time_limit=1e-9)
    assert not result.agreed and not result.disagreements
    assert [remark.check for remark in result.unknown] == ["pinned", "free"]


def test_one_array():
    assert crosscheck_array(VALID, H33).agreed
    result = crosscheck_array(INVALID, H33)
    assert failed(result) == {"verified", "pinned"}
    assert "column 2 sums to 5" in str(result.disagreements[0])
    assert failed(crosscheck_array([[1, 2, -3]], H33)) == {"verified"}


def test_orderings_are_looked_for_unless_the_array_has_its_own():
    array = constructions.zero_sum_simple("4^4", "4^4")
    problem, bare = Problem.parse("H(4;4)", simple="any"), array.with_orders(None, None)
    assert crosscheck_array(bare, problem).agreed
    assert failed(crosscheck_array(array, problem.replace(simple="global"))) >= {"pinned"}


def test_a_file_that_only_looks_valid_once_reduced(tmp_path):
    (tmp_path / "a.csv").write_text("2,-1\n1,2\n")
    result = crosscheck_array(read_array(tmp_path / "a.csv", problem=Problem.nasm("2,2", "2,2")))
    assert "verified" in failed(result)


def test_a_users_function():
    def ours(problem):
        if problem.cells == 6:
            raise IndexError("off the end")
        return [[x * (-1) ** x for x in range(1, problem.cells + 1)]]

    problems = [Problem([n], [1] * n, sum="nonzero", simple="global") for n in range(1, 7)]
    assert crosscheck_construction(ours, problems[:5]).agreed
    result = crosscheck_construction(ours, iter(problems))
    (remark,) = result.disagreements
    assert (remark.construction, remark.problem) == ("ours", problems[5])
    assert "IndexError: off the end" in remark.message
    assert failed(crosscheck_construction(lambda _: None, [H33])) == {"verified"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: crosscheck_theorems(3), "at least 4"),
        (lambda: crosscheck_theorems(13), "past the limit"),
        (lambda: crosscheck_theorems(theorem="9.9"), "choose from 1.2"),
        (lambda: crosscheck_array(VALID), "takes a Problem"),
        (lambda: crosscheck_construction(print, []), "no problem"),
        (lambda: crosscheck_construction(print, H33), "list of Problems"),
        (lambda: crosscheck_construction(print, ["H(3;3)"]), "takes a Problem"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
