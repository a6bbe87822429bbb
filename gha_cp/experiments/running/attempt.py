"""From one case to its record."""

import os
import platform
import shutil
import tempfile
import time
import uuid
import zipfile
from dataclasses import replace
from functools import cache
from importlib import metadata
from io import BytesIO
from pathlib import Path

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError
from gha_cp.base.indexing import Ints
from gha_cp.base.version import __version__
from gha_cp.core.answer import Answer, Evidence
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.core.problem.weights import format_weights, is_constant
from gha_cp.core.properties import option_names
from gha_cp.experiments.cases import SweepCase
from gha_cp.experiments.reordering import solve_reordered
from gha_cp.experiments.storage.records import Record, Result, packed, witness_bytes, witness_hash
from gha_cp.solving.solve import solve

# An array that took this long may owe something to the clock, and is costly to find again.
_COSTLY_SECONDS = 10
_LARGEST_CERTIFICATE = 500 << 20


def attempt(case: SweepCase, progress: Progress) -> Result:
    started = time.monotonic()
    if unknown := set(case.problem.properties).difference(option_names()):
        # It was declared in the sweep's own process only, and here nothing would even decline it.
        reason = f"a sweep's workers do not know the property {min(unknown)}"
        return Result(_record(case, ("unknown", None, None, reason, None), 0, None))
    answer, certificate = _solved(case, progress)
    seconds = time.monotonic() - started
    witness = digest = None
    if answer.array is not None:
        digest = witness_hash(content := witness_bytes(answer.array))
        if (
            len(answer.array) <= case.settings.keep_cells
            or case.reorder
            or seconds > _COSTLY_SECONDS
        ):
            witness = packed(content)
    evidence = answer.evidence and answer.evidence.value
    outcome = answer.status.value, answer.method.value, evidence, answer.reason, None
    return Result(_record(case, outcome, seconds, digest), witness, certificate)


def failure(case: SweepCase, fault: str, reason: str, seconds: float) -> Result:
    return Result(_record(case, ("unknown", None, None, reason, fault), seconds, None))


@cache
def versions() -> str:
    libraries = (f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "ortools"))
    return f"gha-cp {__version__}, python {platform.python_version()}, {', '.join(libraries)}"


def _solved(case: SweepCase, progress: Progress) -> tuple[Answer, bytes | None]:
    problem, (engine, time_limit, seed, _, certify) = case.problem, case.settings
    if case.reorder:
        return solve_reordered(problem, engine, Budget.start(time_limit, seed, 1, progress)), None
    folder = None
    if certify and _deserves_certificate(problem):
        # Nothing is made there until a proof has been checked, so a killed worker leaves nothing.
        folder = Path(tempfile.gettempdir(), f"gha-{uuid.uuid4().hex}")
    try:
        answer = solve(
            problem,
            engine,
            seed=seed,
            time_limit=time_limit,
            workers=1,
            progress=progress,
            certificate=folder,
        )
        if folder is None or answer.evidence is not Evidence.CERTIFICATE:
            return answer, None
        reason = answer.reason.replace(f"{folder}{os.sep}", "")
        if len(archive := _zipped(folder)) > _LARGEST_CERTIFICATE:
            reason += "; the proof was too large to keep"
            return replace(answer, evidence=Evidence.SOLVER, reason=reason), None
        return replace(answer, reason=reason), archive
    finally:
        if folder is not None:
            shutil.rmtree(folder, ignore_errors=True)


def _deserves_certificate(problem: Problem) -> bool:
    from gha_cp.proofs.encodings import require_covered

    try:
        require_covered(problem)
    except InputError:
        return False
    return obstruction(problem) is None


def _zipped(folder: Path) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in sorted(folder.iterdir()):
            archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes(), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def description(problem: Problem) -> tuple[int | str, ...]:
    """The columns from `m` to `group_order`. In a set, the shape is that of one array."""
    m, n = problem.member_shape
    weights = _weights(problem.row_weights[:m]), _weights(problem.column_weights[:n])
    return m, n, *weights, problem.cells, problem.group.name, problem.group.order


def _weights(weights: Ints) -> int | str:
    return int(weights[0]) if is_constant(weights) else format_weights(weights)


def _record(
    case: SweepCase, outcome: tuple[str | None, ...], seconds: float, digest: str | None
) -> Record:
    asked = case.id, case.family, case.letters, str(case.problem), case.statement, case.reorder
    engine, time_limit, seed, _, certify = case.settings
    finished = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    run = engine, seed, time_limit, certify, round(seconds, 6), versions(), finished
    return Record._make((*asked, *description(case.problem), *outcome, *run, digest))
