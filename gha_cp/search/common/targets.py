"""The sum that each line is steered to. Zero sums, given sums and periods differ only in this."""

from functools import cached_property
from itertools import combinations_with_replacement, islice
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import SIDES, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.groups import CyclicGroup, Group

ZEROS = np.zeros(0, dtype=np.int64)
_LINES_REDRAWN, _DRAWS = 4, 100
# Targets drawn at random for so many lines, and repeated on the others.
_PATTERN = 64


def has_targets(problem: Problem, side: Side) -> bool:
    return problem.sum is Sum.ZERO or bool(problem.period) or problem.line_sums(side) is not None


def given_targets(problem: Problem, side: Side) -> Ints:
    sums = problem.line_sums(side)
    return ZEROS if sums is None or not sums.any() else sums.copy()


class Targets:
    """For each side an array with a sum for each line, or an empty one for zeros."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.group = problem, problem.group

    def drawn(self, seed: int) -> dict[Side, Ints]:
        """A period leaves a choice. It is made so that rows and columns have the same total."""
        problem = self.problem
        targets = {side: given_targets(problem, side) for side in SIDES}
        if not problem.period:
            return targets
        random = Random(seed)
        first = Side.COLUMN if len(targets[Side.COLUMN]) else Side.ROW
        if not len(targets[first]):
            whole = _total(self.group, problem.support.multiset()) if problem.signed else None
            targets[first] = self._adding_up_to(whole, len(problem.weights(first)), random)
            if whole is None and self.group.order % 2 == 0:
                self._mend_parity(targets[first])
        if not len(targets[first.other]):
            count = len(problem.weights(first.other)) // problem.arrays
            totals = row_totals(self.group, targets[first].reshape(problem.arrays, -1))
            kinds, kind_of = np.unique(totals, return_inverse=True)
            sums = [self._adding_up_to(total, count, random) for total in kinds.tolist()]
            targets[first.other] = np.array(sums)[kind_of].ravel()
        return targets

    @cached_property
    def _allowed(self) -> Ints:
        group, period = self.group, self.problem.period or 1
        step = max(1, group.order // period) if isinstance(group, CyclicGroup) else 1
        elements = np.arange(0, group.order, step)
        allowed: Ints = elements[group.periods(elements) == period]
        return allowed

    def _mend_parity(self, sums: Ints) -> None:
        """No signs and no orders change the image of the support's total in a quotient Z_2^r."""
        group, ends = self.group, sums[-_LINES_REDRAWN:]

        def parity(*parts: Ints) -> int:
            return int(np.bitwise_xor.reduce(group.parities(np.concatenate(parts))))

        if lacking := parity(sums, self.problem.support.multiset()):
            _, places = np.unique(group.parities(self._allowed), return_index=True)
            choices = combinations_with_replacement(self._allowed[places], len(ends))
            for choice in map(np.array, islice(choices, _DRAWS)):
                if parity(choice, ends) == lacking:
                    ends[:] = choice
                    return

    def _adding_up_to(self, total: int | None, count: int, random: Random) -> Ints:
        """If the total is missed, the attempt fails and the next one draws again."""
        group, allowed = self.group, self._allowed

        def draw(size: int) -> Ints:
            # Only `random` itself is promised to stay the same in every version of Python.
            return allowed[[int(random.random() * len(allowed)) for _ in range(size)]]

        sums = np.resize(draw(min(count, _PATTERN)), count)
        if total is not None:
            kept = max(0, count - _LINES_REDRAWN)
            before = np.full((_DRAWS, 1), _total(group, sums[:kept]))
            ends = draw(_DRAWS * (count - 1 - kept)).reshape(_DRAWS, -1)
            lasts = group.add(
                group.negate(row_totals(group, np.hstack([before, ends]))), np.array(total)
            )
            for fitting in np.flatnonzero(group.periods(lasts) == self.problem.period)[:1]:
                sums[kept:-1], sums[-1] = ends[fitting], lasts[fitting]
        return sums


def _total(group: Group, elements: Ints) -> int:
    return int(row_totals(group, np.append(0, elements)[None])[0])


def row_totals(group: Group, table: Ints) -> Ints:
    """Of each row. The order of the terms does not matter to whether totals can agree."""
    while (width := table.shape[1]) > 1:
        half = width // 2
        table = np.hstack([group.add(table[:, :half], table[:, -half:]), table[:, half:-half]])
    return table[:, 0]
