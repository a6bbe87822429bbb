"""Encoding, refuting and checking in a child process, which can be stopped at any moment.

It is a plain subprocess: `multiprocessing` would run the user's script again, and may not start a
child from a pool's worker.
"""

import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import asdict
from typing import Any

from gha_cp.array import Array
from gha_cp.budget import Budget
from gha_cp.errors import InternalError
from gha_cp.problem import Problem
from gha_cp.proofs.files import Certificate

_LONGEST_WAIT = 1_000_000


def refute_within(problem: Problem, budget: Budget) -> Certificate | Array | str:
    """What `refutation.refute` gives, or the reason that time ran out."""
    if budget.expired:
        return budget.timeout_reason
    request = json.dumps(problem.to_dict(compact=True)).encode()
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        # Ctrl-C goes to the parent alone, which then ends the child.
        start_new_session=True,
    ) as child:
        try:
            wait = budget.remaining if budget.remaining < _LONGEST_WAIT else None
            reply, errors = child.communicate(request, wait)
        except subprocess.TimeoutExpired:
            return budget.timeout_reason
        finally:
            child.kill()
            child.wait()
    if child.returncode < 0:
        return f"the prover was ended by signal {-child.returncode}, perhaps for lack of memory"
    if child.returncode:
        last_line = errors.decode(errors="replace").strip().rpartition("\n")[2]
        raise InternalError(f"the prover failed: {last_line}")
    document = json.loads(reply.splitlines()[-1])
    if "certificate" in document:
        return Certificate(**document["certificate"])
    if "array" in document:
        return Array.from_dict(document["array"], problem.group).with_orders(None, None)
    return str(document["reason"])


def _leave_with(parent: int) -> None:
    """A parent that is killed outright cannot end its child. This runs between CaDiCaL's turns."""
    while os.getppid() == parent or os.name != "posix":
        time.sleep(0.2)
    os._exit(1)


def _serve(parent: int) -> None:
    from gha_cp.proofs.refutation import refute

    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    try:
        outcome = refute(Problem.from_dict(json.load(sys.stdin)))
    except MemoryError:
        outcome = "the prover ran out of memory"
    reply: dict[str, Any] = {"reason": outcome}
    if isinstance(outcome, Certificate):
        reply = {"certificate": asdict(outcome)}
    elif isinstance(outcome, Array):
        reply = {"array": outcome.to_dict()}
    print("\n" + json.dumps(reply))


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
