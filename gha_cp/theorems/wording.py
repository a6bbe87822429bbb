"""A checked theorem as a sentence that a paper could quote."""

from collections.abc import Sequence
from math import lcm

from gha_cp.theorems.checker import MOST_MODULUS, Values, Verdict
from gha_cp.theorems.statement import Statement

# Past so many values before the pattern repeats, the classes are listed as the file has them.
_LISTED = 50_000


def sentence(statement: Statement, verdict: Verdict, solver_was_run: bool = False) -> str:
    """A file's word for what a solver once said is not asserted: those values count as open."""
    letter, name = statement.parameter, with_article(statement)
    opening = f"For {domain(statement)},"
    none = verdict.impossible + verdict.unchecked * solver_was_run
    doubted = verdict.open + verdict.unchecked * (not solver_was_run)
    if not (none or doubted):
        return f"{opening} {name} exists."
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
    return text


def _name(statement: Statement) -> str:
    return statement.described(with_group=not statement.implies_its_group)


def with_article(statement: Statement) -> str:
    return f"{'an' if (name := _name(statement)).startswith(('a', 'i', 'H')) else 'a'} {name}"


def setting(statement: Statement) -> list[str]:
    """The group and the support, unless the array is a plain H."""
    if statement.notation.startswith("H("):
        return []
    t = statement.relative.written(statement.parameter)
    outside = "nonzero x" if t == "1" else f"x outside the subgroup of order t = {t}"
    return [f"The array holds x or -x for each {outside} in Z_v = {statement.group}"]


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
