"""The verifier: every definition of the paper, applied to one array."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from gha_cp import plain_verifier
from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError, InternalError, quoted
from gha_cp.core.answer import Answer
from gha_cp.core.array import SIDES, Array, dense_rows, is_blank, row_entry
from gha_cp.core.definitions import cells, lines
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.orderings.find import find_orderings, ordered_properties
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Property
from gha_cp.groups import CyclicGroup, Group

# A support that is this much too large is not gone through element by element.
_LISTED_SUPPORT = 100_000
_MOST_CELLS_CHECKED_TWICE = 100_000
# The plain verifier lists the group, and each line's circuit in a group that is not cyclic.
_MOST_ELEMENTS = 1_000_000


@dataclass(frozen=True)
class Report:
    """`violations` is empty exactly when the array is shown to be valid.

    `holds` names the properties that were confirmed, and `array` carries the orderings used.
    `caveat` is empty, or says why only one verifier ran although `cross_check` asked for both.

    >>> report = verify([[1, 2], [3, 4]], Problem.parse("NH(2;2)"))
    >>> report.valid, report.holds
    (True, ('weights', 'support', 'nonzero sum'))
    """

    array: Array
    holds: tuple[str, ...]
    violations: list[Violation]
    caveat: str = ""

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def undecided(self) -> bool:
        """Nothing is known to fail, but the search for orderings ran out of time."""
        return not self.valid and not any(violation.decided for violation in self.violations)

    def __bool__(self) -> bool:
        return self.valid


def verify(
    array: Array | Iterable[Iterable[object]],
    problem: Problem,
    *,
    reorder: bool = False,
    time_limit: float | None = 60,
    cross_check: bool = False,
) -> Report:
    """Check an array, or a dense matrix of labels, against a problem.

    >>> verify([[-8, 1, 7], [2, -5, 3], [6, 4, 9]], Problem.parse("H(3;3)")).valid
    True

    An array's own orderings are its claim, and are checked as they stand. When it has none, or
    with `reorder`, the verifier looks for orderings for up to `time_limit` seconds. With
    `cross_check`, an array of up to 100,000 cells also goes through a second, plain verifier, and
    a disagreement raises InternalError. If that one cannot run, the report's `caveat` says why.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"verify takes an array and then a Problem, not {quoted(problem)}")
    budget = Budget.start(time_limit)
    array = as_array(array, problem)
    if mismatch := list(_mismatches(array, problem)):
        return Report(array, (), mismatch)
    report = _with_orderings(array, problem, reorder, budget)
    return _cross_checked(report, problem) if cross_check else report


def _cross_checked(
    report: Report, problem: Problem, most_cells: int = _MOST_CELLS_CHECKED_TWICE
) -> Report:
    """The report once the plain verifier agrees, or with the reason why that one did not run."""
    if report.undecided:
        return report
    try:
        _require_reach(report.array, problem, most_cells)
        group = plain_group(problem.group)
        failure = plain_verifier.Claim(problem.to_dict(), report.array.to_dict(), group).failure()
    except plain_verifier.Declined as reason:
        return replace(report, caveat=f"only one of the two verifiers ran, since {reason}")
    if bool(failure) == report.valid:
        first, second = "valid" if report else report.violations[0], failure or "valid"
        raise InternalError(
            f'the two verifiers disagree on {problem}: one says "{first}", the other "{second}"'
        )
    return report


def verifier_caveat(answer: Answer, most_cells: int = _MOST_CELLS_CHECKED_TWICE) -> str:
    """Put an answer's array through the plain verifier too, or else say why that did not run."""
    if answer.array is None:
        return ""
    report = Report(answer.array, answer.verified, [])
    return _cross_checked(report, answer.problem, most_cells).caveat


def plain_group(group: Group) -> plain_verifier.Group:
    """Z_v is the plain verifier's own. Any other group lends it its arithmetic and its labels."""
    if isinstance(group, CyclicGroup):
        return plain_verifier.cyclic_group(group.order)
    operations = group.plus, group.minus, group.element, group.element_range
    return plain_verifier.Group(group.order, *operations)


def _require_reach(array: Array, problem: Problem, most_cells: int) -> None:
    if max(len(array), problem.cells, *problem.shape) > most_cells:
        raise plain_verifier.Declined(f"there are more than {most_cells:,} cells")
    group = problem.group
    if isinstance(group, CyclicGroup) or not (problem.period or problem.cycles):
        fits = problem.support_text is not None or group.order <= _MOST_ELEMENTS
    else:
        longest = problem.period or (1 if problem.sum == "zero" else group.order)
        fits = group.order <= _MOST_ELEMENTS and longest * len(array) <= 10 * _MOST_ELEMENTS
    if not fits:
        raise plain_verifier.Declined(f"{group.name} is too large for the plain verifier")


def _with_orderings(array: Array, problem: Problem, reorder: bool, budget: Budget) -> Report:
    unclaimed = reorder or array.row_order is None or array.column_order is None
    may_reorder = unclaimed and all(array.weights(side).all() for side in SIDES)
    ordered = ordered_properties(problem)
    # Orderings are so seldom compatible by chance that they are not checked before the search.
    if not (may_reorder and problem.compatible):
        report = _report(array, problem)
        if not (may_reorder and any(fault.property in ordered for fault in report.violations)):
            return report
    found = find_orderings(array, problem, budget)
    if isinstance(found, Array):
        return _report(found, problem)
    report = _report(array, problem)
    if not any(fault.property in ordered for fault in report.violations):
        return report
    others = [fault for fault in report.violations if fault.property not in ordered]
    holds = tuple(name for name in report.holds if name != found.property)
    return Report(array, holds, [*others, found])


def as_array(matrix: Array | Iterable[Iterable[object]], problem: Problem) -> Array:
    """Residues are reduced, unless that could hide an error of v in a signed integer entry."""
    if isinstance(matrix, Array):
        return matrix
    if isinstance(matrix, Answer):
        raise InputError("that is an Answer; pass its array, answer.array")
    rows = dense_rows(matrix)
    array, group = Array.from_rows(rows, problem.group), problem.group
    if problem.integer:
        labels = (label for row in rows for label in row if not is_blank(label))
        written = [row_entry(label, group) for label in labels]
        if min(written, default=0) < 0 and 2 * abs(largest := max(written, key=abs)) > group.order:
            half = group.order // 2
            raise InputError(f"the integer array holds {largest}, outside {-half}..{half}")
    return array


def certified(array: Array, problem: Problem, source: str) -> Report:
    """The gate that each array of our own making passes. It looks for no orderings."""
    violations = list(_mismatches(array, problem)) or list(_violations(array, problem))
    if violations:
        raise InternalError(f"{source} gave an invalid array for {problem}: {violations[0]}")
    return Report(array, _asked(problem), [])


def _report(array: Array, problem: Problem) -> Report:
    """The verdict under the array's own orderings, or else the natural ones."""
    violations = list(_violations(array, problem))
    failed = {violation.property for violation in violations}
    return Report(array, tuple(name for name in _asked(problem) if name not in failed), violations)


def _asked(problem: Problem) -> tuple[str, ...]:
    declarations = sorted(problem.declarations, key=_stage)
    claims = filter(None, (declared.claim(problem) for declared in declarations))
    return tuple(dict.fromkeys(["weights", "support", *claims]))


def _stage(declared: Property) -> int:
    """A verdict speaks of the cells, then of single lines, then of the orderings together."""
    if declared.reads_orderings:
        return 2
    return int(type(declared).check_lines is not Property.check_lines)


def _mismatches(array: Array, problem: Problem) -> Iterator[Violation]:
    if array.shape != problem.shape:
        found, asked = (f"{m} x {n}" for m, n in (array.shape, problem.shape))
        yield Violation("shape", f"the array is {found}, not {asked}")
    if array.group != problem.group:
        yield Violation("group", f"the array is over {array.group.name}, not {problem.group.name}")
    elif (size := problem.doubled_support_size // 2) > 2 * len(array) + _LISTED_SUPPORT:
        yield Violation(
            "support", f"the support fills {size} cells, but the array has {len(array)}"
        )


def _violations(array: Array, problem: Problem) -> Iterator[Violation]:
    for side in SIDES:
        yield from cells.check_weights(array, problem, side)
    yield from cells.check_support(array, problem)
    if not problem.weak:
        yield from cells.check_unflipped(array)
    declarations = problem.declarations
    for declared in declarations:
        if not declared.reads_orderings:
            yield from declared.check(array, problem)
    for side in SIDES:
        read = lines.Lines.of(array, side)
        for declared in declarations:
            yield from lines.as_violations(declared.check_lines(read, problem), side)
    for declared in declarations:
        if declared.reads_orderings:
            yield from declared.check(array, problem)
