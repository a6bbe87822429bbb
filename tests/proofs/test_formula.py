from itertools import product

import pytest
from pysat.solvers import Cadical195

from gha_cp.proofs.formula import Cnf


def accepted(size, constrain):
    """The values of `size` inputs that the constraint allows."""
    formula = Cnf()
    inputs = [formula.new() for _ in range(size)]
    constrain(formula, inputs)
    with Cadical195(formula.clauses) as solver:
        return [
            bits
            for bits in product((0, 1), repeat=size)
            if solver.solve([x if bit else -x for x, bit in zip(inputs, bits, strict=True)])
        ]


@pytest.mark.parametrize("size", range(6))
def test_a_counter_allows_exactly_its_range(size):
    for low, high in product(range(size + 2), repeat=2):
        found = accepted(size, lambda f, x, low=low, high=high: f.count_between(x, low, high))
        assert found == [b for b in product((0, 1), repeat=size) if low <= sum(b) <= high]


@pytest.mark.parametrize("size", [24, 25, 36, 50])
def test_at_most_one_of_many(size):
    formula = Cnf()
    inputs = [formula.new() for _ in range(size)]
    formula.at_most_one(inputs)
    with Cadical195(formula.clauses) as solver:
        assert solver.solve([-x for x in inputs])
        for a, b in product(inputs, repeat=2):
            assert solver.solve([a, b]) == (a == b)


def test_lexicographic_order():
    found = accepted(6, lambda f, x: f.not_below(zip(x[:3], x[3:], strict=True)))
    assert found == [bits for bits in product((0, 1), repeat=6) if bits[:3] >= bits[3:]]
