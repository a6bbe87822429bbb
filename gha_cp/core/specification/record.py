"""The settled values of a problem's options, and what follows from them alone."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gha_cp.base.indexing import Ints, extremes
from gha_cp.core.array import Side
from gha_cp.core.options import Frame, Simple, Sum
from gha_cp.core.specification.support import Support, format_support, whole_support
from gha_cp.groups import CyclicGroup, Group
from gha_cp.groups.subgroups import Subgroup

_NASM_PROPERTIES = frozenset({"sum", "alternating", "skeleton", "frame"})


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Cells in lexicographic order. `entries` is as in `Array`, with 0 for an entry to be found.

    When `complete`, every other cell is empty; otherwise any other cell may be filled too.
    """

    rows: Ints
    columns: Ints
    entries: Ints
    complete: bool
    is_diagonal: bool = False

    def spec(self, group: Group) -> Any:
        if self.is_diagonal:
            return "diagonal"
        labels = [
            None if not entry else entry if isinstance(group, CyclicGroup) else group.label(entry)
            for entry in self.entries.tolist()
        ]
        cells = zip(self.rows.tolist(), self.columns.tolist(), labels, strict=True)
        return {"cells": [list(cell) for cell in cells], "complete": self.complete}


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Specification:
    """What the declarations and the checks see of a `Problem`, which fills it in.

    A new property needs no field here: `properties` names it, and `Property.value` reads it.
    """

    row_weights: Ints
    column_weights: Ints
    group: Group
    relative: int
    multiplicity: int
    signed: bool
    sum: Sum
    integer: bool
    simple: Simple | None
    alternating: bool
    compatible: bool
    period: int | None
    cycles: bool
    skeleton: Skeleton | None
    frame: Frame | None
    shiftable: bool
    row_sums: Ints | None
    column_sums: Ints | None
    arrays: int
    weak: bool
    strictly_weak: bool
    properties: tuple[str, ...]
    subgroup_text: str | None
    _listed_support: Support | None
    _subgroup: Subgroup

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(self.row_weights.tolist())

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(self.column_weights.tolist())

    def weights(self, side: Side) -> Ints:
        return self.row_weights if side is Side.ROW else self.column_weights

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_weights), len(self.column_weights)

    @property
    def member_shape(self) -> tuple[int, int]:
        """The shape of one array of a set."""
        return len(self.row_weights) // self.arrays, len(self.column_weights) // self.arrays

    def line_sums(self, side: Side) -> Ints | None:
        """The given sum of each line: an integer in Z, or else the number of an element."""
        return self.row_sums if side is Side.ROW else self.column_sums

    @cached_property
    def cells(self) -> int:
        """N, the sum of the row weights."""
        return int(self.row_weights.sum())

    def weight_range(self, side: Side) -> tuple[int, int]:
        """The least and the greatest weight."""
        return self._weight_ranges[side is Side.COLUMN]

    @cached_property
    def _weight_ranges(self) -> list[tuple[int, int]]:
        return [extremes(self.row_weights), extremes(self.column_weights)]

    @property
    def is_uniform(self) -> bool:
        return all(least == greatest for least, greatest in self._weight_ranges)

    @property
    def is_nasm(self) -> bool:
        return (
            self.alternating
            and isinstance(self.group, CyclicGroup)
            and self.group.order == 3
            and self.sum is Sum.ANY
            and self.multiplicity == self.cells
            and self.relative == 1
            and self._listed_support is None
            and _NASM_PROPERTIES.issuperset(self.properties)
        )

    @property
    def asks_sums(self) -> bool:
        """Whether anything is asked of the sum of any line."""
        return self.sum is not Sum.ANY or self.row_sums is not None or self.column_sums is not None

    @property
    def needs_orderings(self) -> bool:
        """Whether some claim depends on the order in which a line is read."""
        order_changes_sums = not self.group.is_abelian and self.asks_sums
        return bool(self.simple or self.compatible or self.cycles or order_changes_sums)

    @property
    def lines_may_run_backward(self) -> bool:
        """Only in a non-abelian group can a line be simple backward and not forward."""
        return self.needs_natural_orderings and self.compatible and not self.group.is_abelian

    @property
    def needs_natural_orderings(self) -> bool:
        return self.simple in (Simple.NATURAL, Simple.GLOBAL)

    @cached_property
    def support(self) -> Support:
        if self._listed_support is not None:
            return self._listed_support
        return whole_support(self.group, self._subgroup, self.multiplicity, self.signed)

    @cached_property
    def support_text(self) -> str | None:
        """The support as `--support` takes it, or None for the default one."""
        if self._listed_support is None:
            return None
        return format_support(self._listed_support, self.group, self.multiplicity, self.signed)

    @cached_property
    def doubled_support_size(self) -> int:
        """Twice the number of cells that the support fills, found without listing the group."""
        if self._listed_support is not None:
            return int(self._listed_support.doubled_counts.sum())
        elements = self.group.order - self._subgroup.order
        if self.signed:
            elements += self.group.involution_count - self._subgroup.involution_count
        return self.multiplicity * elements
