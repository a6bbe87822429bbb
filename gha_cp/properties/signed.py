"""In a signed array the entries are the support as written, not up to sign (Section 8)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.problem import Problem


class Signed(Property):
    """The check is that of the support."""

    name = "signed"
    help = "Entries are the support as written, not up to sign."
    stored_when_off = True

    def adjective(self, problem: Problem) -> str:
        return ""

    def claim(self, problem: Problem) -> str:
        return "support"

    def symmetries(self, problem: Problem) -> Symmetry:
        return Symmetry.ALL & ~Symmetry.NEGATION
