"""Nested loops over letters, in an order in which each loop knows what it needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.experiments.expressions import Expression, Values

_MOST_STEPS = 100


@dataclass(frozen=True)
class Step:
    """One loop: `choices` yields a tuple of values for the names in `gives`."""

    gives: tuple[str, ...]
    needs: frozenset[str]
    choices: Callable[[Values], Iterable[tuple[Any, ...]]]


def step_for(name: str, needs: Iterable[str], values: Callable[[Values], Iterable[Any]]) -> Step:
    return Step((name,), frozenset(needs), lambda known: zip(values(known)))


def constraint(formula: Expression) -> Step:
    """A loop that runs once or not at all."""
    return Step((), frozenset(formula.letters), lambda known: [()] if formula(known) else [])


def scheduled(steps: Iterable[Step]) -> list[Step]:
    """Each time, the first step whose needs are met."""
    waiting, order = list(steps), []
    limits.require_within(len(waiting), _MOST_STEPS, "the number of ranges and constraints")
    known: set[str] = set()
    while waiting:
        ready = next((step for step in waiting if step.needs <= known), None)
        if ready is None:
            stuck = {name for step in waiting for name in step.needs - known if name.isidentifier()}
            raise InputError(
                f"the values of {', '.join(sorted(stuck))} depend on themselves; "
                "give one of them a range of numbers"
            )
        waiting.remove(ready)
        order.append(ready)
        known.update(ready.gives)
    return order


def points(steps: Sequence[Step], known: dict[str, Any]) -> Iterator[Values]:
    """`known`, with each choice of values in turn. It is changed in place."""
    step, rest = steps[0], steps[1:]
    for choice in step.choices(known):
        known.update(zip(step.gives, choice, strict=True))
        if rest:
            yield from points(rest, known)
        else:
            yield known
