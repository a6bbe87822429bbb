"""The search for a formula on one residue class."""

from collections import Counter
from itertools import islice

from gha_cp.base.errors import InternalError
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.theorems.finding.admission import Admission
from gha_cp.theorems.finding.core import find_core
from gha_cp.theorems.finding.gadget import find_lows, gadget_block
from gha_cp.theorems.finding.layout import cells_at, family_of, growth_over
from gha_cp.theorems.finding.records import Block, Growth, has_fixed_sums
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.tiling import Outline, find_outline, random_tiles
from gha_cp.theorems.records import Family, Values
from gha_cp.theorems.statement import Statement

# Small gadgets with weight 3 take hundreds of tilings, and large ones a few.
_TILINGS, _CELLS_TILED, _TRIES_OF_A_TILING = 15, 10_000, 4
# By how many copies each attempt's core exceeds the least. A small core makes a short theorem.
_CORE_SIZES = (0, 0, 1, 1, 0, 1, 1, 2, 1, 2, 2, 3, 2, 3, 4, 5, 3, 4, 5, 6)
_LARGEST_CORE, _CORES_LOOKED_AT = 60_000, 16


class ClassSearch:
    """Keeps the outline that last worked, since it suits the other classes too."""

    def __init__(self, statement: Statement, effort: Effort, admission: Admission) -> None:
        self.statement, self.effort, self.admission = statement, effort, admission
        self._outlines: dict[Growth, Outline] = {}
        self._fertile: set[Growth] = set()
        self._barren: set[Growth] = set()

    def family(self, values: Values) -> Family | None:
        """A formula for all but the first few of the values."""
        statement, step = self.statement, values.step
        growth = growth_over(statement, values.first, step)
        if growth is None or (least := self._least_core(values, growth)) is None:
            return None
        for attempt, extra in enumerate(_CORE_SIZES):
            member = least + extra * step
            if values.last is not None and member > values.last:
                return None
            self.admission.require_room_for(growth.cells + cells_at(statement, member))
            base = statement.problem(member)
            if (outline := self._outline(base, growth)) is None:
                return None
            if blocks := self._blocks(outline, base, growth):
                covered = values._replace(first=max(member, values.first))
                family = family_of(statement, covered, member, *blocks)
                if (failure := self.admission.failure(family)) is None:
                    return family
                # Only a sum that must not vanish is left to chance.
                if has_fixed_sums(base) or failure.property != "sum":
                    raise InternalError(f"the checker refuses the finder's formula: {failure}")
            if blocks or attempt % 4 == 3:
                self._outlines.pop(growth, None)
        return None

    def _least_core(self, values: Values, growth: Growth) -> int | None:
        """The first member of the class that has the gadget's cells and passes the conditions."""
        statement, step = self.statement, values.step
        surplus = max(0, cells_at(statement, values.first) - growth.cells)
        lowest = values.first - surplus // growth.cells * step
        members = range(lowest, lowest + _LARGEST_CORE // growth.cells * step, step)
        large = (x for x in members if cells_at(statement, x) >= growth.cells)
        tried = islice(large, _CORES_LOOKED_AT)
        return next((x for x in tried if not obstruction(statement.problem(x))), None)

    def _outline(self, base: Problem, growth: Growth) -> Outline | None:
        # A small gadget has few tilings, so the same ones keep coming up.
        tries: Counter[frozenset[object]] = Counter()
        for _ in range(0 if growth in self._barren else _TILINGS + _CELLS_TILED // growth.cells):
            if growth in self._outlines or self.effort.budget.expired:
                break
            tiles = random_tiles(base, growth, self.effort.random)
            tries[tiling := frozenset(tiles.items())] += 1
            worth_a_try = tiles and tries[tiling] <= _TRIES_OF_A_TILING
            if worth_a_try and (outline := find_outline(base, growth, tiles, self.effort)):
                self._outlines[growth] = outline
                self._fertile.add(growth)
        if growth not in self._fertile:
            self._barren.add(growth)
        return None if self.effort.budget.expired else self._outlines.get(growth)

    def _blocks(
        self, outline: Outline, base: Problem, growth: Growth
    ) -> tuple[Block, Block] | None:
        lows = find_lows(outline, base, growth, self.effort)
        if lows is None:
            return None
        gadget = self._ordered(gadget_block(outline, lows, growth), base, growth)
        if gadget is None:
            del self._outlines[growth]
            return None
        core = find_core(outline, lows, base, growth, self.effort)
        core = core and self._ordered(core, base, growth)
        return (gadget, core) if core else None

    def _ordered(self, block: Block, base: Problem, growth: Growth) -> Block | None:
        if not (base.simple or base.cycles):
            return block
        from gha_cp.theorems.finding.ordering import in_simple_order

        return in_simple_order(block, base, growth, self.effort)
