"""Checking a store's records again, trusting nothing in them."""

import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from gha_cp.answer import Status
from gha_cp.budget import Budget, Progress
from gha_cp.conditions import obstruction
from gha_cp.errors import InputError
from gha_cp.experiments.cases import id_of
from gha_cp.experiments.reports.extraction import witness, write_evidence
from gha_cp.experiments.running.attempt import description
from gha_cp.experiments.running.reordering import solve_reordered
from gha_cp.experiments.storage.records import Record
from gha_cp.experiments.storage.store import Store
from gha_cp.extras import require_extra
from gha_cp.problem import Problem
from gha_cp.solving.solve import solve

_DESCRIBED = slice(Record._fields.index("m"), Record._fields.index("status"))


@dataclass(frozen=True)
class Audit:
    """How many records each kind of check dealt with, and a line for each record that failed."""

    checked: dict[str, int]
    faults: tuple[str, ...]

    @property
    def valid(self) -> bool:
        return not self.faults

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
    that rest on a hash or on CP-SAT's word."""
    checked: Counter[str] = Counter()
    faults: list[str] = []
    for number, record in enumerate(store if records is None else records):
        if progress:
            progress(f"{number:,} records checked, {len(faults):,} faults")
        if record.evidence == "certificate":
            require_extra("proof", "checking a certificate")
        try:
            checked[_check(store, record, quick)] += 1
        except InputError as error:
            faults.append(f"{record.name} (id {record.id}): {error}")
    return Audit(dict(sorted(checked.items())), tuple(faults))


def _check(store: Store, record: Record, quick: bool) -> str:
    problem = record.problem
    if record.id != id_of(record.statement, bool(record.reorder)):
        raise InputError("its id is not that of its problem")
    if tuple(record)[_DESCRIBED] != description(problem):
        raise InputError("its shape or its group is not that of its problem")
    if record.status == Status.UNKNOWN:
        return "unknown, so nothing to check"
    if record.status == Status.EXISTS:
        kept = store._blob(record, "witness") is not None
        if quick and not kept:
            return "hashes not checked"
        witness(store, record)
        return "stored witnesses verified" if kept else "witnesses found again and verified"
    if record.status != Status.IMPOSSIBLE:
        raise InputError(f"{record.status!r} is no status")
    if record.evidence == "certificate":
        _check_certificate(store, record, problem)
        return "certificates checked"
    if record.evidence == "theorem" and not record.reorder:
        if obstruction(problem) is None:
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
    seconds = max(60, 2 * record.time_limit)
    if record.reorder:
        answer = solve_reordered(problem, record.engine, Budget.start(seconds, record.seed))
    else:
        answer = solve(problem, record.engine, seed=record.seed, time_limit=seconds, workers=1)
    if answer.status is not Status.IMPOSSIBLE:
        raise InputError(f"it is recorded as impossible, but now the answer is {answer.status}")
