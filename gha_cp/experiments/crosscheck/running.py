"""The cross-check of the paper's constructions, of a user's own, and of one array."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from random import Random

from gha_cp.base import limits
from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.tokens import positive_integer
from gha_cp.constructions import table
from gha_cp.constructions.frames import Matrix
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.verification import as_array
from gha_cp.experiments.crosscheck.checks import CheckCounts, Checker, Crosscheck
from gha_cp.experiments.crosscheck.damage import is_same
from gha_cp.experiments.crosscheck.installed import installed_cases
from gha_cp.experiments.crosscheck.theorems import THEOREMS, TheoremCase
from gha_cp.formats import LoadedArray
from gha_cp.theorems.catalogue import InstalledTheorem, installed_theorems

# Below the least size some theorems have no case. Each step up about doubles the cases.
_LEAST_SIZE, _MOST_SIZE = 4, 12
# The paper's constructions have many cases, so each gets only some kinds of damage.
_COPIES_A_CASE = 3
# Up to this many cells, a user's problem is also given to the model left free.
_FREE_CELLS = 24


def crosscheck_theorems(
    size: int = 4,
    theorem: str | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Crosscheck:
    """The paper's constructions and the installed theorems, or one `theorem`: "4.5", "period-2".

    A theorem on arbitrary weights is checked up to `size` cells, a narrower one up to 4 or 8 times
    as many. `time_limit` is for each run of CP-SAT.

    >>> crosscheck_theorems(theorem="3.4").agreed
    True
    """
    budget = Budget.start(time_limit, seed, progress=progress)
    size = positive_integer(size, "the size")
    limits.require_within(size, _MOST_SIZE, "the size of a cross-check")
    if size < _LEAST_SIZE:
        raise InputError(f"the size must be at least {_LEAST_SIZE}, or some theorems have no case")
    installed = [x for x in installed_theorems() if theorem in (None, x.name)]
    names = [] if installed and theorem is not None else _citing(theorem)
    rows = [_check_theorem(name, size, budget) for name in names]
    return Crosscheck((*rows, *(_check_installed(x, size, budget) for x in installed)))


def crosscheck_construction(
    build: Callable[[Problem], Matrix],
    problems: Iterable[Problem],
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Crosscheck:
    """Cross-check the array that your function `build` returns for each problem.

    It may return an Array or a dense matrix. An exception from it counts as a disagreement.

    >>> crosscheck_construction(lambda problem: [[1, 2], [3, 4]], [Problem.parse("NH(2;2)")]).agreed
    True
    """
    if not callable(build) or not isinstance(problems, Iterable):
        raise InputError("crosscheck_construction takes a function and then a list of Problems")
    budget = Budget.start(time_limit, seed, progress=progress)
    checker = Checker(getattr(build, "__name__", "construction"), budget)
    for problem in (require_problem(problem, "a cross-check") for problem in problems):
        if (array := _built(partial(build, problem), problem, checker)) is not None:
            checker.check(problem, array)
        if problem.cells <= _FREE_CELLS:
            checker.check_free(problem)
    if not checker.row.arrays:
        raise InputError("there is no problem to check the construction on")
    return Crosscheck((checker.row,))


def crosscheck_array(
    array: Matrix | LoadedArray,
    problem: Problem | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Crosscheck:
    """Check one array, and damaged copies of it, with both the verifier and the CP-SAT model.

    Pass an Array or a dense matrix with its problem, or what `read_array` returns.

    >>> crosscheck_array([[-8, 1, 7], [2, -5, 3], [6, 4, 9]], Problem.parse("H(3;3)")).agreed
    True
    """
    checker = Checker("array", Budget.start(time_limit, seed, progress=progress))
    if not isinstance(array, LoadedArray):
        problem = require_problem(problem, "a cross-check")
        checker.check(problem, as_array(array, problem))
    elif problem is None:
        problem = array.problem
        checker.check(problem, array.array, array.verify(time_limit))
    else:
        raise InputError("an array from a file has its problem: give another to read_array")
    if problem.cells <= _FREE_CELLS:
        checker.check_free(problem)
    return Crosscheck((checker.row,))


def _citing(theorem: str | None) -> list[str]:
    if theorem is None:
        return list(THEOREMS)
    numbers = {name: re.findall(r"\d\.\d", name) for name in THEOREMS}
    asked = str(theorem).strip().rpartition(" ")[2]
    if names := [n for n in THEOREMS if asked in numbers[n] or n.endswith(f" {asked}")]:
        return names
    known = ", ".join(sorted({number for cited in numbers.values() for number in cited}))
    known += ", or a name that gha theorems lists"
    raise InputError(f"no construction cites {quoted(theorem)}; choose from {known}")


def _check_theorem(name: str, size: int, budget: Budget) -> CheckCounts:
    checker = Checker(name, budget, _COPIES_A_CASE)
    for number, case in enumerate(THEOREMS[name](size, Random(f"cases {budget.seed} {name}"))):
        _check_builders(case.problem, _builders(name, case), checker)
        # Cases come smallest first, and some theorems have none below 16 or 32 cells.
        if case.problem.cells <= 2 * size or number < size:
            checker.check_free(case.problem)
    return checker.row


def _check_installed(theorem: InstalledTheorem, size: int, budget: Budget) -> CheckCounts:
    checker = Checker(theorem.name, budget, _COPIES_A_CASE)
    for problem, builders in installed_cases(theorem, size):
        _check_builders(problem, builders, checker)
        if problem.cells <= min(4 * size, _FREE_CELLS):
            checker.check_free(problem)
    return checker.row


def _check_builders(
    problem: Problem, builders: Iterable[Callable[[], Array]], checker: Checker
) -> None:
    seen: list[Array] = []
    for build in builders:
        if (array := _built(build, problem, checker)) is None:
            continue
        if problem.needs_orderings:
            # The theorems promise the natural orderings where they give no others.
            array = array.with_orders(*map(array.order, Side))
        if not any(is_same(array, other) for other in seen):
            seen.append(array)
            checker.check(problem, array)


def _builders(name: str, case: TheoremCase) -> Iterator[Callable[[], Array]]:
    """The theorem's public function, and the route that `solve` takes to it."""
    if case.build is not None:
        yield case.build
    for entry in table.CONSTRUCTIONS:
        if entry.theorem == name and (case.build is None or entry.applies(case.problem)):
            yield partial(entry.build, case.problem)


def _built(build: Callable[[], Matrix], problem: Problem, checker: Checker) -> Array | None:
    try:
        return as_array(build(), problem)
    except Exception as error:
        checker.record_failure(problem, error)
        return None
