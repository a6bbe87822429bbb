"""The items of the support that no cell holds yet. They come back in the opposite order."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gha_cp.jit.marks import hot, kernel
from gha_cp.search.common.arithmetic import EncodedGroup, Items, items_for, size
from gha_cp.search.common.control import Int32s

# Columns of a table of circular doubly linked lists. A list's head is one more member.
BEFORE, AFTER = range(2)
Floats = NDArray[np.float32]
_SQUARE_ROOTS = 10


@hot
def make_empty(links: Int32s, head: int) -> None:
    links[head, BEFORE] = links[head, AFTER] = head


@hot
def append(links: Int32s, head: int, member: int) -> None:
    links[member, BEFORE], links[member, AFTER] = links[head, BEFORE], head
    relink(links, member)


@hot
def unlink(links: Int32s, member: int) -> None:
    before, after = links[member, BEFORE], links[member, AFTER]
    links[before, AFTER], links[after, BEFORE] = after, before


@hot
def relink(links: Int32s, member: int) -> None:
    """Undo the latest `unlink`."""
    links[links[member, BEFORE], AFTER] = links[links[member, AFTER], BEFORE] = member


class Pool(NamedTuple):
    """Before step s, the unused items are `items[s:]`. `links` chains them by size.

    `used` counts the copies in use at each value's first item.
    """

    by_size: Int32s
    items: Int32s
    places: Int32s
    used: Int32s
    links: Int32s
    logarithms: Floats


@kernel
def tabulate_logarithms(group: EncodedGroup, support: Items, pool: Pool) -> None:
    """By square roots, which round alike on every machine."""
    for item in range(len(pool.items)):
        root = size(group, support.values[item]) + 0.5
        for _ in range(_SQUARE_ROOTS):
            root = math.sqrt(root)
        pool.logarithms[item] = (root - 1) * (1 << _SQUARE_ROOTS)


@kernel
def refill(pool: Pool) -> None:
    head = len(pool.items)
    make_empty(pool.links, head)
    for item in range(head):
        pool.items[item] = pool.places[item] = item
        pool.used[item] = 0
        append(pool.links, head, pool.by_size[item])


@hot
def first_unused(group: EncodedGroup, support: Items, pool: Pool, value: int) -> int:
    """The value's first item, or -1 if no copy of it is left."""
    first, copies = items_for(support, group, value)
    # Without a branch, which would be mispredicted about half of the time.
    return first if pool.used[first if copies else 0] < copies else -1


@hot
def withdraw(pool: Pool, step: int, first: int) -> None:
    """Take a copy of the value with that first item."""
    item = first + pool.used[first]
    pool.used[first] += 1
    place, other = pool.places[item], pool.items[step]
    pool.items[place], pool.places[other] = other, place
    pool.items[step], pool.places[item] = item, step
    unlink(pool.links, item)


@hot
def restore(pool: Pool, step: int, first: int) -> None:
    pool.used[first] -= 1
    relink(pool.links, pool.items[step])
