"""`solve` with a folder for a checked proof of non-existence."""

from collections.abc import Callable
from dataclasses import replace

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.base.extras import require_extra
from gha_cp.base.files import PathLike
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.core.verification import certified
from gha_cp.proofs.encodings import require_covered
from gha_cp.proofs.files import usable_folder
from gha_cp.proofs.process import refute_within

# Up to this size CaDiCaL may settle what the engines cannot, so it is left half the time.
_SMALL_CELLS = 40


def solve_with_certificate(
    problem: Problem, run: Callable[[Budget], Answer], folder: PathLike, budget: Budget
) -> Answer:
    """The answer of `run`, with the evidence `certificate` once a checked proof is written."""
    require_covered(problem)
    require_extra("proof", "a certificate")
    target = usable_folder(folder)
    answer = run(budget.at_most(budget.remaining / 2) if problem.cells <= _SMALL_CELLS else budget)
    if answer.status is Status.EXISTS:
        return answer
    budget.report("writing and checking a proof")
    outcome = refute_within(problem, budget)
    if isinstance(outcome, str):
        budget.report(f"note: no certificate was written: {outcome}")
        return replace(answer, reason=f"{answer.reason}; no certificate: {outcome}")
    if isinstance(outcome, Array):
        return _witness(answer, outcome)
    outcome.write(target)
    proof = f"CaDiCaL's refutation, checked by dratify, is in {target / outcome.stem}.drat"
    if answer.status is Status.UNKNOWN:
        return Answer(problem, Status.IMPOSSIBLE, Method.CADICAL, Evidence.CERTIFICATE, proof)
    return replace(answer, evidence=Evidence.CERTIFICATE, reason=f"{answer.reason}; {proof}")


def _witness(answer: Answer, array: Array) -> Answer:
    problem = answer.problem
    report = certified(array, problem, "CaDiCaL")
    if answer.status is Status.IMPOSSIBLE:
        raise InternalError(
            f"CaDiCaL found a valid array for {problem}, which was called impossible by "
            f"{answer.method}: {answer.reason}"
        )
    found = Status.EXISTS, Method.CADICAL, Evidence.WITNESS, "CaDiCaL found it, looking for a proof"
    return Answer(problem, *found, report.array, report.holds, answer.seed)
