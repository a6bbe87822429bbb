from collections import Counter
from itertools import combinations, islice, pairwise, product
from random import Random

import networkx as nx
import numpy as np
import pytest

from gha_cp import Array, HypothesisError, InputError, InternalError, Problem
from gha_cp.constructions import gale_ryser, zero_sum_simple
from gha_cp.graphs import DecompositionPair, ViolationError, checker, decompose
from gha_cp.graphs.cayley import subgroup_index
from gha_cp.groups import parse_group
from gha_cp.solving.decompositions import circulant_paths, multipartite_cycles
from tests.graphs.samples import GROUPS, HEFFTER, paper_circuit, paper_walk, random_array, sequences


@pytest.mark.parametrize("name", GROUPS)
def test_any_matrix_gives_the_papers_walks_and_satisfies_the_checker(name):
    choices = [("+", True), ("-", True), ("+", False), ("+-", False), ("-+", False)]
    for seed, ((signs, directed), circuits) in enumerate(product(choices * 2, (False, True))):
        array = random_array(name, seed)
        group = array.group
        pair = decompose(array, signs=signs, directed=directed, circuits=circuits)
        sides = pair.rows, pair.columns
        for side, lines, sign in zip(sides, sequences(array), (signs[0], signs[-1]), strict=True):
            walks = [paper_walk(group, line, sign) for line in lines]
            closed = [paper_circuit(group, walk) for walk in walks]
            expected = closed if circuits else walks
            assert side.base_walks() == [list(map(group.label, walk)) for walk in expected]
            assert side.kinds == [checker.kind_of(walk) for walk in expected]
            assert side.periods == [
                (len(c) - 1) // len(w) for c, w in zip(closed, lines, strict=True)
            ]
        steps = array.elements if signs[0] == "+" else group.negate(array.elements)
        edges = [
            (group.label(group.plus(d, x)), group.label(x))
            for d in steps.tolist()
            for x in range(group.order)
        ]
        developed = [list(side.develop()) for side in sides]
        assert all(checker.is_partition(walks, edges, directed) for walks in developed)
        assert [len(walks) for walks in developed] == [side.count for side in sides]
        assert pair.orthogonal == checker.are_orthogonal(*developed, directed)
        assert "regularity" in pair.check()
        graph = pair.to_networkx()
        assert graph.is_directed() == directed
        for walks, key in zip(developed, ("row_walk", "column_walk"), strict=True):
            held = [[] for _ in walks]
            for tail, head, number in graph.edges(data=key):
                held[number].append((tail, head))
            assert all(
                checker.is_partition([w], e, directed) for w, e in zip(walks, held, strict=True)
            )


def test_check_notices_a_wrong_decomposition():
    good = decompose(Array.from_rows(HEFFTER))
    other = decompose(Array.from_rows([[1, 1, 7], [2, -5, 3], [6, 4, 9]]))
    with pytest.raises(InternalError, match="edge partition"):
        DecompositionPair(good.array, good.graph, other.rows, good.columns).check()


@pytest.mark.parametrize("name", [*GROUPS, "Z4xZ8xZ6", "Dih12", "Dic6", "Z9xZ27"])
def test_components_by_formula_match_the_listed_subgroup(name):
    group, random = parse_group(name), Random(1)
    for _ in range(60):
        elements = np.array([random.randrange(1, group.order) for _ in range(random.randint(1, 3))])
        assert subgroup_index(group, elements) * len(group.generated(elements)) == group.order


@pytest.mark.parametrize(
    ("rows", "group", "directed", "name"),
    [
        (HEFFTER, None, False, "K_19"),
        ([[1, 2], [-1, 2]], "Z5", False, "2-fold K_5"),
        ([[1, 2], [-1, -2]], "Z5", True, "directed K_5"),
        ([[1, 2]], "Z6", False, "K_3[2]"),
        ([[1, 3]], "Z12", False, "Cay[Z12 : S]"),
        ([[1, 3]], "Z6", False, "multigraph Cay[Z6 : S]"),
    ],
)
def test_names_of_graphs(rows, group, directed, name):
    assert decompose(Array.from_rows(rows, group), directed=directed).graph.name == name


def test_a_signed_problem_is_directed_and_orthogonal_though_it_holds_x_and_minus_x():
    array = Array.from_rows([[1, -1], [-2, 2]], "Z5")
    problem = Problem("2,2", "2,2", group="Z5", support="1,2,-1,-2", signed=True, sum="any")
    pair = decompose(array, problem)
    assert pair.graph.directed and pair.orthogonal
    assert "orthogonality" in pair.check()


@pytest.mark.parametrize("group", ["Z999999937", "Dih400000000", "Z30000xZ30000"])
def test_cost_does_not_follow_the_order_of_the_group(group):
    array = Array(parse_group(group), (2, 2), [0, 0, 1, 1], [0, 1, 0, 1], [1, 2, 4, 8])
    pair = decompose(array)
    assert pair.rows.count == 2 * array.group.order and pair.graph.components >= 1
    assert len(list(islice(pair.rows.develop(), 3))) == 3
    assert pair.to_dict()["orthogonal"]
    for listing in (pair.check, pair.to_networkx, lambda: pair.to_dict(develop=True)):
        with pytest.raises(InputError, match=f"{4 * array.group.order:,}, past the limit"):
            listing()


def test_circuits_too_long_to_list_are_still_counted():
    pair = decompose(Array.from_rows([[1, 2], [4, 8]], "Z999999937"), circuits=True)
    assert pair.rows.tally() == [("circuit", 2 * 999999937, 2)]
    assert pair.orthogonal is False
    with pytest.raises(InputError, match="past the limit"):
        pair.rows.base_walks()


def test_an_invalid_array_is_refused():
    array = Array.from_rows([[8, 1, 7], *HEFFTER[1:]])
    with pytest.raises(ViolationError, match="row 1 sums to") as refusal:
        decompose(array, Problem.parse("H(3;3)"))
    assert refusal.value.status == "invalid"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"signs": "x"}, "signs must be"),
        ({"signs": "+-", "directed": True}, "different directed graphs"),
        ({"columns_from": Array.from_rows(HEFFTER[::-1])}, "Theorem 6.6"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        decompose(Array.from_rows(HEFFTER), **options)


def test_an_empty_line_is_refused():
    with pytest.raises(InputError, match="column 2 is empty"):
        decompose(Array.from_rows([[1, 0], [2, 0]]))


@pytest.mark.parametrize(
    ("parts", "size", "rows", "columns"),
    [(33, 1, 4, 4), (9, 4, 4, 4), (5, 8, 4, 4), (17, 4, 4, 8), (17, 4, 8, 4)],
)
def test_theorem_6_9(parts, size, rows, columns):
    pair = multipartite_cycles(parts, size, rows, columns)
    v = parts * size
    edges = [(x, y) for x, y in combinations(range(v), 2) if (x - y) % parts]
    developed = [[[x % v for x in w] for w in side.develop()] for side in (pair.rows, pair.columns)]
    for walks, length in zip(developed, (rows, columns), strict=True):
        assert checker.is_partition(walks, edges)
        assert {(checker.kind_of(walk), len(walk) - 1) for walk in walks} == {("cycle", length)}
    assert checker.are_orthogonal(*developed)


def test_theorem_6_9_with_mixed_lengths():
    pair = multipartite_cycles(97, 1, "4,4,4,4,8,8,8,8", "4,4,4,4,8,8,8,8")
    assert pair.rows.tally() == [("cycle", 4, 4 * 97), ("cycle", 8, 4 * 97)]
    assert "orthogonality" in pair.check()


@pytest.mark.parametrize(
    "parameters", [(17, 1, 4, 4), (19, 1, 3, 3), (8, 4, 4, 4), (17, 2, 4, 4), (33, 1, 5, 4)]
)
def test_theorem_6_9_outside_its_hypothesis(parameters):
    with pytest.raises(HypothesisError):
        multipartite_cycles(*parameters)


def test_theorem_6_10_on_random_circulants():
    random, built = Random(6), 0
    for _ in range(120):
        v = random.randint(3, 30)
        support = random.sample(range(1, (v + 1) // 2), random.randint(1, (v - 1) // 2))
        size = len(support)
        cuts = (sorted(random.sample(range(1, size), random.randrange(size))) for _ in "rc")
        rows, columns = ([b - a for a, b in pairwise([0, *cut, size])] for cut in cuts)
        if not gale_ryser(rows, columns):
            with pytest.raises(HypothesisError):
                circulant_paths(v, rows, columns, support)
            continue
        pair, built = circulant_paths(v, rows, columns, support), built + 1
        developed = [[[x % v for x in w] for w in s.develop()] for s in (pair.rows, pair.columns)]
        for walks, lengths in zip(developed, (rows, columns), strict=True):
            assert checker.is_partition(walks, nx.circulant_graph(v, support).edges)
            assert Counter(len(walk) - 1 for walk in walks) == Counter(lengths * v)
            assert {checker.kind_of(walk) for walk in walks} == {"path"}
        assert checker.are_orthogonal(*developed)
    assert built > 50


def test_theorem_6_10_needs_no_nasm_but_excludes_the_involution():
    assert "orthogonality" in circulant_paths(11, "2,3", "2,1,2").check()
    with pytest.raises(HypothesisError, match="v/2"):
        circulant_paths(10, "1,1", "1,1", "1,5")


def test_the_arrays_own_orderings_make_the_cycles():
    array = zero_sum_simple("4^8", "8^4")
    assert set(decompose(array).columns.kinds) == {"cycle"}
    assert "circuit" in decompose(array.with_orders(None, None)).columns.kinds
