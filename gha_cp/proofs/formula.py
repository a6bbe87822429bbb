"""Clauses in DIMACS numbering, and the constraints that the encodings are made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import isqrt

from gha_cp.core.array import Array

TRUE, FALSE = 1, -1
MOST_CLAUSES = 2_000_000
_MOST_PAIRWISE = 24


class FormulaTooLarge(Exception):
    """An encoding would be too large to refute and check."""


def require_room(size: int) -> None:
    if size > MOST_CLAUSES:
        raise FormulaTooLarge


class Cnf:
    """Variable 1 is true. A variable made here for a gate or a counter is fixed by its inputs."""

    def __init__(self) -> None:
        self.variables = TRUE
        self.clauses: list[list[int]] = [[TRUE]]
        self.meanings = {TRUE: "true"}

    def new(self, meaning: str | None = None) -> int:
        self.variables += 1
        if meaning is not None:
            self.meanings[self.variables] = meaning
        return self.variables

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE] or [FALSE])
            require_room(len(self.clauses))

    def any_of(self, literals: Iterable[int], meaning: str | None = None) -> int:
        inputs = [literal for literal in literals if literal != FALSE]
        if TRUE in inputs:
            return TRUE
        if len(inputs) < 2:
            return inputs[0] if inputs else FALSE
        gate = self.new(meaning)
        self.add(-gate, *inputs)
        for literal in inputs:
            self.add(-literal, gate)
        return gate

    def differ(self, a: int, b: int) -> int:
        if TRUE in (abs(a), abs(b)):
            return -a * b
        gate = self.new()
        for x, y, z in ((a, b, -gate), (-a, -b, -gate), (a, -b, gate), (-a, b, gate)):
            self.add(x, y, z)
        return gate

    def at_most_one(self, literals: Sequence[int]) -> None:
        if len(literals) <= _MOST_PAIRWISE:
            for a, b in combinations(literals, 2):
                self.add(-a, -b)
            return
        # Laid out in a square, two true literals would differ in their row or in their column.
        width = isqrt(len(literals)) + 1
        starts = range(0, len(literals), width)
        self.at_most_one([self.any_of(literals[start : start + width]) for start in starts])
        self.at_most_one([self.any_of(literals[start::width]) for start in range(width)])

    def count_between(self, literals: Sequence[int], low: int, high: int) -> None:
        """From `low` to `high` of the literals are true."""
        if low > len(literals):
            self.add()
        elif low == high == 1:
            self.add(*literals)
            self.at_most_one(literals)
        else:
            self._count(literals, low, high)

    def exactly(self, literals: Sequence[int], count: int) -> None:
        self.count_between(literals, count, count)

    def not_below(self, pairs: Iterable[tuple[int, int]]) -> None:
        """The first members are lexicographically at least the second ones, true being high."""
        equal = TRUE
        for a, b in pairs:
            self.add(-equal, a, -b)
            still_equal = self.new()
            self.add(-equal, a, still_equal)
            self.add(-equal, -b, still_equal)
            equal = still_equal

    def _count(self, literals: Sequence[int], low: int, high: int) -> None:
        # at_least[c] says that c or more of the literals so far are true.
        at_least = {0: TRUE}
        for seen, literal in enumerate(literals, 1):
            needed = max(0, low - (len(literals) - seen))
            self.add(-at_least.get(high, FALSE), -literal)
            following = {needed: TRUE}
            for count in range(needed, min(seen, high) + 1):
                already, one_less = at_least.get(count, FALSE), at_least.get(count - 1, TRUE)
                gate = following[count] = TRUE if count == needed else self.new()
                self.add(-already, gate)
                self.add(-one_less, -literal, gate)
                self.add(-gate, already, literal)
                self.add(-gate, one_less)
            at_least = following
        if low > high:
            self.add()


@dataclass(frozen=True)
class Encoding:
    """A formula that is satisfiable if the problem has a solution.

    If the converse holds too, `decode` turns the true variables of a model into an array.
    """

    formula: Cnf
    statement: str
    symmetry: str
    decode: Callable[[set[int]], Array] | None = None
