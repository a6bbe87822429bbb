"""Weak arrays on surfaces, against brute force and against faces glued by NetworkX."""

import json
import runpy
import shutil
import subprocess
from collections import Counter
from functools import cache
from itertools import pairwise, permutations, product
from random import Random

import networkx as nx
import pytest

from gha_cp import Array, InternalError, Problem, count, solve, verify
from gha_cp.base.budget import Budget
from gha_cp.core.orderings import find_orderings
from gha_cp.cpsat.cells import CellModel
from gha_cp.cpsat.solver import run
from gha_cp.formats import render_graph
from gha_cp.graphs import ViolationError, checker, embed
from gha_cp.groups import parse_group
from tests import oracle
from tests.graphs.samples import paper_circuit, paper_walk, random_array
from tests.running import csv_of, gha

# A strictly weak H(3,4).
WEAK = [
    ["\u00b18", "\u00b11", 9, "\u00b17"],
    ["\u22132", "\u221312", "\u00b14", 10],
    ["\u22136", -11, -5, -3],
]


def weakened(name, seed):
    array, random = random_array(name, seed), Random(seed)
    return array.with_flipped(random.sample(range(len(array)), random.randint(1, len(array))))


def glued(faces):
    """The surface of a simple graph, as (orientable, Euler characteristic), or None."""
    corners, sheets, sides = nx.Graph(), nx.Graph(), {}
    for number, face in enumerate(faces):
        for a, b, c in zip(face, face[1:] + face[:1], face[2:] + face[:2], strict=True):
            corners.add_edge((b, a), (b, c))
            sides.setdefault(frozenset((a, b)), []).append((number, a))
    vertices = {vertex for face in faces for vertex in face}
    if nx.number_connected_components(corners) != len(vertices):
        return None
    for (one, start), (other, other_start) in sides.values():
        for way in (1, -1):
            sheets.add_edge((one, way), (other, -way if start == other_start else way))
    return not nx.has_path(sheets, (0, 1), (0, -1)), len(vertices) - len(sides) + len(faces)


def faces_by_hand(array, row_orders, column_orders):
    group, read = array.group, oracle.matrix_of(array)
    rows = [[read[i][j] for j in order] for i, order in enumerate(row_orders)]
    columns = [
        [read[i - len(rows)][j] for i in order[::-1]] for j, order in enumerate(column_orders)
    ]
    faces = {}
    for number, line in enumerate(rows + columns):
        walk = paper_walk(group, [x % group.order for x in line], "+-"[number >= len(rows)])
        circuit = paper_circuit(group, walk)
        for shift in range(group.order):
            face = [group.plus(vertex, shift) for vertex in circuit]
            faces[number, frozenset(pairwise(face))] = face[:-1]
    return list(faces.values())


def cyclic_orderings(orders):
    return product(*([[o[0], *rest] for rest in permutations(o[1:])] for o in orders))


def test_an_array_embeds_just_if_some_orderings_glue_to_a_surface():
    random, seen = Random(1), Counter()
    for group in map(parse_group, ["Z13", "Z14", "Z2xZ8", "Dic3", "S3xZ3"] * 16):
        pool = [x for x in range(group.order) if x < group.minus(x)]
        cells = random.sample(
            list(product(range(2), range(3))), min(len(pool), random.randint(4, 6))
        )
        rows, columns = zip(*cells, strict=True)
        shape = max(rows) + 1, max(columns) + 1
        if len({*rows}) + len({*columns}) < sum(shape):
            continue
        flipped = random.sample(range(len(cells)), random.randint(1, 3))
        array = Array(group, shape, rows, columns, random.sample(pool, len(cells)), flipped=flipped)
        choices = product(cyclic_orderings(array.row_orders), cyclic_orderings(array.column_orders))
        exists = any(glued(faces_by_hand(array, *orders)) for orders in choices)
        seen[exists] += 1
        if not exists:
            with pytest.raises(ViolationError) as refusal:
                embed(array)
            assert refusal.value.status == "impossible"
            continue
        found = embed(array)
        faces = faces_by_hand(array, found.array.row_orders, found.array.column_orders)
        assert glued(faces) == (found.orientable, found.euler_characteristic)
    assert seen[True] and seen[False]


def test_the_checker_confirms_every_kind_of_surface():
    seen = Counter()
    for name, seed in product(["Z4", "Z8", "Z9", "Z2xZ4", "S3", "Dih4", "Q8"], range(60)):
        if not 4 <= len(array := weakened(name, seed)) <= 7:
            continue
        try:
            found = embed(array)
        except ViolationError:
            continue
        assert "surface glued from the faces" in found.check()
        each = found.euler_characteristic // found.components
        numbers = ((2 - each) // 2, None) if found.orientable else (None, 2 - each)
        assert (found.genus, found.crosscaps) == numbers
        seen[found.orientable, any(found.twisted)] += 1
    assert seen.keys() == {(True, False), (True, True), (False, True)}


def test_the_checker_notices_a_wrong_surface(monkeypatch):
    found = embed(Array.from_rows(WEAK))
    monkeypatch.setitem(vars(found), "orientable", True)
    with pytest.raises(InternalError):
        found.check()


@pytest.mark.parametrize(
    ("faces", "surfaces"),
    [
        ("123 134 145 156 162 235 346 452 563 624", [(False, 1)]),
        ("013 124 235 346 450 561 602 023 134 245 356 460 501 612", [(True, 0)]),
        ("012 013 023 123 456 654", [(True, 2), (True, 2)]),
        ("012 210 034 430", None),
        ("012 013 023", None),
        ("012 012 012 012", None),
    ],
)
def test_the_checker_knows_the_textbook_surfaces(faces, surfaces):
    assert checker.surfaces_of([face + face[0] for face in faces.split()]) == surfaces


@cache
def tiny_problems():
    """Weak and compatible, with all their solutions. Some have involutions."""
    random, found = Random(4), {}
    while len(found) < 24:
        name = random.choice(["Z4", "Z5", "Z6", "Z8", "Z9", "Z2xZ4", "S3"])
        group = parse_group(name)
        weights = random.choice([("2,2", "2,2"), ("3,3", "2,2,2"), ("3,2", "2,2,1")])
        pool = [x for x in range(1, group.order) if x <= group.minus(x)]
        chosen = random.choices(random.sample(pool, 2), k=sum(map(int, weights[0].split(","))))
        integer = name[1:].isdigit() and name[0] == "Z" and random.random() < 0.4
        problem = Problem(
            *weights,
            group=group,
            support=Counter(map(group.label, chosen)),
            sum=random.choice(["zero", "nonzero", "nonzero"]),
            simple=random.choice([None, "any", "global"]),
            integer=integer,
            weak=True,
            compatible=True,
        )
        if len(chosen) < 6 or problem.sum == "zero":
            found[problem] = oracle.solutions(problem)
    assert 6 < sum(map(bool, found.values())) < 20
    return found


def test_solving_and_counting_agree_with_brute_force():
    for problem, solutions in tiny_problems().items():
        answer = solve(problem, cross_check=True)
        assert answer.status == ("exists" if solutions else "impossible"), problem
        assert not solutions or oracle.accepts_ordered(problem, answer.array)
        if len(solutions) < 60:
            assert count(problem).count == len(solutions), problem


def test_the_cell_model_has_just_the_solutions():
    random = Random(0)
    for problem, solutions in tiny_problems().items():
        others = sorted(set(oracle.solutions(problem.replace(compatible=False))) - set(solutions))
        for matrices in filter(None, (solutions, others)):
            for matrix in random.sample(matrices, min(2, len(matrices))):
                array = oracle.array_of(matrix, problem.group, weak=True)
                model = CellModel.complete(problem, budget := Budget.start())
                model.pin(array)
                values = run(model.draft, budget, 10, num_workers=1).values
                assert (values is not None) == (matrices is solutions), (problem, matrix)
                assert values is None or oracle.accepts_ordered(problem, model.array(values))
                assert verify(array, problem, cross_check=True).valid == (matrices is solutions)


@pytest.mark.parametrize("simple", ["any", "natural"])
def test_orderings_are_found_for_a_large_array(simple):
    problem = Problem.parse("WH(300;4)", compatible=True)
    array = solve(problem.replace(compatible=False, strictly_weak=True), workers=1).array
    problem = problem.replace(simple=simple)
    found = find_orderings(array, problem, Budget.start())
    assert verify(found, problem, cross_check=True).valid


def test_flips_that_whole_lines_undo_leave_the_parity_binding():
    rows = [["\u00b11", "\u00b12"], [3, 4]]
    run = gha("embed", "-", "--sum", "any", stdin=csv_of(rows))
    assert run.status == 1 and "negating some whole lines" in run.out and "modulo 2" in run.out


def test_solve_then_embed(tmp_path):
    path = tmp_path / "weak.json"
    assert gha("solve", "H(4;4)", "--weak", "--compatible", "-o", path).status == 0
    document = json.loads(gha("embed", path, "--format", "json").out)
    assert (document["orientable"], document["euler_characteristic"]) == (False, 33 - 528 + 264)
    assert (document["genus"], document["crosscaps"]) == (None, 233)
    assert document["note"] == "the array's own orderings are compatible"


def test_every_format_carries_the_twisted_edges(tmp_path):
    found = embed(Array.from_rows(WEAK), Problem.parse("WH(3,4)"))
    document = json.loads(render_graph(found, "json", develop=True))
    twisted = set(map(frozenset, document["twisted_edges"]))
    rotations = {
        vertex: [frozenset((vertex, other)) for other in others]
        for vertex, others in zip(document["vertex_labels"], document["rotations"], strict=True)
    }
    assert all([edge in twisted for edge in at] == document["twisted"] for at in rotations.values())
    faces = [[*face, face[0]] for face in document["row_faces"] + document["column_faces"]]
    assert checker.are_same_circuits(checker.faces_of(rotations, twisted), faces, directed=False)
    assert not checker.are_same_circuits(checker.faces_of(rotations), faces, directed=False)
    assert checker.surfaces_of(faces) == [(False, 25 - 300 + 175)]

    for graph in (found.to_networkx(), nx.parse_graphml(render_graph(found, "graphml"), int)):
        edges = list(graph.edges(data=True))
        assert {frozenset((a, b)) for a, b, data in edges if data["twisted"]} == twisted
        for *_, data in edges:
            ends = (document["rotation"][data[f"{end}_place"]] for end in ("entry", "negative"))
            assert list(ends) == [data["entry"], -data["entry"]]
    (path := tmp_path / "surface.py").write_text(render_graph(found, "sage"))
    assert runpy.run_path(str(path))["embedding"]["twisted_edges"] == document["twisted_edges"]
    assert f"twisted_edges := {document['twisted_edges']}" in render_graph(found, "gap")
    text = render_graph(found, develop=True)
    assert text.count("twisted edge: ") == len(twisted) and "Crosscaps: 102\n" in text
    assert text.count("~") == 1 + sum(document["twisted"])


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_gap_follows_the_tour_that_turns_back(tmp_path):
    path = tmp_path / "weak.g"
    assert gha("solve", "H(4;4)", "--weak", "--compatible", "-o", path).status == 0
    program = f'Read("{path}"); byColumns := A;; Print(tourLength() < 16); QUIT;'
    out = subprocess.run(["gap", "-q"], input=program, capture_output=True, text=True).stdout
    assert "compatible" in out and out.endswith("true")


@pytest.mark.parametrize(
    "options", [{"compatible": True}, {"strictly_weak": True, "integer": True}]
)
def test_the_search_flips_cells_on_a_given_skeleton(options):
    answer = solve(Problem.parse("WH(20;4)", skeleton="diagonal", **options), "search", workers=1)
    assert verify(answer.array, answer.problem, cross_check=True).valid
    assert not embed(answer.array).orientable


@pytest.mark.parametrize("by_whole_lines", [False, True])
def test_diagonals_with_many_flipped_cells_embed(by_whole_lines):
    n, random = 1001, Random(0)
    rows, columns = zip(*((i, (i + t) % n) for i in range(n) for t in range(3)), strict=True)
    signs = [random.random() < 0.5 for _ in range(3 * n)]
    if by_whole_lines:
        signs = [signs[i] != signs[n + j] for i, j in zip(rows, columns, strict=True)]
    flipped = [cell for cell, sign in enumerate(signs) if sign]
    group, entries = parse_group(f"Z{6 * n + 1}"), range(1, 3 * n + 1)
    found = embed(Array(group, (n, n), rows, columns, entries, flipped=flipped))
    assert found.orientable == by_whole_lines != any(found.twisted)
