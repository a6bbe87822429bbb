"""Theorems in memory and in files. Only `check` says whether one is true."""

import gzip
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.files import PathLike, announce_input, write_file
from gha_cp.base.indexing import Ints, inverse, offsets
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.verification import Report, verify
from gha_cp.theorems import checker
from gha_cp.theorems.checker import FORMAT, Values
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.values import holds

__all__ = ["ArrayFamily", "Conjecture", "Impossible", "RunBlock", "Stored", "Theorem", "Values"]

_ORDERINGS = (*checker.RANKS, "places")


class WrongTheoremError(InputError):
    """The checker, or the verifier on one member, refused a theorem."""


class RunBlock(NamedTuple):
    """Runs of count[0] + count[1]*p cells each.

    A run has three numbers for each of its row, column and entry: the constant, the multiple of p
    and the multiple of i. Three for each of its two ranks may follow, and then three for its place.
    """

    count: tuple[int, int]  # type: ignore[assignment]
    runs: Sequence[Sequence[int]]

    def to_dict(self) -> dict[str, Any]:
        runs = [[int(x) for x in run] for run in self.runs]
        table: dict[str, Any] = {"count": [*map(int, self.count)], "runs": [x[:9] for x in runs]}
        for key, x in zip(_ORDERINGS, range(9, len(runs[0]) if runs else 0, 3), strict=False):
            table[key] = [run[x : x + 3] if any(run[x + 1 : x + 3]) else run[x] for run in runs]
        return table


class ArrayFamily(NamedTuple):
    """An array for each n = first + step*p among the values."""

    values: Values
    blocks: Sequence[RunBlock]
    first_diagonal: Sequence[int] = (0, 0)

    @classmethod
    def of(cls, case: checker.Case, runs: list[checker.Run], first_diagonal: Sequence[int]) -> Self:
        blocks: dict[tuple[int, int], list[list[int]]] = {}
        for count, start, step in runs:
            numbers = [x for (a, b), per_i in zip(start, step, strict=True) for x in (a, b, per_i)]
            blocks.setdefault((count.a, count.b), []).append(numbers)
        return cls(case.values, [RunBlock(*block) for block in blocks.items()], first_diagonal)

    @classmethod
    def from_dict(cls, problem: checker.ParametricProblem, table: Any) -> Self:
        values, blocks, first_diagonal = checker.read_family(problem, table)
        return cls(
            values, [RunBlock((a, b), runs) for (a, b), runs in blocks if runs], first_diagonal
        )

    def to_dict(self) -> dict[str, Any]:
        table = values_dict(self.values) | {"blocks": [block.to_dict() for block in self.blocks]}
        if any(self.first_diagonal):
            table["first_diagonal"] = list(self.first_diagonal)
        return table

    def cells(self, n: int, most: int) -> Sequence[Ints]:
        """The rows, columns, entries and any ranks of a member, which may have `most` cells."""
        p = (n - self.values.first) // self.values.step
        counts = [max(a + b * p, 0) for (a, b), _ in self.blocks]
        size = sum(x * len(runs) for x, (_, runs) in zip(counts, self.blocks, strict=True))
        if size > most:
            raise WrongTheoremError(f"the runs fill {size:,} cells, not {most:,}")
        ranked = any(len(run) > 9 for _, runs in self.blocks for run in runs[:1])
        cells, done = np.empty((5 if ranked else 3, size), dtype=np.int64), 0
        for count, (_, runs) in zip(counts, self.blocks, strict=True):
            if not (count and len(runs)):
                continue
            # Python's integers, since a run's terms may be large and cancel.
            table = np.array(runs, dtype=object).reshape(len(runs), -1, 3)[:, : len(cells)]
            starts, steps = table[:, :, 0] + table[:, :, 1] * p, table[:, :, 2] * (count > 1)
            if max(abs(starts).max(), abs(steps).max()) > limits.GROUP_ORDER:
                raise WrongTheoremError("a run leaves the array or the support")
            # Copy by copy, so that the cells are nearly in order.
            for axis, line in enumerate(cells[:, done : done + count * len(runs)]):
                copies = line.reshape(count, len(runs))
                np.multiply.outer(np.arange(count), steps[:, axis].astype(np.int64), out=copies)
                copies += starts[:, axis].astype(np.int64)
            done += count * len(runs)
        return list(cells)


class Stored(NamedTuple):
    """The array for one value. Rows and columns count from 1."""

    value: int
    rows: Sequence[int]
    columns: Sequence[int]
    entries: Sequence[int]
    row_ranks: Sequence[int] = ()
    column_ranks: Sequence[int] = ()
    places: Sequence[int] = ()
    first_diagonal: int = 0

    @classmethod
    def of(
        cls, value: int, array: Array, *, ranked: bool = False, compatible: bool = False
    ) -> Self:
        """If `ranked` or `compatible`, the array's orderings are kept."""
        lists = [(array.rows + 1).tolist(), (array.columns + 1).tolist(), array.entries.tolist()]
        following = []
        for side in Side if ranked or compatible else ():
            order, lines, weights = array.order(side), array.lines(side), array.weights(side)
            firsts = offsets(weights)[lines]
            ranks = inverse(order) - firsts
            lists.append(ranks.tolist())
            following.append(order.take(firsts + np.mod(ranks + 1, weights[lines])))
        if compatible:
            step, places, cell = following[1][following[0]].tolist(), [0] * len(array), 0
            for place in range(len(array)):
                places[cell], cell = place, step[cell]
            lists.append(places)
        return cls(int(value), *lists)

    @classmethod
    def from_dict(cls, problem: checker.ParametricProblem, table: Any) -> Self:
        value, lists, first_diagonal = checker.read_stored(problem, table)
        return cls(value, **dict(zip(cls._fields[1:], lists, strict=False)))._replace(  # type: ignore[arg-type]
            first_diagonal=first_diagonal
        )

    def to_dict(self) -> dict[str, Any]:
        return {key: x for key, x in self._asdict().items() if x or key not in self._field_defaults}


class Impossible(NamedTuple):
    """No array exists, by one of the checker's conditions, or on the word of a `solver`."""

    values: Values
    reason: str


class _Document:
    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), separators=(",", ":")) + "\n"

    def save(self, path: PathLike) -> None:
        """Write the file, gzipped if its name ends in .gz."""
        data = self.to_json().encode()
        limits.require_within(len(data), checker.MOST_BYTES, "the size of the theorem in bytes")
        write_file(path, gzip.compress(data, mtime=0) if os.fspath(path).endswith(".gz") else data)

    def check(self) -> tuple[list[checker.Verdict], dict[int, list[int]] | None]:
        """Run the stand-alone checker. Raises WrongTheoremError if it finds a fault."""
        with translated_errors():
            return checker.check_document(self.to_dict())


@dataclass(frozen=True)
class Theorem(_Document):
    """For each value of a statement: an array, a reason why none exists, or nothing yet."""

    statement: Statement
    families: Sequence[ArrayFamily] = ()
    arrays: Sequence[Stored] = ()
    impossible: Sequence[Impossible] = ()
    open: Sequence[Values] = ()

    @classmethod
    def load(cls, path: PathLike) -> "Theorem":
        if not isinstance(loaded := load(path), Theorem):
            raise InputError(f"{os.fspath(path)} holds the conjecture, not one theorem")
        return loaded

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        fields, items = checker.fields, checker.items
        with translated_errors():
            fields(
                document, "a theorem", "problem values", "format families arrays impossible open"
            )
            if document.get("format", FORMAT) != FORMAT:
                raise InputError(f'the "format" of a theorem must be "{FORMAT}"')
            problem = checker.read_problem(document["problem"])
            return cls(
                Statement.from_dict(document),
                [ArrayFamily.from_dict(problem, table) for table in items(document, "families")],
                [Stored.from_dict(problem, table) for table in items(document, "arrays")],
                [
                    Impossible(checker.read_values(claim, "reason"), claim["reason"])
                    for claim in items(document, "impossible")
                ],
                [checker.read_values(values) for values in items(document, "open")],
            )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "problem": self.statement.to_dict(),
            "values": [values_dict(values) for values in self.statement.values],
            "impossible": [values_dict(x) | {"reason": reason} for x, reason in self.impossible],
            "open": [values_dict(values) for values in self.open],
            "families": [family.to_dict() for family in self.families],
            "arrays": [array.to_dict() for array in self.arrays],
        }

    @property
    def exists(self) -> list[Values]:
        return [f.values for f in self.families] + [
            Values(a.value, 1, a.value) for a in self.arrays
        ]

    def cells(self, n: int) -> Sequence[Ints]:
        """The rows and columns, from 0, the entries and any ranks of a member, not yet verified."""
        size = self.statement.cells(n)
        limits.require_within(size, limits.CELLS, "the number of cells")
        if stored := next((array for array in self.arrays if array.value == n), None):
            lists = stored[1:6] if stored.row_ranks else stored[1:4]
            cells: Sequence[Ints] = [np.array(line, dtype=np.int64) for line in lists]
        elif family := next((f for f in self.families if holds([f.values], n)), None):
            cells = family.cells(n, size)
        else:
            raise InputError(f"the theorem has no array for {self.statement.parameter} = {n}")
        for lines in cells[:2]:
            lines -= 1
        return cells

    def first_diagonal(self, n: int) -> int:
        if stored := next((array for array in self.arrays if array.value == n), None):
            return stored.first_diagonal
        values, _, (a, b) = next(f for f in self.families if holds([f.values], n))
        return a + b * (n - values.first) // values.step

    def member(self, n: int) -> Array:
        """The array for one value, after the ordinary verifier has passed it."""
        return verified(self.statement.problem(n), self.cells(n)).array


@dataclass(frozen=True)
class Conjecture(_Document):
    """What Archdeacon's conjecture follows from. An older file has parts alone, and proves less."""

    name: str
    parts: Sequence[Theorem]
    shiftable: Sequence[Any] = ()
    supplies: Sequence[Any] = ()

    @property
    def is_whole(self) -> bool:
        return self.name == checker.WHOLE

    def to_dict(self) -> dict[str, Any]:
        parts = [part.to_dict() for part in self.parts]
        blocks = {"shiftable": list(self.shiftable), "supplies": list(self.supplies)}
        document = {"format": FORMAT, "conjecture": self.name, "parts": parts}
        return document | blocks if self.is_whole else document


def load(path: PathLike) -> Theorem | Conjecture:
    """Read a theorem file, without checking what it claims."""
    announce_input(path)
    with translated_errors():
        document = checker.read_file(os.fspath(path))
        if (name := checker.conjecture_of(document)) is None:
            return Theorem.from_dict(document)
        parts, *blocks = (checker.items(document, x) for x in ("parts", "shiftable", "supplies"))
        return Conjecture(name, [Theorem.from_dict(part) for part in parts], *blocks)


def verified(problem: Problem, cells: Sequence[Ints]) -> Report:
    """The ordinary verifier's report on a theorem's cells, which must be valid."""
    try:
        if problem.integer:
            require_in_range(cells, problem)
        report = verify(array_of(problem, cells), problem)
    except InputError as error:
        raise WrongTheoremError(f"the theorem gives no {problem}: {error}") from None
    if not report.valid:
        raise WrongTheoremError(f"the theorem gives no {problem}: {report.violations[0]}")
    return report


def array_of(problem: Problem, cells: Sequence[Ints]) -> Array:
    """The array of these rows, columns and entries, in the orderings that any ranks give."""
    orders = [np.lexsort(keys) for keys in zip(cells[3:], cells, strict=False)]
    return Array(problem.group, problem.shape, cells[0], cells[1], cells[2], *orders)


def require_in_range(cells: Sequence[Ints], problem: Problem) -> None:
    """An `Array` would reduce such an entry, and hide an error of v."""
    entries, half = cells[2], problem.group.order // 2
    if len(entries) and abs(largest := max(entries.max(), entries.min(), key=abs)) > half:
        raise InputError(f"the integer array holds {largest}, outside {-half}..{half}")


def values_dict(values: Values) -> dict[str, Any]:
    return {key: int(x) for key, x in values._asdict().items() if x is not None}


@contextmanager
def translated_errors() -> Iterator[None]:
    """The checker's exceptions, as the package's."""
    try:
        yield
    except checker.Malformed as error:
        raise InputError(str(error)) from None
    except checker.Undecided as part:
        raise InputError(f"the checker does not decide {part}") from part
    except checker.Failure as failure:
        raise WrongTheoremError(str(failure)) from failure
