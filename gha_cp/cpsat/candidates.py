"""The sets of entries that could make up a line, listed for the block and staged models."""

from itertools import permutations
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import Bools, Ints
from gha_cp.core.problem import Problem, Sum
from gha_cp.cpsat.draft import Draft, Term
from gha_cp.cpsat.orderings import start_is_immaterial
from gha_cp.cpsat.sums import is_allowed
from gha_cp.groups import CyclicGroup

_MOST_SUBSETS = 300_000
_MOST_ORDERINGS = 120
_MOST_TABLE_ROWS = 10_000
_HEAVIEST_TABLE = 6
_MOST_ORDERED_LINES = 2_000_000


class OfferedEntries(NamedTuple):
    """Entries on offer. Each uses up an item, and a line takes at most one from each owner.

    `owners` does not decrease.
    """

    entries: Ints
    items: Ints
    owners: Ints


def lines_need_orderings(problem: Problem) -> bool:
    """Whether a line by itself can fail for want of an ordering."""
    sum_has_order = not problem.group.is_abelian and problem.asks_sums
    return bool(problem.simple or problem.cycles or sum_has_order)


def list_blocks(problem: Problem, stock: OfferedEntries, weight: int, most: int) -> Ints | None:
    """Rows of indices into the stock, or None if they would be more than `most`.

    Every line of a solution is among them, so a model built on them may refute.
    """
    if weight > 1 and (targets := _few_targets(problem)) is not None:
        blocks = _joined_halves(problem, stock, weight, targets, most)
    elif (blocks := _subsets(stock, weight)) is not None and problem.group.is_abelian:
        blocks = blocks[is_allowed(problem, _sums(problem, stock.entries[blocks]))]
    if blocks is None:
        return None
    if problem.shiftable:
        blocks = blocks[2 * (stock.entries[blocks] > 0).sum(axis=1) == weight]
    if lines_need_orderings(problem):
        blocks = blocks[_may_have_ordering(problem, stock.entries[blocks])]
    return blocks if len(blocks) <= most else None


def add_line_table(draft: Draft, problem: Problem, entries: list[Term]) -> None:
    """List the lines that have a suitable ordering, or add nothing if they are many."""
    if (
        len(entries) > _HEAVIEST_TABLE
        or prod(len(entry.values) for entry in entries) > _MOST_SUBSETS
    ):
        return
    grids = np.meshgrid(*(entry.values for entry in entries))
    lines = np.column_stack([grid.ravel() for grid in grids])
    if problem.group.is_abelian:
        lines = lines[is_allowed(problem, _sums(problem, lines))]
    if len(lines := lines[_may_have_ordering(problem, lines)]) <= _MOST_TABLE_ROWS:
        draft.table([entry.variable for entry in entries], lines)


def _few_targets(problem: Problem) -> list[int] | None:
    """The sums that a line may have, where they are few and need no ordering."""
    group = problem.group
    if group.is_abelian and problem.sum is Sum.ZERO:
        return [0]
    if group.is_abelian and problem.period and group.order <= _MOST_SUBSETS:
        targets = np.flatnonzero(is_allowed(problem, np.arange(group.order)))
        return targets.tolist() if len(targets) <= 16 else None
    return None


def _subsets(stock: OfferedEntries, size: int) -> Ints | None:
    next_owner = np.searchsorted(stock.owners, stock.owners, side="right")
    subsets = np.arange(len(stock.owners))[:, None]
    for _ in range(size - 1):
        starts = next_owner[subsets[:, -1]]
        counts = len(next_owner) - starts
        if counts.sum() > _MOST_SUBSETS:
            return None
        subsets = np.column_stack([subsets.repeat(counts, axis=0), _ranges(starts, counts)])
    return subsets


def _joined_halves(
    problem: Problem, stock: OfferedEntries, weight: int, targets: list[int], most: int
) -> Ints | None:
    """Meet in the middle: a second half has the missing sum, and later owners than the first."""
    first, second = _subsets(stock, weight // 2), _subsets(stock, weight - weight // 2)
    if first is None or second is None:
        return None
    span = int(stock.owners.max(initial=0)) + 1
    keys = _sums(problem, stock.entries[second]) * span + stock.owners[second[:, 0]]
    order = np.argsort(keys, kind="stable")
    keys, sums = keys[order], _sums(problem, stock.entries[first])
    joined = [np.zeros((0, weight), dtype=np.int64)]
    for target in targets:
        group = problem.group
        missing = -sums if problem.integer else group.add(group.negate(sums), np.array(target))
        starts = np.searchsorted(keys, missing * span + stock.owners[first[:, -1]], side="right")
        counts = np.searchsorted(keys, (missing + 1) * span) - starts
        if counts.sum() + sum(map(len, joined)) > most:
            return None
        halves = first.repeat(counts, axis=0), second[order[_ranges(starts, counts)]]
        joined.append(np.column_stack(halves))
    return np.concatenate(joined)


def _ranges(starts: Ints, counts: Ints) -> Ints:
    shifts: Ints = (starts + counts - counts.cumsum()).repeat(counts)
    return np.arange(len(shifts)) + shifts


def _sums(problem: Problem, lines: Ints) -> Ints:
    sums = np.zeros(len(lines), dtype=np.int64)
    for entries in lines.T:
        sums = sums + entries if problem.integer else problem.group.add(sums, entries)
    return sums


def _may_have_ordering(problem: Problem, lines: Ints) -> Bools:
    """False where no ordering does. All are kept when the orderings are too many to try."""
    weight, fixed = lines.shape[1], int(start_is_immaterial(problem))
    tries = factorial(min(weight - fixed, 10))
    if tries > _MOST_ORDERINGS or tries * len(lines) > _MOST_ORDERED_LINES:
        return np.ones(len(lines), dtype=bool)
    elements, found = lines % problem.group.order, np.zeros(len(lines), dtype=bool)
    for rest in permutations(range(fixed, weight)):
        if not len(waiting := np.flatnonzero(~found)):
            break
        partial_sums = elements[waiting][:, [*range(fixed), *rest]]
        for t in range(1, weight):
            partial_sums[:, t] = problem.group.add(partial_sums[:, t - 1], partial_sums[:, t])
        found[waiting] = _is_right_walk(problem, partial_sums)
    return found


def _is_right_walk(problem: Problem, partial_sums: Ints) -> Bools:
    group, totals = problem.group, partial_sums[:, -1:]
    right = np.ones(len(totals), dtype=bool)
    if not group.is_abelian:
        right &= is_allowed(problem, totals[:, 0])
    if problem.simple or problem.cycles:
        right &= partial_sums[:, :-1].all(axis=1) & _are_distinct(partial_sums)
    if problem.cycles and isinstance(group, CyclicGroup):
        right &= _are_distinct(partial_sums % np.gcd(totals, group.order))
    elif problem.cycles:
        least = moved = partial_sums
        # Equal after any number of steps means the same coset, so stopping early loses no line.
        for _ in range(min(int(group.periods(totals[:, 0]).max()), _MOST_ORDERINGS) - 1):
            moved = group.add(totals, moved)
            least = np.minimum(least, moved)
        right &= _are_distinct(least)
    return right


def _are_distinct(rows: Ints) -> Bools:
    return np.asarray(np.diff(np.sort(rows, axis=1), axis=1).all(axis=1))
