"""The plain verifier, run beside the fast one."""

from gha_cp import plain_verifier
from gha_cp.array import Array
from gha_cp.definitions.violation import Violation
from gha_cp.errors import InternalError
from gha_cp.groups import CyclicGroup, Group
from gha_cp.problem import Problem

MOST_CELLS = 100_000
# The plain verifier lists the group, and each line's circuit in a group that is not cyclic.
_MOST_ELEMENTS = 1_000_000


def require_agreement(array: Array, problem: Problem, violations: list[Violation]) -> None:
    """Raise InternalError unless the plain verifier gives the same verdict, or gives none."""
    undecided = bool(violations) and not any(violation.decided for violation in violations)
    if undecided or not _is_within_reach(array, problem):
        return
    try:
        claim = plain_verifier.Claim(problem.to_dict(), array.to_dict(), _plain(problem.group))
        failure = claim.failure()
    except plain_verifier.Declined:
        return
    if bool(failure) != bool(violations):
        first, second = violations[0] if violations else "valid", failure or "valid"
        raise InternalError(
            f'the two verifiers disagree on {problem}: one says "{first}", the other "{second}"'
        )


def _is_within_reach(array: Array, problem: Problem) -> bool:
    if max(len(array), problem.cells, *problem.shape) > MOST_CELLS:
        return False
    group = problem.group
    if isinstance(group, CyclicGroup) or not (problem.period or problem.cycles):
        return problem.support_text is not None or group.order <= _MOST_ELEMENTS
    longest = problem.period or (1 if problem.sum == "zero" else group.order)
    return group.order <= _MOST_ELEMENTS and longest * len(array) <= 10 * _MOST_ELEMENTS


def _plain(group: Group) -> plain_verifier.Group:
    """Z_v is the plain verifier's own. Any other group lends it its arithmetic and its labels."""
    if isinstance(group, CyclicGroup):
        return plain_verifier.cyclic_group(group.order)
    operations = group.plus, group.minus, group.element, group.element_range
    return plain_verifier.Group(group.order, *operations)
