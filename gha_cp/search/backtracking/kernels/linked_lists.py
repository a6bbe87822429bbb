"""Circular doubly linked lists over numbered members. A list's head is one more number."""

from gha_cp.jit.marks import hot
from gha_cp.search.common.control import Int32s

BEFORE, AFTER = range(2)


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
