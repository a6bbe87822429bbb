"""Every encoding against brute force."""

import hashlib
from collections import Counter
from contextlib import suppress
from functools import cache
from math import factorial, prod

import pytest

from gha_cp import InputError, Problem
from gha_cp.proofs.blocks import encode_blocks
from gha_cp.proofs.cells import encode_cells
from gha_cp.proofs.encodings import encoders, require_covered
from tests import oracle
from tests.proofs.solving import matrices, satisfiable

# Zero sums and a support that is a set, which random problems seldom have together.
SETS = [
    Problem.parse("H(3;3)"),
    Problem.parse("H(3;3)", integer=True),
    Problem.parse("H_2(3;3)"),
    Problem.parse("H_3(3;3)", integer=True),
    Problem.parse("H_9(3;3)"),
    Problem.parse("H_18(3;3)"),
    Problem("3^3", "3^3", group="Z18", support="1..9"),
    Problem("3^3", "3^3", group="Z2xZ8", subgroup="(0,4)"),
    Problem("2,1", "2,1", group="Z6", support="1..3", sum="nonzero", integer=True),
    Problem("2,2", "2,2", group="Z5", support="1,-1,2,-2", signed=True),
    Problem("2,2", "2,2", group="Z5", support="1,-1,2,-2", signed=True, sum="nonzero"),
    Problem("3,1", "2,1,1", sum="nonzero"),
    Problem("3,1", "2,2", sum="nonzero"),
]


@cache
def solved():
    """Each covered problem with all its solutions."""
    problems = list(SETS)
    for problem in oracle.tiny_problems(seed=3, count=150):
        with suppress(InputError):
            plain = problem.replace(simple=None, compatible=False, cycles=False)
            require_covered(plain)
            problems.append(plain)
    return {problem: oracle.solutions(problem) for problem in problems}


def test_the_sample_has_every_option_both_solvable_and_not():
    options = {
        "nasm": lambda p: p.is_nasm,
        "zero": lambda p: p.sum == "zero",
        "nonzero": lambda p: p.sum == "nonzero",
        "integer": lambda p: p.integer,
        "signed": lambda p: p.signed,
        "alternating": lambda p: p.alternating and not p.is_nasm,
        "frame": lambda p: p.frame,
        "skeleton": lambda p: p.skeleton,
        "noncyclic": lambda p: "x" in p.group.name,
    }
    for name, has in options.items():
        assert {bool(found) for p, found in solved().items() if has(p)} == {True, False}, name


def test_the_cell_encoding_has_one_model_for_each_solution():
    for problem, solutions in solved().items():
        assert matrices(problem, encode_cells(problem, break_symmetry=False)) == solutions, problem


def test_the_block_encoding_has_one_model_for_each_solution_up_to_the_order_of_lines():
    for problem in (p for p in SETS if "blocks" in encoders(p)):
        found = matrices(problem, encode_blocks(problem, break_symmetry=False))
        repeats = [*Counter(problem.rows).values(), *Counter(problem.columns).values()]
        assert len(found) * prod(map(factorial, repeats)) == len(solved()[problem]), problem
        assert set(found) <= set(solved()[problem])


def test_no_encoding_refutes_a_solvable_problem_and_a_complete_one_refutes_the_rest():
    refuting = set()
    for problem, solutions in solved().items():
        for name, encode in encoders(problem).items():
            encoding = encode(problem)
            if not satisfiable(encoding):
                assert not solutions, (name, problem)
                refuting.add(name.removeprefix("row-").removeprefix("column-").rstrip("-123"))
            elif encoding.decode:
                assert solutions, (name, problem)
    assert refuting == {"parities", "blocks", "cells"}


def test_symmetry_breaking_keeps_one_array_of_each_class_of_h33():
    problem = Problem.parse("H(3;3)")
    assert len(solved()[problem]) == 432
    for encode in (encode_cells, encode_blocks):
        found = matrices(problem, encode(problem))
        classes = {frozenset(frozenset(map(abs, row)) for row in matrix) for matrix in found}
        assert classes == {
            frozenset(frozenset(map(abs, row)) for row in matrix) for matrix in solved()[problem]
        }
        assert len(found) < 432 / 10


@pytest.mark.parametrize(("n", "count"), [(1, 1), (2, 2), (3, 7), (4, 42)])
def test_alternating_sign_matrices_are_counted_as_in_oeis_a005130(n, count):
    frame = dict.fromkeys(("left", "right", "top", "bottom"), "+")
    inner = [(1, *([1, 3][bits >> i & 1] for i in range(n - 2)), 1) for bits in range(2**n // 4)]
    weights = inner or [(1,)]
    problems = [Problem.nasm(rows, columns, frame=frame) for rows in weights for columns in weights]
    assert sum(len(matrices(p, encode_cells(p))) for p in problems) == count


def test_the_encodings_never_change():
    """A stored certificate is checked by encoding its problem again."""
    problems = [
        Problem.parse("H_8(4;3)"),
        Problem("3^3", "3^3", group="Z2xZ8", subgroup="(0,4)"),
        Problem("3,1", "2,1,1", sum="nonzero", integer=True),
        Problem.nasm("2,3", "2,1,2", frame={"left": "+?"}),
    ]
    names = ["row-parities-1", "row-parities-2", "row-blocks", "column-blocks", "blocks", "cells"]
    clauses = [
        encoders(p)[name](p).formula.clauses
        for p in problems
        for name in names
        if name in encoders(p)
    ]
    assert hashlib.sha256(repr(clauses).encode()).hexdigest()[:16] == "c918ecd2c33b85b8"
