"""`gha verify` and `gha show`."""

import json

import typer

from gha_cp.base.errors import InputError
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say
from gha_cp.cli.prove import verify_theorem

_EXITS = {"valid": Exit.YES, "invalid": Exit.NO, "unknown": Exit.UNKNOWN}


@with_problem_options()
def verify(
    file: shared.ArrayFile,
    options: ProblemOptions,
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    time_limit: shared.OrderingTime = 60,
    format: shared.TextOrJson = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Say which properties an array has, and where one fails.

    What neither the file nor the options state is inferred, and listed as assumed. Exit status:
    0 valid, 1 invalid, 3 if the search for orderings ran out of time. FILE may also be a theorem
    that gha prove wrote.

    \b
    Examples:
      gha verify array.tex --integer
      gha verify array.csv "H_2(5;3)" --simple any
      gha verify paper.tex --choice 3
    """
    from gha_cp.formats import read_array
    from gha_cp.formats.verdicts import FileVerdict
    from gha_cp.formats.writing import format_for

    if (format := format_for(output, format)) not in ("text", "json"):
        raise InputError(f"a verdict is text or json; for the array as {format}, use gha show")
    require_writable(output)
    verify_theorem(file, bool(problem or options or choice), format, output, quiet)
    with progress_display(quiet or file == "-") as progress:
        progress("reading")
        loaded = read_array(file, choice, problem=problem, **options)
        progress("verifying")
        verdict = FileVerdict(loaded, loaded.verify(time_limit, cross_check=True))
    emit(verdict.to_text() if format == "text" else json.dumps(verdict.to_dict()) + "\n", output)
    raise typer.Exit(_EXITS[verdict.status])


@with_problem_options()
def show(
    file: shared.ArrayFile,
    options: ProblemOptions,
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    time_limit: shared.OrderingTime = 60,
    format: shared.Format = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Print an array, or convert it to another format.

    A valid array is written with its problem and orderings. Any other is written as it was read,
    with a warning.

    \b
    Examples:
      gha show array.json --format gap
      gha show array.csv --simple any -o array.json
    """
    from gha_cp.formats.writing import content_of_file, format_for, render_content

    format = format_for(output, format)
    require_writable(output)
    with progress_display(quiet or file == "-") as progress:
        progress("reading and verifying")
        content, verdict = content_of_file(file, choice, problem, options, time_limit)
        progress("writing")
        text = render_content(content, format, whole=output not in (None, "-"))
    emit(text, output, partial=verdict is not None and not verdict.report.valid)
    if verdict is not None and not verdict.report.valid:
        say(f"not verified as {verdict.loaded.problem}: {verdict.report.violations[0]}")
    # A row that was taken for a heading is missing from the output, whatever the verdict.
    assumed = verdict.loaded.assumed if verdict else content.grid.remarks if content.grid else ()
    if assumed and not quiet:
        say(f"assumed: {' '.join(assumed)}")
