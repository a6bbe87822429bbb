"""Sums, simplicity and periods, for given orderings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gha_cp.base.indexing import (
    Ints,
    cyclic_successors,
    distinct,
    offsets,
    places_in_segments,
    residues,
    segment_numbers,
    where,
)
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.violation import Violation, listed
from gha_cp.core.options import Simple, Sum
from gha_cp.core.specification.record import Specification
from gha_cp.groups import CyclicGroup, Group


class Lines:
    """Sequences of entries laid end to end, with their lengths."""

    # Which lines of an array these are, if they are all its rows or all its columns.
    side: Side | None = None

    def __init__(self, group: Group, entries: Ints, weights: Ints) -> None:
        self.group = group
        self.entries = entries
        self.weights = weights

    @staticmethod
    def of(array: Array, side: Side) -> Lines:
        """The rows or the columns, each in its ordering."""
        return _ArrayLines(array, side)

    def unnatural(self, problem: Specification) -> Iterable[FailingLines]:
        """Bare sequences have no places, so their order is not in question."""
        return ()

    @cached_property
    def starts(self) -> Ints:
        return offsets(self.weights)

    @cached_property
    def integer_sums(self) -> Ints:
        before = self._running_total[self.starts]
        return before[1:] - before[:-1]

    @cached_property
    def _running_total(self) -> Ints:
        return offsets(self.entries)

    @cached_property
    def sums(self) -> Ints:
        """s_0 of each line, in the group."""
        if isinstance(self.group, CyclicGroup):
            return self.integer_sums % self.group.order
        return np.where(self.weights > 0, np.append(0, self.partial_sums)[self.starts[1:]], 0)

    @cached_property
    def partial_sums(self) -> Ints:
        """s_1, ..., s_k of each line."""
        if isinstance(self.group, CyclicGroup):
            partial = self._running_total[self.starts[:-1]].repeat(self.weights)
            np.subtract(self._running_total[1:], partial, out=partial)
            return residues(partial, self.group.order)
        # Each pass doubles the length of the run that ends at a place.
        partial, places, reach = self.entries.copy(), places_in_segments(self.weights), 1
        while len(later := np.flatnonzero(places >= reach)):
            partial[later] = self.group.add(partial[later - reach], partial[later])
            reach *= 2
        return partial

    def not_simple(self) -> Ints:
        """Lines with a proper run that sums to zero (Section 2.1)."""
        zero = self.partial_sums == 0
        zero[self.starts[1:][self.weights > 0] - 1] = False
        early = self.starts.searchsorted(where(zero), side="right") - 1
        repeating = self._repeating(self.partial_sums)
        return np.union1d(early, repeating) if len(early) else repeating

    def not_cycles(self) -> Ints:
        """Lines whose circuit (Section 6.1) meets a vertex twice.

        The circuit's vertices are -(kg + s_i) for the line's sum g, so it is a cycle when the
        cosets <g> + s_i are distinct.
        """
        steps = np.repeat(self.sums, self.weights)
        if isinstance(self.group, CyclicGroup):
            return self._repeating(self.partial_sums % np.gcd(steps, self.group.order))
        least = moved = self.partial_sums
        for _ in range(int(self.group.periods(self.sums).max()) - 1):
            moved = self.group.add(steps, moved)
            least = np.minimum(least, moved)
        return self._repeating(least)

    def _repeating(self, values: Ints) -> Ints:
        """The lines in which a value comes twice."""
        if len(values) and not np.count_nonzero(self.weights != self.weights[0]):
            table = np.sort(values.reshape(len(self.weights), -1))
            return distinct((table[:, 1:] == table[:, :-1]).nonzero()[0])
        keys = segment_numbers(self.weights)
        keys *= self.group.order
        keys += values
        # A merge sort profits from the lines being in order already.
        keys.sort(kind="stable")
        return distinct(keys[where(keys[1:] == keys[:-1])] // self.group.order)


class _ArrayLines(Lines):
    """The entries are put in order only if a check needs that, which sums in Z_v do not."""

    side: Side

    def __init__(self, array: Array, side: Side) -> None:
        self.array, self.side = array, side
        self.group, self.weights = array.group, array.weights(side)

    @cached_property
    def entries(self) -> Ints:  # type: ignore[override]
        array, side = self.array, self.side
        as_stored = side is Side.ROW and array.row_order is None
        return array.entries if as_stored else array.read(side).take(array.order(side))

    @cached_property
    def integer_sums(self) -> Ints:
        sums = np.zeros(len(self.weights), dtype=np.int64)
        np.add.at(sums, self.array.lines(self.side), self.array.read(self.side))
        return sums

    def unnatural(self, problem: Specification) -> Iterable[FailingLines]:
        return unnatural_faults(self.array, problem, self.side)


class FailingLines(NamedTuple):
    """The lines that lack a property, and what to say of one."""

    property: str
    lines: Ints
    message: Callable[[int], str]


def sum_property(problem: Specification) -> str:
    if problem.period:
        return f"period {problem.period}"
    return f"{problem.sum} sum" + " in Z" * problem.integer


def sum_faults(lines: Lines, problem: Specification) -> Iterator[FailingLines]:
    """Definition 1.3, and the period of Section 8."""
    if problem.sum is not Sum.ANY:
        yield _sum_fault(lines.integer_sums if problem.integer else lines.sums, problem)


def given_sum_property(problem: Specification, side: str) -> str:
    return f"{side} sums" + " in Z" * problem.integer


def given_sum_faults(
    lines: Lines, problem: Specification, side: Side, asked: Ints
) -> Iterator[FailingLines]:
    sums = lines.integer_sums if problem.integer else lines.sums
    label = int if problem.integer else problem.group.label
    yield FailingLines(
        given_sum_property(problem, side),
        where(sums != asked),
        lambda line: f"sums to {label(int(sums[line]))}, not {label(int(asked[line]))}",
    )


def _sum_fault(sums: Ints, problem: Specification) -> FailingLines:
    group = problem.group
    if problem.period:
        wrong = group.periods(sums) != problem.period
    else:
        wrong = sums != 0 if problem.sum is Sum.ZERO else sums == 0

    def message(line: int) -> str:
        total = sums[line] if problem.integer else group.label(int(sums[line]))
        if total != 0 == sums[line]:
            total = "the identity"
        if problem.period:
            return f"sums to {total}, of order {group.periods(sums[[line]])[0]}"
        return f"sums to {total}"

    return FailingLines(sum_property(problem), where(wrong), message)


def simple_property(problem: Specification) -> str:
    names = {Simple.NATURAL: "naturally simple", Simple.GLOBAL: "globally simple"}
    name = names.get(problem.simple or Simple.ANY, "simple")
    return f"{name} up to direction" if problem.lines_may_run_backward else name


def simple_faults(lines: Lines, problem: Specification) -> Iterator[FailingLines]:
    """Definition 1.6. Runs are added in the group, never in Z."""
    yield from lines.unnatural(problem)
    yield FailingLines(
        simple_property(problem), lines.not_simple(), lambda line: _zero_run(lines, line)
    )


def cycle_faults(lines: Lines) -> Iterator[FailingLines]:
    yield FailingLines("cycles", lines.not_cycles(), lambda _: "has a circuit that is no cycle")


def walk_faults(lines: Lines, problem: Specification) -> Iterator[FailingLines]:
    if problem.simple:
        yield from simple_faults(lines, problem)
    if problem.cycles:
        yield from cycle_faults(lines)


def unnatural_faults(array: Array, problem: Specification, side: Side) -> Iterator[FailingLines]:
    """A natural ordering goes round its line, and a global one also starts at the first entry.

    Compatible orderings may do so in either direction, as in the Crazy Knight's Tour.
    """
    order = array.given_order(side)
    if order is None or not problem.needs_natural_orderings or not len(array):
        return
    if np.array_equal(order, array.natural_order(side)):
        return
    lines, count = array.lines(side), len(array.weights(side))
    crossing = array.lines(side.other)
    following = crossing[cyclic_successors(order, array.weights(side))]
    counted = np.ones(len(array), dtype=bool)
    if problem.simple is Simple.GLOBAL:
        counted[order[offsets(array.weights(side))[1:] - 1]] = False
    turns = 1 if problem.simple is Simple.NATURAL else 0
    wrong = np.bincount(lines[counted & (following < crossing)], minlength=count) > turns
    if problem.compatible:
        wrong &= np.bincount(lines[counted & (following > crossing)], minlength=count) > turns
    text = f"has an ordering that is not {problem.simple}"
    yield FailingLines(simple_property(problem), np.flatnonzero(wrong), lambda _: text)


def as_violations(faults: Iterable[FailingLines], side: Side) -> Iterator[Violation]:
    for fault in faults:
        yield from listed(fault.property, fault.lines, fault.message, side)


def _zero_run(lines: Lines, line: int) -> str:
    partial = lines.partial_sums[lines.starts[line] : lines.starts[line + 1]].tolist()
    reached = {0: 0}
    for place, value in enumerate(partial, 1):
        if value in reached:
            break
        reached[value] = place
    return f"is not simple: its entries {reached[value] + 1} to {place} sum to zero"
