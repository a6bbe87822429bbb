"""The theorems that are installed with the package, and which of them answers a problem.

`solve` asks this of every problem, so only the index is read until a theorem applies.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from math import gcd
from pathlib import Path
from typing import Any, NamedTuple

from gha_cp.base.errors import InternalError
from gha_cp.core.answer import Finding
from gha_cp.core.problem import Problem
from gha_cp.theorems.covering import Claims, Dimensions

FOLDER = Path(__file__).with_name("installed")
INDEX = Path(__file__).with_name("index.json")
ENDING = ".json.gz"


@dataclass(frozen=True)
class InstalledTheorem:
    """A theorem that comes with the package. `details` say what its `sentence` rests on.

    >>> theorem = next(x for x in installed_theorems() if x.name == "alternating-6")
    >>> theorem.sentence
    'For every n >= 1, a globally simple alternating H(n;6) exists if and only if n >= 6.'
    """

    name: str
    subject: str
    sentence: str
    details: tuple[str, ...]
    _entry: dict[str, Any] = field(repr=False, compare=False)

    @property
    def path(self) -> Path:
        """Its file, for `check_theorem` or the stand-alone checker."""
        return FOLDER / f"{self.name}{ENDING}"

    def __str__(self) -> str:
        return "\n  ".join([f"{self.name}: {self.sentence}", *self.details])

    def to_dict(self) -> dict[str, Any]:
        told = {key: getattr(self, key) for key in ("name", "subject", "sentence")}
        return told | {"details": list(self.details), "path": str(self.path)}


def installed_theorems() -> list[InstalledTheorem]:
    """The theorems that `solve` consults, in the order of their names.

    >>> "globally-simple-14" in [theorem.name for theorem in installed_theorems()]
    True
    """
    return list(_index())


@cache
def _index() -> list[InstalledTheorem]:
    return [
        InstalledTheorem(name, entry["subject"], entry["sentence"], tuple(entry["details"]), entry)
        for name, entry in json.loads(INDEX.read_bytes()).items()
    ]


class Member(NamedTuple):
    """An array that a theorem gives. The conjecture's have no `value` of a parameter."""

    theorem: InstalledTheorem
    claims: Claims
    value: int | None = None
    transposed: bool = False
    # Whether its cells hang together, as they must for a biembedding.
    is_connected: bool = False

    @property
    def citation(self) -> str:
        return _citation(self.theorem, self.value) + ", transposed" * self.transposed


def member_for(problem: Problem, *, without_tour: bool = False) -> Member | None:
    """A member that solves the problem, or that does so but for compatible orderings."""
    sizes, asked = Dimensions.of(problem), Claims.all_of(problem)
    if sizes is None or asked is None:
        return None
    return _best_member(sizes, asked._replace(compatible=False) if without_tour else asked)


def refutation(problem: Problem) -> Finding | None:
    """A theorem's proof that no array has even some of what the problem asks."""
    sizes, asked = Dimensions.of(problem), Claims.some_of(problem)
    if sizes is None or asked is None:
        return None
    for theorem, value, transposed in _instances(sizes):
        stated = Claims.stated(theorem._entry["problem"])
        if not asked.imply(stated, sizes) or (transposed and stated.skeleton):
            continue
        for reason, listed in theorem._entry["impossible"].items():
            if _among(listed, value):
                why = _shown_again(theorem._entry["problem"], reason, value)
                return Finding(f"{_citation(theorem, value)}: {why}", refuted=True)
    return None


def existence(sizes: Sequence[int], sample: Problem) -> str | None:
    """The theorem that gives an array of these `Dimensions` with the properties of `sample`."""
    asked = Claims.all_of(sample)
    member = None if asked is None else _best_member(Dimensions(*sizes), asked)
    return None if member is None else member.citation


def _best_member(sizes: Dimensions, asked: Claims) -> Member | None:
    members = (x for x in _members(sizes) if x.claims.imply(asked, sizes))
    # Orderings take several times as long to build and to verify as the cells do.
    return min(
        members,
        key=lambda x: (not x.is_connected, x.claims.compatible, x.value is not None),
        default=None,
    )


def _members(sizes: Dimensions) -> Iterator[Member]:
    for theorem, value, transposed in _instances(sizes):
        entry = theorem._entry
        if not any(_among(x, value) for x in entry["impossible"].values()):
            claims = Claims.stated(entry["problem"] | entry["also"])
            connected = bool(claims.skeleton or claims.compatible or sizes.is_tight)
            yield Member(theorem, claims, value, transposed, connected)
    for theorem in _index():
        if "problem" not in theorem._entry and (member := _by_conjecture(theorem, sizes)):
            yield member


def _by_conjecture(theorem: InstalledTheorem, sizes: Dimensions) -> Member | None:
    from gha_cp.theorems.conjecture.building import construction

    m, n, h, k, relative, multiplicity, arrays = sizes
    if (relative, multiplicity) != (1, 1) or not construction(m * arrays, n * arrays, h, k, arrays):
        return None
    # The proof gives more than its statement. Only the diagonal H(n;6) has unbalanced signs.
    common = gcd(h, k)
    folded = common >= 3 and arrays == 1
    claims = Claims(
        integer=True,
        shiftable=common % (4 if folded else 2) == 0,
        skeleton="diagonal" if folded and m == n else None,
    )
    # Its blocks are linked wherever parity allows a tour.
    return Member(theorem, claims, is_connected=arrays == 1)


def _instances(sizes: Dimensions) -> Iterator[tuple[InstalledTheorem, int, bool]]:
    """Each theorem of one parameter that speaks of these sizes, or of their transpose."""
    for turned in dict.fromkeys([sizes, sizes.transposed()]):
        for theorem in _allowing_weights(turned.h, turned.k):
            values = theorem._entry["values"]
            value = turned.value_in(theorem._entry["problem"], values[0][0])
            if value is not None and _among(values, value):
                yield theorem, value, turned != sizes


@lru_cache(maxsize=256)
def _allowing_weights(h: int, k: int) -> list[InstalledTheorem]:
    """Most theorems fix both weights, so a small solve need look at only a few."""

    def allows(stated: dict[str, Any]) -> bool:
        written = stated["rows"][0][0], stated["columns"][0][0]
        return all(isinstance(x, list) or x == y for x, y in zip(written, (h, k), strict=True))

    return [x for x in _index() if "problem" in x._entry and allows(x._entry["problem"])]


def _among(listed: list[list[Any]], value: int) -> bool:
    """`values.holds`, which would load the checker."""
    return any(
        first <= value <= (value if last is None else last) and (value - first) % step == 0
        for first, step, last in listed
    )


def _citation(theorem: InstalledTheorem, value: int | None) -> str:
    name = f"the installed theorem {theorem.name}"
    if value is None:
        return name
    return f"{name} on {theorem.subject}, at {theorem._entry['problem']['parameter']} = {value}"


def _shown_again(stated: dict[str, Any], reason: str, value: int) -> str:
    """The checker proves this value impossible once more, so that nothing rests on the index."""
    from gha_cp.theorems import checker

    check = partial(checker.check_condition, checker.read_problem(stated), reason)
    try:
        checker.for_all([checker.Values(value, 1, value)], check, checker.Meter())
    except checker.Failure as failure:
        raise InternalError(f"the index of the installed theorems is wrong: {failure}") from None
    return checker.CONDITIONS[reason].__doc__ or reason
