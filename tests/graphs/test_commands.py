import json
from itertools import combinations

import networkx as nx
import pytest

from gha_cp.graphs import checker
from tests.graphs.samples import HEFFTER
from tests.running import csv_of, gha

H33 = csv_of(HEFFTER)


def developed(base_walks, v):
    return [[(x + g) % v for x in walk] for walk in base_walks for g in range(v)]


def solved(tmp_path, *problem):
    assert gha("solve", *problem, "-o", tmp_path / "a.json").status == 0
    return tmp_path / "a.json"


def test_decompose_prints_base_walks_that_develop_into_k19():
    document = json.loads(gha("decompose", "-", "--format", "json", stdin=H33).out)
    rows, columns = (developed(document[side], 19) for side in ("rows", "columns"))
    for walks in (rows, columns):
        assert checker.is_partition(walks, combinations(range(19), 2))
    assert checker.are_orthogonal(rows, columns) and "orthogonality" in document["checked"]


def test_embed_prints_the_counts_and_the_rotation():
    document = json.loads(gha("embed", "-", "--format", "json", stdin=H33).out)
    keys = "vertices", "edges", "faces", "components", "genus"
    assert [document[key] for key in keys] == [19, 171, 114, 1, 20]
    assert sorted(document["rotation"]) == [x for x in range(-9, 10) if x]
    text = gha("embed", "-", "--develop", stdin=H33).out
    assert "Genus: 20" in text and "column face 57: " in text


def test_the_ending_of_the_output_sets_its_format(tmp_path):
    assert gha("embed", "-", "-o", tmp_path / "k.graphml", stdin=H33).out == ""
    assert nx.read_graphml(tmp_path / "k.graphml").size() == 171


def test_one_solve_gives_a_biembedding_of_cycle_systems(tmp_path):
    file = solved(tmp_path, "H(5;3)", "--simple", "any", "--compatible")
    document = json.loads(gha("embed", file, "--format", "json").out)
    assert document["genus"] == (31 - 3) * (31 - 4) // 12 and document["faces_are_cycles"]
    assert document["array"] == json.loads(file.read_text())["array"]


def test_constant_period_with_cycles(tmp_path):
    problem = "--rows", "3^3", "--columns", "3^3", "--relative", "3", "--period", "3", "--cycles"
    file = solved(tmp_path, *problem)
    assert "--circuits" in gha("decompose", file).err
    document = json.loads(gha("decompose", file, "--circuits", "--format", "json").out)
    assert document["period"] == [3] * 6
    for walk in document["rows"] + document["columns"]:
        assert (checker.kind_of(walk), len(walk) - 1) == ("cycle", 9)


def test_simple_orderings_are_found_on_request(tmp_path):
    file = solved(tmp_path, "H(8,4;4,8)", "--simple", "any")
    rows = [[0] * 4 for _ in range(8)]
    for i, j, entry in json.loads(file.read_text())["array"]["cells"]:
        rows[i][j] = entry
    # With its rows in this order, the natural ordering of a column is not simple.
    text = csv_of(rows[i] for i in (0, 1, 5, 4, 2, 3, 7, 6))
    assert "circuits of length 8" in gha("decompose", "-", stdin=text).out
    assert "Columns: 260 cycles" in gha("decompose", "-", "--simple", "any", stdin=text).out


@pytest.mark.parametrize(
    ("arguments", "v", "lengths"),
    [
        (["--parts", 9, "--part-size", 4, "--rows", 4, "--columns", 4], 36, [4] * 4),
        (["--circulant", 11, "--rows", "2,3", "--columns", "2,1,2"], 11, [2, 3]),
    ],
)
def test_straight_from_parameters(arguments, v, lengths):
    document = json.loads(gha("decompose", *arguments, "--format", "json").out)
    assert [len(walk) - 1 for walk in document["rows"]] == lengths
    assert checker.are_orthogonal(*(developed(document[side], v) for side in ("rows", "columns")))


@pytest.mark.parametrize("command", ["decompose", "embed"])
def test_a_damaged_array_exits_1_and_writes_no_graph(command, tmp_path):
    damaged = H33.replace("-8", "8")
    run = gha(command, "-", "--format", "json", stdin=damaged)
    assert run.status == 1 and json.loads(run.out)["status"] == "invalid"
    run = gha(command, "-", "-o", tmp_path / "k.g", stdin=damaged)
    assert run.status == 1 and "row 1 sums to" in run.err and not list(tmp_path.iterdir())


def test_embed_says_why_there_are_no_compatible_orderings(tmp_path):
    run = gha("embed", solved(tmp_path, "H(4;4)"))
    assert run.status == 1 and run.out.startswith("impossible: compatible orderings need N =")


def test_a_files_simplicity_binds_the_faces_only_when_it_is_asked_for():
    # A line is zero-sum in one direction only, and then the orderings make three tours.
    line = ["a", "b", "a*b"]
    cells = [[i, j, line[(i + j) % 3]] for i in range(3) for j in range(3)]
    problem = {"rows": "3^3", "columns": "3^3", "group": "Dih5", "signed": True, "simple": "any"}
    problem["support"] = "a:3, b:3, a*b:3"
    file = json.dumps({"problem": problem, "array": {"shape": [3, 3], "cells": cells}})
    assert gha("embed", "-", "--simple", "any", stdin=file).out.startswith("impossible")
    run = gha("embed", "-", stdin=file)
    assert run.status == 0 and "no choice of orderings" in run.err and "Genus" in run.out


@pytest.mark.parametrize("listing", [["--develop"], ["--check"], ["--format", "graphml"]])
def test_too_many_edges_are_refused_before_any_work(listing, tmp_path):
    # These lengths fail Gale-Ryser and these sums are wrong, but neither is reached.
    huge = "--circulant", 90_000_001, "--rows", 45_000_000, "--columns", 45_000_000
    run = gha("decompose", *huge, *listing)
    assert run.status == 2 and "4,050,000,045,000,000, past the limit of 2,000,000" in run.err
    run = gha(
        "embed",
        "-",
        "--group",
        "Z1000003",
        "--support",
        "1..9",
        *listing,
        stdin="1,2,3\n4,5,6\n7,8,9",
    )
    assert run.status == 2 and "9,000,027, past the limit" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give one of"),
        (["-", "--parts", 3], "give one of"),
        (["--parts", 33], "--rows and --columns"),
        (["--parts", 33, "--rows", 4, "--columns", 4, "--circuits"], "--circuits does not go"),
        (["--parts", 19, "--rows", 3, "--columns", 3], "Theorem 6.9 does not cover"),
        (["--circulant", 11, "--rows", 5, "--columns", 5], "Gale-Ryser"),
        (["--circulant", 11, "--part-size", 4], "belongs with --parts"),
        (["-", "--format", "grafml"], "did you mean 'graphml'"),
        (["-", "-o", "k.tex"], "no format for graphs"),
        (["-", "--signs", "+-", "--directed"], "different directed graphs"),
        (["missing.json"], "cannot read missing.json"),
    ],
)
def test_bad_input_exits_2_with_the_cause(arguments, message):
    run = gha("decompose", *arguments, stdin=H33)
    assert run.status == 2 and message in run.err
