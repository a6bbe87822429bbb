"""Exit statuses and messages. Like `entry`, this imports only the standard library."""

import os
import sys
from contextlib import suppress
from enum import IntEnum


class Exit(IntEnum):
    """A command leaves by `raise typer.Exit(Exit.NO)`. A plain 1 is never taken as a verdict."""

    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERNAL_ERROR = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class CommandFaultError(Exception):
    """Carries its cause past Typer, which would turn that into a status of its own choosing."""


def say(message: str) -> None:
    """A message that nobody can receive changes no result."""
    with suppress(OSError, ValueError):
        print(f"gha: {message}", file=sys.stderr, flush=True)


def discard_output() -> None:
    """After a failed write, so that the interpreter's last flush does not fail too."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
