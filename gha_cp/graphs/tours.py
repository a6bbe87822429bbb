"""The Crazy Knight's Tour: compatible orderings that run along each line, one way or the other."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError, quoted
from gha_cp.base.files import PathLike
from gha_cp.base.indexing import Ints, inverse, offsets, orbit
from gha_cp.base.loaders import loader
from gha_cp.base.version import FORMAT, __version__
from gha_cp.core.answer import Status
from gha_cp.core.array import Array, Side, dense_rows, is_blank
from gha_cp.core.conditions.tours import tour_obstruction
from gha_cp.core.definitions.tours import check_compatible, tour_steps
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.problem import Problem
from gha_cp.graphs.admission import ViolationError
from gha_cp.graphs.diagonals import diagonal_count, reversed_columns
from gha_cp.graphs.orderings import natural_orderings
from gha_cp.graphs.walks import mirrored
from gha_cp.groups import CyclicGroup

_Cells = Array | Problem | PathLike | Iterable[Iterable[object]]


@dataclass(frozen=True, eq=False, repr=False)
class Tour:
    """A direction for each line: in `rows`, 1 is right and -1 left; in `columns`, 1 is down.

    `reason` says what found them. `array` numbers the filled cells in the order of the visit, and
    its orderings follow the directions.

    >>> found = tour([[1, 1, 1], [1, 1, 1]])
    >>> found.rows, found.columns, found.array.to_numpy().tolist()
    ([1, 1], [1, 1, 1], [[1, 5, 3], [4, 2, 6]])
    """

    _ordered: Array
    rows: list[int]
    columns: list[int]
    reason: str

    @cached_property
    def array(self) -> Array:
        cells, (along_row, along_column) = self._ordered, tour_steps(self._ordered)
        numbers = 1 + inverse(orbit(along_column.take(along_row), len(cells)))
        places, orders = (cells.rows, cells.columns), (cells.row_order, cells.column_order)
        return Array(CyclicGroup(2 * len(cells) + 1), cells.shape, *places, numbers, *orders)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document. Its `skeleton` lists the cells in the order of the visit."""
        array = self.array
        cells = np.column_stack([array.rows, array.columns])[inverse(array.entries - 1)]
        return {
            "format": FORMAT,
            "status": Status.EXISTS.value,
            "version": __version__,
            "reason": self.reason,
            "rows": self.rows,
            "columns": self.columns,
            "skeleton": {"shape": list(array.shape), "cells": cells.tolist(), "complete": True},
        }

    def __repr__(self) -> str:
        return f"<tour of {len(self._ordered)} cells, {len(self.rows)} x {len(self.columns)}>"


def tour(
    skeleton: _Cells,
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Tour:
    """Directions under which a step along the row, then the column, comes to every filled cell.

    >>> tour("H(5;3)").columns
    [-1, 1, 1, 1, 1]

    It takes the filled cells of an Array, a matrix or a file, or the skeleton of a problem or a
    notation, which by default is its diagonals. An Array's own orderings serve if they are a tour.
    Raises ViolationError when there is no tour, or when time runs out.
    """
    budget, cells = Budget.start(time_limit, seed, progress=progress), cells_of(skeleton)
    if not len(cells):
        raise InputError("the skeleton has no filled cell")
    if cells.row_order is not None and cells.column_order is not None:
        if found := _confirmed(cells, _directions(cells), "the given directions"):
            return found
        budget.report("note: the given directions are no tour, so others are looked for")
    # A line with no filled cell plays no part.
    used = [cells.weights(side) > 0 for side in Side]
    rows, columns = (np.cumsum(u)[cells.lines(s)] - 1 for s, u in zip(Side, used, strict=True))
    shape = int(used[0].sum()), int(used[1].sum())
    chosen, reason = _search(unordered_cells(shape, rows, columns), budget)
    directions = [np.ones(lines, dtype=np.int64) for lines in cells.shape]
    for every, is_used, ways in zip(directions, used, chosen, strict=True):
        every[is_used] = ways
    if not (found := _confirmed(cells, directions, reason)):
        raise InternalError(f"{reason} gave directions that are no tour")
    return found


def unordered_cells(shape: tuple[int, int], rows: Any, columns: Any) -> Array:
    """A skeleton, as a matrix of 0 and 1."""
    return Array(CyclicGroup(2), shape, rows, columns, np.ones(len(rows), dtype=np.int64))


def cells_of(source: _Cells) -> Array:
    if isinstance(source, str | os.PathLike):
        source = loader("cells")(source)
    if isinstance(source, Array):
        cells = unordered_cells(source.shape, source.rows, source.columns)
        return cells.with_orders(source.row_order, source.column_order)
    if isinstance(source, Problem):
        return _cells_of_problem(source)
    if not isinstance(source, Iterable):
        raise InputError(f"a tour needs an Array, a matrix or a problem, not {quoted(source)}")
    return Array.from_rows(
        [[int(not is_blank(x)) for x in row] for row in dense_rows(source)], "Z2"
    )


def _cells_of_problem(problem: Problem) -> Array:
    skeleton = problem.skeleton or problem.replace(skeleton="diagonal").skeleton
    if skeleton is None or not skeleton.complete:
        raise InputError("a tour needs all the filled cells, but the problem gives only some")
    cells = unordered_cells(problem.shape, skeleton.rows, skeleton.columns)
    if not all(np.array_equal(cells.weights(side), problem.weights(side)) for side in Side):
        raise InputError(
            f"there are no cells to tour: no such skeleton has the weights of {problem}"
        )
    return cells


def _search(cells: Array, budget: Budget) -> tuple[list[Ints], str]:
    if why := tour_obstruction(
        cells.shape, len(cells), cells.rows, cells.columns, needs="a tour needs"
    ):
        raise ViolationError(Status.IMPOSSIBLE.value, [Violation("tour", why)])
    n, k = cells.shape[0], diagonal_count(cells)
    if k >= 3 and (upward := reversed_columns(n, k, budget.seed)) is not None:
        directions = np.ones((2, n), dtype=np.int64)
        directions[1, upward] = -1
        return list(directions), f"a search on the reversed columns of {k} cyclic diagonals"
    budget.report("looking for a tour")
    if isinstance(found := natural_orderings(cells, budget), Array):
        return _directions(found), f"a search with seed {budget.seed}"
    status, why = (
        (Status.IMPOSSIBLE, "a complete search shows that no directions give a tour")
        if found.decided
        else (Status.UNKNOWN, f"no tour was found before {budget.timeout_reason}")
    )
    raise ViolationError(status.value, [Violation("tour", why, decided=found.decided)])


def _directions(cells: Array) -> list[Ints]:
    """Which way each ordering runs, judged by its first three cells. Two cells run forward."""
    directions = []
    for side in Side:
        order, weights = cells.order(side), cells.weights(side)
        a, b, c = (order.take(offsets(weights)[:-1] + k, mode="clip") for k in range(3))
        directions.append(np.where((weights > 2) & ((a < b) ^ (b < c) ^ (c < a)), -1, 1))
    return directions


def with_directions(cells: Array, directions: list[Ints]) -> Array:
    orders = []
    for side, ways in zip(Side, directions, strict=True):
        forward, weights = cells.natural_order(side), cells.weights(side)
        orders.append(np.where(ways.repeat(weights) > 0, forward, mirrored(forward, weights)))
    return cells.with_orders(*orders)


def _confirmed(cells: Array, directions: list[Ints], reason: str) -> Tour | None:
    """The verifier judges orderings that are made from the directions alone."""
    if any(check_compatible(ordered := with_directions(cells, directions))):
        return None
    return Tour(ordered, directions[0].tolist(), directions[1].tolist(), reason)
