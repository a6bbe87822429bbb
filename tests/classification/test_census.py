"""The stored census still holds. Nothing that checks a stored class comes from the classifier."""

import gzip
import json
import re
from math import factorial, gcd
from pathlib import Path

import numpy as np
import pytest

from gha_cp import Array, Problem, verify
from gha_cp.classification import count_classes

CENSUS = Path(__file__).parents[2] / "results" / "census"
RECORDS = json.loads((CENSUS / "counts.json").read_text())
COUNTED = {name: record for name, record in RECORDS.items() if "method" in record}
NAMES = {"-".join(re.findall(r"\w+", name)): name for name in COUNTED}
FILES = sorted((CENSUS / "classes").iterdir())
VERIFIED_IN_FULL = 100


def problem_named(name):
    kind, notation = name.rsplit(" ", 1)
    options = {"integer": "integer" in kind, "strictly_weak": "weak" in kind}
    return Problem.parse(notation, compatible="biembeddings" in kind, **options)


def load(path):
    """The record, the problem and the documents. The first few go through the verifier."""
    name = NAMES[path.name.partition(".")[0]]
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    problem, documents = problem_named(name), list(map(json.loads, text.splitlines()))
    for document in documents[:VERIFIED_IN_FULL]:
        assert Problem.from_dict(document["problem"]) == problem
        assert verify(Array.from_dict(document["array"], problem.group), problem).valid
    return COUNTED[name], problem, documents


def lines_of(documents, problem):
    """For the rows and for the columns, an array of the entries by document, line and place."""
    cells = np.array([each["array"]["cells"] for each in documents])
    by_columns = cells.copy()
    for own, each in zip(by_columns, documents, strict=True):
        for place in each["array"].get("flipped", ()):
            own[(own[:, :2] == place).all(axis=1), 2] *= -1
    assert (np.diff(cells[..., 0] * problem.shape[1] + cells[..., 1]) > 0).all()
    for side, read in enumerate((cells, by_columns)):
        order = np.argsort(read[..., side], axis=1, kind="stable")
        ordered = np.take_along_axis(read, order[..., None], axis=1)
        lines = ordered.reshape(len(documents), problem.shape[side], -1, 3)
        assert (lines[..., side] == np.arange(problem.shape[side])[:, None]).all()
        sums = lines[..., 2].sum(axis=2)
        assert not (sums if problem.integer else sums % problem.group.order).any()
        assert (np.sort(abs(read[..., 2])) == problem.support.elements).all()
        yield lines[..., 2]


def units_of(problem):
    order = problem.group.order
    return [1, -1] if problem.integer else [u for u in range(order) if gcd(u, order) == 1]


def random_table(*shape):
    return np.random.default_rng(0).integers(0, 2**63, shape)


def check_classes(images, documents, group_order, members):
    """`images` has a hash of each document under each move, the identity first."""
    stabilisers = (np.array(images) == images[0]).sum(axis=0)
    assert len(set(np.min(images, axis=0))) == len(documents)
    assert [each["stabiliser"] for each in documents] == stabilisers.tolist()
    assert [each["class_size"] for each in documents] == (group_order // stabilisers).tolist()
    assert sum(each["class_size"] for each in documents) == members


@pytest.mark.parametrize("path", [p for p in FILES if "biemb" not in p.name], ids=lambda p: p.name)
def test_the_stored_arrays_are_inequivalent_and_fill_the_count(path):
    record, problem, documents = load(path)
    (m, n), order = problem.shape, problem.group.order
    sides, table, images = list(lines_of(documents, problem)), random_table(order), []
    for unit in units_of(problem):
        # The entries are distinct, so the sets of rows and of columns fix an array up to lines.
        lines = [table[np.arange(order) * unit % order][side].sum(axis=2) for side in sides]
        rows, columns = (((line ^ line >> 31) ** 3).sum(axis=1) for line in lines)
        images += [rows + 2 * columns, columns + 2 * rows][: 1 + (m == n)]
    assert len(documents) == (record["transposition"] or record["automorphisms"])
    check_classes(images, documents, len(images) * factorial(m) * factorial(n), record["matrices"])


@pytest.mark.parametrize("path", [p for p in FILES if "biemb" in p.name], ids=lambda p: p.name)
def test_the_stored_biembeddings_are_inequivalent_and_fill_the_count(path):
    record, problem, documents = load(path)
    order, every = problem.group.order, np.arange(len(documents))
    after = np.zeros((len(documents), order), dtype=int)
    assert len(list(lines_of(documents, problem))) == 2
    for own, array in zip(after, (each["array"] for each in documents), strict=True):
        entries = {(i, j): x for i, j, x in array["cells"]}
        for i, line in enumerate(array["row_orders"]):
            for j, following in zip(line, line[1:] + line[:1], strict=True):
                own[entries[i, j]] = -entries[i, following] % order
        for j, line in enumerate(array["column_orders"]):
            for i, following in zip(line, line[1:] + line[:1], strict=True):
                own[-entries[i, j]] = entries[following, j] % order
    tours = [np.ones_like(every)]
    for _ in range(order - 2):
        tours.append(after[every, tours[-1]])
    assert (np.arange(1, order) == np.sort(tours, axis=0).T).all()
    images = [
        table[np.arange(order) * unit % order, after * unit % order].sum(axis=1)
        for unit in units_of(problem)
        for table in (random_table(order, order), random_table(order, order).T)
    ]
    assert len(documents) == record["classes"]
    check_classes(images, documents, len(images), record["rotations"])


def test_the_small_counts_come_out_again():
    for name, record in COUNTED.items():
        if "matrices" in record and (problem := problem_named(name)).cells <= 12:
            counted = count_classes(problem, "lines,automorphisms")
            assert (counted.count, counted.matrices) == (
                record["automorphisms"],
                record["matrices"],
            )


def test_the_table_shows_each_record():
    rows = re.findall(r"^\| H.*?\|(.*)\|$", (CENSUS / "table.md").read_text(), re.MULTILINE)
    keys = "matrices", "lines", "automorphisms", "transposition", "rotations", "classes"
    shown = [re.findall(r"\d+", row.replace(",", "")) for row in rows if "not counted" not in row]
    stored = [[str(r[key]) for key in keys if r.get(key) is not None] for r in COUNTED.values()]
    assert sorted(shown) == sorted(stored)


def test_the_census_has_its_main_cases_and_stays_small():
    for name in ("modular H(4;4)", "modular H(7;3)", "biembeddings from H(7;3)"):
        assert COUNTED[name]["confirmed_by"]
    assert sum(path.stat().st_size for path in CENSUS.rglob("*")) < 3 * 10**6
