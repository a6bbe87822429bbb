"""A checked theorem as a sentence that a paper could quote."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from math import lcm

from gha_cp.theorems.checker import (
    MOST_MODULUS,
    Failure,
    Malformed,
    Meter,
    Values,
    Verdict,
    check_cover,
)
from gha_cp.theorems.expressions import Polynomial
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.values import in_order

# Past so many values before the pattern repeats, the classes are listed as the file has them.
_LISTED = 50_000


def sentence(statement: Statement, verdict: Verdict, solver_was_run: bool = False) -> str:
    """A file's word for what a solver once said is not asserted: those values count as open."""
    letter, name = statement.parameter, with_article(statement)
    opening = f"For {domain(statement)},"
    none = verdict.impossible + verdict.unchecked * solver_was_run
    doubted = verdict.open + verdict.unchecked * (not solver_was_run)
    if not (none or doubted):
        return f"{opening} {name} exists.{biembeddings(statement, verdict.exists)}"
    exists, impossible, left = _Table(letter, verdict.values, [verdict.exists, none]).conditions()
    left = left if doubted else ""
    if not (impossible or left):
        text = f"{opening} {name} exists."
    elif not (exists or left):
        text = f"{opening} no {_name(statement)} exists."
    elif not left:
        text = f"{opening} {name} exists if and only if {exists}."
    elif exists or impossible:
        claims = [
            exists and f"exists if {exists}",
            impossible and f"does not exist if {impossible}",
        ]
        text = f"{opening} {name} {'; it '.join(filter(None, claims))}. It is left open if {left}."
    else:
        text = f"{opening} it is left open whether {name} exists."
    if doubted and not left:
        text += f" But the file also lists {letter} = {listed_values(doubted)} as not proved."
    if verdict.unchecked:
        values = f"{letter} = {_listed(sorted({x.first for x in verdict.unchecked}), 'and')}"
        text += (
            f" That none exists for {values} rests on a solver, with no checked proof."
            if solver_was_run
            else f" The file says, without proof, that a solver found none for {values}."
        )
    return text + biembeddings(statement, verdict.exists)


def of_formula(statement: Statement, exists: list[Values]) -> str:
    gives = f"For {domain(statement)}, the formula gives {with_article(statement)}."
    return gives + biembeddings(statement, exists)


def biembeddings(statement: Statement, exists: list[Values]) -> str:
    """What simple, compatible zero-sum arrays embed, as one more sentence, or else nothing."""
    if not (
        exists
        and statement.compatible
        and (statement.simple or statement.cycles)
        and statement.sum == "zero"
        and statement.multiplicity == len(statement.rows) == len(statement.columns) == 1
    ):
        return ""
    letter, ((h, m),), ((k, n),) = statement.parameter, statement.rows, statement.columns
    v, t = statement.order.written(letter), statement.relative.written(letter)
    graph = f"K_{{{v}}}" if t == "1" else f"the complete multipartite graph on {v} vertices"
    graph += "" if t == "1" else f", in parts of size {t},"
    lengths = h.written(letter), k.written(letter)
    systems = "two {}-cycle systems" if h == k else "cycle systems of lengths {} and {}"
    # Euler's formula, for v vertices, vN edges and v(m + n) faces.
    lines = Polynomial.product(m) + Polynomial.product(n) + Polynomial.product()
    excess = (statement.in_all(statement.rows) + lines * -1).written(letter)
    genus = f"1+{v if v.isalnum() else f'({v})'}({excess})/2"
    return (
        f" For {_each(letter, exists)}, {graph} has a cyclic biembedding of "
        f"{systems.format(*lengths)} in the orientable surface of genus {genus}."
    )


def _each(letter: str, listed: list[Values]) -> str:
    """The values, in few words if they are one progression without end."""
    first, *others = islice(in_order(listed), 2)
    with suppress(Failure, Malformed, IndexError):
        whole = Values(first, others[0] - first)
        check_cover([whole], listed, "", Meter())
        check_cover(listed, [whole], "", Meter())
        if whole.step > 2:
            return f"{letter} = {whole}"
        return f"each {('even ', 'odd ')[first % 2] * (whole.step - 1)}{letter} >= {first}"
    return f"{letter} = {listed_values(listed)}"


def _name(statement: Statement) -> str:
    return statement.described(with_group=not statement.implies_its_group)


def with_article(statement: Statement) -> str:
    return f"{'an' if (name := _name(statement)).startswith(('a', 'i', 'H', 'I')) else 'a'} {name}"


def setting(statement: Statement) -> list[str]:
    """The support, unless the notation is a plain H or IHS, and the diagonals."""
    letter, lines = statement.parameter, []
    if not statement.notation.startswith("IHS" if statement.is_set else "H("):
        t, times = statement.relative.written(letter), statement.multiplicity
        outside = "nonzero x" if t == "1" else f"x outside the subgroup of order t = {t}"
        holder = "Together the arrays hold" if statement.is_set else "The array holds"
        lines.append(
            f"{holder} x or -x for each {outside} in Z_v = {statement.group}"
            + f", {times} times in all, where an x = -x counts twice" * (times > 1)
        )
    if statement.skeleton:
        h = statement.rows[0][0].written(letter)
        lines.append(
            f"The filled cells lie on {h} cyclically consecutive diagonals"
            if statement.rows == statement.columns
            else f"Each row's {h} filled cells are cyclically consecutive, along the diagonal"
        )
    return lines


def domain(statement: Statement) -> str:
    match statement.values:
        case [Values(first, 1, None)]:
            return f"every {statement.parameter} >= {first}"
    return f"{statement.parameter} = {listed_values(statement.values)}"


def listed_values(listed: Sequence[Values]) -> str:
    singles = sorted({values.first for values in listed if values.first == values.last})
    classes = sorted({x for x in listed if x.first != x.last}, key=lambda values: values[:2])
    return " and ".join([_listed(singles, "")] * bool(singles) + list(map(str, classes)))


class _Table:
    """The kind of each value: the number of the first list that holds it, or one more."""

    def __init__(self, letter: str, values: list[Values], lists: list[list[Values]]) -> None:
        self.letter, self.values, self.lists = letter, values, lists
        everything = [x for listed in (values, *lists) for x in listed]
        self.least = min(x.first for x in values)
        self.settled = max(x.first if x.last is None else x.last + 1 for x in everything)
        self.period = 1
        for step in {x.step for x in everything if x.last is None}:
            self.period = min(lcm(self.period, step), MOST_MODULUS + 1)
        self.end = self.settled + self.period

    def conditions(self) -> list[str]:
        if self.period > MOST_MODULUS or self.end - self.least > _LISTED:
            given = [x and f"{self.letter} is among {listed_values(x)}" for x in self.lists]
            return [*(text or "" for text in given), f"{self.letter} is any other value"]
        kinds = dict.fromkeys(self._members(self.values), len(self.lists))
        for kind, listed in reversed(list(enumerate(self.lists))):
            kinds |= dict.fromkeys(self._members(listed) & kinds.keys(), kind)
        return [self._condition(kinds, kind) for kind in range(len(self.lists) + 1)]

    def _members(self, listed: list[Values]) -> set[int]:
        return {
            n
            for first, step, last in set(listed)
            for n in range(
                max(first, self.least + (first - self.least) % step),
                self.end if last is None else last + 1,
                step,
            )
        }

    def _condition(self, kinds: dict[int, int], kind: int) -> str:
        letter, members = self.letter, sorted(n for n, its in kinds.items() if its == kind)
        late = [n for n in kinds if n >= self.settled]
        for modulus in (d for d in range(1, self.period + 1) if self.period % d == 0):
            residues = {n % modulus for n in late if kinds[n] == kind}
            if all(kinds[n] == kind for n in late if n % modulus in residues):
                break
        extra = [n for n in members if n % modulus not in residues]
        options = [f"{letter} is {_listed(extra, 'or')}"] if extra else []
        if residues:
            least = next(n for n in members if n % modulus in residues)
            missing = sorted(
                n for n, its in kinds.items() if its != kind and n % modulus in residues
            )
            gaps = [n for n in missing if n > least]
            clauses = [
                len(gaps) < len(missing) and f"{letter} >= {least}",
                modulus > 1 and f"{letter} is {_classes(sorted(residues), modulus)}",
                gaps and f"{letter} is not {_listed(gaps, 'or')}",
            ]
            options.append(" and ".join(str(x) for x in clauses if x) or f"{letter} >= {least}")
        return "(i) {}, or (ii) {}".format(*options) if options[1:] else "".join(options)


def _classes(residues: list[int], modulus: int) -> str:
    if modulus == 2:
        return "odd" if residues == [1] else "even"
    return f"{_listed(residues, 'or')} modulo {modulus}"


def _listed(numbers: list[int], conjunction: str) -> str:
    """Five or more in a progression are shortened."""
    parts, start = [], 0
    while start < len(numbers):
        end, step = start + 1, numbers[min(start + 1, len(numbers) - 1)] - numbers[start]
        while end < len(numbers) and numbers[end] - numbers[end - 1] == step:
            end += 1
        end = end if end - start >= 5 else start + 1
        parts.append(str(Values(numbers[start], max(step, 1), numbers[end - 1])))
        start = end
    if conjunction and len(parts) > 1:
        return f"{', '.join(parts[:-1])} {conjunction} {parts[-1]}"
    return ", ".join(parts)
