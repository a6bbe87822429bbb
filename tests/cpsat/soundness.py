"""Every formulation against brute force. `python -m tests.cpsat.soundness SEED COUNT` runs more."""

import math
import sys
from collections import Counter
from itertools import islice, product
from random import Random

from gha_cp import Problem, verify
from gha_cp.base.budget import Budget
from gha_cp.cpsat import decide
from gha_cp.cpsat.blocks import has_blocks
from gha_cp.cpsat.formulations import (
    BlockFormulation,
    CellFormulation,
    OneSkeletonFormulation,
    ParityFormulation,
    SignFormulation,
    SkeletonFormulation,
    StagedFormulation,
    WeakListing,
)
from gha_cp.cpsat.orbits import orbits
from gha_cp.cpsat.staged import has_stages
from gha_cp.cpsat.support import count_mismatch
from gha_cp.groups import CyclicGroup, parse_group
from tests import kinds, oracle

_GROUPS = ["Z13", "Z18", "Z19", "Z20", "Z24", "Z2xZ10", "Z3xZ9", "Dih8", "Dih9", "Dic5", "S4"]
_SHAPES = [([2] * 2, [2] * 2), ([2] * 2, [2] * 2), ([3] * 2, [2] * 3), ([2, 3, 1], [2, 2, 2])]


def check(problem):
    """Returns the names of the formulations that decided the problem, with their verdicts."""
    expected = oracle.solutions(problem)
    budget = Budget.start(60, workers=1)
    assert _verdict(decide(problem, budget), problem) == bool(expected)
    verdicts = set()
    for kind, breaking in product(_applicable(problem), (True, False)):
        is_complete = kind in (CellFormulation, SignFormulation, WeakListing)
        finding = kind(problem, budget, breaking).attempt(math.inf if is_complete else 0.02)
        assert finding is not None or not is_complete
        if finding is not None:
            assert _verdict(finding, problem) == bool(expected), (kind, breaking)
            assert not (finding.refuted and kind in (StagedFormulation, OneSkeletonFormulation))
            verdicts.add((kind.__name__, bool(expected)))
    for breaking in (True, False):
        found = list(orbits(problem, budget, breaking))
        listed = [oracle.matrix_of(array, problem) for orbit in found for array in orbit]
        assert sorted(listed) == expected, breaking
        assert sum(orbit.size for orbit in found) == len(expected), breaking
        assert all(_is_valid(array, problem) for orbit in found[:1] for array in orbit)
    return verdicts


def _applicable(problem):
    applies = {
        CellFormulation: True,
        WeakListing: problem.strictly_weak,
        ParityFormulation: True,
        SkeletonFormulation: True,
        SignFormulation: problem.is_nasm,
        BlockFormulation: has_blocks(problem),
        StagedFormulation: has_stages(problem),
        OneSkeletonFormulation: not problem.skeleton and not count_mismatch(problem),
    }
    return [kind for kind, does in applies.items() if does and kind.scope.takes(problem)]


def _verdict(finding, problem):
    assert finding.refuted != (finding.array is not None), finding.reason
    assert finding.refuted or _is_valid(finding.array, problem)
    return not finding.refuted


def _is_valid(array, problem):
    return oracle.accepts_ordered(problem, array) and verify(array, problem, cross_check=True).valid


def set_problems(seed, count, square=False):
    """Problems whose elements fill one cell each, which the oracle's own sample seldom has.

    The square ones are 3 x 3 with zero sums, and take the oracle about a second each.
    """
    random, problems = Random(seed), []
    while len(problems) < count:
        group = parse_group(random.choice(_GROUPS))
        rows, columns = ([3] * 3, [3] * 3) if square else random.choice(_SHAPES)
        entries = random.sample(range(1, group.order), sum(rows))
        if square and random.random() < 0.97:
            entries = _with_zero_sums(group, *entries[:4])
        if len({min(x, group.minus(x)) for x in entries} - {0}) < sum(rows):
            continue
        options = {
            "simple": random.choice([None, None, "any", "natural", "global"]),
            "cycles": random.random() < 0.3,
            "compatible": random.random() < 0.15 and (group.is_abelian or not square),
            "alternating": random.random() < 0.1,
            "signed": random.random() < (0.7 if len(entries) == 6 else 0.2),
        }
        if square:
            options["integer"] = isinstance(group, CyclicGroup) and random.random() < 0.3
            options["signed"] &= not options["integer"]
        else:
            options["period"] = random.choice([p for p in range(2, 25) if group.order % p == 0])
        support = {group.label(x): 1 for x in entries}
        problem = Problem(rows, columns, group=group, support=support, **options)
        if len(list(islice(oracle.Oracle(problem).solutions(), 601))) <= 600:
            problems.append(problem)
    return problems


def _with_zero_sums(group, a, b, c, d):
    def closed(x, y):
        return [x, y, group.minus(group.plus(x, y))]

    return [x for pair in zip(closed(a, b), closed(c, d), strict=True) for x in closed(*pair)]


if __name__ == "__main__":
    seed, count = map(int, sys.argv[1:])
    tally = Counter()
    sets = set_problems(seed, count // 5) + set_problems(seed, count // 50, square=True)
    for problem in oracle.tiny_problems(seed, count) + sets + list(kinds.solved(seed, count)):
        try:
            tally.update(check(problem))
        except Exception as error:
            tally["failed", True] += 1
            print(problem.to_dict(), repr(error), flush=True)
    print(*sorted(tally.items()), sep="\n")
    sys.exit(bool(tally["failed", True]))
