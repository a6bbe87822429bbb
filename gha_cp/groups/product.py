"""Direct products."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Ints
from gha_cp.base.spelling import split_outside_brackets
from gha_cp.groups.base import Group


class DirectProduct(Group):
    """A product of groups. Its labels are tuples such as (1,4), numbered in lexicographic order.

    >>> from gha_cp.groups import CyclicGroup
    >>> group = DirectProduct([CyclicGroup(3), CyclicGroup(9)])
    >>> group.name, group.label(group.minus(group.element("(1,4)")))
    ('Z3xZ9', '(-1,-4)')
    """

    def __init__(self, factors: Sequence[Group]) -> None:
        self.factors: tuple[Group, ...] = tuple(
            part
            for factor in factors
            for part in (factor.factors if isinstance(factor, DirectProduct) else [factor])
        )
        if len(self.factors) < 2:
            raise InputError("a direct product needs at least two factors")
        super().__init__(
            "x".join(factor.name for factor in self.factors),
            math.prod(factor.order for factor in self.factors),
            all(factor.is_abelian for factor in self.factors),
        )

    def strides(self) -> Iterator[tuple[Group, int]]:
        """Each factor, with the stride s that makes `element // s % factor.order` its part."""
        stride = self.order
        for factor in self.factors:
            stride //= factor.order
            yield factor, stride

    def add(self, left: Ints, right: Ints) -> Ints:
        parts = (
            factor.add(left // stride % factor.order, right // stride % factor.order) * stride
            for factor, stride in self.strides()
        )
        return np.asarray(sum(parts))

    def plus(self, left: int, right: int) -> int:
        return sum(
            factor.plus(left // stride % factor.order, right // stride % factor.order) * stride
            for factor, stride in self.strides()
        )

    def minus(self, element: int) -> int:
        return sum(
            factor.minus(element // stride % factor.order) * stride
            for factor, stride in self.strides()
        )

    def negate(self, elements: Ints) -> Ints:
        parts = (
            factor.negate(elements // stride % factor.order) * stride
            for factor, stride in self.strides()
        )
        return np.asarray(sum(parts))

    def label(self, element: int) -> str:
        parts = (
            factor.label(element // stride % factor.order) for factor, stride in self.strides()
        )
        return f"({','.join(map(str, parts))})"

    def element(self, label: object) -> int:
        parts: Sequence[object] = ()
        if isinstance(label, tuple | list):
            parts = label
        elif isinstance(label, str) and (text := label.strip())[:1] + text[-1:] in ("()", "[]"):
            parts = split_outside_brackets(text[1:-1])
        if len(parts) != len(self.factors):
            raise self.outside(
                label, f"whose elements are tuples such as {self.label(self.order - 1)}"
            )
        return sum(
            factor.element(part) * stride
            for (factor, stride), part in zip(self.strides(), parts, strict=True)
        )

    def spec(self) -> Any:
        specs = [factor.spec() for factor in self.factors]
        return self.name if all(isinstance(spec, str) for spec in specs) else {"factors": specs}

    def parities(self, elements: Ints) -> Ints:
        masks = np.zeros_like(elements)
        for factor, stride in self.strides():
            masks = masks << factor.parity_bits | factor.parities(elements // stride % factor.order)
        return masks

    @property
    def parity_bits(self) -> int:
        return sum(factor.parity_bits for factor in self.factors)

    @property
    def involution_count(self) -> int:
        return math.prod(factor.involution_count + 1 for factor in self.factors) - 1
