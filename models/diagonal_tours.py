"""Look for a Crazy Knight's Tour on k cyclic diagonals, for each odd k in turn and every odd n.

    python models/diagonal_tours.py results/tours/diagonals.csv --minutes 30

It goes on from the table's last line. A tour for n gives one for n + k - 1, as
gha_cp/graphs/diagonals.py shows, so the odd n from k to 2k - 3 stand for all. Where n is prime to
k - 1, one reversed column does. Every other case is searched, and its tour is confirmed by
`is_tour`. A sample is also walked cell by cell.
"""

import argparse
import csv
import math
import time
from pathlib import Path
from random import Random

import numpy as np
from numba import njit

from gha_cp.graphs import diagonals

HEADINGS = "first_k,last_k,cases,tours,most_extra_columns,walked,cells_walked,cpu_seconds"
WIDTH = 1000
CELLS_WALKED_A_LINE = 300_000_000

choose_columns = njit(diagonals.choose_columns)


@njit
def is_tour(n, k, columns, keys, landing):
    """The criterion, from the columns alone: a discrete logarithm puts each class in its order."""
    size = len(columns)
    d, rest, inverse, other = n, k - 1, 0, 1
    while rest:
        quotient = d // rest
        d, rest, inverse, other = rest, d - quotient * rest, other, inverse - quotient * other
    ring, others = n // d, 0
    for place in range(size):
        column = columns[place]
        if not (columns[place - 1] if place else -1) < column < n:
            return False
        landing[place] = place
    if size < d or columns[d - 1] != d - 1:
        # Only sets that begin with 0, ..., d - 1 are understood.
        return False
    for place in range(d, size):
        lap, residue = divmod(columns[place], d)
        key, at = (residue * ring + -lap * inverse % ring) * size + place, others
        while at and keys[at - 1] > key:
            keys[at], at = keys[at - 1], at - 1
        keys[at], others = key, others + 1
    last_residue, last = -1, -1
    for key in keys[:others]:
        residue, place = key // (size * ring), key % size
        landing[last if residue == last_residue else residue] = place
        landing[place], last_residue, last = residue, residue, place
    place, shift = 0, (k - 1) % size
    for length in range(1, size + 1):
        place = landing[place] + shift
        place -= size * (place >= size)
        if place == 0:
            return length == size
    return False


@njit
def tour_length(n, k, is_reversed):
    """The moves until cell (0, 0) comes again. Row i holds the columns i - k + 1, ..., i."""
    row, column, moves = 0, 0, 0
    while row or column or not moves:
        column += 1 - k if column == row else 1
        column += n if column < 0 else -n if column >= n else 0
        if is_reversed[column]:
            row += k - 1 if row == column else -1
        else:
            row += 1 - k if row - column in (k - 1, k - 1 - n) else 1
        row += n if row < 0 else -n if row >= n else 0
        moves += 1
    return moves


@njit
def settle(k, orders, work):
    """How many of the orders have a confirmed tour, and the most columns beyond d that one took."""
    columns, steps, following = work[0], work[1], work[2]
    tours, most = 0, 0
    for n in orders:
        size = choose_columns(n, k, 0, columns, steps, following)
        if size and not is_tour(n, k, columns[:size], steps, following):
            raise AssertionError("the search and the check disagree")
        tours += size > 0
        most = max(most, size - math.gcd(n, k - 1))
    return tours, most


def orders_left(k):
    """The odd n from k to 2k - 3 that share a factor with k - 1."""
    shares = np.zeros((k - 1) // 2, dtype=bool)
    small = np.arange(1, math.isqrt(k - 1) + 1)
    small = small[(k - 1) % small == 0]
    for factor in {*small.tolist(), *((k - 1) // small).tolist()}:
        if factor % 2 and factor > 1:
            shares[(factor - 1) // 2 :: factor] = True
    return k + 2 * np.flatnonzero(shares)


def walked_cells(ks, random):
    """The sizes of the sample's skeletons. Every tenth line walks one, however large it is."""
    sizes = []
    for k in random.sample(ks, len(ks)):
        if not len(orders := orders_left(k)):
            continue
        n = int(random.choice(orders)) + (k - 1) * random.randrange(1 + 5000 // k)
        if sum(sizes) + n * k > CELLS_WALKED_A_LINE and (sizes or (ks[-1] + 1) % (10 * WIDTH)):
            continue
        if (columns := diagonals.reversed_columns(n, k)) is not None:
            if tour_length(n, k, np.bincount(columns, minlength=n).astype(bool)) != n * k:
                raise AssertionError(f"the walk refutes the tour for n = {n}, k = {k}")
            sizes.append(n * k)
    return sizes


def line_from(first, deadline=math.inf):
    """The table's line for the k from `first` to the next multiple of WIDTH, or None if late."""
    started, ks = time.process_time(), range(first, (first // WIDTH + 1) * WIDTH, 2)
    work, cases, tours, most = diagonals.workspace(ks[-1]), 0, 0, 0
    for k in ks:
        if time.process_time() > deadline:
            return None
        orders = orders_left(k)
        found, extra = settle(k, orders, work)
        if found < len(orders):
            print(f"k = {k}: no tour was found for {len(orders) - found} of the orders")
        cases, tours, most = cases + len(orders), tours + found, max(most, extra)
    sizes = walked_cells(ks, Random(first))
    seconds = round(time.process_time() - started, 1)
    return [first, ks[-1], cases, tours, most, len(sizes), sum(sizes), seconds]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path)
    parser.add_argument("--minutes", type=float, default=30, help="of CPU time")
    arguments = parser.parse_args()
    deadline = time.process_time() + 60 * arguments.minutes
    if not arguments.table.exists():
        arguments.table.write_text(HEADINGS + "\n")
    headings, *done = arguments.table.read_text().splitlines() or [""]
    if headings != HEADINGS:
        parser.error(f"{arguments.table} is not a table of this experiment")
    first = int(done[-1].split(",")[1]) + 2 if done else 3
    while line := line_from(first, deadline):
        with arguments.table.open("a", newline="") as table:
            csv.writer(table, lineterminator="\n").writerow(line)
        first = line[1] + 2


if __name__ == "__main__":
    main()
