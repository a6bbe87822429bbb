"""How far a line is from what is asked of it. Costs are integers, so every machine agrees."""

import math
from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import bits_of_single
from gha_cp.search.annealing.kernels.state import ArrayState, side_of, sign_in, value_in
from gha_cp.search.common.arithmetic import EncodedGroup, add, is_cyclic, is_integer, size, subtract
from gha_cp.search.common.control import STAMP, Control, Int32s, below, is_repeated

ANY_SUM, NONZERO_SUM, GOAL_SUM = range(3)
BIT = 256
_FAULT = 2 * BIT
_FORBIDDEN = 1000 * BIT
NOT_GIVEN = -(2**63)


class Rules(NamedTuple):
    """What is asked of each line.

    `given[line]` is its sum or NOT_GIVEN, unless none is given. On other lines `sums` applies.
    With GOAL_SUM, `goals[s]` is a sum near s that will do; with no such table the goal is zero.
    `ends[line]` holds the first and last sign, 0 for any. `seen` is a hash table for partial sums.
    """

    order: int
    given: Ints
    sums: int
    goals: Int32s
    simple: bool
    cycles: bool
    alternating: bool
    shiftable: bool
    weak: bool
    signs_are_kept: bool
    ends: Int32s
    seen: Ints


@hot
def log_cost(number: int) -> int:
    """About BIT times the binary logarithm, read off the bits of a float."""
    return (bits_of_single(number) >> 15) - 127 * BIT


@hot
def is_given(rules: Rules, line: int) -> bool:
    return len(rules.given) > 0 and bool(rules.given[line] != NOT_GIVEN)


@hot
def goal_for(rules: Rules, line: int, total: int) -> int:
    if is_given(rules, line):
        return int(rules.given[line])
    return int(rules.goals[total]) if len(rules.goals) else 0


@hot
def sum_up_to(group: EncodedGroup, state: ArrayState, line: int, stop: int) -> int:
    total, side = 0, side_of(state, line)
    for slot in range(state.starts[line], stop):
        total = add(group, total, value_in(group, state, side, state.order[slot]))
    return total


@hot
def line_cost(
    control: Control, group: EncodedGroup, rules: Rules, state: ArrayState, line: int
) -> tuple[int, int, int]:
    """The cost, the sum, and a slot at which a sign or a partial sum repeats, or -1."""
    total = sum_up_to(group, state, line, state.starts[line + 1])
    cost, fault = sum_cost(group, rules, line, total), -1
    if rules.alternating:
        count, fault = _sign_faults(control, rules, state, line)
        cost += count * (_FORBIDDEN if rules.signs_are_kept else _FAULT)
    if rules.shiftable:
        cost += _surplus(state, line) * (_FORBIDDEN if rules.signs_are_kept else _FAULT)
    if rules.simple:
        count, slot = _repeated_sums(control, group, rules, state, line, total)
        cost, fault = cost + count * _FAULT, max(fault, slot)
    return cost, total, fault


@hot
def sum_cost(group: EncodedGroup, rules: Rules, line: int, total: int) -> int:
    if rules.sums != GOAL_SUM and not is_given(rules, line):
        return _FAULT * (rules.sums == NONZERO_SUM and total == 0)
    defect = subtract(group, total, goal_for(rules, line, total))
    if is_cyclic(group):
        # Small defects cancel more often than large ones. This is linear up to 4, then logarithmic.
        return 4 * (log_cost(4 + size(group, defect)) - 2 * BIT)
    return log_cost(rules.order) // 2 * (defect != 0)


@hot
def _surplus(state: ArrayState, line: int) -> int:
    """How many signs must change to leave as many of one kind as of the other."""
    total, side = 0, side_of(state, line)
    for slot in range(state.starts[line], state.starts[line + 1]):
        total += sign_in(state, side, state.order[slot])
    return (abs(total) + 1) // 2


@kernel
def _sign_faults(control: Control, rules: Rules, state: ArrayState, line: int) -> tuple[int, int]:
    count, fault, last = 0, -1, state.starts[line + 1] - 1
    previous = -rules.ends[line, 0]
    for slot in range(state.starts[line], last + 1):
        sign = sign_in(state, side_of(state, line), state.order[slot])
        wrong = (sign == previous) + (slot == last and sign == -rules.ends[line, 1])
        if wrong:
            count += wrong
            fault = slot if below(control, count) < wrong else fault
        previous = sign
    return count, fault


@kernel
def _repeated_sums(
    control: Control, group: EncodedGroup, rules: Rules, state: ArrayState, line: int, total: int
) -> tuple[int, int]:
    """A simple walk may end where it began. For cycles, its last vertex is its first anyway."""
    control.gauges[STAMP] += 1
    stamp = control.gauges[STAMP] << 32
    residue = total % rules.order
    step = math.gcd(residue, rules.order) if rules.cycles and is_cyclic(group) else residue
    count, fault, partial, last = 0, -1, 0, state.starts[line + 1] - 1
    is_repeated(rules.seen, stamp)
    for slot in range(state.starts[line], last + (residue != 0 and not rules.cycles)):
        partial = add(
            group, partial, value_in(group, state, side_of(state, line), state.order[slot])
        )
        if is_integer(group):
            partial += rules.order * ((partial < 0) - (partial >= rules.order))
        vertex = _least_in_coset(group, partial, step) if rules.cycles else partial
        if is_repeated(rules.seen, stamp + vertex):
            count += 1
            fault = slot if below(control, count) == 0 else fault
    return count, fault


@hot
def _least_in_coset(group: EncodedGroup, element: int, step: int) -> int:
    if is_cyclic(group):
        return element % step
    least, moved = element, add(group, step, element)
    while moved != element:
        least, moved = min(least, moved), add(group, step, moved)
    return least
