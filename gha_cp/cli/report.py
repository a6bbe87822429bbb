"""`gha report`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from gha_cp.base.errors import InputError, quoted
from gha_cp.cli import options as shared
from gha_cp.cli.options import argument, option, switch
from gha_cp.cli.output import Exit, emit, progress_display, require_writable, say

if TYPE_CHECKING:
    from gha_cp.experiments import Record, Store

_MOST_LISTED = 5


def report(
    path: Annotated[str, argument("STORE", "A file that gha sweep wrote.")],
    where: Annotated[
        list[str] | None, option("FORMULA", 'Only these cases, such as "integer and n <= 20".')
    ] = None,
    status: Annotated[str | None, option("NAME", "Only exists, impossible or unknown.")] = None,
    family: Annotated[list[str] | None, option("NAME", "Only this family.")] = None,
    smallest: Annotated[
        int | None, option("N", "Only the N cases with the fewest cells, for each value of --by.")
    ] = None,
    by: Annotated[
        str | None,
        option("FIELDS", "Count the outcomes for each value of these, such as family,k."),
    ] = None,
    columns: Annotated[str | None, option("FIELDS", "What to show of each case.")] = None,
    format: Annotated[
        str | None,
        option(
            "NAME",
            "text (default), csv, markdown or latex; with --witness, an array's.",
            "--format",
        ),
    ] = None,
    output: shared.Output = None,
    picture: Annotated[
        str | None, option("FILE", "Draw an existence map, as .svg, .pdf or .png.", "--map")
    ] = None,
    axes: Annotated[str | None, option("X,Y", "The map's axes. Default: n,m or n,k.")] = None,
    title: Annotated[str | None, option("TEXT", "The map's title.")] = None,
    witness: Annotated[
        str | None, option("CASE", 'Print the array of a case: "H(5;3)", a file, or an id.')
    ] = None,
    extract: Annotated[
        str | None, option("FOLDER", "Write the cases' witnesses and certificates there.")
    ] = None,
    verify: Annotated[bool, switch("--verify", "Check the records again.")] = False,
    quick: Annotated[bool, switch("--quick", "With --verify: solve no case again.")] = False,
    quiet: shared.Quiet = False,
) -> None:
    """Tabulate, draw, extract or re-verify the records of a sweep.

    \b
    Examples:
      gha report runs.db --format csv
      gha report runs.db --by family,k -o summary.md
      gha report runs.db --map map.svg
      gha report runs.db --witness "H(15,25;5,3)" -o array.json
      gha report runs.db --status exists --smallest 3 --extract witnesses
      gha report runs.db --verify
    """
    from gha_cp import experiments
    from gha_cp.base.files import announce_input
    from gha_cp.core.answer import Status
    from gha_cp.core.options import choice
    from gha_cp.experiments.reports.tables import table_format, usual_columns

    jobs = {"--map": picture, "--witness": witness, "--extract": extract, "--verify": verify}
    asked = [flag for flag, value in jobs.items() if value not in (None, False)]
    counting = by is not None and smallest is None
    _refuse_idle_options(
        {
            f"give one of {' and '.join(asked)}": len(asked) > 1,
            "--quick goes with --verify": quick and not verify,
            "--axes and --title go with --map": (axes or title) and picture is None,
            "--columns goes with a table of cases": columns and (asked or counting),
            "without --smallest, --by goes with a table": counting and asked,
            "--map and --extract name their own files": output and (picture or extract),
            "--format goes with a table or --witness": format and asked and witness is None,
        }
    )
    conditions = list(where or [])
    if status is not None:
        conditions.append(f"status == '{choice(Status, status, 'status')}'")
    for target in (output, picture):
        require_writable(target)
    announce_input(path)
    with experiments.Store(path) as store:
        records = experiments.select(
            store, conditions, families=family or (), smallest=smallest, by=by or ()
        )
        if verify:
            _verify(store, records, quick, output, quiet)
        elif witness is not None:
            _print_witness(store, records, witness, format, output)
        elif picture is not None:
            experiments.draw_map(store, records, picture, axes=axes, title=title or "")
        elif extract is not None:
            written = experiments.write_evidence(store, records, extract)
            emit("".join(f"{file}\n" for file in written))
            if not written:
                say("none of these cases has a witness or a certificate")
        else:
            format = table_format(output, format)
            table = (
                experiments.summary_table(store, records, by or ())
                if counting
                else experiments.case_table(store, records, columns or usual_columns(format))
            )
            emit(table.render(format), output)


def _refuse_idle_options(mistakes: dict[str, object]) -> None:
    for message, made in mistakes.items():
        if made:
            raise InputError(message)


def _verify(
    store: "Store", records: Iterable["Record"], quick: bool, output: str | None, quiet: bool
) -> None:
    from gha_cp.base.escaping import one_line
    from gha_cp.experiments import reverify

    with progress_display(quiet) as progress:
        audit = reverify(store, records, quick=quick, progress=progress)
    if not audit.checked and audit.valid:
        raise InputError("no record is selected, so nothing was checked")
    lines = [f"{check}: {count:,}" for check, count in audit.checked.items()]
    lines += [f"invalid: {one_line(fault)}" for fault in audit.faults]
    lines += [f"unknown: {one_line(doubt)}" for doubt in audit.undecided]
    emit(
        "\n".join([*lines, f"faults: {len(audit.faults):,}\n"]),
        output,
        partial=bool(audit.undecided),
    )
    raise typer.Exit(Exit.NO if audit.faults else Exit.UNKNOWN if audit.undecided else Exit.YES)


def _print_witness(
    store: "Store", records: Iterable["Record"], case: str, format: str | None, output: str | None
) -> None:
    from gha_cp.experiments import witness
    from gha_cp.experiments.reports.extraction import UnconfirmedError
    from gha_cp.experiments.reports.selection import named
    from gha_cp.formats.writing import format_for, render

    format = format_for(output, format)
    found = named(records, case)
    if not found:
        raise InputError(f"no selected record of {store.path} is {quoted(case)}")
    if len(found) > 1:
        choices = "; ".join(f"{record.name} (id {record.id})" for record in found[:_MOST_LISTED])
        raise InputError(
            f"several cases are {quoted(case)}, so add --where or give an id: {choices}"
        )
    if (record := found[0]).status != "exists":
        say(f"{record.name} has no witness: it is {record.status} ({record.reason})")
        raise typer.Exit(Exit.NO if record.status == "impossible" else Exit.UNKNOWN)
    try:
        emit(render(witness(store, record), format, whole=output not in (None, "-")), output)
    except UnconfirmedError as doubt:
        say(f"unknown: {doubt}")
        raise typer.Exit(Exit.UNKNOWN) from None
