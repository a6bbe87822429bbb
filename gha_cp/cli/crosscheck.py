"""`gha crosscheck`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from gha_cp.base.errors import InputError
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, argument, option, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say

if TYPE_CHECKING:
    from gha_cp.experiments.crosscheck import Remark

_MOST_REMARKS = 20


@with_problem_options()
def crosscheck(
    file: Annotated[
        str | None,
        argument("[FILE]", "An array, as gha verify reads it. Default: the built-in theorems."),
    ] = None,
    *,
    options: ProblemOptions,
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    size: Annotated[
        int | None,
        option(
            "N",
            "Arbitrary weights go up to N cells, narrower families to 4N or 8N. From 4 to 12; "
            "default 4.",
        ),
    ] = None,
    theorem: Annotated[
        str | None, option("NUMBER", "Only this theorem, such as 4.5 or period-2.")
    ] = None,
    time_limit: Annotated[float, option("SECONDS", "For each run of CP-SAT.")] = 60,
    seed: Annotated[int, option("N", "Chooses the supports, the groups and the damage.")] = 0,
    format: Annotated[
        str | None, option("NAME", "text (default), csv, markdown or latex.", "--format")
    ] = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Check constructions, or your own array, against the verifier and the CP-SAT model.

    The table counts the checks that passed. verified: the verifier accepts the array. pinned: the
    model with the array fixed is feasible. damaged: both say the same of a damaged copy. free: on a
    small case, CP-SAT finds an array of its own. Exit status: 1 on any disagreement, else 3 if a
    check ran out of time, else 0.

    \b
    Examples:
      gha crosscheck
      gha crosscheck --theorem 4.5 --size 8
      gha crosscheck array.tex --integer
    """
    from gha_cp.experiments.crosscheck import crosscheck_array, crosscheck_theorems
    from gha_cp.experiments.reports.tables import table_format
    from gha_cp.formats import read_array

    scope: dict[str, Any] = {"size": size, "theorem": theorem}
    scope = {name: value for name, value in scope.items() if value is not None}
    if file is not None and scope:
        raise InputError(f"--{next(iter(scope))} is for the built-in theorems, not for a FILE")
    if file is None and (options or choice is not None):
        flag = next(iter(options), "choice").replace("_", "-")
        raise InputError(f"--{flag} describes an array, so name its FILE")
    format = table_format(output, format)
    require_writable(output)
    loaded = None if file is None else read_array(file, choice, problem=problem, **options)
    if loaded is not None and not quiet:
        say(" ".join([f"checking it as {loaded.problem}.", *loaded.assumed]))
    with progress_display(quiet) as progress:
        run: dict[str, Any] = {"seed": seed, "time_limit": time_limit, "progress": progress}
        if loaded is None:
            result = crosscheck_theorems(**scope, **run)
        else:
            result = crosscheck_array(loaded, **run)
    emit(result.table().render(format), output, partial=bool(result.unknown))
    _list("disagreement", result.disagreements)
    _list("unknown", result.unknown)
    if not result.agreed:
        raise typer.Exit(Exit.NO if result.disagreements else Exit.UNKNOWN)


def _list(kind: str, remarks: "list[Remark]") -> None:
    for remark in remarks[:_MOST_REMARKS]:
        say(f"{kind}: {remark}")
    if len(remarks) > _MOST_REMARKS:
        say(f"{kind}: and {len(remarks) - _MOST_REMARKS:,} more")
