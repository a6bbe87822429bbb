"""What a cell may hold, and what a line may add up to."""

from collections.abc import Callable
from functools import reduce
from operator import add

from gha_cp.core.problem import Problem, Sum
from gha_cp.proofs.formula import require_room


class Entries:
    """An entry is an integer in an integer array, and otherwise the number of a group element.

    `choices[e]` lists the one or two entries that stand for the support's e-th element, the
    element as written first. They fill `doubled_counts[e]` / 2 cells.
    """

    def __init__(self, problem: Problem) -> None:
        require_room(problem.doubled_support_size)
        self._problem = problem
        group, elements = problem.group, problem.support.elements.tolist()
        self.plus: Callable[[int, int], int] = add if problem.integer else group.plus
        if problem.integer:
            elements = [int(group.label(element)) for element in elements]
        self.choices: list[tuple[int, ...]] = [
            (x,) if problem.signed or x == self.minus(x) else (x, self.minus(x)) for x in elements
        ]
        self.doubled_counts: list[int] = problem.support.doubled_counts.tolist()

    def minus(self, entry: int) -> int:
        return -entry if self._problem.integer else self._problem.group.minus(entry)

    def given(self, written: int) -> int:
        """The entry that a skeleton's `written` asks for."""
        return written if self._problem.integer else written % self._problem.group.order

    def sign(self, entry: int, as_written: int) -> int:
        """1 or -1, or 0 for an involution, which may stand for either."""
        if self._problem.integer:
            return 1 if entry > 0 else -1
        if entry == self.minus(entry):
            return 0
        positive = entry < self.minus(entry) if self._problem.signed else entry == as_written
        return 1 if positive else -1

    def allows(self, total: int, given: int | None = None) -> bool:
        if given is not None and total != given:
            return False
        return self._problem.sum is Sum.ANY or (total == 0) == (self._problem.sum is Sum.ZERO)

    def could_be_a_line(self, filling: tuple[int, ...]) -> bool:
        if self._problem.shiftable and 2 * sum(x > 0 for x in filling) != len(filling):
            return False
        return self.allows(reduce(self.plus, filling))

    def name(self, entry: int) -> str:
        return str(entry if self._problem.integer else self._problem.group.label(entry))

    @property
    def sum_in_words(self) -> str:
        where = "Z" if self._problem.integer else self._problem.group.name
        balanced = ", and as many positive as negative entries," * self._problem.shiftable
        return f"a {self._problem.sum} sum in {where}{balanced}"
