"""The Crazy Knight's Tour, against a knight that walks the matrix."""

import json
from collections import Counter
from itertools import product
from pathlib import Path
from random import Random

import pytest

from gha_cp import Array, InputError, Problem
from gha_cp.drawing import draw_tour
from gha_cp.graphs import ViolationError, tour
from gha_cp.graphs.diagonals import reversed_columns
from tests.running import csv_of, gha

ROOT = Path(__file__).parents[2]
# As `gha tour` wrote it. It must open for ever.
STORED = (
    '{"format": "gha/1", "status": "exists", "version": "1.2.0", "reason": "a search with seed 0", '
    '"rows": [1, 1, -1], "columns": [1, 1, 1], "skeleton": {"shape": [3, 3], "cells": '
    '[[0, 0], [1, 1], [2, 2], [0, 1], [2, 0], [1, 2], [2, 1]], "complete": true}}'
)


def walk(cells, rows, columns):
    """The cells that the knight visits, from the first."""
    visited = [min(cells)]
    while True:
        i, j = visited[-1]
        while (i, j := (j + rows[i]) % len(columns)) not in cells:
            pass
        while (i := (i + columns[j]) % len(rows), j) not in cells:
            pass
        if (i, j) == visited[0]:
            return visited
        visited.append((i, j))


def diagonals(n, k, first=0):
    return {(i, (i + first + t) % n) for i in range(n) for t in range(k)}


def matrix_of(cells, m, n):
    return [[int((i, j) in cells) for j in range(n)] for i in range(m)]


def test_there_is_a_tour_just_if_some_directions_give_one():
    random, reasons = Random(0), Counter()
    # Two squares that are joined by one cell have the right parity, and no tour.
    squares = {(i + d, j + d) for i, j, d in product((0, 1), (0, 1), (0, 2))} | {(1, 2)}
    for _ in range(200):
        m, n = random.randint(1, 4), random.randint(2, 5)
        cells = {cell for cell in product(range(m), range(n)) if random.random() < 0.55}
        if not cells or random.random() < 0.2:
            m, n, cells = (
                4,
                4,
                squares ^ {cell for cell in cells if random.random() < 0.2 and cell[1] < 4},
            )
        choices = product(product((1, -1), repeat=m), product((1, -1), repeat=n))
        try:
            found = tour(matrix_of(cells, m, n))
        except ViolationError as refusal:
            assert refusal.status == "impossible"
            assert all(len(walk(cells, *choice)) < len(cells) for choice in choices)
            reasons.update(
                word for word in ("modulo", "connected", "search") if word in str(refusal)
            )
            continue
        visited = walk(cells, found.rows, found.columns)
        assert len(visited) == len(cells)
        assert found.to_dict()["skeleton"]["cells"] == list(map(list, visited))
        reasons["tour"] += 1
    assert reasons.keys() >= {"tour", "modulo", "search"}


def test_odd_numbers_of_diagonals_have_tours():
    for n in range(3, 36, 2):
        for k in range(3, n + 1, 2):
            cells = diagonals(n, k, first=n // k)
            found = tour(matrix_of(cells, n, n))
            assert "reversed columns" in found.reason
            assert len(walk(cells, found.rows, found.columns)) == n * k


def test_a_tour_of_diagonals_serves_for_k_minus_1_more_lines():
    upward = reversed_columns(21, 13).tolist()
    for n in (21, 33, 45):
        columns = [-1 if j in upward else 1 for j in range(n)]
        assert len(walk(diagonals(n, 13), [1] * n, columns)) == 13 * n


def test_a_notation_stands_for_the_diagonals_that_solve_uses():
    document = json.loads(gha("tour", "H(1005;91)", "--format", "json").out)
    assert document["status"] == "exists"
    assert len(walk(diagonals(1005, 91), document["rows"], document["columns"])) == 1005 * 91


def test_only_the_places_of_the_cells_matter(tmp_path):
    expected = tour([[1, 1, 0], [0, 1, 1], [1, 1, 1]]).to_dict()
    (stars := tmp_path / "stars.txt").write_text("* * .\n. * *\n* * *\n")
    (listed := tmp_path / "cells.json").write_text(json.dumps(expected["skeleton"]))
    rows = [["\u00b11", 2, 0], [0, 3, 4], [5, 6, "\u22137"]]
    (dense := tmp_path / "dense.json").write_text('{"shape": [1, 2], "cells": [[5, 7]]}')
    assert tour(dense).array.to_numpy().tolist() == [[1, 2]]
    problem = Problem("2,2,3", "2,3,2", skeleton=stars)
    for source in (stars, listed, Array.from_rows(rows), problem):
        assert tour(source).to_dict() == expected
    assert json.loads(gha("tour", "-", "--format", "json", stdin=csv_of(rows)).out) == expected


def test_a_stored_tour_keeps_its_directions_and_serves_as_a_skeleton(tmp_path):
    (path := tmp_path / "tour.json").write_text(STORED)
    assert (tour(path).rows, tour(path).reason) == ([1, 1, -1], "the given directions")
    assert Problem("2,2,3", "2,3,2", skeleton=path).skeleton.complete
    assert "holds no array, but a tour" in gha("verify", path).err
    path.write_text(STORED.replace("-1]", "1]"))
    run = gha("tour", path)
    assert run.status == 0 and "the given directions are no tour" in run.err
    path.write_text(STORED.replace("-1]", "0]"))
    assert "needs 1 or -1" in gha("tour", path).err


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["H(5;3)"], 0, "Rows: 1-5 right\nColumns: 1 up, 2-5 down\n"),
        (["H(4;3)"], 1, "impossible: a tour needs N = m + n - 1 modulo 2"),
        (["IHS(3,3;3)", "--format", "json"], 1, '"reason": "a tour needs a connected skeleton'),
        (["H(3003,5005;5,3)", "--time-limit", "1e-9"], 3, "unknown: no tour was found before"),
        (["H(3;5)"], 2, "no such skeleton"),
        (["missing.csv"], 2, "cannot read missing.csv"),
        (["H(5;3)", "--format", "gap"], 2, "text or json"),
    ],
)
def test_exit_statuses(arguments, status, words):
    run = gha("tour", *arguments)
    assert run.status == status and words in run.out + run.err


@pytest.mark.parametrize(
    "source", [[[0, 0]], 5, Problem("2,2", "2,2", skeleton=[["*", 0], [0, 0]])]
)
def test_what_is_no_skeleton_is_refused(source):
    with pytest.raises(InputError):
        tour(source)


def test_a_picture_numbers_the_cells_and_points_along_each_line(tmp_path):
    found = tour("H(9;7)")
    axes = draw_tour(found).axes[0]
    numbers = {int(text.get_text()): text.get_position() for text in axes.texts}
    visited = walk(diagonals(9, 7), found.rows, found.columns)
    assert [numbers[step] for step in range(1, 64)] == [(j + 1, i + 1) for i, j in visited]
    arrows = {line.get_marker(): line.get_xdata().tolist() for line in axes.lines}
    assert arrows["^"] == [j + 1 for j, way in enumerate(found.columns) if way < 0]
    assert gha("draw", "H(5;3)", "--kind", "tour", "-o", tmp_path / "tour.svg").status == 0
    assert gha("draw", "H(4;3)", "--kind", "tour", "-o", tmp_path / "none.svg").status == 1
    assert [path.name for path in tmp_path.iterdir()] == ["tour.svg"]


def test_rows_of_digits_with_nothing_between_them_are_refused(tmp_path):
    (file := tmp_path / "packed.txt").write_text("1110\n0111\n1011\n1101\n")
    run = gha("tour", file)
    assert run.status == 2 and "spaces or commas" in run.err
