"""The commands, and what becomes of their errors."""

import atexit
import gc
import os
import sys
import traceback
from typing import Annotated, NoReturn

import typer

from gha_cp.cli import count, crosscheck, draw, graphs, report, solve, sweep, verify
from gha_cp.cli.output import Exit, say
from gha_cp.errors import InputError
from gha_cp.version import __version__

app = typer.Typer(
    name="gha",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _module in (solve, count, verify, crosscheck, graphs, draw, sweep, report):
    for _name, _command in _module.COMMANDS.items():
        app.command(_name)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gha-cp {__version__}")
        raise typer.Exit


@app.callback()
def _gha(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find, verify and refute generalized Heffter arrays.

    Exit status: 0 exists or valid, 1 impossible or invalid, 2 bad input, 3 unknown,
    4 internal error, 130 interrupted.

    \b
    Example:
      gha solve "H(15,25;5,3)" --integer
    """


def main() -> None:
    # Numba's import leaves so many objects that the last collection would outlast a small solve.
    atexit.register(gc.freeze)
    try:
        app(prog_name="gha")
    except KeyboardInterrupt:
        _leave_interrupted()
    except SystemExit as leaving:
        if leaving.code == Exit.INTERRUPTED:
            _leave_interrupted()
        raise
    except InputError as error:
        say(f"error: {error}")
        sys.exit(Exit.BAD_INPUT)
    except MemoryError:
        say("error: the machine ran out of memory")
        sys.exit(Exit.INTERNAL_ERROR)
    except Exception as error:
        if os.environ.get("GHA_DEBUG"):
            traceback.print_exc()
        say(f"internal error, please report it: {type(error).__name__}: {error}")
        sys.exit(Exit.INTERNAL_ERROR)


def _leave_interrupted() -> NoReturn:
    say("interrupted")
    try:
        sys.stdout.flush()
    finally:
        # A thread may still be compiling, and the interpreter would crash or wait for it.
        os._exit(Exit.INTERRUPTED)
