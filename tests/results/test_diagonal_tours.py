"""The experiment on tours of cyclic diagonals, and its table."""

import csv
import math
import runpy
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest

from tests.graphs.test_tours import diagonals, walk

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def experiment():
    return runpy.run_path(str(ROOT / "models" / "diagonal_tours.py"))


def test_the_criterion_and_the_walk_agree_with_a_knight(experiment):
    is_tour, tour_length = (experiment[name].py_func for name in ("is_tour", "tour_length"))
    verdicts = Counter()
    for n, k in [(9, 7), (15, 7), (15, 11), (15, 13), (11, 5)]:
        d, cells = math.gcd(n, k - 1), diagonals(n, k, first=1 - k)
        for more in [*combinations(range(d, n), 1), *combinations(range(d, n), 2), ()]:
            upward = np.array([*range(d), *more])
            is_reversed = np.isin(np.arange(n), upward)
            length = len(walk(cells, [1] * n, np.where(is_reversed, -1, 1).tolist()))
            assert tour_length(n, k, is_reversed) == length
            assert is_tour(n, k, upward, *np.zeros((2, n), dtype=int)) == (length == n * k)
            verdicts[length == n * k] += 1
    assert verdicts[True] and verdicts[False]


def test_the_table_has_no_gap_and_says_what_the_page_says(experiment):
    with (ROOT / "results" / "tours" / "diagonals.csv").open() as table:
        lines = [{key: float(x) for key, x in line.items()} for line in csv.DictReader(table)]
    assert lines[0]["first_k"] == 3
    assert all(after["first_k"] == line["last_k"] + 2 for line, after in pairwise(lines))
    assert all(line["tours"] == line["cases"] for line in lines)
    left = [
        (n, k) for k in range(3, 1000, 2) for n in range(k, 2 * k - 2, 2) if math.gcd(n, k - 1) > 1
    ]
    assert left == [(n, k) for k in range(3, 1000, 2) for n in experiment["orders_left"](k)]
    assert lines[0]["cases"] == len(left)
    page = (ROOT / "results" / "README.md").read_text()
    assert f"every odd k <= {lines[-1]['last_k']:,.0f} " in page
    assert f"the {sum(line['cases'] for line in lines):,.0f} cases" in page
