"""Checks on listed graphs and walks. Nothing here knows of groups or arrays.

>>> triangle = [(0, 1), (1, 2), (2, 0)]
>>> is_partition([[0, 1, 2], [0, 2]], triangle), kind_of([0, 1, 2, 0])
(True, 'cycle')

A walk is a list of vertices, and a closed one repeats its first. Edges form multisets.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from itertools import chain, count, pairwise
from typing import Any, NamedTuple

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


def faces_of(
    rotation: Mapping[Any, Sequence[Hashable]], twisted: Container[Hashable] = ()
) -> list[list[Hashable]]:
    """The faces of Theorem 7.3, as closed walks, from each vertex's edges in their cyclic order.

    An edge goes by any name, which must occur at both of its ends and nowhere else. After each
    edge in `twisted`, a face reads the cyclic orders the other way.

    >>> faces_of({0: "ab", 1: "bc", 2: "ca"}), faces_of({0: "ab", 1: "bc", 2: "ca"}, {"a"})
    ([[0, 2, 1, 0], [0, 1, 2, 0]], [[0, 2, 1, 0, 2, 1, 0]])
    """
    darts = [(vertex, place) for vertex, edges in rotation.items() for place in range(len(edges))]
    ends = defaultdict(list)
    for vertex, place in darts:
        ends[rotation[vertex][place]].append((vertex, place))
    other_end = {}
    for edge, both in ends.items():
        if len(both) != 2:
            raise InputError(f"the edge {quoted(edge)} has {len(both)} ends in the rotation")
        other_end[both[0]], other_end[both[1]] = both[1], both[0]
    # A corner goes by the dart that it follows in the cyclic order.
    faces, corners = [], set()
    for vertex, place in darts:
        face, way, corner = [vertex], 1, (vertex, (place - 1) % len(rotation[vertex]))
        while corner not in corners:
            corners.add(corner)
            way = -way if rotation[vertex][place] in twisted else way
            vertex, arrival = other_end[vertex, place]
            place = (arrival + way) % len(rotation[vertex])
            corner = vertex, arrival if way > 0 else place
            face.append(vertex)
        if len(face) > 1:
            faces.append(face)
    return faces


class Surface(NamedTuple):
    """A connected closed surface, which these two determine.

    >>> surfaces_of([[0, 1, 2, 0], [0, 2, 1, 0]]) == [Surface(True, 2)]
    True
    """

    orientable: bool
    euler_characteristic: int


def surfaces_of(
    faces: Iterable[Walk], edges: Iterable[Sequence[Hashable]] | None = None
) -> list[Surface] | None:
    """What the closed walks give when they are glued along their edges, component by component.

    None if that is no surface: each edge must lie on two faces, or twice on one, and the corners
    at each vertex must close up to one cycle. With parallel edges, `edges` names each face's edges.

    >>> surfaces_of([[0, 1, 2, 0, 1, 2, 0]]), surfaces_of([[0, 1, 2, 0]])
    ([Surface(orientable=False, euler_characteristic=1)], None)
    """
    walks = list(faces)
    names = map(_EdgeNames(False).along, walks) if edges is None else edges
    # A side is an edge as one face has it. Side s has the ends 2s and 2s + 1.
    vertex_at: list[Hashable] = []
    face_of: list[int] = []
    sides, corners = defaultdict(list), []
    for number, (walk, named) in enumerate(zip(walks, names, strict=True)):
        if len(walk) < 2 or walk[0] != walk[-1] or len(named) != len(walk) - 1:
            return None
        first = len(face_of)
        for place, edge in enumerate(named):
            sides[edge].append(first + place)
            corners.append((2 * (first + place) + 1, 2 * (first + (place + 1) % len(named))))
            vertex_at += walk[place], walk[place + 1]
        face_of += [number] * len(named)
    # Face f is 2f as it is listed, and 2f + 1 when it is turned over.
    glued, coherent = [], []
    for both in sides.values():
        if len(both) != 2:
            return None
        one, other = 2 * both[0], 2 * both[1]
        is_opposed = vertex_at[one] != vertex_at[other]
        glued += [(one, other + is_opposed), (one + 1, other + 1 - is_opposed)]
        one, other = 2 * face_of[both[0]], 2 * face_of[both[1]]
        coherent += [(one, other + 1 - is_opposed), (one + 1, other + is_opposed)]
    if any(vertex_at[one] != vertex_at[other] for one, other in glued):
        return None
    points = set(_classes(len(vertex_at), chain(corners, glued)))
    if len(points) != len(set(vertex_at)):
        return None
    sheets = _classes(2 * len(walks), coherent)
    component = [min(sheets[2 * face : 2 * face + 2]) for face in range(len(walks))]
    characteristic = Counter(component)
    characteristic.update(component[face_of[end // 2]] for end in points)
    characteristic.subtract(component[face_of[side]] for side, _ in sides.values())
    return [Surface(sheets[c] != sheets[c ^ 1], value) for c, value in characteristic.items()]


def are_same_circuits(first: Iterable[Walk], second: Iterable[Walk], directed: bool = True) -> bool:
    """Whether two lists hold the same closed walks from any start, in the same directions or not.

    >>> are_same_circuits([[0, 1, 2, 0]], [[1, 2, 0, 1]])
    True
    """
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    ways = (1,) if directed else (1, -1)

    def words(walks: Iterable[Walk]) -> Counter[tuple[int, ...]]:
        numbered = ([numbers[v] for v in walk[1:]] for walk in walks)
        return Counter(min(_least_shift(word[::way]) for way in ways) for word in numbered)

    return words(first) == words(second)


def _classes(size: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each number below `size`, one member of its class when the pairs are joined."""
    parents = list(range(size))

    def root(x: int) -> int:
        while parents[x] != x:
            parents[x] = x = parents[parents[x]]
        return x

    for one, other in pairs:
        parents[root(one)] = root(other)
    return [root(x) for x in range(size)]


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
