"""Mending one column of a grid by many trades at once.

A single trade that keeps the order of four lines hardly ever brings the right value. But each slot
of the column has a few trades with some partner columns, and the number of ways to combine them
grows exponentially. A way that gives the right sum is found by meeting in the middle.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.common.arithmetic import EncodedGroup, add, negate, subtract
from gha_cp.search.common.control import Control, Int32s, below, spend
from gha_cp.search.ordered.kernels.grid import (
    COLUMN,
    ROW,
    VALUE,
    OrderedGrid,
    flipped,
    flips_for,
    is_good,
    may_trade,
    repeats,
    reversed_flips,
    slot_below,
    trade,
)

MOST_PARTNERS, MOST_SLOTS = 15, 32
MOST_OFFERS = MOST_PARTNERS + 1
# Columns of `TradeChoices.slots`: the number of offers, and the one on trial. Then an offer's.
OFFERS, CHOSEN = range(2)
CELL, FLIPS = range(2)
_SOLUTIONS_TRIED = 8


class TradeChoices(NamedTuple):
    """Row i of each table is about the i-th slot that has a choice.

    `offers[i]` lists the cells that could fill it, the present one first, each with the flips of
    its trade. `terms[i]` has their values, each with the fixed entries since the previous such
    slot added on its left. Slots are listed until they
    allow `enough` ways. With a `tail`, only so many of a column's last slots are listed.
    `sums` holds the two halves, and `table` finds a sum in the first.
    """

    grid: OrderedGrid
    partners: Ints
    slots: Ints
    offers: Ints
    terms: Ints
    enough: int
    tail: int
    sums: tuple[Ints, Ints]
    table: Int32s


@kernel
def recombine(
    control: Control, group: EncodedGroup, choices: TradeChoices, column: int, partners: int
) -> bool:
    """Make the column good by trades with so many of `choices.partners`, or change nothing."""
    count, ways, rest = _list_offers(control, group, choices, column, partners)
    middle, left = 0, 1
    while left * left < ways:
        middle, left = middle + 1, left * choices.slots[middle, OFFERS]
    right, sums = ways // left, choices.sums
    spend(control, left + right)
    _add_up_half(group, choices, 0, 0, 0, middle)
    _add_up_half(group, choices, 1, negate(group, rest), count - 1, count - middle)
    for way in range(left):
        choices.table[_place(choices, sums[0][way])] = way
    tried, way = 0, below(control, right)
    for _ in range(right):
        way = way + 1 if way + 1 < right else 0
        # What earlier calls left in the table fails this test, or is right by chance.
        match = choices.table[_place(choices, sums[1][way])]
        if match < left and sums[0][match] == sums[1][way]:
            _choose(choices, match, 0, middle, 1)
            _choose(choices, way, count - 1, count - middle, -1)
            if not _copies_a_partner(choices.grid, choices, column, count):
                if _try_chosen(control, group, choices, column, count):
                    return True
                tried += 1
                if tried == _SOLUTIONS_TRIED:
                    break
    return False


@hot
def _list_offers(
    control: Control, group: EncodedGroup, choices: TradeChoices, column: int, partners: int
) -> tuple[int, int, int]:
    """Returns the number of slots listed, the number of ways, and the sum of what comes after.

    With its target's negative at its end, a good column sums to zero from wherever it is read.
    """
    grid = choices.grid
    start, stop = grid.column_starts[column], grid.column_starts[column + 1]
    slot = first = stop - 1 - below(control, min(stop - start, choices.tail or stop))
    count, ways, fixed = 0, 1, 0
    spend(control, (stop - start) // 2)
    for _ in range(stop - start):
        cell, offers = grid.down[slot], 1
        choices.offers[count, 0, CELL], choices.offers[count, 0, FLIPS] = cell, 0
        if ways < choices.enough and (slot >= first or not choices.tail):
            spend(control, 2 * partners)
            offers = _find_offers(control, group, choices, count, partners)
        if offers > 1:
            for offer in range(offers):
                value = grid.cells[choices.offers[count, offer, CELL], VALUE]
                value = flipped(group, value, choices.offers[count, offer, FLIPS] & 1)
                choices.terms[count, offer] = add(group, fixed, value)
            choices.slots[count, OFFERS] = offers
            count, ways, fixed = count + 1, ways * offers, 0
        else:
            fixed = add(group, fixed, grid.cells[cell, VALUE])
        slot += 1
        if slot == stop:
            slot, fixed = start, subtract(group, fixed, grid.targets[column])
    return count, ways, fixed


@hot
def _find_offers(
    control: Control, group: EncodedGroup, choices: TradeChoices, place: int, partners: int
) -> int:
    """A partner can offer only its cell in the same row, or the next one above or below."""
    grid, cell, offers = choices.grid, choices.offers[place, 0, CELL], 1
    row = grid.cells[cell, ROW]
    for partner in choices.partners[:partners]:
        after = slot_below(grid, partner, row)
        first, stop = grid.column_starts[partner], grid.column_starts[partner + 1]
        for slot in range(max(first, after - 1), min(stop, after + 1)):
            other = widened(grid.down[slot])
            if offers < MOST_OFFERS and may_trade(grid, cell, other):
                in_row = grid.cells[other, ROW] == row
                flips = flips_for(control, group, grid, cell, other) if in_row else 0
                choices.offers[place, offers, CELL] = other
                choices.offers[place, offers, FLIPS] = flips
                offers += flips >= 0
    return offers


@kernel
def _add_up_half(
    group: EncodedGroup, choices: TradeChoices, half: int, origin: int, first: int, count: int
) -> None:
    """The first half adds its terms from the left. The second takes its terms off the right."""
    sums, size = choices.sums[half], 1
    sums[0] = origin
    for step in range(count):
        place = first - step if half else first + step
        for offer in range(choices.slots[place, OFFERS] - 1, -1, -1):
            term = flipped(group, choices.terms[place, offer], half)
            for way in range(size):
                sums[offer * size + way] = add(group, sums[way], term)
        size *= choices.slots[place, OFFERS]


@hot
def _place(choices: TradeChoices, total: int) -> int:
    return int((total * 0x61C88647 >> 16) & (len(choices.table) - 1))


@hot
def _choose(choices: TradeChoices, way: int, first: int, count: int, direction: int) -> None:
    for step in range(count):
        place = first + direction * step
        way, choices.slots[place, CHOSEN] = divmod(way, choices.slots[place, OFFERS])


@hot
def _chosen(choices: TradeChoices, place: int, field: int) -> int:
    return int(choices.offers[place, choices.slots[place, CHOSEN], field])


@hot
def _copies_a_partner(grid: OrderedGrid, choices: TradeChoices, column: int, count: int) -> bool:
    """Two columns that exchange all their entries have gained nothing."""
    if count < grid.column_starts[column + 1] - grid.column_starts[column]:
        return False
    source, same = grid.cells[_chosen(choices, 0, CELL), COLUMN], True
    for place in range(1, count):
        same &= grid.cells[_chosen(choices, place, CELL), COLUMN] == source
    return bool(same and grid.targets[source] == grid.targets[column])


@hot
def _try_chosen(
    control: Control, group: EncodedGroup, choices: TradeChoices, column: int, count: int
) -> bool:
    """Trades that are allowed one by one may still stand in each other's way."""
    grid, done, allowed = choices.grid, 0, True
    while allowed and done < count:
        cell, other = choices.offers[done, 0, CELL], _chosen(choices, done, CELL)
        if cell != other:
            if not may_trade(grid, cell, other):
                break
            trade(group, grid, cell, other, _chosen(choices, done, FLIPS))
            row = grid.cells[cell, ROW]
            allowed = row != grid.cells[other, ROW] or not repeats(control, group, grid, ROW, row)
        done += 1
    if allowed and done == count and is_good(control, group, grid, column):
        return True
    for place in range(done - 1, -1, -1):
        if choices.slots[place, CHOSEN]:
            flips = reversed_flips(_chosen(choices, place, FLIPS))
            trade(group, grid, choices.offers[place, 0, CELL], _chosen(choices, place, CELL), flips)
    return False
