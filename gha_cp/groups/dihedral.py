"""Dihedral and dicyclic groups, by formula."""

import re

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Ints
from gha_cp.base.spelling import plain
from gha_cp.base.tokens import positive_integer, with_carets
from gha_cp.groups.base import Group

_LETTERS = str.maketrans("\u03b1\u03b2", "ab", " {}()\\")
_POWER = re.compile(r"([ab])(?:\^([+-]?[0-9]{1,18}))?(?:\*(?=.))?")


class InvertingExtension(Group):
    """The group <a, b> with a^n = 1, b^2 = a^square and ba = a^-1 b. a^i b^e is i + n e."""

    def __init__(self, name: str, rotations: int, square: int) -> None:
        super().__init__(name, 2 * rotations, is_abelian=rotations <= 2)
        self.rotations = rotations
        self.square = square

    def add(self, left: Ints, right: Ints) -> Ints:
        n = self.rotations
        e, f = left // n, right // n
        power: Ints = (left + (1 - 2 * e) * right + e * f * self.square) % n
        return power + n * (e ^ f)

    def plus(self, left: int, right: int) -> int:
        n = self.rotations
        if left < n:
            return (left + right) % n + (n if right >= n else 0)
        return (left - right) % n + n if right < n else (left - right + self.square) % n

    def minus(self, element: int) -> int:
        n = self.rotations
        return -element % n if element < n else (element + self.square) % n + n

    def negate(self, elements: Ints) -> Ints:
        n = self.rotations
        return np.where(elements < n, -elements % n, (elements + self.square) % n + n)

    def label(self, element: int) -> str:
        flip, power = divmod(int(element), self.rotations)
        letters = ["a" if power == 1 else f"a^{power}"] * (power > 0) + ["b"] * flip
        return "*".join(letters) or "1"

    def element(self, label: object) -> int:
        word = with_carets(plain(str(label))).translate(_LETTERS)
        word = word.replace("alpha", "a").replace("beta", "b")
        if word in ("1", "e"):
            return 0
        if not word or _POWER.sub("", word):
            raise self.outside(label, "whose elements are words such as a^3*b")
        element = 0
        for letter, exponent in _POWER.findall(word):
            power = int(exponent or 1)
            if letter == "a":
                element = self.plus(element, power % self.rotations)
            else:
                for _ in range(power % 4):
                    element = self.plus(element, self.rotations)
        return element

    def element_range(self, first: str, last: str) -> range:
        span = super().element_range(first, last)
        if span.start // self.rotations != (span.stop - 1) // self.rotations:
            raise InputError(f"the ends of {first}..{last} must differ only in the power of a")
        return span

    def parities(self, elements: Ints) -> Ints:
        flips = elements // self.rotations
        return flips if self.parity_bits == 1 else flips | (elements & 1) << 1

    @property
    def parity_bits(self) -> int:
        return 1 if self.rotations % 2 or self.square % 2 else 2

    @property
    def involution_count(self) -> int:
        return 1 - self.rotations % 2 + (0 if self.square else self.rotations)


class DihedralGroup(InvertingExtension):
    """Dih_n, of order 2n. Its labels are words in a rotation a and a reflection b.

    >>> group = DihedralGroup(5)
    >>> group.order, group.label(group.element("b*a"))
    (10, 'a^4*b')
    """

    def __init__(self, n: int) -> None:
        n = positive_integer(n, "the n of Dih_n")
        super().__init__(f"Dih{n}", n, square=0)


class DicyclicGroup(InvertingExtension):
    """Dic_n, of order 4n. Dic_2 is the quaternion group Q8.

    >>> group = DicyclicGroup(3)
    >>> group.order, group.label(group.element("b^2"))
    (12, 'a^3')
    """

    def __init__(self, n: int) -> None:
        n = positive_integer(n, "the n of Dic_n")
        super().__init__("Q8" if n == 2 else f"Dic{n}", 2 * n, square=n)
