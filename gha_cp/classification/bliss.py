"""Canonical labelling by bliss, which comes with igraph.

Bliss takes no time limit, so this file also runs as a program that can be stopped. It reads the
arguments of `canonical_order` as JSON, and imports nothing from the package.
"""

import json
import subprocess
import sys
from collections.abc import Sequence

Edges = Sequence[tuple[int, int]]


def canonical_order(colours: list[int], edges: Edges) -> list[int]:
    """The vertices, so that isomorphic graphs become equal when numbered in this order."""
    from igraph import Graph

    graph = Graph(len(colours), edges)
    graph.vs["number"] = range(len(colours))
    # Versions of igraph differ on which way a permutation is read, so it applies its own.
    ordered = graph.permute_vertices(graph.canonical_permutation(color=colours))
    return list(ordered.vs["number"])


def canonical_order_within(seconds: float, colours: list[int], edges: Edges) -> list[int] | None:
    """None if the time runs out."""
    command, graph = [sys.executable, "-P", __file__], json.dumps([colours, edges]).encode()
    try:
        run = subprocess.run(command, input=graph, capture_output=True, timeout=seconds, check=True)
        return list(json.loads(run.stdout))
    except subprocess.TimeoutExpired:
        return None
    except (OSError, TypeError, ValueError, subprocess.CalledProcessError):
        # An embedded interpreter may be unable to start another.
        return canonical_order(colours, edges)


def automorphism_count(colours: list[int], edges: Edges) -> int:
    from igraph import Graph

    return int(Graph(len(colours), edges).count_automorphisms(color=colours))


if __name__ == "__main__":
    # igraph would load it, for drawing, and that takes longer than most graphs do.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    json.dump(canonical_order(*json.load(sys.stdin)), sys.stdout)
