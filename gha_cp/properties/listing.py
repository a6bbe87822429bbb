"""The list of all properties, in the order in which they are read and named."""

from gha_cp.properties.alternating import Alternating
from gha_cp.properties.array_set import ArraySet
from gha_cp.properties.base import Property
from gha_cp.properties.compatible import Compatible
from gha_cp.properties.cycles import Cycles
from gha_cp.properties.frame import Framed
from gha_cp.properties.given_sums import GivenSums
from gha_cp.properties.integer import Integer
from gha_cp.properties.period import Period
from gha_cp.properties.shiftable import Shiftable
from gha_cp.properties.signed import Signed
from gha_cp.properties.simple import Simplicity
from gha_cp.properties.skeleton import GivenCells
from gha_cp.properties.sums import Sums
from gha_cp.properties.weak import StrictlyWeak, Weak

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
