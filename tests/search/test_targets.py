"""The sums that a period allows."""

from functools import reduce

import pytest

from gha_cp import Problem, solve
from gha_cp.search.common.targets import Targets


@pytest.mark.parametrize("seed", range(5))
def test_the_sums_and_the_entries_together_add_up_to_a_square(seed):
    problem = Problem.parse("GHA^2(13,75;75,13)", group="Dih488", period=2)
    group = problem.group
    rows, _ = Targets(problem).drawn(seed).values()
    total = reduce(group.plus, [*rows.tolist(), *problem.support.multiset().tolist()])
    assert total in {group.plus(x, x) for x in range(group.order)}
    assert set(group.periods(rows).tolist()) == {2}


def test_an_odd_number_of_lines_of_period_two_in_a_dihedral_group():
    problem = Problem.parse("GHA^2(43;13)", group="Dih280", period=2)
    assert solve(problem, "search", workers=1).status == "exists"
