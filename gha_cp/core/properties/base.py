"""What the declaration of a property holds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Flag, auto
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gha_cp.core.options import switch

if TYPE_CHECKING:
    from gha_cp.base.indexing import Ints
    from gha_cp.core.array import Array, Side
    from gha_cp.core.definitions.lines import FailingLines, Lines
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.specification.record import Specification

_LONGEST_LIST = 120


class Symmetry(Flag):
    """Operations on an array. Each line takes its ordering along."""

    NONE = 0
    LINES = auto()
    NEGATION = auto()
    AUTOMORPHISMS = auto()
    TRANSPOSITION = auto()
    ALL = LINES | NEGATION | AUTOMORPHISMS | TRANSPOSITION


class Property:
    """One thing that a problem may ask of an array.

    The defaults describe a switch, and are the cautious ones: it keeps no symmetry, and it may
    change what an array is. Modules here import NumPy inside their functions, so that the command
    line can list the options without it.
    """

    # The option, and the attribute of `Problem` that holds its value.
    name: str
    help: str
    # What stands for the value in `--help`. A switch has none.
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    default: object = False
    on_command_line = True
    # The letter that asks for it before the H of a notation.
    letter = ""
    # Other options that asking for it sets.
    implies: Mapping[str, object] = MappingProxyType({})
    # Whether every array that has the property also solves the problem without it.
    restricts = False
    # The switches of the first release are stored even when off, since store ids hash them.
    stored_when_off = False
    # Whether `check` reads the orderings, and so comes after the checks of single lines.
    reads_orderings = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def settle(self, options: dict[str, Any]) -> None:
        """Change the other options to suit this one, before any of them is read."""
        if self.implies and switch(options[self.name], self.name):
            options.update(self.implies)

    def read(self, value: object, problem: Specification) -> object:
        """The checked value. The problem has its group, its switches and the earlier values."""
        return switch(value, self.name)

    def refuse_misfits(self, problem: Specification) -> None:
        """Raise InputError if the property makes no sense in this finished problem."""

    def value(self, problem: Specification) -> Any:
        return getattr(problem, self.name)

    def is_asked(self, problem: Specification) -> bool:
        return bool(self.value(problem) != self.default)

    def stored(self, problem: Specification) -> dict[str, Any]:
        """The options, as JSON, that state it."""
        return {self.name: self.value(problem)}

    def adjective(self, problem: Specification) -> str:
        """What a heading says before the array's name."""
        return "" if self.metavar else self.name.replace("_", " ")

    def detail(self, problem: Specification) -> str:
        """What a heading says after "with"."""
        return f"{self.name} {self.value(problem)}" if self.metavar else ""

    def claim(self, problem: Specification) -> str:
        """Its name in a verdict, and in the violations that its checks give."""
        return self.name.replace("_", " ")

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        return ()

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[FailingLines]:
        """The check of all rows, or all columns, each in its ordering."""
        return ()

    def symmetries(self, problem: Specification) -> Symmetry:
        """Those that keep it. LINES stands for permuting the lines of one kind."""
        return Symmetry.NONE

    def line_kinds(self, problem: Specification, side: Side) -> Ints | None:
        """A number for each line, if the property tells some lines from others."""
        return None


def symmetries_of_sums(problem: Specification) -> Symmetry:
    """In a non-abelian group, the negated entries have the sums of the reversed orderings."""
    return Symmetry.ALL if problem.group.is_abelian else Symmetry.ALL & ~Symmetry.NEGATION


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_LIST else text[:_LONGEST_LIST] + " ..."
