"""Frames and joins (Definition 3.3, Lemmas 3.4 and 3.5)."""

from collections.abc import Iterable, Sequence

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import HypothesisError
from gha_cp.base.indexing import offsets
from gha_cp.constructions.nasms import SIGNS
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Frame, Problem
from gha_cp.core.verification import certified, verify
from gha_cp.groups import CyclicGroup

Matrix = Array | Iterable[Iterable[object]]


def as_nasm(matrix: Matrix) -> Array:
    """The matrix as an array over Z_3, once it is checked to be a NASM with no empty line."""
    if not isinstance(matrix, Array):
        matrix = Array.from_rows(matrix, CyclicGroup(limits.GROUP_ORDER))
    if (np.abs(matrix.entries) != 1).any() or not all(matrix.weights(s).all() for s in Side):
        raise HypothesisError("a NASM has entries 1, -1 and 0, and here no empty row or column")
    nasm = Array(SIGNS, matrix.shape, matrix.rows, matrix.columns, matrix.entries)
    if violations := verify(nasm, _own_problem(nasm)).violations:
        raise HypothesisError(f"the matrix is no NASM: {violations[0]}")
    return nasm


def frame(nasm: Matrix) -> Frame:
    """Definition 3.3: the first and last nonzero entry of each row and each column.

    >>> frame([[1, -1], [0, 1]]).left
    (1, 1)
    """
    return _frame(as_nasm(nasm))


def negated(nasm: Matrix) -> Array:
    """-A, which is a NASM when A is.

    >>> negated([[1, -1], [0, 1]]).to_numpy().tolist()
    [[-1, 1], [0, -1]]
    """
    a = as_nasm(nasm)
    negative = Array(SIGNS, a.shape, a.rows, a.columns, -a.entries)
    return certified(negative, _own_problem(a), "negation").array


def join_horizontally(left: Matrix, right: Matrix) -> Array:
    """Lemma 3.5(1): [A B] is a NASM exactly when A's rows end opposite to how B's begin.

    >>> join_horizontally([[1, -1]], [[1]]).to_numpy().tolist()
    [[1, -1, 1]]
    """
    return join_blocks([[left, right]])


def join_vertically(top: Matrix, bottom: Matrix) -> Array:
    """Lemma 3.5(2): A above B is a NASM exactly when A's columns end opposite to how B's begin.

    >>> join_vertically([[1, -1]], [[-1, 1]]).to_numpy().tolist()
    [[1, -1], [-1, 1]]
    """
    return join_blocks([[top], [bottom]])


def join_blocks(blocks: Sequence[Sequence[Matrix]]) -> Array:
    """Lemma 3.4: a block matrix of NASMs is a NASM when each block joins its neighbours.

    >>> plus, minus = [[1]], [[-1]]
    >>> join_blocks([[plus, minus], [minus, plus]]).to_numpy().tolist()
    [[1, -1], [-1, 1]]
    """
    grid = [[as_nasm(block) for block in line] for line in blocks]
    if not grid or not grid[0] or any(len(line) != len(grid[0]) for line in grid):
        raise HypothesisError("the blocks must form a rectangle")
    _require_matching_frames([[_frame(block) for block in line] for line in grid])
    tops = offsets(np.array([line[0].shape[0] for line in grid]))
    lefts = offsets(np.array([block.shape[1] for block in grid[0]]))
    parts = [
        (block.rows + tops[i], block.columns + lefts[j], block.entries)
        for i, line in enumerate(grid)
        for j, block in enumerate(line)
    ]
    rows, columns, entries = (np.concatenate(part) for part in zip(*parts, strict=True))
    joined = Array(SIGNS, (tops[-1], lefts[-1]), rows, columns, entries)
    return certified(joined, _own_problem(joined), "Lemma 3.4").array


def _require_matching_frames(frames: list[list[Frame]]) -> None:
    for i, line in enumerate(frames):
        for j, edges in enumerate(line):
            if j and line[j - 1].right != tuple(-sign for sign in edges.left):
                raise HypothesisError(
                    f"Lemma 3.5(1): the rows of block ({i + 1},{j + 1}) do not begin opposite "
                    "to how those of its left neighbour end"
                )
            if i and frames[i - 1][j].bottom != tuple(-sign for sign in edges.top):
                raise HypothesisError(
                    f"Lemma 3.5(2): the columns of block ({i + 1},{j + 1}) do not begin opposite "
                    "to how those of the block above end"
                )


def _frame(nasm: Array) -> Frame:
    edges = []
    for side in Side:
        signs, starts = nasm.entries[nasm.natural_order(side)], offsets(nasm.weights(side))
        edges += [tuple(signs[starts[:-1]].tolist()), tuple(signs[starts[1:] - 1].tolist())]
    return Frame(*edges)


def _own_problem(nasm: Array) -> Problem:
    return Problem.nasm(nasm.weights(Side.ROW), nasm.weights(Side.COLUMN))
