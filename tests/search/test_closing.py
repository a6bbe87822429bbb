"""Closing lines one at a time, alone. The verifier and the oracle check what it returns."""

import numpy as np
import pytest

from gha_cp import Problem, solve, verify
from gha_cp.search.backtracking.closing_lines import ClosingLines, closes
from gha_cp.search.common.control import Attempt
from gha_cp.search.common.encoding import encoded_group, encoded_support
from tests import oracle
from tests.benchmarks.skeletons import random_skeleton


def closed(problem, attempts=5, steps=None, seed=0):
    part = ClosingLines(problem, encoded_group(problem), encoded_support(problem))
    for number in range(attempts):
        control = Attempt(seed, number, steps or part.first_steps * (1 + number**2 // 2)).control
        if (array := part.run(control, number)) is not None:
            return array
    return None


def diagonal(notation, **options):
    return Problem.parse(notation, skeleton="diagonal", **options)


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(14;3)", {}),
        ("H(301;4)", {"integer": True}),
        ("H(201;5)", {}),
        ("H(200;5)", {"integer": True}),
        ("H(1001;9)", {}),
        ("H(60,100;10,6)", {"integer": True}),
        ("H(51;41)", {}),
        ("H(101;7)", {"simple": "global"}),
        ("H(41;41)", {"simple": "natural"}),
        ("H_5(100;5)", {"integer": True}),
        ("SH(100;6)", {}),
        ("H(24;24)", {"alternating": True}),
        ("H(5;5)", {"arrays": 20}),
        ("H(90;6)", {"multiplicity": 3}),
        ("H(12;4)", {"group": "Z49", "support": "-24..-1,1..24", "signed": True}),
        ("H(44;5)", {"group": "Z21xZ21", "simple": "global"}),
        ("H(5;4)", {"group": "(1,2,3,4,5,6,7), (2,3,5)(4,7,6)", "multiplicity": 2}),
    ],
    ids=str,
)
def test_fills_diagonals(notation, options):
    problem = diagonal(notation, **options)
    assert closes(problem)
    assert verify(closed(problem), problem).valid


@pytest.mark.parametrize("given", [0, 0.1])
def test_fills_a_random_skeleton(given):
    problem = random_skeleton(80, 100, 0.25, given, seed=1)
    assert np.count_nonzero(problem.skeleton.entries) == int(given * problem.cells)
    assert verify(closed(problem), problem).valid


def test_the_first_attempt_mends_an_odd_total():
    problem = diagonal("H(61;5)")
    assert problem.support.elements.sum() % 2
    assert all(closed(problem, attempts=1, seed=seed) is not None for seed in range(5))


def test_reaches_given_sums():
    sums = [3, -3] * 20
    problem = diagonal("H(40;5)", integer=True, row_sums=sums, column_sums=sums[::-1])
    assert closed(problem).to_numpy().sum(axis=1).tolist() == sums


@pytest.mark.parametrize("total", [7, -40, 601])
@pytest.mark.parametrize("seed", range(3))
def test_a_line_with_a_given_sum_is_simple_up_to_its_last_entry(total, seed):
    sums = [total, -total] * 6
    problem = diagonal("H(12,12)", multiplicity=2, simple="global", row_sums=sums, column_sums=sums)
    assert closes(problem)
    assert verify(closed(problem, seed=seed), problem).valid


@pytest.mark.parametrize("notation", ["H(12;5)", "H(30;20)", "H(30;30)"])
def test_completes_a_partly_given_array(notation):
    problem = Problem.parse(notation)
    m, n = problem.shape
    cells = [[i, 3 * i % n, -2 * i - 1 if i % 2 else None] for i in range(m)]
    problem = problem.replace(skeleton={"cells": cells})
    assert not problem.skeleton.complete
    assert verify(closed(problem), problem).valid


@pytest.mark.parametrize("notation", ["H(80;4)", "H(60,80;4,3)", "H(200;5)"])
def test_a_few_given_cells_are_completed_to_a_band(notation):
    cells = [[0, 0, 7], [0, 30, -50], [41, 30, None], [41, 0, 111], [17, 5, -140]]
    problem = Problem.parse(notation, skeleton={"cells": cells})
    assert verify(closed(problem, attempts=20), problem).valid


@pytest.mark.parametrize("corner", [5, -5])
def test_a_given_entry_decides_the_alternating_signs(corner):
    problem = Problem.parse("H(12;12)", alternating=True, skeleton={"cells": [[0, 0, corner]]})
    assert verify(closed(problem), problem).valid


@pytest.mark.parametrize(
    "problem",
    [
        Problem.parse("H(4;4)", alternating=True, skeleton={"cells": [[0, 0, 1], [0, 1, 2]]}),
        Problem.parse("H(4;3)", skeleton={"cells": [[0, 0], [1, 1]], "complete": True}),
        diagonal("H(5;4)", group="Z21"),
    ],
    ids=["signs", "weights", "support"],
)
def test_a_misfit_gives_no_array(problem):
    assert closed(problem) is None


def test_a_seed_fixes_the_array():
    problem = diagonal("H(30;6)")
    one, same, other = (closed(problem, seed=seed).entries.tolist() for seed in (1, 1, 2))
    assert one == same != other


@pytest.mark.parametrize("options", [{"sum": "nonzero"}, {"strictly_weak": True}, {"period": 7}])
def test_declines_what_it_would_ignore(options):
    assert not closes(diagonal("H(6;4)", **options))


def test_agrees_with_brute_force_on_tiny_problems():
    solvable = found = 0
    for problem in oracle.tiny_problems(5, 300):
        if problem.sum != "zero" or problem.compatible or problem.skeleton:
            continue
        places = next(iter(oracle.skeletons(problem.rows, problem.columns)), None)
        if places is None:
            continue
        cells = [[i, j] for i, row in enumerate(places) for j in row]
        problem = problem.replace(skeleton={"cells": cells, "complete": True})
        if closes(problem):
            array = closed(problem, steps=3000)
            assert array is None or oracle.accepts_ordered(problem, array), problem
            solvable, found = solvable + oracle.exists(problem), found + (array is not None)
    assert found >= 0.9 * solvable > 10


@pytest.mark.parametrize("seed", range(3))
def test_later_attempts_try_other_orderings(seed):
    problem = diagonal("H(15;11)", simple="global", compatible=True)
    assert solve(problem, "search", seed=seed, workers=1).status == "exists"
