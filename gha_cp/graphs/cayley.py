"""The Cayley multigraph of an array, described without listing it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.indexing import Ints
from gha_cp.groups import CyclicGroup, DirectProduct, Group
from gha_cp.groups.base import Label
from gha_cp.groups.dihedral import InvertingExtension

LISTED_EDGES = 2_000_000
_LISTED_GROUP_ORDER = 5_000_000


def require_listable(edges: int) -> None:
    limits.require_within(edges, LISTED_EDGES, "the number of edges to list")


def labels_of(group: Group, elements: Ints) -> list[Any]:
    """The labels, nested as the elements are."""
    if isinstance(group, CyclicGroup):
        labels = group.signed(elements)
    else:
        distinct, places = np.unique(elements, return_inverse=True)
        names = np.array([group.label(element) for element in distinct.tolist()], dtype=object)
        labels = names[places.reshape(elements.shape)]
    return list(labels.tolist())


@dataclass(frozen=True, eq=False, repr=False)
class CayleyGraph:
    """An edge from d + x to x for each element x and each d of `connection` (Section 6).

    Each d comes from one cell, so repeated entries give parallel edges. So does an involution,
    unless the graph is directed.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import decompose
    >>> graph = decompose(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])).graph
    >>> graph.name, graph.vertex_count, graph.edge_count, graph.components
    ('K_19', 19, 171, 1)
    """

    group: Group
    connection: Ints
    directed: bool

    @property
    def vertex_count(self) -> int:
        return self.group.order

    @property
    def edge_count(self) -> int:
        return self.group.order * len(self.connection)

    @cached_property
    def components(self) -> int:
        return subgroup_index(self.group, self.connection)

    @cached_property
    def name(self) -> str:
        """Such as K_19, 2-fold K_9[4] or Cay[Z30 : S]."""
        group, steps = self.group, self.connection
        if not self.directed:
            steps = np.concatenate([steps, group.negate(steps)])
        distinct, counts = np.unique(steps, return_counts=True)
        name, part = f"Cay[{group.name} : S]", group.order - len(distinct)
        if counts.min() != counts.max():
            return f"{'directed ' * self.directed}multigraph {name}"
        if part == 1:
            name = f"K_{group.order}"
        elif group.order % part == 0:
            missing = np.setdiff1d(np.arange(group.order), distinct, assume_unique=True)
            if subgroup_index(group, missing) * part == group.order:
                name = f"K_{group.order // part}[{part}]"
        return f"{counts[0]}-fold " * int(counts[0] > 1) + "directed " * self.directed + name

    def vertices(self) -> list[Label]:
        require_listable(self.edge_count)
        return labels_of(self.group, np.arange(self.group.order))

    def edges(self) -> list[tuple[Label, Label]]:
        """Cell by cell, and within a cell by the element x."""
        require_listable(self.edge_count)
        heads = np.tile(np.arange(self.group.order), len(self.connection))
        tails = self.group.add(np.repeat(self.connection, self.group.order), heads)
        return list(zip(labels_of(self.group, tails), labels_of(self.group, heads), strict=True))

    def translations(self) -> list[dict[Label, Label]]:
        """Right translations that generate them all, as maps of the vertices."""
        vertices, everything = self.vertices(), np.arange(self.group.order)
        generators: list[int] = []
        reached = everything[:1]
        while len(outside := np.setdiff1d(everything, reached)):
            generators.append(int(outside[0]))
            reached = self.group.generated(np.array(generators))
        images = labels_of(self.group, self.group.add(everything, np.array(generators)[:, None]))
        return [dict(zip(vertices, image, strict=True)) for image in images]

    def __repr__(self) -> str:
        return f"<{self.name}, {self.vertex_count} vertices, {self.edge_count} edges>"


def subgroup_index(group: Group, elements: Ints) -> int:
    """The index of the subgroup that the elements generate, by formula where there is one."""
    if isinstance(group, CyclicGroup):
        return math.gcd(group.order, int(np.gcd.reduce(elements)))
    if isinstance(group, InvertingExtension):
        n = group.rotations
        flips = elements[elements >= n]
        turns = np.concatenate([elements[elements < n], np.diff(flips)])
        step = math.gcd(n, int(np.gcd.reduce(turns)))
        return math.gcd(step, group.square) if len(flips) else 2 * step
    if 2 * len(np.union1d(elements, group.negate(elements))) > group.order:
        return 1
    if isinstance(group, DirectProduct) and all(isinstance(f, CyclicGroup) for f in group.factors):
        return _lattice_index(group, elements)
    limits.require_within(
        group.order, _LISTED_GROUP_ORDER, "the order of a group that must be listed for components"
    )
    return group.order // len(group.generated(elements))


def _lattice_index(group: DirectProduct, elements: Ints) -> int:
    """Euclid's algorithm clears one coordinate at a time."""
    orders = np.array([factor.order for factor in group.factors])
    vectors = np.stack([elements // stride % f.order for f, stride in group.strides()], axis=1)
    index = 1
    for axis, relation in enumerate(np.diag(orders)):
        pivot = relation
        while len(left := np.flatnonzero(vectors[:, axis])):
            least = left[np.argmin(vectors[left, axis])]
            pivot, vectors[least] = vectors[least].copy(), pivot
            vectors = (vectors - vectors[:, [axis]] // pivot[axis] * pivot) % orders
        index *= int(pivot[axis])
    return index
