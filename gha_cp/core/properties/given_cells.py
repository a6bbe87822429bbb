"""A skeleton from what a user gave. It needs NumPy, so its declaration imports it late."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import frozen
from gha_cp.base.loaders import loader
from gha_cp.core.array import Array, entry_of, is_blank
from gha_cp.core.specification.record import Skeleton, Specification
from gha_cp.groups import CyclicGroup

_MARKS = ("*", "?", "x", "X", "#", "\u2022")
_Cell = tuple[int, int, object]


def parse_skeleton(description: object, problem: Specification) -> Skeleton:
    """`diagonal`, a file, a matrix, an Array or a Skeleton.

    A matrix marks a cell with `*` or gives its entry. For one of nothing but 1s, see `_is_pattern`.
    """
    if isinstance(description, str) and description == "diagonal":
        return _diagonal(problem)
    shape = problem.shape
    if isinstance(description, Skeleton):
        if description.is_diagonal:
            return _diagonal(problem)
        description = description.spec(problem.group)
    elif isinstance(description, Array):
        description = description.to_dict()
    elif isinstance(description, str | os.PathLike):
        description = loader("skeleton")(description, shape, problem.group, problem.arrays)
    complete = None
    if isinstance(description, Mapping):
        _require_shape(description.get("shape", shape), shape)
        if description.get("flipped"):
            raise InputError("a skeleton gives entries as the rows read them, with no flipped cell")
        cells, complete = listed_cells(description), description.get("complete")
    else:
        cells = _marked_cells(description, shape)
    if complete is None:
        if _is_pattern(cells, problem):
            cells = [(i, j, None) for i, j, _ in cells]
        complete = len(cells) >= problem.cells
    return _from_cells(cells, problem, bool(complete))


def _is_pattern(cells: list[_Cell], problem: Specification) -> bool:
    """Whether 1s mark the cells, which they do only where they cannot be entries."""
    if not cells or not all(str(label) in ("1", "1.0") for _, _, label in cells):
        return False
    if len(cells) > _room_for_ones(problem):
        return True
    if len(cells) < problem.cells:
        return False
    if problem.alternating and problem.cells > min(problem.shape):
        return True
    raise InputError(
        "the skeleton holds nothing but 1s, so it has two readings: a pattern of cells to be "
        "filled, or an array whose entries are all 1. For the pattern, write * in place of 1; "
        "for the array, use gha verify"
    )


def _room_for_ones(problem: Specification) -> int:
    try:
        one = problem.group.element(1)
    except InputError:
        return 0
    support = problem.support
    return int(support.counts[support.elements == one].sum())


def _diagonal(problem: Specification) -> Skeleton:
    """Row i of an array holds h consecutive cells from column floor(i n / m) on, cyclically."""
    if not problem.is_uniform:
        raise InputError("a diagonal skeleton needs constant row and column weights")
    (m, n), rows = problem.member_shape, np.arange(problem.shape[0])
    h = min(int(problem.row_weights[0]), n)
    places = np.sort(((rows % m * n // m)[:, None] + np.arange(h)) % n, axis=1)
    places += (rows // m * n)[:, None]
    cells = frozen(rows.repeat(h)), frozen(places.ravel())
    return Skeleton(*cells, frozen(np.zeros(places.size)), complete=True, is_diagonal=True)


def _require_shape(given: object, shape: tuple[int, int]) -> None:
    if given not in (shape, list(shape)):
        stated = quoted(list(given) if isinstance(given, tuple) else given)
        raise InputError(f"the skeleton's shape is {stated}, but the problem's is {list(shape)}")


def listed_cells(document: Mapping[str, Any]) -> list[_Cell]:
    cells = document.get("cells")
    if not isinstance(cells, list) or not all(
        isinstance(cell, list | tuple) and len(cell) in (2, 3) for cell in cells
    ):
        raise InputError('a skeleton\'s "cells" are [row, column] or [row, column, entry]')
    return [(cell[0], cell[1], cell[2] if len(cell) == 3 else None) for cell in cells]


def _marked_cells(matrix: object, shape: tuple[int, int]) -> list[_Cell]:
    given: list[Any] = list(matrix) if isinstance(matrix, Iterable) else [matrix]
    if not all(isinstance(line, Iterable) for line in given):
        raise InputError(f"a skeleton is `diagonal`, a file or a matrix, not {quoted(matrix)}")
    lines = [line.tolist() if isinstance(line, np.ndarray) else list(line) for line in given]
    for line in lines or [[]]:
        _require_shape((len(lines), len(line)), shape)
    return [
        (i, j, label)
        for i, line in enumerate(lines)
        for j, label in enumerate(line)
        if not is_blank(label)
    ]


def _from_cells(cells: list[_Cell], problem: Specification, complete: bool) -> Skeleton:
    # An array of serial numbers checks the cells and sorts them.
    numbered = [(i, j, c + 1) for c, (i, j, _) in enumerate(cells)]
    serials = Array.from_cells(CyclicGroup(2 * len(cells) + 1), problem.shape, numbered)
    entries = np.array([_given_entry(cell, problem) for cell in cells], dtype=np.int64)
    ordered = entries[serials.entries - 1]
    if isinstance(problem.group, CyclicGroup):
        ordered = problem.group.signed(ordered)
    return Skeleton(serials.rows, serials.columns, frozen(ordered), complete)


def _given_entry(cell: _Cell, problem: Specification) -> int:
    i, j, label = cell
    if label is None or label is True or label in _MARKS:
        return 0
    try:
        if not (entry := entry_of(label, problem.group)):
            raise InputError(f"it cannot hold the identity, {quoted(label)}; mark a cell with *")
        if problem.integer and abs(entry) > (half := problem.group.order // 2):
            raise InputError(f"{entry} is outside {-half}..{half}, the range of an integer array")
    except InputError as error:
        raise InputError(f"the skeleton, row {int(i) + 1}, column {int(j) + 1}: {error}") from None
    return entry
