"""Section 5, and Theorem 1.5."""

from collections import Counter
from functools import reduce
from itertools import combinations, combinations_with_replacement, product
from random import Random

import networkx as nx
import numpy as np
import pytest

from gha_cp import HypothesisError
from gha_cp import constructions as build
from gha_cp.groups import parse_group
from tests import oracle
from tests.constructions import checks

GROUPS = [parse_group(x) for x in ("Z15", "Z16", "Z3xZ3", "Z4xZ4", "Dih9", "Dic4", "S4", "Z41")]


def all_skeletons(largest):
    for m, n in product(range(1, largest + 1), repeat=2):
        for cells in product((0, 1), repeat=m * n):
            matrix = np.reshape(cells, (m, n))
            if matrix.any(axis=0).all() and matrix.any(axis=1).all():
                yield matrix.tolist()


def test_lemma_5_1_each_tree_has_one_root():
    random = Random(0)
    for matrix in [*all_skeletons(3), *(checks.random_skeleton(random, 9, 12) for _ in range(60))]:
        forest, dense = build.skeleton_forest(matrix), np.array(matrix)
        cells = [(i, j) for i, j in np.argwhere(dense).tolist()]
        row_ends = {(i, j) for i, j in cells if not dense[i, j + 1 :].any()}
        column_ends = {(i, j) for i, j in cells if not dense[i + 1 :, j].any()}
        graph = nx.empty_graph(row_ends | column_ends)
        graph.add_edges_from(
            (x, y) for x, y in product(row_ends, column_ends) if (x[0] == y[0]) != (x[1] == y[1])
        )
        assert (forest.row_ends, forest.column_ends) == (row_ends, column_ends)
        assert {*map(frozenset, forest.edges)} == {*map(frozenset, graph.edges)}
        assert nx.is_forest(graph)
        assert all(len(tree & forest.roots) == 1 for tree in nx.connected_components(graph))


def random_support(random, group, noninvolutions, cells):
    """Exactly so many noninvolutions, with random multiplicities and perhaps involutions."""
    pool = [x for x in range(1, group.order) if x < group.minus(x)]
    if len(pool) < noninvolutions:
        return None
    chosen = [random.choice([x, group.minus(x)]) for x in random.sample(pool, noninvolutions)]
    involutions = [x for x in range(1, group.order) if x == group.minus(x)]
    return Counter(chosen + random.choices(chosen + involutions, k=cells - noninvolutions))


def assert_filled(array, group, counts):
    lines = checks.reduced_lines(oracle.matrix_of(array))
    assert all(reduce(group.plus, line, 0) for line in lines)
    used = Counter(x if x in counts else group.minus(x) for x in array.elements.tolist())
    assert used == counts


def labelled(group, counts):
    return {group.label(x): count for x, count in counts.items()}


def test_theorem_5_3_at_the_bound_exactly():
    random, built = Random(1), 0
    larger = (checks.random_skeleton(random, random.randint(1, 7), 6) for _ in range(80))
    for matrix, _ in product([*all_skeletons(3), *larger], range(3)):
        group = random.choice(GROUPS)
        bound = len(build.skeleton_forest(matrix).vertices)
        if counts := random_support(random, group, bound, sum(map(sum, matrix))):
            array = build.nonzero_sum_on_skeleton(matrix, group, labelled(group, counts))
            assert [[int(x != 0) for x in row] for row in oracle.matrix_of(array)] == matrix
            assert_filled(array, group, counts)
            built += 1
    assert built > 800


@pytest.mark.parametrize(("shape", "v"), [((3, 1), 9), ((3, 2), 9), ((3, 2), 13), ((3, 3), 11)])
def test_theorem_5_3_at_the_bound_for_every_support_of_a_small_group(shape, v):
    """Few elements make the collisions likely that the choice of the last cell must avoid."""
    group, matrix, bound = parse_group(f"Z{v}"), np.ones(shape, dtype=int), sum(shape) - 1
    for chosen in combinations(range(1, v // 2 + 1), bound):
        for more in combinations_with_replacement(chosen, matrix.size - bound):
            counts = Counter(chosen + more)
            assert_filled(build.nonzero_sum_on_skeleton(matrix, group, counts), group, counts)


def test_theorem_5_3_refuses_one_noninvolution_fewer():
    with pytest.raises(HypothesisError, match="needs 3 noninvolutions, but S has 2"):
        build.nonzero_sum_on_skeleton([[1, 1], [1, 1]], "Z5", multiplicity=2)


def test_theorem_1_5_for_all_weights_at_the_bound():
    random, built = Random(2), 0
    for rows, columns, exists in checks.sorted_weights(4):
        group, bound = random.choice(GROUPS), len(rows) + len(columns) - 1
        if sum(rows) < bound or not (counts := random_support(random, group, bound, sum(rows))):
            continue
        arguments = rows[::-1], columns, group, labelled(group, counts)
        if exists:
            array = build.nonzero_sum_over_group(*arguments)
            assert checks.weights(array) == (list(rows[::-1]), list(columns))
            assert_filled(array, group, counts)
            built += 1
        else:
            with pytest.raises(HypothesisError, match="Gale-Ryser"):
                build.nonzero_sum_over_group(*arguments)
    assert built > 50


def test_theorem_1_5_with_involutions_needs_an_even_lambda():
    array = build.nonzero_sum_over_group("5^3", "3^5", "Z16", multiplicity=2)
    assert_filled(array, array.group, Counter([*range(1, 8), *range(1, 9)]))
    with pytest.raises(HypothesisError, match="lambda must be even"):
        build.nonzero_sum_over_group("4,4", "2^4", "Z16")
