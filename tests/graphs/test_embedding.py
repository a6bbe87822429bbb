from collections import Counter
from dataclasses import replace
from itertools import permutations, product
from random import Random

import networkx as nx
import pytest

from gha_cp import Array, InputError, InternalError, Problem, verify
from gha_cp.constructions import nonzero_sum_simple
from gha_cp.graphs import Embedding, ViolationError, checker, decompose, embed
from gha_cp.groups import parse_group
from tests.graphs.samples import (
    GROUPS,
    HEFFTER,
    cyclic_words,
    paper_circuit,
    paper_walk,
    random_array,
    sequences,
)


def traced_faces(group, rotation, names):
    """The orbits of rho tau (Theorem 7.3). The two darts of an edge have the same name."""
    steps = [group.element(label) for label in rotation]
    opposite = {p: q for p, q in permutations(range(len(steps)), 2) if names[p] == names[q]}
    assert len(opposite) == len(steps)
    unused, faces = set(product(range(group.order), range(len(steps)))), ([], [])
    while unused:
        vertex, place = next(iter(unused))
        faces[place % 2].append(face := [])
        while (vertex, place) in unused:
            unused.remove((vertex, place))
            face.append(group.label(vertex))
            assert group.plus(steps[place], steps[opposite[place]]) == 0
            vertex, place = group.plus(steps[place], vertex), (opposite[place] + 1) % len(steps)
    return faces[::-1]


def assert_faces_are_the_circuits(embedding):
    document, group = embedding.to_dict(develop=True), embedding.array.group
    rows, columns = traced_faces(group, document["rotation"], document["rotation_cells"])
    assert cyclic_words(rows) == cyclic_words(document["row_faces"])
    assert cyclic_words(columns) == cyclic_words(document["column_faces"])
    row_lines, column_lines = sequences(embedding.array)
    for faces, lines, sign in (
        (rows, row_lines, "+"),
        (columns, [c[::-1] for c in column_lines], "-"),
    ):
        for line in lines:
            circuit = paper_circuit(group, paper_walk(group, line, sign))[:-1]
            assert cyclic_words([list(map(group.label, circuit))]) <= cyclic_words(faces)
    assert "faces traced from the rotation" in embedding.check()
    graph = embedding.to_networkx()
    parts = list(nx.connected_components(graph))
    assert (len(graph), graph.size(), len(parts)) == tuple(
        document[key] for key in ("vertices", "edges", "components")
    )
    assert document["faces"] == len(rows + columns)
    for part in parts:
        euler = len(part) - graph.subgraph(part).size() + sum(f[0] in part for f in rows + columns)
        assert euler == 2 - 2 * document["genus"]
    assert document["faces_are_cycles"] == all(len(set(f)) == len(f) for f in rows + columns)
    for key in ("row_face", "column_face"):
        sizes = Counter(number for *_, number in graph.edges(data=key))
        assert [sizes[i] for i in range(len(sizes))] == list(map(len, document[f"{key}s"]))


def tours(row_orders, column_orders):
    """The number of cycles of the row ordering followed by the column ordering."""
    graph = nx.Graph()
    for i, order in enumerate(row_orders):
        for j, after in zip(order, [*order[1:], order[0]], strict=True):
            column = column_orders[after]
            graph.add_edge((i, j), (column[(column.index(i) + 1) % len(column)], after))
    return nx.number_connected_components(graph)


def test_k19_has_genus_20():
    embedding = embed(Array.from_rows(HEFFTER), Problem.parse("H(3;3)"))
    assert (embedding.vertices, embedding.edges, embedding.faces) == (19, 171, 114)
    assert (embedding.components, embedding.genus, embedding.faces_are_cycles) == (1, 20, True)
    rotation = embedding.rotation
    assert sorted(rotation) == [x for x in range(-9, 10) if x]
    rows, columns = traced_faces(embedding.array.group, rotation, list(map(abs, rotation)))
    assert checker.are_orthogonal(*([[*f, f[0]] for f in faces] for faces in (rows, columns)))
    assert_faces_are_the_circuits(embedding)


def test_networkx_traces_the_same_faces_from_the_rotation_system():
    embedding, surface = embed(Array.from_rows(HEFFTER)), nx.PlanarEmbedding()
    surface.set_data({v: around[::-1] for v, around in embedding.rotation_system().items()})
    document = embedding.to_dict(develop=True)
    traced = cyclic_words(surface.traverse_face(*edge) for edge in surface.edges)
    assert set(traced) == set(cyclic_words(document["row_faces"] + document["column_faces"]))


@pytest.mark.parametrize("name", GROUPS)
def test_faces_traced_from_the_rotation_are_the_circuits(name):
    embedded = 0
    for seed in range(14):
        try:
            embedding = embed(random_array(name, seed))
        except ViolationError as refusal:
            assert refusal.status == "impossible"
            continue
        embedded += 1
        assert_faces_are_the_circuits(embedding)
    assert embedded >= 3


def test_a_disconnected_graph_has_the_genus_of_one_component():
    embedding = embed(Array.from_rows([[3 * x for x in row] for row in HEFFTER], "Z57"))
    assert (embedding.components, embedding.genus, embedding.faces) == (3, 20, 3 * 114)
    assert_faces_are_the_circuits(embedding)


def test_the_knights_tour_agrees_with_trying_every_direction():
    outcomes = Counter()
    for seed in range(70):
        array = random_array("Z24", seed)
        plain = array.with_orders(None, None)
        lines, m = plain.row_orders + plain.column_orders, array.shape[0]
        choices = product(*({tuple(line), tuple(line[::-1])} for line in lines))
        solvable = any(tours(choice[:m], choice[m:]) == 1 for choice in choices)
        outcomes[solvable] += 1
        if not solvable:
            with pytest.raises(ViolationError) as refusal:
                embed(array, natural=True)
            assert refusal.value.status == "impossible"
            continue
        found = embed(array, natural=True).array
        assert tours(found.row_orders, found.column_orders) == 1
        for order, line in zip(found.row_orders + found.column_orders, lines, strict=True):
            assert cyclic_words([order]) in (cyclic_words([line]), cyclic_words([line[::-1]]))
    assert min(outcomes[True], outcomes[False]) > 10


def test_compatible_orderings_are_kept_unless_others_are_asked_for():
    array = embed(nonzero_sum_simple("5^5", "5^5"), seed=3).array
    again = embed(array, seed=4)
    assert "own" in again.note
    assert (again.array.row_orders, again.array.column_orders) == (
        array.row_orders,
        array.column_orders,
    )
    assert "found" in embed(array, reorder=True).note


def test_simple_orderings_are_preferred_when_they_are_not_asked_for():
    line = [1, 2, -3, 4, 5, 7, -16]
    array = Array.from_rows([line[i:] + line[:i] for i in range(7)], "Z101")
    assert "circuit" in decompose(array).rows.kinds
    embedding = embed(array)
    assert embedding.faces_are_cycles and embedding.faces == 101 * 14
    assert_faces_are_the_circuits(embedding)


def test_an_array_with_no_simple_ordering_is_invalid():
    array = Array.from_rows([[1, 1, 1]] * 3, "Z2")
    problem = Problem("3^3", "3^3", group="Z2", multiplicity=18, sum="any")
    assert embed(array, problem).faces_are_cycles is False
    with pytest.raises(ViolationError, match="row 1 has no ordering") as refusal:
        embed(array, problem.replace(simple="any"))
    assert refusal.value.status == "invalid"


def test_a_simple_array_keeps_its_simplicity():
    problem = Problem("5^7", "5^7", sum="nonzero", simple="global")
    embedding = embed(nonzero_sum_simple("5^7", "5^7"), problem)
    assert verify(embedding.array, problem.replace(simple="any", compatible=True)).valid


def test_column_faces_of_a_non_abelian_array_are_read_backward():
    group = parse_group("S4")
    x, y, z = next(
        (x, y, group.minus(group.plus(x, y)))
        for x, y in permutations(range(1, 24), 2)
        if group.plus(x, y) != group.plus(y, x)
    )
    entries = [x, y, z, y, z, x, z, x, y]
    array = Array(group, (3, 3), [0, 0, 0, 1, 1, 1, 2, 2, 2], [0, 1, 2] * 3, entries)
    support = dict.fromkeys(map(group.label, (x, y, z)), 3)
    problem = Problem("3^3", "3^3", group=group, support=support, signed=True, simple="any")
    assert verify(array, problem).valid
    # Each line sums to zero in one direction only, and neither reading of the columns is a tour.
    with pytest.raises(ViolationError) as refusal:
        embed(array, problem)
    assert refusal.value.status == "impossible"
    embedding = embed(array, problem.replace(simple=None))
    assert embedding.circuits.columns.periods + embedding.circuits.rows.periods != [1] * 6
    assert_faces_are_the_circuits(embedding)


def zero_sum_square(group, seed):
    """A 7 x 7 array of random entries whose lines sum to zero as they stand."""
    random = Random(seed)

    def closed(line):
        return [*line, paper_walk(group, line, "+")[-1]]

    while True:
        rows = [closed([random.randrange(1, group.order) for _ in range(6)]) for _ in range(6)]
        rows.append([closed(column)[-1] for column in zip(*rows, strict=True)])
        if paper_walk(group, rows[-1], "+")[-1] == 0 and all(map(all, rows)):
            entries = [entry for row in rows for entry in row]
            array = Array(group, (7, 7), *zip(*product(range(7), repeat=2), strict=True), entries)
            support = {group.label(entry): count for entry, count in Counter(entries).items()}
            options = {"group": group, "support": support, "signed": True}
            return array, Problem("7^7", "7^7", simple="any", **options)


@pytest.mark.parametrize("name", ["S4", "Dih15"])
def test_a_non_abelian_biembedding_of_cycles(name):
    array, problem = zero_sum_square(parse_group(name), 1)
    # These orderings are simple and compatible, but their column faces are no 7-cycles.
    ordered = verify(array, problem.replace(compatible=True)).array
    assert set(embed(ordered).circuits.columns.periods) != {1}
    for start in (array, ordered):
        embedding = embed(start, problem)
        assert embedding.faces_are_cycles and embedding.faces == 14 * array.group.order
        assert_faces_are_the_circuits(embedding)


def test_a_twofold_complete_graph():
    embedding = embed(Array.from_rows([[1, 2, 3], [-2, 4, 1], [3, -4, 5]], "Z10"))
    assert embedding.circuits.graph.name == "2-fold K_10"
    assert set(Counter(map(frozenset, embedding.to_networkx().edges())).values()) == {2}
    assert_faces_are_the_circuits(embedding)


def test_check_notices_a_wrong_rotation():
    embedding = embed(Array.from_rows(HEFFTER))
    natural = decompose(Array.from_rows(HEFFTER), circuits=True)
    with pytest.raises(InternalError, match="not the circuits"):
        Embedding(replace(embedding.circuits, columns=natural.columns), "").check()


@pytest.mark.parametrize(
    ("rows", "reason"),
    [([[1, 2], [3, 4]], "modulo 2"), ([[1, 2, 0], [3, 4, 0], [0, 0, 5]], "connected")],
)
def test_obstructions(rows, reason):
    with pytest.raises(ViolationError, match=reason) as refusal:
        embed(Array.from_rows(rows))
    assert refusal.value.status == "impossible"


def test_running_out_of_time_is_unknown():
    with pytest.raises(ViolationError) as refusal:
        embed(nonzero_sum_simple("301^301", "301^301"), time_limit=1e-9)
    assert refusal.value.status == "unknown"


def test_a_large_embedding_is_counted_but_not_listed():
    embedding = embed(nonzero_sum_simple("5^401", "5^401"))
    assert embedding.edges == 4011 * 2005
    assert embedding.vertices - embedding.edges + embedding.faces == 2 - 2 * embedding.genus
    with pytest.raises(InputError, match="8,042,055, past the limit"):
        embedding.rotation_system()
