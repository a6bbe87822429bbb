"""What every group offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints

Label = int | str
_LISTED_TABLE_ORDER = 256
_LISTED_SUBGROUP_ORDER = limits.PERMUTATION_GROUP_ORDER


class Group(ABC):
    """A finite group, written additively. Its elements are the numbers 0..order-1.

    0 is the identity. `add` and `negate` work on NumPy arrays of elements.

    >>> from gha_cp.groups import parse_group
    >>> group = parse_group("Dih25")
    >>> group.label(group.plus(group.element("b"), group.element("a")))
    'a^24*b'
    """

    def __init__(self, name: str, order: int, is_abelian: bool) -> None:
        limits.require_within(order, limits.GROUP_ORDER, "the order of the group")
        self.name = name
        self.order = order
        self.is_abelian = is_abelian

    @abstractmethod
    def add(self, left: Ints, right: Ints) -> Ints: ...

    @abstractmethod
    def negate(self, elements: Ints) -> Ints: ...

    @abstractmethod
    def label(self, element: int) -> Label:
        """The element as files and messages write it."""

    @abstractmethod
    def element(self, label: object) -> int:
        """The element that a label names. Raises InputError for one outside the group."""

    def element_range(self, first: str, last: str) -> range:
        """What `first..last` means in a support, as numbers to be taken modulo the order."""
        return range(self.element(first), self.element(last) + 1)

    def spec(self) -> Any:
        """JSON from which `parse_group` rebuilds the group with no other file or program."""
        return self.name

    def plus(self, left: int, right: int) -> int:
        """`add` for two single elements."""
        if self.order <= _LISTED_TABLE_ORDER:
            return self._listed_table[left][right]
        return int(self.add(np.asarray(left), np.asarray(right)))

    def minus(self, element: int) -> int:
        """`negate` for a single element."""
        if self.order <= _LISTED_TABLE_ORDER:
            return self._listed_table[element].index(0)
        return int(self.negate(np.asarray(element)))

    def multiples(self, elements: Ints, factor: int) -> Ints:
        result = np.zeros_like(elements)
        while factor:
            if factor & 1:
                result = self.add(result, elements)
            elements, factor = self.add(elements, elements), factor >> 1
        return result

    def periods(self, elements: Ints) -> Ints:
        """The order of each element."""
        periods = np.ones_like(elements)
        for prime, power in prime_powers(self.order):
            part = self.multiples(elements, self.order // power)
            while part.any():
                periods = np.where(part != 0, periods * prime, periods)
                part = self.multiples(part, prime)
        return periods

    def parities(self, elements: Ints) -> Ints:
        """Images in the largest quotient Z_2^r, as bit masks.

        Every homomorphism onto Z_2 is the sum of some of these bits.
        """
        return self._parity_table[elements]

    @property
    def parity_bits(self) -> int:
        """The r of `parities`."""
        return int(self._parity_table.max()).bit_length()

    @property
    def involution_count(self) -> int:
        everything = np.arange(self.order)
        return int(np.count_nonzero(everything == self.negate(everything))) - 1

    def generated(self, generators: Ints) -> Ints:
        """The subgroup that the elements generate, in increasing order."""
        members = np.zeros(1, dtype=np.int64)
        used: list[int] = []
        while len(outside := generators[~np.isin(generators, members)]):
            used.append(int(outside[0]))
            # Steps by doubles of a generator keep the number of rounds logarithmic.
            steps = np.array(used)
            while len(more := np.union1d(members, self.add(members[:, None], steps))) > len(
                members
            ):
                if len(more) > _LISTED_SUBGROUP_ORDER:
                    raise InputError(
                        f"a subgroup of {self.name} is past the limit of "
                        f"{_LISTED_SUBGROUP_ORDER:,} elements"
                    )
                members = more
                steps = np.union1d(used, self.add(steps, steps))
        return members

    def outside(self, label: object, hint: str) -> InputError:
        return InputError(f"{quoted(label)} is not an element of {self.name}, {hint}")

    @cached_property
    def _listed_table(self) -> list[list[int]]:
        everything = np.arange(self.order)
        table: list[list[int]] = self.add(everything[:, None], everything).tolist()
        return table

    @cached_property
    def _parity_table(self) -> Ints:
        everything = np.arange(self.order)
        masks = np.full(self.order, -1)
        # The squares generate the kernel of the map onto the largest Z_2^r.
        masks[self.generated(self.add(everything, everything))] = 0
        bit = 1
        while (masks < 0).any():
            known = np.flatnonzero(masks >= 0)
            masks[self.add(known, np.asarray(np.argmax(masks < 0)))] = masks[known] | bit
            bit *= 2
        return masks

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Group) and self.spec() == other.spec())

    def __hash__(self) -> int:
        return hash((self.name, self.order))

    def __repr__(self) -> str:
        return f"<group {self.name} of order {self.order}>"


def prime_powers(number: int) -> Iterator[tuple[int, int]]:
    prime = 2
    while number > 1:
        if prime * prime > number:
            prime = number
        power = 1
        while number % prime == 0:
            number, power = number // prime, power * prime
        if power > 1:
            yield prime, power
        prime += 1
