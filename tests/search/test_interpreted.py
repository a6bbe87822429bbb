"""A seed gives the released array, whether the kernels are interpreted or compiled."""

import hashlib
import itertools
import os
import subprocess
import sys
from pathlib import Path

import pytest

from gha_cp import Problem, count
from gha_cp.base.budget import Budget
from gha_cp.jit import running
from gha_cp.jit.routines import interpreting
from gha_cp.search import Search
from gha_cp.search.common.control import Attempt
from gha_cp.search.schedule import _TURNS, Schedule

# Stores keep only a hash of a large array, so a change here needs a new version number.
RELEASED = [
    ("H(15,25;5,3)", {"integer": True}, "two partitions", "8fa44879c811"),
    ("H(14;14)", {"simple": "global"}, "two partitions", "26c36b9dece9"),
    ("H(12;5)", {"group": "Z11xZ11"}, "two partitions", "f5cba8ee39ca"),
    ("IHS(5,3;4)", {}, "regrouping", "f683d6b40ac8"),
    ("H(8;6)", {"alternating": True}, "weaving", "d3ece5cf289a"),
    ("H(12;4)", {"alternating": True}, "reordering", "8531739f81f0"),
    ("H(7;4)", {"skeleton": "diagonal"}, "closing lines", "9308a86f884c"),
    (
        "H_5(7;5)",
        {"skeleton": "diagonal", "period": 5},
        "lifting",
        "04f9cbdc49cf",
    ),
    ("NH(6;5)", {"simple": "global"}, "annealing", "b3d41bfaa94a"),
]
# Between them, these reach products beyond 32 bits, floats, and every kind of group arithmetic.
VARIED = [
    ("H(60;5)", {"skeleton": "diagonal", "simple": "global"}),
    ("H(12;6)", {"skeleton": "diagonal", "alternating": True}),
    ("H(9;5)", {"skeleton": "diagonal", "group": "Dih23", "multiplicity": 2}),
    ("H(20,20)", {"simple": "global"}),
    ("H(12,12)", {"alternating": True, "simple": "global"}),
    ("H(119;8)", {"group": "S5", "multiplicity": 16}),
    ("H(8;5)", {"group": "Z999999937", "support": "499999900..499999939", "sum": "nonzero"}),
    ("H(8;4)", {"group": "Z999999937", "support": "499999900..499999931"}),
    ("SH(4,6)", {"arrays": 3}),
    ("H(500;3)", {"integer": True}),
    ("H(700;5)", {"integer": True}),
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
    else:
        monkeypatch.setattr(running, "_compiles_at_once", True)
    found = Search(Problem.parse(notation, **options), Budget.start(600, seed=1)).run()
    assert (found.reason, digest(found.array)) == (f"{method} with seed 1", recorded)


def test_every_method_is_pinned_and_has_one_name():
    methods = {method for _, turns in _TURNS for method in turns}
    names = {method.name for method in methods}
    assert names == {name for _, _, name, _ in RELEASED}
    assert all(each.__name__.startswith(each.name.title().replace(" ", "")) for each in methods)
    manual = (Path(__file__).parents[2] / "docs" / "search.md").read_text()
    assert all(f"\n## {name.capitalize()}\n" in manual for name in names)


@pytest.mark.parametrize(("notation", "options"), VARIED, ids=str)
def test_an_attempt_takes_the_same_course_either_way(notation, options):
    schedule, budget = Schedule(Problem.parse(notation, **options)), Budget.start(None)

    def course(number):
        attempt = Attempt(3, number, 8_000 if number == 3 else 90_000)
        array = schedule.run(attempt, budget)
        return array, attempt.control.random_state.tolist(), attempt.control.gauges.tolist()

    for number in (0, 3):
        with interpreting():
            interpreted = course(number)
        assert interpreted == course(number)


def test_an_attempt_that_outlasts_the_interpreter_is_run_again(monkeypatch):
    monkeypatch.setattr(running, "_seconds_to_interpret", lambda _: 0.001)
    found = Search(Problem.parse("H(8;6)", alternating=True), Budget.start(seed=1)).run()
    assert digest(found.array) == "d3ece5cf289a"


@pytest.mark.parametrize("interpreted_rounds", [0, 3, 10**9])
def test_a_count_may_change_to_compiled_code_between_rounds(monkeypatch, interpreted_rounds):
    rounds = itertools.count()
    monkeypatch.setattr(running, "_STEPS_AN_INTERPRETED_ROUND", 5)
    monkeypatch.setattr(
        running, "_seconds_to_interpret", lambda _: float(next(rounds) < interpreted_rounds)
    )
    assert count(Problem.parse("H(3;3)"), engine="enumeration").count == 432
    assert next(rounds) > min(interpreted_rounds, 4)


@pytest.mark.parametrize("setting", [{}, {"NUMBA_DISABLE_JIT": "1"}], ids=str)
def test_small_problems_never_import_numba(tmp_path, setting):
    script = (
        "import sys; from gha_cp import Problem, count, solve\n"
        "print(solve(Problem.parse('H(30;3)'), 'search').status.value)\n"
        "print(count(Problem.parse('H(3;3)')).count, 'numba' in sys.modules)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | setting
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert run.stdout.split() == [b"exists", b"432", b"False"], run.stderr
