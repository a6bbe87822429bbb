"""Checks every file in installed/, and writes their index.

python -m gha_cp.theorems.reindex
"""

import json
import re
from pathlib import Path
from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.base.files import write_file
from gha_cp.theorems import checker
from gha_cp.theorems.catalogue import ENDING, FOLDER, INDEX
from gha_cp.theorems.proving import check_theorem
from gha_cp.theorems.records import Conjecture, Theorem


def index_text(folder: Path = FOLDER) -> str:
    """One line for each theorem, so that a change shows in a diff."""
    files = {path.name.removesuffix(ENDING): path for path in folder.glob(f"*{ENDING}")}
    names = sorted(files, key=lambda name: re.sub(r"\d+", lambda x: x[0].zfill(9), name))
    lines = [f"{json.dumps(name)}: {json.dumps(_entry(files[name]))}" for name in names]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _entry(path: Path) -> dict[str, Any]:
    proof = check_theorem(path)
    if proof.status != "proved":
        raise InputError(f"{path.name} cannot be installed: {proof.sentence}")
    theorem = proof._required()
    told = {"subject": proof.subject, "sentence": proof.sentence, "details": proof.details}
    if isinstance(theorem, Conjecture):
        if not theorem.is_whole:
            raise InputError(f"{path.name} proves only a part of the conjecture")
        return told
    statement = theorem.statement
    if len(statement.rows) + len(statement.columns) > 2:
        raise InputError(f"{path.name} cannot be installed, since its weights are not constant")
    impossible: dict[str, list[checker.Values]] = {}
    for values, reason in theorem.impossible:
        impossible.setdefault(reason, []).append(values)
    return told | {
        "problem": statement.to_dict(),
        "also": {"simple": "global"} if _is_globally_simple(theorem) else {},
        "values": statement.values,
        "impossible": impossible,
    }


def _is_globally_simple(theorem: Theorem) -> bool:
    """Where a file gives no orderings, the checker reads each line from its first cell."""
    statement = theorem.statement
    ranked = any(array.row_ranks for array in theorem.arrays) or any(
        len(block.runs[0]) > 9 for family in theorem.families for block in family.blocks
    )
    simple = statement.simple and not checker.may_rotate(statement.checked)
    return bool(simple or statement.cycles) and not ranked


if __name__ == "__main__":
    write_file(INDEX, index_text())
    print(f"Wrote {INDEX}")
