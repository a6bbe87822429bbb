"""Brute force from the paper's definitions, in plain Python, to test the product against.

It reads a Problem's fields and its group's addition table, and shares no other logic with the
product. A matrix is a tuple of rows of `Array.entries` values, with 0 in the empty cells. Over Z_v
the element v/2 is written +v/2, except that an integer array has both +v/2 and -v/2. A weak
array has twice the rows: first the matrix that its rows read, then the one that its columns read.
"""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations, product
from random import Random

import numpy as np

from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.groups import CyclicGroup, parse_group


def solutions(problem):
    """Every distinct matrix that solves the problem under some orderings, as a sorted list."""
    return sorted(Oracle(problem).solutions())


def exists(problem):
    return next(Oracle(problem).solutions(), None) is not None


def accepts(problem, matrix):
    """Whether the matrix solves the problem under some orderings."""
    return Oracle(problem).accepts(matrix)


def accepts_ordered(problem, array):
    """Whether the array solves the problem under the very orderings that it carries."""
    return Oracle(problem).accepts(matrix_of(array, problem), array.row_orders, array.column_orders)


def matrix_of(array, problem=None):
    """The dense matrix. Pass the problem to have v/2 written as `solutions` writes it."""
    m, n = array.shape
    dense = []
    weak = len(array.flipped) or (problem is not None and problem.weak)
    for side in list(Side)[: 2 if weak else 1]:
        dense += (read := [[0] * n for _ in range(m)])
        for i, j, x in zip(
            *(p.tolist() for p in (array.rows, array.columns, array.read(side))), strict=True
        ):
            merge = problem is not None and not problem.integer and 2 * x == -array.group.order
            read[i][j] = -x if merge else x
    return tuple(map(tuple, dense))


def array_of(matrix, group, weak=False):
    """The inverse of `matrix_of`, with no orderings."""
    m = len(matrix) // 2 if weak else len(matrix)
    cells = [(i, j, x) for i, row in enumerate(matrix[:m]) for j, x in enumerate(row) if x]
    rows, columns, entries = ([cell[part] for cell in cells] for part in range(3))
    flipped = [c for c, (i, j, x) in enumerate(cells) if matrix[i - m][j] != x]
    return Array(group, (m, len(matrix[0])), rows, columns, entries, flipped=flipped)


def skeletons(rows, columns):
    """Every 0/1 matrix with the weights, as a tuple of each row's filled columns."""
    if not rows:
        if not any(columns):
            yield ()
        return
    for chosen in combinations([j for j, left in enumerate(columns) if left], rows[0]):
        left = [k - (j in chosen) for j, k in enumerate(columns)]
        if max(left) < len(rows):
            for rest in skeletons(rows[1:], left):
                yield (chosen, *rest)


class Oracle:
    """One problem's definitions. Keep one to check many matrices quickly."""

    def __init__(self, problem):
        self.problem = problem
        self.v = v = problem.group.order
        self.cyclic = isinstance(problem.group, CyclicGroup)
        everything = np.arange(v)
        self.table = problem.group.add(everything[:, None], everything[None, :]).tolist()
        self.negative = [row.index(0) for row in self.table]
        self.abelian = self.table == [list(column) for column in zip(*self.table, strict=True)]
        support = problem.support
        self.doubled = dict(
            zip(support.elements.tolist(), support.doubled_counts.tolist(), strict=True)
        )
        # Each value that a cell may hold, with the element of the support that it uses up.
        self.uses = {x: s for s in self.doubled for x in self._forms(s)}
        self.given = {}
        if given := problem.skeleton:
            cells = zip(given.rows.tolist(), given.columns.tolist(), strict=True)
            self.given = dict(zip(cells, map(self._written, given.entries.tolist()), strict=True))
        self._known_lines = {}
        # The sum given for each row and then each column, or None.
        self.targets = [
            target
            for sums, lines in zip(
                (problem.row_sums, problem.column_sums), problem.shape, strict=True
            )
            for target in ([None] * lines if sums is None else sums.tolist())
        ]

    def _written(self, x):
        if not self.cyclic or (self.problem.integer and 2 * abs(x) <= self.v):
            return x
        x %= self.v
        return x - self.v if 2 * x > self.v else x

    def _forms(self, s):
        x = self._written(s)
        if self.problem.signed:
            return {x}
        return {x, -x if self.problem.integer else self._written(self.negative[s])}

    def _signs(self, x):
        """The signs that an entry may stand for."""
        if self.problem.integer:
            return (1,) if x > 0 else (-1,)
        x %= self.v
        if x == self.negative[x]:
            return 1, -1
        positive = x < self.negative[x] if self.problem.signed else x in self.doubled
        return (1,) if positive else (-1,)

    def total(self, sequence):
        total = 0
        for x in sequence:
            total = self.table[total][x % self.v]
        return total

    def period(self, element):
        period, multiple = 1, element
        while multiple:
            period, multiple = period + 1, self.table[multiple][element]
        return period

    def sum_is_right(self, sequence, target=None):
        problem = self.problem
        total = sum(sequence) if problem.integer else self.total(sequence)
        if target not in (None, total):
            return False
        if problem.period:
            return self.period(total) == problem.period
        return problem.sum == "any" or (total == 0) == (problem.sum == "zero")

    def sequence_is_right(self, sequence, target=None):
        """Definitions 1.3 and 1.6, and Section 8, for one ordering of one line."""
        k = len(sequence)
        if not self.sum_is_right(sequence, target):
            return False
        if self.problem.shiftable and sum(x > 0 for x in sequence) != sum(x < 0 for x in sequence):
            return False
        if self.problem.simple and any(
            self.total(sequence[i:j]) == 0 for i, j in combinations(range(k + 1), 2) if j - i < k
        ):
            return False
        if self.problem.cycles:
            circuit = sequence * self.period(self.total(sequence))
            return len({self.total(circuit[:i]) for i in range(len(circuit))}) == len(circuit)
        return True

    def allowed_orders(self, k):
        """The orders in which a line of k cells may be read, as tuples of places."""
        if self.problem.simple not in ("natural", "global"):
            return permutations(range(k))
        forward = tuple(range(k))
        ways = [forward, forward[::-1]] if self.problem.compatible else [forward]
        starts = range(k) if self.problem.simple == "natural" else [0]
        return [way[start:] + way[:start] for way in ways for start in starts]

    def good_orders(self, line, target=None):
        """A line's right orderings as successor maps: all if they must be compatible, else one."""
        if (line, target) not in self._known_lines:
            found = set()
            if not self.abelian or self.sum_is_right(line, target):
                for order in self.allowed_orders(len(line)):
                    if self.sequence_is_right([line[place] for place in order], target):
                        found.add(_successors(order))
                        if not self.problem.compatible:
                            break
            self._known_lines[line, target] = sorted(found)
        return self._known_lines[line, target]

    def _alternates(self, matrix, row_cells, column_cells, checked=slice(None)):
        """Definitions 3.1 and 3.3, trying each sign for each involution."""
        cells = [cell for line in row_cells for cell in line]
        lines, frame = row_cells + column_cells, self.problem.frame
        first = frame.left + frame.top if frame else [0] * len(lines)
        last = frame.right + frame.bottom if frame else [0] * len(lines)
        for signs in product(*(self._signs(matrix[i][j]) for i, j in cells)):
            sign = dict(zip(cells, signs, strict=True))
            if all(
                a in (0, sign[line[0]])
                and b in (0, sign[line[-1]])
                and all(sign[x] != sign[y] for x, y in pairwise(line))
                for line, a, b in list(zip(lines, first, last, strict=True))[checked]
            ):
                return True
        return False

    def _is_strict(self, matrix, lines):
        cells = sorted({cell for line in lines for cell in line})
        for signed in product(*(self._forms(self.uses[matrix[i][j]]) for i, j in cells)):
            entry = dict(zip(cells, signed, strict=True))
            values = ([entry[cell] for cell in line] for line in lines)
            if all(map(self.sum_is_right, values, self.targets)):
                return False
        return True

    def _respects_skeleton(self, filled):
        m, n = (lines // self.problem.arrays for lines in self.problem.shape)
        if any(i // m != j // n for i, j in filled):
            return False
        if self.problem.skeleton and self.problem.skeleton.complete:
            return set(filled) == set(self.given)
        return set(filled) >= set(self.given)

    def accepts(self, matrix, row_orders=None, column_orders=None):
        problem, (m, n) = self.problem, self.problem.shape
        if len(matrix) != m * (1 + problem.weak) or any(len(row) != n for row in matrix):
            return False
        matrix = [[self._written(x) for x in row] for row in matrix]
        matrix, in_columns = matrix[:m], matrix[-m:]
        row_cells = [[(i, j) for j in range(n) if matrix[i][j]] for i in range(m)]
        column_cells = [[(i, j) for i in range(m) if matrix[i][j]] for j in range(n)]
        lines = row_cells + column_cells
        filled = [cell for line in row_cells for cell in line]
        used = Counter(self.uses.get(matrix[i][j]) for i, j in filled)
        if not (
            tuple(map(len, lines)) == problem.rows + problem.columns
            and {s: 2 * count for s, count in used.items()} == self.doubled
            and self._respects_skeleton(filled)
            and all(x in (0, matrix[i][j]) for (i, j), x in self.given.items())
        ):
            return False
        parts = [(matrix, slice(m)), (in_columns, slice(m, None))]
        if problem.alternating and not all(
            self._alternates(read, row_cells, column_cells, checked)
            for read, checked in (parts if problem.weak else [(matrix, slice(None))])
        ):
            return False
        values = [
            tuple(read[i][j] for i, j in line) for read, side in parts for line in lines[side]
        ]
        if row_orders is None:
            choices = list(map(self.good_orders, values, self.targets))
        else:
            orders = [*row_orders, *column_orders]
            choices = list(map(self._claimed_order, values, orders, self.targets))
        if not all(choices) or (problem.strictly_weak and not self._is_strict(matrix, lines)):
            return False
        opposed = {(i, j) for i, j in filled if (matrix[i][j] - in_columns[i][j]) % self.v}
        return not problem.compatible or any(
            _is_one_tour(lines, m, chosen, opposed) for chosen in product(*choices)
        )

    def _claimed_order(self, line, crossing, target):
        order = tuple(sorted(crossing).index(x) for x in crossing)
        natural = self.problem.simple in ("natural", "global")
        if natural and order not in self.allowed_orders(len(line)):
            return []
        return [_successors(order)] * self.sequence_is_right(
            [line[place] for place in order], target
        )

    def solutions(self):
        problem = self.problem
        if sum(self.doubled.values()) != 2 * sum(problem.rows):
            return
        if any(count % 2 for count in self.doubled.values()):
            return
        for skeleton in skeletons(problem.rows, problem.columns):
            cells = [(i, j) for i, row in enumerate(skeleton) for j in row]
            if self._respects_skeleton(cells):
                fillings = self._fillings(cells)
                if problem.weak:
                    fillings = (both for matrix in fillings for both in self._with_columns(matrix))
                yield from filter(self.accepts, fillings)

    def _with_columns(self, matrix):
        """The matrix above each signing of its columns that leaves none of them hopeless."""
        ways = []
        for column, target in zip(
            zip(*matrix, strict=True), self.targets[len(matrix) :], strict=True
        ):
            signed = product(*(self._forms(self.uses[x]) if x else [0] for x in column))
            ways.append(
                [way for way in signed if self.good_orders(tuple(filter(None, way)), target)]
            )
        return (matrix + tuple(zip(*columns, strict=True)) for columns in product(*ways))

    def _fillings(self, cells):
        """Each way to use the support up, less those with a line that is already hopeless."""
        m, n = self.problem.shape
        matrix = [[0] * n for _ in range(m)]
        left = {s: doubled // 2 for s, doubled in self.doubled.items()}
        ended, neighbours = [], []
        for cell in cells:
            sides = (0,) if self.problem.weak else (0, 1)
            lines = [[other for other in cells if other[s] == cell[s]] for s in sides]
            targets = [self.targets[m * s + cell[s]] for s in sides]
            ended.append([pair for pair in zip(lines, targets, strict=True) if pair[0][-1] == cell])
            neighbours.append([line[line.index(cell) - 1] for line in lines if line[0] != cell])

        def clashes(x, place):
            signs = self._signs(x)
            return len(signs) == 1 and any(
                self._signs(matrix[i][j]) == signs for i, j in neighbours[place]
            )

        def fill(place):
            if place == len(cells):
                yield tuple(map(tuple, matrix))
                return
            i, j = cells[place]
            for x, s in self.uses.items():
                if not left[s] or self.given.get((i, j), 0) not in (0, x):
                    continue
                if self.problem.alternating and clashes(x, place):
                    continue
                matrix[i][j] = x
                for line, target in ended[place]:
                    if not self.good_orders(tuple([matrix[a][b] for a, b in line]), target):
                        break
                else:
                    left[s] -= 1
                    yield from fill(place + 1)
                    left[s] += 1

        return fill(0)


def _successors(order):
    following = dict(zip(order, order[1:] + order[:1], strict=True))
    return tuple(following[place] for place in range(len(order)))


def _is_one_tour(lines, m, successors, opposed):
    """The corners at a vertex, each between two ends of edges, close up to one cycle.

    A row's corner joins an entry to the negative of the next, and a column's the other way round.
    With no `opposed` cell, this is the tour of Section 7.
    """
    corners = ({}, {})
    for number, (line, following) in enumerate(zip(lines, successors, strict=True)):
        sign = {cell: -1 if number >= m and cell not in opposed else 1 for cell in line}
        for cell, place in zip(line, following, strict=True):
            one, other = (cell, sign[cell]), (line[place], -sign[line[place]])
            corners[number >= m].update({one: other, other: one})
    end, seen = (lines[0][0], 1), set()
    while end not in seen:
        seen |= {end, corners[0][end]}
        end = corners[1][corners[0][end]]
    return len(seen) == len(corners[0])


_CYCLIC = [f"Z{v}" for v in (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13)]
_ABELIAN = ["Z2xZ2", "Z2xZ4", "Z3xZ3"]
_NONABELIAN = ["S3", "Dih3", "Dih4", "Q8", "Dih5", "A4", "Dic3"]
_MOST_SOLUTIONS = 600


def tiny_problems(seed, count):
    """A list of distinct problems of at most 9 cells, over every kind of group and option.

    A little over half are solvable, none with more than 600 solutions.
    """
    random, problems = Random(seed), {}
    while len(problems) < count:
        solvable = random.random() < 0.55
        sums = random.choice(["zero"] * 4 + ["nonzero"] * 3 + ["any", "period", "period", "nasm"])
        for _ in range(25):
            problem = _random_problem(random, sums)
            if problem is None or problem in problems:
                continue
            found = sum(
                1
                for _ in zip(range(_MOST_SOLUTIONS + 1), Oracle(problem).solutions(), strict=False)
            )
            if bool(found) == solvable and found <= _MOST_SOLUTIONS:
                problems[problem] = None
                break
    return list(problems)


def _random_problem(random, sums):
    """Options around a random filling, or None when the search space would be too large."""
    least = 2 if sums == "zero" and random.random() < 0.95 else 1
    m, n, cells = _random_cells(random, least)
    rows = [sum(i == line for i, _ in cells) for line in range(m)]
    columns = [sum(j == line for _, j in cells) for line in range(n)]
    if random.random() < 0.04:
        columns[random.randrange(n)] += 1
        if columns[0] > 1:
            columns[0] -= 1
    if sums == "nasm":
        skeleton = _random_skeleton(random, rows, columns, dict.fromkeys(cells))
        return Problem.nasm(rows, columns, frame=_random_frame(random, m, n), skeleton=skeleton)
    options = _whole_support(random, len(cells)) if random.random() < 0.3 else None
    planted = dict.fromkeys(cells)
    if options is None:
        options, planted = _planted_support(random, cells, sums == "zero")
    group = options["group"]
    if sums == "period":
        options["period"] = random.choice(
            [p for p in range(2, group.order + 1) if group.order % p == 0]
        )
    else:
        options["sum"] = sums
        options["integer"] = isinstance(group, CyclicGroup) and random.random() < 0.35
    options["simple"] = random.choice([None, None, None, "any", "natural", "global"])
    options["cycles"] = random.random() < 0.25
    options["compatible"] = random.random() < (0.5 if (len(cells) + m + n) % 2 else 0.03)
    if random.random() < 0.25:
        options |= {"alternating": True, "frame": _random_frame(random, m, n)}
    problem = Problem(
        rows, columns, skeleton=_random_skeleton(random, rows, columns, planted), **options
    )
    return problem if _fillings_to_try(problem) <= (300_000 if sums == "zero" else 6000) else None


def _random_cells(random, least):
    while True:
        m, n = random.choice([1, 2, 2, 2, 3, 3, 3, 4]), random.choice([1, 2, 2, 3, 3, 3, 4])
        density = random.choice([0.5, 0.7, 1])
        cells = [cell for cell in product(range(m), range(n)) if random.random() < density]
        weights = Counter((side, cell[side]) for cell in cells for side in (0, 1))
        if 1 < len(cells) <= 9 and len(weights) == m + n and min(weights.values()) >= least:
            return m, n, cells


def _whole_support(random, size):
    """The default support of a group that has the right order, perhaps relative to a subgroup."""
    fold = random.choice([d for d in range(1, 2 * size + 1) if 2 * size % d == 0])
    rest = 2 * size // fold
    t = random.choice([1, *(d for d in range(1, 5) if rest % d == 0)])
    options = {"multiplicity": fold, "relative": t, "signed": random.random() < 0.1}
    others = [g for g in map(parse_group, _ABELIAN + _NONABELIAN) if g.order == rest + t]
    if not others or random.random() < 0.3:
        return options | {"group": CyclicGroup(rest + t)}
    group = random.choice(others)
    if t > 1:
        generators = np.flatnonzero(group.periods(np.arange(group.order)) == t).tolist()
        if not generators:
            return None
        options["subgroup"] = [group.label(random.choice(generators))]
    return options | {"group": group}


def _planted_support(random, cells, zero_sum):
    """The support of a random filling, with a multiplicity for each element."""
    group = parse_group(
        random.choice(random.choice([_CYCLIC] * 3 + [_ABELIAN] + [_NONABELIAN] * 2))
    )
    pool = random.sample(range(1, group.order), min(group.order - 1, random.randint(1, 6)))
    for _ in range(10):
        filling = {cell: random.choice(pool) for cell in cells}
        for cell, side in product(cells, (0, 1)) if zero_sum else ():
            line = [other for other in cells if other[side] == cell[side]]
            if line[-1] == cell:
                total = 0
                for other in line[:-1]:
                    total = group.plus(total, filling[other])
                filling[cell] = group.minus(total)
        if all(filling.values()):
            break
    filling = {cell: x or pool[0] for cell, x in filling.items()}
    signed, counts = random.random() < 0.25, Counter()
    for x in filling.values():
        counts[group.minus(x) if not signed and group.minus(x) in counts else x] += 1
    support = {group.label(x): count for x, count in counts.items()}
    planted = {cell: group.label(x) for cell, x in filling.items()}
    return {"group": group, "support": support, "signed": signed}, planted


def _random_skeleton(random, rows, columns, planted):
    kind = random.choice([None] * 5 + ["diagonal", "complete", "complete", "partial", "partial"])
    if kind == "diagonal" and len(set(rows)) == len(set(columns)) == 1:
        return kind
    if kind not in ("complete", "partial"):
        return None
    chosen = [cell for cell in planted if kind == "complete" or random.random() < 0.4]
    share = random.choice([0, 0.3, 0.6])
    cells = [[*cell, planted[cell] if random.random() < share else None] for cell in chosen]
    return {"cells": cells, "complete": kind == "complete"} if cells else None


def _random_frame(random, m, n):
    if random.random() < 0.5:
        return None
    edges = {"left": m, "right": m, "top": n, "bottom": n}
    return {edge: random.choices("+-??????", k=length) for edge, length in edges.items()}


def _fillings_to_try(problem):
    counts = problem.support.counts.tolist()
    ways = math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))
    if not (problem.signed or problem.alternating):
        ways *= 2 ** sum(counts)
    if problem.skeleton and problem.skeleton.complete:
        return ways
    return ways * sum(1 for _ in skeletons(problem.rows, problem.columns))
