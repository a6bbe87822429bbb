"""Addition in the group: linear over a product of cyclic groups, and else by its table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from gha_cp.base.indexing import Ints
from gha_cp.cpsat.draft import Draft, Term
from gha_cp.groups import CyclicGroup, DirectProduct, Group


class Factor(NamedTuple):
    """A cyclic factor, in which an element's part is `element // stride % order`."""

    order: int
    stride: int


def cyclic_factors(group: Group) -> list[Factor] | None:
    """None unless the group is written as a product of cyclic groups."""
    parts = list(group.strides()) if isinstance(group, DirectProduct) else [(group, 1)]
    if all(isinstance(part, CyclicGroup) for part, _ in parts):
        return [Factor(part.order, stride) for part, stride in parts]
    return None


def add_congruence(draft: Draft, total: LinearExprT, bound: int, modulus: int) -> None:
    """A total of size at most `bound` is 0 modulo `modulus`.

    CP-SAT's own modulo follows C, and is negative for a negative total.
    """
    turns = bound // modulus
    draft.model.add(total == modulus * draft.integer(-turns, turns))


class GroupConstraints:
    """Takes entries as the model writes them, and gives sums as elements 0..order-1."""

    def __init__(self, draft: Draft, group: Group) -> None:
        self.draft = draft
        self.group = group
        self.factors = cyclic_factors(group)
        self._parts: dict[int, list[IntVar]] = {}
        self._reached: dict[int, Ints] = {}

    def total(self, entries: Sequence[Term]) -> IntVar:
        if self.factors is None:
            return self.partial_sums(entries)[-1]
        return self._linear_sum(self.factors, [entry.variable for entry in entries])

    def partial_sums(self, entries: Sequence[Term]) -> list[IntVar]:
        if self.factors is None:
            terms = [entries[0]]
            for entry in entries[1:]:
                terms.append(self._table_sum(terms[-1], entry))
            self._reached |= {term.variable.index: term.values for term in terms}
            return [term.variable for term in terms]
        sums: list[IntVar] = []
        for entry in entries:
            sums.append(self._linear_sum(self.factors, [*sums[-1:], entry.variable]))
        return sums

    def reach(self, total: IntVar) -> Ints:
        """Elements that include all those that this sum can be."""
        if self.factors is None:
            return self._reached[total.index]
        self.draft.require_room(self.group.order // 50)
        return np.arange(self.group.order)

    def _table_sum(self, left: Term, right: Term) -> Term:
        self.draft.require_room(len(left.values) * len(right.values))
        x, y = (pairs.ravel() for pairs in np.meshgrid(left.values, right.values))
        sums = self.group.add(x, y)
        total = self.draft.term(np.unique(sums))
        variables = [left.variable, right.variable, total.variable]
        self.draft.table(variables, np.column_stack([x, y, sums]))
        return total

    def _linear_sum(self, factors: list[Factor], summands: list[IntVar]) -> IntVar:
        self.draft.charge(2 * len(factors))
        total = self.draft.integer(0, self.group.order - 1)
        parts = [self._split(factors, variable) for variable in [total, *summands]]
        for factor, (result, *terms) in zip(factors, zip(*parts, strict=True), strict=True):
            bound = factor.order * (len(terms) + 1)
            add_congruence(self.draft, LinearExpr.sum(terms) - result, bound, factor.order)
        return total

    def _split(self, factors: list[Factor], element: IntVar) -> list[IntVar]:
        if len(factors) == 1:
            return [element]
        if element.index not in self._parts:
            self.draft.charge(len(factors))
            parts = [self.draft.integer(0, factor.order - 1) for factor in factors]
            strides = [factor.stride for factor in factors]
            self.draft.model.add(element == LinearExpr.weighted_sum(parts, strides))
            self._parts[element.index] = parts
        return self._parts[element.index]
