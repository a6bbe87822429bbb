"""The array record, and the index arithmetic under it."""

import pickle

import networkx as nx
import numpy as np
import pytest

from gha_cp import Array, InputError
from gha_cp.base.indexing import component_labels, cycle_labels, first_stops, stable_order
from gha_cp.groups import CyclicGroup

Z19 = CyclicGroup(19)


@pytest.mark.parametrize("shape", [(3, 4), (300, 9), (70_000, 3), (2, 70_000)])
@pytest.mark.parametrize("grouped_by", [None, 0, 1])
def test_cells_in_any_order_are_sorted_with_their_entries_and_orderings(shape, grouped_by):
    random = np.random.default_rng(0)
    places = random.permutation(shape[0] * shape[1])[:2000]
    if grouped_by is not None:
        places = places[np.argsort(np.divmod(places, shape[1])[grouped_by], kind="stable")]
    rows, columns = np.divmod(places, shape[1])
    row_order = np.argsort(rows, kind="stable")
    array = Array(CyclicGroup(10**6), shape, rows, columns, places + 1, row_order)
    assert (array.rows * shape[1] + array.columns).tolist() == sorted(places)
    assert array.entries.tolist() == sorted(places + 1)
    assert array.entries[array.row_order].tolist() == (places[row_order] + 1).tolist()


def test_residues_and_signed_entries_give_the_same_array():
    assert Array.from_rows([[11, 1], [None, 14]], Z19) == Array.from_rows([[-8, 1], [0, -5]], Z19)


def test_an_array_does_not_change_with_what_it_was_made_from():
    entries = np.array([1, 2])
    array = Array(Z19, (1, 2), [0, 0], [0, 1], entries)
    entries[0] = 5
    assert array.to_numpy().tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        array.entries[0] = 5


def test_json_pickle_and_transposition_keep_the_orderings():
    array = Array.from_rows([["a", "b", "a^2"], ["a*b", 0, "a^-1"]], "Dih5")
    array = array.with_line_orders([[2, 0, 1], [2, 0]], [[1, 0], [0], [0, 1]])
    copies = Array.from_dict(array.to_dict(), array.group), pickle.loads(pickle.dumps(array))
    for copy in (*copies, array.transposed().transposed()):
        assert copy.to_dict() == array.to_dict()
    assert array.transposed().row_orders == [[1, 0], [0], [0, 1]]


def test_jupyter_gets_a_table_with_blank_empty_cells():
    html = Array.from_rows([[-3, 0], [1, 2]])._repr_html_()
    assert (html.count("<tr>"), html.count("<td"), html.count("></td>")) == (2, 4, 1)
    assert ">-3<" in html


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Array.from_rows([[1, 2], [3]]), "rows of one length"),
        (lambda: Array.from_rows(5), "not a list of rows"),
        (lambda: Array.from_rows([[1, 19]], Z19), "row 1, column 2: 19 is not an element"),
        (lambda: Array.from_rows([[1.5]]), "1.5 is not an element"),
        (lambda: Array(Z19, (2, 2), [1, 0, 1], [1, 0, 1], [1, 2, 3]), "row 2, column 2 is filled"),
        (lambda: Array(Z19, (2, 2), [2], [0], [1]), "outside the array's 2 rows"),
        (lambda: Array(Z19, (2, 2), [0], [0], [0]), "zero or no element"),
        (lambda: Array(Z19, (2, 1), [0, 1], [0, 0], [1, 2], [1, 0]), "row by row"),
        (lambda: Array.from_rows([[1, 2]]).with_line_orders([[0, 0]], None), "ordering of row 1"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize("greatest", [2, 2**8, 2**8 + 1, 2**16 + 1, 2**24 + 1, 2**31])
def test_stable_order_is_a_stable_argsort(greatest):
    keys = np.append(np.random.default_rng(1).integers(greatest, size=3000), greatest - 1)
    assert stable_order(keys).tolist() == sorted(range(len(keys)), key=keys.tolist().__getitem__)


@pytest.mark.parametrize(("size", "block"), [(50, 50), (9000, 9000), (9000, 6)])
def test_cycles_and_components_agree_with_networkx(size, block):
    random = np.random.default_rng(2)
    permutation = random.permuted(np.arange(size).reshape(-1, block), axis=1).ravel()
    expected = np.empty(size, dtype=np.int64)
    for cycle in nx.connected_components(nx.Graph(enumerate(permutation.tolist()))):
        expected[list(cycle)] = min(cycle)
    assert (cycle_labels(permutation) == expected).all()
    assert (component_labels(size, np.arange(size), permutation) == expected).all()
    starts = random.integers(size, size=20)
    assert (first_stops(permutation, np.unique(expected), starts) == expected[starts]).all()
