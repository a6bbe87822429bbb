"""`gha draw`."""

from typing import Annotated

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.extras import require_extra
from gha_cp.cli import options as shared
from gha_cp.cli.graphs import load, refusals
from gha_cp.cli.options import ProblemOptions, option, with_problem_options
from gha_cp.cli.output import progress_display, require_writable, say

_KINDS = ("array", "nasm", "forest", "walks", "tour")


@with_problem_options()
def draw(
    options: ProblemOptions,
    file: shared.ArrayFile,
    output: Annotated[str, option("FILE", "An .svg, .pdf or .png file.", "--output", "-o")],
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    kind: Annotated[
        str | None,
        option("KIND", "array, nasm, forest, walks or tour. Default: array or nasm.", "--kind"),
    ] = None,
    title: Annotated[str | None, option("TEXT", "Shown as typed.")] = None,
    row: Annotated[list[int] | None, option("I", "Draw this row's walk; may be repeated.")] = None,
    column: Annotated[list[int] | None, option("J", "Likewise.")] = None,
    signs: shared.Signs = "+",
    circuits: shared.Circuits = False,
    time_limit: shared.OrderingTime = 60,
    quiet: shared.Quiet = False,
) -> None:
    """Draw an array, its signs, its base walks, or the forest or a tour of its skeleton.

    An array that fails the verifier is drawn with a warning, but its walks are refused.

    \b
    Examples:
      gha draw array.json -o array.svg
      gha draw array.json --kind walks --row 1 --column 1 -o walks.pdf
      gha draw "H(9;7)" --kind tour -o tour.svg
    """
    from gha_cp import drawing
    from gha_cp.drawing.figure import picture_format
    from gha_cp.drawing.placement import SCOPE
    from gha_cp.formats.reading import grid_and_problem
    from gha_cp.formats.skeleton_files import read_cells
    from gha_cp.graphs import decompose, tour
    from gha_cp.graphs.admission import passed
    from gha_cp.graphs.tours import unordered_cells

    of_walks = bool(row or column or circuits or signs != "+")
    if kind is not None and kind not in _KINDS:
        raise InputError(f"the kind cannot be {quoted(kind)}; {suggestion(kind, _KINDS)}")
    if of_walks and kind not in (None, "walks"):
        raise InputError("--row, --column, --signs and --circuits belong with --kind walks")
    picture_format(output)
    require_writable(output)
    require_extra("plot", "drawing")
    if kind == "forest":
        grid = grid_and_problem(file, choice, None, {})[0]
        cells = unordered_cells(grid.shape, grid.rows, grid.columns)
        drawing.save(drawing.draw_forest(cells, title=title), output)
        return
    if kind == "tour":
        with refusals("picture", output), progress_display(quiet) as progress:
            found = tour(read_cells(file, choice), time_limit=time_limit, progress=progress)
            drawing.save(drawing.draw_tour(found, title=title), output)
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
