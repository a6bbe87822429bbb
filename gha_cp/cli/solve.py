"""`gha solve` and `gha nasm`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from gha_cp.base.errors import InputError
from gha_cp.cli import options as shared
from gha_cp.cli.count import print_counted
from gha_cp.cli.options import ProblemOptions, argument, option, switch, with_problem_options
from gha_cp.cli.output import EXIT_FOR_STATUS, emit, progress_display, require_writable, say

if TYPE_CHECKING:
    from gha_cp.core.problem import Problem

Certificate = Annotated[
    str | None, option("DIR", "If there is no array, write a checked proof of that here.")
]
From = Annotated[
    str | None, option("FILE", "Build the array from this theorem or formula.", "--from")
]


@with_problem_options()
def solve(
    options: ProblemOptions,
    source: shared.Source = None,
    every: shared.All = False,
    certificate: Certificate = None,
    theorem: From = None,
    engine: shared.Engine = "auto",
    time_limit: shared.TimeLimit = 60,
    seed: shared.Seed = 0,
    workers: shared.Workers = None,
    format: shared.Format = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Find a verified array, or say why none exists.

    \b
    Examples:
      gha solve "H(15,25;5,3)" --integer
      gha solve "H(14;14)" --simple global --format latex
      gha solve --rows 2,3 --columns 2,1,2 --sum nonzero
      gha solve "H_8(4;3)" --certificate proof/
      gha solve "H(3000,5000;5,3)" --integer --from theorem.json
    """
    from gha_cp.core.problem import Problem

    _require_one_job(
        {"--all": every, "--certificate": certificate is not None, "--from": theorem is not None}
    )
    _require_one_job({"--from": theorem is not None, "--engine": engine != "auto"})
    problem = Problem.parse(source, **options)
    run: dict[str, Any] = {"engine": engine, "time_limit": time_limit}
    if every:
        print_counted(problem, every, run, format, output, quiet)
    run |= {"seed": seed, "workers": workers, "certificate": certificate}
    _answer(problem, run, format, output, quiet, theorem)


def _edge(text: str) -> Any:
    return option("SIGNS", f"{text}, such as +-?+, or one sign for all.")


@with_problem_options("rows", "columns", "skeleton")
def nasm(
    options: ProblemOptions,
    source: Annotated[
        str | None, argument("[PROBLEM]", '"NASM(6,9;6,4)", or a TOML file that states one.')
    ] = None,
    left: Annotated[str | None, _edge("The first sign of each row")] = None,
    right: Annotated[str | None, _edge("The last sign of each row")] = None,
    top: Annotated[str | None, _edge("The first sign of each column")] = None,
    bottom: Annotated[str | None, _edge("The last sign of each column")] = None,
    count: Annotated[bool, switch("--count", "Count the matrices.")] = False,
    every: shared.All = False,
    certificate: Certificate = None,
    engine: shared.Engine = "auto",
    time_limit: shared.TimeLimit = 60,
    seed: shared.Seed = 0,
    workers: shared.Workers = None,
    format: shared.Format = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Find a near alternating sign matrix, or say why none exists.

    \b
    Examples:
      gha nasm --rows 6^6 --columns 4^9
      gha nasm --rows 1,3,1 --columns 1,3,1 --left + --top +
      gha nasm --rows 2^4 --columns 2^4 --count
    """
    from gha_cp.core.problem import Problem

    _require_one_job({"--count": count, "--all": every, "--certificate": certificate is not None})
    edges = {"left": left, "right": right, "top": top, "bottom": bottom}
    frame = {edge: signs for edge, signs in edges.items() if signs is not None} or None
    if source is not None:
        problem = Problem.parse(source, frame=frame, **options)
        if not problem.is_nasm:
            raise InputError(f"{source} states no NASM; use gha solve")
    elif options.keys() >= {"rows", "columns"}:
        problem = Problem.nasm(frame=frame, **options)
    else:
        raise InputError('a NASM needs --rows and --columns, or a notation such as "NASM(6,9;6,4)"')
    run: dict[str, Any] = {"engine": engine, "time_limit": time_limit}
    if count or every:
        print_counted(problem, every, run, format, output, quiet)
    run |= {"seed": seed, "workers": workers, "certificate": certificate}
    _answer(problem, run, format, output, quiet)


def _require_one_job(asked: dict[str, bool]) -> None:
    if len(given := [option for option, is_given in asked.items() if is_given]) > 1:
        raise InputError(f"{' and '.join(given)} cannot be used together")


def _answer(
    problem: "Problem",
    run: dict[str, Any],
    format: str | None,
    output: str | None,
    quiet: bool,
    theorem: str | None = None,
) -> None:
    from gha_cp.formats.writing import format_for, render, require_format
    from gha_cp.solving.solve import solve

    format = format_for(output, format)
    require_format(problem, format)
    require_writable(output)
    to_file = output not in (None, "-")
    with progress_display(quiet) as progress:
        if theorem is None:
            answer = solve(problem, progress=progress, cross_check=True, **run)
        else:
            from gha_cp.theorems import solve_from

            progress("building and verifying")
            answer = solve_from(problem, theorem)
    emit(render(answer, format, whole=to_file), output)
    if to_file and not quiet:
        say(f"{problem}: {answer.status}; written to {output}")
    raise typer.Exit(EXIT_FOR_STATUS[answer.status])
