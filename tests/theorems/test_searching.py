"""The finder's calls on CP-SAT."""

import pytest

from gha_cp.base.budget import Budget
from gha_cp.cpsat.solver import InvalidModel
from gha_cp.theorems.finding.searching import Effort


def test_a_model_that_cp_sat_refuses_is_a_fault_and_not_a_lack_of_solutions():
    effort = Effort(Budget.start())
    draft = effort.draft()
    x, y = draft.integer(0, 9), draft.integer(0, 9)
    draft.model.add(2 * x + 5 * y == 9)
    assert effort.satisfy(draft, [y, x]).tolist() == [1, 2]
    draft.model.add(x > 2)
    assert effort.satisfy(draft, [x]) is None
    draft.model.add(2**61 * x + 2**61 * y > 1)
    with pytest.raises(InvalidModel):
        effort.satisfy(draft, [x])
