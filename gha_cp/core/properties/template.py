"""A template to copy for a new property. docs/architecture.md has the other three edits.

An anchored array has an entry 1 or -1 in its first row. Nothing lists this one, so it is no option.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from gha_cp.base.errors import InputError
from gha_cp.core.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.core.array import Array
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.specification.record import Specification


class Anchored(Property):
    name = "anchored"  # --anchored, the TOML key and the keyword of Problem
    help = "The first row holds 1 or -1."
    # Every such array also solves the problem without it. Leave this out if that is not so.
    restricts = True

    def refuse_misfits(self, problem: Specification) -> None:
        from gha_cp.groups import CyclicGroup

        if not isinstance(problem.group, CyclicGroup):
            raise InputError(f"--anchored needs a cyclic group Z_v, not {problem.group.name}")

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.core.definitions.violation import Violation

        if 1 not in abs(array.entries[array.rows == 0]):
            yield Violation(self.name, "the first row holds neither 1 nor -1")

    def symmetries(self, problem: Specification) -> Symmetry:
        """Counts and models rely on these, so name only those that always keep the property."""
        return Symmetry.NEGATION
