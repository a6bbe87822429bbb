"""What weaving and reordering start from: a layout of signed cells, whose rows are filled.

Here the lighter side counts as the rows.
"""

from functools import cached_property
from math import gcd
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints, inverse, offsets, stable_order
from gha_cp.core.array import SIDES, Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.record import longest_line
from gha_cp.groups import CyclicGroup
from gha_cp.search.annealing.annealing import Annealing
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.control import Control
from gha_cp.search.common.encoding import NO_SIGNS
from gha_cp.search.common.targets import ZEROS, has_targets, row_totals
from gha_cp.search.ordered.kernels.grid import OrderedGrid
from gha_cp.search.ordered.kernels.levelling import NUMBER, level
from gha_cp.search.partitions.kernels.partition import VALUE
from gha_cp.search.partitions.two_partitions import TwoPartitions

_SWAPS_COMPARED, _ROUNDS = 16, 300
_FIRST_STEPS, _STEPS_A_CELL, _STEPS_A_PAIR = 3_000_000, 10_000, 1500
_STEPS_IN_PYTHON = 50_000


class SignedCells(NamedTuple):
    """A near alternating sign matrix, row by row."""

    rows: Ints
    columns: Ints
    signs: Ints

    @classmethod
    def of(cls, rows: Ints, columns: Ints, signs: Ints) -> "SignedCells":
        order = np.lexsort((columns, rows))
        return cls(rows[order], columns[order], signs[order])


NO_LAYOUT = SignedCells(ZEROS, ZEROS, ZEROS)


def spread_layout(m: int, n: int, h: int) -> SignedCells:
    """Evenly spaced diagonals, so that a cell has room to move before it meets a neighbour.

    A rectangle is tiled with the largest square that fits. Where the square's weight is odd, signs
    change from tile to tile and where a diagonal wraps round.
    """
    side = gcd(m, n)
    weight = h * side // n
    rows, ranks = np.divmod(np.arange(m * h), h)
    tiles, diagonals = np.divmod(ranks, weight)
    wraps, columns = np.divmod(rows % side + diagonals * side // weight, side)
    turns = diagonals + weight * (wraps + tiles + rows // side)
    return SignedCells.of(rows, tiles * side + columns, 1 - 2 * (turns & 1))


def balancing_order(problem: Problem, layout: SignedCells, values: Ints, seed: int) -> Ints | None:
    """Which zero-sum row should stand where, so that the even columns add up to zero.

    On a checkerboard no trade links an even column with an odd one. A row gives the even columns
    its positive part or the negative of that, so the parts must be split into halves of one total.
    None if no such split turns up.
    """
    count, group, random = int(layout.rows[-1]) + 1, problem.group, Random(seed)
    order = np.arange(count)
    firsts = layout.signs[layout.columns == 0]
    plus, minus = np.flatnonzero(firsts > 0), np.flatnonzero(firsts < 0)
    if not (len(plus) and len(minus)):
        return order
    add, negate = (np.add, np.negative) if problem.integer else (group.add, group.negate)

    def totals(table: Ints) -> Ints:
        return table.sum(axis=1) if problem.integer else row_totals(group, table)

    parts = totals((values * (layout.signs > 0)).reshape(count, -1))
    total, doubles = totals(np.append(parts[plus], negate(parts[minus]))[None]), add(parts, parts)
    if total[0] == 0:
        return order
    for _ in range(_ROUNDS):
        lacking = add(total, negate(doubles[order[plus]]))
        _, ones, others = np.intersect1d(
            negate(lacking), doubles[order[minus]], return_indices=True
        )
        if not (found := len(ones)):
            picks = np.array([random.random() for _ in range(2 * _SWAPS_COMPARED)]).reshape(2, -1)
            ones, others = (picks * [[len(plus)], [len(minus)]]).astype(np.int64)
        results = add(lacking[ones], doubles[order[minus[others]]])
        best = int(np.abs(results).argmin()) if problem.integer else 0
        pair = [plus[ones[best]], minus[others[best]]]
        order[pair], total = order[pair[::-1]], results[best : best + 1]
        if found:
            return order
    return None


def suits_ordered_lines(problem: Problem) -> bool:
    """Whether the skeleton is free, each line has a target, and signs are free or alternate."""
    return (
        all(has_targets(problem, side) for side in SIDES)
        and not (problem.skeleton or problem.arrays > 1 or problem.strictly_weak)
        and (problem.alternating or not problem.shiftable)
    )


def order_matters(problem: Problem) -> bool:
    """Whether the skeleton is free, but the sums or signs depend on where the entries stand."""
    ordered = problem.needs_natural_orderings and not problem.group.is_abelian
    return (problem.alternating or ordered) and suits_ordered_lines(problem)


def has_long_simple_lines(problem: Problem) -> bool:
    """Whether some line is to be simple as it stands, and seldom is by chance."""
    longest = longest_line(problem)
    natural = problem.needs_natural_orderings or problem.alternating
    room = problem.group.order // ((problem.cycles and problem.period) or 1)
    return natural and bool(problem.simple or problem.cycles) and longest**2 > 2 * room


def first_steps_in_order(problem: Problem) -> int:
    """Few for a small problem, which CP-SAT may settle sooner."""
    return min(_FIRST_STEPS + _STEPS_A_CELL * problem.cells, _STEPS_A_PAIR * problem.cells**2)


def new_grid(
    layout: SignedCells, values: Ints, targets: Ints, alternating: bool, order: int
) -> OrderedGrid:
    down, weights = stable_order(layout.columns), np.bincount(layout.columns)
    fields = layout.rows, layout.columns, inverse(down), layout.signs, values
    return OrderedGrid(
        cells=np.column_stack(fields).astype(np.int32),
        down=down.astype(np.int32),
        row_starts=offsets(np.bincount(layout.rows)).astype(np.int32),
        column_starts=offsets(weights).astype(np.int32),
        alternating=alternating,
        may_negate=False,
        targets=targets if len(targets) else np.zeros(len(weights), dtype=np.int64),
        defects=np.zeros(len(weights), dtype=np.int64),
        order=order,
        seen=ZEROS,
    )


class Levelling:
    routine = staticmethod(level)

    def __init__(self, partitioning: TwoPartitions, group: CyclicGroup) -> None:
        self.problem, self.group = partitioning.problem, group
        self.rows = len(partitioning.block_weights)
        self.sizes = np.abs(
            group.signed(partitioning.support.values.astype(np.int64) % group.order)
        )

    def arguments(self, control: Control) -> tuple[object, ...]:
        return control, np.zeros((0, NUMBER + 1), dtype=np.int64), self.sizes, ZEROS

    def values(self, control: Control, layout: SignedCells, *targets: Ints) -> Ints:
        """For the cells, so that the rows and the columns come close to their targets."""
        defects = np.zeros(sum(self.problem.shape), dtype=np.int64)
        for first, sums in zip((0, self.rows), targets, strict=True):
            defects[first:][: len(sums)] -= (
                sums if self.problem.integer else self.group.signed(sums)
            )
        if (self.sizes.sum() + defects[: self.rows].sum()) % 2 and self.group.order % 2:
            # An odd total makes a row and a column wrap round, which the last columns cannot do.
            wrapping = [layout.rows[0], self.rows + layout.columns[0]]
            defects[wrapping] -= layout.signs[0] * self.group.order
        numbers = np.arange(len(self.sizes))
        cells = np.column_stack([layout.rows, self.rows + layout.columns, layout.signs, numbers])
        level(control, cells, self.sizes, defects)
        values: Ints = self.sizes[inverse(cells[:, NUMBER])] * layout.signs
        return values if self.problem.integer else values % self.group.order


class OrderedLines:
    """Its layout is evenly `spread` where the problem allows, and is otherwise drawn at random."""

    spread = True

    def __init__(self, problem: Problem, group: EncodedGroup, support: Items) -> None:
        self.problem, self.group = problem, group
        self.partitioning = partitioning = TwoPartitions(problem, group, support)
        self.annealing = annealing = Annealing(problem, group, support)
        self.steps_a_round = _STEPS_IN_PYTHON + 20 * problem.cells
        self.first_steps = first_steps_in_order(problem)
        self.longest = longest_line(problem)
        self.makes_simple = bool(problem.simple or problem.cycles)
        self._order = problem.group.order
        self.finishes = not problem.cycles or problem.sum is Sum.ZERO
        if problem.cycles and problem.period and isinstance(problem.group, CyclicGroup):
            # A circuit is a cycle if the line is simple modulo the subgroup that its sum generates.
            self._order, self.finishes = max(1, self._order // problem.period), True
        self._is_regular = self.spread and problem.is_uniform and not problem.frame
        self._levelling = None
        if problem.alternating and isinstance(problem.group, CyclicGroup) and not problem.signed:
            self._levelling = Levelling(partitioning, problem.group)
        helpers = partitioning, self._levelling, None if self._is_regular else annealing
        self.helpers = [helper for helper in helpers if helper]

    def layout(self, control: Control, number: int) -> SignedCells | None:
        if self._is_regular:
            return self._spread
        if (cells := self.annealing.signed_cells(control, number)) is None:
            return None
        rows, columns, signs = cells
        if self.partitioning.light is Side.COLUMN:
            rows, columns = columns, rows
        return SignedCells.of(rows, columns, signs)

    def asked(self, signs: Ints) -> NDArray[np.int8]:
        """The signs that the walk must keep."""
        return signs.astype(np.int8) if self.problem.alternating else NO_SIGNS

    def filled_rows(
        self, control: Control, layout: SignedCells, targets: Ints, column_targets: Ints
    ) -> Ints | None:
        """Values for the cells, with which every row has its sum."""
        if self._levelling:
            levelled = self._levelling.values(control, layout, targets, column_targets)
            return self.mended_rows(control, layout, targets, levelled)
        slots = self.partitioning.blocks(control, targets, self.asked(layout.signs))
        return None if slots is None else slots[:, VALUE].astype(np.int64)

    def mended_rows(
        self, control: Control, layout: SignedCells, targets: Ints, values: Ints
    ) -> Ints | None:
        slots = self.partitioning.mended_blocks(control, targets, self.asked(layout.signs), values)
        return None if slots is None else slots[:, VALUE].astype(np.int64)

    def grid(self, layout: SignedCells, values: Ints, targets: Ints) -> OrderedGrid:
        problem = self.problem
        return new_grid(layout, values, targets, problem.alternating, self._order)._replace(
            may_negate=not (problem.alternating or problem.signed),
            seen=np.zeros(self.makes_simple * 4 << self.longest.bit_length(), dtype=np.int64),
        )

    def array(self, rows: Ints, columns: Ints, values: Ints) -> Array:
        if self.partitioning.light is Side.COLUMN:
            rows, columns = columns, rows
        array = Array(self.problem.group, self.problem.shape, rows, columns, values)
        if not self.problem.needs_orderings:
            return array
        return array.with_orders(*map(array.natural_order, Side))

    @cached_property
    def _spread(self) -> SignedCells:
        weights, crossing = self.partitioning.block_weights, self.partitioning.line_weights
        return spread_layout(len(weights), len(crossing), int(weights[0]))
