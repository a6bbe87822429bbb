"""The order in which the cells of a skeleton are filled.

Lines are closed one at a time, and a line's last entry follows from the others. A line with few
open cells has few ways to close, so the order is built backward from a dense core: the next line
is always the one that crosses most of those already ranked.

Lines that are closed apart from the others form a region.
A band is closed along two fronts, which meet only at the end. A region's row sums less its column
sums change only in the cells that it shares with other regions. So this balance has to be set
right where the fronts part: the small entries where they meet could not mend it. The balance of
region r is kept as the sum numbered r after those of the lines.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.backtracking.kernels.pool import AFTER, append, make_empty, unlink
from gha_cp.search.common.control import Control, Int32s, below, shuffle

# Columns of `Network.cells`. A sign is 0 where it is free, and an entry unless it is given.
ROW, COLUMN, IN_ROW, IN_COLUMN, SIGN, ENTRY = range(6)
CELL_FIELDS = 6
# Columns of `FillOrder.lines`. The line of rank 0 closes last, and RANKED lists the lines by rank.
RANK, RANKED, OPEN_CELLS, REGION = range(4)
LINE_FIELDS = 4
# Columns of `FillOrder.steps`. A step adds its entry to two or four sums, numbered in TALLY onward.
# The first two are its lines', and OPEN onward counts the cells that these still lack afterwards.
CELL, SOURCE, TALLIES, TALLY, OPEN = 0, 1, 2, 3, 7
STEP_FIELDS = 9
# A step's SOURCE is the line whose sum settles its entry, or one of these.
CHOSEN, GIVEN = -1, -2
_NOT_YET = _NONE = -1
_CORE = 24


class Network(NamedTuple):
    """A skeleton. Lines are numbered rows first.

    Line l has the cells `members[starts[l]:starts[l + 1]]` in natural order, and must add up to
    `targets[l]`. A cell's IN_ROW and IN_COLUMN are its two places in `members`.
    """

    cells: Int32s
    starts: Int32s
    members: Int32s
    targets: Ints


class FillOrder(NamedTuple):
    """`links` and `scratch` are working space."""

    steps: Int32s
    step_of: Int32s
    lines: Int32s
    links: Int32s
    scratch: Int32s


@hot
def crossing(network: Network, line: int, cell: int) -> int:
    return widened(network.cells[cell, ROW]) + widened(network.cells[cell, COLUMN]) - line


@hot
def rank_lines(control: Control, network: Network, fill_order: FillOrder, roots: int) -> None:
    """From the one of so many random lines that has the densest core around it."""
    count = len(fill_order.lines)
    root, densest = below(control, count), 0
    for _ in range(roots - 1):
        other = below(control, count)
        density = _rank_from(network, fill_order, other, min(count, _CORE))
        if density > densest:
            root, densest = other, density
    _rank_from(network, fill_order, root, count)


@kernel
def _rank_from(network: Network, fill_order: FillOrder, root: int, ranks: int) -> int:
    """Ties go to the line that has waited longest, so all sides keep pace.

    Returns the number of cells in which ranked lines cross, the earlier ones weighted more.
    """
    lines, links, count = fill_order.lines, fill_order.links, len(fill_order.lines)
    # The queue with the head `count + c` holds the lines that cross c ranked ones.
    queues = fill_order.scratch
    for head in range(count, len(links)):
        make_empty(links, head)
    for place in range(count):
        lines[place, RANK], queues[place] = _NOT_YET, count
        append(links, count, (root + place) % count)
    best, density = count, 0
    for rank in range(ranks):
        while links[best, AFTER] == best:
            best -= 1
        line, density = links[best, AFTER], density + (best - count) * (ranks - rank)
        unlink(links, line)
        lines[line, RANK], lines[rank, RANKED] = rank, line
        for place in range(network.starts[line], network.starts[line + 1]):
            cell = network.members[place]
            other = crossing(network, line, cell)
            if lines[other, RANK] == _NOT_YET and not network.cells[cell, ENTRY]:
                unlink(links, other)
                queues[other] += 1
                append(links, queues[other], other)
                best = max(best, queues[other])
    return density


@kernel
def list_steps(control: Control, network: Network, fill_order: FillOrder) -> None:
    """The given cells, then the others line by line. A settled cell comes as soon as it can."""
    lines, count = fill_order.lines, 0
    for line in range(len(lines)):
        lines[line, OPEN_CELLS] = network.starts[line + 1] - network.starts[line]
    for cell in range(len(network.cells)):
        fill_order.step_of[cell] = _NOT_YET
        if network.cells[cell, ENTRY]:
            count = _add_step(network, fill_order, count, cell, GIVEN)
    for line in range(len(lines)):
        count = _settle(network, fill_order, count, line)
    for rank in range(len(lines) - 1, -1, -1):
        line = lines[rank, RANKED]
        for place in range(_shuffle_open_cells(control, network, fill_order, line)):
            cell = fill_order.scratch[place]
            if fill_order.step_of[cell] == _NOT_YET:
                count = _add_step(network, fill_order, count, cell, CHOSEN)
                count = _settle(network, fill_order, count, crossing(network, line, cell))
                count = _settle(network, fill_order, count, line)


@kernel
def _add_step(network: Network, fill_order: FillOrder, step: int, cell: int, source: int) -> int:
    steps = fill_order.steps
    steps[step, CELL], steps[step, SOURCE], fill_order.step_of[cell] = cell, source, step
    for side in range(2):
        line = network.cells[cell, side]
        fill_order.lines[line, OPEN_CELLS] -= 1
        steps[step, TALLY + side] = line
        steps[step, OPEN + side] = fill_order.lines[line, OPEN_CELLS]
    return step + 1


@hot
def _settle(network: Network, fill_order: FillOrder, count: int, line: int) -> int:
    """List a line's one open cell, which may leave one in the crossing line, and so on."""
    while fill_order.lines[line, OPEN_CELLS] == 1:
        place = network.starts[line]
        while fill_order.step_of[network.members[place]] != _NOT_YET:
            place += 1
        count = _add_step(network, fill_order, count, network.members[place], line)
        line = crossing(network, line, network.members[place])
    return count


@hot
def _shuffle_open_cells(
    control: Control, network: Network, fill_order: FillOrder, line: int
) -> int:
    """Put them in `scratch`, and count them.

    In any fixed order the last cells would always pay for the first, and the sums would swing ever
    wider. The very last is not chosen, so it goes to the crossing line that can bear most.
    """
    cells, count, soonest, soonest_rank = fill_order.scratch, 0, 0, -1
    for place in range(network.starts[line], network.starts[line + 1]):
        cell = network.members[place]
        if fill_order.step_of[cell] == _NOT_YET:
            rank = fill_order.lines[crossing(network, line, cell), RANK]
            if rank > soonest_rank:
                soonest, soonest_rank = count, rank
            cells[count] = cell
            count += 1
    if count:
        cells[soonest], cells[count - 1] = cells[count - 1], cells[soonest]
        shuffle(control, cells, 0, count - 1)
    return count


@kernel
def mark_regions(network: Network, fill_order: FillOrder, apart: bool) -> None:
    """The components of the middle half of the ranks, grown to both ends. Without `apart`, one."""
    lines, steps, count = fill_order.lines, fill_order.steps, len(fill_order.lines)
    low, high = count // 4, count - count // 4
    for line in range(count):
        lines[line, REGION] = _NONE if apart else 0
    if apart:
        for rank in range(low, high):
            if lines[lines[rank, RANKED], REGION] == _NONE:
                _flood(network, fill_order, lines[rank, RANKED], low, high)
        for rank in range(low - 1, -1, -1):
            _join_neighbour(network, fill_order, lines[rank, RANKED], 1)
        for rank in range(high, count):
            _join_neighbour(network, fill_order, lines[rank, RANKED], -1)
    for step in range(len(steps)):
        for side in range(2):
            steps[step, TALLY + 2 + side] = count + lines[steps[step, TALLY + side], REGION]
        steps[step, TALLIES] = 2 if steps[step, TALLY + 2] == steps[step, TALLY + 3] else 4


@hot
def _flood(network: Network, fill_order: FillOrder, first: int, low: int, high: int) -> None:
    lines, stack, count = fill_order.lines, fill_order.scratch, 1
    stack[0] = lines[first, REGION] = first
    while count:
        count -= 1
        line = stack[count]
        for place in range(network.starts[line], network.starts[line + 1]):
            other = crossing(network, line, network.members[place])
            if lines[other, REGION] == _NONE and low <= lines[other, RANK] < high:
                lines[other, REGION], stack[count] = first, other
                count += 1


@kernel
def _join_neighbour(network: Network, fill_order: FillOrder, line: int, direction: int) -> None:
    """Of the crossing lines with a region, follow the one ranked furthest in that direction."""
    lines, furthest = fill_order.lines, widened(line)
    for place in range(network.starts[line], network.starts[line + 1]):
        other = crossing(network, line, network.members[place])
        is_further = direction * (lines[other, RANK] - lines[furthest, RANK]) > 0
        if is_further and lines[other, REGION] != _NONE:
            furthest = other
    lines[line, REGION] = line if furthest == line else lines[furthest, REGION]
