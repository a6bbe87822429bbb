"""The three files of a certificate."""

import hashlib
import json
import os
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, make_folder, write_file
from gha_cp.core.problem import Problem
from gha_cp.proofs.formula import Cnf, Encoding

FORMAT = "gha-certificate/1"

_NOTE = """\
Certificate of non-existence ({format})

Problem: {problem}
As JSON: {document}

{stem}.cnf is the formula, in DIMACS form: {variables} variables, {clauses} clauses.
{stem}.drat is its refutation, in text DRAT form: {steps} steps.
{tools}

To check it again, call gha_cp.proofs.check_certificates on this folder, or give the two files to
any DRAT checker.

Encoding: {name}

{statement}

Symmetry broken

{symmetry}

Variables

Rows and columns count from 1. A variable that is not listed is auxiliary.

{meanings}
"""


@dataclass(frozen=True)
class Certificate:
    """The text of each file, once the proof is checked."""

    stem: str
    cnf: str
    drat: str
    note: str

    def write(self, folder: Path) -> None:
        make_folder(folder)
        # The .cnf comes last, since it is what marks a certificate as present.
        for ending, text in (("drat", self.drat), ("txt", self.note), ("cnf", self.cnf)):
            write_file(folder / f"{self.stem}.{ending}", text)


def usable_folder(path: PathLike) -> Path:
    """Refuse a hopeless folder before the work. Nothing is made yet."""
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise InputError(f"a certificate needs the name of a folder, not {quoted(path)}")
    folder = Path(path)
    refusal = f"cannot write a certificate to {folder}"
    for nearest in (folder, *folder.parents):
        try:
            os.lstat(nearest)
            break
        except (FileNotFoundError, NotADirectoryError):
            continue
        except (OSError, ValueError) as error:
            raise InputError(f"{refusal}: {getattr(error, 'strerror', error)}") from None
    if not nearest.is_dir():
        raise InputError(f"{refusal}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{refusal}: permission denied")
    return folder


def stem_of(problem: Problem) -> str:
    """A file name that people can read, and that no other problem has."""
    digest = hashlib.sha256(_document(problem).encode()).hexdigest()[:8]
    return f"{re.sub(r'[^A-Za-z0-9_]+', '-', str(problem))[:48].strip('-')}-{digest}"


def dimacs(problem: Problem, name: str, formula: Cnf) -> str:
    lines = [f"c {FORMAT} {name} {_document(problem)}"]
    lines.append(f"p cnf {formula.variables} {len(formula.clauses)}")
    lines += (f"{' '.join(map(str, clause))} 0" for clause in formula.clauses)
    return "\n".join(lines) + "\n"


def note(problem: Problem, name: str, encoding: Encoding, steps: int, tools: str) -> str:
    formula = encoding.formula
    return _NOTE.format(
        format=FORMAT,
        problem=problem,
        document=_document(problem),
        stem=stem_of(problem),
        variables=formula.variables,
        clauses=len(formula.clauses),
        steps=steps,
        tools=tools,
        name=name,
        statement=textwrap.fill(encoding.statement, 100),
        symmetry=textwrap.fill(encoding.symmetry, 100),
        meanings="\n".join(f"{number}: {text}" for number, text in formula.meanings.items()),
    )


def _document(problem: Problem) -> str:
    return json.dumps(problem.to_dict(compact=True), sort_keys=True)
