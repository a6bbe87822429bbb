"""Weak arrays, sets and given sums in graphs, and a property that no part knows."""

from random import Random

import networkx as nx
import pytest

from gha_cp import Array, InputError, Problem, crosscheck_array
from gha_cp.core.properties import PROPERTIES, Property
from gha_cp.drawing import draw_array, draw_nasm
from gha_cp.formats import render_graph
from gha_cp.graphs import decompose, embed
from tests.graphs.samples import GROUPS, HEFFTER, paper_walk, random_array

# H(3;3), with its first row negated for the rows alone.
WEAK = [["\u00b18", "\u22131", "\u22137"], *HEFFTER[1:]]
MAGIC = [[2, 7, 6], [9, 5, 1], [4, 3, 8]]


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize("circuits", [False, True])
def test_the_columns_of_a_weak_array_walk_by_their_own_signs(name, circuits):
    array = random_array(name, 1)
    flipped = Random(name).sample(range(len(array)), (len(array) + 1) // 2)
    group, pair = array.group, decompose(array.with_flipped(flipped), circuits=circuits)
    read = {
        (i, j): group.minus(x) if cell in flipped else x
        for cell, (i, j, x) in enumerate(
            zip(array.rows, array.columns, array.elements.tolist(), strict=True)
        )
    }
    for j, (order, walk) in enumerate(
        zip(array.column_orders, pair.columns.base_walks(), strict=True)
    ):
        expected = paper_walk(group, [read[i, j] for i in order], "+")
        assert list(map(group.element, walk[: len(expected)])) == expected
    assert "edge partition" in pair.check()


def test_a_weak_array_gives_cycles_and_its_exports_mark_the_flipped_edges():
    pair = decompose(Array.from_rows(WEAK), Problem.parse("WH(3;3)"))
    assert pair.rows.tally() == pair.columns.tally() == [("cycle", 3, 57)]
    for graph in (pair.to_networkx(), nx.parse_graphml(render_graph(pair, "graphml"))):
        marks = {(data["row"], data["flipped"]) for *_, data in graph.edges(data=True)}
        assert marks == {(0, 1), (1, 0), (2, 0)}


@pytest.mark.parametrize("problem", [None, Problem.parse("WH(3;3)")])
def test_a_weak_array_has_no_directed_decomposition(problem):
    with pytest.raises(InputError, match="a weak array decomposes no directed graph"):
        decompose(Array.from_rows(WEAK), problem, directed=True)


def test_a_set_decomposes_one_graph_and_is_not_embedded():
    array = Array.from_rows([[1, 2, 0, 0], [3, 4, 0, 0], [0, 0, 5, 6], [0, 0, 7, 8]])
    problem = Problem.parse("NH(2;2)", arrays=2)
    pair = decompose(array, problem)
    assert (pair.graph.name, pair.check()[0]) == ("K_17", "edge partition")
    with pytest.raises(InputError, match="does not handle --arrays"):
        embed(array, problem)


def test_given_sums_give_faces_as_long_as_their_period():
    embedding = embed(Array.from_rows(MAGIC), Problem.parse("H(3;3)", row_sums=15, column_sums=15))
    assert (embedding.faces, embedding.check()[0]) == (6, "faces traced from the rotation")


def test_given_sums_that_orderings_would_change_are_refused():
    problem = Problem("1", "1", group="S3", support="(1,2,3)", row_sums="(1,2,3)", sum="any")
    with pytest.raises(InputError, match=r"--row-sums .* non-abelian"):
        embed(Array.from_rows([["(1,2,3)"]], "S3"), problem)


@pytest.mark.parametrize("part", [decompose, embed, draw_array, draw_nasm, crosscheck_array])
def test_an_unknown_property_is_declined(part, request):
    class Unheard(Property):
        name, help = "unheard", ""

    PROPERTIES.append(declared := Unheard())
    request.addfinalizer(lambda: PROPERTIES.remove(declared))
    with pytest.raises(InputError, match="does not handle --unheard"):
        part(Array.from_rows(HEFFTER), Problem.parse("H(3;3)", unheard=True))
