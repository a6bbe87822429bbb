"""The Small Groups library of a `gap` on PATH."""

import shutil
import subprocess
from functools import cache

from gha_cp import limits
from gha_cp.errors import InputError
from gha_cp.groups.table import TableGroup, table_from_text
from gha_cp.text.tokens import positive_integer

_SECONDS = 300
_MOST_GROUPS = 3000
# Only checked integers are written into this program.
_PROGRAM = """
SetPrintFormattingStatus("*stdout*", false);;
if LoadPackage("smallgrp") = fail then Print("@no library"); QuitGap(0); fi;
count := NumberSmallGroups({order});;
Print("@", count);
for i in Filtered({numbers}, i -> i <= count) do
  Print("@", MultiplicationTable(SmallGroup({order}, i)));
od;
QuitGap(0);
"""


def small_group(order: int, number: int) -> TableGroup:
    """GAP's SmallGroup(order, number), with the row numbers of its MultiplicationTable."""
    number = positive_integer(number, "the number of a small group")
    count, tables = _ask_gap(positive_integer(order, "the order"), f"[{number}]")
    if not tables:
        raise InputError(f"there is no SmallGroup({order},{number}): that order has {count} groups")
    return table_from_text(tables[0], f"SmallGroup({order},{number})")


def groups_of_order(order: int) -> list[TableGroup]:
    """One group of each isomorphism type, in GAP's numbering."""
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
    try:
        run = subprocess.run(
            [gap, "-q", "-b", "-A", "--quitonbreak"],
            input=_PROGRAM.format(order=order, numbers=numbers),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"GAP did not answer: {error}") from None
    _, *parts = run.stdout.split("@")
    if run.returncode or not parts or not parts[0].strip().isdigit():
        said = " ".join((run.stderr or run.stdout).split())[:200]
        raise InputError(
            f"GAP could not list the groups of order {order}; is its SmallGrp package "
            f"installed? It said: {said}"
        )
    return int(parts[0]), parts[1:]
