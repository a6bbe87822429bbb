"""The command line, run in this process."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

from gha_cp.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str


def gha(*arguments, stdin=""):
    out, err = io.StringIO(), io.StringIO()
    line = ["gha", *map(str, arguments)]
    with (
        patch.multiple(sys, argv=line, stdin=io.StringIO(stdin)),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as leaving:
            return Run(int(leaving.code or 0), out.getvalue(), err.getvalue())
    raise AssertionError("the command returned no exit status")


def csv_of(rows):
    return "".join(",".join(str(entry or "") for entry in row) + "\n" for row in rows)
