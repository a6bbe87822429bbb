"""Checks on listed graphs and walks. Nothing here knows of groups or arrays.

>>> triangle = [(0, 1), (1, 2), (2, 0)]
>>> is_partition([[0, 1, 2], [0, 2]], triangle), kind_of([0, 1, 2, 0])
(True, 'cycle')

A walk is a list of vertices, and a closed one repeats its first. Edges form multisets.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, count, pairwise
from typing import Any

from gha_cp.base.errors import InputError, quoted

Walk = Sequence[Hashable]
VertexMap = Mapping[Any, Hashable]


def kind_of(walk: Walk) -> str:
    """A cycle or a path, or else a circuit or an open walk that repeats a vertex.

    >>> kind_of([0, 1, 2, 0]), kind_of([0, 1, 2, 1])
    ('cycle', 'walk')
    """
    if walk[0] == walk[-1]:
        return "cycle" if len(set(walk)) == len(walk) - 1 else "circuit"
    return "path" if len(set(walk)) == len(walk) else "walk"


def is_partition(
    walks: Iterable[Walk], edges: Iterable[tuple[Hashable, Hashable]], directed: bool = False
) -> bool:
    """Whether the walks use each edge exactly as often as the graph has it.

    >>> is_partition([[0, 1, 2]], [(0, 1), (1, 2), (2, 0)])
    False
    """
    name = _EdgeNames(directed)
    used = chain.from_iterable(map(name.along, walks))
    return sorted(used) == sorted(chain.from_iterable(map(name.along, edges)))


def are_orthogonal(first: Iterable[Walk], second: Iterable[Walk], directed: bool = False) -> bool:
    """Whether no walk of the first shares two edges with a walk of the second.

    >>> are_orthogonal([[0, 1, 2]], [[0, 1, 3]]), are_orthogonal([[0, 1, 2]], [[2, 1, 0]])
    (True, False)
    """
    name = _EdgeNames(directed)
    holders = defaultdict(list)
    for number, walk in enumerate(second):
        for edge in name.along(walk):
            holders[edge].append(number)
    for walk in first:
        shared: list[int] = []
        for edge, copies in Counter(name.along(walk)).items():
            # Another walk shares as many copies of an edge as the one with fewer has.
            others = holders.get(edge, [])
            shared += others if copies > 1 else set(others)
        if len(set(shared)) < len(shared):
            return False
    return True


def is_regular(walks: Iterable[Walk], maps: Sequence[VertexMap], directed: bool = False) -> bool:
    """Whether the maps permute the walks, and generate a group that is sharply transitive.

    >>> is_regular([[0, 1], [1, 2], [2, 0]], [{0: 1, 1: 2, 2: 0}])
    True
    """
    listed = list(walks)
    if not _sharply_transitive(maps) or any(v not in maps[0] for walk in listed for v in walk):
        return False

    name = _EdgeNames(directed)

    def subgraphs(images: Iterable[Walk]) -> list[tuple[int, ...]]:
        return sorted(tuple(sorted(name.along(walk))) for walk in images)

    before = subgraphs(listed)
    return all(subgraphs([move[v] for v in walk] for walk in listed) == before for move in maps)


def faces_of(rotation: Mapping[Any, Sequence[Hashable]]) -> list[list[Hashable]]:
    """The faces of Theorem 7.3, as closed walks, from each vertex's edges in their cyclic order.

    An edge goes by any name, which must occur at both of its ends and nowhere else.

    >>> faces_of({0: "ab", 1: "bc", 2: "ca"})
    [[0, 2, 1, 0], [0, 1, 2, 0]]
    """
    darts = [(vertex, place) for vertex, edges in rotation.items() for place in range(len(edges))]
    ends = defaultdict(list)
    for vertex, place in darts:
        ends[rotation[vertex][place]].append((vertex, place))
    following = {}
    for edge, both in ends.items():
        if len(both) != 2:
            raise InputError(f"the edge {quoted(edge)} has {len(both)} ends in the rotation")
        for dart, (vertex, place) in (both, both[::-1]):
            following[dart] = vertex, (place + 1) % len(rotation[vertex])
    faces = []
    for dart in darts:
        face = [dart[0]]
        while dart in following:
            dart = following.pop(dart)
            face.append(dart[0])
        if len(face) > 1:
            faces.append(face)
    return faces


def are_same_circuits(first: Iterable[Walk], second: Iterable[Walk]) -> bool:
    """Whether two lists hold the same closed walks, in the same directions but from any start.

    >>> are_same_circuits([[0, 1, 2, 0]], [[1, 2, 0, 1]])
    True
    """
    numbers: dict[Hashable, int] = defaultdict(count().__next__)

    def words(walks: Iterable[Walk]) -> Counter[tuple[int, ...]]:
        numbered = ([numbers[v] for v in walk[1:]] for walk in walks)
        return Counter(map(_least_shift, numbered))

    return words(first) == words(second)


def _least_shift(word: list[int]) -> tuple[int, ...]:
    least = min(word)
    return min(tuple(word[at:] + word[:at]) for at, letter in enumerate(word) if letter == least)


class _EdgeNames:
    """An integer for each pair of ends, since millions of sets would be slow."""

    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self.numbers: dict[Hashable, int] = defaultdict(count().__next__)

    def along(self, walk: Walk) -> list[int]:
        steps = pairwise([self.numbers[vertex] for vertex in walk])
        return [x << 32 | y if self.directed or x < y else y << 32 | x for x, y in steps]


def _sharply_transitive(maps: Sequence[VertexMap]) -> bool:
    """A transitive group is sharply so when a point and its images all have one stabiliser.

    Two points have, when sending one to the other extends to a map that commutes with the group.
    """
    vertices = set(maps[0]) if maps else set()
    if not vertices or any(not set(move) == set(move.values()) == vertices for move in maps):
        return False
    start = next(iter(maps[0]))
    for target in (move[start] for move in maps):
        image, pending = {start: target}, [start]
        while pending:
            vertex = pending.pop()
            for move in maps:
                if move[vertex] not in image:
                    pending.append(move[vertex])
                if image.setdefault(move[vertex], move[image[vertex]]) != move[image[vertex]]:
                    return False
        if len(image) < len(vertices):
            return False
    return True
