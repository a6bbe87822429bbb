"""What a cross-check found."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.experiments.reports.tables import Table


class Check(StrEnum):
    VERIFIED = "verified"
    PINNED = "pinned"
    DAMAGED = "damaged"
    FREE = "free"


@dataclass(frozen=True)
class Remark:
    """A check that failed or stayed undecided, with the array or damaged copy that it was on.

    >>> from gha_cp import crosscheck_array
    >>> remark = crosscheck_array([[1, 2], [3, 3]], Problem.parse("NH(2;2)")).disagreements[0]
    >>> remark.check, remark.array.shape
    ('verified', (2, 2))
    """

    construction: str
    check: str
    problem: Problem
    message: str
    array: Array | None = None

    def __str__(self) -> str:
        return f"{self.construction}, {self.problem}, check {self.check}: {self.message}"


@dataclass
class CheckCounts:
    """One construction's tally."""

    name: str
    arrays: int = 0
    most_cells: int = 0
    passed: Counter[Check] = field(default_factory=Counter)
    disagreements: list[Remark] = field(default_factory=list)
    unknown: list[Remark] = field(default_factory=list)


@dataclass(frozen=True)
class Crosscheck:
    """The result of a cross-check. It prints as a table.

    A check that ran out of time is `unknown`: it neither agrees nor disagrees.

    >>> from gha_cp import crosscheck_array
    >>> result = crosscheck_array([[1, 2], [3, 4]], Problem.parse("NH(2;2)"))
    >>> result.agreed, result.disagreements, result.unknown
    (True, [], [])
    """

    _rows: tuple[CheckCounts, ...] = field(repr=False)

    @property
    def disagreements(self) -> list[Remark]:
        """A `Remark` for each check that failed."""
        return [remark for row in self._rows for remark in row.disagreements]

    @property
    def unknown(self) -> list[Remark]:
        """A `Remark` for each check that stayed undecided."""
        return [remark for row in self._rows for remark in row.unknown]

    @property
    def agreed(self) -> bool:
        """Whether every check was decided and passed."""
        return not (self.disagreements or self.unknown)

    def __bool__(self) -> bool:
        return self.agreed

    def table(self) -> Table:
        """A row for each construction. The column of a check counts the times that it passed."""
        rows = [
            (
                row.name,
                row.arrays,
                row.most_cells,
                *(row.passed[check] for check in Check),
                len(row.unknown),
                len(row.disagreements),
            )
            for row in self._rows
        ]
        header = ["construction", "arrays", "max N", *map(str, Check), "unknown", "disagree"]
        return Table(header, rows)

    def __str__(self) -> str:
        return self.table().render()

    def __repr__(self) -> str:
        return f"<cross-check: {len(self.disagreements)} disagree, {len(self.unknown)} unknown>"

    def _repr_markdown_(self) -> str:
        return self.table().render("markdown")
