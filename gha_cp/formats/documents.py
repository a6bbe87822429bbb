"""Arrays in JSON. Millions of cells go a slice at a time, never as one list of lists."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, offsets
from gha_cp.base.structured import json_lines, load_json, whole
from gha_cp.base.tokens import positive_integer, typewritten
from gha_cp.core.array import Array, Side
from gha_cp.formats.text.cells import Label, read_cell, read_flipped, unreadable
from gha_cp.formats.text.doubts import doubts, lines_in_words
from gha_cp.formats.text.forms.foreign_json import tables_at
from gha_cp.formats.text.grids import Choice, as_set, require_choice_within, several_arrays
from gha_cp.formats.text.outline import array_in
from gha_cp.formats.text.tables import RawTable, Request, Row
from gha_cp.formats.text.written import (
    Lists,
    WrittenArray,
    as_integers,
    packed_labels,
    written_array,
)

_SLICE = 1 << 16
_MOST_LISTED = 10
_LONG_LIST = re.compile(r'"(cells|row_orders|column_orders)"\s*:\s*\[(?=\s*\[)')
_LIST_END = re.compile(r"\]\s*\]")
_INTEGER_LISTS = str.maketrans("", "", "0123456789-,[] \t\n")


def grid_in_json(text: str, name: str, choice: Choice | None) -> WrittenArray:
    """The array of a document, or of one line of what `--all` writes."""
    lines = json_lines(text)
    require_choice_within(choice, len(lines) or 1, name)
    if not lines:
        return replace(_document_array(text, name), source=f"the whole of {name}")
    if choice is None:
        raise several_arrays(name, len(lines), [f"line {n}" for n, _ in lines[:_MOST_LISTED]])
    if isinstance(choice, range):
        chosen = lines[choice.start - 1 : choice.stop - 1]
        members = [_document_array(line, f"line {number} of {name}") for number, line in chosen]
        extent = chosen[0][0], chosen[-1][0]
        source = f"{lines_in_words(extent)} of {name}"
        return replace(as_set(members, name), source=source, extent=extent)
    number, line = lines[choice - 1]
    source = f"line {number} of {name}"
    return replace(_document_array(line, source), source=source, extent=(number, number))


def flipped_places(grid: WrittenArray) -> dict[str, list[list[int]]]:
    """The key "flipped", which an ordinary array leaves out."""
    places = np.column_stack([grid.rows[grid.flipped], grid.columns[grid.flipped]]).tolist()
    return {"flipped": places} if places else {}


def _document_array(text: str, name: str) -> WrittenArray:
    """The document's cells, with the rest of it as what is `stated`."""
    document = _sliced_document(text, name) or load_json(text, name)
    array = array_in(document, name)
    # A document with no "format" is someone's own, and its other keys may hold further arrays.
    others = {} if "format" in document or array is document else document
    others = {key: value for key, value in others.items() if key not in ("array", "problem")}
    unread = tuple(doubts("", list(tables_at(others, "", Request(name))), []))
    grid = _grid_of(document, array, name)
    return replace(grid, remarks=grid.remarks + unread)


def _grid_of(document: dict[str, Any], array: Any, name: str) -> WrittenArray:
    if isinstance(array, dict) and holds_rows(array):
        array = array["cells"]
    if isinstance(array, list):
        return replace(_dense_grid(array, name), stated=document)
    shape, cells = array.get("shape"), array.get("cells")
    if not isinstance(cells, list | Lists) or not isinstance(shape, list) or len(shape) != 2:
        raise InputError(f'the array in {name} needs "shape": [m, n] and a list of "cells"')
    m, n = (positive_integer(whole(length), "a side of the array") for length in shape)
    limits.require_within(max(m, n), limits.CELLS, "a side of the array")
    rows, columns, labels = _cells(cells)
    limits.require_within(len(rows), limits.CELLS, "the number of cells")
    outside = np.flatnonzero((rows < 0) | (rows >= m) | (columns < 0) | (columns >= n))
    if len(outside):
        place = f"[{rows[outside[0]]}, {columns[outside[0]]}]"
        raise InputError(f"the cell {place} is outside the {m} x {n} array; JSON counts from 0")
    stated = {key: value for key, value in document.items() if key not in ("array", "cells")}
    stated |= {key: array.get(key) for key in ("row_orders", "column_orders", "flipped")}
    return _in_order(WrittenArray((m, n), rows, columns, labels, stated=stated))


def holds_rows(array: dict[str, Any]) -> bool:
    """Whether "cells" has the stated shape, and cannot be a list of [row, column, entry]."""
    cells = array.get("cells")
    if not isinstance(cells, list) or not cells or not isinstance(first := cells[0], list):
        return False
    if array.get("shape") != [len(cells), len(first)]:
        return False
    places = ((row[:2] if isinstance(row, list) else ()) for row in cells)
    return len(first) != 3 or any(isinstance(x, int) and x < 0 for place in places for x in place)


def document_json(head: dict[str, Any], grid: WrittenArray, ordered: Array | None) -> str:
    """`head` with the array as its last key, just as `json.dumps` would write it."""
    parts = [json.dumps({**head, "array": {"shape": grid.shape}})[:-2], ', "cells": [']
    parts += _joined(_cell_slices(grid))
    for side in Side if ordered is not None else ():
        assert ordered is not None
        parts += [f'], "{side}_orders": [', *_joined(_order_slices(ordered, side))]
    flipped = "".join(f', "{key}": {places}' for key, places in flipped_places(grid).items())
    return "".join([*parts, "]", flipped, "}}\n"])


def _sliced_document(text: str, name: str) -> dict[str, Any] | None:
    """The document with its long lists as `Lists`, or None where `json` must read it whole."""
    if len(text) < 4 * _SLICE:
        return None
    found: dict[str, Lists] = {}
    outline, place = [], 0
    while key := _LONG_LIST.search(text, place):
        end = _LIST_END.search(text, key.end())
        if end and (lists := _sliced_lists(text, key.end(), end.start() + 1)):
            found[f"\0{len(found)}"] = lists
            outline += [text[place : key.end() - 1], json.dumps(f"\0{len(found) - 1}")]
            place = end.end()
        elif end and len(outline) < 20:
            outline.append(text[place : key.end()])
            place = key.end()
        else:
            return None
    try:
        document: dict[str, Any] = load_json("".join([*outline, text[place:]]), name)
    except InputError:
        return None
    array = document.get("array", document)
    for member, value in array.items() if isinstance(array, dict) else ():
        if isinstance(value, str) and value in found:
            array[member] = found.pop(value)
    return None if found else document


def _sliced_lists(text: str, start: int, end: int) -> Lists | None:
    values, lengths = [], []
    opening = "["
    while start < end:
        stop = text.find("]", min(start + _SLICE, end - 1), end) + 1
        piece = text[start:stop]
        if piece.translate(_INTEGER_LISTS):
            return None
        try:
            # A later slice begins with a comma, so it follows an empty list that is dropped.
            lists = json.loads(f"{opening}{piece}]")[len(opening) > 1 :]
            lengths.append(np.fromiter(map(len, lists), np.int64, len(lists)))
            values.append(np.fromiter(chain.from_iterable(lists), np.int64))
        except (ValueError, TypeError, OverflowError, RecursionError):
            return None
        start, opening = stop, "[[]"
    return Lists(np.concatenate(values), np.concatenate(lengths))


def _cells(cells: list[Any] | Lists) -> tuple[Ints, Ints, Ints | list[Label]]:
    if isinstance(cells, Lists):
        if (cells.lengths != 3).any():
            raise InputError(f"cell {np.argmax(cells.lengths != 3)} is not [row, column, entry]")
        return cells.values[0::3], cells.values[1::3], cells.values[2::3]
    for cell in cells:
        if type(cell) is not list or len(cell) != 3:
            raise InputError(f"a cell is [row, column, entry], not {quoted(cell)}")
    rows, columns = (as_integers([cell[k] for cell in cells], "an index") for k in (0, 1))
    labels = [x if type(x) is int and abs(x) < 10**18 else _label(i, j, x) for i, j, x in cells]
    return rows, columns, packed_labels(labels)


def _label(i: object, j: object, entry: object) -> Label:
    field = typewritten(str(entry))
    if (label := read_cell(field)) is None:
        two_signs = read_flipped(field) and 'has two signs; list it under "flipped" instead'
        raise InputError(f"the cell [{i}, {j}]: {two_signs or unreadable(field)}")
    return label


def _in_order(grid: WrittenArray) -> WrittenArray:
    """The grid with its cells sorted, and without those that hold 0."""
    places = grid.rows * grid.shape[1] + grid.columns
    labels = grid.labels
    filled = np.array(list(map(bool, labels))) if isinstance(labels, list) else labels != 0
    if filled.all() and (places[1:] > places[:-1]).all():
        return grid
    order = np.argsort(places, kind="stable")
    if len(twice := np.flatnonzero(np.diff(places[order]) == 0)):
        raise InputError(f"{grid.place(order[twice[0]])} is filled twice")
    order = order[filled[order]]
    labels = [labels[c] for c in order.tolist()] if isinstance(labels, list) else labels[order]
    return replace(grid, rows=grid.rows[order], columns=grid.columns[order], labels=labels)


def _dense_grid(matrix: list[Any], name: str) -> WrittenArray:
    if set(map(type, matrix)) != {list}:
        raise InputError(f'the "array" of {name} is neither a list of rows nor has "cells"')
    rows = [Row(i, [typewritten(str(x)) for x in row]) for i, row in enumerate(matrix, 1)]
    table = RawTable(rows)
    return replace(written_array(table, Request(f'the "array" of {name}', table.shape)), lines=())


def _joined(slices: Iterator[str]) -> list[str]:
    return [part for piece in slices for part in (", ", piece)][1:]


def _cell_slices(grid: WrittenArray) -> Iterator[str]:
    for start in range(0, len(grid), _SLICE):
        rows, columns, labels = (
            part[start : start + _SLICE] for part in (grid.rows, grid.columns, grid.labels)
        )
        if isinstance(labels, list):
            cells = zip(
                np.asarray(rows).tolist(), np.asarray(columns).tolist(), labels, strict=True
            )
            yield json.dumps(list(cells))[1:-1]
        else:
            flat = np.stack([rows, columns, labels], axis=1).ravel().tolist()
            yield ", ".join(["[%d, %d, %d]"] * len(labels)) % tuple(flat)


def _order_slices(array: Array, side: Side) -> Iterator[str]:
    crossing = array.lines(side.other)[array.order(side)]
    starts = offsets(array.weights(side))
    step = max(_SLICE * len(starts) // (len(array) + len(starts)), 1)
    for first in range(0, len(starts) - 1, step):
        ends = starts[first : first + step + 1]
        places = crossing[ends[0] : ends[-1]].tolist()
        yield json.dumps([places[a:b] for a, b in pairwise((ends - ends[0]).tolist())])[1:-1]
