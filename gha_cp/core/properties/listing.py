"""The list of all properties, in the order in which they are read and named."""

from gha_cp.core.properties.base import Property
from gha_cp.core.properties.cells import ArraySet, GivenCells
from gha_cp.core.properties.given_sums import GivenSums
from gha_cp.core.properties.orderings import Compatible, Cycles, Simplicity
from gha_cp.core.properties.signs import Alternating, Framed, Shiftable, Signed, StrictlyWeak, Weak
from gha_cp.core.properties.sums import Integer, Period, Sums

PROPERTIES: list[Property] = [
    Signed(),
    ArraySet(),
    GivenSums("row"),
    GivenSums("column"),
    Period(),
    Sums(),
    Simplicity(),
    Cycles(),
    Compatible(),
    GivenCells(),
    Alternating(),
    Framed(),
    StrictlyWeak(),
    Weak(),
    Shiftable(),
    Integer(),
]

# What Definition 1.1 itself takes.
_PARAMETERS = ("rows", "columns", "group", "support", "relative", "subgroup", "multiplicity")


def option_names() -> tuple[str, ...]:
    return (*_PARAMETERS, *(declared.name for declared in PROPERTIES))
