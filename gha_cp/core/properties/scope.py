"""Which properties a part of the product handles."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gha_cp.base.errors import InputError
from gha_cp.core.properties.listing import PROPERTIES

if TYPE_CHECKING:
    from gha_cp.core.specification.record import Specification


# The properties that change what an array is, and that every consumer was written for.
_KNOWN_TO_CONSUMERS = "signed sum integer compatible weak"


class Scope:
    """A part's name, and the names of the properties that it handles. It declines all others.

    A part that only ever refutes may set `refutes_only`. It then takes every property that merely
    restricts, too: what is impossible without a restriction is impossible with it.
    """

    def __init__(self, part: str, handled: str, *, refutes_only: bool = False) -> None:
        self.part = part
        self.handled = _declared(handled)
        self._takes_restrictions = refutes_only
        self._refused: frozenset[str] = frozenset()

    @classmethod
    def of_consumer(cls, part: str, refused: str = "") -> Scope:
        """For a part that uses a finished array, and so takes any restriction but those refused."""
        scope = cls(part, _KNOWN_TO_CONSUMERS, refutes_only=True)
        scope._refused = _declared(refused)
        scope.handled -= scope._refused
        return scope

    def takes(self, problem: Specification) -> bool:
        if self.handled.issuperset(problem.properties):
            return True
        return self._takes_restrictions and not self.unhandled(problem)

    def declined(self, problem: Specification) -> str | None:
        """A sentence that names what is not handled, or None."""
        if self.takes(problem):
            return None
        return f"{self.part} does not handle {' or '.join(self.unhandled(problem))}"

    def require(self, problem: Specification) -> None:
        if why := self.declined(problem):
            raise InputError(why)

    def unhandled(self, problem: Specification) -> list[str]:
        """As the command line spells them."""
        return [
            declared.flag if declared.on_command_line else f"a {declared.name}"
            for declared in PROPERTIES
            if declared.name in problem.properties
            and declared.name not in self.handled
            and not (
                self._takes_restrictions
                and declared.restricts
                and declared.name not in self._refused
            )
        ]


def _declared(names: str) -> frozenset[str]:
    if unknown := set(names.split()) - {declared.name for declared in PROPERTIES}:
        raise ValueError(f"a scope names properties that do not exist: {sorted(unknown)}")
    return frozenset(names.split())
