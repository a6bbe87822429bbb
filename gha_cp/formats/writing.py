"""An answer, or an array from a file, in the format that was asked for."""

import csv
import io
import json
import os
from typing import Any

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.escaping import csv_text
from gha_cp.base.files import PathLike, write_file
from gha_cp.core.answer import Answer
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.formats.content import FileContent, answer_content, with_two_signs, written_rows
from gha_cp.formats.documents import document_json
from gha_cp.formats.gap import GAP_SCOPE, as_gap
from gha_cp.formats.inference import NoGroupError
from gha_cp.formats.latex import as_latex
from gha_cp.formats.plain import as_text
from gha_cp.formats.reading import LoadedArray, grid_and_problem, interpret
from gha_cp.formats.sage import as_sage
from gha_cp.formats.verdicts import FileVerdict, bare_content

FORMATS = ("text", "json", "latex", "csv", "gap", "sage")
_ENDINGS = {
    ".json": "json",
    ".tex": "latex",
    ".csv": "csv",
    ".g": "gap",
    ".gap": "gap",
    ".sage": "sage",
}
# These formats only store the cells and the problem. So, like a refuter, they also take every
# property that merely restricts.
_STORED = "signed sum integer simple alternating compatible period cycles skeleton frame weak"
SCOPES = {name: Scope(f"the {name} format", _STORED, refutes_only=True) for name in FORMATS}
SCOPES["gap"] = GAP_SCOPE


def format_for(path: PathLike | None, asked: str | None) -> str:
    """The format that was asked for, or else the one that the file's ending implies."""
    if asked is None:
        if (ending := os.path.splitext(path or "")[1].lower()) in (".svg", ".pdf", ".png"):
            raise InputError(f"{path} names a picture; write the array as JSON, then use gha draw")
        return _ENDINGS.get(ending, "text")
    if (name := str(asked).lower()) not in FORMATS:
        raise InputError(f"there is no format {quoted(asked)}; {suggestion(asked, FORMATS)}")
    return name


def require_format(problem: Problem, format: str) -> None:
    """Refuse a problem that the format cannot hold. A command asks before it does the work."""
    SCOPES[format].require(problem)
    if format == "latex":
        require_room(problem.member_shape, format, problem.arrays)
    else:
        require_room(problem.shape, format)


def require_room(shape: tuple[int, int], format: str, arrays: int = 1) -> None:
    (m, n), latex = shape, format == "latex"
    most = limits.LATEX_CELLS if latex else limits.GRID_CELLS
    if format in _WRITERS and (arrays * m * n > most or (latex and max(shape) > limits.LATEX_SIDE)):
        size = f"{arrays:,} times " * (arrays > 1) + f"{m:,} x {n:,}"
        side = f", {limits.LATEX_SIDE} to a side" * latex
        raise InputError(
            f"the {format} format spells out every cell, and {size} is past its limit of "
            f"{most:,} cells{side}; use --format json"
        )


def render(result: Answer | LoadedArray, format: str = "text", *, whole: bool = False) -> str:
    """The text of a file that `read_array` reads back.

    An array from a file is verified first; if it fails, it is written as it was read, with no
    claim. The text format sums up a large array, unless it is asked for `whole`.

    >>> from gha_cp import Array, Problem
    >>> array = Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])
    >>> render(LoadedArray(array, Problem.parse("H(3;3)")), "csv").split()
    ['-8,1,7', '2,-5,3', '6,4,9']
    """
    format = format_for(None, format)
    if isinstance(result, LoadedArray):
        return render_content(FileVerdict(result, result.verify()).content(), format, whole)
    if not isinstance(result, Answer):
        raise InputError(
            f"only an Answer or a LoadedArray can be written, not {quoted(result)}; "
            "for an Array, pass LoadedArray(array, problem)"
        )
    return render_content(answer_content(result), format, whole)


def write(result: Answer | LoadedArray, path: PathLike, format: str | None = None) -> None:
    """Replace the file whole, or not at all. By default its ending sets the format.

    >>> import pathlib, tempfile
    >>> from gha_cp import Problem, solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "answer.txt")
    ...     write(solve(Problem.parse("H(3;3)", integer=True)), path)
    ...     path.read_text().splitlines()[0]
    'integer H(3;3) over Z19: impossible'
    """
    write_file(path, render(result, format_for(path, format), whole=True))


def content_of_file(
    path: PathLike,
    choice: int | None,
    problem: Problem | PathLike | None,
    options: dict[str, Any],
    time_limit: float | None,
) -> tuple[FileContent, FileVerdict | None]:
    """As `read_array` and `FileVerdict`, but marks and elements of no known group are kept too."""
    grid, named = grid_and_problem(path, choice, problem, options)
    try:
        loaded = interpret(grid, named, options)
    except NoGroupError:
        if named is not None or options:
            raise
        return bare_content(grid), None
    verdict = FileVerdict(loaded, loaded.verify(time_limit))
    return verdict.content(), verdict


def render_content(content: FileContent, format: str, whole: bool) -> str:
    if content.problem is not None:
        SCOPES[format].require(content.problem)
    if format == "json":
        if content.grid is None:
            return json.dumps(content.document()) + "\n"
        return document_json(content.document(), content.grid, content.array)
    if format == "text":
        return as_text(content, whole)
    if format == "latex" and (members := content.members()):
        require_room(members[0].shape, format, len(members))
    elif content.grid is not None:
        require_room(content.grid.shape, format)
    return _WRITERS[format](content)


def _as_csv(content: FileContent) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    if content.grid is None:
        writer.writerows([csv_text(line)] for line in (content.heading, *content.remarks))
    else:
        writer.writerows(written_rows(with_two_signs(content.grid), "", csv_text))
    return stream.getvalue()


_WRITERS = {"latex": as_latex, "csv": _as_csv, "gap": as_gap, "sage": as_sage}
