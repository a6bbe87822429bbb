from collections import Counter
from random import Random

import pytest

from gha_cp import InputError, Problem, count
from gha_cp.classification import canonical_array, classes, count_classes
from tests import kinds, oracle
from tests.classification import brute

NAMES = "lines", "negation", "automorphisms", "transposition"
SQUARE = {"rows": "2^2", "columns": "2^2"}
NEW_KINDS = [
    SQUARE | {"sum": "nonzero"},
    SQUARE | {"sum": "nonzero", "group": "Z3xZ3"},
    SQUARE | {"sum": "any", "weak": True, "group": "Z10", "support": "1..4"},
    SQUARE | {"weak": True, "row_sums": 1, "column_sums": 4},
    SQUARE | {"weak": True, "row_sums": "1,3", "column_sums": "3,1"},
    SQUARE | {"weak": True, "integer": True, "row_sums": "1,-1", "column_sums": "2,-2"},
    SQUARE | {"weak": True, "multiplicity": 4, "group": "Z5", "support": "1", "row_sums": 2},
    SQUARE | {"strictly_weak": True, "row_sums": 2, "column_sums": 4},
    SQUARE
    | {"strictly_weak": True, "row_sums": 1, "column_sums": 2, "group": "Z11", "support": "1..4"},
    SQUARE | {"row_sums": "1,-1", "column_sums": "2,-2"},
    SQUARE | {"row_sums": "3,-2", "column_sums": "4,-3"},
    SQUARE | {"row_sums": "3,7", "sum": "any", "integer": True},
    SQUARE | {"shiftable": True, "sum": "nonzero"},
    SQUARE | {"shiftable": True, "weak": True, "sum": "any"},
    SQUARE | {"sum": "nonzero", "weak": True, "group": "Z8", "support": "1..3,4:1"},
    SQUARE | {"sum": "nonzero", "integer": True, "group": "Z8", "support": "1..3,4:1"},
    SQUARE | {"arrays": 2, "multiplicity": 4, "group": "Z5"},
    {"rows": "2", "columns": "1^2", "arrays": 2, "sum": "nonzero"},
    {"rows": "1", "columns": "1", "arrays": 3, "sum": "any"},
    {"rows": "1^2", "columns": "1^2", "arrays": 2, "row_sums": "1,2,3,4", "column_sums": "1,2,4,3"},
    {"rows": "1,2", "columns": "2,1", "sum": "nonzero", "weak": True},
    {"rows": "3^2", "columns": "2^3", "row_sums": 0, "column_sums": "1,3,-4"},
]


def compare(problem, matrices, up_to, engines):
    group = brute.symmetries(problem, up_to)
    expected = brute.classes(matrices, group)
    stabilisers = Counter(len(group) // len(each) for each in expected)
    home = {matrix: number for number, each in enumerate(expected) for matrix in each}
    listings = []
    for engine in engines:
        counted = count_classes(problem, up_to, engine)
        assert counted.complete
        assert (counted.count, counted.matrices) == (len(expected), len(matrices))
        assert counted.stabilisers == stabilisers
        assert counted.order in (None, len(group))
        if engine == "auto" and "lines" not in up_to and len(matrices) > 600:
            continue
        listed = list(classes(problem, up_to, engine))
        numbers = [home[brute.matrix_of(each.array, problem.integer)] for each in listed]
        assert sorted(numbers) == list(range(len(expected)))
        assert [each.size for each in listed] == [len(expected[number]) for number in numbers]
        listings.append({number: each.array for number, each in zip(numbers, listed, strict=True)})
    assert all(listing == listings[0] for listing in listings)
    if matrices and listings:
        array = brute.array_of(matrices[-1], problem.group)
        assert canonical_array(array, problem, up_to) == listings[0][home[matrices[-1]]]


def some_names(random):
    return random.sample(NAMES, random.randint(1, 3))


@pytest.mark.parametrize("options", NEW_KINDS, ids=str)
def test_sums_sets_and_weak_arrays(options):
    problem, random = Problem(**options), Random(str(options))
    matrices = brute.solutions(problem)
    assert 0 < len(matrices) == count(problem).count
    compare(problem, matrices, NAMES, ["auto", "cp-sat"] if len(matrices) < 2000 else ["auto"])
    for up_to in (["transposition", "negation"], some_names(random)):
        compare(problem, matrices, up_to, ["auto"])


def compare_unless_refused(problem, matrices, up_to):
    """Returns whether they were compared."""
    try:
        count_classes(problem, up_to, time_limit=1e-9)
    except InputError:
        has_given_readings = problem.weak and problem.skeleton
        assert problem.alternating or problem.needs_natural_orderings or has_given_readings
        return False
    compare(problem, matrices, up_to, ["auto"])
    return True


def test_random_problems():
    random, compared = Random(0), Counter()
    solved = {problem: oracle.solutions(problem) for problem in oracle.tiny_problems(15, 18)}
    for problem, solutions in (solved | kinds.solved(15, 12)).items():
        if len(solutions) < 200 and sum(problem.shape) < 9:
            matrices = brute.from_oracle(problem, solutions)
            for up_to in (NAMES, some_names(random)):
                compared[bool(matrices)] += compare_unless_refused(problem, matrices, up_to)
    assert compared[True] > 15


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(3;3)", {}),
        ("NH(1,3;3,1)", {"simple": "any", "compatible": True}),
        ("H(3;2)", {"multiplicity": 6, "group": "Z3"}),
        ("H(3;2)", {"multiplicity": 2, "skeleton": "diagonal", "row_sums": "1,1,-2", "sum": "any"}),
        ("H(2;2)", {"period": 4, "support": "1,2,4,5", "group": "Z12"}),
        ("H(2;2)", {"signed": True, "support": "1,2,3,4", "group": "Z5", "sum": "nonzero"}),
        ("H(2;2)", {"support": "a, b:2, a*b:1", "group": "Dih3", "sum": "nonzero"}),
        ("H(2;2)", {"group": "Q8", "support": "a:2, b:2", "sum": "nonzero"}),
    ],
)
def test_other_groups_and_repeated_entries(notation, options):
    problem = Problem.parse(notation, **options)
    matrices = brute.solutions(problem)
    assert matrices
    for up_to in (NAMES, ["lines"], ["automorphisms", "transposition"]):
        compare(problem, matrices, up_to, ["auto"])
