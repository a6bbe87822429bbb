"""An exact cover of a stock's items by blocks, one for each line."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from gha_cp.base.indexing import Ints
from gha_cp.cpsat.candidates import OfferedEntries
from gha_cp.cpsat.draft import Draft


class BlockCover:
    """A Boolean for each block. Each line has a kind, such as its weight, with its own blocks."""

    def __init__(
        self, draft: Draft, stock: OfferedEntries, kinds: Sequence[int], blocks: dict[int, Ints]
    ) -> None:
        self.draft = draft
        self.kinds = kinds
        self.blocks = list(blocks.values())
        self.chosen: list[IntVar] = []
        self._listed_kinds = list(blocks)
        self._first = len(draft.model.proto.variables)
        lines = Counter(kinds)
        for kind, of_kind in blocks.items():
            self.chosen += (chosen := draft.booleans(len(of_kind)))
            # Blocks of one kind that cover all the items are as many as they should be.
            if len(lines) > 1 and lines[kind] == 1:
                draft.model.add_exactly_one(chosen)
            elif len(lines) > 1:
                draft.model.add(LinearExpr.sum(chosen) == lines[kind])
        covering = dict(self.grouped([stock.items[of_kind] for of_kind in self.blocks]))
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

    def lines(self, values: Ints) -> list[Ints]:
        """The chosen block of each line."""
        start, by_kind = self._first, {}
        for kind, of_kind in zip(self._listed_kinds, self.blocks, strict=True):
            chosen = values[start : start + len(of_kind)] == 1
            by_kind[kind] = iter(of_kind[chosen])
            start += len(of_kind)
        return [next(by_kind[kind]) for kind in self.kinds]
