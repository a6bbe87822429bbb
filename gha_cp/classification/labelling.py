"""Coloured graphs, and their canonical forms."""

import math
import threading
from collections.abc import Iterable
from typing import Any

from gha_cp.base.budget import Budget
from gha_cp.base.child import Child, ChildKilled
from gha_cp.base.extras import load_matplotlib
from gha_cp.classification import bliss
from gha_cp.classification.records import IncompleteError

Colour = tuple[Any, ...]
# A count labels thousands of graphs, so each thread keeps its child.
_THREAD = threading.local()


class ColouredGraph:
    """Colours are tuples that can be compared. Past the budget, IncompleteError is raised."""

    def __init__(self, colours: list[Colour], budget: Budget | None) -> None:
        self.colours, self.budget = colours, budget
        self.edges: list[tuple[int, int]] = []

    def add(self, colour: Colour, neighbours: Iterable[int]) -> None:
        self.edges += [(neighbour, len(self.colours)) for neighbour in neighbours]
        self.colours.append(colour)

    def canonical_order(self) -> list[int]:
        """The vertices, so that isomorphic graphs become equal when numbered in this order."""
        return list(self._ask_bliss("canonical_order"))

    def automorphism_count(self) -> int:
        return int(self._ask_bliss("automorphism_count"))

    def _ask_bliss(self, function: str) -> Any:
        numbers = {colour: number for number, colour in enumerate(sorted(set(self.colours)))}
        graph = [numbers[colour] for colour in self.colours], self.edges
        budget = self.budget or Budget.start(math.inf)
        if not hasattr(_THREAD, "child"):
            _THREAD.child = Child(bliss.__file__)
        if _THREAD.child:
            try:
                return _THREAD.child.call(budget.remaining, function, *graph)
            except TimeoutError:
                raise IncompleteError(budget.timeout_reason) from None
            except ChildKilled as ending:
                raise IncompleteError(f"the canonical labelling {ending}") from None
            except OSError:
                # An embedded interpreter may be unable to start another.
                _THREAD.child = None
                load_matplotlib()
        return getattr(bliss, function)(*graph)
