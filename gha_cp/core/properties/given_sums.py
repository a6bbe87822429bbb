"""Each row, or each column, adds up to a given element, as in a magic rectangle."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import TYPE_CHECKING, Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.base.spelling import plain, split_outside_brackets
from gha_cp.base.structured import whole
from gha_cp.base.tokens import integer
from gha_cp.core.options import Sum, bounded, choice
from gha_cp.core.properties.base import Property, Symmetry, shortened

if TYPE_CHECKING:
    from gha_cp.base.indexing import Ints
    from gha_cp.core.array import Side
    from gha_cp.core.definitions.lines import FailingLines, Lines
    from gha_cp.core.specification.record import Specification


# No line of an array within the limits adds up to more, and sums of a few stay within 64 bits.
_LARGEST = limits.CELLS * limits.GROUP_ORDER


class GivenSums(Property):
    """The value holds an integer for each line: its sum in Z, or else the element's number.

    `sum` remains a statement about every line, so it becomes `any` unless it says nonzero. The
    default zero sum passes to the side that has no sums given.
    """

    metavar = "SUMS"
    default = None
    restricts = True

    def __init__(self, side: str) -> None:
        self.side = side
        self.name = f"{side}_sums"
        self.help = f"Each {side}'s sum: one element for all, or a list as for --{side}s."

    def settle(self, options: dict[str, Any]) -> None:
        period = options.get("period")
        if period is not None and bounded(period, "the period", limits.GROUP_ORDER) > 1:
            return
        if period is not None or choice(Sum, options.get("sum", Sum.ZERO), "sum") is Sum.ZERO:
            options.pop("period", None)
            options["sum"] = Sum.ANY
            for name in ("row_sums", "column_sums"):
                options.setdefault(name, _ZERO)

    def read(self, value: object, problem: Specification) -> Ints:
        import numpy as np

        lines = problem.shape[self.side == "column"]
        runs = (
            [(0, 1)] if value is _ZERO else [self._run(x, problem) for x in _items(value, problem)]
        )
        listed = sum(copies for _, copies in runs)
        if listed not in (1, lines // problem.arrays, lines):
            raise InputError(f"there are {lines} {self.side}s, but {listed} {self.side} sums")
        totals, repeats = zip(*runs, strict=True)
        sums = np.tile(np.array(totals, dtype=np.int64).repeat(repeats), lines // listed)
        sums.setflags(write=False)
        return sums

    def is_asked(self, problem: Specification) -> bool:
        return self.value(problem) is not None

    def stored(self, problem: Specification) -> dict[str, Any]:
        from itertools import groupby

        sums = self.value(problem)
        if (sums == sums[0]).all():
            return {self.name: str(_label(int(sums[0]), problem))}
        items: list[str] = []
        for total, run in groupby(sums.tolist()):
            label, copies = _label(total, problem), len(list(run))
            # In a word such as a^2, a caret is a power.
            is_short = copies > 1 and isinstance(label, int)
            items += [f"{label}^{copies}"] if is_short else [str(label)] * copies
        return {self.name: ",".join(items)}

    def detail(self, problem: Specification) -> str:
        return f"{self.side} sums [{shortened(self.stored(problem)[self.name])}]"

    def claim(self, problem: Specification) -> str:
        from gha_cp.core.definitions.lines import given_sum_property

        return given_sum_property(problem, self.side)

    def check_lines(self, lines: Lines, problem: Specification) -> Iterable[FailingLines]:
        from gha_cp.core.definitions.lines import given_sum_faults

        if lines.side is None or lines.side != self.side:
            return ()
        return given_sum_faults(lines, problem, lines.side, self.value(problem))

    def symmetries(self, problem: Specification) -> Symmetry:
        import numpy as np

        sums, kept = self.value(problem), Symmetry.LINES
        if not sums.any():
            kept |= Symmetry.AUTOMORPHISMS
        negatives = -sums if problem.integer else problem.group.negate(sums)
        if problem.group.is_abelian and (sums == negatives).all():
            kept |= Symmetry.NEGATION
        rows, columns = problem.row_sums, problem.column_sums
        if rows is not None and columns is not None and np.array_equal(rows, columns):
            kept |= Symmetry.TRANSPOSITION
        return kept

    def line_kinds(self, problem: Specification, side: Side) -> Ints | None:
        return problem.line_sums(side) if side == self.side else None

    def _run(self, item: object, problem: Specification) -> tuple[int, int]:
        try:
            return self._total(item, problem), 1
        except InputError:
            if not isinstance(item, str) or "^" not in item:
                raise
        total, _, copies = item.rpartition("^")
        return self._total(total, problem), bounded(copies, "a number of repeats", limits.CELLS)

    def _total(self, item: object, problem: Specification) -> int:
        from gha_cp.groups import CyclicGroup

        if not isinstance(problem.group, CyclicGroup):
            return problem.group.element(item)
        total = integer(whole(item), f"a {self.side} sum")
        limits.require_within(abs(total), _LARGEST, f"the size of a {self.side} sum")
        return total if problem.integer else total % problem.group.order


_ZERO = object()


def _items(value: object, problem: Specification) -> list[object]:
    from gha_cp.groups import CyclicGroup

    if not isinstance(value, str):
        is_list = isinstance(value, Iterable) and not isinstance(value, Mapping | Set | bytes)
        return list(value) if is_list and isinstance(value, Iterable) else [value]
    text, cyclic = plain(value), isinstance(problem.group, CyclicGroup)
    if text[:1] + text[-1:] in (("[]", "()") if cyclic else ("[]",)):
        text = text[1:-1]
    return list(text.split() if cyclic and "," not in text else split_outside_brackets(text))


def _label(total: int, problem: Specification) -> int | str:
    return total if problem.integer else problem.group.label(total)
