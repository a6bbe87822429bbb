"""`gha theorems`."""

import json
from typing import Annotated

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.cli import options as shared
from gha_cp.cli.options import argument
from gha_cp.cli.output import emit, require_writable

_FORMATS = ("text", "json")


def theorems(
    name: Annotated[
        str | None, argument("[NAME]", "Only this theorem, with the path of its file.")
    ] = None,
    format: shared.TextOrJson = None,
    output: shared.Output = None,
) -> None:
    """List the installed theorems, which solve consults, and what each rests on.

    \b
    Examples:
      gha theorems
      gha theorems alternating-6
      gha solve "H(20000;6)" --simple global --alternating --engine theorem -o array.json
    """
    from gha_cp.theorems import installed_theorems

    format = format or ("json" if (output or "").lower().endswith(".json") else "text")
    if format not in _FORMATS:
        raise InputError(f"--format cannot be {quoted(format)}; {suggestion(format, _FORMATS)}")
    require_writable(output)
    known = {theorem.name: theorem for theorem in installed_theorems()}
    if name is not None and name not in known:
        raise InputError(
            f"no installed theorem is called {quoted(name)}; {suggestion(name, known)}"
        )
    listed = list(known.values()) if name is None else [known[name]]
    if format == "json":
        emit(json.dumps({"theorems": [theorem.to_dict() for theorem in listed]}) + "\n", output)
        return
    files = f"the file is {listed[0].path}" if name else f"the files are in {listed[0].path.parent}"
    grounds = f"A theorem rests on its file and the checker. gha verify runs that; {files}"
    emit("\n\n".join([*map(str, listed), grounds]) + "\n", output)
