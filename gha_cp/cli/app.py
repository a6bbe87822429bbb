"""The commands."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from gha_cp.base.version import __version__
from gha_cp.cli.count import count
from gha_cp.cli.crosscheck import crosscheck
from gha_cp.cli.draw import draw
from gha_cp.cli.equivalent import equivalent
from gha_cp.cli.exits import CommandFaultError, Exit
from gha_cp.cli.graphs import decompose, embed, tour
from gha_cp.cli.output import emit
from gha_cp.cli.overwriting import COMMAND_FILES
from gha_cp.cli.prove import prove
from gha_cp.cli.report import report
from gha_cp.cli.solve import nasm, solve
from gha_cp.cli.sweep import sweep
from gha_cp.cli.theorems import theorems
from gha_cp.cli.verify import show, verify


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
for _command in (
    *(solve, nasm, prove, theorems, count, equivalent, verify, show),
    *(crosscheck, decompose, embed, tour, draw, sweep, report),
):
    app.command(_command.__name__)(_command)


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
