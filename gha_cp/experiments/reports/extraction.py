"""Witnesses and certificates, out of a store."""

import re
import zipfile
import zlib
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, make_folder, write_file
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array, Side
from gha_cp.core.options import choice
from gha_cp.core.problem import Problem
from gha_cp.core.verification import verify
from gha_cp.experiments.cases import id_of, statement_of
from gha_cp.experiments.running.attempt import versions
from gha_cp.experiments.storage.records import Record, unpacked, witness_bytes, witness_hash
from gha_cp.experiments.storage.store import Store
from gha_cp.solving.solve import Engine, solve

LEAST_SECONDS = 60


class UnconfirmedError(InputError):
    """A record could be neither confirmed nor faulted, as when time ran out."""


def witness(store: Store, case: Record | Problem) -> Answer:
    """The verified array of a case. If only its hash was kept, the seed finds it again.

    Other versions of the software may find another array. The answer's reason then says so.

    >>> from gha_cp.experiments import sweep
    >>> problem = Problem.parse("H(4;4)")
    >>> _ = sweep([problem], "runs.db")
    >>> with Store("runs.db") as store:
    ...     witness(store, problem).array.shape
    (4, 4)
    """
    return recovered(store, case if isinstance(case, Record) else record_of(store, case))[0]


def recovered(store: Store, record: Record) -> tuple[Answer, bool]:
    """The verified answer, and whether its array is the one that was recorded."""
    if record.status != Status.EXISTS:
        raise InputError(f"{record.name} has no witness: it is {record.status} ({record.reason})")
    problem, blob = record.problem, store._blob(record, "witness")
    method, reason, is_same = choice(Method, record.method, "method"), record.reason, True
    if blob is not None:
        array = unpacked(blob, record.witness_hash, problem)
    else:
        array, again = _found_again(record)
        if not (is_same := _is_recorded(array, record)):
            method = again.method
            reason = f"{again.reason} (not the array recorded with {record.versions})"
    if record.reorder:
        problem = _in_order_of(array, problem)
    report = verify(array, problem)
    if report.undecided:
        raise UnconfirmedError(f"the verifier is undecided: {report.violations[0]}")
    if not report.valid:
        raise InputError(f"the stored witness is invalid: {report.violations[0]}")
    found = Status.EXISTS, method, Evidence.WITNESS, reason
    return Answer(problem, *found, report.array, report.holds, record.seed), is_same


def record_of(store: Store, problem: Problem) -> Record:
    ids = [id_of(statement_of(problem), reorder) for reorder in (False, True)]
    found = store._among("id", ids)
    if not found:
        raise InputError(f"{store.path} has no record of {problem}")
    return found.get(ids[0]) or found[ids[1]]


def write_evidence(store: Store, records: Iterable[Record], folder: PathLike) -> list[Path]:
    """Write each witness as JSON for `gha verify`, and each certificate's files, into a folder.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("H(4;4)"), "runs.db")
    >>> with Store("runs.db") as store:
    ...     [file.suffix for file in write_evidence(store, store, "witnesses")]
    ['.json']
    """
    target, written = Path(folder), []
    make_folder(target)
    for record in records:
        if record.status == Status.EXISTS:
            answer = witness(store, record)
            name = re.sub(r"[^A-Za-z0-9_]+", "-", f"{str(answer.problem)[:60]}-{record.id[:8]}")
            written.append(target / f"{name.strip('-')}.json")
            write_file(written[-1], answer.to_json() + "\n")
        elif record.evidence == Evidence.CERTIFICATE:
            written += _write_certificate(store, record, target)
    return written


def _write_certificate(store: Store, record: Record, folder: Path) -> list[Path]:
    try:
        with zipfile.ZipFile(BytesIO(store._blob(record, "certificate") or b"")) as archive:
            files = archive.infolist()
            for file in files:
                if not re.fullmatch(r"[\w-]+\.(cnf|drat|txt)", file.filename):
                    raise InputError(f"a stored certificate has a file {quoted(file.filename)}")
                limits.require_within(file.file_size, limits.FILE_BYTES, "a certificate's size")
                write_file(folder / file.filename, archive.read(file))
    except (zipfile.BadZipFile, zlib.error, TypeError):
        raise InputError(f"the stored certificate of {record.name} is damaged") from None
    return [folder / file.filename for file in files]


def _found_again(record: Record) -> tuple[Array, Answer]:
    """Under `auto` the clock may pass the turn to another engine, so the finder is tried alone too.

    Other versions may find another array, which serves as well once it is verified.
    """
    finder = record.method if record.method in list(Engine) else record.engine
    other: tuple[Array, Answer] | None = None
    for engine in dict.fromkeys([record.engine, str(finder)]):
        seconds = max(LEAST_SECONDS, 2 * record.time_limit)
        answer = solve(record.problem, engine, seed=record.seed, time_limit=seconds, workers=1)
        if answer.status is Status.IMPOSSIBLE:
            raise InputError(f"{record.name} is recorded as existing, but is now impossible")
        if answer.array is not None:
            if _is_recorded(answer.array, record):
                return answer.array, answer
            other = other or (answer.array, answer)
    if other is None:
        raise UnconfirmedError(
            f"only a hash was kept for {record.name}, and seed {record.seed} now gives no array "
            f"({answer.reason}); it was recorded with {record.versions}"
        )
    if record.versions == versions():
        raise InputError(
            f"seed {record.seed} gives another array for {record.name}, not the one whose hash "
            f"was recorded with {record.versions}"
        )
    return other


def _is_recorded(array: Array, record: Record) -> bool:
    return witness_hash(witness_bytes(array)) == record.witness_hash


def _in_order_of(array: Array, problem: Problem) -> Problem:
    m, n = problem.member_shape
    rows, columns = array.weights(Side.ROW)[:m].tolist(), array.weights(Side.COLUMN)[:n].tolist()
    if (sorted(rows), sorted(columns)) != (sorted(problem.rows[:m]), sorted(problem.columns[:n])):
        raise InputError("the stored witness does not have the weights of its problem in any order")
    return problem.replace(rows=rows, columns=columns)
