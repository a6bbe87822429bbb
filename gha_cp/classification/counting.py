"""Counting and listing a problem's arrays up to equivalence."""

from collections.abc import Generator
from contextlib import closing

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError
from gha_cp.classification.canonical import canonical_form
from gha_cp.classification.cells import Cells, array_of, cells_of
from gha_cp.classification.engines import (
    CountEngine,
    chosen_engine,
    engine_for,
    failed_condition,
    may_enumerate,
)
from gha_cp.classification.equivalences import (
    UpTo,
    equivalence_for,
    names_of,
    parse_up_to,
    require_kept,
)
from gha_cp.classification.records import ClassCount, IncompleteError, Representative, require_time
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.orderings import find_orderings
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Symmetry
from gha_cp.core.verification import Report, certified, verify


def count_classes(
    problem: Problem,
    up_to: UpTo,
    engine: str = "auto",
    *,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> ClassCount:
    """The number of classes of arrays, or a lower bound if a limit runs out.

    `up_to` names any of `lines`, `negation`, `automorphisms` and `transposition`. A symmetry that
    does not keep the problem is cut down, as the result's `notes` say, or refused with InputError.

    >>> count_classes(Problem.parse("H(5;3)"), "lines,automorphisms").count
    40

    `auto` tries the conditions, then the `enumeration`, and `cp-sat` where that declines.
    """
    budget, chosen = Budget.start(time_limit, progress=progress), chosen_engine(problem, engine)
    require_kept(problem, asked := parse_up_to(up_to))
    if failed := failed_condition(problem, chosen):
        grounds = Method.CONDITIONS, Evidence.THEOREM
        return ClassCount(problem, 0, True, failed, *grounds, up_to=names_of(asked))
    return counted_classes(problem, asked, chosen, budget)


def counted_classes(
    problem: Problem, asked: Symmetry, chosen: CountEngine, budget: Budget
) -> ClassCount:
    method = Method.ENUMERATION if may_enumerate(problem, chosen) else Method.CP_SAT
    try:
        equivalence = equivalence_for(problem, asked, budget)
        engine = engine_for(equivalence, chosen, budget, listing=False)
    except IncompleteError as limit:
        return ClassCount(problem, 0, False, str(limit), method, up_to=names_of(asked))
    try:
        engine.count()
        evidence, reason = Evidence.SOLVER, engine.reason
    except IncompleteError as limit:
        evidence, reason = None, str(limit)
    tally = engine.tally
    return ClassCount(
        problem,
        tally.classes,
        evidence is not None,
        reason,
        engine.method,
        evidence,
        up_to=names_of(asked),
        matrices=tally.members,
        order=tally.order,
        stabilisers=dict(sorted(tally.stabilisers.items())),
        notes=equivalence.notes,
    )


def classes(
    problem: Problem,
    up_to: UpTo,
    engine: str = "auto",
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Generator[Representative, None, None]:
    """The canonical array of each class, verified. Stop when you like.

    >>> [each.stabiliser for each in classes(Problem.parse("H(3,4)"), "lines,automorphisms")]
    [1, 1]

    Raises IncompleteError when a limit runs out. The caller's own time counts too.
    """
    budget, chosen = Budget.start(time_limit, progress=progress), chosen_engine(problem, engine)
    require_kept(problem, asked := parse_up_to(up_to))
    return _classes(problem, asked, chosen, budget)


def _classes(
    problem: Problem, asked: Symmetry, chosen: CountEngine, budget: Budget
) -> Generator[Representative, None, None]:
    if failed_condition(problem, chosen):
        return
    equivalence = equivalence_for(problem, asked, budget)
    engine = engine_for(equivalence, chosen, budget, listing=True)
    found, order = (Status.EXISTS, engine.method, Evidence.WITNESS), equivalence.order
    with closing(engine.classes()) as listed:
        for number, (cells, stabiliser) in enumerate(listed, 1):
            # The engine's deadline leaves out the time spent compiling.
            require_time(engine.budget)
            report = _verified(cells, problem, engine.method, engine.budget)
            answer = Answer(problem, *found, f"class {number}", report.array, report.holds)
            facts = stabiliser, order // stabiliser, names_of(asked), equivalence.notes
            yield Representative(report.array, *facts, answer)


def canonical_array(
    array: Array, problem: Problem, up_to: UpTo, *, time_limit: float | None = 60
) -> Array:
    """The array that `classes` gives for the class of this one, which must solve the problem.

    >>> problem = Problem.parse("H(3;3)")
    >>> array = Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])
    >>> canonical_array(array, problem, "lines").to_numpy().tolist()
    [[1, -8, 7], [-5, 2, 3], [4, 6, 9]]
    """
    budget, asked = Budget.start(time_limit), parse_up_to(up_to)
    report = verify(array, problem, reorder=True, time_limit=time_limit)
    if report.undecided:
        raise IncompleteError(str(report.violations[0]))
    if not report.valid:
        raise InputError(f"the array does not solve {problem}: {report.violations[0]}")
    equivalence = equivalence_for(problem, asked, budget)
    form = canonical_form(cells_of(report.array, problem.integer), equivalence)
    return _verified(form.cells, problem, "the canonical form", budget).array


def _verified(cells: Cells, problem: Problem, source: str, budget: Budget) -> Report:
    array = array_of(cells, problem.group, problem.shape)
    if problem.needs_orderings:
        found = find_orderings(array, problem, budget)
        if not isinstance(found, Array):
            if not found.decided:
                raise IncompleteError(budget.timeout_reason)
            raise InternalError(f"{source} gave an invalid array for {problem}: {found}")
        array = found
    return certified(array, problem, source)
