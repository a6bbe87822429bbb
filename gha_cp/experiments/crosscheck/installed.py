"""The cases of each installed theorem: its smallest members."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from gha_cp.core.answer import Answer
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.experiments.crosscheck.theorems import uniform_weights
from gha_cp.solving.solve import Engine, solve
from gha_cp.theorems.catalogue import InstalledTheorem
from gha_cp.theorems.members import answer
from gha_cp.theorems.records import Theorem, WrongTheoremError, load
from gha_cp.theorems.values import in_order


def installed_cases(
    theorem: InstalledTheorem, size: int
) -> Iterator[tuple[Problem, list[Callable[[], Array]]]]:
    """Each problem with two ways to its array: from the file, and as `solve` takes it."""
    source = load(theorem.path)
    problems: Iterator[Problem]
    if isinstance(source, Theorem):
        problems = map(source.statement.problem, islice(in_order(source.exists), size // 2))
    else:
        problems = (
            Problem(rows, columns, integer=True)
            for rows, columns in uniform_weights(12 * size)
            if min(rows[0], columns[0]) >= 3 and sum(rows) % 4 in (0, 3)
        )
    for problem in problems:
        ways = (
            partial(answer, problem, source, theorem.name),
            partial(solve, problem, Engine.THEOREM),
        )
        yield problem, [partial(_array, way) for way in ways]


def _array(way: Callable[[], Answer]) -> Array:
    if (found := way()).array is None:
        raise WrongTheoremError(found.reason)
    return found.array
