"""`gha prove`, and `gha verify` for a theorem."""

import json
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, argument, option, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, saving, say

if TYPE_CHECKING:
    from gha_cp.theorems import Proof

_FORMATS = ("text", "json", "latex", "lean")
_EXITS = {"proved": Exit.YES, "settled": Exit.YES, "fails": Exit.NO, "unknown": Exit.UNKNOWN}


@with_problem_options()
def prove(
    options: ProblemOptions,
    source: Annotated[
        str | None,
        argument(
            "[FAMILY]",
            'A notation with one letter, such as "H(n;14)"; a formula in TOML; or a theorem.',
        ),
    ] = None,
    values: Annotated[
        str | None, option("VALUES", 'Only these values, as "n = 4, 8, ...".', "--for")
    ] = None,
    time_limit: shared.TimeLimit = 600,
    seed: shared.Seed = 0,
    format: Annotated[
        str | None,
        option(
            "NAME",
            "text (default) or json for the verdict; latex or lean for the theorem.",
            "--format",
            offers=_FORMATS,
        ),
    ] = None,
    output: Annotated[
        str | None,
        option(
            "FILE",
            "Write the theorem here: .json, .json.gz, .tex to print it, or .lean.",
            "--output",
            "-o",
        ),
    ] = None,
    quiet: shared.Quiet = False,
) -> None:
    """Settle a family for every value of its parameter, or check a formula for all of them.

    Can be proved: any weights, with --relative, --multiplicity (a fixed number), --arrays, --sum,
    --period, --integer, --shiftable, --alternating, --simple, --cycles, --compatible and
    --skeleton diagonal. The other options are only tried on a formula's first members.

    Exit status: 0 every value is settled, or the formula holds; 1 the formula fails; 3 some values
    are left, or a part of the formula cannot be decided.

    \b
    Examples:
      gha prove "H(3c,5c;5,3)" --integer -o theorem.json
      gha prove "H(n;14)" --simple global
      gha prove "H(n;7)" --simple any --compatible
      gha prove formula.toml --format latex
    """
    from gha_cp import theorems

    if format not in (None, *_FORMATS):
        raise InputError(f"--format cannot be {quoted(format)}; {suggestion(format, _FORMATS)}")
    require_writable(output)
    as_lean = format == "lean" or (format != "latex" and (output or "").lower().endswith(".lean"))
    if as_lean:
        _refuse_before_searching(source, values, options)
    with progress_display(quiet or source == "-") as progress:
        proof = theorems.prove(
            source, values=values, time_limit=time_limit, seed=seed, progress=progress, **options
        )
    as_latex = not as_lean and (format == "latex" or (output or "").lower().endswith(".tex"))
    # A formula's runs can be printed whether or not it holds. A wrong theorem's are not.
    printable = proof.has_theorem or (as_latex and proof._formula is not None)
    to_file = output not in (None, "-")
    if printable and (as_latex or as_lean or output):
        partial = proof.status != "proved" or values is not None
        if as_latex or as_lean or not to_file:
            write = proof.to_latex if as_latex else proof.to_lean if as_lean else proof.to_json
            emit(write(), output, partial=partial)
        else:
            with saving(str(output), partial, honoured=".gz"):
                proof.save(str(output))
        if not to_file:
            raise typer.Exit(_EXITS[proof.status])
    if to_file and not quiet:
        say(f"written to {output}" if printable else f"there is no theorem to write to {output}")
    _leave(proof, format, None)


def _refuse_before_searching(
    source: str | None, values: str | None, options: ProblemOptions
) -> None:
    from gha_cp.theorems.lean import require_expressible
    from gha_cp.theorems.proving import names_a_file
    from gha_cp.theorems.statement import Statement

    if source is None or not names_a_file(source):
        require_expressible(Statement.parse(source, values=values, **options))


def verify_theorem(file: str, asked: bool, format: str, output: str | None, quiet: bool) -> None:
    """If the file is a theorem, check it and leave. `asked`: the user stated a problem too."""
    from gha_cp.theorems.detection import is_theorem_file

    if file.lower().endswith(".toml"):
        raise InputError(f"{file} holds no array; use gha prove for a formula, or gha solve")
    if file == "-" or not is_theorem_file(file):
        return
    if asked:
        raise InputError(f"{file} is a theorem, which states its own problem and takes no options")
    from gha_cp.theorems import check_theorem

    with progress_display(quiet) as progress:
        progress("checking the theorem")
        proof = check_theorem(file)
    _leave(proof, format, output)


def _leave(proof: "Proof", format: str | None, output: str | None) -> NoReturn:
    emit((json.dumps(proof.to_dict()) if format == "json" else str(proof)) + "\n", output)
    raise typer.Exit(_EXITS[proof.status])
