"""The automorphisms of a group that take one colouring of its elements to another."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gha_cp.base import limits
from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Bools, Ints
from gha_cp.classification.records import require_time
from gha_cp.groups import CyclicGroup, Group

# Elements with their colours, which are positive. All other elements have the colour 0.
Colours = Mapping[int, int]
# The elements that are related to a given one, sorted, in the first colouring and in the second.
Mates = tuple[Callable[[int], Ints], Callable[[int], Ints]]
_SIEVE_ROUNDS = 24
_CHUNK = 1 << 16


@dataclass(frozen=True, eq=False)
class Automorphism:
    """`generators` pairs each with its image. Over Z_v there is no `table`, and 1 generates."""

    group: Group
    generators: tuple[tuple[int, int], ...]
    table: Ints | None = None

    def __call__(self, elements: Ints) -> Ints:
        if self.table is None:
            return elements * self.generators[0][1] % self.group.order
        return self.table[elements]


def automorphisms(
    group: Group, source: Colours, target: Colours, budget: Budget, mates: Mates | None = None
) -> Iterator[Automorphism]:
    """Those that give each element's image its colour, with one for each action on `source`.

    `mates` only saves time: the caller wants no automorphism that breaks that relation.
    """
    if sorted(source.values()) != sorted(target.values()):
        return iter(())
    if isinstance(group, CyclicGroup):
        return _units(group, source, target, budget, mates)
    what = "the order of a noncyclic group whose automorphisms are needed"
    limits.require_within(group.order, limits.PERMUTATION_GROUP_ORDER, what)
    return _Backtrack(group, source, target, budget, mates).extensions(0)


def _units(
    group: CyclicGroup, source: Colours, target: Colours, budget: Budget, mates: Mates | None
) -> Iterator[Automorphism]:
    """Work in the subgroup that the coloured elements generate. Each of its units lifts."""
    step = math.gcd(group.order, *source)
    if step != math.gcd(group.order, *target):
        return
    order = group.order // step
    (elements, colours), (images, wanted) = (
        np.array(sorted(colouring.items())).T for colouring in (source, target)
    )
    elements, images = elements // step, images // step

    def fits(moved: Ints, colour: Ints) -> Bools:
        places = np.minimum(images.searchsorted(moved % order), len(images) - 1)
        right: Bools = (images[places] == moved % order) & (wanted[places] == colour)
        return right

    def keeps_mates(unit: int) -> bool:
        if mates is None:
            return True
        anchor = int(elements[first]) * step
        moved = np.sort(unit * mates[0](anchor) % group.order)
        return np.array_equal(moved, mates[1](unit * anchor % group.order))

    first = int(np.argmin(np.gcd(elements, order)))
    common = math.gcd(int(elements[first]), order)
    period = order // common
    ends = images[(wanted == colours[first]) & (np.gcd(images, order) == common)]
    residues = ends // common * pow(int(elements[first]) // common, -1, period) % period
    for start in range(0, len(residues) * common, _CHUNK):
        lift, place = np.divmod(
            np.arange(start, min(start + _CHUNK, len(residues) * common)), len(residues)
        )
        units = residues[place] + period * lift
        units = units[np.gcd(units, order) == 1]
        for probe in range(0, len(elements), 1 + len(elements) // _SIEVE_ROUNDS):
            units = units[fits(units * elements[probe], colours[probe])]
        for unit in np.sort(units).tolist():
            require_time(budget)
            if keeps_mates(unit) and fits(unit * elements, colours).all():
                while math.gcd(unit, group.order) > 1:
                    unit += order
                yield Automorphism(group, ((1, unit),))
        require_time(budget)


class _Level(NamedTuple):
    """One more generator. Each of the `sums` writes new elements as sums of two earlier ones."""

    generator: int
    anchor: int | None
    earlier: Ints
    sums: list[tuple[Ints, Ints, Ints]]
    members: Ints


class _Backtrack:
    """Choose an image for one generator after another. Coloured generators come first."""

    def __init__(
        self, group: Group, source: Colours, target: Colours, budget: Budget, mates: Mates | None
    ) -> None:
        self.group, self.budget, self.mates = group, budget, mates
        self.source, self.target = np.zeros((2, group.order), dtype=np.int64)
        self.source[list(source)] = list(source.values())
        self.target[list(target)] = list(target.values())
        self.periods = group.periods(np.arange(group.order))
        self.images = np.zeros(group.order, dtype=np.int64)
        self.levels: list[_Level] = []
        known = np.arange(group.order) == 0
        while not known.all():
            self.levels.append(self._next_level(known))

    def extensions(self, depth: int) -> Iterator[Automorphism]:
        if depth == len(self.levels):
            pairs = ((level.generator, int(self.images[level.generator])) for level in self.levels)
            yield Automorphism(self.group, tuple(pairs), self.images.copy())
            return
        level = self.levels[depth]
        for image in self._candidates(level).tolist():
            require_time(self.budget)
            if self._extends(depth, image):
                for found in self.extensions(depth + 1):
                    yield found
                    if not self.source[level.generator]:
                        return

    def _next_level(self, known: Bools) -> _Level:
        earlier, (generator, anchor) = np.flatnonzero(known), self._next_generator(known)
        generators = np.array([*(level.generator for level in self.levels), generator])
        known[generator], steps = True, generators
        sums: list[tuple[Ints, Ints, Ints]] = []
        while True:
            members = np.flatnonzero(known)
            reached, places = np.unique(self.group.add(members[:, None], steps), return_index=True)
            if not (new := ~known[reached]).any():
                return _Level(generator, anchor, earlier, sums, members)
            left, right = np.divmod(places[new], len(steps))
            sums.append((reached[new], members[left], steps[right]))
            known[reached[new]] = True
            # Steps by doubles keep the number of rounds logarithmic.
            steps = np.union1d(generators, self.group.add(steps, steps))

    def _next_generator(self, known: Bools) -> tuple[int, int | None]:
        """If possible the mate of a known element, its anchor, since that leaves few images."""
        if self.mates is not None:
            for anchor in np.flatnonzero(known & (self.source > 0))[:_SIEVE_ROUNDS].tolist():
                mates = self.mates[0](anchor)
                if len(mates := mates[~known[mates]]):
                    return int(mates[0]), anchor
        if not len(unknown := np.flatnonzero(~known & (self.source > 0))):
            unknown = np.flatnonzero(~known)
        return int(unknown[np.argmax(self.periods[unknown])]), None

    def _candidates(self, level: _Level) -> Ints:
        add, generator = self.group.add, np.asarray(level.generator)
        if self.mates is None or level.anchor is None:
            images: Ints = np.flatnonzero(self.target == self.source[generator])
        else:
            images = self.mates[1](int(self.images[level.anchor]))
        images = images[self.periods[images] == self.periods[generator]]
        for probe in level.earlier[:_SIEVE_ROUNDS]:
            moved = add(self.images[probe], images)
            images = images[self.target[moved] == self.source[add(probe, generator)]]
            if not len(images):
                break
        multiple, multiples = generator, images
        for _ in range(min(_SIEVE_ROUNDS, int(self.periods[generator]) - 2) if len(images) else 0):
            multiple, multiples = add(multiple, generator), add(multiples, images)
            right = self.target[multiples] == self.source[multiple]
            images, multiples = images[right], multiples[right]
        return np.asarray(images)

    def _extends(self, depth: int, image: int) -> bool:
        """Whether the images make a one-to-one homomorphism of the larger subgroup."""
        level, images, add = self.levels[depth], self.images, self.group.add
        images[level.generator] = image
        for new, left, right in level.sums:
            images[new] = add(images[left], images[right])
            if (self.target[images[new]] != self.source[new]).any():
                return False
        members = level.members[:, None]
        generators = np.array([earlier.generator for earlier in self.levels[: depth + 1]])
        sums = add(images[members], images[generators])
        return bool(
            images[level.members[1:]].all() and (images[add(members, generators)] == sums).all()
        )
