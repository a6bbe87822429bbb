"""The Small Groups library of a `gap` on PATH."""

import shutil
import subprocess
from functools import cache

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.tokens import positive_integer
from gha_cp.groups.table import TableGroup, table_from_text

_SECONDS = 300
_MOST_GROUPS = 3000
_MARK = "@gha@"
# Only checked integers are written into this program.
_PROGRAM = """
SetPrintFormattingStatus("*stdout*", false);;
if LoadPackage("smallgrp") = fail then Print("{mark}no library{mark}"); QuitGap(0); fi;
if not SmallGroupsAvailable({order}) then Print("{mark}no such order{mark}"); QuitGap(0); fi;
count := NumberSmallGroups({order});;
Print("{mark}", count, "{mark}");
for i in Filtered({numbers}, i -> i <= count) do
  Print(MultiplicationTable(SmallGroup({order}, i)), "{mark}");
od;
QuitGap(0);
"""
_LAST_COMPLETE_ORDER = 2000


def small_group(order: int, number: int) -> TableGroup:
    """GAP's SmallGroup(order, number). This needs `gap` on PATH.

    Its labels are the row numbers of GAP's MultiplicationTable.

    >>> small_group(21, 1).is_abelian
    False
    """
    number = positive_integer(number, "the number of a small group")
    count, tables = _ask_gap(positive_integer(order, "the order"), f"[{number}]")
    if not tables:
        raise InputError(f"there is no SmallGroup({order},{number}): that order has {count} groups")
    return table_from_text(tables[0], f"SmallGroup({order},{number})")


def groups_of_order(order: int) -> list[TableGroup]:
    """One group of each isomorphism type, in GAP's numbering. This needs `gap` on PATH.

    >>> [group.name for group in groups_of_order(4)]
    ['SmallGroup(4,1)', 'SmallGroup(4,2)']
    """
    count, tables = _ask_gap(
        positive_integer(order, "the order"),
        f"Filtered([1..Minimum(count, {_MOST_GROUPS})], i -> count <= {_MOST_GROUPS})",
    )
    limits.require_within(count, _MOST_GROUPS, f"the number of groups of order {order}")
    return [
        table_from_text(table, f"SmallGroup({order},{number})")
        for number, table in enumerate(tables, 1)
    ]


@cache
def _ask_gap(order: int, numbers: str) -> tuple[int, list[str]]:
    limits.require_within(order, limits.TABLE_ORDER, "the order of a small group")
    gap = shutil.which("gap")
    if gap is None:
        raise InputError(
            "small groups come from GAP, and there is no `gap` on PATH; install it with its "
            "SmallGrp package (on Debian: apt-get install gap-core gap-smallgrp)"
        )
    program = _PROGRAM.format(order=order, numbers=numbers, mark=_MARK)
    # -r leaves out the user's start-up files, but also any package in the user's own folder.
    parts, said = _run([gap, "-r"], program)
    if parts == ["no library"]:
        parts, said = _run([gap], program)
    if parts == ["no such order"]:
        raise InputError(_missing_order(order))
    if not parts or not parts[0].isdigit():
        raise InputError(
            f"GAP could not list the groups of order {order}; is its SmallGrp package "
            f"installed (on Debian, gap-smallgrp)? It said: {said}"
        )
    return int(parts[0]), parts[1:]


def _run(command: list[str], program: str) -> tuple[list[str], str]:
    """What GAP printed between the marks, and its words for a message."""
    try:
        run = subprocess.run(
            [*command, "-q", "-b", "-A", "--quitonbreak"],
            input=program,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"GAP did not answer: {error}") from None
    said = " ".join((run.stderr or run.stdout[:2000]).replace(_MARK, " ").split())[:200]
    return [] if run.returncode else run.stdout.split(_MARK)[1:-1], said


def _missing_order(order: int) -> str:
    if order == 1024:
        return "GAP's library does not have the groups of order 1024"
    missing = f"this GAP does not have the groups of order {order}"
    if order > _LAST_COMPLETE_ORDER:
        return (
            f"{missing}; above {_LAST_COMPLETE_ORDER} its library has only some orders, and on "
            "Debian most of those need gap-smallgrp-extra"
        )
    return (
        f"{missing}. On Debian, the orders 512 and 768, and those above 1000 with more than three "
        "prime factors, need: apt-get install gap-smallgrp-extra"
    )
