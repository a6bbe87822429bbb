"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from gha_cp.core.properties import PROPERTIES


def option(metavar: str | None, text: str, *names: str, offers: Sequence[str] = ()) -> Any:
    """`offers` is for shell completion."""
    completion = (lambda: list(offers)) if offers else None
    return typer.Option(*names, metavar=metavar, help=text, autocompletion=completion)


def switch(name: str, text: str) -> Any:
    return typer.Option(name, help=text, show_default=False)


def argument(metavar: str, text: str) -> Any:
    return typer.Argument(metavar=metavar, help=text, show_default=False)


Source = Annotated[
    str | None,
    argument(
        "[PROBLEM]",
        'A notation such as "H(15,25;5,3)" or "H_8(4;3)", a TOML file, or - to read one.',
    ),
]
Engine = Annotated[
    str,
    option(
        "NAME",
        "auto, or one of construction, theorem, search, cp-sat alone.",
        offers=("auto", "construction", "theorem", "search", "cp-sat"),
    ),
]
TimeLimit = Annotated[float, option("SECONDS", "When to answer unknown. Compiling is not counted.")]
Seed = Annotated[int, option("N", "The same seed gives the same search.")]
Workers = Annotated[int | None, option("N", "How many cores to use. Default: all of them.")]
Format = Annotated[
    str | None,
    option(
        "NAME",
        "text (default), json, latex, csv, gap or sage.",
        "--format",
        offers=("text", "json", "latex", "csv", "gap", "sage"),
    ),
]
Output = Annotated[
    str | None, option("FILE", "Write here; the ending sets the format.", "--output", "-o")
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
ArrayFile = Annotated[
    str,
    argument(
        "FILE", "JSON, LaTeX, CSV, xlsx, HTML, text or a program's output; - for standard input."
    ),
]
NamedProblem = Annotated[
    str | None,
    argument(
        "[PROBLEM]",
        "A notation or a TOML file. Default: the problem that FILE states, or else inferred.",
    ),
]
Choice = Annotated[
    int | None, option("N", "Which of several arrays in FILE, from 1. FILE#N does the same.")
]
OrderingTime = Annotated[float, option("SECONDS", "How long to look for orderings.")]
Signs = Annotated[
    str, option("SIGNS", "+ for W+, - for W-, or one for each side, as in +-.", "--signs")
]
Circuits = Annotated[bool, switch("--circuits", "Close the walks into C+ or C-.")]
All = Annotated[bool, switch("--all", "List every matrix, one JSON document on each line.")]
EQUIVALENCES = "lines", "negation", "automorphisms", "transposition"
TextOrJson = Annotated[str | None, option("NAME", "text (default) or json.", "--format")]

ProblemOptions = dict[str, Any]

_PARAMETERS = (
    ("rows", "WEIGHTS", "Row weights, such as 5,6,4^8 (4^8 is eight fours)."),
    ("columns", "WEIGHTS", "Column weights."),
    (
        "group",
        "GROUP",
        "Z19, Z3xZ9, Dih25, Dic3, Q8, S4, A5, SmallGroup(16,3), permutation generators, or a "
        "Cayley table's file. Default: cyclic of order 2N/lambda + t.",
    ),
    ("support", "ELEMENTS", "Such as 1..9,12,15; x:3 puts x in three cells. Default: all."),
    ("relative", "T", "The order of the subgroup left out."),
    ("subgroup", "ELEMENTS", "Generators of the subgroup left out, where its order is not enough."),
    ("multiplicity", "LAMBDA", "How often each element is used."),
)


def _problem_options() -> list[tuple[str, str | None, str, tuple[str, ...]]]:
    """The name, the placeholder of the value (none for a switch), the help, and the choices."""
    return [(name, value, text, ()) for name, value, text in _PARAMETERS] + [
        (declared.name, declared.metavar, declared.help, declared.choices)
        for declared in PROPERTIES
        if declared.on_command_line
    ]


def with_problem_options(*only: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the problem options, or only those named, in its parameter `options`.

    That dictionary holds the ones that the user gave, ready for `Problem.parse`.
    """
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None if value else False,
            annotation=Annotated[
                str | None if value else bool,
                option(value, text, "--" + name.replace("_", "-"), offers=choices),
            ],
        )
        for name, value, text, choices in _problem_options()
        if not only or name in only
    ]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            given = {each.name: arguments.pop(each.name) for each in shared}
            options = {name: value for name, value in given.items() if value not in (None, False)}
            command(options=options, **arguments)

        parameters: list[inspect.Parameter] = []
        for parameter in inspect.signature(command).parameters.values():
            keyword = parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            parameters += shared if parameter.name == "options" else [keyword]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
