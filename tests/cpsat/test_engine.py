import itertools
import time

import pytest

from gha_cp import Problem, obstruction, solve
from gha_cp.base.budget import Budget
from gha_cp.cpsat import draft
from gha_cp.cpsat.formulations import (
    BlockFormulation,
    CellFormulation,
    OneSkeletonFormulation,
    SkeletonFormulation,
    StagedFormulation,
)
from gha_cp.cpsat.strategy import take_turns
from tests import oracle


@pytest.mark.parametrize(
    "problem",
    [
        Problem.parse("H(12,20;5,3)", integer=True),
        Problem.parse("H(15;5)", integer=True),
        Problem.parse("H(10;10)", integer=True),
        Problem.parse("H(7;3)", simple="any", compatible=True),
        Problem.parse("H(6;6)", simple="global"),
        Problem.parse("H(5;3)", skeleton="diagonal"),
        Problem.parse("H(6;4)", group="Z7xZ7"),
        Problem.parse("H(6;4)", multiplicity=2),
        Problem.parse("H(12;5)", sum="nonzero"),
        Problem("3,4,5,4,4", "4^5"),
        Problem("8^8,1^8", "9^7,1^9", sum="nonzero"),
        Problem("3^4", "3^4", group="Dih3", multiplicity=2, support="a:6,b:3,a*b:3", sum="nonzero"),
        Problem.nasm("5^9", "5^9", frame={"left": "+-+-+-+-+"}),
    ],
    ids=str,
)
def test_finds_arrays_beyond_brute_force(problem):
    answer = solve(problem, "cp-sat", workers=1)
    assert (answer.status, answer.method) == ("exists", "cp-sat")
    assert oracle.accepts_ordered(problem, answer.array)


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("IH(8;5)", {"skeleton": "diagonal"}),
        ("H(6,9;6,4)", {"skeleton": "diagonal", "simple": "any"}),
        ("H(9,6;4,6)", {"skeleton": "diagonal", "multiplicity": 2}),
        (
            "H(4,5;(5,4,5,4),(3,4,4,4,3))",
            {"skeleton": ["*****", ".****", "*****", "****."]},
        ),
    ],
)
def test_the_staged_model_keeps_to_a_given_skeleton(notation, options):
    problem = Problem.parse(notation, **options)
    answer = solve(problem, "cp-sat", workers=1)
    assert answer.reason == "the staged model"
    assert oracle.accepts_ordered(problem, answer.array)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_decides_relative_arrays_of_weight_three(n, integer):
    for t in (t for t in range(1, 6 * n + 1) if 6 * n % t == 0):
        problem = Problem.parse(f"H_{t}({n};3)", integer=integer)
        impossible = obstruction(problem) or (t, n) == (8, 4)
        assert solve(problem, "cp-sat").status == ("impossible" if impossible else "exists"), t


@pytest.mark.parametrize(
    ("problem", "model"),
    [
        (Problem.parse("H_8(4;3)"), "block"),
        (Problem.parse("H(30;5)", integer=True), "parity"),
        (Problem.nasm([2, 3], [2, 1, 2]), "sign"),
        (Problem("3^3", "3^4"), "cell"),
        (Problem("9^8,1^8", "10^7,2,1^8", sum="nonzero"), "skeleton"),
    ],
    ids=str,
)
def test_refutes_with_no_help_from_the_conditions(problem, model):
    answer = solve(problem, "cp-sat")
    assert (answer.status, answer.method, answer.evidence) == ("impossible", "cp-sat", "solver")
    assert answer.reason.startswith(f"the {model} model has no solution")


def test_cell_model_confirms_the_block_model():
    problem = Problem.parse("H_9(3;3)")
    for kind in (BlockFormulation, CellFormulation):
        budget = Budget.start(workers=1)
        assert take_turns([kind(problem, budget)], budget).refuted


@pytest.mark.parametrize("kind", [StagedFormulation, OneSkeletonFormulation])
def test_restricted_models_never_refute(kind):
    budget = Budget.start(workers=1)
    finding = take_turns([kind(Problem("2^3", "2^3"), budget)], budget)
    assert (finding.refuted, finding.array) == (False, None)


def test_stages_keep_the_time_limit_where_no_skeleton_exists():
    budget = Budget.start(0.2)
    finding = take_turns([StagedFormulation(Problem("30,30", "3^20"), budget)], budget)
    assert not finding.refuted
    assert finding.array is None


@pytest.mark.parametrize("options", [{}, {"skeleton": "diagonal"}])
def test_one_worker_and_one_seed_give_one_array(options, monkeypatch):
    problem = Problem.parse("H(5;4)" if not options else "H(4;3)", **options)
    first = solve(problem, "cp-sat", seed=5, workers=1).array
    # As on a machine so slow that the wall clock cuts each brief solve short.
    monkeypatch.setattr("gha_cp.cpsat.solver._BRIEF_SECONDS", 0)
    assert solve(problem, "cp-sat", seed=5, workers=1).array == first


def test_seeds_give_different_arrays():
    problem = Problem.parse("H(7;5)")
    assert solve(problem, "cp-sat", seed=1).array != solve(problem, "cp-sat", seed=-1).array


@pytest.mark.parametrize(
    "problem",
    [
        Problem.parse("H(100000;3)"),
        Problem.parse("H(400;3)", skeleton="diagonal"),
        Problem.nasm("3^5000", "3^5000"),
        Problem("3^840", "3^840", group="S7", support="(1,2,3):2520"),
    ],
    ids=["free", "diagonal", "nasm", "table"],
)
def test_too_large_is_unknown(problem, monkeypatch):
    monkeypatch.setattr(draft, "BYTES_PER_PIECE", 100 * draft.BYTES_PER_PIECE)
    answer = solve(problem, "cp-sat")
    assert (answer.status, answer.evidence) == ("unknown", None)
    assert "too large for 4 GiB" in answer.reason


def test_time_limit_holds_while_building():
    budget = Budget(deadline=time.monotonic(), time_limit=1)
    finding = take_turns([CellFormulation(Problem.parse("H(20;5)"), budget)], budget)
    assert not finding.refuted
    assert "ran out while the CP-SAT model was being built" in finding.reason


def test_a_frame_that_the_given_cells_contradict_is_refuted_by_signs_alone():
    def framed(left):
        return Problem.parse("H(8;6)", alternating=True, skeleton="diagonal", frame={"left": left})

    def refuted(problem):
        return SkeletonFormulation(problem, Budget.start()).attempt(1) is not None

    frames = ["".join(signs) + "?" * 5 for signs in itertools.product("+-", repeat=3)]
    # The skeleton is connected, so only one pattern of signs and its negative alternate on it.
    assert sum(not refuted(framed(left)) for left in frames) == 2
