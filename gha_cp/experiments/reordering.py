"""Whether some order of a problem's weights has a solution."""

import random
from collections.abc import Iterator
from dataclasses import replace

from gha_cp.base.budget import Budget
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.conditions.counting import gale_ryser_failure
from gha_cp.core.problem import Problem
from gha_cp.core.problem.weights import format_weights
from gha_cp.core.properties import Scope
from gha_cp.solving.solve import solve

SCOPE = Scope(
    "reordering the weights",
    "signed sum integer simple alternating compatible period cycles "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)
_SHUFFLES = 200
Weights = tuple[int, ...]


def solve_reordered(problem: Problem, engine: str, budget: Budget) -> Answer:
    """The first answer that exists, which is about the reordered problem."""
    SCOPE.require(problem)
    (m, n), tried, undecided = problem.member_shape, 0, None
    method, evidence = Method.CONDITIONS, Evidence.THEOREM
    for tried, (rows, columns) in enumerate(reorderings(problem.rows[:m], problem.columns[:n]), 1):
        if not (remaining := budget.remaining):
            reason = f"{budget.timeout_reason} after {tried - 1} orders of the weights"
            return Answer(problem, Status.UNKNOWN, method, None, reason)
        order = problem.replace(rows=rows, columns=columns)
        answer = solve(
            order,
            engine,
            seed=budget.seed,
            time_limit=remaining,
            workers=1,
            progress=budget.progress,
        )
        if answer.status is Status.EXISTS:
            weights = "; ".join(
                map(format_weights, (order.row_weights[:m], order.column_weights[:n]))
            )
            return replace(answer, reason=f"{answer.reason} (order {tried} tried: {weights})")
        if gale_ryser_failure(problem.row_weights, problem.column_weights):
            return answer
        if answer.status is Status.UNKNOWN:
            undecided = answer
        if answer.evidence is not Evidence.THEOREM:
            method, evidence = answer.method, Evidence.SOLVER
    if undecided is not None:
        return replace(undecided, problem=problem)
    reason = f"each of the {tried} orders of the weights is impossible"
    return Answer(problem, Status.IMPOSSIBLE, method, evidence, reason)


def reorderings(rows: Weights, columns: Weights) -> Iterator[tuple[Weights, Weights]]:
    """Each pair of orders once: as given, heaviest in the middle, some at random, then the rest."""
    early = set()
    for pair in _promising(rows, columns):
        if pair not in early:
            early.add(pair)
            yield pair
    for row_order in _orders(rows):
        pairs = ((row_order, column_order) for column_order in _orders(columns))
        yield from (pair for pair in pairs if pair not in early)


def _promising(rows: Weights, columns: Weights) -> Iterator[tuple[Weights, Weights]]:
    yield rows, columns
    yield _peaked(rows), _peaked(columns)
    chance = random.Random(0)
    for _ in range(_SHUFFLES):
        yield tuple(chance.sample(rows, len(rows))), tuple(chance.sample(columns, len(columns)))


def _peaked(weights: Weights) -> Weights:
    rising = sorted(weights)
    return (*rising[::2], *reversed(rising[1::2]))


def _orders(weights: Weights) -> Iterator[Weights]:
    """The distinct permutations, in lexicographic order."""
    order = sorted(weights)
    while True:
        yield tuple(order)
        rise = next((i for i in reversed(range(len(order) - 1)) if order[i] < order[i + 1]), None)
        if rise is None:
            return
        larger = max(i for i, weight in enumerate(order) if weight > order[rise])
        order[rise], order[larger] = order[larger], order[rise]
        order[rise + 1 :] = reversed(order[rise + 1 :])
