import json
from itertools import islice, product
from math import factorial

import numpy as np
import pytest
from typer.testing import CliRunner

from gha_cp import Array, InputError, Problem, verify
from gha_cp.base.budget import Budget
from gha_cp.cli.app import app
from gha_cp.cpsat.candidates import OfferedEntries, list_blocks
from gha_cp.cpsat.cells import CellModel
from gha_cp.cpsat.cover import BlockCover
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.solver import solutions
from gha_cp.solving.counting import IncompleteError, arrays, count
from tests.cpsat.test_solver import solver_threads

ENDLESS = Problem.nasm("4^10", "4^10")


def exact(problem, engine="cp-sat"):
    counted = count(problem, engine)
    assert counted.complete
    return counted.count


def gha(*arguments):
    return CliRunner().invoke(app, list(arguments))


def test_heffter_arrays_of_order_three():
    problem = Problem.parse("H(3;3)")
    assert exact(problem) == len(set(arrays(problem))) == 432


@pytest.mark.parametrize(("n", "expected"), [(2, 1), (3, 6), (4, 90), (5, 2040)])
def test_zero_one_matrices_match_oeis_a001499(n, expected):
    assert exact(Problem([2] * n, [2] * n, group="Z2", support={1: 2 * n}, sum="any")) == expected


@pytest.mark.parametrize(("n", "expected"), [(1, 1), (2, 2), (3, 7), (4, 42), (5, 429)])
def test_alternating_sign_matrices_match_oeis_a005130(n, expected):
    frame = dict.fromkeys(["left", "right", "top", "bottom"], "+")
    # Line i of such a matrix has at most 2i - 1 entries, counted from either edge.
    weights = list(product(*(range(1, 2 * min(i, n - 1 - i) + 2, 2) for i in range(n))))
    pairs = [(h, k) for h, k in product(weights, repeat=2) if sum(h) == sum(k)]
    assert sum(exact(Problem.nasm(h, k, frame=frame)) for h, k in pairs) == expected


@pytest.mark.parametrize(("d", "expected"), [(1, 384), (2, 216), (3, 16), (4, 2)])
def test_uniform_nasms(d, expected):
    assert exact(Problem.nasm([d] * 4, [d] * 4)) == expected


@pytest.mark.parametrize(("n", "expected"), list(enumerate([1, 0, 0, 8, 21, 0, 0], 1)))
def test_covers_by_triples_match_oeis_a108235(n, expected):
    problem, draft = Problem([3] * n, [1] * 3 * n, integer=True), Draft(Budget.start())
    items = np.arange(3 * n).repeat(2)
    stock = OfferedEntries((items + 1) * np.tile([1, -1], 3 * n), items, items)
    blocks = list_blocks(problem, stock, 3, 1000)
    BlockCover(draft, stock, problem.rows, {3: blocks[stock.entries[blocks[:, 0]] > 0]})
    assert sum(1 for _ in solutions(draft, draft.budget)) == expected


def test_block_and_cell_models_count_alike():
    problem, budget = Problem.parse("H(3,4;4,3)", integer=True), Budget.start()
    cells = CellModel.for_listing(problem, budget, symmetry_breaking=True)
    orbits = sum(1 for _ in solutions(cells.draft, budget))
    assert exact(problem) == orbits * 2 * factorial(3) * factorial(4) > 0


def test_a_count_cut_short_says_so():
    counted = count(ENDLESS, time_limit=0.3)
    assert not counted.complete
    assert "time limit" in counted.reason


def test_a_listing_cut_short_raises():
    with pytest.raises(IncompleteError, match="time limit"):
        list(arrays(ENDLESS, time_limit=0.3))


def test_a_listing_is_lazy_and_stops_its_solver():
    listing = arrays(ENDLESS)
    assert all(verify(array, ENDLESS).valid for array in islice(listing, 3))
    listing.close()
    assert not solver_threads()


def test_conditions_answer_first_unless_cp_sat_is_named():
    problem = Problem.parse("H(3;3)", integer=True)
    assert exact(problem, "auto") == exact(problem, "cp-sat") == 0
    assert "CP-SAT" not in count(problem).reason
    assert "CP-SAT" in count(problem, "cp-sat").reason


@pytest.mark.parametrize("function", [count, arrays])
def test_bad_arguments_are_refused_at_the_call(function):
    with pytest.raises(InputError, match="takes a Problem"):
        function("H(3;3)")
    with pytest.raises(InputError, match="search cannot count"):
        function(ENDLESS, "search")


@pytest.mark.parametrize(
    ("arguments", "status", "expected", "complete"),
    [
        (["count", "H(3;3)"], 0, 432, True),
        (["count", "H_8(4;3)"], 1, 0, True),
        (["count", "H(1000;3)"], 3, 0, False),
        (["nasm", "--rows", "2^4", "--columns", "2^4", "--count"], 0, 216, True),
    ],
)
def test_count_commands(arguments, status, expected, complete):
    result = gha(*arguments, "--format", "json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["count"], document["complete"]) == (
        status,
        expected,
        complete,
    )


@pytest.mark.parametrize("command", ["solve", "nasm", "count"])
def test_all_streams_one_document_a_line(command, tmp_path):
    result = gha(command, "NASM(4,4;3,3)", "--all")
    documents = [json.loads(line) for line in result.stdout.splitlines()]
    problem = Problem.from_dict(documents[0]["problem"])
    listed = {Array.from_dict(document["array"], problem.group) for document in documents}
    assert (result.exit_code, len(documents), len(listed)) == (0, 16, 16)
    assert all(verify(array, problem).valid for array in listed)
    gha(command, "NASM(4,4;3,3)", "--all", "-o", str(tmp_path / "all.jsonl"))
    assert (tmp_path / "all.jsonl").read_text() == result.stdout


def test_an_incomplete_stream_exits_3_even_when_quiet():
    result = gha("nasm", "NASM(10,10;4,4)", "--all", "--time-limit", "0.2", "--quiet")
    assert result.exit_code == 3
    assert "incomplete" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "H(3;3)", "--all", "--certificate", "proof"],
        ["nasm", "NASM(4,4;3,3)", "--all", "--count"],
        ["solve", "H(3;3)", "--all", "--format", "latex"],
        ["count", "H(3;3)", "--format", "csv"],
    ],
)
def test_options_that_do_not_go_together(arguments):
    assert isinstance(gha(*arguments).exception, InputError)


@pytest.mark.parametrize(
    "arguments", [["solve", "H_9(3;3)"], ["nasm", "--rows", "2,3", "--columns", "2,1,2"]]
)
def test_certificate_reaches_solve(arguments, tmp_path):
    pytest.importorskip("dratify")
    result = gha(*arguments, "--certificate", str(tmp_path), "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["evidence"]) == (1, "certificate")
    assert list(tmp_path.glob("*.drat"))
