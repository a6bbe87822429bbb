"""Which compatible orderings an embedding gets: the best that can be found, in a fixed order."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.core.answer import Status
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions import lines
from gha_cp.core.definitions.tours import check_compatible
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.orderings import Reading, find_orderings
from gha_cp.core.orderings.find import ordered_properties
from gha_cp.core.problem import Problem, Simple, Sum
from gha_cp.graphs.admission import ViolationError
from gha_cp.graphs.walks import mirrored

_STEPS_FOR_A_WISH = 300_000
_STEPS_FOR_A_WISH_A_CELL = 100
_OWN = "the array's own orderings are compatible"


class _KnightsTour(Problem):
    """Natural orderings that need not be simple, which no option of a problem can say."""

    @property
    def needs_natural_orderings(self) -> bool:
        return True


@dataclass(frozen=True)
class _Aim:
    """What orderings should give besides compatibility."""

    sum: Sum = Sum.ANY
    period: int | None = None
    simple: Simple | None = None
    cycles: bool = False
    natural: bool = False
    columns: Reading = Reading.FORWARD

    def rules(self, array: Array) -> Problem:
        # Orderings do not depend on the support, and one element saves listing it.
        return (_KnightsTour if self.natural else Problem)(
            array.weights(Side.ROW),
            array.weights(Side.COLUMN),
            group=array.group,
            support=[array.group.label(int(array.elements[0]))],
            sum=self.sum,
            period=self.period,
            simple=self.simple,
            cycles=self.cycles,
            compatible=True,
        )


def compatible_orderings(
    array: Array, problem: Problem | None, budget: Budget, natural: bool, claimed: bool
) -> tuple[Array, str]:
    """The array with compatible orderings, and a sentence about them. Raises ViolationError."""
    own = claimed and not any(check_compatible(array)) and (not natural or _is_natural(array))
    if own and (problem is None or _column_faces_are_as_asked(array, problem)):
        return array, _OWN
    wishes, needs = _aims(array, problem, natural)
    if own:
        wishes = [aim for aim in [*wishes, *needs] if aim.columns is not Reading.FORWARD]
    for aim in wishes:
        steps = _STEPS_FOR_A_WISH + _STEPS_FOR_A_WISH_A_CELL * len(array)
        found = _attempt(array, aim, budget.at_most(budget.remaining / 3), steps)
        if not isinstance(found, Violation):
            return found
    if own:
        return array, _OWN
    failures: list[Violation] = []
    for aim in needs:
        share = budget.at_most(budget.remaining / (len(needs) - len(failures)))
        found = _attempt(array, aim, share, math.inf)
        if not isinstance(found, Violation):
            return found
        failures.append(found)
    if undecided := [failure for failure in failures if not failure.decided]:
        raise ViolationError(Status.UNKNOWN.value, undecided[:1])
    raise ViolationError(Status.IMPOSSIBLE.value, list(dict.fromkeys(failures)))


def natural_orderings(array: Array, budget: Budget) -> Array | Violation:
    """Compatible ones, of which nothing else is asked."""
    return find_orderings(array, _Aim(natural=True).rules(array), budget)


def _attempt(
    array: Array, aim: _Aim, budget: Budget, steps: float
) -> tuple[Array, str] | Violation:
    rules = aim.rules(array)
    budget.report(f"looking for {_wording(aim, rules)}")
    found = find_orderings(array, rules, budget, steps=steps, columns=aim.columns)
    if isinstance(found, Violation):
        return found
    _certify(found, aim, rules)
    return found, f"found {_wording(aim, rules)}"


def _column_faces_are_as_asked(array: Array, problem: Problem) -> bool:
    """The verifier reads the columns forward, and the faces read them backward (Remark 7.5)."""
    if array.group.is_abelian or not (problem.simple or problem.cycles):
        return True
    return not any(_line_violations(array, problem, Side.COLUMN, -1))


def _aims(array: Array, problem: Problem | None, natural: bool) -> tuple[list[_Aim], list[_Aim]]:
    """Wishes, best first, each worth a short try; then the aims of which one must be met."""
    asked = _Aim(natural=natural)
    if problem is not None:
        asked = _Aim(problem.sum, problem.period, problem.simple, problem.cycles, natural)
    elif not any(lines.Lines.of(array, side).sums.any() for side in Side):
        asked = replace(asked, sum=Sum.ZERO)
    plain = Simple.NATURAL if natural else Simple.ANY
    # Any simple ordering makes the same kind of face as a natural or global one.
    ladder = [replace(asked, simple=plain)]
    if asked.simple in (Simple.NATURAL, Simple.GLOBAL):
        ladder.insert(0, asked)
    least = ladder[-1] if asked.simple else asked
    if asked.sum is not Sum.ZERO:
        ladder = [replace(aim, cycles=True) for aim in ladder] + ladder
    ladder.append(least)
    # The column faces read their orderings backward (Remark 7.5).
    abelian = array.group.is_abelian
    best_readings = [Reading.FORWARD] if abelian else [Reading.BOTH, Reading.BACKWARD]
    wishes = [replace(aim, columns=reading) for aim in ladder for reading in best_readings]
    if not (asked.simple or asked.cycles):
        # Theorem 7.4 needs nothing of the sums.
        needs = [least if abelian else _Aim(natural=natural)]
    else:
        needs = [least] if abelian else [replace(least, columns=Reading.BACKWARD), least]
    return [aim for aim in dict.fromkeys(wishes) if aim not in needs], needs


def _is_natural(array: Array) -> bool:
    rules = _Aim(simple=Simple.NATURAL).rules(array)
    faults = (fault for side in Side for fault in lines.unnatural_faults(array, rules, side))
    return not any(len(fault.lines) for fault in faults)


def _wording(aim: _Aim, rules: Problem) -> str:
    text = f"{'natural ' * aim.natural}orderings that give: {', '.join(ordered_properties(rules))}"
    return text + " (columns read backward)" * (aim.columns is Reading.BACKWARD)


def _certify(array: Array, aim: _Aim, rules: Problem) -> None:
    """What the search says of its orderings is checked against the definitions."""
    violations = list(check_compatible(array))
    for side, reading in zip(Side, (Reading.FORWARD, aim.columns), strict=True):
        for direction in reading.value:
            violations += _line_violations(array, rules, side, direction)
    if rules.needs_natural_orderings and not _is_natural(array):
        violations.append(Violation("natural", "an ordering is not natural"))
    if violations:
        raise InternalError(f"the orderings found for an embedding are wrong: {violations[0]}")


def _line_violations(
    array: Array, rules: Problem, side: Side, direction: int
) -> Iterator[Violation]:
    order, weights = array.order(side), array.weights(side)
    read = order if direction > 0 else mirrored(order, weights)
    ordered = lines.Lines(array.group, array.read(side).take(read), weights)
    yield from lines.as_violations(lines.walk_faults(ordered, rules), side)
    if not array.group.is_abelian:
        yield from lines.as_violations(lines.sum_faults(ordered, rules), side)
