"""The tour that steps along a row, then along a column (Section 7), in any array, weak or not.

In a weak array it turns back at each flipped cell: from there on it reads every ordering the other
way. So it goes round a vertex of the developed faces, corner by corner. Its states are c for cell c
going forward, and N + c going backward. Each tour then comes twice, once in each direction.
"""

from collections.abc import Iterator

import numpy as np

from gha_cp.base.indexing import Ints, cycle_labels, cyclic_successors, inverse, orbit
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.violation import Violation


def turning_cells(array: Array) -> Ints:
    """The flipped cells, less those of an involution, which both its lines read alike."""
    if not len(array.flipped):
        return array.flipped
    elements = array.entries[array.flipped] % array.group.order
    return array.flipped.compress(elements != array.group.negate(elements))


def landings(array: Array) -> Ints:
    """The state after stepping onto a cell in each state. No state is backward if none turns."""
    size, turning = len(array), turning_cells(array)
    states = np.arange(2 * size if len(turning) else size)
    states[turning] += size
    states[turning + size] -= size
    return states


def state_steps(successors: Ints, landing: Ints) -> Ints:
    """One step along the lines of a side, from each state."""
    if len(landing) == len(successors):
        return successors
    return landing.take(np.concatenate([successors, inverse(successors) + len(successors)]))


def tour_steps(array: Array) -> list[Ints]:
    """The `state_steps` of the rows and of the columns, under the array's orderings."""
    landing = landings(array)
    return [state_steps(cyclic_successors(array.order(s), array.weights(s)), landing) for s in Side]


def check_compatible(array: Array) -> Iterator[Violation]:
    """There is just one tour."""
    along_row, along_column = tour_steps(array)
    steps, size = along_column.take(along_row), len(array)
    if size and orbit(steps, size)[1:].all():
        return
    cycles = np.count_nonzero(cycle_labels(steps) == np.arange(len(steps)))
    cycles //= 1 + (len(steps) > size)
    yield Violation("compatible", f"the orderings compose to {cycles} cycles, not one")
