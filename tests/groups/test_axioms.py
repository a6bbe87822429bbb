"""Each kind of group against the axioms, and its shortcuts against its table."""

import json
import pickle
from itertools import product

import numpy as np
import pytest

from gha_cp.groups import DirectProduct, TableGroup, parse_group

KLEIN_WITH_IDENTITY_THIRD = [[3, 4, 1, 2], [4, 3, 2, 1], [1, 2, 3, 4], [2, 1, 4, 3]]
NAMES = """Z1 Z2 Z9 Z12 Z2^3 Z3xZ9 Z4xZ6 Dih1 Dih2 Dih5 Dih6 Dic1 Dic3 Dic4 Q8 Q16 S1 S3 S4 A2 A4 A5
    Q8xZ2 Dih3xZ4 S3xS3 (1,2,3,4,5),(2,3,5,4) <(1,2)(3,4),(1,3)>xZ3""".split()  # noqa: SIM905
TABLE = TableGroup(KLEIN_WITH_IDENTITY_THIRD)
GROUPS = [*map(parse_group, NAMES), TABLE, DirectProduct([TABLE, parse_group("Dih3")])]


@pytest.fixture(params=GROUPS, ids=lambda group: group.name)
def group(request):
    return request.param


def table_of(group):
    everything = np.arange(group.order)
    return group.add(everything[:, None], everything)


def test_the_axioms(group):
    table, everything = table_of(group), np.arange(group.order)
    assert (table[table] == table[:, table]).all()
    assert table[0].tolist() == table[:, 0].tolist() == everything.tolist()
    assert not table[everything, group.negate(everything)].any()
    assert group.is_abelian == (table == table.T).all()


def test_single_elements_add_as_arrays_do(group):
    elements = range(group.order)
    assert [[group.plus(x, y) for y in elements] for x in elements] == table_of(group).tolist()
    assert not any(group.plus(x, group.minus(x)) for x in elements)


def test_periods_and_involutions(group):
    periods = []
    for x in range(group.order):
        multiples = [x]
        while multiples[-1]:
            multiples.append(group.plus(multiples[-1], x))
        periods.append(len(multiples))
        assert group.generated(np.array([x])).tolist() == sorted(multiples)
    assert group.periods(np.arange(group.order)).tolist() == periods
    assert group.involution_count == periods.count(2)


def test_parities_are_a_homomorphism_whose_kernel_the_squares_generate(group):
    table, masks = table_of(group), group.parities(np.arange(group.order))
    assert (masks[table] == masks[:, None] ^ masks).all()
    kernel = set(table.diagonal().tolist())
    while (larger := {int(table[x, y]) for x, y in product(kernel, repeat=2)}) != kernel:
        kernel = larger
    assert set(np.flatnonzero(masks == 0).tolist()) == kernel
    assert set(masks.tolist()) == set(range(2**group.parity_bits))


def test_labels_and_stored_forms_read_back(group):
    stored = parse_group(json.loads(json.dumps(group.spec())))
    for copy in (stored, pickle.loads(pickle.dumps(group))):
        assert copy == group
        assert (table_of(copy) == table_of(group)).all()
        assert all(copy.element(str(group.label(x))) == x for x in range(group.order))
