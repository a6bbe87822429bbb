"""`gha equivalent`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from gha_cp.base.errors import InputError
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, argument, option, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, text_or_json

if TYPE_CHECKING:
    from gha_cp.classification import ArrayMap
    from gha_cp.core.array import Array

_FILE_HELP = "A file as for gha verify; FILE#N is the N-th array in it."
_VERDICTS = {Exit.YES: "equivalent", Exit.NO: "not equivalent", Exit.UNKNOWN: "unknown"}


@with_problem_options()
def equivalent(
    first: Annotated[str, argument("FIRST", _FILE_HELP)],
    second: Annotated[str, argument("SECOND", _FILE_HELP)],
    options: ProblemOptions,
    up_to: Annotated[
        list[str] | None,
        option(
            "LIST",
            f"Any of {', '.join(shared.EQUIVALENCES)}. Default: lines.",
            offers=shared.EQUIVALENCES,
        ),
    ] = None,
    time_limit: shared.TimeLimit = 60,
    format: shared.TextOrJson = None,
    output: shared.Output = None,
    quiet: shared.Quiet = False,
) -> None:
    """Decide whether two arrays are equivalent, and print a map from the first to the second.

    The arrays are compared as matrices over their group. The problem options only help to read
    the files, but --integer also tells v/2 from -v/2.

    Exit status: 0 equivalent, 1 not equivalent, 3 time ran out.

    \b
    Example:
      gha equivalent a.json b.tex --up-to lines,automorphisms
    """
    from gha_cp.base.version import FORMAT, __version__
    from gha_cp.classification import maps
    from gha_cp.classification.equivalences import names_of, parse_up_to
    from gha_cp.classification.records import IncompleteError

    names = names_of(parse_up_to(",".join(up_to or ["lines"])))
    format = text_or_json(output, format, "a map")
    if first == second == "-":
        raise InputError("only one of the two arrays can come from standard input")
    with progress_display(quiet or "-" in (first, second)) as progress:
        progress("reading")
        one, other, integer = _read_both(first, second, options)
        integer = integer and maps.holds_half(one)
        progress("comparing")
        try:
            found = maps.equivalent(one, other, names, integer=integer, time_limit=time_limit)
            status, reason = Exit.YES, "the map was applied to the first, and gave the second"
            if found is None:
                difference = maps.evident_difference(one, other, names)
                status, reason = Exit.NO, difference or "no map takes the first to the second"
                if integer and not difference:
                    reason += " as integer arrays"
                    if "automorphisms" in names:
                        reason += "; negation is the only automorphism that gives v/2 a sign"
        except IncompleteError as limit:
            found, status, reason = None, Exit.UNKNOWN, str(limit)
    if format == "json":
        document = {
            "format": FORMAT,
            "equivalent": None if status is Exit.UNKNOWN else status is Exit.YES,
            "up_to": list(names),
            "group": one.group.name,
            "reason": reason,
            "map": found and found.to_dict(),
            "version": __version__,
        }
        lines = [json.dumps(document)]
    else:
        heading = f"{_VERDICTS[status]} up to {', '.join(names)}, over {one.group.name}"
        lines = [heading, *(_steps(found, one) if found else [reason])]
    emit("".join(line + "\n" for line in lines), output)
    raise typer.Exit(status)


def _read_both(first: str, second: str, options: ProblemOptions) -> "tuple[Array, Array, bool]":
    """The arrays, and whether the user or both files call them integer arrays."""
    from gha_cp.formats import read_array

    one, other = (read_array(file, **options) for file in (first, second))
    for file, loaded in ((first, one), (second, other)):
        # The array then holds something else than the file does.
        if faults := [fault for fault in loaded._faults if fault.property == "support"]:
            raise InputError(f"{file}: {faults[0]}")
    if one.array.group != other.array.group and (one.assumed or other.assumed):
        # A guessed group must not decide the matter.
        groups = f"{one.array.group.name} and {other.array.group.name}"
        if len(one.array) == len(other.array):
            raise InputError(f"the arrays were read over {groups}; name their group with --group")
    stated = all(each.problem.integer and not each.assumed for each in (one, other))
    return one.array, other.array, bool(options.get("integer", stated))


def _steps(found: "ArrayMap", array: "Array") -> Iterator[str]:
    from gha_cp.groups import CyclicGroup

    yield "From the first to the second:"
    if found.transposed:
        yield "  transpose"
    if found.negated:
        yield "  negate every entry"
    if found.automorphism and isinstance(array.group, CyclicGroup):
        yield f"  multiply every entry by {found.automorphism[1]}"
    elif found.automorphism:
        images = ", ".join(f"{x} -> {y}" for x, y in found.automorphism.items())
        yield f"  apply the automorphism {images}"
    for name, places in (("rows", found.rows), ("columns", found.columns)):
        moved = [f"{old + 1} -> {new + 1}" for old, new in enumerate(places) if old != new]
        yield f"  move the {name} {', '.join(moved)}" if moved else f"  leave the {name} in place"
