"""`gha count`, and the `--count` and `--all` of other commands."""

import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import write_file
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, option, switch, with_problem_options
from gha_cp.cli.output import (
    Exit,
    emit,
    progress_display,
    require_writable,
    saving,
    say,
    text_or_json,
)

if TYPE_CHECKING:
    from gha_cp.classification import Representative
    from gha_cp.core.answer import Answer, Count
    from gha_cp.core.problem import Problem

# What is counted: one of them, and several.
_Nouns = tuple[str, str]
_MATRICES, _CLASSES = ("matrix", "matrices"), ("class", "classes")
_BIEMBEDDINGS = "biembedding", "biembeddings"
_EVIDENCE = {
    "conditions": "a proved condition",
    "enumeration": "a complete enumeration, with no checked proof",
    "cp-sat": "CP-SAT's word on a complete model, with no checked proof",
}


@with_problem_options()
def count(
    options: ProblemOptions,
    source: shared.Source = None,
    up_to: Annotated[
        list[str] | None,
        option(
            "LIST",
            f"Count classes under any of {', '.join(shared.EQUIVALENCES)}.",
            offers=shared.EQUIVALENCES,
        ),
    ] = None,
    biembeddings: Annotated[
        bool, switch("--biembeddings", "Count biembeddings, up to automorphisms and mirror image.")
    ] = False,
    every: Annotated[
        bool, switch("--all", "List every matrix, or one array of each class, as JSON Lines.")
    ] = False,
    engine: Annotated[
        str,
        option(
            "NAME",
            "auto, or one of enumeration, cp-sat alone.",
            offers=("auto", "enumeration", "cp-sat"),
        ),
    ] = "auto",
    time_limit: Annotated[float, option("SECONDS", "When to settle for a lower bound.")] = 60,
    seed: Annotated[int, option("N", "Has no effect on a count.")] = 0,
    workers: Annotated[int | None, option("N", "Has no effect: a count uses one core.")] = None,
    format: shared.TextOrJson = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Count the matrices that solve a problem, or their classes, or list them.

    Exit status: 0 there are some, 1 there are none, 3 a limit ran out first.

    \b
    Examples:
      gha count "H(3;3)"
      gha count "H(4;3)" --integer --all > arrays.jsonl
      gha count "H(5;3)" --up-to lines,automorphisms --all
      gha count "H(5;3)" --biembeddings
    """
    from gha_cp.core.problem import Problem

    if biembeddings and up_to:
        raise InputError("--biembeddings counts up to automorphisms and mirror image; drop --up-to")
    problem = Problem.parse(source, **options)
    run: dict[str, Any] = {"engine": engine, "time_limit": time_limit}
    if up_to:
        run["up_to"] = ",".join(up_to)
    nouns = _BIEMBEDDINGS if biembeddings else _CLASSES if up_to else _MATRICES
    print_counted(problem, every, run, format, output, quiet, nouns)


def print_counted(
    problem: "Problem",
    every: bool,
    run: dict[str, Any],
    format: str | None,
    output: str | None,
    quiet: bool,
    nouns: _Nouns = _MATRICES,
) -> NoReturn:
    """Print `every` one of what the nouns name, or else their number."""
    from gha_cp.classification import biembeddings, classes, count_biembeddings, count_classes
    from gha_cp.solving.counting import answers, count

    functions: dict[_Nouns, tuple[Callable[..., Any], Callable[..., Any]]] = {
        _MATRICES: (answers, count),
        _CLASSES: (classes, count_classes),
        _BIEMBEDDINGS: (biembeddings, count_biembeddings),
    }
    lister, counter = functions[nouns]
    if every:
        _print_each(problem, partial(lister, **run), nouns, format, output, quiet)
    format = text_or_json(output, format, "a count")
    with progress_display(quiet) as progress:
        counted = counter(problem, progress=progress, **run)
    lines = [counted.to_json()] if format == "json" else _described(counted)
    emit("".join(line + "\n" for line in lines), output)
    _leave(counted.count, counted.complete)


def _described(counted: "Count") -> Iterator[str]:
    from gha_cp.classification import BiembeddingCount, ClassCount

    nouns, up_to, members = _MATRICES, "", ""
    if isinstance(counted, ClassCount):
        nouns, up_to = _CLASSES, f" up to {', '.join(counted.up_to)}"
        members = _amount(counted.matrices, _MATRICES)
    elif isinstance(counted, BiembeddingCount):
        nouns, up_to = _BIEMBEDDINGS, " up to automorphisms and mirror image"
        members = f"{counted.rotations} rotations"
    yield f"{counted.problem}: {_in_words(counted.count, counted.complete, nouns, up_to)}"
    yield counted.reason
    if isinstance(counted, ClassCount | BiembeddingCount):
        if counted.count:
            orders = (f"{number} of order {order}" for order, number in counted.stabilisers.items())
            yield f"Stabilisers: {', '.join(orders)}"
        if counted.count and counted.complete:
            yield f"Checked: the sizes of the classes add up to {members}"
        if isinstance(counted, BiembeddingCount) and counted.count and counted.complete:
            yield f"With mirror images apart: {counted.oriented}"
        yield from (f"Note: {note}" for note in counted.notes)
    if counted.evidence and counted.method:
        yield f"Evidence: {counted.evidence} ({_EVIDENCE[counted.method]})"


def _print_each(
    problem: "Problem",
    work: Callable[..., "Generator[Answer | Representative, None, None]"],
    nouns: _Nouns,
    format: str | None,
    output: str | None,
    quiet: bool,
) -> NoReturn:
    from gha_cp.solving.counting import IncompleteError

    if format not in (None, "json", "jsonl"):
        raise InputError(f"--all writes JSON Lines, not {quoted(format)}")
    require_writable(output)
    listed, shortfall, notes = 0, "", tuple[str, ...]()
    with (
        _line_writer(output, lambda: bool(shortfall)) as write,
        progress_display(quiet) as progress,
    ):
        try:
            with closing(work(problem, progress=progress)) as each:
                for found in each:
                    write(found.to_json() + "\n")
                    listed, notes = listed + 1, getattr(found, "notes", ())
        except IncompleteError as limit:
            shortfall = f"; {limit}"
    if not quiet:
        for note in notes:
            say(f"note: {note}")
    if shortfall or not quiet:
        say(f"{problem}: {_in_words(listed, not shortfall, nouns)}{shortfall}")
    _leave(listed, not shortfall)


@contextmanager
def _line_writer(
    output: str | None, is_partial: Callable[[], bool]
) -> Iterator[Callable[[str], object]]:
    """Standard output gets each line at once. A file is replaced whole, at the end."""
    if output is None or output == "-":
        yield emit
        return
    try:
        with tempfile.TemporaryFile() as held:
            yield lambda line: held.write(line.encode())
            held.seek(0)
            with saving(output, is_partial()):
                write_file(output, held)
    except OSError as error:
        raise InputError(f"cannot hold the lines for {output}: {error.strerror}") from None


def _amount(number: int, nouns: _Nouns) -> str:
    return f"{number} {nouns[number != 1]}"


def _in_words(number: int, complete: bool, nouns: _Nouns, up_to: str = "") -> str:
    amount = _amount(number, nouns) + up_to
    return f"{amount} (complete)" if complete else f"at least {amount} (incomplete)"


def _leave(number: int, complete: bool) -> NoReturn:
    raise typer.Exit(Exit.UNKNOWN if not complete else Exit.YES if number else Exit.NO)
