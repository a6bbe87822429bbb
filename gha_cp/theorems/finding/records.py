"""What the finder works with: how a family grows, and blocks whose entries are affine."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Self

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem, Sum


def has_fixed_sums(problem: Problem) -> bool:
    """Whether the sums are zero or have a period, and are not merely nonzero or free."""
    return problem.sum is Sum.ZERO or bool(problem.period)


def signs_and_order(problem: Problem) -> dict[str, Any]:
    """What the search must see to itself, since reordering the lines spoils alternating signs."""
    if not problem.alternating:
        return {}
    simple = "global" if problem.simple or problem.cycles else None
    return {"alternating": True, "simple": simple, "cycles": problem.cycles}


class Joining(Enum):
    """How a copy of the gadget reaches into the columns of the next ones."""

    # Each copy is an array by itself.
    NONE = auto()
    # By two or three cells, which is enough for a single tour.
    FEW_CELLS = auto()
    # The rows lie on consecutive diagonals, so the gadget needs only a few of them.
    DIAGONALS = auto()
    # The same for three diagonals, where each half of the rows has a gadget of its own.
    TWO_HALVES = auto()

    @property
    def is_diagonal(self) -> bool:
        return self in (Joining.DIAGONALS, Joining.TWO_HALVES)


@dataclass(frozen=True)
class Growth:
    """What one more copy adds: the gadget's weights, and `relative` more elements left out."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    relative: int = 0
    # For each row and each column, whether it lengthens a line of the core or is a new line.
    lengthened: tuple[tuple[bool, ...], ...] = ((), ())
    multiplicity: int = 1
    joining: Joining = Joining.NONE

    @property
    def stretches(self) -> int:
        """In how many separate stretches of rows the copies lie."""
        return 2 if self.joining is Joining.TWO_HALVES else 1

    @property
    def stretch_shape(self) -> tuple[int, int]:
        return len(self.rows) // self.stretches, len(self.columns) // self.stretches

    @property
    def cells(self) -> int:
        return sum(self.rows)

    @property
    def order(self) -> int:
        """By how much the group grows."""
        return 2 * self.cells // self.multiplicity + self.relative

    @property
    def spacing(self) -> int:
        """v/t when t grows, and otherwise 1. A track is a residue class of values modulo it."""
        return self.order // self.relative if self.relative else 1

    @property
    def track_length(self) -> int:
        """How many values each track gains."""
        return self.order // (2 * self.spacing)

    @property
    def tracks(self) -> list[int]:
        """A value that fills several cells lies in as many tracks, which agree modulo `spacing`."""
        every = range(self.spacing * self.multiplicity)
        return [track for track in every if track % self.spacing or not self.relative]


@dataclass(frozen=True, eq=False)
class AffineBlock:
    """Cells that hold `slopes * c + steps * i + constants` in copy i of c, counting i from 0.

    Each lies in a row of copy i, and in a column of copy i + `shifts`. A core occurs once, and its
    steps are 0.
    """

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    slopes: Ints
    steps: Ints
    constants: Ints
    shifts: Ints | int = 0

    def lines(self, side: Side) -> Ints:
        return self.rows if side is Side.ROW else self.columns

    def with_lines(self, side: Side, lines: Ints) -> Self:
        return replace(self, rows=lines) if side is Side.ROW else replace(self, columns=lines)
