"""The cells in a file that a problem names as its skeleton, or that is to be toured."""

import re
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file, name_of, read_content
from gha_cp.base.structured import is_json_object, json_lines, load_json
from gha_cp.core.array import Array, is_blank
from gha_cp.core.problem import Problem
from gha_cp.core.properties.given_cells import listed_cells
from gha_cp.formats.documents import grid_in_json, holds_rows
from gha_cp.formats.text.grids import Choice, grid_in, require_choice_within, split_choice
from gha_cp.formats.text.outline import array_in, is_own_document
from gha_cp.formats.text.written import WrittenArray, lost_cells
from gha_cp.graphs.tours import cells_of, unordered_cells, with_directions
from gha_cp.groups import CyclicGroup, DirectProduct, Group, PermutationGroup

_PACKED = re.compile("[01]{2,}")


def read_skeleton(source: PathLike, shape: tuple[int, int], group: Group, arrays: int) -> object:
    """A matrix, or a mapping with "cells", for a problem of this shape and number of arrays."""
    path, choice = split_choice(source)
    if path != "-" and not is_file(path):
        raise InputError(f"the skeleton {quoted(str(source))} is neither `diagonal` nor a file")
    name, tuples = name_of(path), isinstance(group, DirectProduct | PermutationGroup)
    grid = _grid_or_document(path, choice, shape, tuples, arrays)
    if not isinstance(grid, WrittenArray):
        return _skeleton_in(grid, name)
    if grid.spaced and grid.shape[0] == shape[0] and grid.shape[1] < shape[1]:
        raise lost_cells(grid, f"the problem has {shape[1]} columns")
    if grid.modulus and group != CyclicGroup(grid.modulus):
        raise InputError(f"the entries of {name} lie in Z{grid.modulus}, not in {group.name}")
    cells = zip(grid.rows.tolist(), grid.columns.tolist(), grid.label_list(), strict=True)
    flipped = len(grid.flipped) or grid.stated.get("flipped")
    return {"shape": grid.shape, "cells": list(cells), "flipped": flipped}


def read_cells(source: PathLike, choice: int | None = None) -> Array:
    """A file's filled cells, whatever they hold, or the skeleton of a notation or a TOML file.

    The cells of a stored tour are ordered by its directions.
    """
    path, chosen = split_choice(source, choice)
    name = name_of(path)
    if name.lower().endswith(".toml") or ("(" in name and not is_file(path)):
        require_choice_within(chosen, 1, name)
        return cells_of(Problem.parse(path))
    found = _grid_or_document(path, chosen)
    if isinstance(found, WrittenArray):
        if found.shape[1] == 1 and any(_PACKED.fullmatch(str(x)) for x in found.label_list()):
            raise InputError(
                f"{name} has one column, with entries such as 110; "
                "part the cells of a row by spaces or commas"
            )
        return unordered_cells(found.shape, found.rows, found.columns)
    if not isinstance(listed := _skeleton_in(found, name), dict):
        return cells_of(listed)
    if "complete" not in listed and holds_rows(listed):
        return cells_of(listed["cells"])
    if not isinstance(shape := listed.get("shape"), list) or len(shape) != 2:
        raise InputError(f'the cells in {name} need a "shape": [m, n]')
    filled = [(i, j, 1) for i, j, x in listed_cells(listed) if x is None or not is_blank(x)]
    cells = Array.from_cells(CyclicGroup(2), (shape[0], shape[1]), filled)
    if not _is_tour(found):
        return cells
    directions = [found["rows"], found["columns"]]
    for ways, lines in zip(directions, cells.shape, strict=True):
        if not isinstance(ways, list) or len(ways) != lines or any(x not in (1, -1) for x in ways):
            raise InputError(f"the tour in {name} needs 1 or -1 for each row and each column")
    return with_directions(cells, [np.array(ways) for ways in directions])


def _grid_or_document(
    path: PathLike,
    choice: Choice | None,
    shape: tuple[int, int] | None = None,
    tuples: bool = False,
    arrays: int = 1,
) -> WrittenArray | dict[str, Any]:
    content, name = read_content(path), name_of(path)
    if is_own_document(content) and json_lines(content):
        return grid_in_json(content, name, choice)
    if is_own_document(content) or (isinstance(content, str) and _lists_cells(content)):
        require_choice_within(choice, 1, name)
        document: dict[str, Any] = load_json(content, name)
        return document
    return grid_in(content, name, choice, shape, tuples=tuples, arrays=arrays)


def _is_tour(document: dict[str, Any]) -> bool:
    return document.keys() >= {"format", "rows", "columns", "skeleton"}


def _skeleton_in(document: dict[str, Any], name: str) -> Any:
    if _is_tour(document):
        document = document | {"array": document["skeleton"]}
    return array_in(document, name, "complete")


def _lists_cells(text: str) -> bool:
    """A skeleton needs no key but "cells", which in an array's file would be somebody else's."""
    return is_json_object(text) and '"cells"' in text
