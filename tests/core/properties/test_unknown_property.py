"""A property that no part knows must not lead to any false claim."""

from contextlib import suppress

import pytest

from gha_cp import InputError, Model, Problem, Violation, count, obstruction, solve, verify
from gha_cp.core.properties import PROPERTIES, Property, Scope
from gha_cp.formats.writing import render


class Cornered(Property):
    """The first cell holds 1. This restricts, and keeps no symmetry."""

    name = "cornered"
    help = "The first cell holds 1."
    restricts = True

    def check(self, array, problem):
        if array.entries[0] != 1:
            yield Violation(self.name, "the first cell does not hold 1")


class Lenient(Property):
    """It changes what an array is, so nothing follows from the problem without it."""

    name = "lenient"
    help = "Nobody knows."


@pytest.fixture(autouse=True)
def registered():
    PROPERTIES.extend([Cornered(), Lenient()])
    yield
    del PROPERTIES[-2:]


SOLVABLE = ["H(3;3)", "H(4;4)", "NH(3;3)", "NASM(2,2;2,2)", "H(30;5)", "WH(3;3)"]
IMPOSSIBLE = ["IH(3;3)", "H_8(4;3)", "H(2;2)", "H(3,4;5,3)"]
ENGINES = ["auto", "construction", "search", "cp-sat"]


def test_options_equality_headings_and_json_follow_from_the_declaration():
    plain, cornered = Problem.parse("H(3;3)"), Problem.parse("H(3;3)", cornered=True)
    assert plain != cornered == Problem.from_dict(cornered.to_dict())
    assert str(cornered) == "cornered H(3;3) over Z19"
    assert "cornered" not in plain.to_dict()
    assert verify([[1, -8, 7], [-5, 2, 3], [4, 6, 9]], cornered).holds[2] == "cornered"
    assert not verify([[-8, 1, 7], [2, -5, 3], [6, 4, 9]], cornered, cross_check=True).valid


@pytest.mark.parametrize("name", ["cornered", "lenient"])
@pytest.mark.parametrize("notation", SOLVABLE + IMPOSSIBLE)
def test_no_engine_claims_what_it_cannot_know(notation, name):
    problem = Problem.parse(notation, **{name: True})
    may_refute = name == "cornered" and notation in IMPOSSIBLE
    assert may_refute or obstruction(problem) is None
    for engine in ENGINES:
        answer = solve(problem, engine, time_limit=20 if may_refute else 1)
        assert answer.status == "unknown" or (may_refute and answer.status == "impossible")
    with suppress(InputError):
        counted = count(problem)
        assert counted.count == 0 and (may_refute or not counted.complete)


def test_a_refuter_may_leave_out_a_restriction():
    assert solve(Problem.parse("H_8(4;3)", cornered=True)).status == "impossible"


@pytest.mark.parametrize("name", ["cornered", "lenient"])
def test_the_reason_names_the_property(name, tmp_path):
    problem = Problem.parse("H(3;3)", **{name: True})
    for engine in ("auto", "search", "cp-sat"):
        assert f"--{name}" in solve(problem, engine).reason
    assert f"--{name}" in count(problem).reason
    for attempt in (lambda: solve(problem, certificate=tmp_path), lambda: Model(problem)):
        with pytest.raises(InputError, match=f"--{name}"):
            attempt()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["text", "json", "latex", "gap", "sage"])
def test_an_export_states_the_property_or_is_refused(format):
    from dataclasses import replace

    answer = solve(Problem.parse("H(3;3)"))
    answer = replace(answer, problem=answer.problem.replace(lenient=True))
    try:
        text = render(answer, format, whole=True)
    except InputError as refusal:
        text = str(refusal)
    assert "lenient" in text


def test_no_graph_is_made_from_it():
    from gha_cp import graphs

    answer = solve(Problem.parse("H(3;3)"))
    for make in (graphs.decompose, graphs.embed):
        with pytest.raises(InputError, match="--lenient"):
            make(answer.array, answer.problem.replace(lenient=True))


def test_a_consumer_takes_a_restriction_but_what_it_refuses():
    scope = Scope.of_consumer("a part", refused="arrays weak")
    assert scope.takes(Problem.parse("SH(4;4)", cornered=True))
    for options in ({"arrays": 2}, {"strictly_weak": True}, {"lenient": True}):
        assert not scope.takes(Problem.parse("H(4;4)", **options))
