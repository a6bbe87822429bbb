"""Whether two given arrays are equivalent, and by which map."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError, InternalError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.classification.automorphisms import Automorphism, automorphisms
from gha_cp.classification.cells import (
    Cells,
    array_of,
    as_entries,
    cells_of,
    negatives,
    with_lines_moved,
)
from gha_cp.classification.equivalences import UpTo, names_of, parse_up_to
from gha_cp.classification.layouts import places_in
from gha_cp.classification.line_orders import canonical_lines, first_colours, refined_colours
from gha_cp.classification.records import require_time
from gha_cp.core.array import Array, Side
from gha_cp.core.properties import Symmetry
from gha_cp.groups import CyclicGroup
from gha_cp.groups.base import Label

_LONGEST_COMPARED_LINE = 200


@dataclass(frozen=True)
class ArrayMap:
    """Transpose, negate and apply the automorphism, as far as stated, and then move the lines.

    Row i becomes row `rows[i]`, and likewise the columns, counting from 0. `automorphism` has the
    images of some generators of the group, and is empty for the identity.

    >>> array = Array.from_rows([[1, 2], [3, -4]])
    >>> found = equivalent(array, Array.from_rows([[-3, 4], [-1, -2]]), "lines,negation")
    >>> found.negated, found.rows, found.columns
    (True, (1, 0), (0, 1))
    >>> found(array).to_numpy().tolist()
    [[-3, 4], [-1, -2]]
    """

    transposed: bool
    negated: bool
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    _automorphism: Automorphism | None = field(default=None, repr=False)
    _integer: bool = field(default=False, repr=False)

    @property
    def automorphism(self) -> dict[Label, Label]:
        if (own := self._automorphism) is None:
            return {}
        return {own.group.label(x): own.group.label(y) for x, y in own.generators}

    def __call__(self, array: Array) -> Array:
        """The image of an array of the right shape and group, without orderings."""
        shape = len(self.rows), len(self.columns)
        if array.shape != shape[:: -1 if self.transposed else 1]:
            raise InputError(f"this map does not fit an array of shape {array.shape}")
        if self._automorphism and self._automorphism.group != array.group:
            raise InputError(f"this map does not fit an array over {array.group.name}")
        matrix = _Matrix.of(_as_integers(array) if self._integer else array)
        moved = matrix.changed(self.transposed, self.negated).under(self._automorphism)
        places = [*self.rows, *(shape[0] + column for column in self.columns)]
        return array_of(with_lines_moved(moved.cells, places, shape[0]), array.group, shape)

    def to_dict(self) -> dict[str, Any]:
        return {
            "transposed": self.transposed,
            "negated": self.negated,
            "automorphism": [list(pair) for pair in self.automorphism.items()],
            "rows": list(self.rows),
            "columns": list(self.columns),
        }


def equivalent(
    first: Array,
    second: Array,
    up_to: UpTo = "lines",
    *,
    integer: bool = False,
    time_limit: float | None = 60,
) -> ArrayMap | None:
    """A map that takes the first array to the second, or None if there is none.

    The arrays are compared as matrices over their group, whatever problem they solve. With
    `integer`, v/2 differs from -v/2 in Z_v. If the arrays hold either, `automorphisms` is then cut
    down to negation, since no other says which sign it gets.

    >>> first = Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])
    >>> second = Array.from_rows([[3, 2, -5], [4, 9, 6], [-7, 8, -1]])
    >>> print(equivalent(first, second, "lines"))
    None
    >>> equivalent(first, second, "automorphisms").automorphism
    {1: 2}

    Raises IncompleteError when time runs out.
    """
    budget, asked = Budget.start(time_limit), parse_up_to(up_to)
    for array in (first, second):
        if not isinstance(array, Array):
            raise InputError(f"equivalent takes two arrays, not {quoted(array)}")
        limits.require_within(len(array), limits.COMPARED_CELLS, "the number of cells")
        limits.require_within(sum(array.shape), limits.COMPARED_LINES, "the number of lines")
    if evident_difference(first, second, up_to=names_of(asked)):
        return None
    if integer := integer and holds_half(first):
        first, second = _as_integers(first), _as_integers(second)
        if Symmetry.AUTOMORPHISMS in asked:
            asked = asked & ~Symmetry.AUTOMORPHISMS | Symmetry.NEGATION
    source, target = _Matrix.of(first), _Matrix.of(second)
    choices = (
        [False, True][: 1 + (s in asked)] for s in (Symmetry.TRANSPOSITION, Symmetry.NEGATION)
    )
    starts = [(changes, source.changed(*changes)) for changes in product(*choices)]
    permutes_lines = Symmetry.LINES in asked
    for changes, start, automorphism in _candidates(starts, target, asked, budget):
        require_time(budget)
        places = start.under(automorphism).places_in(target, permutes_lines, budget)
        if places is not None:
            m = second.shape[0]
            rows, columns = tuple(places[:m]), tuple(place - m for place in places[m:])
            found = ArrayMap(changes[0], changes[1], rows, columns, automorphism, integer)
            if cells_of(found(first), integer=False) != target.cells:
                raise InternalError("the map that was found does not take one array to the other")
            return found
    return None


def holds_half(array: Array) -> bool:
    """Whether it holds v/2 or -v/2, which are two integers and one element of Z_v."""
    group = array.group
    return isinstance(group, CyclicGroup) and bool((2 * abs(array.entries) == group.order).any())


def _as_integers(array: Array) -> Array:
    """Over a group in which v/2 and -v/2 differ."""
    if not holds_half(array):
        return array
    cells = array.rows, array.columns, array.entries
    return Array(CyclicGroup(array.group.order + 1), array.shape, *cells, flipped=array.flipped)


def evident_difference(first: Array, second: Array, up_to: UpTo) -> str | None:
    """Something that no equivalence changes, and in which the arrays differ."""
    if first.group != second.group:
        return f"one is over {first.group.name} and the other over {second.group.name}"
    one, other = ([np.sort(a.weights(side)).tolist() for side in Side] for a in (first, second))
    if other not in (one, one[:: -1 if Symmetry.TRANSPOSITION in parse_up_to(up_to) else 1]):
        return "their shapes or weights differ"
    if Counter(_Matrix.of(first).support) != Counter(_Matrix.of(second).support):
        return "their supports differ"
    return None


_Start = tuple[tuple[bool, ...], "_Matrix"]


def _candidates(
    starts: list[_Start], target: "_Matrix", asked: Symmetry, budget: Budget
) -> Iterator[tuple[tuple[bool, ...], "_Matrix", Automorphism | None]]:
    """The simplest maps come first."""
    starts = [start for start in starts if start[1].array.shape == target.array.shape]
    for changes, start in starts:
        yield changes, start, None
    if Symmetry.AUTOMORPHISMS not in asked or not len(target.array):
        return
    group, numbers = target.array.group, dict[object, int]()
    wanted = target.colours(Symmetry.LINES in asked, numbers)
    for changes, start in starts:
        if changes[1] and group.is_abelian:
            continue
        own, mates = start.colours(Symmetry.LINES in asked, numbers), (start.mates, target.mates)
        for automorphism in automorphisms(group, own, wanted, budget, mates):
            yield changes, start, automorphism


class _Matrix:
    """An array in which -v/2 is v/2, and no involution is flipped."""

    def __init__(self, array: Array) -> None:
        self.array = array
        self._ordered: tuple[list[int], Cells] | None = None

    @classmethod
    def of(cls, array: Array) -> "_Matrix":
        return cls(array_of(cells_of(array, integer=False), array.group, array.shape))

    @cached_property
    def cells(self) -> Cells:
        return cells_of(self.array, integer=False)

    @cached_property
    def support(self) -> list[int]:
        """For each cell, the lesser of its element and the negative."""
        elements = self.array.elements
        return list(np.minimum(elements, self.array.group.negate(elements)).tolist())

    def changed(self, transposed: bool, negated: bool) -> "_Matrix":
        matrix = _Matrix.of(self.array.transposed()) if transposed else self
        if not negated:
            return matrix
        return matrix._with_entries(negatives(matrix.array.entries, self.array.group, False))

    def under(self, automorphism: Automorphism | None) -> "_Matrix":
        if automorphism is None:
            return self
        images = automorphism(self.array.elements)
        return self._with_entries(as_entries(images, self.array.group, integer=False))

    def places_in(self, other: "_Matrix", permutes_lines: bool, budget: Budget) -> list[int] | None:
        """Where each line goes if this is the other array, rows first."""
        if self.array == other.array:
            return list(range(sum(self.array.shape)))
        if not permutes_lines or not np.array_equal(self._digest, other._digest):
            return None
        if not np.array_equal(np.sort(self._colours), np.sort(other._colours)):
            return None
        (places, cells), (others, wanted) = self._in_order(budget), other._in_order(budget)
        order = places_in(others)
        return [order[place] for place in places] if cells == wanted else None

    def colours(self, permutes_lines: bool, numbers: dict[object, int]) -> dict[int, int]:
        """For each element, a number for what an equivalence keeps of the cells that hold it."""
        array, facts = self.array, defaultdict(list)
        sides = [array.lines(side) for side in Side]
        if permutes_lines:
            sides = [array.weights(side)[array.lines(side)] for side in Side]
            if not isinstance(array.group, CyclicGroup):
                sides += [self._differences_held(side) for side in Side]
        flipped = array.entries != array.read(Side.COLUMN)
        for x, *fact in zip(
            *(part.tolist() for part in (array.elements, *sides, flipped)), strict=True
        ):
            facts[x].append(tuple(fact))
        return {
            x: numbers.setdefault(tuple(sorted(own)), len(numbers) + 1) for x, own in facts.items()
        }

    @cached_property
    def mates(self) -> Callable[[int], Ints]:
        """The elements that share a line with a given one."""
        array, holders, contents = self.array, defaultdict(set), defaultdict(set)
        for lines in (array.rows, array.shape[0] + array.columns):
            for line, element in zip(lines.tolist(), array.elements.tolist(), strict=True):
                holders[element].add(line)
                contents[line].add(element)

        @cache
        def mates_of(element: int) -> Ints:
            mates = set().union(*(contents[line] for line in holders[element]))
            return np.array(sorted(mates), dtype=np.int64)

        return mates_of

    def _differences_held(self, side: Side) -> Ints:
        """For each cell, how many of its differences with the others in its line are entries.

        A noncyclic group has many automorphisms, and this rules out most of them early.
        """
        array, held = self.array, np.zeros(len(self.array), dtype=np.int64)
        weights, order = array.weights(side)[array.lines(side)], array.natural_order(side)
        order = order[weights[order] <= _LONGEST_COMPARED_LINE]
        lines, elements = array.lines(side)[order], array.elements[order]
        for gap in range(1, int(weights[order].max(initial=0))):
            earlier = np.flatnonzero(lines[gap:] == lines[:-gap])
            for one, other in ((earlier, earlier + gap), (earlier + gap, earlier)):
                differences = array.group.add(elements[one], array.group.negate(elements[other]))
                held[order[one]] += np.isin(differences, array.elements)
        return held

    def _with_entries(self, entries: Ints) -> "_Matrix":
        return _Matrix(replace(self.array, entries=entries))

    @cached_property
    def _digest(self) -> Ints:
        """It tells most arrays apart at once."""
        return np.sort(first_colours(self.array))

    @cached_property
    def _colours(self) -> Ints:
        return refined_colours(self.array)

    def _in_order(self, budget: Budget) -> tuple[list[int], Cells]:
        """The place of each line in the canonical order, and the cells when they are there."""
        if self._ordered is None:
            places = places_in(canonical_lines(self.array, self._colours, budget))
            self._ordered = places, with_lines_moved(self.cells, places, self.array.shape[0])
        return self._ordered
