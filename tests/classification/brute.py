"""Classes by brute force: list the whole group, and apply each element to each matrix.

A matrix is a tuple of rows. A cell is the pair of its entries as its row and its column read it,
and (0, 0) if it is empty.
"""

from functools import cache, reduce
from itertools import permutations, product

from gha_cp import Array, Side
from gha_cp.groups import CyclicGroup
from tests import oracle

EMPTY = 0, 0


def entry(group, number, integer=False):
    if not isinstance(group, CyclicGroup) or integer:
        return number
    return group.label(number % group.order)


def negative(group, x, integer=False):
    return -x if integer else entry(group, group.minus(x % group.order))


def matrix_of(array, integer=False):
    m, n = array.shape
    dense = [[EMPTY] * n for _ in range(m)]
    parts = array.rows, array.columns, array.read(Side.ROW), array.read(Side.COLUMN)
    for i, j, *readings in zip(*(part.tolist() for part in parts), strict=True):
        dense[i][j] = tuple(entry(array.group, x, integer) for x in readings)
    return tuple(map(tuple, dense))


def array_of(matrix, group):
    cells = [(i, j, *c) for i, row in enumerate(matrix) for j, c in enumerate(row) if c != EMPTY]
    rows, columns, entries, _ = zip(*cells, strict=True)
    flipped = [number for number, cell in enumerate(cells) if cell[2] != cell[3]]
    return Array(group, (len(matrix), len(matrix[0])), rows, columns, entries, flipped=flipped)


@cache
def automorphisms(group):
    """Try every choice of images for a set of generators."""
    elements, generators, words = range(group.order), [], {0: ()}
    while len(words) < group.order:
        generators.append(min(set(elements) - set(words)))
        for _ in elements:
            for (x, word), k in product(list(words.items()), range(len(generators))):
                words.setdefault(group.plus(x, generators[k]), (*word, k))
    found = []
    for images in product(elements, repeat=len(generators)):
        f = [reduce(group.plus, (images[k] for k in words[x]), 0) for x in elements]
        pairs = product(elements, repeat=2)
        if len(set(f)) == len(f) and all(
            f[group.plus(x, y)] == group.plus(f[x], f[y]) for x, y in pairs
        ):
            found.append(f)
    return found


def substitutions(group, up_to, integer=False, only_negation=False):
    maps = [lambda x: x]
    if "automorphisms" in up_to and not only_negation:
        maps += [lambda x, f=f: entry(group, f[x % group.order]) for f in automorphisms(group)]
    if "negation" in up_to or ("automorphisms" in up_to and group.is_abelian):
        maps += [lambda x, f=f: negative(group, f(x), integer) for f in maps]
    return maps


def image(matrix, substitution, transposes, rows, columns):
    if transposes:
        matrix = [[cell[::-1] for cell in column] for column in zip(*matrix, strict=True)]
    return tuple(tuple(tuple(map(substitution, matrix[i][j])) for j in columns) for i in rows)


def line_orders(shape, up_to):
    orders = (permutations(range(size)) if "lines" in up_to else [range(size)] for size in shape)
    return list(product(*orders))


def symmetries(problem, up_to):
    """The elements of the named group under which the statement of the problem reads the same."""
    group, integer, (m, n) = problem.group, problem.integer, problem.shape
    support = _support(problem)
    maps = substitutions(group, up_to, integer, integer or problem.alternating)
    if problem.frame:
        maps = maps[:1]
    maps = [f for f in maps if {f(x): c for x, c in support.items()} == support]
    lines = [_lines(problem, side) for side in Side]
    given, members = _given(problem), _members(problem)
    kept = {}
    for f, transposes in product(maps, [False, True][: 1 + ("transposition" in up_to and m == n)]):
        sides = lines[:: -1 if transposes else 1]
        for orders in line_orders((m, n), up_to):
            moved = [
                [(side[line][0], *map(f, side[line][1:])) for line in order]
                for side, order in zip(sides, orders, strict=True)
            ]
            marks = lambda x, f=f: x if x == "*" else f(x)  # noqa: E731
            if (
                moved == lines
                and image(given, marks, transposes, *orders) == given
                and image(members, int, transposes, *orders) == members
            ):
                kept[*map(f, support), transposes, *orders] = f, transposes, *orders
    return list(kept.values())


def classes(matrices, group_elements):
    """Each class, as a set of matrices."""
    left, found = set(matrices), []
    while left:
        matrix = left.pop()
        found.append({image(matrix, *element) for element in group_elements})
        assert found[-1] - {matrix} <= left
        left -= found[-1]
    return found


def from_oracle(problem, solutions):
    """The oracle writes a weak array as its rows read it, above the one that its columns read."""
    m = problem.shape[0]
    pairs = (zip(matrix[:m], matrix[-m:], strict=True) for matrix in solutions)
    return [tuple(tuple(zip(*readings, strict=True)) for readings in pair) for pair in pairs]


def solutions(problem):
    return from_oracle(problem, oracle.solutions(problem))


def _support(problem):
    group, support, counts = problem.group, problem.support, {}
    for number, count in zip(
        support.elements.tolist(), support.doubled_counts.tolist(), strict=True
    ):
        counts[x := entry(group, number)] = count
        if not problem.signed:
            counts[negative(group, x, problem.integer)] = count
    return counts


def _lines(problem, side):
    sums = problem.line_sums(side)
    return [
        (weight,)
        if sums is None
        else (weight, entry(problem.group, int(sums[line]), problem.integer))
        for line, weight in enumerate(problem.weights(side).tolist())
    ]


def _given(problem):
    (m, n), skeleton = problem.shape, problem.skeleton
    dense = [[EMPTY] * n for _ in range(m)]
    if skeleton:
        for i, j, x in zip(skeleton.rows, skeleton.columns, skeleton.entries.tolist(), strict=True):
            dense[i][j] = (entry(problem.group, x, problem.integer) or "*",) * 2
    return tuple(map(tuple, dense))


def _members(problem):
    (m, n), (height, width) = problem.shape, problem.member_shape
    return tuple(tuple((int(i // height == j // width),) * 2 for j in range(n)) for i in range(m))
