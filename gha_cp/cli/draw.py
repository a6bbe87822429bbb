"""`gha draw`."""

from typing import TYPE_CHECKING, Annotated

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.extras import require_extra
from gha_cp.cli import options as shared
from gha_cp.cli.graphs import load, refusals
from gha_cp.cli.options import ProblemOptions, option, with_problem_options
from gha_cp.cli.output import progress_display, require_writable, say

if TYPE_CHECKING:
    from gha_cp.core.array import Array

_KINDS = ("array", "nasm", "forest", "walks")


@with_problem_options()
def draw(
    options: ProblemOptions,
    file: shared.ArrayFile,
    output: Annotated[str, option("FILE", "An .svg, .pdf or .png file.", "--output", "-o")],
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    kind: Annotated[
        str | None,
        option("KIND", "array, nasm, forest or walks. Default: array, or nasm for one.", "--kind"),
    ] = None,
    title: Annotated[str | None, option("TEXT", "Shown as typed.")] = None,
    row: Annotated[list[int] | None, option("I", "Draw this row's walk; may be repeated.")] = None,
    column: Annotated[list[int] | None, option("J", "Likewise.")] = None,
    signs: shared.Signs = "+",
    circuits: shared.Circuits = False,
    time_limit: shared.OrderingTime = 60,
    quiet: shared.Quiet = False,
) -> None:
    """Draw an array, its signs, the forest of its skeleton, or its base walks.

    An array that fails the verifier is drawn with a warning, but its walks are refused.

    \b
    Examples:
      gha draw array.json -o array.svg
      gha draw array.json --kind walks --row 1 --column 1 -o walks.pdf
    """
    from gha_cp import drawing
    from gha_cp.drawing.figure import picture_format
    from gha_cp.drawing.placement import SCOPE
    from gha_cp.graphs import decompose
    from gha_cp.graphs.admission import passed

    of_walks = bool(row or column or circuits or signs != "+")
    if kind is not None and kind not in _KINDS:
        raise InputError(f"the kind cannot be {quoted(kind)}; {suggestion(kind, _KINDS)}")
    if of_walks and kind not in (None, "walks"):
        raise InputError("--row, --column, --signs and --circuits belong with --kind walks")
    picture_format(output)
    require_writable(output)
    require_extra("plot", "drawing")
    if kind == "forest":
        drawing.save(drawing.draw_forest(_skeleton(file, choice), title=title), output)
        return
    loaded = load(file, choice, problem, options, quiet)
    SCOPE.require(loaded.problem)
    with refusals("picture", output), progress_display(quiet):
        report = loaded.verify(time_limit)
        if of_walks or kind == "walks":
            pair = decompose(passed(report), signs=signs, circuits=circuits)
            rows, columns = (
                [line - 1 for line in lines or []] if row or column else None
                for lines in (row, column)
            )
            figure = drawing.draw_walks(pair, rows=rows, columns=columns, title=title)
        elif kind == "nasm" or (kind is None and loaded.problem.is_nasm):
            figure = drawing.draw_nasm(report.array, loaded.problem, title=title)
        else:
            figure = drawing.draw_array(report.array, loaded.problem, title=title)
        drawing.save(figure, output)
    if not report.valid:
        say(f"not verified as {loaded.problem}: {report.violations[0]}")


def _skeleton(file: str, choice: int | None) -> "Array":
    """The forest depends only on which cells are filled, so a matrix of 0 and 1 will do."""
    from gha_cp.core.array import Array
    from gha_cp.formats.reading import grid_and_problem
    from gha_cp.groups import CyclicGroup

    grid = grid_and_problem(file, choice, None, {})[0]
    return Array(CyclicGroup(2), grid.shape, grid.rows, grid.columns, [1] * len(grid))
