"""The check of a DRAT proof, and of a certificate on disk."""

import os
from dataclasses import dataclass
from pathlib import Path

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.extras import require_extra
from gha_cp.base.files import PathLike, read_text
from gha_cp.base.structured import load_json
from gha_cp.core.problem import Problem
from gha_cp.proofs.encodings import encoders, require_covered
from gha_cp.proofs.files import FORMAT, dimacs
from gha_cp.proofs.formula import FormulaTooLarge


@dataclass(frozen=True)
class CertificateReport:
    """The problems that are proved impossible, and a line for each certificate that fails.

    >>> CertificateReport(refuted=(), faults=("case.cnf: the proof is missing",)).valid
    False
    """

    refuted: tuple[Problem, ...]
    faults: tuple[str, ...]

    @property
    def valid(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid


def check_certificates(path: PathLike) -> CertificateReport:
    """Check each certificate in a folder, or the one whose .cnf file is named.

    The formula must be the encoding of the problem that it names, and the proof must refute it.
    No solver takes part.

    >>> from gha_cp import solve
    >>> _ = solve(Problem.parse("H(2;2)"), certificate="proof")
    >>> check_certificates("proof").refuted
    (<problem H(2;2) over Z9>,)
    """
    require_extra("proof", "checking a certificate")
    if not isinstance(path, str | os.PathLike) or not os.path.exists(path):
        raise InputError(f"there is no file or folder {quoted(str(path))}")
    formulas = sorted(Path(path).glob("*.cnf")) if os.path.isdir(path) else [Path(path)]
    if not formulas:
        raise InputError(f"the folder {path} holds no certificate")
    refuted, faults = [], []
    for formula in formulas:
        try:
            refuted.append(_refuted_by(formula))
        except InputError as error:
            faults.append(f"{formula.name}: {error}")
    return CertificateReport(tuple(refuted), tuple(faults))


def proof_fault(cnf: str, drat: str) -> str | None:
    """Why dratify refuses the proof, if it does."""
    from dratify import check_proof, parse_dimacs

    try:
        result = check_proof(parse_dimacs(cnf), drat)
    except ValueError as error:
        return str(error)
    if result.ok:
        return None
    return f"step {result.failed_step}: " * (result.failed_step > 0) + result.reason


def _refuted_by(formula: Path) -> Problem:
    cnf = read_text(formula)
    header = cnf.partition("\n")[0].split(" ", 3)
    if len(header) < 4 or header[:2] != ["c", FORMAT]:
        raise InputError(f"it is no certificate in the format {FORMAT}")
    name, problem = header[2], Problem.from_dict(load_json(header[3], "its first line"))
    require_covered(problem)
    try:
        encode = encoders(problem).get(name)
        expected = "" if encode is None else dimacs(problem, name, encode(problem).formula)
    except FormulaTooLarge:
        expected = ""
    if not expected or expected.partition("\n")[2] != cnf.partition("\n")[2]:
        raise InputError(f"its clauses are not the encoding {quoted(name)} of the {problem}")
    # The checker gets our own text, so it cannot read the file's first line as more clauses.
    if fault := proof_fault(expected, read_text(formula.with_suffix(".drat"))):
        raise InputError(f"the proof is refused: {fault}")
    return problem
