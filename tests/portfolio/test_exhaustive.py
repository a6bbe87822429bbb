"""Trying every filling agrees with brute force."""

import math
import subprocess
import sys
from collections import Counter

from gha_cp import Problem, obstruction, solve, verify
from gha_cp.base.budget import Budget
from gha_cp.portfolio import exhaustive
from tests import kinds, oracle


def test_it_agrees_with_brute_force():
    verdicts = Counter()
    exists = {problem: oracle.exists(problem) for problem in oracle.tiny_problems(21, 80)}
    for seed, problem in enumerate(exists := exists | kinds.solved(21, 72)):
        if obstruction(problem) is None:
            found = exhaustive.decide(problem, Budget.start(None, seed), math.inf)
            assert found.refuted != bool(exists[problem]), problem
            assert found.refuted or verify(found.array, problem, cross_check=True).valid
            verdicts[found.refuted] += 1
    assert min(verdicts[True], verdicts[False]) > 5


def test_when_its_steps_run_out_it_claims_nothing():
    assert exhaustive.decide(Problem.parse("H(3;3)"), Budget.start(None), steps=20) is None


def test_seeds_give_different_arrays():
    assert len({solve(Problem.parse("H(3;3)"), seed=seed).array for seed in range(5)}) > 1


def test_a_tiny_problem_loads_no_solver_and_no_compiler():
    script = (
        "import sys; from gha_cp import Problem, solve\n"
        "for name in 'NH(2,3)', 'H(3;3)', 'NH_2(2,3)':\n"
        "    assert solve(Problem.parse(name, strictly_weak=True)).status != 'unknown'\n"
        "assert not {'numba', 'ortools'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
