"""Any problem, as costs on the lines of one array."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Ints, inverse, offsets, stable_order
from gha_cp.core.array import SIDES, Array
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.problem.record import longest_line
from gha_cp.groups import CyclicGroup
from gha_cp.search.annealing.kernels import costs, moves
from gha_cp.search.annealing.kernels.metropolis import (
    COST_FIELDS,
    AnnealingSettings,
    LineCosts,
    anneal,
)
from gha_cp.search.annealing.kernels.state import (
    CELL_FIELDS,
    COLUMN,
    ENTRY_GIVEN,
    FLIPPED,
    NOTHING_GIVEN,
    PLACE_GIVEN,
    ROW,
    SIGN,
    VALUE,
    ArrayState,
)
from gha_cp.search.common.arithmetic import EncodedGroup, Items
from gha_cp.search.common.cells import laid_out
from gha_cp.search.common.control import STEPS_LEFT, Control, Int32s, unset, worklist
from gha_cp.search.common.encoding import NOTHING, keys_of, signs_of, values_of
from gha_cp.search.common.targets import ZEROS, has_targets

# The first attempt is nearly greedy, which is the fastest way through an easy problem.
_GREEDY, _COOLING = (25, 25), (50, 28)
_ENDLESS = 2**62
_SIGN_MOVES = (moves.ANYWHERE, moves.NEGATE, moves.SWITCH)
_SIGN_HEAT, _SIGN_PATIENCE_A_CELL = 30, 2000
_ORDERING_PATIENCE, _ORDERING_PATIENCE_A_CELL = 10_000, 500


class _Arguments(NamedTuple):
    control: Control
    group: EncodedGroup
    support: Items
    rules: costs.Rules
    state: ArrayState
    line_costs: LineCosts
    settings: AnnealingSettings


class Start(NamedTuple):
    """`order` lists the cells row by row and then column by column."""

    rows: Ints
    columns: Ints
    values: Ints
    flipped: Ints
    given: Ints
    order: Ints


def start_from(array: Array, problem: Problem) -> Start:
    natural = problem.needs_natural_orderings
    order = [array.natural_order(side) if natural else array.order(side) for side in SIDES]
    given = np.full(len(array), NOTHING_GIVEN)
    values = values_of(problem, array.entries)
    return Start(array.rows, array.columns, values, array.flipped, given, np.concatenate(order))


def fresh_start(problem: Problem, support: Items) -> Start | None:
    """None if the given cells cannot be completed. A free cell may still lie on a given one."""
    if (cells := laid_out(problem)) is None:
        return None
    rows, columns, entries, is_free = cells
    given = np.select([is_free == 1, entries != 0], [NOTHING_GIVEN, ENTRY_GIVEN], PLACE_GIVEN)
    values = values_of(problem, entries)
    fixed = given == ENTRY_GIVEN
    if (unused := _unused(problem, support, values[fixed])) is None:
        return None
    values[~fixed] = unused
    order = np.concatenate([np.lexsort((columns, rows)), np.lexsort((rows, columns))])
    return Start(rows, columns, values, rows[:0], given, order)


def _unused(problem: Problem, support: Items, used: Ints) -> Ints | None:
    """The support's values less the used ones, or None if it lacks one of these."""
    values = support.values.astype(np.int64)
    keys, wanted = keys_of(problem, values), keys_of(problem, used)
    wanted = np.sort(wanted)
    repeats = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    items = np.searchsorted(keys, wanted) + repeats
    if (items >= len(keys)).any() or (keys[items] != wanted).any():
        return None
    return np.delete(values, items)


class Annealing:
    name = "annealing"
    routine = staticmethod(anneal)
    finishes, helpers = True, ()

    def __init__(self, problem: Problem, group: EncodedGroup, support: Items) -> None:
        self.problem, self.group, self.support = problem, group, support
        self.natural = problem.needs_natural_orderings or problem.alternating
        self.weights = np.concatenate([problem.row_weights, problem.column_weights])
        self.given, self.goals, self.ends = _given(problem), _goals(problem), _ends(problem)

    @cached_property
    def fresh(self) -> Start | None:
        return fresh_start(self.problem, self.support)

    def arguments(self, control: Control) -> tuple[object, ...]:
        """Of the types that `run` passes."""
        return self._arguments(control, Start(*[ZEROS] * len(Start._fields)), True, 0)

    def run(self, control: Control, number: int, array: Array | None) -> Array | None:
        """From nothing, or from an array that lacks only good orderings."""
        start = self.fresh if array is None else start_from(array, self.problem)
        if start is None:
            return None
        arguments = self._arguments(control, start, array is None, number)
        # A small array may have to find its signs and its sums together.
        in_turn = self._signs_matter and self._has_goal and number % 4 != 1
        if not (_signs_then_sums(arguments) if in_turn and array is None else anneal(*arguments)):
            return None
        state, problem = arguments.state, self.problem
        cells = state.cells[:, ROW], state.cells[:, COLUMN] - state.rows, state.cells[:, VALUE]
        flipped = _flipped(problem, state) if problem.weak else None
        across, down = state.order.reshape(2, -1) if problem.needs_orderings else (None, None)
        return Array(problem.group, problem.shape, *cells, across, down, flipped)

    def signed_cells(self, control: Control, number: int) -> tuple[Ints, Ints, Ints] | None:
        """The rows, columns and signs of cells that lack only the right values."""
        if self.fresh is None:
            return None
        call = self._arguments(control, self.fresh, True, number)
        if not _signs_alone(call._replace(rules=call.rules._replace(weak=False))):
            return None
        cells = call.state.cells.astype(np.int64)
        return cells[:, ROW], cells[:, COLUMN] - call.state.rows, cells[:, SIGN]

    def _arguments(self, control: Control, start: Start, scatter: bool, number: int) -> _Arguments:
        count = len(self.weights)
        lines = np.empty((count, COST_FIELDS), dtype=np.int64)
        line_costs = LineCosts(lines, unset(count), worklist(count))
        patience = _ORDERING_PATIENCE + _ORDERING_PATIENCE_A_CELL * self.problem.cells
        heat = _COOLING if number and scatter else _GREEDY
        settings = AnnealingSettings(
            scatter, self._mix(scatter), *heat, _ENDLESS if scatter else patience
        )
        rules, state = self._rules(), self._state(start)
        return _Arguments(control, self.group, self.support, rules, state, line_costs, settings)

    def _state(self, start: Start) -> ArrayState:
        problem, rows = self.problem, self.problem.shape[0]
        homes = stable_order(keys_of(problem, start.values) - self.support.least)
        signs = signs_of(problem, start.values) if self._signs_matter else 1
        cells = np.empty((len(homes), CELL_FIELDS), dtype=np.int32)
        fields = start.rows, start.columns + rows, start.values, signs, 0, inverse(homes)
        for field, column in enumerate((*fields, start.given)):
            cells[:, field] = column
        cells[start.flipped, FLIPPED] = 1
        starts, order = offsets(self.weights).astype(np.int32), start.order.astype(np.int32)
        return ArrayState(
            rows, problem.arrays, self.natural, starts, order, cells, homes.astype(np.int32)
        )

    def _rules(self) -> costs.Rules:
        problem = self.problem
        sums = costs.NONZERO_SUM if problem.sum is Sum.NONZERO else costs.ANY_SUM
        longest = longest_line(problem)
        return costs.Rules(
            order=problem.group.order,
            given=self.given,
            sums=costs.GOAL_SUM if problem.sum is Sum.ZERO or problem.period else sums,
            goals=self.goals,
            simple=bool(problem.simple or problem.cycles),
            cycles=problem.cycles,
            alternating=problem.alternating,
            shiftable=problem.shiftable,
            weak=problem.weak,
            signs_are_kept=False,
            ends=self.ends,
            seen=np.zeros(4 << longest.bit_length(), dtype=np.int64),
        )

    @property
    def _has_goal(self) -> bool:
        return any(has_targets(self.problem, side) for side in SIDES)

    @property
    def _signs_matter(self) -> bool:
        return self.problem.alternating or self.problem.shiftable

    def _mix(self, from_nothing: bool) -> Int32s:
        """How often each kind of move is drawn. One that cannot help is left out."""
        problem = self.problem
        ordered = bool(problem.simple or problem.cycles or not problem.group.is_abelian)
        tight = problem.cells * problem.arrays == problem.shape[0] * problem.shape[1]
        movable = not (tight or (problem.skeleton and problem.skeleton.complete))
        sized = isinstance(problem.group, CyclicGroup)
        entries_matter = self._has_goal or ordered or problem.sum is Sum.NONZERO or problem.signed
        ordering = 4 if from_nothing else 100
        shares = {
            moves.REPAIR: 8 * self._has_goal,
            moves.NUDGE: 8 * (self._has_goal and sized),
            moves.ACROSS: entries_matter,
            moves.ANYWHERE: entries_matter * (1 if self._has_goal else 4),
            moves.NEGATE: 4 if self._signs_matter else 1,
            moves.TWIST: 4 * problem.weak,
            moves.SWITCH: 6 * movable,
            moves.EXCHANGE_LINES: (ordering if ordered else 1)
            * (self.natural and not problem.skeleton),
            moves.REORDER: ordering * (ordered and not self.natural),
        }
        return np.array([*shares], dtype=np.int32).repeat([*shares.values()])


def _signs_then_sums(call: _Arguments) -> bool:
    """Annealed together, a large array would pay for its sums with signs, and stay so."""
    rules, settings = (
        call.rules._replace(signs_are_kept=True),
        call.settings._replace(scatter=False),
    )
    return _signs_alone(call) and anneal(*call._replace(rules=rules, settings=settings))


def _signs_alone(call: _Arguments) -> bool:
    rules = call.rules._replace(given=ZEROS, sums=costs.ANY_SUM, simple=False)
    kinds = (*_SIGN_MOVES, moves.TWIST) if rules.weak else _SIGN_MOVES
    mix = call.settings.mix[np.isin(call.settings.mix, kinds)]
    # Often no signs fit at all, and CP-SAT is waiting to show that.
    steps = int(call.control.gauges[STEPS_LEFT])
    patience = max(_SIGN_PATIENCE_A_CELL * len(call.state.cells), steps // 64)
    settings = AnnealingSettings(True, mix, _SIGN_HEAT, _SIGN_HEAT, patience)
    return anneal(*call._replace(rules=rules, settings=settings))


def _flipped(problem: Problem, state: ArrayState) -> Ints:
    """The cells that their columns read differently."""
    values, flipped = state.cells[:, VALUE].astype(np.int64), state.cells[:, FLIPPED] == 1
    return np.flatnonzero(flipped & (problem.integer or values != problem.group.negate(values)))


def _given(problem: Problem) -> Ints:
    sums = [problem.line_sums(side) for side in SIDES]
    if sums[0] is None and sums[1] is None:
        return ZEROS
    free = [np.full(count, costs.NOT_GIVEN) for count in problem.shape]
    return np.concatenate([b if a is None else a for a, b in zip(sums, free, strict=True)])


def _goals(problem: Problem) -> Int32s:
    """For each sum, one of the asked period: itself, or in Z_v the nearest."""
    if not problem.period:
        return NOTHING
    everything = np.arange(problem.group.order)
    good: Ints = everything[problem.group.periods(everything) == problem.period]
    above = np.searchsorted(good, everything).clip(max=len(good) - 1)
    higher, lower = good[above], good[(above - 1).clip(min=0)]
    nearest: Ints = np.where(everything - lower < higher - everything, lower, higher)
    return nearest.astype(np.int32)


def _ends(problem: Problem) -> Int32s:
    ends = np.zeros((sum(problem.shape) if problem.alternating else 0, 2), dtype=np.int32)
    if frame := problem.frame:
        ends[:, 0], ends[:, 1] = frame.left + frame.top, frame.right + frame.bottom
    return ends
