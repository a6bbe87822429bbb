import ast
import json
import re
import shutil
import subprocess

import networkx as nx
import pytest

from gha_cp import Array, InputError
from gha_cp.formats import render_graph
from gha_cp.graphs import decompose, embed
from tests.graphs.samples import HEFFTER, random_array

# GAP rebuilds the graph from the lists, and prints what it finds.
GAP_CHECK = """
Read("{name}.g");
edges := function(walks, closing)
  return SortedList(Concatenation(List(walks, w -> List([1 .. Length(w) - 1 + closing],
    i -> Set(List([w[i], w[i mod Length(w) + 1]], v -> Position({record}.vertex_labels, v)))))));
end;;
rows := edges({record}.row_{lists}, {closing});;
Print(Length(rows), " ", Length(Set(rows)), " ",
      rows = edges({record}.column_{lists}, {closing}), " ", {record}.edges, "\\n");
"""


def results():
    dihedral = Array.from_rows(
        [["a", "b", "a^2"], ["a*b", "a^3", "a"], ["b", "a", "a^2*b"]], "Dih5"
    )
    table = Array.from_rows([[2, 3], [3, 2]], [[1, 2, 3], [2, 3, 1], [3, 1, 2]])
    return [
        embed(Array.from_rows(HEFFTER)),
        embed(dihedral),
        decompose(random_array("S4", 2), circuits=True),
        decompose(table),
        decompose(random_array("Z3xZ3", 2)),
        decompose(Array.from_rows(HEFFTER), signs="-", directed=True),
    ]


def edge_records(graph):
    def ends(tail, head):
        return [str(tail), str(head)] if graph.is_directed() else sorted([str(tail), str(head)])

    return sorted((ends(x, y), sorted(data.items())) for x, y, data in graph.edges(data=True))


def test_graphml_reads_back_as_the_networkx_graph():
    for result in results():
        read = nx.parse_graphml(render_graph(result, "graphml"), force_multigraph=True)
        graph = result.to_networkx()
        assert (read.is_directed(), read.graph["name"]) == (graph.is_directed(), graph.name)
        # The schema's type for an id is NMTOKEN.
        assert all(re.fullmatch(r"[A-Za-z0-9._:-]+", node) for node in read)
        read = nx.relabel_nodes(read, dict(read.nodes(data="element")))
        assert list(read) == list(graph)
        assert edge_records(read) == edge_records(graph)


def test_an_integer_is_its_own_graphml_id():
    read = nx.parse_graphml(render_graph(embed(Array.from_rows(HEFFTER)), "graphml"))
    assert dict(read.nodes(data="element")) == {str(x): x for x in range(-9, 10)}


def test_k19_is_the_complete_graph():
    graph = embed(Array.from_rows(HEFFTER)).to_networkx()
    assert nx.utils.edges_equal(graph.edges(), nx.complete_graph(range(-9, 10)).edges)


def test_sage_gets_one_assignment_of_plain_literals():
    for result in results():
        (statement,) = ast.parse(render_graph(result, "sage")).body
        document = json.loads(render_graph(result, "json", develop=True))
        assert ast.literal_eval(statement.value) == document


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_gap_loads_the_lists_and_finds_the_same_edges_on_both_sides(tmp_path):
    script, expected = "", []
    for number, result in enumerate(results()):
        (tmp_path / f"{number}.g").write_text(render_graph(result, "gap"))
        faces = hasattr(result, "genus")
        record, lists = ("embedding", "faces") if faces else ("decomposition", "walks")
        script += GAP_CHECK.format(name=number, record=record, lists=lists, closing=int(faces))
        graph = result.to_networkx()
        expected.append(f"{graph.size()} {nx.Graph(graph).size()} true {graph.size()}")
    run = subprocess.run(
        ["gap", "-q", "-A", "-T"],
        input=script,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.stdout.splitlines() == expected


def test_only_decompositions_and_embeddings_are_rendered():
    with pytest.raises(InputError, match="decompose, embed or tour"):
        render_graph(Array.from_rows(HEFFTER))
