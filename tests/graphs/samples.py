"""Arrays for the tests, and the paper's walks written out one element at a time."""

from collections import Counter
from random import Random

from gha_cp import Array
from gha_cp.groups import parse_group

HEFFTER = [[-8, 1, 7], [2, -5, 3], [6, 4, 9]]
GROUPS = ["Z2", "Z7", "Z12", "Z24", "Z2xZ6", "Z4xZ6", "Dih4", "Dih9", "Q8", "Dic3", "S4", "S3xZ3"]


def random_array(name, seed):
    """A matrix with no empty line, randomly ordered. Entries may repeat or be involutions."""
    random, group = Random(f"{name}{seed}"), parse_group(name)
    m, n = random.randint(1, 4), random.randint(1, 4)
    cells = {(i, random.randrange(n)) for i in range(m)} | {
        (random.randrange(m), j) for j in range(n)
    }
    cells = sorted(cells | {(i, j) for i in range(m) for j in range(n) if random.random() < 0.6})
    pool = random.sample(range(1, group.order), min(group.order - 1, random.choice([1, 2, 30, 30])))
    entries = [random.choice(pool) for _ in cells]
    array = Array(group, (m, n), *zip(*cells, strict=True), entries)
    orders = [
        [random.sample(o, len(o)) for o in side] for side in (array.row_orders, array.column_orders)
    ]
    return array.with_line_orders(*orders)


def sequences(array):
    """The ordered rows and the ordered columns."""
    cells = zip(array.rows.tolist(), array.columns.tolist(), strict=True)
    at = dict(zip(cells, array.elements.tolist(), strict=True))
    return (
        [[at[i, j] for j in order] for i, order in enumerate(array.row_orders)],
        [[at[i, j] for i in order] for j, order in enumerate(array.column_orders)],
    )


def paper_walk(group, sequence, sign):
    def total(run):
        result = 0
        for element in run:
            result = group.plus(result, element)
        return result

    n = len(sequence)
    if sign == "+":
        return [group.minus(total(sequence[:i])) for i in range(n + 1)]
    return [total(sequence[n - i :]) for i in range(n + 1)]


def paper_circuit(group, walk):
    circuit = list(walk)
    while shift := circuit[-1]:
        circuit += [group.plus(vertex, shift) for vertex in walk[1:]]
    return circuit


def cyclic_words(words):
    return Counter(min(tuple(w[i:] + w[:i]) for i in range(len(w))) for w in words)
