"""Groups given by permutations. As in GAP, the left one of a product acts first."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.base.tokens import positive_integer
from gha_cp.groups.base import Group

_CYCLE = re.compile(r"\(([0-9,\s]*)\)")
_IDENTITY = bytes(range(256))


class PermutationGroup(Group):
    """The group that permutations such as "(1,2,3)(4,5)" generate.

    >>> PermutationGroup(["(1,2,3,4)", "(1,3)"]).order
    8
    """

    def __init__(self, generators: Sequence[str]) -> None:
        limits.require_within(
            len(generators), limits.PERMUTATION_GENERATORS, "the number of generators"
        )
        maps = [_read_cycles(generator) for generator in generators]
        moved = [point for images in maps for point in range(256) if images[point] != point]
        self.degree = max(moved, default=0) + 1
        members = sorted(_closure(maps, self.degree))
        self.images = np.frombuffer(b"".join(members), dtype=np.uint8).reshape(-1, self.degree)
        super().__init__(
            f"<{','.join(_write_cycles(images) for images in maps)}>",
            len(members),
            all(x.translate(y) == y.translate(x) for x in maps for y in maps),
        )

    def add(self, left: Ints, right: Ints) -> Ints:
        return self._numbers(self.images[np.asarray(right)[..., None], self.images[left]])

    def negate(self, elements: Ints) -> Ints:
        return self._numbers(np.argsort(self.images[elements], axis=-1).astype(np.uint8))

    def label(self, element: int) -> str:
        return _write_cycles(self.images[element].tobytes())

    def element(self, label: object) -> int:
        images = _read_cycles(label)
        head = np.frombuffer(images[: self.degree], dtype=np.uint8)
        number = min(int(self._numbers(head)), self.order - 1)
        if self.images[number].tobytes() + _IDENTITY[self.degree :] != images:
            raise self.outside(label, "since its generators do not give that permutation")
        return number

    def element_range(self, first: str, last: str) -> range:
        span = quoted(f"{first}..{last}")
        raise InputError(f"permutations have no ranges: list those meant by {span}")

    def _numbers(self, images: NDArray[np.uint8]) -> Ints:
        word = f"S{self.degree}"
        wanted = np.ascontiguousarray(images).view(word)[..., 0]
        return np.asarray(np.searchsorted(self.images.view(word)[:, 0], wanted))


def symmetric_group(degree: int) -> PermutationGroup:
    """The group of all permutations of 1..degree.

    >>> symmetric_group(4).order
    24
    """
    _require_small(degree, index=1)
    cycle = ",".join(map(str, range(1, degree + 1)))
    return _named(f"S{degree}", ["(1,2)", f"({cycle})"] if degree > 1 else [])


def alternating_group(degree: int) -> PermutationGroup:
    """The group of the even permutations of 1..degree.

    >>> alternating_group(5).order
    60
    """
    _require_small(degree, index=2)
    return _named(f"A{degree}", [f"(1,2,{point})" for point in range(3, degree + 1)])


def _named(name: str, generators: list[str]) -> PermutationGroup:
    """Files store a group by its name, so only names that `parse_group` knows may be given."""
    group = PermutationGroup(generators)
    group.name = name
    return group


def _require_small(degree: int, index: int) -> None:
    order = math.factorial(min(positive_integer(degree, "the degree"), 40)) // index
    limits.require_within(order, limits.PERMUTATION_GROUP_ORDER, "the permutation group's order")


def _closure(generators: list[bytes], degree: int) -> list[bytes]:
    members = [_IDENTITY[:degree]]
    seen = set(members)
    for member in members:
        for generator in generators:
            if (product := member.translate(generator)) not in seen:
                seen.add(product)
                members.append(product)
        if len(members) > limits.PERMUTATION_GROUP_ORDER:
            raise InputError(
                "the permutations generate a group whose order is past the limit of "
                f"{limits.PERMUTATION_GROUP_ORDER:,}"
            )
    return members


def _read_cycles(label: object) -> bytes:
    if not isinstance(label, str) or not label.strip() or _CYCLE.sub("", label).strip("* \t"):
        raise InputError(f"{quoted(label)} is not a permutation such as (1,2,3)(4,5)")
    product = _IDENTITY
    for cycle in _CYCLE.findall(label):
        points = [positive_integer(point, "a point") for point in cycle.replace(",", " ").split()]
        limits.require_within(max(points, default=1), limits.PERMUTATION_DEGREE, "a moved point")
        if len(set(points)) < len(points):
            raise InputError(f"a cycle of {quoted(label)} repeats a point")
        images = bytearray(_IDENTITY)
        for point, image in zip(points, points[1:] + points[:1], strict=True):
            images[point - 1] = image - 1
        product = product.translate(images)
    return product


def _write_cycles(images: bytes) -> str:
    cycles = []
    seen: set[int] = set()
    for point in range(len(images)):
        cycle = []
        while point not in seen:
            seen.add(point)
            cycle.append(str(point + 1))
            point = images[point]
        if len(cycle) > 1:
            cycles.append(f"({','.join(cycle)})")
    return "".join(cycles) or "()"
