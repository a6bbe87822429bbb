"""Text as a rectangle of cells, in whichever notation it is."""

import os
import re
from dataclasses import replace
from itertools import islice
from typing import Any

from gha_cp.errors import InputError
from gha_cp.text.cells import looks_like_cell, typewritten
from gha_cp.text.delimited import delimited_tables
from gha_cp.text.documents import no_array
from gha_cp.text.escaping import one_line
from gha_cp.text.files import PathLike, is_file, name_of
from gha_cp.text.latex import is_latex, latex_tables
from gha_cp.text.literals import has_literal, literal_tables
from gha_cp.text.notes import split_notes
from gha_cp.text.tables import Grid, Shape, Table, grid_of
from gha_cp.text.tokens import positive_integer

_MOST_LISTED = 40
_SAMPLED_FIELDS = 200
_CHOSEN = re.compile(r"(.+)#([0-9]{1,9})", re.DOTALL)
# R prints [,1] above a column and [1,] before a row.
_R_LABELS = re.compile(r"\[,[0-9]{1,9}\]|\[[0-9]{1,9},\]")
_NO_ARRAY = re.compile(r'.*: (impossible|unknown)"?\n"?Reason: ')
_ORDERING = re.compile(r"^[> ]*(row|column) ([0-9]{1,9}): [a-z]+ ([0-9, ]+)$", re.MULTILINE)


def split_choice(path: PathLike, choice: object = None) -> tuple[PathLike, int | None]:
    """`paper.tex#3` is the third array of paper.tex, unless a file has that very name."""
    chosen = isinstance(path, str | os.PathLike) and _CHOSEN.fullmatch(os.fspath(path))
    if chosen and not is_file(path):
        path, choice = chosen[1], chosen[2] if choice is None else choice
    return path, None if choice is None else positive_integer(choice, "the choice of an array")


def grid_in(text: str, name: str, choice: int | None = None, shape: Shape | None = None) -> Grid:
    """The expected `shape`, if any, decides whether blank margins are rows and columns."""
    text, notes = split_notes(text, name)
    text = typewritten(text)
    if "[,1]" in text:
        text = _R_LABELS.sub("", text)
    if status := _NO_ARRAY.match(text):
        raise no_array(name, status[1])
    if is_latex(text):
        tables = latex_tables(text, name)
    else:
        tables = literal_tables(text, name) if has_literal(text) else []
        tables = tables or delimited_tables(text, name, shape)
    tables = list(filter(_holds_cells, tables)) or tables
    if not tables:
        if "too large to show" in text:
            raise InputError(f"{name} holds only the summary of an array; write it as JSON")
        raise InputError(f"{name} holds no array" if text.strip() else f"{name} is empty")
    number = _chosen(tables, name, choice)
    stated = _stated(text, tables, number, notes)
    match stated.get("shape"):
        case [int(m), int(n)]:
            shape = m, n
    return replace(grid_of(tables[number], name, shape), stated=stated)


def require_choice_within(choice: int | None, count: int, name: str) -> None:
    if choice is not None and choice > count:
        raise InputError(f"there is no array {choice} in {name}, which holds {count}")


def _holds_cells(table: Table) -> bool:
    """A paper also sets equations and block matrices as arrays."""
    fields = (text for row in table.rows for text in row.fields if text.strip())
    readable = [looks_like_cell(text) for text in islice(fields, _SAMPLED_FIELDS)]
    return 2 * sum(readable) >= len(readable) > 0


def _chosen(tables: list[Table], name: str, choice: int | None) -> int:
    require_choice_within(choice, len(tables), name)
    if choice is not None or len(tables) == 1:
        return (choice or 1) - 1
    listing = [
        f"  {number}: {_outline(table)}" for number, table in enumerate(tables[:_MOST_LISTED], 1)
    ]
    example = "-" if name == name_of("-") else name
    raise InputError(
        f"{name} holds {len(tables)} arrays; choose one by its number, as in {example}#2\n"
        + "\n".join(listing + ["  ..."] * (len(tables) > _MOST_LISTED))
    )


def _outline(table: Table) -> str:
    first = table.rows[0]
    beginning = one_line(", ".join(text.strip()[:20] or "." for text in first.fields[:4]))
    return f"line {first.line}, {len(table.rows)} x {table.width}, beginning {beginning}"


def _stated(
    text: str, tables: list[Table], number: int, notes: dict[int, dict[str, Any]]
) -> dict[str, Any]:
    """The table's note. The text format has a heading above, and orderings and its note below."""
    first, last = tables[number].rows[0].line, tables[number].rows[-1].line
    after = tables[number - 1].rows[-1].line if number else 0
    until = tables[number + 1].rows[0].line if number + 1 < len(tables) else len(text) + 2
    lines = text.split("\n", first)[after:first]
    if not lines[-1].lstrip("> ").startswith("|"):
        return next((notes[line] for line in reversed(notes) if after < line < first), {})
    stated = next((notes[line] for line in notes if last < line < until), {})
    above = (line.strip("> ") for line in reversed(lines[:-1]))
    stated["heading"] = next(filter(None, above), "")
    if "Orderings, " in text:
        orders: dict[str, dict[str, list[int]]] = {"row_orders": {}, "column_orders": {}}
        below = "\n".join(text.split("\n")[last:until])
        for side, line, places in _ORDERING.findall(below):
            order = [positive_integer(x, "a place") - 1 for x in places.replace(",", " ").split()]
            orders[f"{side}_orders"][str(int(line) - 1)] = order
        stated |= orders
    return stated
