"""The subgroup that a relative array leaves out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Bools, Ints
from gha_cp.groups.base import Group
from gha_cp.groups.cyclic import CyclicGroup

_MOST_CLOSURES = 5000
_ASK = "name its generators with --subgroup"


@dataclass(frozen=True, eq=False)
class Subgroup:
    """`members` is None for a trivial subgroup and for one of Z_v, which its order determines."""

    group: Group
    order: int
    members: Ints | None = None

    def holds(self, elements: Ints) -> Bools:
        if self.members is not None:
            return np.isin(elements, self.members)
        inside: Bools = elements % (self.group.order // self.order) == 0
        return inside

    @property
    def involution_count(self) -> int:
        if self.members is None:
            return 1 - self.order % 2
        return int(np.count_nonzero(self.members == self.group.negate(self.members))) - 1


def generated_subgroup(group: Group, generators: Ints) -> Subgroup:
    if isinstance(group, CyclicGroup):
        return Subgroup(group, group.order // math.gcd(group.order, int(np.gcd.reduce(generators))))
    members = group.generated(generators)
    return Subgroup(group, len(members), members)


def subgroup_of_order(group: Group, order: int) -> Subgroup:
    """The only subgroup of that order. Existence can depend on the choice, so none is made."""
    if group.order % order:
        raise InputError(f"{group.name} has order {group.order}, so no subgroup of order {order}")
    if order == 1 or isinstance(group, CyclicGroup):
        return Subgroup(group, order)
    if group.order > limits.PERMUTATION_GROUP_ORDER:
        raise InputError(f"{group.name} is too large to look for a subgroup in; {_ASK}")
    candidates = np.flatnonzero(group.multiples(np.arange(group.order), order) == 0)
    if len(candidates) == order == len(group.generated(candidates)):
        return Subgroup(group, order, candidates)
    found = list(islice(_generating_sets(group, order, candidates), 2))
    if not found:
        raise InputError(f"{group.name} has no subgroup of order {order}")
    if len(found) > 1:
        first, second = (",".join(str(group.label(x)) for x in elements) for elements in found)
        raise InputError(
            f"{group.name} has several subgroups of order {order}, "
            f'such as "{first}" and "{second}"; choose one and {_ASK}'
        )
    return generated_subgroup(group, np.array(found[0]))


def _generating_sets(group: Group, order: int, candidates: Ints) -> Iterator[list[int]]:
    """Generators for each subgroup of the order, found by growing smaller subgroups."""
    pending: list[tuple[list[int], Ints]] = [([], np.zeros(1, dtype=np.int64))]
    seen: set[bytes] = set()
    closures = 0
    while pending:
        generators, members = pending.pop()
        for element in np.setdiff1d(candidates, members).tolist():
            closures += 1 + group.order // 100
            if closures > _MOST_CLOSURES:
                raise InputError(f"{group.name} has too many subgroups to look through; {_ASK}")
            larger = group.generated(np.array([*generators, element]))
            if order % len(larger) == 0 and larger.tobytes() not in seen:
                seen.add(larger.tobytes())
                if len(larger) == order:
                    yield [*generators, element]
                else:
                    pending.append(([*generators, element], larger))
