"""A shiftable array is an integer one with as many positive as negative entries in each line.

Adding the same number to every absolute value then keeps the sums (arXiv:1509.00430).
"""

from __future__ import annotations

from collections.abc import Iterator
from types import MappingProxyType
from typing import TYPE_CHECKING

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.array import Array, Side
    from gha_cp.definitions.violation import Violation
    from gha_cp.specification.record import Specification


class Shiftable(Property):
    name = "shiftable"
    help = "Integer, with as many positive as negative entries in each line."
    letter = "S"
    implies = MappingProxyType({"integer": True})
    restricts = True

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.array import Side

        for side in Side:
            yield from self._unbalanced(array, side)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.LINES | Symmetry.NEGATION | Symmetry.TRANSPOSITION

    def _unbalanced(self, array: Array, side: Side) -> Iterator[Violation]:
        import numpy as np

        from gha_cp.definitions.violation import listed

        weights = array.weights(side)
        plus = np.bincount(array.lines(side)[array.read(side) > 0], minlength=len(weights))
        return listed(
            self.name,
            np.flatnonzero(2 * plus != weights),
            lambda line: f"has {plus[line]} positive entries among {weights[line]}",
            side,
        )
