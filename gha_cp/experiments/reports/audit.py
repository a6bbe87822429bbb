"""Checking a store's records again, trusting nothing in them."""

import sqlite3
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError
from gha_cp.base.extras import require_extra
from gha_cp.core.answer import Status
from gha_cp.core.conditions import obstruction
from gha_cp.core.problem import Problem
from gha_cp.core.verification import verifier_caveat
from gha_cp.experiments.cases import id_of
from gha_cp.experiments.reordering import solve_reordered
from gha_cp.experiments.reports.extraction import (
    LEAST_SECONDS,
    UnconfirmedError,
    recovered,
    write_evidence,
)
from gha_cp.experiments.running.attempt import description
from gha_cp.experiments.storage.records import Record
from gha_cp.experiments.storage.store import Store
from gha_cp.solving.solve import solve
from gha_cp.theorems.catalogue import refutation

_DESCRIBED = slice(Record._fields.index("m"), Record._fields.index("status"))


@dataclass(frozen=True)
class Audit:
    """How many records each kind of check dealt with, and a line for each record that failed.

    `undecided` has a line for each record that could be neither confirmed nor faulted, as when time
    ran out. An audit is `valid` only if there is none of either kind.

    >>> Audit({"conditions confirmed": 2}, faults=()).valid
    True
    """

    checked: dict[str, int]
    faults: tuple[str, ...]
    undecided: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not (self.faults or self.undecided)

    def __bool__(self) -> bool:
        return self.valid


def reverify(
    store: Store,
    records: Iterable[Record] | None = None,
    *,
    quick: bool = False,
    progress: Progress | None = None,
) -> Audit:
    """Verify witnesses, conditions and certificates; and, unless `quick`, solve again the cases
    that rest on a hash or on a solver's word.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("H(4;4)"), "runs.db")
    >>> with Store("runs.db") as store:
    ...     reverify(store).checked
    {'stored witnesses verified': 1}
    """
    checked: Counter[str] = Counter()
    faults: list[str] = []
    undecided: list[str] = []
    for number, record in enumerate(store if records is None else records):
        if progress:
            progress(f"{number:,} records checked, {len(faults):,} faults")
        if record.evidence == "certificate":
            require_extra("proof", "checking a certificate")
        try:
            checked[_check(store, record, quick)] += 1
        except InputError as error:
            if isinstance(error.__context__, OSError | sqlite3.Error):
                # A full disk or a locked store says nothing about the record.
                raise
            lines = undecided if isinstance(error, UnconfirmedError) else faults
            lines.append(f"{record.name} (id {record.id}): {error}")
    return Audit(dict(sorted(checked.items())), tuple(faults), tuple(undecided))


def _check(store: Store, record: Record, quick: bool) -> str:
    if record.id != id_of(str(record.statement), bool(record.reorder)):
        raise InputError("the record is damaged: its id is not that of its problem")
    try:
        problem = record.problem
    except InputError as error:
        raise UnconfirmedError(f"it was recorded with {record.versions}, and {error}") from None
    if tuple(record)[_DESCRIBED] != description(problem):
        raise InputError("its shape or its group is not that of its problem")
    if record.status == Status.UNKNOWN:
        return "unknown, so nothing to check"
    if record.status == Status.EXISTS:
        kept = store._blob(record, "witness") is not None
        if quick and not kept:
            return "hashes not checked"
        answer, is_same = recovered(store, record)
        once = ", by one verifier only" * bool(verifier_caveat(answer))
        if not is_same:
            return f"hashes of other versions not matched, but new arrays verified{once}"
        return (
            "stored witnesses verified" if kept else "witnesses found again and verified"
        ) + once
    if record.status != Status.IMPOSSIBLE:
        raise InputError(f"{record.status!r} is no status")
    if record.evidence == "certificate":
        _check_certificate(store, record, problem)
        return "certificates checked"
    if record.evidence == "theorem" and not record.reorder:
        if obstruction(problem) is None and refutation(problem) is None:
            raise InputError("it is recorded as impossible by a condition, but none rules it out")
        return "conditions confirmed"
    if quick:
        return "refutations not checked"
    _refute_again(record, problem)
    return "refutations repeated"


def _check_certificate(store: Store, record: Record, problem: Problem) -> None:
    from gha_cp.proofs import check_certificates

    with tempfile.TemporaryDirectory() as folder:
        write_evidence(store, [record], folder)
        report = check_certificates(folder)
    if problem not in report.refuted:
        raise InputError(next(iter(report.faults), "its certificate is about another problem"))


def _refute_again(record: Record, problem: Problem) -> None:
    seconds = max(LEAST_SECONDS, 2 * record.time_limit)
    if record.reorder:
        answer = solve_reordered(problem, record.engine, Budget.start(seconds, record.seed))
    else:
        answer = solve(problem, record.engine, seed=record.seed, time_limit=seconds, workers=1)
    if answer.status is Status.UNKNOWN:
        raise UnconfirmedError(f"its refutation was not repeated: {answer.reason}")
    if answer.status is not Status.IMPOSSIBLE:
        raise InputError(f"it is recorded as impossible, but now the answer is {answer.status}")
