"""The order in which the cells of a skeleton are filled.

Lines are closed one at a time, and a line's last entry follows from the others. A line with few
open cells has few ways to close, so the order is built backward from a dense core: the next line
is always the one that crosses most of those already ranked.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.kernels.chain import AFTER, append, make_empty, unlink
from gha_cp.search.kernels.control import Control, Int32s, below, shuffle

# Columns of `Network.cells`. A sign is 0 where it is free, and an entry unless it is given.
ROW, COLUMN, IN_ROW, IN_COLUMN, SIGN, ENTRY = range(6)
CELL_FIELDS = 6
# Columns of `Agenda.lines`. The line of rank 0 is closed last, and RANKED lists the lines by rank.
RANK, RANKED, OPEN_CELLS, REGION = range(4)
LINE_FIELDS = 4
# Columns of `Agenda.steps`. A step adds its entry to two or four sums, numbered in TALLY onward.
# The first two are its lines', and OPEN onward counts the cells that these still lack afterwards.
CELL, SOURCE, TALLIES, TALLY, OPEN = 0, 1, 2, 3, 7
STEP_FIELDS = 9
# A step's SOURCE is the line whose sum settles its entry, or one of these.
CHOSEN, GIVEN = -1, -2
_NOT_YET = -1


class Network(NamedTuple):
    """A skeleton. Lines are numbered rows first.

    Line l has the cells `members[starts[l]:starts[l + 1]]` in natural order, and must add up to
    `targets[l]`. A cell's IN_ROW and IN_COLUMN are its two places in `members`.
    """

    cells: Int32s
    starts: Int32s
    members: Int32s
    targets: Ints


class Agenda(NamedTuple):
    """`links` and `scratch` are working space."""

    steps: Int32s
    step_of: Int32s
    lines: Int32s
    links: Int32s
    scratch: Int32s


@hot
def crossing(network: Network, line: int, cell: int) -> int:
    return widened(network.cells[cell, ROW]) + widened(network.cells[cell, COLUMN]) - line


@kernel
def rank_lines(control: Control, network: Network, agenda: Agenda) -> None:
    """From a random line. Ties go to the line that has waited longest, so all sides keep pace."""
    lines, links, count = agenda.lines, agenda.links, len(agenda.lines)
    # The queue with the head `count + c` holds the lines that cross c ranked ones.
    queues = agenda.scratch
    for head in range(count, len(links)):
        make_empty(links, head)
    root = below(control, count)
    for place in range(count):
        lines[place, RANK], queues[place] = _NOT_YET, count
        append(links, count, (root + place) % count)
    best = count
    for rank in range(count):
        while links[best, AFTER] == best:
            best -= 1
        line = links[best, AFTER]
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


@kernel
def list_steps(control: Control, network: Network, agenda: Agenda) -> None:
    """The given cells, then the others line by line. A settled cell comes as soon as it can."""
    lines, count = agenda.lines, 0
    for line in range(len(lines)):
        lines[line, OPEN_CELLS] = network.starts[line + 1] - network.starts[line]
    for cell in range(len(network.cells)):
        agenda.step_of[cell] = _NOT_YET
        if network.cells[cell, ENTRY]:
            count = _add_step(network, agenda, count, cell, GIVEN)
    for line in range(len(lines)):
        count = _settle(network, agenda, count, line)
    for rank in range(len(lines) - 1, -1, -1):
        line = lines[rank, RANKED]
        for place in range(_shuffle_open_cells(control, network, agenda, line)):
            cell = agenda.scratch[place]
            if agenda.step_of[cell] == _NOT_YET:
                count = _add_step(network, agenda, count, cell, CHOSEN)
                count = _settle(network, agenda, count, crossing(network, line, cell))
                count = _settle(network, agenda, count, line)


@kernel
def _add_step(network: Network, agenda: Agenda, step: int, cell: int, source: int) -> int:
    steps = agenda.steps
    steps[step, CELL], steps[step, SOURCE], agenda.step_of[cell] = cell, source, step
    for side in range(2):
        line = network.cells[cell, side]
        agenda.lines[line, OPEN_CELLS] -= 1
        steps[step, TALLY + side], steps[step, OPEN + side] = line, agenda.lines[line, OPEN_CELLS]
    return step + 1


@hot
def _settle(network: Network, agenda: Agenda, count: int, line: int) -> int:
    """List a line's one open cell, which may leave one in the crossing line, and so on."""
    while agenda.lines[line, OPEN_CELLS] == 1:
        place = network.starts[line]
        while agenda.step_of[network.members[place]] != _NOT_YET:
            place += 1
        count = _add_step(network, agenda, count, network.members[place], line)
        line = crossing(network, line, network.members[place])
    return count


@hot
def _shuffle_open_cells(control: Control, network: Network, agenda: Agenda, line: int) -> int:
    """Put them in `scratch`, and count them.

    In any fixed order the last cells would always pay for the first, and the sums would swing ever
    wider. The very last is not chosen, so it goes to the crossing line that can bear most.
    """
    cells, count, soonest, soonest_rank = agenda.scratch, 0, 0, -1
    for place in range(network.starts[line], network.starts[line + 1]):
        cell = network.members[place]
        if agenda.step_of[cell] == _NOT_YET:
            rank = agenda.lines[crossing(network, line, cell), RANK]
            if rank > soonest_rank:
                soonest, soonest_rank = count, rank
            cells[count] = cell
            count += 1
    if count:
        cells[soonest], cells[count - 1] = cells[count - 1], cells[soonest]
        shuffle(control, cells, 0, count - 1)
    return count
