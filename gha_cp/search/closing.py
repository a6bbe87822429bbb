"""Arrays with zero or given sums on a fixed skeleton, by closing one line at a time."""

from functools import cached_property

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.groups import CyclicGroup
from gha_cp.indexing import Ints
from gha_cp.options import Sum
from gha_cp.problem import Problem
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

# An ordinary array is a weak one too. Compatible orderings are left to the caller.
_SCOPE = Scope(
    "closing lines",
    "signed sum integer simple compatible cycles skeleton row_sums column_sums arrays weak",
)
_STRICT = Taste(1.35, 0.75, 0.75, 0.4, 100.0, 15.0, False)
# For problems whose few solutions are not the likely ones.
_LOOSE = Taste(1.0, 0.2, 0.3, 3.0, 1e6, 30.0, False)
_OPTIONS, _PATIENCE, _JUMP = 7, 240, 35
_FIRST_STEPS, _STEPS_A_CELL = 500_000, 100


def closes(problem: Problem) -> bool:
    """Whether `Closing` takes the problem on its own skeleton."""
    return bool(problem.skeleton and problem.skeleton.complete) and closes_on_cells(problem)


def closes_on_cells(problem: Problem) -> bool:
    """Whether it takes the problem on a skeleton that the caller supplies."""
    if not _SCOPE.takes(problem):
        return False
    if problem.row_sums is None and problem.column_sums is None:
        return problem.sum is Sum.ZERO
    return (
        problem.sum is Sum.ANY
        and not (problem.row_sums is None or problem.column_sums is None)
        and not (problem.simple or problem.cycles)
    )


class Closing:
    """Fills the problem's skeleton, or else `cells`, which come in lexicographic order.

    Over Z_v, `signs` may fix each cell's sign as 1 or -1, or leave it free as 0. Lines are read in
    natural order, which is also the ordering that the array carries.
    """

    name = "closing one line at a time"
    routine = staticmethod(close_lines)

    def __init__(
        self,
        problem: Problem,
        group: Arithmetic,
        stock: Stock,
        cells: tuple[Ints, Ints] | None = None,
        signs: Ints | None = None,
    ) -> None:
        self.problem, self.group, self.stock, self.signs = problem, group, stock, signs
        if cells is not None:
            self.rows, self.columns = cells
            self.entries = np.zeros(problem.cells, dtype=np.int64)
        elif skeleton := problem.skeleton:
            self.rows, self.columns = skeleton.rows, skeleton.columns
            self.entries = skeleton.entries
        else:
            raise ValueError("closing lines needs a skeleton")
        self.by_columns = self.columns.argsort(kind="stable")

    def steps(self, number: int) -> int:
        return (_FIRST_STEPS + _STEPS_A_CELL * self.problem.cells) * (1 + number**2 // 2)

    def arguments(self, control: Control) -> tuple[object, ...]:
        return self._arguments(control, 0)

    def run(self, control: Control, number: int, array: Array | None = None) -> Array | None:
        if not self._fits:
            return None
        arguments = self._arguments(control, number)
        if not close_lines(*arguments):
            return None
        problem, desk = self.problem, arguments[-1]
        values = desk.filling.values.take(desk.agenda.step_of)
        orders = (np.arange(len(values)), self.by_columns) if problem.needs_orderings else ()
        return Array(problem.group, problem.shape, self.rows, self.columns, values, *orders)

    def _arguments(
        self, control: Control, number: int
    ) -> tuple[Control, Arithmetic, Stock, Terms, Taste, Desk]:
        problem, group, stock = self.problem, self.group, self.stock
        order, excess = problem.group.order, 0
        if number % 2 == 0 and self._may_lift:
            # In Z the last lines cannot be left with an odd total, which no small values mend.
            sizes = np.minimum(stock.values, order - stock.values)
            group, stock = group._replace(modulus=0), stock._replace(values=sizes)
            excess = order * (int(sizes.sum()) % 2)
        simple = bool(problem.simple or problem.cycles)
        terms = Terms(problem.shape[0], order, simple, excess, _PATIENCE, _JUMP)
        distinct = not problem.signed and len(problem.support.elements) == problem.cells
        taste = (_LOOSE if number % 9 == 4 else _STRICT)._replace(distinct=distinct)
        return control, group, stock, terms, taste, self._desk(self._network(group), stock)

    @property
    def _may_lift(self) -> bool:
        problem = self.problem
        return (
            isinstance(problem.group, CyclicGroup)
            and problem.sum is Sum.ZERO
            and not (problem.integer or problem.signed)
        )

    @cached_property
    def _fits(self) -> bool:
        """A skeleton whose weights are not the problem's holds no solution."""
        return all(
            np.array_equal(np.bincount(lines, minlength=len(weights)), weights)
            for lines, weights in (
                (self.rows, self.problem.row_weights),
                (self.columns, self.problem.column_weights),
            )
        )

    def _network(self, group: Arithmetic) -> Network:
        problem, count = self.problem, len(self.rows)
        cells = np.zeros((count, agenda.CELL_FIELDS), dtype=np.int32)
        members = np.empty(2 * count, dtype=np.int32)
        members[:count], members[count:] = np.arange(count), self.by_columns
        cells[:, agenda.ROW], cells[:, agenda.COLUMN] = self.rows, self.columns + problem.shape[0]
        cells[:, agenda.IN_ROW] = members[:count]
        cells[self.by_columns, agenda.IN_COLUMN] = members[:count] + count
        cells[:, agenda.IS_GIVEN] = self.entries != 0
        cells[:, agenda.ENTRY] = self.entries % group.modulus if group.modulus else self.entries
        if self.signs is not None:
            cells[:, agenda.SIGN] = self.signs
        weights = np.concatenate([[0], problem.row_weights, problem.column_weights])
        targets = np.zeros(len(weights) - 1, dtype=np.int64)
        if problem.row_sums is not None and problem.column_sums is not None:
            targets = np.concatenate([problem.line_sums(side) for side in Side])
        return Network(cells, weights.cumsum(dtype=np.int32), members, targets)

    def _desk(self, network: Network, stock: Stock) -> Desk:
        problem, cells, lines = self.problem, len(network.cells), len(network.targets)
        longest = max(problem.weight_range(side)[1] for side in Side)
        by_size = np.arange(cells, dtype=np.int32)
        if problem.signed:
            negatives = -stock.values if problem.integer else problem.group.negate(stock.values)
            sizes = np.abs(np.minimum(stock.values, negatives))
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
