"""Where each cell goes in a picture. The arrays of a set stand side by side."""

import math
from dataclasses import dataclass

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope

SCOPE = Scope.of_consumer("a picture")
_WIDTH_TO_HEIGHT = 1.6


@dataclass(frozen=True)
class Placement:
    """Places count from 0. `tops` and `lefts` hold the first row and column of each member."""

    rows: Ints
    columns: Ints
    member_shape: tuple[int, int]
    tops: Ints
    lefts: Ints

    @property
    def shape(self) -> tuple[int, int]:
        m, n = self.member_shape
        return int(self.tops.max()) + m, int(self.lefts.max()) + n


def placement_of(array: Array, problem: Problem | None = None) -> Placement:
    if not isinstance(array, Array):
        raise InputError(f"an Array is needed, such as answer.array, not {quoted(array)}")
    if not len(array):
        raise InputError("the array has no filled cell to draw")
    if problem is not None:
        SCOPE.require(problem)
        m, n = problem.member_shape
        # A cell outside the members would have no place, so such an array is drawn whole.
        if array.shape == problem.shape and (array.rows // m == array.columns // n).all():
            return _side_by_side(array, problem)
    origin = np.zeros(1, dtype=np.int64)
    return Placement(array.rows, array.columns, array.shape, origin, origin)


def _side_by_side(array: Array, problem: Problem) -> Placement:
    (m, n), count = problem.member_shape, problem.arrays
    # Given sums are written in the margins.
    gap = 1 + (problem.row_sums is not None or problem.column_sums is not None)
    across = math.ceil(math.sqrt(_WIDTH_TO_HEIGHT * count * (m + gap) / (n + gap)))
    across = math.ceil(count / math.ceil(count / across))
    down, along = np.divmod(np.arange(count), across)
    tops, lefts, members = down * (m + gap), along * (n + gap), array.rows // m
    rows, columns = tops[members] + array.rows % m, lefts[members] + array.columns % n
    return Placement(rows, columns, (m, n), tops, lefts)
