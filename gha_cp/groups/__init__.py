"""Finite groups, written additively. Elements are the integers 0..order-1, and 0 is the identity.

>>> group = parse_group("Dih25")
>>> group.label(group.plus(group.element("b"), group.element("a")))
'a^24*b'
"""

from gha_cp.groups.base import Group
from gha_cp.groups.cyclic import CyclicGroup
from gha_cp.groups.dihedral import DicyclicGroup, DihedralGroup
from gha_cp.groups.gap import groups_of_order, small_group
from gha_cp.groups.parse import parse_group
from gha_cp.groups.permutation import PermutationGroup, alternating_group, symmetric_group
from gha_cp.groups.product import DirectProduct
from gha_cp.groups.table import TableGroup

__all__ = [
    "CyclicGroup",
    "DicyclicGroup",
    "DihedralGroup",
    "DirectProduct",
    "Group",
    "PermutationGroup",
    "TableGroup",
    "alternating_group",
    "groups_of_order",
    "parse_group",
    "small_group",
    "symmetric_group",
]
