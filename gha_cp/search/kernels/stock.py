"""The support as numbered items, and the index that finds a value among them."""

from typing import NamedTuple

from gha_cp.jit.marks import hot
from gha_cp.search.kernels.arithmetic import Arithmetic, size
from gha_cp.search.kernels.control import Int32s


class Stock(NamedTuple):
    """Items are sorted by key: the absolute value, or when `signed` the value itself.

    The items with key `least` + x are `first[x]` up to `first[x + 1]`. When the keys are just
    1..N there is no such table, which saves a cache miss at every step.
    """

    values: Int32s
    first: Int32s
    signed: bool
    least: int


@hot
def items_for(stock: Stock, group: Arithmetic, value: int) -> tuple[int, int]:
    """The first item that is the value, up to sign where signs are free, and how many are."""
    key = (value if stock.signed else size(group, value)) - stock.least
    if len(stock.first) == 0:
        return key, int(0 <= key < len(stock.values))
    if not 0 <= key < len(stock.first) - 1:
        return 0, 0
    return int(stock.first[key]), int(stock.first[key + 1]) - int(stock.first[key])
