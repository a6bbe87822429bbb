"""The search for a formula on one residue class."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import gcd

from gha_cp.base.errors import InternalError
from gha_cp.base.indexing import Ints
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.theorems import checker
from gha_cp.theorems.expressions import Linear
from gha_cp.theorems.finding.chaining import Chain
from gha_cp.theorems.finding.checking import PartChecker
from gha_cp.theorems.finding.core import find_chain_core, find_core, left_over
from gha_cp.theorems.finding.gadget import find_lows, gadget_block
from gha_cp.theorems.finding.layout import (
    cells_at,
    family_of,
    family_of_runs,
    growth_over,
    least_period,
    renumbered,
)
from gha_cp.theorems.finding.ranking import Orderings
from gha_cp.theorems.finding.records import AffineBlock, Growth, Joining, has_fixed_sums
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.tiling import TiledGadget, linked, random_tiles, tiled_gadget
from gha_cp.theorems.finding.tridiagonal import tridiagonal_gadgets
from gha_cp.theorems.records import ArrayFamily, Values
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.tours import with_places

# Small gadgets with weight 3 take hundreds of tilings, and large ones a few.
_TILINGS, _CELLS_TILED, _TRIES_OF_A_TILING = 15, 10_000, 4
# By how many copies each attempt's core exceeds the least. A small core makes a short theorem.
_CORE_SIZES = (0, 0, 1, 1, 0, 1, 1, 2, 1, 2, 2, 3, 2, 3, 4, 5, 3, 4, 5, 6)
# On diagonals the least core is often found. On three, one attempt tries every gadget.
_SIZES_ON_DIAGONALS = {Joining.DIAGONALS: (0, 0, 0, *_CORE_SIZES), Joining.TWO_HALVES: (0, 1, 2)}
_LARGEST_CORE, _CORES_LOOKED_AT = 60_000, 16
# Most chained gadgets are dropped before any core is looked for, so an attempt draws many.
_GADGETS_DRAWN, _CORES_OF_AN_ATTEMPT = 40, 2
# Lines in natural order are simple only by chance.
_TIMES_IF_NATURAL = 5


class GadgetSearch:
    """Keeps the tiled gadget that last worked, since it suits the other classes too."""

    def __init__(
        self, statement: Statement, effort: Effort, part_checker: PartChecker, joining: Joining
    ) -> None:
        self.statement, self.effort, self.part_checker = statement, effort, part_checker
        self.joining = joining
        self._kept: dict[Growth, TiledGadget] = {}
        self._has_gadget: dict[Growth, bool] = {}

    def period(self, values: Values) -> int | None:
        return least_period(self.statement, values, self.joining)

    def family(self, values: Values) -> ArrayFamily | None:
        """A formula for all but the first few of the values."""
        statement = self.statement
        if not (self.joining.is_diagonal and statement.rows == statement.columns):
            return self._with_one_copy_a_step(values)
        # A square has its shortest formula, and its most easily found, in terms of its side.
        ((weight, lines),) = statement.rows
        sides = Values(lines.at(values.first), int(lines.slope * values.step))
        band = ((weight, Linear(Fraction(0), Fraction(1))),)
        square = replace(statement, values=(sides,), rows=band, columns=band)
        search = GadgetSearch(square, self.effort, PartChecker(square, self.effort), self.joining)
        search._kept, search._has_gadget = self._kept, self._has_gadget
        period = gcd(sides.step, search.period(Values(sides.first)) or 0)
        if (family := search._with_one_copy_a_step(sides._replace(step=period))) is None:
            return None
        skipped = -((sides.first - family.values.first) // sides.step)
        covered = values._replace(first=values.first + skipped * values.step)
        if values.last is not None and covered.first > values.last:
            return None
        family = renumbered(family, sides._replace(first=lines.at(covered.first)))
        if failure := self.part_checker.failure(family := family._replace(values=covered)):
            raise InternalError(f"the checker refuses the finder's formula: {failure}")
        return family

    def _with_one_copy_a_step(self, values: Values) -> ArrayFamily | None:
        statement, step = self.statement, values.step
        growth = growth_over(statement, values.first, step, self.joining)
        if growth is None or (least := self._least_core(values, growth)) is None:
            return None
        attempt = self._separate if self.joining is Joining.NONE else self._chained
        for number, extra in enumerate(_SIZES_ON_DIAGONALS.get(self.joining, _CORE_SIZES)):
            member = least + extra * step
            if values.last is not None and member > values.last:
                return None
            self.part_checker.require_room_for(growth.cells + cells_at(statement, member))
            if family := attempt(values, member, growth):
                return family
            if self.effort.budget.expired or self._has_gadget.get(growth) is False:
                return None
            if number % 4 == 3:
                self._kept.pop(growth, None)
        return None

    def _least_core(self, values: Values, growth: Growth) -> int | None:
        """The first member of the class that has the gadget's cells and passes the conditions."""
        statement, step = self.statement, values.step
        surplus = max(0, cells_at(statement, values.first) - growth.cells)
        lowest = values.first - surplus // growth.cells * step
        members = range(lowest, lowest + _LARGEST_CORE // growth.cells * step, step)
        large = (x for x in members if cells_at(statement, x) >= growth.cells)
        if self.joining.is_diagonal:
            large = (
                x for x in large if cells_at(statement, x) >= growth.rows[0] * growth.columns[0]
            )
        tried = islice(large, _CORES_LOOKED_AT)
        return next((x for x in tried if not obstruction(statement.problem(x))), None)

    def _tiled(self, base: Problem, growth: Growth) -> TiledGadget | None:
        # A small gadget has few tilings, so the same ones keep coming up.
        tries: Counter[frozenset[object]] = Counter()
        for _ in range(self._has_gadget.get(growth, 1) * (_TILINGS + _CELLS_TILED // growth.cells)):
            if growth in self._kept or self.effort.budget.expired:
                break
            tiles = random_tiles(base, growth, self.effort.random)
            tries[tiling := frozenset(tiles.items())] += 1
            worth_a_try = tiles and tries[tiling] <= _TRIES_OF_A_TILING
            if worth_a_try and (tiled := tiled_gadget(base, growth, tiles, self.effort)):
                self._kept[growth] = tiled
        self._has_gadget.setdefault(growth, growth in self._kept)
        return None if self.effort.budget.expired else self._kept.get(growth)

    def _separate(self, values: Values, member: int, growth: Growth) -> ArrayFamily | None:
        """Copies that are arrays by themselves, and `member` as the core."""
        base, effort = self.statement.problem(member), self.effort
        if (tiled := self._tiled(base, growth)) is None:
            return None
        if (lows := find_lows(tiled, base, growth, effort)) is None:
            return None
        if (gadget := self._ordered(gadget_block(tiled, lows, growth), base, growth)) is None:
            del self._kept[growth]
            return None
        core = find_core(left_over(tiled, lows, base, growth), base, growth, effort)
        if not (core := core and self._ordered(core, base, growth)):
            return None
        family = family_of(self.statement, Values(member, values.step), gadget, core)
        family = renumbered(family, values._replace(first=max(member, values.first)))
        if (failure := self.part_checker.failure(family)) is None:
            return family
        # Only a sum that must not vanish is left to chance.
        if has_fixed_sums(base) or failure.property != "sum":
            raise InternalError(f"the checker refuses the finder's formula: {failure}")
        del self._kept[growth]
        return None

    def _ordered(self, block: AffineBlock, base: Problem, growth: Growth) -> AffineBlock | None:
        if not (base.simple or base.cycles):
            return block
        from gha_cp.theorems.finding.ordering import in_simple_order

        return in_simple_order(block, base, growth, self.effort)

    def _chained(self, values: Values, member: int, growth: Growth) -> ArrayFamily | None:
        """Copies that reach into the next ones, and a core with as many rows as `member`."""
        base, effort = self.statement.problem(member), self.effort
        for chain, left in self._chains(base, growth):
            if effort.budget.expired:
                break
            orderings = Orderings(chain, effort)
            if not orderings.order_gadget():
                self._kept.pop(growth, None)
                continue
            core = find_chain_core(left, chain, effort)
            if core is not None and (ranked := orderings.ranked(core)):
                return self._from_its_least(values, member, orderings.copies, *ranked)
        return None

    def _chains(self, base: Problem, growth: Growth) -> Iterator[tuple[Chain, Ints]]:
        """Each with the values that its copies leave."""
        if self.joining is Joining.TWO_HALVES:
            for gadget, left in tridiagonal_gadgets(base, growth, self.effort.random):
                for between in range(2, base.shape[0] - 1):
                    chain = Chain(base, growth, gadget, between)
                    if not chain.can_close(left):
                        break
                    yield chain, left
            return
        cores, times = 0, _TIMES_IF_NATURAL if base.needs_natural_orderings else 1
        for _ in range(times * _GADGETS_DRAWN):
            if cores == times * _CORES_OF_AN_ATTEMPT:
                return
            if (tiled := self._tiled(base, growth)) is None:
                return
            if self.joining is Joining.FEW_CELLS:
                tiled = linked(tiled, self.effort.random)
            if (lows := find_lows(tiled, base, growth, self.effort)) is not None:
                chain = Chain(base, growth, gadget_block(tiled, lows, growth))
                if chain.can_close(left := left_over(tiled, lows, base, growth)):
                    yield chain, left
                    cores += growth in self._kept
            if self.joining is Joining.DIAGONALS:
                self._kept.pop(growth, None)

    def _from_its_least(
        self, values: Values, member: int, sure: int, gadget: Ints, core: Ints
    ) -> ArrayFamily | None:
        """The formula from where it holds. It may do so with fewer than the `sure` copies."""
        step, problem = values.step, self.statement.checked
        family = family_of_runs(Values(member, step), gadget, core)
        family = renumbered(family, Values(member + sure * step, step))
        if problem.compatible:
            try:
                family = ArrayFamily.from_dict(problem, with_places(problem, family.to_dict())[-1])
            except (checker.Failure, checker.Malformed):  # the tour is not the same for every p
                return None
        proved_from = family.values.first
        spare = min(count // more for (count, more), _ in family.blocks if more)
        first = max(proved_from - spare * step, member, values.first)
        while values.last is None or first <= values.last:
            earlier = renumbered(family, values._replace(first=first))
            if (failure := self.part_checker.failure(earlier)) is None:
                return earlier
            if failure.value is None or failure.value >= proved_from:
                raise InternalError(f"the checker refuses the finder's formula: {failure}")
            first = failure.value + step
        return None
