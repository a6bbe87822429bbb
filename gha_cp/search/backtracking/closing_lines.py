"""Arrays with zero or given sums on a given skeleton, by closing one line after another."""

from random import Random

import numpy as np

from gha_cp.base.indexing import sealed
from gha_cp.core.array import Array
from gha_cp.core.options import Sum
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import longest_line
from gha_cp.core.properties import Scope
from gha_cp.groups import CyclicGroup
from gha_cp.search.backtracking.kernels import fill_order, filling
from gha_cp.search.backtracking.kernels.closing import ClosingRules, close_lines
from gha_cp.search.backtracking.kernels.fill_order import FillOrder, Network
from gha_cp.search.backtracking.kernels.filling import Filling, Forecast, Turn
from gha_cp.search.backtracking.kernels.options import (
    MOST_TRIALS,
    ClosingState,
    MeritWeights,
    Options,
)
from gha_cp.search.backtracking.kernels.pool import Pool
from gha_cp.search.backtracking.patterns import SkeletonCells, completed, sign_pattern
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.control import Control, unset

# An ordinary array is a weak one too. Compatible orderings are left to the caller.
_SCOPE = Scope(
    "closing lines",
    "signed sum integer simple alternating compatible cycles skeleton shiftable "
    "row_sums column_sums arrays weak",
)
_STRICT = MeritWeights(1.35, 0.75, 0.75, 0.4, 100.0, 15.0, False)
# For problems whose few solutions are not the likely ones.
_LOOSE = MeritWeights(1.0, 0.2, 0.3, 3.0, 1e6, 30.0, False)
_OPTIONS, _PATIENCE, _JUMP = 7, 240, 35
_ROOTS, _MOST_ROOTS = 40, 200
_FIRST_STEPS, _STEPS_A_CELL = 500_000, 100


def closes(problem: Problem) -> bool:
    """Whether `ClosingLines` takes the problem."""
    skeleton, group = problem.skeleton, problem.group
    if not (skeleton and (skeleton.complete or problem.arrays == 1) and _SCOPE.takes(problem)):
        return False
    # The kernels read signs off Z_v alone, and v/2 has none.
    if problem.alternating and not (
        isinstance(group, CyclicGroup) and group.order not in 2 * problem.support.elements
    ):
        return False
    if problem.shiftable and not problem.alternating and skeleton.entries.any():
        return False
    if problem.row_sums is None and problem.column_sums is None:
        return problem.sum is Sum.ZERO
    return (
        problem.sum is Sum.ANY
        and not (problem.row_sums is None or problem.column_sums is None)
        and not problem.cycles
    )


class ClosingLines:
    """Lines are read in natural order, which is also the ordering that the array carries."""

    name = "closing lines"
    routine = staticmethod(close_lines)
    finishes, helpers = True, ()

    def __init__(self, problem: Problem, group: EncodedGroup, support: Items) -> None:
        self.problem, self.group, self.support = problem, group, support
        self.first_steps = _FIRST_STEPS + _STEPS_A_CELL * problem.cells

    def arguments(self, control: Control) -> tuple[object, ...]:
        """Of the types that `run` passes."""
        nothing = np.zeros(0, dtype=np.int64)
        return self._arguments(control, 0, self._network(SkeletonCells(nothing, nothing, nothing)))

    def run(self, control: Control, number: int, array: Array | None = None) -> Array | None:
        problem = self.problem
        if (drawn := self._drawn_network(control)) is None:
            return None
        (rows, columns, _), network = drawn
        arguments = self._arguments(control, number, network)
        if not close_lines(*arguments):
            return None
        state = arguments[-1]
        values = state.filling.values.take(state.fill_order.step_of)
        orders = network.members.reshape(2, -1) if problem.needs_orderings else ()
        return Array(problem.group, problem.shape, rows, columns, sealed(values), *orders)

    def _drawn_network(self, control: Control) -> tuple[SkeletonCells, Network] | None:
        """None if this attempt finds no cells or signs that fit."""
        problem, skeleton, seed = self.problem, self.problem.skeleton, int(control.random_state[0])
        assert skeleton
        given = SkeletonCells(skeleton.rows, skeleton.columns, skeleton.entries)
        cells = given if skeleton.complete else completed(problem, Random(seed))
        if cells is None or not self._fits(cells):
            return None
        network = self._network(cells)
        if problem.alternating or problem.shiftable:
            if (signs := sign_pattern(problem, cells, Random(seed))) is None:
                return None
            network.cells[:, fill_order.SIGN] = signs
        return cells, network

    def _fits(self, cells: SkeletonCells) -> bool:
        """The kernels do not check their indices, so they must never see a misfit."""
        return (
            len(self.support.values) == self.problem.cells
            and np.bincount(cells.rows).tolist() == self.problem.row_weights.tolist()
            and np.bincount(cells.columns).tolist() == self.problem.column_weights.tolist()
        )

    def _arguments(
        self, control: Control, number: int, network: Network
    ) -> tuple[Control, EncodedGroup, ClosingRules, ClosingState]:
        problem, group, support = self.problem, self.group, self.support
        order, excess = problem.group.order, 0
        if number % 2 == 0 and self._may_lift:
            # In Z the last lines cannot be left with an odd total, which no small values mend.
            group, excess = group._replace(modulus=0), order * (int(support.values.sum()) % 2)
        elif group.modulus:
            network.cells[:, fill_order.ENTRY] %= group.modulus
        simple = bool(problem.simple or problem.cycles)
        # A skeleton that resists may be irregular, and denser in some places than in others.
        roots = min(1 + _ROOTS * number, _MOST_ROOTS)
        rules = ClosingRules(problem.shape[0], order, simple, excess, _PATIENCE, _JUMP, roots)
        distinct = not problem.signed and len(problem.support.elements) == problem.cells
        weights = (_LOOSE if number % 9 == 4 else _STRICT)._replace(distinct=distinct)
        return control, group, rules, self._state(network, support, weights)

    @property
    def _may_lift(self) -> bool:
        """Whether an array with zero sums in Z solves the problem, although it asks for less."""
        problem = self.problem
        return (
            isinstance(problem.group, CyclicGroup)
            and problem.sum is Sum.ZERO
            and not (problem.integer or problem.signed)
        )

    def _network(self, given: SkeletonCells) -> Network:
        problem, count = self.problem, len(given.rows)
        by_rows, by_columns = np.arange(count), given.columns.argsort(kind="stable")
        cells = np.zeros((count, fill_order.CELL_FIELDS), dtype=np.int32)
        cells[:, fill_order.ROW], cells[:, fill_order.ENTRY] = given.rows, given.entries
        cells[:, fill_order.COLUMN] = given.columns + problem.shape[0]
        cells[:, fill_order.IN_ROW] = by_rows
        cells[by_columns, fill_order.IN_COLUMN] = by_rows + count
        members = np.concatenate([by_rows, by_columns], dtype=np.int32)
        weights = np.concatenate([[0], problem.row_weights, problem.column_weights])
        targets = np.zeros(len(weights) - 1, dtype=np.int64)
        if problem.row_sums is not None and problem.column_sums is not None:
            targets = np.concatenate([problem.row_sums, problem.column_sums])
        return Network(cells, weights.cumsum(dtype=np.int32), members, targets)

    def _state(self, network: Network, support: Items, weights: MeritWeights) -> ClosingState:
        problem, cells, lines = self.problem, len(network.cells), len(network.targets)
        longest = longest_line(problem)
        by_size = np.arange(cells, dtype=np.int32)
        if problem.signed:
            values = support.values.astype(np.int64)
            negatives = -values if problem.integer else problem.group.negate(values)
            sizes = np.abs(np.minimum(values, negatives))
            by_size = sizes.argsort(kind="stable").astype(np.int32)
        return ClosingState(
            support,
            weights,
            network,
            FillOrder(
                steps=unset(cells, fill_order.STEP_FIELDS),
                step_of=unset(cells),
                lines=unset(lines, fill_order.LINE_FIELDS),
                links=unset(lines + longest + 1, 2),
                scratch=unset(lines),
            ),
            Forecast(
                np.empty((cells, filling.FORECAST_FIELDS), dtype=np.float32),
                np.empty((2 * lines, filling.SUM_FIELDS)),
            ),
            Pool(
                by_size=by_size,
                items=unset(cells),
                places=unset(cells),
                used=unset(cells),
                links=unset(cells + 1, 2),
                logarithms=np.empty(cells, dtype=np.float32),
            ),
            Filling(
                values=np.empty(cells, dtype=np.int64),
                firsts=unset(cells),
                defects=np.empty(2 * lines, dtype=np.int64),
                commutes=bool(problem.group.is_abelian),
            ),
            # Each step of a turn but the first closes a line.
            Turn(
                entries=np.empty((lines + 1, filling.ENTRY_FIELDS), dtype=np.int64),
                sums=np.empty((4 * lines + 4, filling.TURN_SUM_FIELDS), dtype=np.int64),
                slopes=np.zeros(2 * lines, dtype=np.int32),
            ),
            Options(
                entries=unset(cells, _OPTIONS),
                counts=unset(cells),
                trials=np.empty(MOST_TRIALS, dtype=np.int64),
                merits=np.empty(MOST_TRIALS),
            ),
        )
