"""CaDiCaL on each encoding in turn. It cannot be interrupted, so `process` runs this in a child."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from pysat.solvers import Cadical195

from gha_cp.base.errors import InternalError
from gha_cp.base.version import __version__
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem
from gha_cp.proofs.checking import proof_fault
from gha_cp.proofs.encodings import encoders
from gha_cp.proofs.files import Certificate, dimacs, note, stem_of
from gha_cp.proofs.formula import MOST_CLAUSES, Encoding, FormulaTooLarge

_CONFLICTS_A_TURN = 10_000
# In CaDiCaL's binary form. The checker needs some fifty times as much memory.
_MOST_PROOF_BYTES = 64 << 20


def refute(problem: Problem) -> Certificate | Array | str:
    """A checked certificate, an unverified solution, or the reason why there is neither."""
    reason = f"the formula would be too large (the limit is {MOST_CLAUSES:,} clauses)"
    unbuilt = _attempts(problem)
    waiting: deque[tuple[str, Encoding, Any]] = deque()
    while attempt := next(unbuilt, None) or (waiting and waiting.popleft()):
        name, encoding, solver = attempt
        solver.conf_budget(_CONFLICTS_A_TURN)
        satisfiable = solver.solve_limited()
        if satisfiable is False:
            return _checked(problem, name, encoding, solver.get_proof())
        if satisfiable and encoding.decode:
            return encoding.decode(set(solver.get_model()))
        if os.fstat(solver.prfile.fileno()).st_size > _MOST_PROOF_BYTES:
            reason = f"the proof grew past {_MOST_PROOF_BYTES >> 20} MiB, too large to check"
        elif satisfiable is None:
            waiting.append(attempt)
    return reason


def _attempts(problem: Problem) -> Iterator[tuple[str, Encoding, Any]]:
    """Each encoding with its solver, up to the first one that states the whole problem."""
    with suppress(FormulaTooLarge):
        for name, encode in encoders(problem).items():
            with suppress(FormulaTooLarge):
                encoding = encode(problem)
                yield name, encoding, Cadical195(encoding.formula.clauses, with_proof=True)
                if encoding.decode:
                    return


def _checked(problem: Problem, name: str, encoding: Encoding, steps: list[str]) -> Certificate:
    if steps[-1:] != ["0"]:
        steps.append("0")
    cnf, drat = dimacs(problem, name, encoding.formula), "\n".join(steps) + "\n"
    if fault := proof_fault(cnf, drat):
        raise InternalError(f"dratify refused CaDiCaL's proof for {problem}: {fault}")
    tools = (
        f"Written by gha-cp {__version__}, refuted by CaDiCaL 1.9.5 (python-sat "
        f"{version('python-sat')}), checked by dratify {version('dratify')}."
    )
    return Certificate(
        stem_of(problem), cnf, drat, note(problem, name, encoding, len(steps), tools)
    )
