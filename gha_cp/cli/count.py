"""`gha count`, and the `--count` and `--all` of other commands."""

from contextlib import closing
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say
from gha_cp.errors import InputError, quoted

if TYPE_CHECKING:
    from gha_cp.problem import Problem

All = Annotated[
    bool, typer.Option("--all", help="List every matrix, one JSON document on each line.")
]


@with_problem_options()
def count(
    options: ProblemOptions,
    source: shared.Source = None,
    every: All = False,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help="auto, or cp-sat to skip the conditions.")
    ] = "auto",
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="When to settle for a lower bound.")
    ] = 60,
    seed: Annotated[int, typer.Option(metavar="N", help="Has no effect on a count.")] = 0,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Has no effect: a count uses one core.")
    ] = None,
    format: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help="text (default) or json.")
    ] = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Count the matrices that solve a problem, or list them.

    Exit status: 0 there are some, 1 there are none, 3 a limit ran out first.

    \b
    Examples:
      gha count "H(3;3)"
      gha count "H(4;3)" --integer --all > arrays.jsonl
    """
    from gha_cp.problem import Problem

    show = print_all if every else print_count
    show(Problem.parse(source, **options), engine, time_limit, format, output, quiet)


def print_count(
    problem: "Problem",
    engine: str,
    time_limit: float,
    format: str | None,
    output: str | None,
    quiet: bool,
) -> NoReturn:
    from gha_cp.formats.writing import format_for
    from gha_cp.solving.counting import count

    if (format := format_for(output, format)) not in ("text", "json"):
        raise InputError(f"a count is written as text or json, not {quoted(format)}")
    require_writable(output)
    with progress_display(quiet) as progress:
        counted = count(problem, engine, time_limit=time_limit, progress=progress)
    text = f"{problem}: {_in_words(counted.count, counted.complete)}\n{counted.reason}"
    emit((counted.to_json() if format == "json" else text) + "\n", output)
    _leave(counted.count, counted.complete)


def print_all(
    problem: "Problem",
    engine: str,
    time_limit: float,
    format: str | None,
    output: str | None,
    quiet: bool,
) -> NoReturn:
    """Standard output gets each line at once. A file is replaced whole, at the end."""
    from gha_cp.solving.counting import IncompleteError, answers

    if format not in (None, "json", "jsonl"):
        raise InputError(f"--all writes JSON Lines, not {quoted(format)}")
    require_writable(output)
    held: list[str] = []
    write = emit if output in (None, "-") else held.append
    listed, shortfall = 0, ""
    with progress_display(quiet) as progress:
        try:
            with closing(
                answers(problem, engine, time_limit=time_limit, progress=progress)
            ) as each:
                for answer in each:
                    write(answer.to_json() + "\n")
                    listed += 1
        except IncompleteError as limit:
            shortfall = f"; {limit}"
    emit("".join(held), output)
    if shortfall or not quiet:
        say(f"{problem}: {_in_words(listed, not shortfall)}{shortfall}")
    _leave(listed, not shortfall)


def _in_words(matrices: int, complete: bool) -> str:
    amount = "1 matrix" if matrices == 1 else f"{matrices} matrices"
    return f"{amount} (complete)" if complete else f"at least {amount} (incomplete)"


def _leave(matrices: int, complete: bool) -> NoReturn:
    raise typer.Exit(Exit.UNKNOWN if not complete else Exit.YES if matrices else Exit.NO)


COMMANDS = {"count": count}
