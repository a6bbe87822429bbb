"""Damaged copies of an array. Some stay valid, and then the model must accept them too."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.groups import CyclicGroup


def damaged_copies(array: Array, random: Random, weak: bool = False) -> Iterator[tuple[str, Array]]:
    """One copy of each kind that changes anything, in random order, each with its description."""
    kinds = _KINDS | (_WEAK_KINDS if weak else {})
    if len(array):
        for description, damage in random.sample(list(kinds.items()), len(kinds)):
            if len(copy := damage(array, random)) and not is_same(copy, array):
                yield description, copy


def is_same(first: Array, second: Array) -> bool:
    """Equal as matrices, and in the orderings that they claim."""
    return first == second and all(
        np.array_equal(first.order(side), second.order(side))
        and (first.given_order(side) is None) == (second.given_order(side) is None)
        for side in Side
    )


def _negate_entry(array: Array, random: Random) -> Array:
    return _negated(array, np.array([random.randrange(len(array))]))


def _negate_line(array: Array, random: Random) -> Array:
    return _negated(array, _random_line(array, random.choice(list(Side)), random))


def _negate_all(array: Array, _: Random) -> Array:
    return _negated(array, np.arange(len(array)))


def _replace_entry(array: Array, random: Random) -> Array:
    entries = array.entries.copy()
    entries[random.randrange(len(array))] = random.randrange(1, array.group.order)
    return replace(array, entries=entries)


def _swap_entries(array: Array, random: Random) -> Array:
    return replace(array, entries=_swapped(array.entries, np.arange(len(array)), random))


def _swap_in_line(array: Array, random: Random) -> Array:
    line = _random_line(array, random.choice(list(Side)), random)
    return replace(array, entries=_swapped(array.entries, line, random))


def _empty_cell(array: Array, random: Random) -> Array:
    cell = random.randrange(len(array))
    parts = (np.delete(part, cell) for part in (array.rows, array.columns, array.entries))
    rows, columns, entries = parts
    flipped = array.flipped[array.flipped != cell]
    return Array(
        array.group, array.shape, rows, columns, entries, flipped=flipped - (flipped > cell)
    )


def _move_entry(array: Array, random: Random) -> Array:
    row = _random_line(array, Side.ROW, random)
    empty = np.setdiff1d(np.arange(array.shape[1]), array.columns[row])
    if not len(empty):
        return array
    columns = array.columns.copy()
    columns[random.choice(row.tolist())] = random.choice(empty.tolist())
    return replace(array, columns=columns, row_order=None, column_order=None)


def _swap_lines(array: Array, random: Random) -> Array:
    places, axis = [array.rows, array.columns], random.randrange(2)
    lines = np.arange(array.shape[axis])
    places[axis] = _swapped(lines, lines, random)[places[axis]]
    return replace(array, rows=places[0], columns=places[1], row_order=None, column_order=None)


def _change_ordering(array: Array, random: Random) -> Array:
    if array.row_order is None or array.column_order is None:
        return array
    orders = {Side.ROW: array.row_order, Side.COLUMN: array.column_order}
    side = random.choice(list(Side))
    steps = np.flatnonzero(np.isin(orders[side], _random_line(array, side, random)))
    orders[side] = _swapped(orders[side], steps, random)
    return array.with_orders(*orders.values())


def _flip_cell(array: Array, random: Random) -> Array:
    return array.with_flipped(np.setxor1d(array.flipped, [random.randrange(len(array))]))


def _flip_line(array: Array, random: Random) -> Array:
    """A column is negated for itself alone, which keeps a zero sum."""
    return array.with_flipped(np.setxor1d(array.flipped, _random_line(array, Side.COLUMN, random)))


def _random_line(array: Array, side: Side, random: Random) -> Ints:
    lines = array.lines(side)
    return np.flatnonzero(lines == lines[random.randrange(len(array))])


def _swapped(values: Ints, places: Ints, random: Random) -> Ints:
    chosen = places[random.sample(range(len(places)), min(2, len(places)))]
    result = values.copy()
    result[chosen] = values[chosen[::-1]]
    return result


def _negated(array: Array, cells: Ints) -> Array:
    entries, group = array.entries.copy(), array.group
    old = entries[cells]
    entries[cells] = -old if isinstance(group, CyclicGroup) else group.negate(old)
    return replace(array, entries=entries)


_KINDS: dict[str, Callable[[Array, Random], Array]] = {
    "an entry negated": _negate_entry,
    "a line negated": _negate_line,
    "every entry negated": _negate_all,
    "an entry replaced": _replace_entry,
    "two entries swapped": _swap_entries,
    "two entries of a line swapped": _swap_in_line,
    "a cell emptied": _empty_cell,
    "an entry moved along its row": _move_entry,
    "two lines swapped": _swap_lines,
    "a line's ordering changed": _change_ordering,
}
_WEAK_KINDS: dict[str, Callable[[Array, Random], Array]] = {
    "a cell flipped": _flip_cell,
    "a column flipped": _flip_line,
}
