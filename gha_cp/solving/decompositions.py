"""Orthogonal decompositions straight from parameters (Theorems 6.9 and 6.10)."""

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import HypothesisError, InternalError
from gha_cp.base.indexing import Ints, places_in_segments
from gha_cp.base.tokens import positive_integer
from gha_cp.constructions import gale_ryser_matrix, zero_sum_simple
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.weights import parse_weights
from gha_cp.core.specification.support import parse_support
from gha_cp.core.verification import certified
from gha_cp.graphs import DecompositionPair, Kind, decompose
from gha_cp.groups import CyclicGroup


def multipartite_cycles(
    parts: int, part_size: int, rows: object, columns: object
) -> DecompositionPair:
    """Theorem 6.9: two orthogonal cyclic cycle decompositions of K_parts[part_size].

    >>> multipartite_cycles(17, 4, rows=4, columns=8)
    <K_17[4] as 544 row and 272 column walks>

    `rows` and `columns` are the lengths of the base cycles. A list that is too short repeats.
    The part size is 1 or a multiple of 4, and the lengths are those of Theorem 1.8.
    """
    u, cells = _multipartite_size(parts, part_size)[1:]
    lengths = _filling(rows, Side.ROW, cells), _filling(columns, Side.COLUMN, cells)
    try:
        array = zero_sum_simple(*lengths, u)
    except HypothesisError as error:
        raise HypothesisError(
            f"Theorem 6.9 does not cover these lengths: {error}. "
            "Any other simple zero-sum array can be solved for and then decomposed"
        ) from None
    return _confirmed(decompose(array), Kind.CYCLE, "Theorem 6.9")


def circulant_paths(
    v: int, rows: object, columns: object, support: object = None
) -> DecompositionPair:
    """Theorem 6.10: two orthogonal cyclic path decompositions of Cay[Z_v : support].

    >>> circulant_paths(20, "2,3", "2,1,2", support="1,3,4,7,9").rows.base_walks()
    [[0, -1, 2], [0, -4, 3, -6]]

    `rows` and `columns` are the lengths of the base paths, and must pass Gale-Ryser. A list that
    is too short repeats. The support cannot hold v/2; by default it is everything else.
    """
    group = CyclicGroup(v)
    elements = _connection_set(group, support)
    lengths = _filling(rows, Side.ROW, len(elements)), _filling(columns, Side.COLUMN, len(elements))
    problem = Problem(*lengths, group=group, support=elements, sum="any")
    skeleton = gale_ryser_matrix(*lengths)

    def alternating_along(side: Side) -> Array:
        signs = np.empty_like(elements)
        signs[skeleton.natural_order(side)] = 1 - places_in_segments(problem.weights(side)) % 2 * 2
        array = Array(group, problem.shape, skeleton.rows, skeleton.columns, signs * elements)
        return certified(array, problem, "Theorem 6.10").array

    pair = decompose(alternating_along(Side.ROW), columns_from=alternating_along(Side.COLUMN))
    return _confirmed(pair, Kind.PATH, "Theorem 6.10")


def multipartite_edges(parts: int, part_size: int) -> int:
    """How many edges `multipartite_cycles` decomposes, found without building anything."""
    parts, u, cells = _multipartite_size(parts, part_size)
    return parts * u * cells


def circulant_edges(v: int, support: object = None) -> int:
    """How many edges `circulant_paths` decomposes, found without building anything."""
    group = CyclicGroup(v)
    size = (group.order - 1) // 2 if support is None else len(_connection_set(group, support))
    return group.order * size


def _multipartite_size(parts: int, part_size: int) -> tuple[int, int, int]:
    """The 2d + 1, the u and the N = du of Theorem 6.9."""
    parts = positive_integer(parts, "the number of parts")
    u = positive_integer(part_size, "the size of a part")
    if parts % 2 == 0 or parts == 1:
        raise HypothesisError(f"Theorem 6.9 needs an odd number of parts from 3 on, not {parts}")
    limits.require_within(parts // 2 * u, limits.CELLS, "the number of cells")
    return parts, u, parts // 2 * u


def _connection_set(group: CyclicGroup, support: object) -> Ints:
    if support is None:
        limits.require_within((group.order - 1) // 2, limits.CELLS, "the size of the support")
        elements = np.arange(1, (group.order + 1) // 2)
    else:
        listed = parse_support(support, group, 1, signed=False, integer=False)
        elements = listed.elements
        if 2 * elements[-1] == group.order or (listed.doubled_counts != 2).any():
            raise HypothesisError("Theorem 6.10 needs distinct elements, none of them v/2")
    if not len(elements):
        raise HypothesisError(f"Theorem 6.10 needs v of at least 3, not {group.order}")
    return elements


def _filling(lengths: object, side: Side, cells: int) -> Ints:
    listed = parse_weights(lengths, side)
    copies, left = divmod(cells, int(listed.sum()))
    if left:
        raise HypothesisError(
            f"the {side} lengths add up to {listed.sum()}, which does not divide {cells}, "
            "the number of edges for each vertex"
        )
    return np.tile(listed, copies)


def _confirmed(pair: DecompositionPair, kind: Kind, theorem: str) -> DecompositionPair:
    kinds = {row.kind for side in (pair.rows, pair.columns) for row in side.tally()}
    if kinds != {kind} or not pair.orthogonal:
        raise InternalError(f"{theorem} did not give orthogonal {kind} decompositions")
    return pair
