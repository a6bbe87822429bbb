"""`solve`: the engine that was asked for, or all in turn."""

from dataclasses import replace
from enum import StrEnum

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.files import PathLike
from gha_cp.core.answer import Answer, Finding, Method
from gha_cp.core.conditions import obstruction
from gha_cp.core.options import choice
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.verification import verifier_caveat
from gha_cp.portfolio.turns import Attempts, all_engines, by_construction, by_cp_sat, first_answer
from gha_cp.solving.theorems import by_theorem, outruns_constructions, prefers_search
from gha_cp.theorems.catalogue import refutation

# The plain verifier would take longer than the engines on more.
_MOST_CELLS_CHECKED_TWICE = 10_000


class Engine(StrEnum):
    """Which engine `solve` uses. `AUTO` tries each in turn.

    >>> print(solve(Problem.parse("H(4;4)"), Engine.CONSTRUCTION).method)
    construction
    """

    AUTO = "auto"
    CONSTRUCTION = "construction"
    THEOREM = "theorem"
    SEARCH = "search"
    CP_SAT = "cp-sat"


def solve(
    problem: Problem,
    engine: str = "auto",
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    workers: int | None = None,
    progress: Progress | None = None,
    certificate: PathLike | None = None,
    cross_check: bool = False,
) -> Answer:
    """A verified array, a reason why none exists, or "unknown".

    >>> solve(Problem.parse("H(4;4)")).reason
    'Theorem 1.8(2): uniform zero-sum simple array'

    `auto` tries the conditions, the constructions, every filling of up to 9 cells, the search, the
    installed theorems and CP-SAT. A named engine works alone. `progress` is called with a line of
    text now and then. With `certificate`, a folder, non-existence is backed by a checked proof that
    is written there. With `cross_check`, the plain verifier checks the array too, or the reason
    says why it did not.
    """
    require_problem(problem, "solve")
    chosen = choice(Engine, engine, "engine")
    budget = Budget.start(time_limit, seed, workers, progress)

    def run(share: Budget) -> Answer:
        return first_answer(problem, _attempts(problem, chosen, share), share)

    if certificate is None:
        answer = run(budget)
    else:
        from gha_cp.solving.certificates import solve_with_certificate

        answer = solve_with_certificate(problem, run, certificate, budget)
    if cross_check and (caveat := verifier_caveat(answer, _MOST_CELLS_CHECKED_TWICE)):
        return replace(answer, reason=f"{answer.reason}; {caveat}")
    return answer


def _attempts(problem: Problem, engine: Engine, budget: Budget) -> Attempts:
    if engine is Engine.CP_SAT:
        yield Method.CP_SAT, by_cp_sat(problem, budget)
    elif failed := obstruction(problem):
        if engine in (Engine.AUTO, Engine.THEOREM):
            yield Method.CONDITIONS, Finding(failed, refuted=True)
        else:
            yield Method(engine), Finding(f"the {engine} has nothing to find, because {failed}")
    elif engine is Engine.CONSTRUCTION:
        yield (
            Method.CONSTRUCTION,
            by_construction(problem, budget) or Finding("no construction covers this problem"),
        )
    elif engine is Engine.SEARCH:
        from gha_cp.search import Search

        yield Method.SEARCH, Search(problem, budget).run()
    elif refuted := refutation(problem):
        yield Method.THEOREM, refuted
    elif engine is Engine.THEOREM:
        member = by_theorem(problem, budget)
        yield Method.THEOREM, member or Finding("no installed theorem covers this problem")
    elif outruns_constructions(problem) and (member := by_theorem(problem, budget)):
        yield Method.THEOREM, member
    else:
        yield from all_engines(problem, budget, by_theorem, prefers_search(problem))
