import json
from itertools import permutations, product

import pytest

from gha_cp import InputError, InternalError, Problem, Side
from gha_cp.classification import biembeddings, classes, count_biembeddings, embeddings
from gha_cp.graphs import embed
from tests.classification import brute
from tests.running import gha


def rotations_of(problem):
    """Each rotation as the tuple of its elements from the least, by trying every ordering."""
    group, found = problem.group, set()
    for each in classes(problem, "lines"):
        array, choices = each.array, []
        for side in Side:
            for line in range(len(array.weights(side))):
                first, *rest = array.elements[array.lines(side) == line].tolist()
                orders = [(first, *order) for order in permutations(rest)]
                choices.append([steps(order, side, group) for order in orders])
        for lines in product(*choices):
            after = {x: y for line in lines for x, y in line}
            tour = [min(after)]
            while after[tour[-1]] != tour[0]:
                tour.append(after[tour[-1]])
            if len(tour) == len(after):
                found.add(tuple(tour))
    return found


def steps(order, side, group):
    pairs = zip(order, order[1:] + order[:1], strict=True)
    return [(x, group.minus(y)) if side is Side.ROW else (group.minus(x), y) for x, y in pairs]


def images(rotation, problem, directions=(1, -1)):
    group, found = problem.group, set()
    for f in brute.substitutions(group, ["automorphisms"], only_negation=problem.integer):
        moved = [f(x) % group.order for x in rotation]
        if set(moved) == set(rotation):
            for tour in (moved[::direction] for direction in directions):
                start = tour.index(min(tour))
                found.add(tuple(tour[start:] + tour[:start]))
    return frozenset(found)


@pytest.mark.parametrize(
    ("notation", "options", "is_exact"),
    [
        ("H(3;3)", {}, True),
        ("H_3(3;3)", {}, False),
        ("H(3,4)", {"integer": True}, False),
        ("NH(1,4;4,1)", {"group": "Z3xZ3"}, True),
        ("NH(2,2;(1,2),(2,1))", {}, True),
        ("NH(1,2;2,1)", {"group": "Z15", "support": "3,6"}, False),
    ],
)
def test_against_every_ordering_of_every_array(notation, options, is_exact):
    problem = Problem.parse(notation, **options)
    rotations, left, expected = (found := rotations_of(problem)), set(found), []
    while left:
        expected.append(images(next(iter(left)), problem))
        left -= expected[-1]
    counted = count_biembeddings(problem)
    assert (counted.count, counted.rotations) == (len(expected), len(rotations)) != (0, 0)
    assert counted.oriented == sum(len(c) // len(images(min(c), problem, [1])) for c in expected)
    assert counted.is_up_to_isomorphism == is_exact
    if len(expected) < 100:
        listed = {}
        for each in biembeddings(problem):
            rotation = [problem.group.element(x) for x in embed(each.array).rotation]
            listed[images(rotation, problem)] = each.size
        assert listed == {each: len(each) for each in expected}


def test_only_simple_orderings_count_when_they_are_asked_for():
    problem = Problem("5", "1^5", sum="any")
    free, simple = (count_biembeddings(problem.replace(simple=kind)) for kind in (None, "any"))
    expected = 0
    for signs, order in product(product((1, -1), repeat=5), permutations((2, 3, 4, 5))):
        line = [sign * x for sign, x in zip(signs, (1, *order), strict=True)]
        turns = [line[k:] + line[:k] for k in range(5)]
        runs = [(a, b) for b in range(6) for a in range(b) if b - a < 5]
        expected += any(all(sum(turn[a:b]) % 11 for a, b in runs) for turn in turns)
    assert simple.rotations == expected < free.rotations == 768


def test_the_published_count_on_31_points():
    document = json.loads(gha("count", "H(5;3)", "--biembeddings", "--format", "json").out)
    assert [document[key] for key in ("rotations", "oriented", "count")] == [138_880, 4816, 2408]
    assert document["complete"] and document["up_to_isomorphism"]


def test_the_check_notices_a_lost_move(monkeypatch):
    moves = embeddings._RotationCounter._moves
    monkeypatch.setattr(
        embeddings._RotationCounter,
        "_moves",
        lambda *given: tuple(part[1:] for part in moves(*given)),
    )
    with pytest.raises(InternalError, match="members in all"):
        count_biembeddings(Problem.parse("H(5;3)"))


def test_a_count_of_zero_gets_a_second_opinion(monkeypatch):
    assert count_biembeddings(Problem.parse("H(4;3)"), "enumeration").count == 0
    monkeypatch.setattr(embeddings._RotationCounter, "_work", lambda *given: None)
    with pytest.raises(InternalError, match="was missed"):
        count_biembeddings(Problem.parse("H(3;3)"))


def test_the_command_says_when_it_has_only_a_bound_or_nothing():
    assert "upper bound" in gha("count", "H_3(3;3)", "--biembeddings").out
    assert gha("count", "H(4;4)", "--biembeddings").status == 1
    assert gha("count", "H(3,7)", "--biembeddings", "--time-limit", "0.3").status == 3
    assert len(gha("count", "H(3;3)", "--biembeddings", "--all").out.splitlines()) == 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weak": True}, "--weak"),
        ({"multiplicity": 2}, "parallel edges"),
        ({"simple": "global"}, "natural"),
        ({"group": "Dih11", "support": "a..a^5,b:1,a*b:1,a^2*b:1,a^3*b:1"}, "abelian"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        count_biembeddings(Problem.parse("H(3;3)", **options))
