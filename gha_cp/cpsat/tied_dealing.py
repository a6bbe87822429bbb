"""The second stage on a given skeleton, which says what lines each line crosses."""

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Bools, Ints
from gha_cp.core.problem import Problem
from gha_cp.cpsat.candidates import OfferedEntries
from gha_cp.cpsat.dealing import Dealing


class TiedDealing(Dealing):
    """A line takes one item from each owner for which `crosses[line, owner]` holds."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        random: np.random.Generator,
        forms: Ints,
        owners: Ints,
        crosses: Bools,
    ) -> None:
        self.crosses = crosses
        super().__init__(problem, budget, random, forms, owners, crosses.sum(axis=1))
        self.kinds = np.unique(crosses, axis=0, return_inverse=True)[1].ravel()

    def _in_turn(self, lines: list[int]) -> list[int]:
        """The lines that are filled last share many owners, which leaves them the most choice."""
        return self._closest_first(lines[:1], lines[1:], len(lines))

    def _best_emptied(self, finished: list[int], count: int) -> list[int]:
        return self._closest_first(self._waiting, finished, count)[len(self._waiting) :]

    def _closest_first(self, chosen: list[int], others: list[int], count: int) -> list[int]:
        """`chosen`, followed by `count` others, each crossing the most owners of those before."""
        chosen, others = list(chosen), list(others)
        met = self.crosses[chosen].sum(axis=0)
        for _ in range(min(count, len(others))):
            chosen.append(others.pop(int(np.argmax(self.crosses[others] @ np.log1p(met)))))
            met += self.crosses[chosen[-1]]
        return chosen

    def _slots(self, stock: OfferedEntries, line: int, is_first_try: bool) -> list[Ints]:
        owners = self.owners[stock.items]
        return [np.flatnonzero(owners == owner) for owner in np.flatnonzero(self.crosses[line])]

    def _blocks(self, stock: OfferedEntries, line: int) -> Ints | None:
        offered = np.flatnonzero(self.crosses[line, self.owners[stock.items]])
        listed = super()._blocks(OfferedEntries(*(part[offered] for part in stock)), line)
        return None if listed is None else offered[listed]
