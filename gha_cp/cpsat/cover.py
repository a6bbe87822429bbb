"""An exact cover of a stock's items by blocks, one for each line."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from gha_cp.cpsat.candidates import Stock
from gha_cp.cpsat.draft import Draft
from gha_cp.indexing import Ints


class Cover:
    """A Boolean for each block. `blocks` has an array of them for each distinct weight."""

    def __init__(
        self, draft: Draft, stock: Stock, weights: Sequence[int], blocks: list[Ints]
    ) -> None:
        self.draft = draft
        self.blocks = blocks
        self.chosen: list[IntVar] = []
        self._first = len(draft.model.proto.variables)
        lines = Counter(weights)
        for of_weight in blocks:
            self.chosen += (chosen := draft.booleans(len(of_weight)))
            # Blocks of one weight that cover all the items are as many as they should be.
            if len(lines) > 1:
                draft.model.add(LinearExpr.sum(chosen) == lines[of_weight.shape[1]])
        covering = dict(self.grouped([stock.items[of_weight] for of_weight in blocks]))
        for item in np.unique(stock.items).tolist():
            draft.model.add_exactly_one(covering.get(item, []))

    def grouped(self, keys: list[Ints]) -> Iterator[tuple[int, list[IntVar]]]:
        """Each key with the Booleans of the blocks that have it. A block has a row of keys."""
        counts = np.concatenate([np.full(len(rows), rows.shape[1]) for rows in keys])
        flat = np.concatenate([rows.ravel() for rows in keys])
        self.draft.charge(len(flat) // 20)
        order = np.argsort(flat, kind="stable")
        members = [self.chosen[b] for b in np.arange(len(counts)).repeat(counts)[order].tolist()]
        distinct, starts = np.unique(flat[order], return_index=True)
        spans = pairwise([*starts.tolist(), len(flat)])
        for key, (start, end) in zip(distinct.tolist(), spans, strict=True):
            yield key, members[start:end]

    def tie(self, taken: dict[int, LiteralT]) -> None:
        """These entries of the stock are in a chosen block exactly when their literals hold."""
        using = dict(self.grouped(self.blocks))
        for index, literal in taken.items():
            self.draft.model.add_exactly_one([~literal, *using.get(index, [])])

    def lines(self, values: Ints, weights: Sequence[int]) -> list[Ints]:
        """The chosen blocks, dealt to lines with these weights."""
        start, by_weight = self._first, {}
        for of_weight in self.blocks:
            chosen = values[start : start + len(of_weight)] == 1
            by_weight[of_weight.shape[1]] = iter(of_weight[chosen])
            start += len(of_weight)
        return [next(by_weight[weight]) for weight in weights]
