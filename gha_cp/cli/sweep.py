"""`gha sweep`."""

import logging
import os
from pathlib import Path
from typing import Annotated, Any

import typer

from gha_cp.base.errors import InputError, quoted
from gha_cp.cli import options as shared
from gha_cp.cli.options import ProblemOptions, argument, option, switch, with_problem_options
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say
from gha_cp.core.properties import option_names


# `--group` is the sweep's own, since it may be repeated.
@with_problem_options(*(name for name in option_names() if name != "group"))
def sweep(
    source: Annotated[
        str | None,
        argument(
            "[FAMILY]",
            'A notation with letters, such as "H(m,n;h,k)", or an experiment\'s TOML file.',
        ),
    ] = None,
    ranges: Annotated[
        list[str] | None, option("LETTER=VALUES", "Such as n=3..30, k=3,5 or m=3..n.", "--range")
    ] = None,
    where: Annotated[list[str] | None, option("FORMULA", 'A constraint, such as "m <= n".')] = None,
    weights: Annotated[
        str | None, option("KIND", "Every weight sequence: ordered, sorted or reordered.")
    ] = None,
    least_weight: Annotated[
        int | None, option("N", "For weights that have no range. Default: 3, or 1 with --weights.")
    ] = None,
    family: Annotated[list[str] | None, option("NAME", "Only this family of the file.")] = None,
    group: Annotated[
        list[str] | None,
        option(
            "GROUP",
            'Repeat it for a list; also Dih{n}, "all groups of order n", or all.',
            "--group",
        ),
    ] = None,
    *,
    options: ProblemOptions,
    store: Annotated[
        str | None, option("FILE", "Default: sweep.db, or NAME.db for NAME.toml.")
    ] = None,
    engine: Annotated[
        str | None, option("NAME", "auto, construction, theorem, search or cp-sat.")
    ] = None,
    time_limit: Annotated[float | None, option("SECONDS", "For each case. Default: 60.")] = None,
    seed: Annotated[int | None, option("N", "For each case. Default: 0.")] = None,
    keep_cells: Annotated[
        int | None, option("N", "Of a larger witness, keep only the hash. Default: 2000.")
    ] = None,
    certify: Annotated[
        bool, switch("--certify", "Store a checked proof where no condition applies.")
    ] = False,
    retry: Annotated[
        bool, switch("--retry", "Run unknown cases again, with a new limit or seed.")
    ] = False,
    workers: shared.Workers = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler.")] = None,
    quiet: shared.Quiet = False,
) -> None:
    """Solve a family of problems into a store. The same command resumes it.

    \b
    Examples:
      gha sweep "H(m,n;h,k)" --range m=3..30 --range n=3..30 --integer --store runs.db
      gha sweep "NH(n;k)" --group "all groups of order 25"
      gha sweep models/archdeacon.toml
      gha sweep models/archdeacon.toml --retry --time-limit 600
    """
    from gha_cp import experiments
    from gha_cp.base.files import is_file

    stated: dict[str, Any] = {
        "ranges": _ranges(ranges or []),
        "where": where or [],
        "weights": weights,
        "least_weight": least_weight,
        "group": group or None,
        **options,
    }
    if source and (source == "-" or source.lower().endswith(".toml") or is_file(source)):
        families = experiments.read_experiment(source, only=family or (), **stated)
        store = store or ("sweep.db" if source == "-" else f"{Path(source).stem}.db")
    elif family:
        raise InputError("--family picks a family of a TOML file, and none is given")
    else:
        families, store = [experiments.Family(source, **stated)], store or "sweep.db"
    require_writable(store)
    if not any(point for member in families for point in member._points()):
        raise InputError("no case meets these ranges and constraints; a range is written n=3..8")
    if scheduler is not None and not os.environ.get("GHA_DEBUG"):
        # Dask logs a traceback for each lost connection, which the sweep reports in one line.
        logging.disable(logging.ERROR)
    with progress_display(quiet) as progress:
        tally = experiments.sweep(
            families,
            store,
            engine=engine,
            time_limit=time_limit,
            seed=seed,
            keep_cells=keep_cells,
            certify=certify or None,
            retry=retry,
            workers=workers,
            scheduler=scheduler,
            progress=None if quiet else progress,
        )
    emit(f"{tally}\n")
    if not quiet:
        earlier = (
            f"; {tally.earlier:,} were there already and did not run again" if tally.earlier else ""
        )
        say(f"the records are in {store}{earlier}")
        if tally.unknown:
            say("to run the unknown cases again, add --retry and a larger --time-limit")
    if tally.crashed:
        listing = f"gha report {store} --where fault --columns problem,reason"
        say(f"some cases crashed, please report it; to list them: {listing}")
        raise typer.Exit(Exit.INTERNAL_ERROR)


def _ranges(texts: list[str]) -> dict[str, str]:
    ranges: dict[str, str] = {}
    for text in texts:
        letter, equals, values = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f"a range is written like n=3..30, not {quoted(text)}")
        if letter in ranges:
            raise InputError(f"{letter} has two ranges; join them, as in {letter}=3..9,20..30")
        ranges[letter] = values
    return ranges
