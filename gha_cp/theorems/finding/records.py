"""What the finder works with: how a family grows, and blocks whose entries are affine."""

from dataclasses import dataclass, replace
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


@dataclass(frozen=True)
class Growth:
    """What one more copy adds: the gadget's weights, and `relative` more elements left out."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    relative: int = 0
    # For each row and each column, whether it lengthens a line of the core or is a new line.
    lengthened: tuple[tuple[bool, ...], ...] = ((), ())

    @property
    def cells(self) -> int:
        return sum(self.rows)

    @property
    def order(self) -> int:
        """By how much the group grows."""
        return 2 * self.cells + self.relative

    @property
    def spacing(self) -> int:
        """v/t when t grows, and otherwise 1. A track is a residue class of values modulo it."""
        return self.order // self.relative if self.relative else 1

    @property
    def track_length(self) -> int:
        """How many values each track gains."""
        return self.order // (2 * self.spacing)

    @property
    def tracks(self) -> range:
        return range(1, self.spacing) if self.relative else range(1)


@dataclass(frozen=True, eq=False)
class Block:
    """Cells that hold `slopes * c + steps * i + constants` in copy i of c, counting i from 0.

    A core occurs once, and its steps are 0.
    """

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    slopes: Ints
    steps: Ints
    constants: Ints

    def lines(self, side: Side) -> Ints:
        return self.rows if side is Side.ROW else self.columns

    def with_lines(self, side: Side, lines: Ints) -> Self:
        return replace(self, rows=lines) if side is Side.ROW else replace(self, columns=lines)
