"""Canonical labelling by bliss, which comes with igraph.

Bliss takes no time limit, and a small graph can keep it for hours. So this file runs in a child
process, and imports nothing from the package.
"""

import sys
from collections.abc import Sequence

Edges = Sequence[tuple[int, int]]

if __name__ == "__child__":
    # igraph would load it, for drawing, and that takes longer than most graphs do.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]


def canonical_order(colours: list[int], edges: Edges) -> list[int]:
    from igraph import Graph

    graph = Graph(len(colours), edges)
    graph.vs["number"] = range(len(colours))
    # Versions of igraph differ on which way a permutation is read, so it applies its own.
    ordered = graph.permute_vertices(graph.canonical_permutation(color=colours))
    return list(ordered.vs["number"])


def automorphism_count(colours: list[int], edges: Edges) -> int:
    from igraph import Graph

    return int(Graph(len(colours), edges).count_automorphisms(color=colours))
