from itertools import combinations

import pytest

from gha_cp.graphs import checker

K7 = list(combinations(range(7), 2))
SHIFT = {v: (v + 1) % 7 for v in range(7)}


def developed(base):
    return [[(v + g) % 7 for v in base] for g in range(7)]


FANO, OTHER_FANO = developed([0, 1, 3, 0]), developed([0, 2, 3, 0])


@pytest.mark.parametrize(
    ("walk", "kind"),
    [
        ("abca", "cycle"),
        ("abc", "path"),
        ("abcadea", "circuit"),
        ("abcad", "walk"),
        ("abcdb", "walk"),
    ],
)
def test_kinds(walk, kind):
    assert checker.kind_of(walk) == kind


def test_partition_counts_edges_and_their_directions():
    assert checker.is_partition(FANO, K7)
    assert not checker.is_partition(FANO[1:], K7)
    assert not checker.is_partition([*FANO, [0, 1]], K7)
    assert not checker.is_partition(FANO, K7, directed=True)
    assert checker.is_partition(FANO + OTHER_FANO, K7 * 2)


def test_orthogonality():
    assert checker.are_orthogonal(FANO, OTHER_FANO)
    assert not checker.are_orthogonal(FANO, [[0, 1, 3]])
    assert checker.are_orthogonal(FANO, [[3, 1, 0]], directed=True)
    assert checker.are_orthogonal([[0, 1, 0]], [[0, 1]])
    assert not checker.are_orthogonal([[0, 1, 0]], [[1, 0, 1]])


def test_regularity_needs_invariance_and_a_sharply_transitive_group():
    doubling = {v: 2 * v % 7 for v in range(7)}
    assert checker.is_regular(FANO, [SHIFT])
    assert not checker.is_regular([OTHER_FANO[0], *FANO[1:]], [SHIFT])
    assert not checker.is_regular(FANO, [doubling])
    assert not checker.is_regular(FANO, [SHIFT, doubling])
    assert not checker.is_regular(FANO, [dict.fromkeys(range(7), 0)])
    assert not checker.is_regular(FANO, [])


def test_faces_of_k7_on_the_torus():
    rotation = {v: [frozenset([v, (v + d) % 7]) for d in (1, 3, 2, 6, 4, 5)] for v in range(7)}
    faces = checker.faces_of(rotation)
    assert [len(face) - 1 for face in faces] == [3] * 14
    assert checker.is_partition(faces, K7 + [edge[::-1] for edge in K7], directed=True)


def test_circuits_are_the_same_from_any_start_but_not_backward():
    assert checker.are_same_circuits(["abacda"], ["cdabac"])
    assert not checker.are_same_circuits(["abca"], ["acba"])
    assert not checker.are_same_circuits(["abca"], ["abca"] * 2)


def test_a_rotation_must_name_each_edge_twice():
    with pytest.raises(ValueError, match="'b' has 1 ends"):
        checker.faces_of({0: "ab", 1: "a"})
