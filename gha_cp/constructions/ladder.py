"""Shiftable square arrays on 4, 8, ... consecutive diagonals, before verification.

The support, in increasing order, is cut into runs of 2n values, and each run climbs a pair of
diagonals like a ladder. If the values of a run are d apart, it adds -d to every row, d to every
column but the first, and (1 - 2n) d to the first. Every second run is negated, and so cancels the
run before it.
"""

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope
from gha_cp.groups import CyclicGroup

SCOPE = Scope("the diagonal ladder", "sum integer simple cycles skeleton shiftable weak")


def applies(problem: Problem) -> bool:
    (m, n), given, k = problem.shape, problem.skeleton, problem.weight_range(Side.ROW)[1]
    if not (given and given.complete and problem.is_uniform and m == n and k % 4 == 0):
        return False
    # Four entries of different sizes that add up to zero are simple in any order. Eight are not.
    if problem.sum is not Sum.ZERO or (k > 4 and (problem.simple or problem.cycles)):
        return False
    if given.entries.any() or ((given.columns - given.rows) % n).max() >= k:
        return False
    support = problem.support
    if not (isinstance(problem.group, CyclicGroup) and support.is_set):
        return False
    if 2 * support.elements[-1] == problem.group.order:
        return False
    gaps = np.diff(support.elements.reshape(k // 2, 2 * n))
    return bool((gaps == gaps[0, 0]).all())


def build(problem: Problem) -> Array:
    n, k = problem.shape[0], problem.weight_range(Side.ROW)[1]
    rows, diagonals = np.divmod(np.arange(n * k), k)
    runs, is_upper = np.divmod(diagonals, 2)
    rungs = n * runs + (rows + 2 * runs) % n
    signs: Ints = 1 - 2 * ((runs + is_upper) % 2)
    entries = signs * problem.support.elements[2 * rungs + is_upper]
    array = Array(problem.group, problem.shape, rows, (rows + diagonals) % n, entries)
    return array.with_orders(*map(array.natural_order, Side)) if problem.needs_orderings else array
