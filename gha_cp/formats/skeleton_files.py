"""The cells in a file that a problem names as its skeleton."""

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file, name_of, read_content
from gha_cp.base.structured import is_json_object, json_lines, load_json
from gha_cp.formats.documents import grid_in_json
from gha_cp.formats.text.grids import grid_in, require_choice_within, split_choice
from gha_cp.formats.text.outline import array_in, is_own_document
from gha_cp.formats.text.written import lost_cells
from gha_cp.groups import CyclicGroup, DirectProduct, Group, PermutationGroup


def read_skeleton(source: PathLike, shape: tuple[int, int], group: Group, arrays: int) -> object:
    """A matrix, or a mapping with "cells", for a problem of this shape and number of arrays."""
    path, choice = split_choice(source)
    if path != "-" and not is_file(path):
        raise InputError(f"the skeleton {quoted(str(source))} is neither `diagonal` nor a file")
    content, name = read_content(path), name_of(path)
    if is_own_document(content) and json_lines(content):
        grid = grid_in_json(content, name, choice)
    elif is_own_document(content) or (isinstance(content, str) and _lists_cells(content)):
        require_choice_within(choice, 1, name)
        return array_in(load_json(content, name), name, "complete")
    else:
        tuples = isinstance(group, DirectProduct | PermutationGroup)
        grid = grid_in(content, name, choice, shape, tuples=tuples, arrays=arrays)
    if grid.spaced and grid.shape[0] == shape[0] and grid.shape[1] < shape[1]:
        raise lost_cells(grid, f"the problem has {shape[1]} columns")
    if grid.modulus and group != CyclicGroup(grid.modulus):
        raise InputError(f"the entries of {name} lie in Z{grid.modulus}, not in {group.name}")
    cells = zip(grid.rows.tolist(), grid.columns.tolist(), grid.label_list(), strict=True)
    flipped = len(grid.flipped) or grid.stated.get("flipped")
    return {"shape": grid.shape, "cells": list(cells), "flipped": flipped}


def _lists_cells(text: str) -> bool:
    """A skeleton needs no key but "cells", which in an array's file would be somebody else's."""
    return is_json_object(text) and '"cells"' in text
