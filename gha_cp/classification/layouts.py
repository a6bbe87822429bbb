"""What a problem says about each line, and how to order lines whatever their numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import factorial, inf, prod
from typing import NamedTuple, Self

from gha_cp.base.budget import Budget
from gha_cp.classification.cells import Cells, EntryMove, as_entries, with_lines_moved
from gha_cp.classification.labelling import ColouredGraph
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem


class LineKind(NamedTuple):
    """Lines of one kind can change places. `sums` holds the given sum, if there is one."""

    is_column: bool
    weight: int
    sums: tuple[int, ...] = ()


@dataclass(frozen=True)
class LineDemands:
    """For each line, rows first, its kind and the array of the set that it belongs to.

    `given` holds the cells of a skeleton, with 0 for an entry that is free. `budget` limits the
    canonical labelling.
    """

    height: int
    kinds: tuple[LineKind, ...]
    members: tuple[int, ...]
    given: Cells = ()
    budget: Budget | None = field(default=None, compare=False)

    @classmethod
    def of(cls, problem: Problem, budget: Budget | None = None) -> Self:
        kinds, members, given = [], [], Cells()
        for side, size in zip(Side, problem.member_shape, strict=True):
            sums = problem.line_sums(side)
            totals = (
                [] if sums is None else as_entries(sums, problem.group, problem.integer).tolist()
            )
            for line, weight in enumerate(problem.weights(side).tolist()):
                kinds.append(LineKind(side is Side.COLUMN, weight, tuple(totals[line : line + 1])))
                members.append(line // size)
        if skeleton := problem.skeleton:
            entries = as_entries(skeleton.entries, problem.group, problem.integer).tolist()
            places = skeleton.rows.tolist(), skeleton.columns.tolist()
            given = tuple(zip(*places, entries, entries, strict=True))
        return cls(problem.shape[0], tuple(kinds), tuple(members), given, budget)

    def moved(self, move: EntryMove) -> Self:
        kinds = tuple(
            LineKind(is_column != move.transposes, weight, tuple(move.images[x] for x in sums))
            for is_column, weight, sums in self.kinds
        )
        cut = self.height if move.transposes else 0
        height = len(kinds) - cut if move.transposes else self.height
        members = self.members[cut:] + self.members[:cut]
        given = move.applied(self.given)
        return type(self)(height, kinds[cut:] + kinds[:cut], members, given, self.budget)

    def reordered(self, order: Sequence[int]) -> Self:
        """The layout whose line l is this one's `order[l]`. The rows must stay first."""
        numbers: dict[int, int] = {}
        members = tuple(numbers.setdefault(self.members[line], len(numbers)) for line in order)
        given = with_lines_moved(self.given, places_in(order), self.height) if self.given else ()
        kinds = tuple(self.kinds[line] for line in order)
        return replace(self, kinds=kinds, members=members, given=given)

    @cached_property
    def order(self) -> list[int]:
        """An order of the lines under which layouts become equal, if any order makes them so."""
        if self.given:
            return self.order_by_graph(())
        contents = self._contents
        return sorted(
            range(len(self.kinds)),
            key=lambda line: (
                line >= self.height,
                contents[self.members[line]],
                self.members[line],
                self.kinds[line],
            ),
        )

    @cached_property
    def standard(self) -> Self:
        return self.reordered(self.order)

    @cached_property
    def permutation_count(self) -> int:
        """How many permutations of rows and columns keep the layout."""
        if self.given:
            return self.graph(()).automorphism_count()
        lines = Counter(zip(self.members, self.kinds, strict=True))
        members = Counter(self._contents.values())
        return prod(map(factorial, [*lines.values(), *members.values()]))

    def order_by_elements(self, cells: Cells, numbers: Mapping[int, int]) -> list[int]:
        """Lines by their first element, when `numbers` gives each cell's entry another number."""
        first = [inf] * len(self.kinds)
        for number, i, j in sorted(((numbers[x], i, j) for i, j, x, _ in cells), reverse=True):
            first[i] = first[self.height + j] = number
        return self._rows_first(sorted(range(len(first)), key=first.__getitem__))

    def order_by_graph(self, cells: Cells) -> list[int]:
        ordered = self.graph(cells).canonical_order()
        return self._rows_first(vertex for vertex in ordered if vertex < len(self.kinds))

    def graph(self, cells: Cells) -> ColouredGraph:
        """The lines are its first vertices. A cell is a vertex between its row and its column."""
        graph = ColouredGraph([(0, kind) for kind in self.kinds], self.budget)
        if any(self.members):
            for member in sorted(set(self.members)):
                graph.add((1,), [line for line, own in enumerate(self.members) if own == member])
        for i, j, x, y in self.given:
            graph.add((2, x, y), [i, self.height + j])
        for i, j, x, y in cells:
            graph.add((3, x, y), [i, self.height + j])
        return graph

    def arranged(self, cells: Cells, layout: Self, order: Sequence[int]) -> Cells:
        """Cells on another layout, brought onto this one. Lines of one kind keep their `order`."""
        places = [0] * len(order)
        for line, place in zip(layout.reordered(order).order, self.order, strict=True):
            places[order[line]] = place
        return with_lines_moved(cells, places, self.height)

    @cached_property
    def _contents(self) -> dict[int, tuple[LineKind, ...]]:
        """The kinds in each array of the set."""
        kinds = defaultdict(list)
        for member, kind in zip(self.members, self.kinds, strict=True):
            kinds[member].append(kind)
        return {member: tuple(sorted(own)) for member, own in kinds.items()}

    def _rows_first(self, lines: Iterable[int]) -> list[int]:
        return sorted(lines, key=lambda line: line >= self.height)


def places_in(order: Sequence[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)
