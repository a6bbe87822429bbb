"""How the members of a residue class are put together from a core and copies of a gadget."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.theorems.expressions import Linear
from gha_cp.theorems.finding.records import AffineBlock, Growth, Joining
from gha_cp.theorems.records import ArrayFamily, RunBlock, Values
from gha_cp.theorems.statement import Statement

LARGEST_GADGET = 10_000
# Checking that the classes leave out no value takes the square of their number.
MOST_CLASSES = 1000
# With more, a core on diagonals takes longer to find than a large gadget does.
_MOST_DIAGONALS = 20
_WHY_NO_JOINING = (
    "for diagonals or a tour, the finder takes only constant weights and zero sums without "
    "alternating signs; for diagonals, or a tour in natural order, it also needs a fixed t"
)


@dataclass(frozen=True)
class _EqualLines:
    """Lines of one weight, and what a copy adds. It lengthens them or brings new ones."""

    weight: int
    lines: int
    more_weight: int
    more_lines: int

    @property
    def gadget_weights(self) -> tuple[int, ...]:
        if self.more_weight:
            return (self.more_weight,) * self.lines
        return (self.weight,) * self.more_lines


def why_no_gadget(statement: Statement) -> str | None:
    """Why copies of a gadget cannot make these arrays, whatever its size."""
    sides = statement.rows, statement.columns
    slopes = [(weight.slope, lines.slope) for side in sides for weight, lines in side]
    lengthening = [any(weight.slope for weight, _ in side) for side in sides]
    if statement.cycles and statement.sum != "zero" and not statement.period:
        return "cycles are decided only for a zero sum or a period"
    if statement.relative.slope < 0 or min(map(min, slopes)) < 0 or not any(map(any, slopes)):
        return "the finder takes only arrays that grow with the parameter"
    if all(lengthening) or any(map(all, slopes)):
        return "the finder takes only fixed weights, or a fixed number of lines that grow longer"
    if any(lengthening) and (statement.simple or statement.cycles or statement.alternating):
        return "simplicity, cycles and alternating signs are decided only for fixed weights"
    if statement.relative.slope and not _grows_with_the_cells(statement):
        return "the finder takes only a t that is fixed, or proportional to the number of cells"
    return None if joinings(statement) else _WHY_NO_JOINING


def joinings(statement: Statement) -> list[Joining]:
    """The ways to join the copies that suit a statement. The first gives the shortest formulas."""
    (weight, lines), *others = statement.rows
    uniform = not others and len(statement.columns) == 1 and lines.slope and not weight.slope
    can_chain = uniform and statement.sum == "zero" and not statement.alternating
    square = statement.rows == statement.columns
    # In natural order, only a line of up to 5 entries is sure to be simple.
    natural = statement.simple in ("natural", "global") and weight.constant > 5
    needed = statement.skeleton or (square and natural and statement.compatible)
    ways = []
    if can_chain and not statement.relative.slope:
        if square and weight.constant == 3 and statement.relative[0] == statement.multiplicity == 1:
            ways.append(Joining.TWO_HALVES)
        elif needed or (square and not natural and 3 < weight.constant <= _MOST_DIAGONALS):
            ways.append(Joining.DIAGONALS)
    if not (statement.skeleton or statement.compatible):
        ways.append(Joining.NONE)
    elif can_chain and not (statement.skeleton or natural):
        ways.append(Joining.FEW_CELLS)
    return ways


def _grows_with_the_cells(statement: Statement) -> bool:
    """Whether t/N is constant. Otherwise t divides v for only finitely many values."""
    at_zero = sum(weight.constant * lines.constant for weight, lines in statement.rows)
    slope = sum(w.slope * n.constant + w.constant * n.slope for w, n in statement.rows)
    return statement.relative.constant * slope == statement.relative.slope * at_zero


def least_period(statement: Statement, values: Values, joining: Joining) -> int | None:
    """The least multiple of the values' step over which the array grows by a possible gadget."""
    for step in range(values.step, (MOST_CLASSES + 1) * values.step, values.step):
        growth = growth_over(statement, values.first, step, joining)
        if growth and growth.cells > LARGEST_GADGET:
            return None
        if growth and _is_possible(statement, values.first, step, growth):
            return step
    return None


def growth_over(
    statement: Statement, member: int, step: int, joining: Joining = Joining.NONE
) -> Growth | None:
    """None if a size does not grow by a whole number."""
    sizes = [size for side in (statement.rows, statement.columns) for band in side for size in band]
    if any((size.slope * step).denominator > 1 for size in [*sizes, statement.relative]):
        return None
    sides = [_bands(statement, side, member, step) for side in Side]
    rows, columns = (sum((band.gadget_weights for band in side), ()) for side in sides)
    lengthened = tuple(
        sum(((bool(band.more_weight),) * len(band.gadget_weights) for band in side), ())
        for side in sides
    )
    relative = int(statement.relative.slope * step)
    return Growth(rows, columns, relative, lengthened, statement.multiplicity, joining)


def cells_at(statement: Statement, member: int) -> int:
    """0 for a member in which some size is not positive."""
    bands = [_bands(statement, side, member, 0) for side in Side]
    sizes = [size for side in bands for band in side for size in (band.weight, band.lines)]
    if min(sizes) < 1 or _whole(statement.relative, member) < 1:
        return 0
    return sum(band.weight * band.lines for band in bands[0])


def family_of(
    statement: Statement, values: Values, gadget: AffineBlock, core: AffineBlock
) -> ArrayFamily:
    """The formula for separate copies. The first of the values is the core alone."""
    bands = [_bands(statement, side, values.first, values.step) for side in Side]
    tables = []
    for block in (gadget, core):
        rows, columns = (np.array(list(_numbers(side, block is gadget))) for side in bands)
        entries = np.column_stack([block.constants, block.slopes, block.steps])
        tables.append(np.stack([rows[block.rows], columns[block.columns], entries], axis=1))
    return family_of_runs(values, *tables)


def family_of_runs(values: Values, gadget: Ints, core: Ints) -> ArrayFamily:
    """The same from tables of runs, whose rows and columns count from 0."""
    blocks = []
    for table, repeats in ((core, (1, 0)), (gadget, (0, 1))):
        runs = table.copy()
        runs[:, :2, 0] += 1
        blocks.append(RunBlock(repeats, sorted(runs.reshape(len(runs), -1).tolist())))
    return ArrayFamily(values, blocks)


def renumbered(family: ArrayFamily, values: Values) -> ArrayFamily:
    """The same formula, for values that begin elsewhere in its class, or take longer steps."""
    first, step, _ = family.values
    later, stride, blocks = (values.first - first) // step, values.step // step, []
    for (count, more), runs in family.blocks:
        moved = [list(run) for run in runs]
        for run in moved:
            run[::3] = [x + later * y for x, y in zip(run[::3], run[1::3], strict=True)]
            run[1::3] = [stride * y for y in run[1::3]]
        blocks.append(RunBlock((count + later * more, stride * more), moved))
    return ArrayFamily(values, blocks)


def _numbers(bands: list[_EqualLines], in_gadget: bool) -> Iterator[tuple[int, int, int]]:
    """Each line's number at first, and what the next member and the next copy add to it."""
    first = drift = 0
    for band in bands:
        if in_gadget and not band.more_weight:
            start = first + band.lines
            yield from ((start + line, drift, band.more_lines) for line in range(band.more_lines))
        else:
            yield from ((first + line, drift, 0) for line in range(band.lines))
        first += band.lines
        drift += band.more_lines


def _bands(statement: Statement, side: Side, member: int, step: int) -> list[_EqualLines]:
    return [
        _EqualLines(
            _whole(weight, member),
            _whole(lines, member),
            int(weight.slope * step),
            int(lines.slope * step),
        )
        for weight, lines in (statement.rows if side is Side.ROW else statement.columns)
    ]


def _whole(size: Linear, member: int) -> int:
    return int(size.constant + size.slope * member)


def _is_possible(statement: Statement, member: int, step: int, growth: Growth) -> bool:
    """The elements left out must fall between tiles, and the weights must have a skeleton."""
    left_out = growth.relative or _whole(statement.relative, member)
    if growth.relative % 2 or growth.order % left_out or not (growth.rows and growth.columns):
        return False
    if growth.cells % statement.multiplicity:
        return False
    # A single tour needs the cells and the lines to have opposite parities in every member.
    if statement.compatible and (growth.cells - len(growth.rows) - len(growth.columns)) % 2:
        return False
    if statement.sum == "zero" or statement.period:
        bands = [band for side in Side for band in _bands(statement, side, member, step)]
        # With weight 3 the steps of many lines could not all cancel, and here it is a choice.
        if any(0 < band.more_weight < 4 for band in bands):
            return False
        # A checkerboard of signs splits the odd doubled midpoints into four sets of one even sum.
        is_full = growth.cells == len(growth.rows) * len(growth.columns)
        if statement.alternating and is_full and growth.cells % 8:
            return False
        if not _keeps_the_sums(growth, left_out, statement.period or 1):
            return False
    if growth.joining.is_diagonal:
        return True
    return not obstruction(Problem(growth.rows, growth.columns, sum="any"))


def _keeps_the_sums(growth: Growth, left_out: int, period: int) -> bool:
    """A copy may change neither the parity of the support's total nor the track of v/P."""
    if growth.cells % 4 or growth.order % (2 * period) or growth.relative % period:
        return False
    if growth.multiplicity % 2 == 0:  # only v/2 can fill an odd number of cells
        return growth.order % 4 == 0
    if growth.relative:
        return growth.track_length * sum(growth.tracks) % 2 == 0
    return growth.order // left_out * sum(range((left_out + 1) // 2)) % 2 == 0
