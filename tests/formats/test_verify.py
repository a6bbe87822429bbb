"""`gha verify`: what it infers, what it says, and that damage does not pass."""

import json
from itertools import combinations, product

import pytest

from gha_cp import InputError, Problem, plain_verifier
from gha_cp.constructions import nonzero_sum_simple, uniform_nasm, zero_sum_simple
from gha_cp.formats import render
from gha_cp.formats.reading import interpret
from gha_cp.formats.text.grids import grid_in
from tests.formats.samples import H_3_3, H_4_3, answer_for
from tests.running import csv_of, gha

KINDS = {
    "H(3;3)": H_3_3,
    "H(4;3)": H_4_3,
    # Read with t = 1, these four fail in very few lines, as if they were damaged.
    "H_2(3,4)": [[-8, 5, -3, 6], [1, 10, -9, -2], [7, 11, 12, -4]],
    "H_4(3,4)": [[-4, 11, 8, 13], [9, -10, -2, 3], [-5, -1, -6, 12]],
    "^2H_2(3,4)": [[1, -5, 6, -2], [3, 4, 2, 5], [-4, 1, 6, -3]],
    "^3H_3(3;3)": [[2, -4, 2], [2, -1, -1], [-4, -4, -1]],
    "NASM(6,9;6,4)": uniform_nasm(6, 9, 6, 4).to_numpy().tolist(),
}


def loaded(matrix, **options):
    return interpret(grid_in(csv_of(matrix), "the array"), None, options)


def changed(matrix, *changes):
    copy = [list(row) for row in matrix]
    for (i, j), entry in changes:
        copy[i][j] = entry
    return copy


def slips(matrix, v):
    """Each cell emptied, filled or changed to another element, and each swap of two cells."""
    cells = list(product(range(len(matrix)), range(len(matrix[0]))))
    for i, j in cells:
        for entry in range(-(v // 2) - 2, v // 2 + 3):
            if (entry - matrix[i][j]) % v:
                yield changed(matrix, ((i, j), entry))
    for (i, j), (k, m) in combinations(cells, 2) if v > 3 else ():
        if (matrix[i][j] - matrix[k][m]) % v:
            yield changed(matrix, ((i, j), matrix[k][m]), ((k, m), matrix[i][j]))


@pytest.mark.parametrize("notation", KINDS)
def test_the_kind_is_inferred_from_signed_entries_and_from_residues(notation):
    matrix, problem = KINDS[notation], Problem.parse(notation)
    residues = [[x % problem.group.order for x in row] for row in matrix]
    for written in [matrix] + [residues] * (not problem.is_nasm):
        array = loaded(written)
        assert array.problem == problem
        assert array.verify().valid
        assert array.assumed


@pytest.mark.parametrize("notation", KINDS)
def test_no_single_slip_passes_as_another_kind(notation):
    for damaged in slips(KINDS[notation], Problem.parse(notation).group.order):
        array = loaded(damaged)
        # Without the first or last cell of a line, a NASM is still one, of other weights.
        named = array.problem.is_nasm and "one cell from uniform" in array.assumed[0]
        assert named or not array.verify().valid, damaged


def test_an_exact_fit_one_slip_from_a_plainer_kind_is_only_offered():
    mistyped = csv_of([[1, 2, 3], [4, 5, 6], [10, 8, 9]])
    run = gha("verify", "-", "--sum", "any", stdin=mistyped)
    assert run.status == 1
    assert "It is valid with --relative 3" in run.out
    assert gha("verify", "-", "--sum", "any", "--relative", "3", stdin=mistyped).status == 0


def test_a_lost_row_or_cell_does_not_pass():
    assert not loaded(H_4_3[:-1]).verify().valid
    twofold = [[8, 7, 2, 3, -4], [-7, 5, -3, -5, -6], [-1, 4, 1, 2, -6]]
    assert loaded(twofold).verify().valid
    assert not loaded(changed(twofold, ((0, 0), 0))).verify().valid
    matrix = nonzero_sum_simple("3^4", "3^4").to_numpy().tolist()
    assert loaded(matrix, sum="nonzero").verify().valid
    without_largest = [[x * (abs(x) != 12) for x in row] for row in matrix]
    assert not loaded(without_largest, sum="nonzero").verify().valid


def test_weights_one_cell_from_uniform_pass_when_the_sums_are_zero():
    array = loaded([[-5, -8, 0, 13], [6, 0, 11, 10], [0, 12, -9, -3], [-1, -4, -2, 7]])
    assert array.problem == Problem("3,3,3,4", "3,3,3,4")
    assert array.verify().valid


def test_a_valid_array_lists_its_properties_and_the_assumptions():
    run = gha("verify", "-", stdin=csv_of(H_4_3))
    assert (run.status, run.err) == (0, "")
    assert run.out.startswith("H(4;3) over Z25: valid\nHolds: weights, support, zero sum\n")
    assert "though not asked: zero sum in Z" in run.out
    assert "The group is Z25, with t = 1 and lambda = 1." in run.out


def test_a_failure_is_located():
    damaged = csv_of(changed(H_4_3, ((2, 3), -10)))
    run = gha("verify", "-", "--integer", stdin=damaged)
    assert run.status == 1
    assert "Holds: weights, support\nFails: zero sum in Z\n  row 3 sums to -20\n" in run.out
    verdict = json.loads(gha("verify", "-", "--format", "json", stdin=damaged).out)
    assert verdict["status"] == "invalid"
    assert [(x["side"], x["line"]) for x in verdict["violations"]] == [("row", 2), ("column", 3)]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["H(3;3)"], 0),
        (["--integer"], 1),
        (["H(4;3)"], 1),
        (["H_3(3;3)"], 1),
        (["--group", "Z21"], 1),
        (["--group", "Z7"], 2),
        (["--sum", "nonzero"], 1),
        (["--simple", "any", "--compatible"], 0),
        (["--simple", "sometimes"], 2),
        (["--format", "latex"], 2),
    ],
)
def test_exit_codes(arguments, code):
    assert gha("verify", "-", *arguments, stdin=csv_of(H_3_3)).status == code


def test_another_kind_is_offered_but_not_assumed():
    run = gha("verify", "-", stdin=csv_of(nonzero_sum_simple("3^4", "3^4").to_numpy()))
    assert run.status == 1
    assert "It is valid with --sum nonzero" in run.out


def test_orderings_are_looked_for_and_the_search_may_run_out():
    text = csv_of(zero_sum_simple("8^8", "8^8").to_numpy())
    assert gha("verify", "-", "--simple", "global", stdin=text).status == 1
    run = gha("verify", "-", "--simple", "any", stdin=text)
    assert run.status == 0
    assert "Orderings, where they are not the natural ones" in run.out
    text = csv_of(zero_sum_simple("60^60", "60^60").to_numpy())
    run = gha("verify", "-", "--simple", "any", "--time-limit", "1e-9", stdin=text)
    assert run.status == 3
    assert "Not decided: simple" in run.out


def test_the_orderings_of_a_file_are_its_claim():
    answer = answer_for(Problem.parse("H(3;3)", simple="any", compatible=True), H_3_3)
    document = answer.to_dict()
    assert gha("verify", "-", stdin=json.dumps(document)).status == 0
    for orders, message in (([[0, 1, 2]] * 3, "3 cycles"), ([[0, 1, 1]] * 3, "each of its")):
        document["array"] |= {"row_orders": orders, "column_orders": orders}
        run = gha("verify", "-", stdin=json.dumps(document))
        assert run.status == 1
        assert message in run.out


@pytest.mark.parametrize("format", ["text", "json", "latex", "gap", "sage"])
def test_a_file_is_held_to_its_own_problem(format):
    problem = Problem.parse("H(3;3)")
    text = render(answer_for(problem, H_3_3), format).replace("Z19", "Z23")
    assert gha("verify", "-", stdin=text).status == 1
    assert gha("verify", "-", "--group", "Z19", stdin=text).status == 0


def test_a_residue_among_signed_entries_is_no_integer_entry():
    assert not loaded(changed(H_4_3, ((0, 3), 13)), integer=True).verify().valid
    with pytest.raises(InputError, match=r"row 1, column 4 \(line 1\) holds 99"):
        loaded(changed(H_4_3, ((0, 3), 99)), group="Z25")


def test_a_verdict_says_when_only_one_verifier_ran(monkeypatch):
    assert "only one" not in gha("verify", "-", stdin=csv_of(H_3_3)).out
    monkeypatch.delitem(plain_verifier.CHECKS, "simple")
    run = gha("verify", "-", "--simple", "any", stdin=csv_of(H_3_3))
    assert run.status == 0
    assert "Note: only one of the two verifiers ran" in run.out
