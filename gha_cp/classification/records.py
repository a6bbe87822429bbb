"""What a classification returns, and the tally that checks it."""

import json
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from gha_cp.base.budget import Budget
from gha_cp.base.errors import GhaError, InternalError
from gha_cp.core.answer import Answer, Count
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem


class IncompleteError(GhaError):
    """Time or memory ran out before every array was listed.

    >>> import gha_cp
    >>> try:
    ...     list(gha_cp.arrays(Problem.parse("H(9;9)"), time_limit=0.01))
    ... except IncompleteError:
    ...     print("not all were listed")
    not all were listed
    """


def require_time(budget: Budget) -> None:
    if budget.expired:
        raise IncompleteError(budget.timeout_reason)


@dataclass(frozen=True, kw_only=True)
class ClassCount(Count):
    """A number of classes. Unless it is `complete`, it is only a lower bound.

    The classes hold `matrices` in all. `stabilisers` says how many classes have a stabiliser of
    each order, in a group of `order` elements. That is None if the group was never worked out, as
    when a condition rules out every array. `notes` says which symmetries were cut down.

    >>> from gha_cp.classification import count_classes
    >>> counted = count_classes(Problem.parse("H(3;3)"), "lines,automorphisms")
    >>> counted.count, counted.matrices, counted.order, counted.stabilisers
    (2, 432, 648, {3: 2})
    """

    up_to: tuple[str, ...]
    matrices: int = 0
    order: int | None = None
    stabilisers: dict[int, int] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "up_to": list(self.up_to),
            "matrices": self.matrices,
            "group_order": self.order,
            "stabilisers": {str(order): number for order, number in self.stabilisers.items()},
            "notes": list(self.notes),
        }


@dataclass(frozen=True, kw_only=True)
class BiembeddingCount(Count):
    """A number of rotations up to automorphisms and mirror image.

    `rotations` counts them all, and `oriented` counts them up to automorphisms alone. If
    `is_up_to_isomorphism`, then no two classes are isomorphic. Otherwise `count` is an upper bound
    for the number of isomorphism classes. `notes` says why.

    >>> from gha_cp.classification import count_biembeddings
    >>> counted = count_biembeddings(Problem.parse("H(3;3)"))
    >>> counted.count, counted.rotations, counted.is_up_to_isomorphism
    (8, 144, True)
    """

    rotations: int = 0
    oriented: int = 0
    is_up_to_isomorphism: bool = True
    stabilisers: dict[int, int] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "biembeddings": True,
            "rotations": self.rotations,
            "oriented": self.oriented,
            "up_to_isomorphism": self.is_up_to_isomorphism,
            "stabilisers": {str(order): number for order, number in self.stabilisers.items()},
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class Representative:
    """The verified array that stands for a class of `size` members, and its stabiliser's order.

    >>> from gha_cp.classification import classes
    >>> [only] = classes(Problem.parse("H(3;3)"), "lines,automorphisms,transposition")
    >>> only.array.shape, only.stabiliser, only.size
    ((3, 3), 3, 432)
    """

    array: Array
    stabiliser: int
    size: int
    up_to: tuple[str, ...]
    notes: tuple[str, ...]
    answer: Answer = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The document of an answer, which `gha verify` reads, with the facts of the class."""
        return self.answer.to_dict() | {
            "up_to": list(self.up_to),
            "stabiliser": self.stabiliser,
            "class_size": self.size,
            "notes": list(self.notes),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())


@dataclass
class ClassSizes:
    """The classes so far, by the orders of their stabilisers in a group of the given order."""

    order: int
    stabilisers: Counter[int] = field(default_factory=Counter)

    @property
    def classes(self) -> int:
        return self.stabilisers.total()

    @property
    def members(self) -> int:
        return sum(self.order // fixers * number for fixers, number in self.stabilisers.items())

    def check(self, members: int | Fraction, problem: Problem) -> None:
        """The sizes that the stabilisers give must add up to a total found without them."""
        sizes = sum(Fraction(self.order * n, fixers) for fixers, n in self.stabilisers.items())
        if sizes != members:
            raise InternalError(
                f"the classes of {problem} have {sizes} members in all, but {members} were counted"
            )
