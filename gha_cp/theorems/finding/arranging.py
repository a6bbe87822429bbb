"""Signing and placing a few numbers so that given sets of cells sum to zero.

A small gadget on diagonals is no array: a row meets a column in several cells, one for each copy
that it reaches. So the search, which fills arrays, cannot take it.
"""

from collections import Counter
from itertools import count
from math import exp

from gha_cp.theorems.finding.searching import Effort

_HEAT, _COST_OF_A_UNIT = 0.4, 0.05
_SHARE_OF_REPAIRS = 0.8
_MOST_ENTRIES_TRIED, _STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 20_000, 1000


def zero_sum_arrangement(
    sizes: list[int], rows: list[int], columns: list[int], steps: int, effort: Effort
) -> list[int] | None:
    """An entry for each cell, by annealing. Each size is the absolute value of one."""
    height, random = max(rows) + 1, effort.random
    lines = [(row, height + column) for row, column in zip(rows, columns, strict=True)]
    entries = [size * random.choice((1, -1)) for size in random.sample(sizes, len(sizes))]
    sums = [0] * (height + max(columns) + 1)
    for (row, column), entry in zip(lines, entries, strict=True):
        sums[row] += entry
        sums[column] += entry
    held, draw = [abs(entry) for entry in entries], random.random

    def put(cell: int, entry: int) -> float:
        """Returns the change in cost."""
        change = 0.0
        for line in lines[cell]:
            old, new = sums[line], sums[line] + entry - entries[cell]
            change += (new != 0) - (old != 0) + _COST_OF_A_UNIT * (abs(new) - abs(old))
            sums[line] = new
        entries[cell], held[cell] = entry, abs(entry)
        return change

    for step in range(steps):
        if step % _STEPS_BETWEEN_LOOKS_AT_THE_CLOCK == 0 and effort.budget.expired:
            break
        if not any(sums):
            return entries
        cell, other = int(draw() * len(held)), int(draw() * len(held))
        wanted = entries[cell] - (sums[lines[cell][draw() < 0.5]] or (2 if draw() < 0.5 else -2))
        if draw() < _SHARE_OF_REPAIRS and abs(wanted) in held:
            other = held.index(abs(wanted))
        mine, theirs = entries[cell], entries[other]
        change = put(cell, abs(theirs) if wanted > 0 else -abs(theirs))
        change += put(other, abs(mine) if (theirs > 0) != (draw() < 0.25) else -abs(mine))
        if change > 0 and draw() > exp(-change / _HEAT):
            put(other, theirs)
            put(cell, mine)
    return None


def by_backtracking(
    sizes: list[int], rows: list[int], columns: list[int], column_sums: list[int], modulus: int
) -> list[int] | None:
    """Fill the cells in order. On three diagonals, two cells of each row are forced."""
    height = max(rows) + 1
    lines = [(row, height + column) for row, column in zip(rows, columns, strict=True)]
    last_cells = {line: cell for cell, pair in enumerate(lines) for line in pair}
    lacking, stock, steps = [0] * height + column_sums, Counter(sizes), count()
    anything, half = [size * sign for size in stock for sign in (1, -1)], modulus // 2

    def filled_from(cell: int) -> list[int] | None:
        if cell == len(lines):
            return []
        row, column = lines[cell]
        forced = {
            (lacking[x] + half) % modulus - half for x in lines[cell] if last_cells[x] == cell
        }
        for entry in (forced or anything) if len(forced) < 2 else ():
            if stock.get(abs(entry)) and next(steps) < _MOST_ENTRIES_TRIED:
                stock[abs(entry)] -= 1
                lacking[row] -= entry
                lacking[column] -= entry
                if (rest := filled_from(cell + 1)) is not None:
                    return [entry, *rest]
                stock[abs(entry)] += 1
                lacking[row] += entry
                lacking[column] += entry
        return None

    return filled_from(0)
