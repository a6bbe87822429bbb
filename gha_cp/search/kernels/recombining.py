"""Mending one column of a weave by many trades at once.

A single trade that keeps the order of four lines hardly ever brings the right value. But each slot
of the column has a few trades with some partner columns, and the number of ways to combine them
grows exponentially. A way that gives the right sum is found by meeting in the middle.
"""

from typing import NamedTuple

from gha_cp.indexing import Ints
from gha_cp.jit.marks import hot, kernel
from gha_cp.jit.primitives import widened
from gha_cp.search.kernels.arithmetic import Arithmetic, add, negate, subtract
from gha_cp.search.kernels.control import Control, Int32s, below, spend
from gha_cp.search.kernels.weave import (
    COLUMN,
    ROW,
    VALUE,
    Weave,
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
# Columns of `Menu.slots`: the number of offers, and the one being tried. Then those of an offer.
OFFERS, CHOSEN = range(2)
CELL, FLIPS = range(2)
_SOLUTIONS_TRIED = 8


class Menu(NamedTuple):
    """Row i of each table is about the i-th slot that has a choice.

    `offers[i]` lists the cells that could fill it, the present one first, each with the flips of
    its trade. `terms[i]` has their values, each with the fixed entries since the previous such
    slot added on its left. Slots are listed until they
    allow `enough` ways. With a `tail`, only so many of a column's last slots are listed.
    `sums` holds the two halves, and `table` finds a sum in the first.
    """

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
    control: Control, group: Arithmetic, weave: Weave, menu: Menu, column: int, partners: int
) -> bool:
    """Make the column good by trades with so many of `menu.partners`, or change nothing."""
    count, ways, rest = _list_offers(control, group, weave, menu, column, partners)
    middle, left = 0, 1
    while left * left < ways:
        middle, left = middle + 1, left * menu.slots[middle, OFFERS]
    right, sums = ways // left, menu.sums
    spend(control, left + right)
    _add_up_half(group, menu, 0, 0, 0, middle)
    _add_up_half(group, menu, 1, negate(group, rest), count - 1, count - middle)
    for way in range(left):
        menu.table[_place(menu, sums[0][way])] = way
    tried, way = 0, below(control, right)
    for _ in range(right):
        way = way + 1 if way + 1 < right else 0
        # What earlier calls left in the table fails this test, or is right by chance.
        match = menu.table[_place(menu, sums[1][way])]
        if match < left and sums[0][match] == sums[1][way]:
            _choose(menu, match, 0, middle, 1)
            _choose(menu, way, count - 1, count - middle, -1)
            if not _copies_a_partner(weave, menu, column, count):
                if _try_chosen(control, group, weave, menu, column, count):
                    return True
                tried += 1
                if tried == _SOLUTIONS_TRIED:
                    break
    return False


@hot
def _list_offers(
    control: Control, group: Arithmetic, weave: Weave, menu: Menu, column: int, partners: int
) -> tuple[int, int, int]:
    """Returns the number of slots listed, the number of ways, and the sum of what comes after.

    With its target's negative at its end, a good column sums to zero from wherever it is read.
    """
    start, stop = weave.column_starts[column], weave.column_starts[column + 1]
    slot = first = stop - 1 - below(control, min(stop - start, menu.tail or stop))
    count, ways, fixed = 0, 1, 0
    spend(control, (stop - start) // 2)
    for _ in range(stop - start):
        cell, offers = weave.down[slot], 1
        menu.offers[count, 0, CELL], menu.offers[count, 0, FLIPS] = cell, 0
        if ways < menu.enough and (slot >= first or not menu.tail):
            spend(control, 2 * partners)
            offers = _find_offers(control, group, weave, menu, count, partners)
        if offers > 1:
            for offer in range(offers):
                value = weave.cells[menu.offers[count, offer, CELL], VALUE]
                value = flipped(group, value, menu.offers[count, offer, FLIPS] & 1)
                menu.terms[count, offer] = add(group, fixed, value)
            menu.slots[count, OFFERS] = offers
            count, ways, fixed = count + 1, ways * offers, 0
        else:
            fixed = add(group, fixed, weave.cells[cell, VALUE])
        slot += 1
        if slot == stop:
            slot, fixed = start, subtract(group, fixed, weave.targets[column])
    return count, ways, fixed


@hot
def _find_offers(
    control: Control, group: Arithmetic, weave: Weave, menu: Menu, place: int, partners: int
) -> int:
    """A partner can offer only its cell in the same row, or the next one above or below."""
    cell, offers = menu.offers[place, 0, CELL], 1
    row = weave.cells[cell, ROW]
    for partner in menu.partners[:partners]:
        after = slot_below(weave, partner, row)
        first, stop = weave.column_starts[partner], weave.column_starts[partner + 1]
        for slot in range(max(first, after - 1), min(stop, after + 1)):
            other = widened(weave.down[slot])
            if offers < MOST_OFFERS and may_trade(weave, cell, other):
                in_row = weave.cells[other, ROW] == row
                flips = flips_for(control, group, weave, cell, other) if in_row else 0
                menu.offers[place, offers, CELL], menu.offers[place, offers, FLIPS] = other, flips
                offers += flips >= 0
    return offers


@kernel
def _add_up_half(
    group: Arithmetic, menu: Menu, half: int, origin: int, first: int, count: int
) -> None:
    """The first half adds its terms from the left. The second takes its terms off the right."""
    sums, size = menu.sums[half], 1
    sums[0] = origin
    for step in range(count):
        place = first - step if half else first + step
        for offer in range(menu.slots[place, OFFERS] - 1, -1, -1):
            term = negate(group, menu.terms[place, offer]) if half else menu.terms[place, offer]
            for way in range(size):
                sums[offer * size + way] = add(group, sums[way], term)
        size *= menu.slots[place, OFFERS]


@hot
def _place(menu: Menu, total: int) -> int:
    return int((total * 0x61C88647 >> 16) & (len(menu.table) - 1))


@hot
def _choose(menu: Menu, way: int, first: int, count: int, direction: int) -> None:
    for step in range(count):
        place = first + direction * step
        way, menu.slots[place, CHOSEN] = divmod(way, menu.slots[place, OFFERS])


@hot
def _chosen(menu: Menu, place: int, field: int) -> int:
    return int(menu.offers[place, menu.slots[place, CHOSEN], field])


@hot
def _copies_a_partner(weave: Weave, menu: Menu, column: int, count: int) -> bool:
    """Two columns that exchange all their entries have gained nothing."""
    if count < weave.column_starts[column + 1] - weave.column_starts[column]:
        return False
    source, same = weave.cells[_chosen(menu, 0, CELL), COLUMN], True
    for place in range(1, count):
        same &= weave.cells[_chosen(menu, place, CELL), COLUMN] == source
    return bool(same and weave.targets[source] == weave.targets[column])


@hot
def _try_chosen(
    control: Control, group: Arithmetic, weave: Weave, menu: Menu, column: int, count: int
) -> bool:
    """Trades that are allowed one by one may still stand in each other's way."""
    done, allowed = 0, True
    while allowed and done < count:
        cell, other = menu.offers[done, 0, CELL], _chosen(menu, done, CELL)
        if cell != other:
            if not may_trade(weave, cell, other):
                break
            trade(group, weave, cell, other, _chosen(menu, done, FLIPS))
            row = weave.cells[cell, ROW]
            allowed = row != weave.cells[other, ROW] or not repeats(control, group, weave, ROW, row)
        done += 1
    if allowed and done == count and is_good(control, group, weave, column):
        return True
    for place in range(done - 1, -1, -1):
        if menu.slots[place, CHOSEN]:
            flips = reversed_flips(_chosen(menu, place, FLIPS))
            trade(group, weave, menu.offers[place, 0, CELL], _chosen(menu, place, CELL), flips)
    return False
