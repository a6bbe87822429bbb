import json
from collections import Counter
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

from gha_cp import Array, IncompleteError, InputError
from gha_cp.base.budget import Budget
from gha_cp.classification import equivalent
from gha_cp.classification.automorphisms import automorphisms
from gha_cp.groups import parse_group
from tests.classification import brute
from tests.running import csv_of, gha

NAMES = "lines", "negation", "automorphisms", "transposition"
H33 = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Z24", 8), ("Z2^3", 168), ("Z3xZ3", 48), ("Z4xZ2", 8), ("Q8", 24), ("Dih5", 20), ("S4", 24)],
)
def test_orders_of_automorphism_groups(name, expected):
    group = parse_group(name)
    colours, everything = dict.fromkeys(range(1, group.order), 1), np.arange(group.order)
    found = [f(everything).tolist() for f in automorphisms(group, colours, colours, Budget.start())]
    assert len(found) == len(set(map(tuple, found))) == expected
    if group.order <= 10:
        assert sorted(found) == sorted(brute.automorphisms(group))


def random_matrix(random, group, shape, values):
    entries = [brute.entry(group, random.choice(values)) for _ in range(shape[0] * shape[1])]
    cells = [(x, brute.negative(group, x) if random.random() < 0.1 else x) for x in entries]
    cells[random.randrange(len(cells))] = brute.EMPTY
    return tuple(zip(*[iter(cells)] * shape[1], strict=True))


def support(matrix, group):
    return Counter(min(x, brute.negative(group, x)) for row in matrix for x, _ in row)


@pytest.mark.parametrize("name", ["Z5", "Z8", "Z12", "Z2xZ4", "Dih3", "Q8"])
def test_against_every_element_of_the_group(name):
    random, group, verdicts = Random(name), parse_group(name), Counter()
    for _ in range(40):
        shape = random.choice([(2, 2), (2, 3), (3, 3)])
        values = random.sample(range(1, group.order), random.choice([1, 2, group.order - 1]))
        first = random_matrix(random, group, shape, values)
        transposes = random.random() < 0.3
        second = brute.image(
            first,
            random.choice(brute.substitutions(group, NAMES)),
            transposes,
            *random.choice(
                brute.line_orders(shape[:: -1 if transposes else 1], NAMES[: random.randint(0, 2)])
            ),
        )
        up_to = random.sample(NAMES, random.randint(2, 4))
        expected = support(first, group) == support(second, group) and any(
            brute.image(first, f, flip, *orders) == second
            for f, flip in product(
                brute.substitutions(group, up_to), {False, "transposition" in up_to}
            )
            for orders in brute.line_orders(shape[:: -1 if flip else 1], up_to)
        )
        arrays = brute.array_of(first, group), brute.array_of(second, group)
        found = equivalent(*arrays, up_to)
        assert (found is not None) == expected
        verdicts[expected] += 1
        if found:
            assert brute.matrix_of(found(arrays[0])) == second
            assert "lines" in up_to or found.rows == tuple(sorted(found.rows))
    assert min(verdicts[True], verdicts[False]) >= 3


def test_lines_with_the_same_contents_can_still_differ():
    def cycles(*lengths):
        starts = np.cumsum([0, *lengths])
        cells = [
            (int(start + i), int(start + (i + step) % length), 1)
            for start, length in zip(starts, lengths, strict=False)
            for i, step in product(range(length), range(2))
        ]
        return Array.from_cells(parse_group("Z3"), (int(starts[-1]),) * 2, cells)

    assert equivalent(cycles(3, 5), cycles(4, 4)) is None
    assert equivalent(cycles(3, 5), cycles(5, 3))(cycles(3, 5)) == cycles(5, 3)


@pytest.mark.parametrize(("name", "repeats"), [("Z20001", 1), ("Z101", 200), ("Z3^8", 1)])
def test_large_arrays(name, repeats):
    group, random = parse_group(name), np.random.default_rng(0)
    elements = np.arange(1, group.order)
    elements = random.permutation(elements[elements < group.negate(elements)].repeat(repeats))
    elements = np.where(random.random(len(elements)) < 0.5, elements, group.negate(elements))
    n, places = len(elements) // 4, np.arange(len(elements))
    rows, columns = places // 4, (places // 4 + places % 4) % n
    first = Array(group, (n, n), rows, columns, elements)
    images = group.multiples(elements, 5)
    if name == "Z3^8":
        images = images // 3 + images % 3 * 3**7
    moved = random.permutation(n)[columns], random.permutation(n)[rows]
    second = Array(group, (n, n), *moved, images)
    assert equivalent(first, second, NAMES)(first) == second
    images[[0, 9]] = images[[9, 0]]
    assert equivalent(first, Array(group, (n, n), *moved, images), NAMES) is None


def shuffled(array, random, unit=1):
    rows, columns = (random.permutation(size) for size in array.shape)
    entries = array.group.multiples(array.elements, unit)
    return Array(array.group, array.shape, rows[array.rows], columns[array.columns], entries)


def test_a_support_that_many_units_keep():
    group, random, places = parse_group("Z1999"), np.random.default_rng(0), np.arange(999)
    squares = random.permutation(np.unique((places + 1) ** 2 % 1999))
    first = Array(group, (333, 333), places // 3, (places // 3 + places % 3) % 333, squares)
    second = shuffled(first, random, 1500)
    assert equivalent(first, second, NAMES)(first) == second


def test_small_arrays_with_much_symmetry_against_networkx():
    networkx, random = pytest.importorskip("networkx"), np.random.default_rng(0)
    group, verdicts = parse_group("Z3"), Counter()

    def regular():
        """Some cycles, with each row repeated, and perhaps one column set apart."""
        dense = np.zeros((4, 5), dtype=int)
        dense[range(4), range(4)] = 1
        dense[range(4), random.permutation(4)] = 1
        dense[0, 4] = random.integers(2)
        return dense.repeat(2, axis=0)

    def graph(dense):
        found = networkx.DiGraph()
        found.add_edges_from((i, ~j, {"x": dense[i, j]}) for i, j in np.argwhere(dense).tolist())
        return found

    for pair in combinations([regular() for _ in range(12)], 2):
        first, second = (Array(group, d.shape, *d.nonzero(), d[d > 0]) for d in pair)
        expected = networkx.is_isomorphic(*map(graph, pair), edge_match=dict.__eq__)
        assert (equivalent(first, shuffled(second, random)) is not None) == expected
        assert equivalent(first, shuffled(first, random))
        verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) >= 3


def test_large_arrays_with_much_symmetry():
    group, random, places = parse_group("Z3"), np.random.default_rng(0), np.arange(1000)
    diagonal = Array(group, (1000, 1000), places, places, places % 2 + 1)
    band = Array(group, (500, 500), places // 2, (places + 1) // 2 % 500, places * 0 + 1)
    for array in (diagonal, band):
        other = shuffled(array, random)
        assert equivalent(array, other)(array) == other


def test_the_time_limit_stops_bliss():
    """Each of three rows that form a cycle has a thousand interchangeable branches."""
    places = np.arange(3000)
    rows = np.concatenate([places % 3, places + 3, [0, 0, 1, 1, 2, 2]])
    columns = np.concatenate([places + 3, places + 3, [0, 1, 1, 2, 2, 0]])
    array = Array(parse_group("Z3"), (3003, 3003), rows, columns, np.ones_like(rows))
    with pytest.raises(IncompleteError, match="time limit"):
        equivalent(array, shuffled(array, np.random.default_rng(0)), time_limit=0.4)


def test_limits():
    array = Array.from_rows([range(1, 10_002)])
    with pytest.raises(InputError, match="past the limit of 10,000"):
        equivalent(array, array)
    with pytest.raises(IncompleteError):
        equivalent(Array.from_rows(H33), Array.from_rows(H33[::-1]), time_limit=1e-9)


def test_the_command(tmp_path):
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_text(csv_of(H33))
    second.write_text(csv_of([[(2 * x + 9) % 19 - 9 for x in row] for row in H33[::-1]]))
    assert gha("equivalent", first, second).status == 1
    run = gha("equivalent", first, second, "--up-to", "lines,automorphisms", "--format", "json")
    found = json.loads(run.out)["map"]
    [[one, unit]] = found["automorphism"]
    rebuilt = np.zeros((3, 3), dtype=int)
    rebuilt[np.ix_(found["rows"], found["columns"])] = (unit * np.array(H33) + 9) % 19 - 9
    assert (run.status, one, csv_of(rebuilt.tolist())) == (0, 1, second.read_text())
    assert (
        "supports differ"
        in gha("equivalent", first, "-", "--group", "Z19", stdin="1,1,1\n" * 3).out
    )
    assert gha("equivalent", first, "-", "--group", "Z19", stdin="1,1,40\n" * 3).status == 2
    assert gha("equivalent", first, second, "--up-to", "rows").status == 2


def test_integer_arrays_tell_half_the_order_from_its_negative():
    """Against every map, on every pair of a few arrays over Z8."""
    grids = [np.array([[a, b], [c, 1]]) for a, b, c in product((4, -4), (4, -4, 3), (1, -1))]
    grids += [-grid[::-1] for grid in grids]
    for one, other in product(grids, repeat=2):
        first, second = (Array.from_rows(grid.tolist(), "Z8") for grid in (one, other))
        for up_to, signs in (("lines", [1]), ("lines,automorphisms", [1, -1])):
            images = (s * one[::i, ::j] for s, i, j in product(signs, (1, -1), (1, -1)))
            found = equivalent(first, second, up_to, integer=True)
            assert bool(found) == any((image == other).all() for image in images)
            assert not found or (found(first).to_numpy() == other).all()


def test_the_command_compares_integer_arrays_as_integers(tmp_path):
    (first := tmp_path / "a.csv").write_text("1,2\n3,4\n")
    line, other = ("equivalent", first, "-", "--group", "Z8"), "1,2\n3,-4\n"
    assert gha(*line, stdin=other).status == 0
    run = gha(*line, "--integer", stdin=other)
    assert run.status == 1 and "as integer arrays" in run.out
    assert gha(*line, "--integer", stdin="4,3\n2,1\n").status == 0
