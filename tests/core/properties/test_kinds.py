"""Shiftable arrays, given sums, sets and weak arrays, against brute force and known values."""

import json
from contextlib import suppress
from random import Random

import pytest

from gha_cp import Array, InputError, Model, Problem, Side, count, obstruction, solve, verify
from gha_cp.proofs.cells import encode_cells
from gha_cp.proofs.encodings import encoders
from tests import kinds, oracle
from tests.cpsat.soundness import check
from tests.proofs.solving import matrices, satisfiable


def sample():
    return kinds.solved(seed=1, count=54)


def test_the_sample_has_each_kind_both_solvable_and_not():
    for kind in kinds.KINDS:
        assert {bool(found) for p, found in sample().items() if kind in p.properties} == {
            True,
            False,
        }


def test_each_problem_reads_back_from_json():
    for problem in sample():
        copy = Problem.from_dict(json.loads(json.dumps(problem.to_dict())))
        assert (copy, str(copy), copy.properties) == (problem, str(problem), problem.properties)
        assert problem.replace() == problem


def test_no_condition_refutes_a_solvable_problem():
    refuted = [found for problem, found in sample().items() if obstruction(problem)]
    assert refuted and not any(refuted)


def test_both_verifiers_agree_with_brute_force_on_solutions_and_their_neighbours():
    random, verdicts = Random(0), set()
    for problem, solutions in sample().items():
        for matrix in random.sample(solutions, min(3, len(solutions))):
            array = oracle.array_of(matrix, problem.group, problem.weak)
            assert verify(array, problem, cross_check=True).valid, problem
            for changed in (_changed(array, problem, random) for _ in range(4)):
                expected = oracle.accepts(problem, oracle.matrix_of(changed, problem))
                assert verify(changed, problem, cross_check=True).valid == expected, problem
                verdicts.add(expected)
    assert verdicts == {True, False}


def _changed(array, problem, random):
    entries, cell = array.entries.copy(), random.randrange(len(array))
    flipped, rows = set(array.flipped.tolist()), array.rows
    match random.randrange(4):
        case 0 if problem.weak:
            flipped ^= {cell}
        case 1:
            entries[[0, cell]] = entries[[cell, 0]]
        case 2:
            rows = (rows + 1) % array.shape[0]
        case _:
            x = int(entries[cell])
            entries[cell] = -x if problem.integer else problem.group.minus(x)
    return Array(array.group, array.shape, rows, array.columns, entries, flipped=sorted(flipped))


def test_every_cp_sat_model_and_every_listing_agrees_with_brute_force():
    verdicts = set().union(*map(check, sample()))
    assert verdicts >= {
        (name, found) for name in ("CellFormulation", "WeakListing") for found in (0, 1)
    }


def test_solve_and_count_agree_with_brute_force():
    for problem, solutions in sample().items():
        answer = solve(problem, workers=1)
        assert answer.status == ("exists" if solutions else "impossible"), problem
        assert not solutions or oracle.matrix_of(answer.array, problem) in solutions
        assert count(problem).count == len(solutions), problem


def test_the_encodings_agree_with_brute_force():
    covered = set()
    for problem in sample():
        with suppress(InputError):
            plain = problem.replace(
                simple=None, compatible=False, cycles=False, strictly_weak=False
            )
            named = encoders(plain)
            solutions = sample().get(plain) or oracle.solutions(plain)
            assert matrices(plain, encode_cells(plain, break_symmetry=False)) == solutions, plain
            for name, encode in named.items():
                encoding = encode(plain)
                if solutions or encoding.decode:
                    assert satisfiable(encoding) == bool(solutions), (name, plain)
            covered.update(plain.properties)
    assert covered >= set(kinds.KINDS) - {"strictly_weak"}


@pytest.mark.parametrize("notation", ["WH(3;3)", "WH_2(3;3)", "WH_6(3;3)", "SH(4;4)"])
def test_the_block_encoding_decodes_to_an_array_exactly_when_there_is_one(notation):
    from pysat.solvers import Cadical195

    problem = Problem.parse(notation)
    encoding = encoders(problem)["blocks"](problem)
    with Cadical195(encoding.formula.clauses) as solver:
        assert solver.solve() == (notation != "WH_2(3;3)")
        if model := solver.get_model():
            assert verify(encoding.decode(set(model)), problem, cross_check=True).valid


@pytest.mark.parametrize(
    ("n", "without_any", "with_a_strict_one"), [(3, [2, 9, 18], [6]), (4, [8, 12, 24], [2, 4])]
)
def test_the_known_small_weak_arrays(n, without_any, with_a_strict_one):
    problems = {t: Problem.parse(f"WH_{t}({n};3)") for t in range(1, 25) if 6 * n % t == 0}
    weak = {t: solve(problem, "cp-sat").status for t, problem in problems.items()}
    strict = {t: solve(p.replace(strictly_weak=True), "cp-sat").status for t, p in problems.items()}
    assert "unknown" not in {*weak.values(), *strict.values()}
    assert [t for t in problems if weak[t] == "impossible"] == without_any
    assert [t for t in problems if strict[t] == "exists"] == with_a_strict_one


def magic(m, n):
    sums = {"row_sums": n * (m * n + 1) // 2, "column_sums": m * (m * n + 1) // 2}
    return Problem.parse(f"H({m},{n})", signed=True, integer=True, **sums)


def test_magic_rectangles_exist_as_published():
    for m, n in [(2, 2), (2, 3), (2, 4), (3, 3), (3, 4), (3, 5), (2, 6)]:
        exists = (m - n) % 2 == 0 and m + n > 5
        assert solve(magic(m, n)).status == ("exists" if exists else "impossible")
    # The one magic square of order 3, with its lines permuted and its transpose.
    assert count(magic(3, 3)).count == 72


@pytest.mark.parametrize(
    ("notation", "stated"),
    [
        ("SH(4;4)", {"rows": "4^4", "columns": "4^4", "shiftable": True, "integer": True}),
        ("IH(4;3)", {"rows": "3^4", "columns": "3^4", "integer": True}),
        ("WH_2(4;3)", {"rows": "3^4", "columns": "3^4", "weak": True, "relative": 2}),
        ("IHS(5,3;4)", {"rows": "3^5", "columns": "5^3", "arrays": 4, "integer": True}),
        ("H(3;3)", {"rows": "3^3", "columns": "3^3", "row_sums": 0, "arrays": 1}),
        ("H(3;3)", {"rows": "3^3", "columns": "3^3", "row_sums": "19", "column_sums": "0^3"}),
    ],
)
def test_notation_and_options_state_one_problem(notation, stated):
    assert Problem.parse(notation) == Problem(**stated)


def test_a_side_without_given_sums_follows_the_option_sum():
    problem = Problem.parse("H(3;3)", row_sums="1,-1,0")
    assert (problem.row_sums.tolist(), problem.column_sums.tolist()) == ([1, 18, 0], [0] * 3)
    assert Problem.parse("H(3;3)", row_sums="1,-1,0", sum="any").column_sums is None


@pytest.mark.parametrize(
    ("notation", "options", "cause"),
    [
        ("WH(3;3)", {"signed": True}, "--weak leaves the signs free"),
        ("IHS(3,3;4)", {"compatible": True}, "--compatible makes no sense with --arrays"),
        ("H(3;3)", {"strictly_weak": True, "group": "S3"}, "needs an abelian group"),
        ("H(3;3)", {"row_sums": "1,2"}, "3 rows, but 2 row sums"),
        ("H(3;3)", {"row_sums": "x"}, "a row sum must be an integer"),
        ("H(3;3)", {"column_sums": 10**30}, "past the limit"),
        ("H(3;3)", {"arrays": 10**7}, "past the limit"),
        ("IHS(3;3)", {}, "write IHS"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(notation, options, cause):
    with pytest.raises(InputError, match=cause):
        Problem.parse(notation, **options)


def test_strictness_is_beyond_certificates_and_the_open_model(tmp_path):
    problem = Problem.parse("H(3;3)", strictly_weak=True)
    for attempt in (lambda: solve(problem, certificate=tmp_path), lambda: Model(problem)):
        with pytest.raises(InputError, match="--strictly-weak"):
            attempt()


def test_flipped_cells_survive_every_operation_on_an_array():
    array = Array.from_rows([[1, "\u00b12"], ["\u22133", 4]])
    assert array.to_dict()["flipped"] == [[0, 1], [1, 0]]
    assert array.read(Side.COLUMN).tolist() == [1, -2, 3, 4]
    assert Array.from_dict(array.to_dict(), array.group) == array != array.with_flipped([])
    assert array.transposed() == Array.from_rows([[1, "\u00b13"], ["\u22132", 4]])
    moved = array.with_lines_moved(array.rows[[2, 0]], array.columns[:2])
    assert moved == Array.from_rows([["\u22133", 4], [1, "\u00b12"]])
    assert "only a weak array" in str(verify(array, Problem.parse("NH(2;2)")).violations[0])
