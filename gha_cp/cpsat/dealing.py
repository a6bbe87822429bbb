"""One stage of the staged model: items are dealt to the lines of one side.

CP-SAT fills one line at a time while that is easy. The last lines are filled together, by an
exact cover, and more and more finished lines are emptied again until that succeeds.
"""

from collections.abc import Generator

import numpy as np
from ortools.sat.python.cp_model import LiteralT

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Bools, Ints
from gha_cp.core.problem import Problem, Sum
from gha_cp.cpsat.arithmetic import GroupConstraints
from gha_cp.cpsat.candidates import OfferedEntries, list_blocks
from gha_cp.cpsat.cover import BlockCover
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.solver import PLAIN, Outcome, run
from gha_cp.cpsat.sums import add_unordered_sum

_LINE_EFFORT = 0.01
_COVER_EFFORT = 0.03
_MOST_BLOCKS = 4000
_MOST_OFFERED = 200
_TRIES_PER_LINE = 3
# What building and loading a model costs, on CP-SAT's deterministic clock.
_EFFORT_PER_SOLVE = 3e-4
_EFFORT_PER_PIECE = 3e-6
_EFFORT_PER_LONG_LIST = 0.005


class Dealing:
    """`forms[item]` is an item's entry and, unless the support is signed, its negative.

    The items of an owner go to different lines, and are negated all together or not at all.
    """

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        random: np.random.Generator,
        forms: Ints,
        owners: Ints,
        weights: Ints,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.random = random
        self.forms = forms
        self.owners = owners
        self.weights = weights
        # Lines of one kind may trade their contents.
        self.kinds = weights
        self.line_of = np.full(len(forms), -1)
        self.form_of = np.zeros(len(forms), dtype=np.int64)
        # The next line to fill is the last. Light lines are the hardest, unless owners are shared.
        self._shared = len(np.unique(owners)) < len(owners)
        self._waiting: list[int] = self._in_turn(list(range(len(weights))))

    def steps(self) -> Generator[float, None, bool]:
        """Yields the effort of each solve. Returns False if the items cannot be dealt at all."""
        while True:
            while self._waiting and (yield from self._fill_line()):
                self._waiting.pop()
            if not self._waiting:
                return True
            while True:
                self._empty_lines(1 + len(self._waiting) // 5)
                outcome = yield from self._fill_rest()
                if outcome.values is not None:
                    return True
                if not outcome.refuted:
                    break
                if len(self._waiting) == len(self.weights):
                    return False
            self._empty_lines(1)

    def _in_turn(self, lines: list[int]) -> list[int]:
        return sorted(lines, key=self.weights.__getitem__, reverse=not self._shared)

    def _empty_lines(self, count: int) -> None:
        finished = sorted(set(range(len(self.weights))) - set(self._waiting))
        emptied = self._best_emptied(self.random.permutation(finished).tolist(), count)
        self.line_of[np.isin(self.line_of, emptied)] = -1
        self._waiting = self._in_turn(self._waiting + emptied)

    def _best_emptied(self, finished: list[int], count: int) -> list[int]:
        return finished[:count]

    def _stock(self) -> tuple[OfferedEntries, Ints]:
        """What is not yet dealt, with owners in a random order, and the form of each entry."""
        dealt, count = self.line_of >= 0, int(self.owners.max()) + 1
        is_open = np.ones((count, self.forms.shape[1]), dtype=bool)
        is_open[self.owners[dealt]] = False
        is_open[self.owners[dealt], self.form_of[dealt]] = True
        items, forms = np.nonzero(is_open[self.owners] & ~dealt[:, None])
        ranks = self.random.permutation(count)[self.owners[items]]
        order = np.argsort(ranks * len(items) + self.random.permutation(len(items)))
        items, forms = items[order], forms[order]
        return OfferedEntries(self.forms[items, forms], items, ranks[order]), forms

    def _fill_line(self) -> Generator[float, None, bool]:
        for attempt in range(_TRIES_PER_LINE):
            (stock, forms), line = self._stock(), self._waiting[-1]
            if (slots := self._slots(stock, line, is_first_try=not attempt)) is None:
                return False
            draft = Draft(self.budget)
            entries = [draft.term(stock.entries[slot]) for slot in slots]
            if self.problem.sum is not Sum.ANY:
                add_unordered_sum(
                    GroupConstraints(draft, self.problem.group), self.problem, entries
                )
            if (values := (yield from self._solve(draft, _LINE_EFFORT)).values) is not None:
                taken = [
                    slot[np.argmax(entry.values == values[entry.variable.index])]
                    for slot, entry in zip(slots, entries, strict=True)
                ]
                self._deal(stock.items[taken], forms[taken], line)
                return True
        return False

    def _slots(self, stock: OfferedEntries, line: int, is_first_try: bool) -> list[Ints] | None:
        """What each cell of the line may take. No two share an owner, so only the sum is left."""
        weight = int(self.weights[line])
        by_ryser = self._shared and is_first_try and np.ptp(self.weights[self._waiting]) > 0
        left = np.bincount(stock.owners[np.unique(stock.items, return_index=True)[1]])
        # An owner with an item for every waiting line must give one to this line.
        alone = left >= len(self._waiting)
        if by_ryser and weight <= len(left):
            # Taking from the fullest owners leaves a skeleton for lines of any weights.
            least = np.sort(left)[-weight]
            alone, left = alone | (left > least), np.where(left >= least, left, 0)
        offered = left[stock.owners] > 0
        largest = (np.abs(stock.entries) * offered).argmax()
        if self.problem.integer and (alone[stock.owners[largest]] or alone.sum() < weight):
            # Large integers are the hardest to cancel, so they go first.
            alone[stock.owners[largest]] = True
            offered &= (stock.owners != stock.owners[largest]) | (
                stock.items == stock.items[largest]
            )
        others, own_slots = (left > 0) & ~alone, int(alone.sum())
        if not own_slots <= weight <= own_slots + others.sum():
            return None
        shared_slot = own_slots + others.cumsum() % max(1, weight - own_slots)
        slot_of = np.where(alone, alone.cumsum() - 1, shared_slot)[stock.owners]
        return [np.flatnonzero(offered & (slot_of == s))[:_MOST_OFFERED] for s in range(weight)]

    def _fill_rest(self) -> Generator[float, None, Outcome]:
        (stock, forms), kinds = self._stock(), self.kinds[self._waiting].tolist()
        draft, blocks = Draft(self.budget), {}
        for kind, line in sorted(dict(zip(kinds, self._waiting, strict=True)).items()):
            draft.charge(0)
            if (listed := self._blocks(stock, line)) is None:
                yield _EFFORT_PER_LONG_LIST
                return Outcome()
            blocks[kind] = self.random.permutation(listed)
        cover = BlockCover(draft, stock, kinds, blocks)
        if self._shared:
            cover.tie(self._negations(draft, stock, forms))
        outcome = yield from self._solve(draft, _COVER_EFFORT)
        if outcome.values is not None:
            for line, taken in zip(self._waiting, cover.lines(outcome.values), strict=True):
                self._deal(stock.items[taken], forms[taken], line)
        return outcome

    def _blocks(self, stock: OfferedEntries, line: int) -> Ints | None:
        listed = list_blocks(self.problem, stock, int(self.weights[line]), _MOST_BLOCKS)
        if listed is not None and not self._shared:
            # Signs are free, so one way to sign a set of items is as good as another.
            listed = listed[np.unique(stock.items[listed], axis=0, return_index=True)[1]]
        return listed

    def _negations(self, draft: Draft, stock: OfferedEntries, forms: Ints) -> dict[int, LiteralT]:
        free = np.flatnonzero(np.bincount(stock.items)[stock.items] == 2)
        owners = stock.owners[free].tolist()
        negated = {owner: draft.boolean() for owner in dict.fromkeys(owners)}
        return {
            index: negated[owner] if forms[index] else ~negated[owner]
            for index, owner in zip(free.tolist(), owners, strict=True)
        }

    def _solve(self, draft: Draft, effort: float) -> Generator[float, None, Outcome]:
        outcome = run(draft, self.budget, effort, **PLAIN)
        yield outcome.effort + _EFFORT_PER_SOLVE + _EFFORT_PER_PIECE * draft.pieces
        return outcome

    def _deal(self, items: Ints, forms: Ints, line: int) -> None:
        self.line_of[items] = line
        self.form_of[items] = forms


class TiedDealing(Dealing):
    """On a given skeleton, a line takes one item from each owner with `crosses[line, owner]`."""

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
