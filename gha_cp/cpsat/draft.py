"""A model while it is being built, within a time limit and a size limit."""

import time
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntVar

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints

MEMORY = 4 << 30
# What CP-SAT needs for a variable with its constraints, or for a row of a table, on one worker.
BYTES_PER_PIECE = 3000


class GaveUp(Exception):
    """A limit ran out, or a property is not handled. The message is the reason for "unknown"."""


class ModelTooLarge(GaveUp):
    def __init__(self) -> None:
        super().__init__(f"the CP-SAT model is too large for {MEMORY >> 30} GiB of memory")


def has_room(pieces: int) -> bool:
    return pieces * BYTES_PER_PIECE <= MEMORY


class Term(NamedTuple):
    """A variable with the values that it may take."""

    variable: IntVar
    values: Ints


class _LeanModel(CpModel):
    def _add_pre_pep8_methods(self, *_: object, **__: object) -> None:
        """Making these old aliases takes OR-Tools longer than solving a small model.

        A release of OR-Tools without this private method simply never calls it.
        """


class Draft:
    def __init__(self, budget: Budget, for_users: bool = False) -> None:
        self.model = CpModel() if for_users else _LeanModel()
        self.budget = budget
        self.pieces = 0
        self.seconds = 0.0
        self._started = time.monotonic()
        self.true = self.model.new_constant(1)
        self.contradiction: str | None = None

    def require_room(self, pieces: int) -> None:
        if not has_room(self.pieces + pieces):
            raise ModelTooLarge

    def charge(self, pieces: int) -> None:
        """Call before adding that many pieces."""
        self.require_room(pieces)
        self.pieces += pieces
        self.seconds = time.monotonic() - self._started
        if self.budget.expired:
            raise GaveUp(f"{self.budget.timeout_reason} while the CP-SAT model was being built")

    def contradict(self, why: str) -> None:
        """A constraint between constants is false."""
        self.contradiction = self.contradiction or why
        self.model.add_bool_or([])

    def boolean(self) -> IntVar:
        return self.model.new_bool_var("")

    def booleans(self, count: int) -> list[IntVar]:
        self.charge(count)
        return [self.model.new_bool_var("") for _ in range(count)]

    def integer(self, low: int, high: int) -> IntVar:
        return self.model.new_int_var(low, high, "")

    def term(self, values: Ints) -> Term:
        self.charge(1 + len(values) // 50)
        return Term(
            self.model.new_int_var_from_domain(Domain.from_values(values.tolist()), ""), values
        )

    def restrict(self, variable: IntVar, values: Ints) -> None:
        self.charge(1 + len(values) // 50)
        if len(values):
            self.model.add_linear_expression_in_domain(
                variable, Domain.from_values(values.tolist())
            )
        else:
            self.model.add_bool_or([])

    def table(self, variables: list[IntVar], rows: Ints) -> None:
        self.charge(len(rows))
        self.model.add_allowed_assignments(variables, rows.tolist())
