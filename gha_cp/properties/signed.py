"""In a signed array the entries are the support as written, not up to sign (Section 8)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.specification.record import Specification


class Signed(Property):
    """The check is that of the support."""

    name = "signed"
    help = "Entries are the support as written, not up to sign."
    stored_when_off = True

    def adjective(self, problem: Specification) -> str:
        return ""

    def claim(self, problem: Specification) -> str:
        return "support"

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL & ~Symmetry.NEGATION
