"""Whether two decompositions are orthogonal, from their base walks alone."""

import numpy as np

from gha_cp.base.indexing import Ints, inverse, places_in_segments, segment_numbers
from gha_cp.graphs.cayley import LISTED_EDGES, CayleyGraph
from gha_cp.graphs.walks import Decomposition
from gha_cp.groups import CyclicGroup

_MOST_PAIRS = 5_000_000


def are_orthogonal(graph: CayleyGraph, rows: Decomposition, columns: Decomposition) -> bool | None:
    """Parallel edges count as equal. None means that there were too many cases to compare.

    Two base edges of the same difference coincide after one translation of the column's walk.
    The walks share two edges when two such pairs call for the same translation.
    """
    group, steps = graph.group, graph.connection
    sides = rows, columns
    lengths = [side._steps.weights * side._laps for side in sides]
    if all((side._laps == 1).all() for side in sides):
        differences = steps if graph.directed else np.minimum(steps, group.negate(steps))
        if len(np.unique(differences)) == len(steps):
            return True  # Theorems 6.5(2) and 6.6(2)
    elif isinstance(group, CyclicGroup):
        laps = [np.repeat(side._laps, side._steps.weights)[inverse(side._cells)] for side in sides]
        if (np.gcd(*laps) > 1).any():
            return False  # A translation that fixes two circuits moves an edge that they share.
    if max(sum(length.tolist()) for length in lengths) > LISTED_EDGES:
        return None
    keys, lines, anchors = _base_edges(graph, rows, both_ends=False)
    other_keys, other_lines, other_anchors = _base_edges(graph, columns, both_ends=True)
    first = np.searchsorted(other_keys, keys)
    matches = np.searchsorted(other_keys, keys, side="right") - first
    affordable = np.cumsum(matches) <= _MOST_PAIRS
    mine = segment_numbers(matches[affordable])
    theirs = first[mine] + places_in_segments(matches[affordable])
    shifts = group.add(group.negate(other_anchors[theirs]), anchors[mine])
    line_pairs = lines[mine] * len(columns._laps) + other_lines[theirs]
    meetings = np.unique(line_pairs, return_inverse=True)[1] * group.order + shifts
    if len(np.unique(meetings)) < len(meetings):
        return False
    return True if affordable.all() else None


def _base_edges(
    graph: CayleyGraph, side: Decomposition, both_ends: bool
) -> tuple[Ints, Ints, Ints]:
    """Each edge {d + x, x} as a key, its line and x. With `both_ends`, sorted by key.

    The key holds d, and which copy of the edge this is within its walk, so that equal keys
    count an intersection of multisets. The edge of an involution has two ends that serve as x.
    """
    group, steps = graph.group, side._steps
    places, anchors = side._base_edges(np.arange(len(steps.weights)))
    lines, differences = segment_numbers(steps.weights)[places], steps.entries[places]
    tails, negatives = group.add(differences, anchors), group.negate(differences)
    if not graph.directed:
        turned = (negatives < differences) | ((negatives == differences) & (tails < anchors))
        anchors, tails = np.where(turned, tails, anchors), np.where(turned, anchors, tails)
    involutions = np.flatnonzero((negatives == differences) & (not graph.directed))
    differences = differences if graph.directed else np.minimum(differences, negatives)
    _, edges, counts = np.unique(
        np.stack([lines, differences * group.order + anchors], axis=1),
        axis=0,
        return_inverse=True,
        return_counts=True,
    )
    copies = places_in_segments(counts)[inverse(np.argsort(edges.ravel(), kind="stable"))]
    keys = copies * group.order + differences
    if not both_ends:
        return keys, lines, anchors
    keys, lines = np.append(keys, keys[involutions]), np.append(lines, lines[involutions])
    order = np.argsort(keys, kind="stable")
    return keys[order], lines[order], np.append(anchors, tails[involutions])[order]
