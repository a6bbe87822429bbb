"""Which engine counts a problem, and the general one, which sorts CP-SAT's matrices."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError, InternalError
from gha_cp.classification.blocks import TooManyBlocks
from gha_cp.classification.canonical import canonical_form, with_lines_sorted
from gha_cp.classification.cells import Cells, cells_of
from gha_cp.classification.enumeration import Enumeration, declined
from gha_cp.classification.equivalences import Equivalence
from gha_cp.classification.records import ClassSizes, IncompleteError, require_time
from gha_cp.core.answer import Method
from gha_cp.core.array import Array
from gha_cp.core.conditions import obstruction
from gha_cp.core.options import choice
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.verification import certified

if TYPE_CHECKING:
    from gha_cp.cpsat.orbits import Orbit


class EnumerationDeclined(InputError):
    """The enumeration was named, and cannot do the work."""


class CountEngine(StrEnum):
    AUTO = "auto"
    ENUMERATION = "enumeration"
    CP_SAT = "cp-sat"


def chosen_engine(problem: Problem, engine: str) -> CountEngine:
    require_problem(problem, "counting or listing")
    if isinstance(engine, str) and (name := engine.strip().lower()) in ("construction", "search"):
        raise InputError(
            f"the {name} cannot count or list; use the engine auto, enumeration or cp-sat"
        )
    chosen = choice(CountEngine, engine, "engine")
    if chosen is CountEngine.ENUMERATION and (why := declined(problem)):
        raise EnumerationDeclined(f"{why}; use the engine auto or cp-sat")
    return chosen


def failed_condition(problem: Problem, chosen: CountEngine) -> str | None:
    """An engine that is named works alone."""
    return obstruction(problem) if chosen is CountEngine.AUTO else None


def may_enumerate(problem: Problem, chosen: CountEngine) -> bool:
    return chosen is not CountEngine.CP_SAT and not declined(problem)


def engine_for(
    equivalence: Equivalence, chosen: CountEngine, budget: Budget, listing: bool
) -> "Enumeration | SolverClasses":
    why = "the enumeration would have too many fillings of a line to hold"
    transposes = any(move.transposes for move in equivalence.moves)
    if not equivalence.permutes_lines and listing:
        why = "the enumeration lists arrays only up to lines"
    elif not equivalence.permutes_lines and transposes and equivalence.problem.arrays > 1:
        why = "the enumeration transposes a set of arrays only up to lines"
    elif may_enumerate(equivalence.problem, chosen):
        with suppress(TooManyBlocks):
            return Enumeration(equivalence, budget)
    if chosen is CountEngine.ENUMERATION:
        raise EnumerationDeclined(f"{why}; use the engine auto or cp-sat")
    return SolverClasses(equivalence, budget)


def solver_orbits(problem: Problem, budget: Budget) -> Generator["Orbit", None, None]:
    from gha_cp.cpsat.draft import GaveUp
    from gha_cp.cpsat.orbits import orbits

    try:
        yield from orbits(problem, budget)
    except GaveUp as limit:
        raise IncompleteError(str(limit)) from None


class SolverClasses:
    """Canonical forms sort the matrices. A class is remembered only until all of it has come."""

    method = Method.CP_SAT
    reason = "CP-SAT went through every solution"

    def __init__(self, equivalence: Equivalence, budget: Budget) -> None:
        self.equivalence, self.budget, self.problem = equivalence, budget, equivalence.problem
        self.tally = ClassSizes(equivalence.order)

    def count(self) -> None:
        for _ in self.classes():
            pass

    def classes(self) -> Generator[tuple[Cells, int], None, None]:
        """Each class's canonical array, and the order of its stabiliser."""
        equivalence, matrices = self.equivalence, 0
        awaited: dict[Cells, int] = {}
        with closing(solver_orbits(self.problem, self.budget)) as orbits:
            for array, copies in (part for orbit in orbits for part in self._parts(orbit)):
                require_time(self.budget)
                cells = with_lines_sorted(cells_of(array, self.problem.integer), equivalence)
                if cells not in awaited:
                    form = canonical_form(cells, equivalence)
                    share = equivalence.order // form.stabiliser // len(form.images)
                    awaited.update(dict.fromkeys(form.images, share))
                    self.tally.stabilisers[form.stabiliser] += 1
                    self.budget.report(f"counted {self.tally.classes:,}")
                    yield form.cells, form.stabiliser
                matrices += copies
                awaited[cells] -= copies
                if not awaited[cells]:
                    del awaited[cells]
        self.tally.check(matrices, self.problem)
        if awaited:
            raise InternalError(f"a class of {self.problem} does not have the size it should")

    def _parts(self, orbit: "Orbit") -> Iterator[tuple[Array, int]]:
        """Arrays of the orbit, each with how many of its matrices are surely in its class."""
        certified(orbit.array, self.problem, self.method)
        listed = orbit
        if self.equivalence.permutes_lines:
            listed = replace(orbit, symmetries=replace(orbit.symmetries, interchangeable=()))
        copies = orbit.size // listed.size
        return ((array, copies) for array in listed)
