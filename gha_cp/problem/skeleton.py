"""Cells that must be filled, some of them with given entries."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gha_cp.array import Array, entry_of, is_blank
from gha_cp.errors import InputError, quoted
from gha_cp.groups import CyclicGroup, Group
from gha_cp.indexing import Ints, frozen
from gha_cp.problem.weights import is_constant
from gha_cp.text.documents import array_in
from gha_cp.text.files import PathLike, is_file, name_of, read_text
from gha_cp.text.grids import grid_in, require_choice_within, split_choice
from gha_cp.text.structured import is_json_object, load_json
from gha_cp.text.tables import lost_cells

_MARKS = ("*", "?", "x", "X", "#", "\u2022")
_Cell = tuple[int, int, object]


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


def parse_skeleton(
    description: object, rows: Ints, columns: Ints, group: Group, most_ones: int
) -> Skeleton:
    """`diagonal`, a file, a matrix, an Array or a Skeleton.

    A matrix marks a cell with `*` or gives its entry. One that holds nothing but 1s, more of them
    than the `most_ones` that the support allows, is a 0/1 pattern.
    """
    if isinstance(description, str) and description == "diagonal":
        return _diagonal(rows, columns)
    shape, size = (len(rows), len(columns)), int(rows.sum())
    if isinstance(description, Skeleton):
        if description.is_diagonal:
            return _diagonal(rows, columns)
        description = description.spec(group)
    elif isinstance(description, Array):
        description = description.to_dict()
    elif isinstance(description, str | os.PathLike):
        description = _read(description, shape)
    complete = None
    if isinstance(description, Mapping):
        _require_shape(description.get("shape", shape), shape)
        cells, complete = _listed_cells(description), description.get("complete")
    else:
        cells = _marked_cells(description, shape)
    if complete is None:
        pattern = len(cells) > min(most_ones, size - 1) and all(
            str(label) in ("1", "1.0") for _, _, label in cells
        )
        if pattern:
            cells = [(i, j, None) for i, j, _ in cells]
        complete = pattern or len(cells) >= size
    return _from_cells(cells, shape, group, bool(complete))


def _diagonal(rows: Ints, columns: Ints) -> Skeleton:
    """Row i holds h consecutive cells from column floor(i n / m) on, cyclically."""
    if not (is_constant(rows) and is_constant(columns)):
        raise InputError("a diagonal skeleton needs constant row and column weights")
    m, n = len(rows), len(columns)
    h = min(int(rows[0]), n)
    places = np.sort(((np.arange(m) * n // m)[:, None] + np.arange(h)) % n, axis=1)
    cells = frozen(np.repeat(np.arange(m), h)), frozen(places.ravel())
    return Skeleton(*cells, frozen(np.zeros(m * h)), complete=True, is_diagonal=True)


def _read(source: PathLike, shape: tuple[int, int]) -> object:
    path, choice = split_choice(source)
    if path != "-" and not is_file(path):
        raise InputError(f"the skeleton {quoted(str(source))} is neither `diagonal` nor a file")
    text, name = read_text(path), name_of(path)
    if is_json_object(text):
        require_choice_within(choice, 1, name)
        return array_in(load_json(text, name), name, "complete")
    grid = grid_in(text, name, choice, shape)
    if grid.spaced and grid.shape[0] == shape[0] and grid.shape[1] < shape[1]:
        raise lost_cells(grid, f"the problem has {shape[1]} columns")
    cells = zip(grid.rows.tolist(), grid.columns.tolist(), grid.label_list(), strict=True)
    return {"shape": grid.shape, "cells": list(cells)}


def _require_shape(given: object, shape: tuple[int, int]) -> None:
    if given not in (shape, list(shape)):
        stated = quoted(list(given) if isinstance(given, tuple) else given)
        raise InputError(f"the skeleton's shape is {stated}, but the problem's is {list(shape)}")


def _listed_cells(document: Mapping[str, Any]) -> list[_Cell]:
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


def _from_cells(
    cells: list[_Cell], shape: tuple[int, int], group: Group, complete: bool
) -> Skeleton:
    entries = [
        0 if label is None or label is True or label in _MARKS else _given_entry(label, group)
        for _, _, label in cells
    ]
    # An array of serial numbers checks the cells and sorts them.
    serials = Array.from_cells(
        CyclicGroup(2 * len(cells) + 1), shape, [(i, j, c + 1) for c, (i, j, _) in enumerate(cells)]
    )
    ordered = np.array(entries, dtype=np.int64)[serials.entries - 1]
    if isinstance(group, CyclicGroup):
        ordered = group.signed(ordered)
    return Skeleton(serials.rows, serials.columns, frozen(ordered), complete)


def _given_entry(label: object, group: Group) -> int:
    if not (entry := entry_of(label, group)):
        raise InputError(
            f"a skeleton cannot hold the identity, {quoted(label)}; mark a cell with *"
        )
    return entry
