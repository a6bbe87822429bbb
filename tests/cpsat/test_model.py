from random import Random

import pytest

from gha_cp import InputError, InternalError, Problem, verify
from gha_cp.formats.writing import render
from gha_cp.solving.model import Model
from tests import oracle

HEFFTER = Problem.parse("H(3;3)")
VALID = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]


def test_no_hidden_symmetry_breaking_excludes_a_users_cell():
    for entry in (-9, 9, -1):
        model = Model(HEFFTER)
        model.model.add(model.cells[2, 2] == entry)
        answer = model.solve(workers=1)
        assert answer.array.to_numpy()[2, 2] == entry
        assert verify(answer.array, HEFFTER).valid


def test_empty_cells_can_be_constrained():
    model = Model(Problem.nasm("2^4", "2^4"))
    for i in range(4):
        model.model.Add(model.filled[i, i] == 0)
    assert not model.solve().array.to_numpy().diagonal().any()


def test_an_objective_is_optimised():
    model = Model(HEFFTER)
    model.model.maximize(model.cells[0, 0] + model.cells[1, 1])
    best = max(matrix[0][0] + matrix[1][1] for matrix in oracle.solutions(HEFFTER))
    assert model.solve(workers=1).array.to_numpy().diagonal()[:2].sum() == best


def test_a_refutation_names_the_added_constraints():
    model = Model(HEFFTER)
    model.model.add(model.cells[0, 0] == model.cells[1, 1])
    answer = model.solve()
    assert (answer.status, answer.evidence) == ("impossible", "solver")
    assert answer.reason.endswith("under the added constraints")
    assert "added" not in Model(Problem("2^2", "2^2")).solve().reason


@pytest.mark.parametrize("built_first", [False, True])
def test_pinning_gives_that_array(built_first):
    model = Model(HEFFTER)
    if built_first:
        assert len(model.cells) == 9
    model.pin(VALID)
    assert model.solve().array.to_numpy().tolist() == VALID


def test_pinned_damaged_arrays_agree_with_brute_force():
    random, verdicts = Random(0), set()
    for problem in oracle.tiny_problems(seed=4, count=40):
        for matrix in oracle.solutions(problem)[:1]:
            damaged = [list(row) for row in matrix]
            (a, b), (c, d) = ([random.randrange(size) for size in problem.shape] for _ in "ab")
            damaged[a][b], damaged[c][d] = damaged[c][d], damaged[a][b]
            model = Model(problem)
            model.pin(oracle.array_of(damaged, problem.group))
            verdicts.add(accepted := oracle.accepts(problem, damaged))
            assert model.solve(workers=1).status == ("exists" if accepted else "impossible")
    assert verdicts == {True, False}


def test_a_model_robbed_of_its_constraints_cannot_pass_the_verifier():
    model = Model(HEFFTER)
    model.model.proto.constraints.clear()
    with pytest.raises(InternalError, match="invalid array"):
        model.solve()


def test_bad_input():
    with pytest.raises(InputError, match="takes a Problem"):
        Model("H(3;3)")
    with pytest.raises(InputError, match="another shape"):
        Model(HEFFTER).pin([[1, 2]])
    model = Model(HEFFTER)
    model.model.add(sum(2**60 * cell for cell in model.cells.values()) == 0)
    with pytest.raises(InputError, match="overflow"):
        model.solve()


def test_too_large():
    problem = Problem.parse("H(5000;3)")
    assert "too large" in Model(problem).solve().reason
    with pytest.raises(InputError, match="too large"):
        len(Model(problem).cells)


def test_an_answer_shows_that_constraints_were_added():
    heffter = Model(Problem.parse("H(3;3)"))
    assert "added_constraints" not in heffter.solve().to_dict()
    heffter.model.add(heffter.cells[0, 0] == heffter.cells[1, 1])
    answer = heffter.solve()
    assert (answer.status, answer.to_dict()["added_constraints"]) == ("impossible", True)
    for text in (answer._repr_html_(), render(answer, "text")):
        assert "H(3;3) over Z19 under added constraints: impossible" in text
