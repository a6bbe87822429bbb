import pytest

from gha_cp import Problem
from tests import oracle
from tests.cpsat.soundness import check, set_problems


def test_every_formulation_agrees_with_brute_force():
    verdicts = set().union(*map(check, oracle.tiny_problems(seed=3, count=60)))
    assert verdicts >= {
        ("CellFormulation", True),
        ("CellFormulation", False),
        ("StagedFormulation", True),
        ("SignFormulation", True),
    }


def test_supports_without_repeats_agree_with_brute_force():
    verdicts = set().union(*map(check, set_problems(seed=1, count=20)))
    assert verdicts >= {("BlockFormulation", True), ("BlockFormulation", False)}


@pytest.mark.parametrize(
    "problem",
    [
        Problem.parse("H(3;3)"),
        Problem("2^2", "2^2", group="Z12", support="1,2,4,5", period=4, cycles=True),
        Problem("2^2", "2^2", group="Z10", support="1,2,3,4", period=10, simple="any"),
    ],
    ids=str,
)
def test_block_model_finds_what_brute_force_finds(problem):
    assert ("BlockFormulation", oracle.exists(problem)) in check(problem)


@pytest.mark.parametrize(
    "problem",
    [
        Problem("3,3", "2^3", group="Z2xZ2", multiplicity=4, alternating=True),
        Problem("2", "1,1", group="Z12", support="1,5", sum="any", simple="global", cycles=True),
    ],
    ids=["signs of involutions", "modulus of a cycle"],
)
def test_free_auxiliary_variables_do_not_repeat_a_matrix(problem):
    assert ("CellFormulation", True) in check(problem)
