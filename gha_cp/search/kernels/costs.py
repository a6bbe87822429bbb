"""How far a line is from what is asked of it. Costs are integers, so every machine agrees."""

import math
from typing import NamedTuple

import numpy as np

from gha_cp.indexing import Ints
from gha_cp.search.compiling import hot, kernel
from gha_cp.search.kernels.arithmetic import Arithmetic, add, is_cyclic, is_integer, size, subtract
from gha_cp.search.kernels.control import STAMP, Control, Int32s, below
from gha_cp.search.kernels.grid import SIGN, VALUE, Grid

ANY_SUM, NONZERO_SUM, GOAL_SUM = range(3)
BIT = 256
_FAULT = 2 * BIT
_FORBIDDEN = 1000 * BIT


class Rules(NamedTuple):
    """What is asked of each line.

    With GOAL_SUM, `goals[s]` is a sum near s that will do; with no such table the goal is zero.
    `ends[line]` holds the first and last sign, 0 for any. `seen` is a hash table for partial sums.
    """

    order: int
    sums: int
    goals: Int32s
    simple: bool
    cycles: bool
    alternating: bool
    signs_are_kept: bool
    ends: Int32s
    seen: Ints


@hot
def log_cost(number: int) -> int:
    """About BIT times the binary logarithm, read off the bits of a float."""
    return int(np.float32(number).view(np.int32) >> 15) - 127 * BIT


@hot
def goal_for(rules: Rules, total: int) -> int:
    return int(rules.goals[total]) if len(rules.goals) else 0


@hot
def sum_of_slots(group: Arithmetic, grid: Grid, start: int, stop: int) -> int:
    total = 0
    for slot in range(start, stop):
        total = add(group, total, grid.cells[grid.order[slot], VALUE])
    return total


@hot
def line_cost(
    control: Control, group: Arithmetic, rules: Rules, grid: Grid, line: int
) -> tuple[int, int, int]:
    """The cost, the sum, and a slot at which a sign or a partial sum repeats, or -1."""
    total = sum_of_slots(group, grid, grid.starts[line], grid.starts[line + 1])
    cost, fault = sum_cost(group, rules, total), -1
    if rules.alternating:
        count, fault = _sign_faults(control, rules, grid, line)
        cost += count * (_FORBIDDEN if rules.signs_are_kept else _FAULT)
    if rules.simple:
        count, slot = _repeated_sums(control, group, rules, grid, line, total)
        cost, fault = cost + count * _FAULT, max(fault, slot)
    return cost, total, fault


@hot
def sum_cost(group: Arithmetic, rules: Rules, total: int) -> int:
    if rules.sums != GOAL_SUM:
        return _FAULT * (rules.sums == NONZERO_SUM and total == 0)
    defect = subtract(group, total, goal_for(rules, total))
    if is_cyclic(group):
        # Small defects cancel more often than large ones. This is linear up to 4, then logarithmic.
        return 4 * (log_cost(4 + size(group, defect)) - 2 * BIT)
    return log_cost(rules.order) // 2 * (defect != 0)


@kernel
def _sign_faults(control: Control, rules: Rules, grid: Grid, line: int) -> tuple[int, int]:
    count, fault, last = 0, -1, grid.starts[line + 1] - 1
    previous = -rules.ends[line, 0]
    for slot in range(grid.starts[line], last + 1):
        sign = grid.cells[grid.order[slot], SIGN]
        wrong = (sign == previous) + (slot == last and sign == -rules.ends[line, 1])
        if wrong:
            count += wrong
            fault = slot if below(control, count) < wrong else fault
        previous = sign
    return count, fault


@kernel
def _repeated_sums(
    control: Control, group: Arithmetic, rules: Rules, grid: Grid, line: int, total: int
) -> tuple[int, int]:
    """A simple walk may end where it began. For cycles, its last vertex is its first anyway."""
    control.gauges[STAMP] += 1
    stamp = control.gauges[STAMP] << 32
    residue = total % rules.order
    step = math.gcd(residue, rules.order) if rules.cycles and is_cyclic(group) else residue
    count, fault, partial, last = 0, -1, 0, grid.starts[line + 1] - 1
    _is_repeated(rules.seen, stamp)
    for slot in range(grid.starts[line], last + (residue != 0 and not rules.cycles)):
        partial = add(group, partial, grid.cells[grid.order[slot], VALUE])
        if is_integer(group):
            partial += rules.order * ((partial < 0) - (partial >= rules.order))
        vertex = _least_in_coset(group, partial, step) if rules.cycles else partial
        if _is_repeated(rules.seen, stamp + vertex):
            count += 1
            fault = slot if below(control, count) == 0 else fault
    return count, fault


@hot
def _least_in_coset(group: Arithmetic, element: int, step: int) -> int:
    if is_cyclic(group):
        return element % step
    least, moved = element, add(group, step, element)
    while moved != element:
        least, moved = min(least, moved), add(group, step, moved)
    return least


@hot
def _is_repeated(seen: Ints, key: int) -> bool:
    """Insert a key. Its high half is a stamp, so that older keys count as free places."""
    place = ((key & 0xFFFFFFFF) * 0x61C88647 >> 16) & (len(seen) - 1)
    while seen[place] >> 32 == key >> 32:
        if seen[place] == key:
            return True
        place = (place + 1) & (len(seen) - 1)
    seen[place] = key
    return False
