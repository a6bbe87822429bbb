"""The integers modulo v."""

import math

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Ints
from gha_cp.base.tokens import integer, positive_integer
from gha_cp.groups.base import Group


class CyclicGroup(Group):
    """Z_v. Labels are the integers in -v/2..v/2; residues up to v-1 are read too.

    >>> group = CyclicGroup(19)
    >>> group.element(-8), group.label(11)
    (11, -8)
    """

    def __init__(self, order: int) -> None:
        order = positive_integer(order, "the order of a cyclic group")
        super().__init__(f"Z{order}", order, is_abelian=True)

    def add(self, left: Ints, right: Ints) -> Ints:
        return (left + right) % self.order

    def negate(self, elements: Ints) -> Ints:
        return -elements % self.order

    def plus(self, left: int, right: int) -> int:
        return (left + right) % self.order

    def minus(self, element: int) -> int:
        return -element % self.order

    def signed(self, integers: Ints) -> Ints:
        """Integers between -v and v, moved into -v/2..v/2. Both signs of v/2 stay as they are."""
        half = self.order // 2
        return integers - self.order * ((integers > half).astype(np.int64) - (integers < -half))

    def label(self, element: int) -> int:
        return int(element - self.order if 2 * element > self.order else element)

    def written(self, label: object) -> int:
        """The integer that a label spells, before it is reduced."""
        try:
            number = integer(label, "an element")
        except InputError:
            raise self.outside(label, "whose elements are integers") from None
        if abs(number) >= self.order:
            half = self.order // 2
            raise self.outside(number, f"written as {-half}..{half} or as 0..{self.order - 1}")
        return number

    def element(self, label: object) -> int:
        return self.written(label) % self.order

    def element_range(self, first: str, last: str) -> range:
        return range(self.written(first), self.written(last) + 1)

    def periods(self, elements: Ints) -> Ints:
        periods: Ints = self.order // np.gcd(elements, self.order)
        return periods

    def parities(self, elements: Ints) -> Ints:
        return elements & self.parity_bits

    @property
    def parity_bits(self) -> int:
        return 1 - self.order % 2

    @property
    def involution_count(self) -> int:
        return 1 - self.order % 2

    def generated(self, generators: Ints) -> Ints:
        return np.arange(0, self.order, math.gcd(self.order, int(np.gcd.reduce(generators))))
