"""In a weak array, a cell may have opposite signs in its row and its column (arXiv:2302.10617).

It is strictly weak if no choice of one sign for each cell gives its lines the sums that are asked.
"""

from __future__ import annotations

from collections.abc import Iterator
from types import MappingProxyType
from typing import TYPE_CHECKING

from gha_cp.errors import InputError
from gha_cp.properties.base import Property, Symmetry

if TYPE_CHECKING:
    from gha_cp.array import Array
    from gha_cp.definitions.violation import Violation
    from gha_cp.specification.record import Specification


class Weak(Property):
    """Every check reads a line through `Array.read`, so there is nothing more to check."""

    name = "weak"
    help = "A cell may have opposite signs in its row and its column."
    letter = "W"

    def refuse_misfits(self, problem: Specification) -> None:
        if problem.signed:
            raise InputError("--weak leaves the signs free and --signed fixes them; drop one")
        if problem.compatible:
            raise InputError(
                "--compatible makes no sense with --weak: compatible orderings serve an "
                "orientable embedding, which needs one sign for each cell"
            )

    def adjective(self, problem: Specification) -> str:
        return "" if problem.strictly_weak else "weak"

    def claim(self, problem: Specification) -> str:
        return ""

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL


class StrictlyWeak(Property):
    name = "strictly_weak"
    help = "Weak, and no signs make it an ordinary array."
    implies = MappingProxyType({"weak": True})
    restricts = True

    def refuse_misfits(self, problem: Specification) -> None:
        if not problem.group.is_abelian:
            raise InputError(f"--strictly-weak needs an abelian group, not {problem.group.name}")

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.definitions.strictness import is_strict
        from gha_cp.definitions.violation import Violation

        claim, strict = self.claim(problem), is_strict(array, problem)
        if strict is None:
            yield Violation(claim, "there are too many choices of signs to try", decided=False)
        elif not strict:
            yield Violation(claim, "some choice of signs makes it an ordinary array")

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL
