"""The group and the support. A value is an element's number or, over Z, an integer."""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.search.common.control import Int32s

# A row of `EncodedGroup.factors`. SIZE is a number of rotations or a degree. EXTRA is the power of
# a that equals b^2, or where the factor's sums or permutations start in `tables`, just after its
# negatives.
KIND, ORDER, SIZE, EXTRA = range(4)
CYCLIC, INVERTING, TABLE, PERMUTATIONS = range(4)


class EncodedGroup(NamedTuple):
    """Z when `modulus` is 0, else Z_modulus; or a product of `factors`, least significant first.

    Numba compiles the case of no factors apart, with the other branch removed.
    """

    modulus: int
    factors: Ints | None
    tables: Int32s


@hot
def add(group: EncodedGroup, left: int, right: int) -> int:
    return _add(group.modulus, group.factors, group.tables, left, right)


@hot
def negate(group: EncodedGroup, value: int) -> int:
    return _negate(group.modulus, group.factors, group.tables, value)


@hot
def subtract(group: EncodedGroup, left: int, right: int) -> int:
    return add(group, left, negate(group, right))


@hot
def is_cyclic(group: EncodedGroup) -> bool:
    """Z or Z_v: sums commute, and values have sizes."""
    return group.factors is None


@hot
def is_integer(group: EncodedGroup) -> bool:
    return is_cyclic(group) and group.modulus == 0


@hot
def size(group: EncodedGroup, value: int) -> int:
    """The absolute value: the lesser of a value and its negative."""
    return abs(value) if is_integer(group) else min(value, negate(group, value))


@hot
def _add(modulus: int, factors: Ints | None, tables: Int32s, left: int, right: int) -> int:
    if factors is None:
        total = left + right
        return total - modulus if total >= modulus else total
    return _add_by_factors(factors, tables, left, right)


@hot
def _negate(modulus: int, factors: Ints | None, tables: Int32s, value: int) -> int:
    if factors is None:
        return modulus - value if value else 0
    return _negate_by_factors(factors, tables, value)


@kernel
def _add_by_factors(factors: Ints, tables: Int32s, left: int, right: int) -> int:
    total, stride = 0, 1
    for f in range(len(factors)):
        kind, order, n = factors[f, KIND], factors[f, ORDER], factors[f, SIZE]
        x, y = left, right
        if f + 1 < len(factors):
            x, y, left, right = left % order, right % order, left // order, right // order
        if kind == CYCLIC:
            part = x + y - order * (x + y >= order)
        elif kind == INVERTING:
            e, g = x >= n, y >= n
            part = ((x - y if e else x + y) + factors[f, EXTRA] * (e and g)) % n + n * (e != g)
        elif kind == TABLE:
            part = tables[factors[f, EXTRA] + x * order + y]
        else:
            part = _compose(tables, factors[f, EXTRA], order, n, x, y)
        total += part * stride
        stride *= order
    return total


@kernel
def _negate_by_factors(factors: Ints, tables: Int32s, value: int) -> int:
    total, stride = 0, 1
    for f in range(len(factors)):
        kind, order, n = factors[f, KIND], factors[f, ORDER], factors[f, SIZE]
        x = value
        if f + 1 < len(factors):
            x, value = value % order, value // order
        if kind == CYCLIC:
            part = order - x if x else 0
        elif kind == INVERTING:
            part = -x % n if x < n else (x + factors[f, EXTRA]) % n + n
        else:
            part = tables[factors[f, EXTRA] - order + x]
        total += part * stride
        stride *= order
    return total


@kernel
def _compose(tables: Int32s, start: int, order: int, degree: int, x: int, y: int) -> int:
    """Bisect the sorted permutations for x followed by y."""
    low, high = 0, order - 1
    while low < high:
        middle = (low + high) // 2
        difference = 0
        for point in range(degree):
            image = tables[start + y * degree + tables[start + x * degree + point]]
            difference = image - tables[start + middle * degree + point]
            if difference:
                break
        if difference > 0:
            low = middle + 1
        else:
            high = middle
    return low


class Items(NamedTuple):
    """Items are sorted by key: the absolute value, or when `signed` the value itself.

    The items with key `least` + x are `first[x]` up to `first[x + 1]`. When the keys are just
    1..N there is no such table, which saves a cache miss at every step.
    """

    values: Int32s
    first: Int32s
    signed: bool
    least: int


@hot
def items_for(support: Items, group: EncodedGroup, value: int) -> tuple[int, int]:
    """The first item that is the value, up to sign where signs are free, and how many are."""
    key = (value if support.signed else size(group, value)) - support.least
    if len(support.first) == 0:
        return key, int(0 <= key < len(support.values))
    if not 0 <= key < len(support.first) - 1:
        return 0, 0
    return int(support.first[key]), int(support.first[key + 1]) - int(support.first[key])
