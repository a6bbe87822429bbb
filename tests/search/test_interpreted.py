"""A seed gives the released array, whether the kernels are interpreted or compiled."""

import hashlib
import os
import subprocess
import sys

import pytest

from gha_cp import Problem
from gha_cp.budget import Budget
from gha_cp.jit import running
from gha_cp.jit.marks import interpreting
from gha_cp.search import Search
from gha_cp.search.recipe import Recipe
from gha_cp.search.running import Attempt

# Stores keep only a hash of a large array, so a change here needs a new version number.
RELEASED = [
    ("H(15,25;5,3)", {"integer": True}, "a random walk", "8fa44879c811"),
    ("H(14;14)", {"simple": "global"}, "a random walk", "26c36b9dece9"),
    ("H(12;5)", {"group": "Z11xZ11"}, "a random walk", "f5cba8ee39ca"),
    ("IHS(5,3;4)", {}, "a random walk and regrouping", "f683d6b40ac8"),
    ("H(8;6)", {"alternating": True}, "a random walk and weaving", "d3ece5cf289a"),
    ("H(12;4)", {"alternating": True}, "a random walk and reordering", "8531739f81f0"),
    ("H(7;4)", {"skeleton": "diagonal"}, "closing one line at a time", "9308a86f884c"),
    (
        "H_5(7;5)",
        {"skeleton": "diagonal", "period": 5},
        "closing one line at a time in a quotient",
        "04f9cbdc49cf",
    ),
    ("NH(6;5)", {"simple": "global"}, "annealing", "b3d41bfaa94a"),
]
# Between them, these reach products beyond 32 bits, floats, and every kind of group arithmetic.
VARIED = [
    ("H(60;5)", {"skeleton": "diagonal", "simple": "global"}),
    ("H(12;6)", {"skeleton": "diagonal", "alternating": True}),
    ("H(9;4)", {"skeleton": "diagonal", "group": "Dih18", "multiplicity": 2}),
    ("H(20,20)", {"simple": "global"}),
    ("H(12,12)", {"alternating": True, "simple": "global"}),
    ("H(15;4)", {"group": "S5", "multiplicity": 1, "support": "1..60"}),
    ("H(8;5)", {"group": "Z1000000007", "support": "500000000..500000039", "sum": "nonzero"}),
    ("H(8;4)", {"group": "Z1000000007", "support": "499999900..499999931"}),
    ("SH(4,6)", {"arrays": 3}),
    ("WH(5;4)", {"alternating": True}),
    ("H_5(11;5)", {"period": 5, "cycles": True}),
]


def digest(array):
    return hashlib.sha256(repr(array.to_dict()).encode()).hexdigest()[:12]


@pytest.mark.parametrize("interpreted", [False, True])
@pytest.mark.parametrize(("notation", "options", "method", "recorded"), RELEASED, ids=str)
def test_a_seed_gives_the_released_array(
    monkeypatch, notation, options, method, recorded, interpreted
):
    if interpreted:
        monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
        # Other tests may have loaded the compiled code, and the search would not look further.
        monkeypatch.setattr(running, "_seconds_to_interpret", lambda _: 600.0)
    else:
        monkeypatch.setattr(running, "_compiles_at_once", True)
    found = Search(Problem.parse(notation, **options), Budget.start(600, seed=1)).run()
    assert (found.reason, digest(found.array)) == (f"{method} with seed 1", recorded)


@pytest.mark.parametrize(("notation", "options"), VARIED, ids=str)
def test_an_attempt_takes_the_same_course_either_way(notation, options):
    recipe, budget = Recipe(Problem.parse(notation, **options)), Budget.start(None)

    def course(number):
        attempt = Attempt(3, number, 8_000 if number == 3 else 90_000)
        array = recipe.run(attempt, budget)
        return array, attempt.control.random_state.tolist(), attempt.control.gauges.tolist()

    for number in (0, 3):
        with interpreting():
            interpreted = course(number)
        assert interpreted == course(number)


def test_an_attempt_that_outlasts_the_interpreter_is_run_again(monkeypatch):
    monkeypatch.setattr(running, "_seconds_to_interpret", lambda _: 0.001)
    found = Search(Problem.parse("H(8;6)", alternating=True), Budget.start(seed=1)).run()
    assert digest(found.array) == "d3ece5cf289a"


@pytest.mark.parametrize("setting", [{}, {"NUMBA_DISABLE_JIT": "1"}], ids=str)
def test_small_problems_never_import_numba(tmp_path, setting):
    script = (
        "import sys; from gha_cp import Problem, count, solve\n"
        "print(solve(Problem.parse('H(30;3)'), 'search').status.value)\n"
        "print(count(Problem.parse('H(3;3)')).total, 'numba' in sys.modules)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | setting
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert run.stdout.split() == [b"exists", b"432", b"False"], run.stderr
