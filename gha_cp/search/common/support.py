"""The support as numbered items, and the index that finds a value among them."""

from typing import NamedTuple

from gha_cp.jit.marks import hot
from gha_cp.search.common.arithmetic import EncodedGroup, size
from gha_cp.search.common.control import Int32s


class EncodedSupport(NamedTuple):
    """Items are sorted by key: the absolute value, or when `signed` the value itself.

    The items with key `least` + x are `first[x]` up to `first[x + 1]`. When the keys are just
    1..N there is no such table, which saves a cache miss at every step.
    """

    values: Int32s
    first: Int32s
    signed: bool
    least: int


@hot
def items_for(support: EncodedSupport, group: EncodedGroup, value: int) -> tuple[int, int]:
    """The first item that is the value, up to sign where signs are free, and how many are."""
    key = (value if support.signed else size(group, value)) - support.least
    if len(support.first) == 0:
        return key, int(0 <= key < len(support.values))
    if not 0 <= key < len(support.first) - 1:
        return 0, 0
    return int(support.first[key]), int(support.first[key + 1]) - int(support.first[key])
