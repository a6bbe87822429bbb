"""Arrays with zero or given sums on a given skeleton, by closing one line at a time."""

from random import Random

import numpy as np

from gha_cp.array import Array
from gha_cp.groups import CyclicGroup
from gha_cp.options import Sum
from gha_cp.problem import Problem
from gha_cp.problem.record import longest_line
from gha_cp.properties import Scope
from gha_cp.search.kernels import agenda, forecast, turns
from gha_cp.search.kernels.agenda import Agenda, Network
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.closer import Terms, close_lines
from gha_cp.search.kernels.control import Control, Int32s
from gha_cp.search.kernels.desk import Desk, Options, Taste
from gha_cp.search.kernels.filling import Filling
from gha_cp.search.kernels.forecast import Forecast
from gha_cp.search.kernels.options import MOST_TRIALS
from gha_cp.search.kernels.pool import Pool
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.turns import Turn
from gha_cp.search.patterns import Cells, completed, sign_pattern

# An ordinary array is a weak one too. Compatible orderings are left to the caller.
_SCOPE = Scope(
    "closing lines",
    "signed sum integer simple alternating compatible cycles skeleton shiftable "
    "row_sums column_sums arrays weak",
)
_STRICT = Taste(1.35, 0.75, 0.75, 0.4, 100.0, 15.0, False)
# For problems whose few solutions are not the likely ones.
_LOOSE = Taste(1.0, 0.2, 0.3, 3.0, 1e6, 30.0, False)
_OPTIONS, _PATIENCE, _JUMP = 7, 240, 35
_FIRST_STEPS, _STEPS_A_CELL = 500_000, 100


def closes(problem: Problem) -> bool:
    """Whether `Closing` takes the problem."""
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


class Closing:
    """Lines are read in natural order, which is also the ordering that the array carries."""

    name = "closing one line at a time"
    routine = staticmethod(close_lines)

    def __init__(self, problem: Problem, group: Arithmetic, stock: Stock) -> None:
        self.problem, self.group, self.stock = problem, group, stock

    def steps(self, number: int) -> int:
        return (_FIRST_STEPS + _STEPS_A_CELL * self.problem.cells) * (1 + number**2 // 2)

    def arguments(self, control: Control) -> tuple[object, ...]:
        """Of the types that `run` passes."""
        nothing = np.zeros(0, dtype=np.int64)
        return self._arguments(control, 0, self._network(Cells(nothing, nothing, nothing)))

    def run(self, control: Control, number: int, array: Array | None = None) -> Array | None:
        problem = self.problem
        if (network := self._drawn_network(control)) is None:
            return None
        arguments = self._arguments(control, number, network)
        if not close_lines(*arguments):
            return None
        desk, count = arguments[-1], problem.cells
        values = desk.filling.values.take(desk.agenda.step_of)
        rows, columns = network.cells[:, agenda.ROW], network.cells[:, agenda.COLUMN]
        orders = (
            (network.members[:count], network.members[count:]) if problem.needs_orderings else ()
        )
        return Array(
            problem.group, problem.shape, rows, columns - problem.shape[0], values, *orders
        )

    def _drawn_network(self, control: Control) -> Network | None:
        """None if this attempt finds no cells or signs that fit."""
        problem, skeleton, seed = self.problem, self.problem.skeleton, int(control.random_state[0])
        if skeleton and skeleton.complete:
            cells: Cells | None = Cells(skeleton.rows, skeleton.columns, skeleton.entries)
        else:
            cells = completed(problem, Random(seed))
        if cells is None or not self._fits(cells):
            return None
        network = self._network(cells)
        if problem.alternating or problem.shiftable:
            if (signs := sign_pattern(problem, cells, Random(seed))) is None:
                return None
            network.cells[:, agenda.SIGN] = signs
        return network

    def _fits(self, cells: Cells) -> bool:
        """The kernels do not check their indices, so they must never see a misfit."""
        problem = self.problem
        return len(self.stock.values) == problem.cells and all(
            np.bincount(lines).tolist() == weights.tolist()
            for lines, weights in (
                (cells.rows, problem.row_weights),
                (cells.columns, problem.column_weights),
            )
        )

    def _arguments(
        self, control: Control, number: int, network: Network
    ) -> tuple[Control, Arithmetic, Stock, Terms, Taste, Desk]:
        problem, group, stock = self.problem, self.group, self.stock
        order, excess = problem.group.order, 0
        if number % 2 == 0 and self._may_lift:
            # In Z the last lines cannot be left with an odd total, which no small values mend.
            group, excess = group._replace(modulus=0), order * (int(stock.values.sum()) % 2)
        elif group.modulus:
            network.cells[:, agenda.ENTRY] %= group.modulus
        simple = bool(problem.simple or problem.cycles)
        terms = Terms(problem.shape[0], order, simple, excess, _PATIENCE, _JUMP)
        distinct = not problem.signed and len(problem.support.elements) == problem.cells
        taste = (_LOOSE if number % 9 == 4 else _STRICT)._replace(distinct=distinct)
        return control, group, stock, terms, taste, self._desk(network, stock)

    @property
    def _may_lift(self) -> bool:
        """Whether an array with zero sums in Z solves the problem, although it asks for less."""
        problem = self.problem
        return (
            isinstance(problem.group, CyclicGroup)
            and problem.sum is Sum.ZERO
            and not (problem.integer or problem.signed)
        )

    def _network(self, given: Cells) -> Network:
        problem, count = self.problem, len(given.rows)
        by_rows, by_columns = np.arange(count), given.columns.argsort(kind="stable")
        cells = np.zeros((count, agenda.CELL_FIELDS), dtype=np.int32)
        cells[:, agenda.ROW], cells[:, agenda.COLUMN] = given.rows, given.columns + problem.shape[0]
        cells[:, agenda.IN_ROW], cells[by_columns, agenda.IN_COLUMN] = by_rows, by_rows + count
        cells[:, agenda.ENTRY] = given.entries
        members = np.concatenate([by_rows, by_columns], dtype=np.int32)
        weights = np.concatenate([[0], problem.row_weights, problem.column_weights])
        targets = np.zeros(len(weights) - 1, dtype=np.int64)
        if problem.row_sums is not None and problem.column_sums is not None:
            targets = np.concatenate([problem.row_sums, problem.column_sums])
        return Network(cells, weights.cumsum(dtype=np.int32), members, targets)

    def _desk(self, network: Network, stock: Stock) -> Desk:
        problem, cells, lines = self.problem, len(network.cells), len(network.targets)
        longest = longest_line(problem)
        by_size = np.arange(cells, dtype=np.int32)
        if problem.signed:
            values = stock.values.astype(np.int64)
            negatives = -values if problem.integer else problem.group.negate(values)
            sizes = np.abs(np.minimum(values, negatives))
            by_size = sizes.argsort(kind="stable").astype(np.int32)
        return Desk(
            network,
            Agenda(
                steps=_unset(cells, agenda.STEP_FIELDS),
                step_of=_unset(cells),
                lines=_unset(lines, agenda.LINE_FIELDS),
                links=_unset(lines + longest + 1, 2),
                scratch=_unset(lines),
            ),
            Forecast(
                np.empty((cells, forecast.FORECAST_FIELDS), dtype=np.float32),
                np.empty((2 * lines, forecast.SUM_FIELDS)),
            ),
            Pool(
                by_size=by_size,
                items=_unset(cells),
                places=_unset(cells),
                used=_unset(cells),
                links=_unset(cells + 1, 2),
                logarithms=np.empty(cells, dtype=np.float32),
            ),
            Filling(
                values=np.empty(cells, dtype=np.int64),
                firsts=_unset(cells),
                defects=np.empty(2 * lines, dtype=np.int64),
                commutes=bool(problem.group.is_abelian),
            ),
            # Each step of a turn but the first closes a line.
            Turn(
                entries=np.empty((lines + 1, turns.ENTRY_FIELDS), dtype=np.int64),
                sums=np.empty((4 * lines + 4, turns.SUM_FIELDS), dtype=np.int64),
                slopes=np.zeros(2 * lines, dtype=np.int32),
            ),
            Options(
                entries=_unset(cells, _OPTIONS),
                counts=_unset(cells),
                trials=np.empty(MOST_TRIALS, dtype=np.int64),
                merits=np.empty(MOST_TRIALS),
            ),
        )


def _unset(*shape: int) -> Int32s:
    return np.empty(shape, dtype=np.int32)
