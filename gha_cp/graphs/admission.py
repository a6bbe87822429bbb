"""The verifier's gate, and what is raised when a question has no positive answer."""

from gha_cp.base.errors import GhaError, InputError, quoted
from gha_cp.core.answer import Status
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.problem import Problem
from gha_cp.core.verification import Report, verify


class ViolationError(GhaError):
    """No result, for the reasons in `violations`.

    `status` is "invalid" for an array that fails the verifier, "impossible" when the orderings
    that are needed are proved not to exist, and "unknown" when time ran out.

    >>> from gha_cp.graphs import embed
    >>> try:
    ...     embed(Array.from_rows([[1, 2], [3, 4]]))
    ... except ViolationError as refusal:
    ...     refusal.status
    'impossible'
    """

    def __init__(self, status: str, violations: list[Violation]) -> None:
        super().__init__(status, violations)
        self.status = status
        self.violations = violations

    def __str__(self) -> str:
        return "; ".join(map(str, self.violations))


def passed(report: Report) -> Array:
    if not report.valid:
        status = Status.UNKNOWN.value if report.undecided else "invalid"
        raise ViolationError(status, report.violations)
    return report.array


def admitted(
    array: Array, problem: Problem | None, reorder: bool, time_limit: float | None
) -> Array:
    """The array with orderings under which it solves the problem, if there is a problem."""
    if not isinstance(array, Array):
        raise InputError(f"an Array is needed, such as answer.array, not {quoted(array)}")
    if problem is not None:
        array = passed(verify(array, problem, reorder=reorder, time_limit=time_limit))
    for side in Side:
        if not (weights := array.weights(side)).all():
            raise InputError(f"{side} {weights.argmin() + 1} is empty, so it gives no walk")
    return array
