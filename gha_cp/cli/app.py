"""The commands."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from gha_cp.cli import (
    count,
    crosscheck,
    draw,
    equivalent,
    graphs,
    prove,
    report,
    solve,
    sweep,
    verify,
)
from gha_cp.cli.exits import CommandFaultError, Exit
from gha_cp.cli.output import emit
from gha_cp.cli.overwriting import COMMAND_FILES
from gha_cp.version import __version__


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            with COMMAND_FILES.guarded():
                return super().invoke(ctx)
        except typer.Exit as leaving:
            if leaving.exit_code and not isinstance(leaving.exit_code, Exit):
                raise CommandFaultError from leaving
            raise
        except (EOFError, SystemExit, typer.Abort) as error:
            raise CommandFaultError from error


app = typer.Typer(
    name="gha",
    cls=_Commands,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _module in (solve, prove, count, equivalent, verify, crosscheck, graphs, draw, sweep, report):
    for _name, _command in _module.COMMANDS.items():
        app.command(_name)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        emit(f"gha-cp {__version__}\n")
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
    4 internal error, 130 interrupted, 141 broken pipe.

    \b
    Example:
      gha solve "H(15,25;5,3)" --integer
    """
