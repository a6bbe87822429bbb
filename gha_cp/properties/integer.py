"""An integer array has entries in -v/2..v/2, and its lines are added in Z, not modulo v."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gha_cp.errors import InputError
from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.specification.record import Specification


class Integer(Property):
    """The check is that of the sums."""

    name = "integer"
    help = "Sums are taken in Z."
    letter = "I"
    stored_when_off = True

    def refuse_misfits(self, problem: Specification) -> None:
        from gha_cp.groups import CyclicGroup

        if not isinstance(problem.group, CyclicGroup):
            raise InputError(f"an integer array needs a cyclic group Z_v, not {problem.group.name}")

    def claim(self, problem: Specification) -> str:
        return ""

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL & ~Symmetry.AUTOMORPHISMS
