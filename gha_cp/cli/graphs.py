"""`gha decompose`, `gha embed` and `gha tour`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, argument, option, switch, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say, text_or_json

if TYPE_CHECKING:
    from gha_cp.formats import LoadedArray
    from gha_cp.graphs import DecompositionPair, Embedding

# Up to this size, the checker takes a fraction of a second.
_EDGES_CHECKED_UNASKED = 10_000
_LEAST_SECONDS = 0.1

Directed = Annotated[
    bool | None, switch("--directed/--undirected", "Default: directed if the support is signed.")
]
_Format = Annotated[
    str | None, option("NAME", "text (default), json, graphml, gap or sage.", "--format")
]
_Develop = Annotated[bool, switch("--develop", "List every walk or face in text or json too.")]
_Check = Annotated[
    bool | None,
    switch(
        "--check/--no-check",
        f"Develop the graph and check it. Default: up to {_EDGES_CHECKED_UNASKED:,} edges.",
    ),
]


@with_problem_options()
def decompose(
    options: ProblemOptions,
    file: Annotated[
        str | None, argument("[FILE]", "An array, as gha verify reads it; - for standard input.")
    ] = None,
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    parts: Annotated[int | None, option("N", "No file: cycles of K_N[U] (Theorem 6.9).")] = None,
    part_size: Annotated[int | None, option("U", "With --parts. Default: 1.")] = None,
    circulant: Annotated[
        int | None, option("V", "No file: paths of Cay[Z_V : support] (Theorem 6.10).")
    ] = None,
    signs: shared.Signs = "+",
    directed: Directed = None,
    circuits: shared.Circuits = False,
    develop: _Develop = False,
    check: _Check = None,
    time_limit: shared.OrderingTime = 60,
    format: _Format = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Decompose a Cayley graph by the rows and by the columns of an array.

    Without a file, --rows and --columns are the lengths of the base cycles or paths.

    \b
    Examples:
      gha decompose array.json
      gha decompose array.json --circuits -o circuits.g
      gha decompose --parts 17 --part-size 4 --rows 4 --columns 8
      gha decompose --circulant 20 --support 1,3,4,7,9 --rows 2,3 --columns 2,1,2
    """
    from gha_cp import graphs
    from gha_cp.graphs.admission import passed
    from gha_cp.graphs.decomposition import SCOPE

    if [file, parts, circulant].count(None) != 2:
        raise InputError("give one of: an array's file, --parts, or --circulant")
    if part_size is not None and parts is None:
        raise InputError("--part-size belongs with --parts")
    request = _OutputChoice(format, output, develop, check)
    if file is None:
        for_files = {"choice": choice, "signs": signs != "+", "directed": directed}
        given = options | {k: x for k, x in (for_files | {"circuits": circuits}).items() if x}
        with progress_display(quiet):
            if parts is not None:
                pair = _multipartite(parts, part_size, given, request)
            elif circulant is not None:
                pair = _circulant(circulant, given, request)
            text = request.rendered(pair)
        emit(text, output)
        return
    loaded = load(file, choice, problem, options, quiet)
    SCOPE.require(loaded.problem)
    request.require_size(loaded.array.group.order * len(loaded.array))
    circuits |= "cycles" in options
    directed = loaded.problem.signed if directed is None else directed
    with refusals(request.format, output), progress_display(quiet):
        array = passed(loaded.verify(time_limit))
        pair = graphs.decompose(array, signs=signs, directed=directed, circuits=circuits)
        text = request.rendered(pair)
    emit(text, output)
    if loaded.problem.cycles and not (circuits or quiet) and set(pair.period) != {1}:
        say("note: --circuits joins these walks into the cycles that the problem asks for")


@with_problem_options()
def embed(
    options: ProblemOptions,
    file: shared.ArrayFile,
    problem: shared.NamedProblem = None,
    choice: shared.Choice = None,
    natural: Annotated[
        bool, switch("--natural", "Only natural orderings, with a direction for each line.")
    ] = False,
    reorder: Annotated[
        bool, switch("--reorder", "Look for orderings even if the file's would do.")
    ] = False,
    develop: _Develop = False,
    check: _Check = None,
    time_limit: shared.OrderingTime = 60,
    seed: shared.Seed = 0,
    format: _Format = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Biembed an array's Cayley graph: the rotation, the faces and the surface.

    Compatible orderings are found if the file has none. Exit status 1 says that none exist.

    \b
    Examples:
      gha embed array.json
      gha embed array.tex --simple any -o surface.graphml
    """
    from gha_cp import graphs
    from gha_cp.graphs.admission import passed
    from gha_cp.graphs.embedding import require_embeddable

    request = _OutputChoice(format, output, develop, check)
    loaded = load(file, choice, problem, options, quiet)
    require_embeddable(loaded.problem)
    request.require_size(loaded.array.group.order * len(loaded.array))
    with refusals(request.format, output), progress_display(quiet) as progress:
        budget = Budget.start(time_limit, seed)
        array, stated = passed(loaded.verify(time_limit)), loaded.problem
        left = max(budget.remaining, _LEAST_SECONDS)
        run: dict[str, Any] = {"seed": seed, "time_limit": left, "progress": progress}
        try:
            embedding = graphs.embed(array, stated, natural=natural, reorder=reorder, **run)
        except graphs.ViolationError as refusal:
            # The file's claims of simplicity describe the array. Only options bind the faces.
            optional = (stated.simple or stated.cycles) and not {"simple", "cycles"} & set(options)
            if refusal.status != "impossible" or not optional:
                raise
            embedding = graphs.embed(array, natural=natural, reorder=reorder, **run)
            progress(f"note: {refusal}; some faces repeat a vertex")
        text = request.rendered(embedding)
    emit(text, output)


def tour(
    skeleton: Annotated[
        str,
        argument(
            "SKELETON",
            'A file, for its filled cells, or a notation such as "H(7;5)", for diagonals.',
        ),
    ],
    choice: shared.Choice = None,
    time_limit: shared.TimeLimit = 60,
    seed: shared.Seed = 0,
    format: shared.TextOrJson = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Find a Crazy Knight's Tour: a direction for each row and each column.

    A step along the row, then along the column, must come to every filled cell. Exit status 1
    says that there is no tour, and its reason counts only the lines that have cells. Blank rows
    in a file are skipped, so write an empty row with zeros.

    \b
    Examples:
      gha tour "H(9;7)"
      gha tour skeleton.csv -o tour.json
    """
    from gha_cp import graphs
    from gha_cp.formats.graphs import render_graph
    from gha_cp.formats.skeleton_files import read_cells

    format = text_or_json(output, format, "a tour")
    cells = read_cells(skeleton, choice)
    with refusals(format, output), progress_display(quiet) as progress:
        found = graphs.tour(cells, seed=seed, time_limit=time_limit, progress=progress)
        text = render_graph(found, format)
    emit(text, output)


def load(
    file: str, choice: int | None, problem: str | None, options: ProblemOptions, quiet: bool
) -> "LoadedArray":
    from gha_cp.formats import read_array

    loaded = read_array(file, choice, problem=problem, **options)
    if loaded.assumed and not quiet:
        say(f"assumed: {' '.join(loaded.assumed)}")
    return loaded


@contextmanager
def refusals(format: str, output: str | None) -> Iterator[None]:
    """Leave with the reason why there is no result, in the output if its format can hold one."""
    from gha_cp.formats.graphs import render_refusal
    from gha_cp.graphs import ViolationError

    try:
        yield
    except ViolationError as refusal:
        if format in ("text", "json"):
            emit(render_refusal(refusal, format), output)
        if format not in ("text", "json") or output not in (None, "-"):
            say(f"{refusal.status}: {refusal}")
        raise typer.Exit(Exit.UNKNOWN if refusal.status == "unknown" else Exit.NO) from None


class _OutputChoice:
    """What to write, checked before any work is done."""

    def __init__(
        self, format: str | None, output: str | None, develop: bool, check: bool | None
    ) -> None:
        from gha_cp.formats.graphs import graph_format

        self.format = graph_format(output, format)
        self.develop = develop
        self.check = check
        require_writable(output)

    def require_size(self, edges: int) -> None:
        from gha_cp.formats.graphs import lists_edges
        from gha_cp.graphs.cayley import require_listable

        if self.develop or self.check or lists_edges(self.format):
            require_listable(edges)
        if self.check is None:
            self.check = edges <= _EDGES_CHECKED_UNASKED

    def rendered(self, result: "DecompositionPair | Embedding") -> str:
        from gha_cp.formats.graphs import render_graph

        return render_graph(result, self.format, develop=self.develop, check=bool(self.check))


def _multipartite(
    parts: int, part_size: int | None, given: ProblemOptions, request: _OutputChoice
) -> "DecompositionPair":
    from gha_cp.solving.decompositions import multipartite_cycles, multipartite_edges

    _require_lengths("--parts", given)
    sizes = parts, 1 if part_size is None else part_size
    request.require_size(multipartite_edges(*sizes))
    return multipartite_cycles(*sizes, **given)


def _circulant(v: int, given: ProblemOptions, request: _OutputChoice) -> "DecompositionPair":
    from gha_cp.solving.decompositions import circulant_edges, circulant_paths

    _require_lengths("--circulant", given, "support")
    request.require_size(circulant_edges(v, given.get("support")))
    return circulant_paths(v, **given)


def _require_lengths(mode: str, given: ProblemOptions, *optional: str) -> None:
    if not given.keys() >= {"rows", "columns"}:
        raise InputError(f"{mode} needs the lengths of the base walks as --rows and --columns")
    if others := sorted(given.keys() - {"rows", "columns", *optional}):
        raise InputError(f"--{others[0].replace('_', '-')} does not go with {mode}")
