"""The block model: lines as sets of entries with no position, for light lines.

Where each element fills one cell, an array is two partitions of the support into blocks that
agree on the signs and share no pair. Permuting lines changes no variable. The model leaves out
whatever depends on positions, and a side whose blocks are too many, so it may always refute, but
its solutions still have to be checked against the rest of the problem.
"""

from dataclasses import replace
from itertools import combinations
from math import comb

import numpy as np
from ortools.sat.python.cp_model import IntVar, LiteralT

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope, Symmetry
from gha_cp.cpsat.candidates import OfferedEntries, list_blocks
from gha_cp.cpsat.cover import BlockCover
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.support import count_mismatch, supplies_of
from gha_cp.cpsat.symmetry import Symmetries, equal_lines

SCOPE = Scope("the block model", "signed sum integer compatible weak", refutes_only=True)
# With only these, a solution is an array that lacks at most its orderings.
STATED = Scope(
    "the block model", "signed sum integer simple compatible period cycles shiftable weak"
)

_MOST_CELLS = 400
_MOST_BLOCKS = 40_000


def has_blocks(problem: Problem) -> bool:
    """Whether the model applies, and the sums leave few of the blocks."""
    return (
        SCOPE.takes(problem)
        and (problem.sum is Sum.ZERO or problem.period is not None)
        and problem.cells <= _MOST_CELLS
        and count_mismatch(problem) is None
        and problem.support.is_set
    )


def expected_blocks(problem: Problem) -> int:
    """About how many the model will have, if sums are spread evenly over the group."""
    signs, weights = 1 if problem.signed else 2, {*problem.rows, *problem.columns}
    lines = sum(comb(problem.cells, w) * signs**w for w in weights if w <= problem.cells)
    return min(lines * (problem.period or 1) // problem.group.order, _MOST_BLOCKS)


class BlockModel:
    """With `one_signing`, a weak array's lines get just one of the signings that suit them."""

    def __init__(
        self, problem: Problem, budget: Budget, symmetry_breaking: bool, one_signing: bool = False
    ) -> None:
        SCOPE.require(problem)
        one_signing &= problem.weak and not problem.needs_orderings
        self.problem = problem
        self.draft = Draft(budget)
        supplies = supplies_of(problem)
        items = np.arange(len(supplies)).repeat([len(supply.entries) for supply in supplies])
        entries = np.array([entry for supply in supplies for entry in supply.entries])
        self.stock = OfferedEntries(entries, items, items)
        self.covers: dict[Side, BlockCover] = {}
        self.symmetries = Symmetries(equal_lines(problem))
        listed: dict[int, Ints | None] = {}
        for side in Side:
            weights = problem.weights(side).tolist()
            for weight in set(weights) - listed.keys():
                self.draft.charge(0)
                listed[weight] = list_blocks(problem, self.stock, weight, _MOST_BLOCKS)
                if one_signing and (every := listed[weight]) is not None:
                    listed[weight] = every[np.unique(items[every], axis=0, return_index=True)[1]]
            blocks = {w: b for w in sorted(set(weights)) if (b := listed[w]) is not None}
            if len(blocks) == len(set(weights)):
                self.covers[side] = BlockCover(self.draft, self.stock, weights, blocks)
        if self.has_both_sides:
            if not one_signing:
                self._tie_signs(symmetry_breaking and problem.keeps(Symmetry.NEGATION))
            self._share_no_pair()

    @property
    def has_both_sides(self) -> bool:
        return len(self.covers) == 2

    def matrix(self, values: Ints) -> Array:
        places, signed = np.zeros((2, 2, self.problem.cells), dtype=np.int64)
        for line_of, read, (side, cover) in zip(places, signed, self.covers.items(), strict=True):
            weights = self.problem.weights(side)
            taken = np.concatenate(cover.lines(values))
            line_of[self.stock.items[taken]] = np.arange(len(weights)).repeat(weights)
            read[self.stock.items[taken]] = self.stock.entries[taken]
        cells, flipped = (places[0], places[1], signed[0]), np.flatnonzero(signed[0] != signed[1])
        return Array(self.problem.group, self.problem.shape, *cells, flipped=flipped)

    def _tie_signs(self, fix_one: bool) -> None:
        """The rows set each item's sign, and unless the array is weak the columns follow."""
        taken: dict[int, LiteralT] = {}
        for index in np.flatnonzero(np.diff(self.stock.items) == 0).tolist():
            plus = self.draft.true if fix_one and not taken else self.draft.boolean()
            taken |= {index: plus, index + 1: ~plus}
        self.symmetries = replace(self.symmetries, negation=fix_one and bool(taken))
        for side in (Side.ROW,) if self.problem.weak else Side:
            self.covers[side].tie(taken)

    def _share_no_pair(self) -> None:
        rows, columns = map(self._blocks_by_pair, self.covers.values())
        for pair in sorted(rows.keys() & columns.keys()):
            self.draft.model.add_at_most_one(rows[pair] + columns[pair])

    def _blocks_by_pair(self, cover: BlockCover) -> dict[int, list[IntVar]]:
        keys = []
        for blocks in cover.blocks:
            items = self.stock.items[blocks]
            pairs = np.array(list(combinations(range(blocks.shape[1]), 2)), dtype=np.int64)
            first, second = pairs.reshape(-1, 2).T
            keys.append(items[:, first] * self.problem.cells + items[:, second])
        return dict(cover.grouped(keys))
