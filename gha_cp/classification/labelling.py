"""Coloured graphs, and their canonical forms."""

from collections.abc import Iterable
from typing import Any

from gha_cp.budget import Budget
from gha_cp.classification import bliss
from gha_cp.classification.records import IncompleteError

Colour = tuple[Any, ...]
# Up to this many vertices, bliss is trusted to be quick. A day is as good as no time limit.
_SMALL_GRAPH, _LONGEST_WAIT = 1000, 86_400


class ColouredGraph:
    """Colours are tuples that can be compared with each other."""

    def __init__(self, colours: list[Colour]) -> None:
        self.colours = colours
        self.edges: list[tuple[int, int]] = []

    def add(self, colour: Colour, neighbours: Iterable[int]) -> None:
        self.edges += [(neighbour, len(self.colours)) for neighbour in neighbours]
        self.colours.append(colour)

    def canonical_order(self, budget: Budget | None = None) -> list[int]:
        """The vertices, so that isomorphic graphs become equal when numbered in this order."""
        graph = self._numbered_colours(), self.edges
        if budget is None or budget.remaining > _LONGEST_WAIT or len(self.colours) <= _SMALL_GRAPH:
            return bliss.canonical_order(*graph)
        if (order := bliss.canonical_order_within(budget.remaining, *graph)) is None:
            raise IncompleteError(budget.timeout_reason)
        return order

    def automorphism_count(self) -> int:
        return bliss.automorphism_count(self._numbered_colours(), self.edges)

    def _numbered_colours(self) -> list[int]:
        numbers = {colour: number for number, colour in enumerate(sorted(set(self.colours)))}
        return [numbers[colour] for colour in self.colours]
