"""How the members of a residue class are put together from a core and copies of a gadget."""

from collections.abc import Iterator
from dataclasses import dataclass

from gha_cp.core.array import Side
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.theorems import records
from gha_cp.theorems.expressions import Linear
from gha_cp.theorems.finding.records import Block, Growth
from gha_cp.theorems.records import Family, Values
from gha_cp.theorems.statement import Statement

LARGEST_GADGET = 10_000
# Checking that the classes leave out no value takes the square of their number.
MOST_CLASSES = 1000


@dataclass(frozen=True)
class _Band:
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
    return None


def _grows_with_the_cells(statement: Statement) -> bool:
    """Whether t/N is constant. Otherwise t divides v for only finitely many values."""
    at_zero = sum(weight.constant * lines.constant for weight, lines in statement.rows)
    slope = sum(w.slope * n.constant + w.constant * n.slope for w, n in statement.rows)
    return statement.relative.constant * slope == statement.relative.slope * at_zero


def least_period(statement: Statement, values: Values) -> int | None:
    """The least multiple of the values' step over which the array grows by a possible gadget."""
    for step in range(values.step, (MOST_CLASSES + 1) * values.step, values.step):
        growth = growth_over(statement, values.first, step)
        if growth and growth.cells > LARGEST_GADGET:
            return None
        if growth and _is_possible(statement, values.first, step, growth):
            return step
    return None


def growth_over(statement: Statement, member: int, step: int) -> Growth | None:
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
    return Growth(rows, columns, int(statement.relative.slope * step), lengthened)


def cells_at(statement: Statement, member: int) -> int:
    """0 for a member in which some size is not positive."""
    bands = [_bands(statement, side, member, 0) for side in Side]
    sizes = [size for side in bands for band in side for size in (band.weight, band.lines)]
    if min(sizes) < 1 or _whole(statement.relative, member) < 1:
        return 0
    return sum(band.weight * band.lines for band in bands[0])


def family_of(
    statement: Statement, values: Values, base: int, gadget: Block, core: Block
) -> Family:
    """The formula for `values`, given the member `base` that is the core alone."""
    copies = (values.first - base) // values.step
    bands = [_bands(statement, side, base, values.step) for side in Side]
    blocks = []
    for block, repeats in ((core, (1, 0)), (gadget, (copies, 1))):
        rows, columns = (list(_numbers(side, copies, block is gadget)) for side in bands)
        fields = block.rows, block.columns, block.slopes, block.steps, block.constants
        runs = [
            (*rows[row], *columns[column], constant + slope * copies, slope, step)
            for row, column, slope, step, constant in sorted(
                zip(*(field.tolist() for field in fields), strict=True)
            )
        ]
        blocks.append(records.Block(repeats, runs))
    return Family(values, blocks)


def _numbers(bands: list[_Band], copies: int, in_gadget: bool) -> Iterator[tuple[int, int, int]]:
    """Each line's number at first, and what the next member and the next copy add to it."""
    first, drift = 1, 0
    for band in bands:
        if in_gadget and not band.more_weight:
            start = first + band.lines
            yield from ((start + line, drift, band.more_lines) for line in range(band.more_lines))
        else:
            yield from ((first + line, drift, 0) for line in range(band.lines))
        first += band.lines + copies * band.more_lines
        drift += band.more_lines


def _bands(statement: Statement, side: Side, member: int, step: int) -> list[_Band]:
    return [
        _Band(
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
    return not obstruction(Problem(growth.rows, growth.columns, sum="any"))


def _keeps_the_sums(growth: Growth, left_out: int, period: int) -> bool:
    """A copy may change neither the parity of the support's total nor the track of v/P."""
    if growth.cells % 4 or growth.order % (2 * period) or growth.relative % period:
        return False
    if growth.relative:
        return growth.track_length * sum(growth.tracks) % 2 == 0
    return growth.order // left_out * sum(range((left_out + 1) // 2)) % 2 == 0
