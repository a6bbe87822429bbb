"""Orderings under which all the claims about an array hold at once."""

import math
from enum import Enum
from random import Random

from gha_cp.base.budget import Budget
from gha_cp.core.array import Array, Side
from gha_cp.core.conditions.tours import array_obstruction
from gha_cp.core.definitions.lines import given_sum_property, simple_property, sum_property
from gha_cp.core.definitions.violation import Violation
from gha_cp.core.orderings.compatible import make_compatible
from gha_cp.core.orderings.line import LineRule
from gha_cp.core.orderings.state import NoOrdering, OrderedSide
from gha_cp.core.orderings.steps import OutOfSteps, StepLimit
from gha_cp.core.problem import Problem, Sum


class Reading(Enum):
    """The directions in which a column's ordering must have the properties.

    The faces of Theorem 7.4 read the columns backward, which matters in a non-abelian group
    (Remark 7.5). Compatibility is always that of the orderings as they are returned.
    """

    FORWARD = (1,)
    BACKWARD = (-1,)
    BOTH = (1, -1)


def find_orderings(
    array: Array,
    problem: Problem,
    budget: Budget,
    *,
    steps: float = math.inf,
    columns: Reading = Reading.FORWARD,
) -> Array | Violation:
    """The array with suitable orderings, or why it has none. Its own orderings are tried first."""
    names = ordered_properties(problem)
    if problem.compatible and (why := array_obstruction(array)):
        return Violation("compatible", why)
    random, limit = Random(budget.seed), StepLimit(budget, steps)
    sides = [
        OrderedSide(array, problem, side, LineRule.of(array, problem, side, reading.value))
        for side, reading in zip(Side, (Reading.FORWARD, columns), strict=True)
    ]
    kind = "natural ordering" if problem.needs_natural_orderings else "ordering"
    try:
        for side in sides:
            side.repair(random, limit)
        if problem.compatible and not make_compatible(sides, random, limit):
            return Violation("compatible", f"no choice of {kind}s gives: {', '.join(names)}")
    except NoOrdering as none:
        names = [name for name in names if name != "compatible"]
        message = f"{none.side} {none.line + 1} has no {kind} that gives: {', '.join(names)}"
        return Violation(names[0], message, none.side, none.line)
    except OutOfSteps:
        message = f"no {kind}s were found in time that give: {', '.join(names)}"
        return Violation(names[-1], message, decided=False)
    return array.with_orders(sides[0].order, sides[1].order)


def ordered_properties(problem: Problem) -> list[str]:
    """The names of the properties that depend on orderings."""
    order_matters = not problem.group.is_abelian
    asked = {
        given_sum_property(problem, side): order_matters and problem.line_sums(side) is not None
        for side in Side
    } | {
        sum_property(problem): order_matters and problem.sum is not Sum.ANY,
        simple_property(problem): problem.simple,
        "cycles": problem.cycles,
        "compatible": problem.compatible,
    }
    return [name for name, wanted in asked.items() if wanted]
