"""A problem's group and support as the kernels take them, and the way back."""

import numpy as np
from numpy.typing import NDArray

from gha_cp.base.indexing import Ints, offsets
from gha_cp.core.problem import Problem
from gha_cp.groups import CyclicGroup, DirectProduct, Group, PermutationGroup
from gha_cp.groups.dihedral import InvertingExtension
from gha_cp.search.common import arithmetic
from gha_cp.search.common.arithmetic import EncodedGroup, Items

_LARGEST_TABULATED = 1024
_LARGEST_INDEX = 50_000_000
NOTHING = np.zeros(0, dtype=np.int32)
NO_SIGNS = np.zeros(0, dtype=np.int8)


def refusal(problem: Problem) -> str | None:
    """Why the kernels cannot hold the problem, if they cannot."""
    group = problem.group
    if group.order >= 2**30 or (problem.period and group.order > _LARGEST_INDEX):
        return "its group is too large"
    if (
        group.order > _LARGEST_INDEX
        and np.ptp(keys_of(problem, problem.support.elements)) > _LARGEST_INDEX
    ):
        return "its support is spread too thinly"
    return None


def encoded_group(problem: Problem) -> EncodedGroup:
    group = problem.group
    if isinstance(group, CyclicGroup):
        return EncodedGroup(0 if problem.integer else group.order, None, NOTHING)
    # A small product is faster from one table than factor by factor.
    split = isinstance(group, DirectProduct) and group.order > _LARGEST_TABULATED // 4
    factors = group.factors[::-1] if split and isinstance(group, DirectProduct) else (group,)
    rows, tables, used = [], [NOTHING], 0
    for factor in factors:
        kind, size, extra, table = _described(factor)
        if table is not None:
            extra = used + factor.order
            tables += [
                part.astype(np.int32) for part in (factor.negate(np.arange(factor.order)), table)
            ]
            used = extra + len(table)
        rows.append((kind, factor.order, size, extra))
    return EncodedGroup(group.order, np.array(rows, dtype=np.int64), np.concatenate(tables))


def encoded_support(problem: Problem) -> Items:
    group, support = problem.group, problem.support
    if (
        isinstance(group, CyclicGroup)
        and not problem.signed
        and support.elements[-1] == len(support.elements) == problem.cells
    ):
        return Items(support.elements.astype(np.int32), NOTHING, False, 1)
    values = support.multiset()
    if problem.integer and isinstance(group, CyclicGroup):
        values = group.signed(values)
    keys = keys_of(problem, values)
    least = int(keys.min())
    first = offsets(np.bincount(keys - least)).astype(np.int32)
    values = values[np.argsort(keys, kind="stable")]
    return Items(values.astype(np.int32), first, problem.signed, least)


def values_of(problem: Problem, entries: Ints) -> Ints:
    """An array's entries as the kernels hold them."""
    return entries.copy() if problem.integer else entries % problem.group.order


def keys_of(problem: Problem, values: Ints) -> Ints:
    """What the support is sorted by."""
    if problem.signed:
        return values
    return np.abs(values) if problem.integer else np.minimum(values, problem.group.negate(values))


def signs_of(problem: Problem, values: Ints) -> Ints:
    if problem.integer:
        return np.sign(values)
    if problem.signed:
        return np.where(values < problem.group.negate(values), 1, -1)
    return np.where(np.isin(values, problem.support.elements), 1, -1)


def sign_table(problem: Problem) -> NDArray[np.int8]:
    """The sign of each element, or 0 for an involution. Integers need no table."""
    if problem.integer:
        return NO_SIGNS
    elements = np.arange(problem.group.order)
    signs = signs_of(problem, elements) * (elements != problem.group.negate(elements))
    return np.array(signs, dtype=np.int8)


def _described(group: Group) -> tuple[int, int, int, Ints | None]:
    if isinstance(group, CyclicGroup):
        return arithmetic.CYCLIC, 0, 0, None
    if isinstance(group, InvertingExtension):
        return arithmetic.INVERTING, group.rotations, group.square, None
    if isinstance(group, PermutationGroup) and group.order > _LARGEST_TABULATED // 4:
        return arithmetic.PERMUTATIONS, group.degree, 0, group.images.ravel().astype(np.int64)
    everything = np.arange(group.order)
    return arithmetic.TABLE, 0, 0, group.add(everything[:, None], everything).ravel()
