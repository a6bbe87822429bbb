"""Canonical forms of coloured graphs, from bliss by way of igraph."""

from collections.abc import Iterable
from typing import Any

Colour = tuple[Any, ...]


class ColouredGraph:
    """Colours are tuples that can be compared with each other."""

    def __init__(self, colours: list[Colour]) -> None:
        self.colours = colours
        self.edges: list[tuple[int, int]] = []

    def add(self, colour: Colour, neighbours: Iterable[int]) -> None:
        self.edges += [(neighbour, len(self.colours)) for neighbour in neighbours]
        self.colours.append(colour)

    def canonical_order(self) -> list[int]:
        """The vertices, so that isomorphic graphs become equal when numbered in this order."""
        graph, colours = self._for_bliss()
        graph.vs["number"] = range(len(colours))
        # Versions of igraph differ on which way a permutation is read, so it applies its own.
        ordered = graph.permute_vertices(graph.canonical_permutation(color=colours))
        return list(ordered.vs["number"])

    def automorphism_count(self) -> int:
        graph, colours = self._for_bliss()
        return int(graph.count_automorphisms(color=colours))

    def _for_bliss(self) -> tuple[Any, list[int]]:
        from igraph import Graph

        numbers = {colour: number for number, colour in enumerate(sorted(set(self.colours)))}
        return Graph(len(self.colours), self.edges), [numbers[colour] for colour in self.colours]
