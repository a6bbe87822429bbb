"""A formula for IHS(m,n;c) on one residue class, where one of m, n and c grows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from gha_cp.base.errors import InternalError
from gha_cp.base.indexing import Ints
from gha_cp.theorems.conjecture.cutting import Shape, cut
from gha_cp.theorems.finding.checking import PartChecker
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.families import (
    LEAST_CORE,
    cells_in,
    find_family,
    find_set,
    find_shiftable,
)
from gha_cp.theorems.records import ArrayFamily, RunBlock, Values
from gha_cp.theorems.statement import Statement, total_lines

_ATTEMPTS, _CORES = 40, 6


class _Piece(NamedTuple):
    """A block's first row and first column, each as three numbers of a run."""

    corner: Ints
    shape: Shape
    shiftable: bool


def why_no_set_formula(statement: Statement) -> str | None:
    plain = Statement(statement.parameter, statement.values, statement.rows, statement.columns)
    m, n = total_lines(statement.rows), total_lines(statement.columns)
    full = (statement.rows, statement.columns) == (((n, m),), ((m, n),))
    if not full or replace(statement, integer=False) != replace(plain, arrays=statement.arrays):
        return "the finder takes only sets of full zero-sum arrays, with no other property"
    if sum(bool(size.slope) for size in (m, n, statement.arrays)) != 1:
        return "the finder takes only sets in which one of m, n and c grows"
    return None


class SetSearch:
    def __init__(self, statement: Statement, effort: Effort, part_checker: PartChecker) -> None:
        self.statement, self.effort, self.part_checker = statement, effort, part_checker
        self.sizes = total_lines(statement.rows), total_lines(statement.columns), statement.arrays

    def period(self, values: Values) -> int:
        """Over a period, the size that grows gains a multiple of 4."""
        gain = sum(
            size.at(values.first + values.step) - size.at(values.first) for size in self.sizes
        )
        return values.step * 4 // gcd(4, gain)

    def family(self, values: Values) -> ArrayFamily | None:
        """A formula for all but the first few of the values."""
        for member, gadget, core in islice(self._cores(values), _CORES):
            self.part_checker.require_room_for(cells_in([x.shape for x in gadget + core]))
            if (found := self._rigid_blocks(_rigid(gadget), _rigid(core))) is not None:
                family = ArrayFamily(values._replace(first=member), self._runs(gadget, core, found))
                if failure := self.part_checker.failure(family):
                    raise InternalError(f"the checker refuses the finder's formula: {failure}")
                return family
        return None

    def _cores(self, values: Values) -> Iterator[tuple[int, list[_Piece], list[_Piece]]]:
        """The members that are large enough to be a core, with the pieces of gadget and core."""
        last = values.first + LEAST_CORE * values.step if values.last is None else values.last
        for member in range(values.first, last + 1, values.step):
            now, later = (
                [size.at(x) for size in self.sizes] for x in (member, member + values.step)
            )
            if min(now[:2]) < 3 or now[0] * now[1] * now[2] % 4 in (1, 2):
                continue
            self.part_checker.require_room_for(self.statement.cells(member + values.step))
            gadget, core = _pieces(now, later)
            needed = 3 * cells_in(_rigid(gadget)) // 4
            # Blocks of 5 x 5 are found only among their like, and no gadget of 3 x 3 is known.
            unfit = now[:2] == [3, 3] or (now[:2] == [5, 5] and now[2] == later[2])
            if not unfit and cells_in(_rigid(core)) >= (needed and max(needed, LEAST_CORE)):
                yield member, gadget, core

    def _rigid_blocks(self, gadget: list[Shape], core: list[Shape]) -> dict[str, Any] | None:
        if gadget:
            return find_family(gadget, core, self.effort, _ATTEMPTS)
        blocks = find_set(core, self.effort, 100 * _ATTEMPTS) if core else []
        constant = [[[[x, 0] for x in row] for row in block] for block in blocks]
        return {"gadget": [], "core": constant} if len(blocks) == len(core) else None

    def _runs(
        self, gadget: list[_Piece], core: list[_Piece], found: dict[str, Any]
    ) -> list[RunBlock]:
        """The shiftable pieces take the numbers above those of the others, one after another."""
        used = np.array([cells_in(_rigid(core)), cells_in(_rigid(gadget)), 0])
        blocks = []
        for pieces, key, count in ((gadget, "gadget", (0, 1)), (core, "core", (1, 0))):
            rigid, runs = iter(found[key]), []
            for corner, (height, width), shiftable in pieces:
                entries = np.zeros((height, width, 3), dtype=np.int64)
                if shiftable:
                    entries[:, :, 0] = find_shiftable(height, width, width, height)
                    shift = np.add(used, [0, 0, height * width * count[1]])
                    entries += np.sign(entries[:, :, :1]) * shift
                    used[:2] += height * width * np.array(count)
                else:
                    entries[:, :, : 2 + count[1]] = next(rigid)
                runs += [
                    [*_moved(corner, i + 1, j + 1).tolist(), *entries[i, j].tolist()]
                    for i, j in product(range(height), range(width))
                ]
            blocks.append(RunBlock(count, runs))
        return blocks


def _moved(corner: Ints, down: int, right: int) -> Ints:
    return corner + np.array([down, 0, 0, right, 0, 0], dtype=np.int64)


def _rigid(pieces: list[_Piece]) -> list[Shape]:
    return [piece.shape for piece in pieces if not piece.shiftable]


def _pieces(now: list[int], later: list[int]) -> tuple[list[_Piece], list[_Piece]]:
    """Of the gadget and of the core, from the m, n and c of two neighbouring members."""
    (m, n, c), (more_m, more_n, more_c) = now, np.subtract(later, now).tolist()

    def first_cell(array: int) -> Ints:
        return np.array([array * x for x in (m, more_m, 0, n, more_n, 0)])

    def cut_at(origin: Ints, rows: int, columns: int) -> list[_Piece]:
        return [
            _Piece(_moved(origin, top + i * shape[0], left + j * shape[1]), shape, shiftable)
            for (top, left), shape, grid, shiftable in cut(rows, columns).regions
            for i, j in product(*map(range, grid))
        ]

    core = [piece for array in range(c) for piece in cut_at(first_cell(array), m, n)]
    if more_c:
        arrays, beyond = range(c, c + more_c), [0, 0, more_c * m, 0, 0, more_c * n]
    else:
        arrays, beyond = range(c), [m * bool(more_m), 0, more_m, n * bool(more_n), 0, more_n]
    added = (cut_at(first_cell(array) + beyond, more_m or m, more_n or n) for array in arrays)
    return [piece for pieces in added for piece in pieces], core
