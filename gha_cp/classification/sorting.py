"""The general way: CP-SAT lists the matrices, and canonical forms sort them into classes."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.classification.canonical import canonical_form, with_lines_sorted
from gha_cp.classification.cells import Cells, cells_of
from gha_cp.classification.equivalences import Equivalence
from gha_cp.classification.records import ClassSizes, IncompleteError
from gha_cp.core.answer import Method
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.verification import certified

if TYPE_CHECKING:
    from gha_cp.cpsat.orbits import Orbit


def solver_orbits(problem: Problem, budget: Budget) -> Generator["Orbit", None, None]:
    from gha_cp.cpsat.draft import GaveUp
    from gha_cp.cpsat.orbits import orbits

    try:
        yield from orbits(problem, budget)
    except GaveUp as limit:
        raise IncompleteError(str(limit)) from None


class Sorting:
    """A class is remembered only until all its matrices have come."""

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
                if self.budget.expired:
                    raise IncompleteError(self.budget.timeout_reason)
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
