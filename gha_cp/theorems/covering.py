"""When what a theorem says of one array answers a question about another."""

from fractions import Fraction
from typing import Any, NamedTuple, Self

from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.groups import CyclicGroup

HANDLED = "sum integer shiftable simple alternating period cycles compatible skeleton arrays"
# An ordinary array is a weak one too, but a weak one may exist where no ordinary one does.
_BUILDING = Scope("a theorem", f"{HANDLED} weak")
_REFUTING = Scope("a theorem", HANDLED, refutes_only=True)
_SIMPLICITY = (None, "any", "natural", "global")
# In a zero-sum line of up to five, a zero run or its complement would be x, or x and -x.
_ALWAYS_SIMPLE = 5


class Dimensions(NamedTuple):
    """Of `arrays` arrays, each an H(m,n;h,k), that share the usual support in Z_v."""

    m: int
    n: int
    h: int
    k: int
    relative: int = 1
    multiplicity: int = 1
    arrays: int = 1

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """None if the weights vary, or the group or the support is another."""
        order = Fraction(2 * problem.cells, problem.multiplicity) + problem.relative
        cyclic = isinstance(problem.group, CyclicGroup) and problem.group.order == order
        if not (cyclic and problem.is_uniform and problem.support_text is None):
            return None
        weights = int(problem.row_weights[0]), int(problem.column_weights[0])
        counts = problem.relative, problem.multiplicity, problem.arrays
        return cls(*problem.member_shape, *weights, *counts)

    @property
    def is_tight(self) -> bool:
        return (self.h, self.k) == (self.n, self.m)

    def transposed(self) -> Self:
        return self._replace(m=self.n, n=self.m, h=self.k, k=self.h)

    def value_in(self, stated: dict[str, Any], first: int) -> int | None:
        """The parameter at which a file's `problem` has these sizes; `first` if all values do."""
        [(h, m)], [(k, n)] = stated["rows"], stated["columns"]
        value = None
        counts = (stated.get(key, 1) for key in self._fields[4:])
        for size, written in zip(self, (m, n, h, k, *counts), strict=True):
            a, b, d = (*written, 1)[:3] if isinstance(written, list) else (written, 0, 1)
            if b and value is None:
                value = (size * d - a) // b
            if a + b * (value or 0) != size * d:
                return None
        return first if value is None else value


class Claims(NamedTuple):
    """What is asked or known of an array, in the words of a theorem file's `problem`."""

    sum: str = "zero"
    period: int | None = None
    simple: str | None = None
    integer: bool = False
    shiftable: bool = False
    alternating: bool = False
    cycles: bool = False
    compatible: bool = False
    skeleton: str | None = None

    @classmethod
    def stated(cls, table: dict[str, Any]) -> Self:
        return cls(**{key: table[key] for key in cls._fields if key in table})

    @classmethod
    def all_of(cls, problem: Problem) -> Self | None:
        """None if the problem asks something more."""
        given_cells = problem.skeleton is not None and not problem.skeleton.is_diagonal
        return cls._of(problem) if _BUILDING.takes(problem) and not given_cells else None

    @classmethod
    def some_of(cls, problem: Problem) -> Self | None:
        """Claims that hold of every solution, or None if it need be no ordinary array."""
        return cls._of(problem) if _REFUTING.takes(problem) else None

    @classmethod
    def _of(cls, problem: Problem) -> Self:
        diagonal = problem.skeleton is not None and problem.skeleton.is_diagonal
        return cls(*(getattr(problem, key) for key in cls._fields[:-1]))._replace(
            sum="period" if problem.period else problem.sum,
            skeleton="diagonal" if diagonal else None,
        )

    def imply(self, asked: "Claims", sizes: Dimensions) -> bool:
        """Whether an array with these claims has those too, once its columns are rotated."""
        # Unless a tour is asked for, its orderings need not be the ones that are used.
        toured = self.compatible and asked.compatible
        known = self._replace(compatible=toured)._with_consequences(sizes)
        switches = ("shiftable", "alternating", "cycles", "compatible")
        return (
            known._has_sums(asked)
            and all(getattr(known, key) or not getattr(asked, key) for key in switches)
            and _SIMPLICITY.index(known.simple) >= _SIMPLICITY.index(asked.simple)
            and (sizes.is_tight or known._has_skeleton(asked))
        )

    def _with_consequences(self, sizes: Dimensions) -> Self:
        simple = self.simple or ("any" if self.cycles else None)
        if self.sum != "zero":
            return self._replace(simple=simple)
        if sizes.multiplicity == 1 and max(sizes.h, sizes.k) <= _ALWAYS_SIMPLE:
            simple = (simple or "any") if self.compatible else "global"
        # A line of zero sum is simple from every start or from none, and is its own circuit.
        if simple == "natural" and not self.compatible:
            simple = "global"
        return self._replace(simple=simple, cycles=simple is not None)

    def _has_sums(self, asked: "Claims") -> bool:
        if asked.sum == "zero":
            return self.sum == "zero" and self.integer >= asked.integer
        if asked.sum == "nonzero":
            return self.sum in ("nonzero", "period") and self.integer <= asked.integer
        return asked.sum == "any" or self.period == asked.period

    def _has_skeleton(self, asked: "Claims") -> bool:
        if (self.skeleton, asked.skeleton) != ("consecutive", "diagonal"):
            return bool(self.skeleton or not asked.skeleton)
        # Rotating the columns moves the start of each row.
        from_the_start = asked.simple == "global" and (asked.compatible or self.sum != "zero")
        return not (asked.alternating or from_the_start)
