"""The paper's definitions on dense matrices, in plain Python."""

from itertools import accumulate, combinations_with_replacement, pairwise

from tests import oracle


def reduced_lines(matrix):
    return [[x for x in line if x] for line in (*matrix, *zip(*matrix, strict=True))]


def weights(array):
    lengths = [len(line) for line in reduced_lines(oracle.matrix_of(array))]
    return lengths[: array.shape[0]], lengths[array.shape[0] :]


def is_nasm(array):
    lines = reduced_lines(oracle.matrix_of(array))
    return all(abs(line[0]) == 1 and all(x == -y for x, y in pairwise(line)) for line in lines)


def absolute_values(array):
    return sorted(abs(x) for row in oracle.matrix_of(array) for x in row if x)


def ordered_lines(array):
    matrix = oracle.matrix_of(array)
    rows = [[matrix[i][j] for j in order] for i, order in enumerate(array.row_orders)]
    return rows + [[matrix[i][j] for i in order] for j, order in enumerate(array.column_orders)]


def is_path(line, v):
    """Simple, with a nonzero sum."""
    return len({total % v for total in accumulate(line, initial=0)}) == len(line) + 1


def is_cycle(line, v):
    """Simple, with a sum that is zero in Z."""
    return sum(line) == 0 and is_path(line[:-1], v)


def uniform_shapes(largest):
    sides = range(1, largest + 1)
    return [
        (m, n, h, m * h // n)
        for m in sides
        for n in sides
        for h in range(1, n + 1)
        if m * h % n == 0
    ]


def sorted_weights(largest):
    """All pairs of increasing weights with equal totals, with whether a 0/1 matrix has them."""
    sides = range(1, largest + 1)
    sequences = [s for size in sides for s in combinations_with_replacement(sides, size)]
    return [
        (rows, columns, next(oracle.skeletons(rows, columns), None) is not None)
        for rows in sequences
        for columns in sequences
        if sum(rows) == sum(columns)
    ]


def repeated(sequence, copies, factor):
    return [factor * weight for weight in sequence for _ in range(copies)]


def random_skeleton(random, m, n):
    density = random.random()
    matrix = [[int(random.random() < density) for _ in range(n)] for _ in range(m)]
    for row in matrix:
        row[random.randrange(n)] |= not any(row)
    for j in range(n):
        matrix[random.randrange(m)][j] |= not any(row[j] for row in matrix)
    return matrix
