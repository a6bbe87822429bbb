"""Groups of lines that an agenda closes apart from each other.

A band is closed along two fronts, which meet only at the end. A region's row sums less its column
sums change only in the cells that it shares with other regions. So this balance has to be set
right where the fronts part: the small entries where they meet could not mend it. The balance of
region r is kept as the sum numbered r after those of the lines.
"""

from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.kernels.agenda import (
    RANK,
    RANKED,
    REGION,
    TALLIES,
    TALLY,
    Agenda,
    Network,
    crossing,
)

_NONE = -1


@kernel
def mark_regions(network: Network, agenda: Agenda, apart: bool) -> None:
    """The components of the middle half of the ranks, grown to both ends. Without `apart`, one."""
    lines, steps, count = agenda.lines, agenda.steps, len(agenda.lines)
    low, high = count // 4, count - count // 4
    for line in range(count):
        lines[line, REGION] = _NONE if apart else 0
    if apart:
        for rank in range(low, high):
            if lines[lines[rank, RANKED], REGION] == _NONE:
                _flood(network, agenda, lines[rank, RANKED], low, high)
        for rank in range(low - 1, -1, -1):
            _join_neighbour(network, agenda, lines[rank, RANKED], 1)
        for rank in range(high, count):
            _join_neighbour(network, agenda, lines[rank, RANKED], -1)
    for step in range(len(steps)):
        for side in range(2):
            steps[step, TALLY + 2 + side] = count + lines[steps[step, TALLY + side], REGION]
        steps[step, TALLIES] = 2 if steps[step, TALLY + 2] == steps[step, TALLY + 3] else 4


@hot
def _flood(network: Network, agenda: Agenda, first: int, low: int, high: int) -> None:
    lines, stack, count = agenda.lines, agenda.scratch, 1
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
def _join_neighbour(network: Network, agenda: Agenda, line: int, direction: int) -> None:
    """Of the crossing lines with a region, follow the one ranked furthest in that direction."""
    lines, furthest = agenda.lines, widened(line)
    for place in range(network.starts[line], network.starts[line + 1]):
        other = crossing(network, line, network.members[place])
        is_further = direction * (lines[other, RANK] - lines[furthest, RANK]) > 0
        if is_further and lines[other, REGION] != _NONE:
            furthest = other
    lines[line, REGION] = line if furthest == line else lines[furthest, REGION]
