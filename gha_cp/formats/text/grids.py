"""The arrays in a file of any form, and the choice of one."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file, name_of
from gha_cp.base.tokens import positive_integer
from gha_cp.formats.text.doubts import doubts, lines_in_words, listed, outline
from gha_cp.formats.text.forms import tables_in
from gha_cp.formats.text.forms.foreign_json import json_tables
from gha_cp.formats.text.margins import is_title
from gha_cp.formats.text.statements import Statements
from gha_cp.formats.text.tables import RawTable, Request, Row, Shape, used_width
from gha_cp.formats.text.transcripts import as_printed, without_prefixes
from gha_cp.formats.text.written import (
    WrittenArray,
    down_the_diagonal,
    with_listed_flips,
    written_array,
)

# The number of an array, from 1, or the numbers of the arrays of a set.
Choice = int | range

_MOST_LISTED = 40
_CHOSEN = re.compile(r"(.+)#([0-9]{1,9}(?:-[0-9]{1,9})?)", re.DOTALL)
_SEVERAL = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_SIGNS = frozenset(["1", "+"])


def split_choice(path: PathLike, choice: object = None) -> tuple[PathLike, Choice | None]:
    """`a.tex#3` is an array of a.tex and `a.tex#2-3` a set, unless a file has that name."""
    chosen = isinstance(path, str | os.PathLike) and _CHOSEN.fullmatch(os.fspath(path))
    if chosen and not is_file(path):
        path, choice = chosen[1], chosen[2] if choice is None else choice
    if isinstance(choice, str) and (ends := _SEVERAL.fullmatch(choice)):
        choice = range(int(ends[1]), int(ends[2]) + 1)
    if isinstance(choice, range):
        if choice.step != 1 or not 1 <= choice.start < choice.stop <= 10**9:
            span = quoted(choice.start), quoted(choice.stop - 1)
            raise InputError(f"cannot choose arrays {'-'.join(span)}: they count up from 1, by 1")
        return path, choice if choice[1:] else choice.start
    return path, None if choice is None else positive_integer(choice, "the choice of an array")


def grid_in(
    content: str | bytes,
    name: str,
    choice: Choice | None = None,
    shape: Shape | None = None,
    *,
    tuples: bool = False,
    arrays: int = 1,
) -> WrittenArray:
    """The one array in the content, or the chosen ones as a set.

    The expected `shape`, if any, decides whether margins are rows and columns. `tuples` lets a
    bracketed list be an entry. A file with just as many arrays as `arrays` asks for is one set.

    >>> written = grid_in("A =\\n  1 -2\\n  3  .\\n", "the text")
    >>> written.shape, written.label_list(), written.source
    ((2, 2), [1, -2, 3], 'lines 2-3 of the text')
    """
    request = Request(name, shape, tuples)
    if isinstance(choice, range):
        if arrays not in (1, len(choice)):
            raise InputError(f"{len(choice)} arrays of {name} are chosen for a set of {arrays}")
        arrays = len(choice)
    member_shape = shape and (shape[0] // arrays, shape[1] // arrays)
    tables, text = _tables(content, request._replace(shape=member_shape))
    if shape != member_shape and len(listed(tables)) != arrays and not isinstance(choice, range):
        tables, text = _tables(content, request)
    found = listed(tables)
    if not found:
        empty = isinstance(content, str) and not content.strip()
        raise InputError(f"{name} is empty" if empty else f"{name} holds no array")
    sets = _sets(found, name)
    if choice is None and 1 < arrays == len(found):
        sets = [found]
    require_choice_within(choice, len(sets), name)
    if choice is None and len(sets) > 1:
        raise several_arrays(name, len(sets), [outline(x[0]) for x in sets[:_MOST_LISTED]])
    if isinstance(choice, range):
        members = [table for number in choice for table in sets[number - 1]]
        written = as_set(
            [_written([x], request._replace(shape=member_shape)) for x in members], name
        )
        chosen = f"arrays {choice[0]}-{choice[-1]}"
    else:
        members = sets[(choice or 1) - 1]
        written, chosen = _written(members, request), f"array {choice}"
    place, extent = members[0].place, (members[0].lines[0], members[-1].lines[1])
    source = f"{place or lines_in_words(extent)} of {name}"
    if place and len(members) > 1:
        source = f"{place} to {members[-1].place} of {name}"
    return replace(
        written,
        remarks=(*written.remarks, *doubts(text, tables, found)),
        source=source + f" ({chosen} of {len(sets)})" * (len(sets) > 1),
        extent=None if place else extent,
        lines=() if place else written.lines,
    )


def as_set(members: list[WrittenArray], name: str) -> WrittenArray:
    """Arrays that the user puts together. What the file says of each is not said of the set."""
    flipped = [with_listed_flips(member, member.stated.get("flipped")) for member in members]
    return replace(down_the_diagonal(flipped, name), stated={"problem": {"arrays": len(members)}})


def require_choice_within(choice: Choice | None, count: int, name: str) -> None:
    last = choice[-1] if isinstance(choice, range) else choice
    if last is not None and last > count:
        raise InputError(f"there is no array {last} in {name}, which holds {count}")


def several_arrays(name: str, count: int, outlines: list[str]) -> InputError:
    listing = [f"  {number}: {text}" for number, text in enumerate(outlines, 1)]
    example = "-" if name == name_of("-") else name
    return InputError(
        f"{name} holds {count} arrays; choose one by its number, as in {example}#2, "
        f"or a set, as in {example}#1-2\n"
        + "\n".join(listing + ["  ..."] * (count > len(outlines)))
    )


def _tables(content: str | bytes, request: Request) -> tuple[list[RawTable], str]:
    """Every table, and the text whose lines must be accounted for, where there are lines."""
    if isinstance(content, bytes):
        from gha_cp.formats.text.forms.workbook import workbook_tables

        tables, text = workbook_tables(content, request), ""
    elif (structured := json_tables(content, request)) is not None:
        tables, text = structured, ""
    else:
        statements = Statements(content, request.name)
        tuples = request.tuples or bool(statements.notes)
        tables, text = _text_tables(as_printed(statements.rest), request._replace(tuples=tuples))
        statements.attach(listed(tables))
    return [part for table in tables for part in _parts_of(table, request.shape)], text


def _text_tables(text: str, request: Request) -> tuple[list[RawTable], str]:
    """An array in comments is read only if there is no other, which it might be a draft of."""
    tables = tables_in(text, request)
    if not _has_array(tables) and (bare := without_prefixes(text)) != text:
        with suppress(InputError):
            hidden = tables_in(bare, request)
            if _has_array(hidden):
                for table in hidden:
                    table.remarks.append("The marks or words that begin its lines are left out.")
                return hidden, bare
    return tables, text


def _has_array(tables: list[RawTable]) -> bool:
    return any(not table.aside and table.holds_cells() for table in tables)


def _sets(tables: list[RawTable], name: str) -> list[list[RawTable]]:
    """Each table alone, but for those that the file itself numbers as the arrays of a set."""
    sets, start = [], 0
    while start < len(tables):
        count = tables[start].stated.get("member", (1, 1))[1]
        members = tables[start : start + max(count, 1)]
        numbers = [table.stated.get("member", (1, 1)) for table in members]
        if numbers != [(k, count) for k in range(1, len(members) + 1)] or len(members) != count:
            line = tables[start].rows[0].line
            raise InputError(f"{name}, line {line}: some arrays of this set of {count} are missing")
        sets.append(members)
        start += count
    return sets


def _written(members: list[RawTable], request: Request) -> WrittenArray:
    stated = {key: value for table in members for key, value in table.stated.items()}
    match stated.get("shape", request.shape):
        case [int(m), int(n)]:
            request = request._replace(shape=(m // len(members), n // len(members)))
    arrays = [
        written_array(
            table, request._replace(shape=table.shape) if "heading" in stated else request
        )
        for table in members
    ]
    written = down_the_diagonal(arrays, request.name) if arrays[1:] else arrays[0]
    return replace(written, stated=stated)


def _parts_of(table: RawTable, shape: Shape | None) -> list[RawTable]:
    """The arrays that one table holds, side by side or one above another.

    A table that has the expected shape, or that the file describes, stays whole.
    """
    if table.stated or table.fault or table.shape == shape:
        return [table]
    return [
        part
        for strip in _between_captions(table, shape)
        for piece in _between_interruptions(strip)
        for part in _side_by_side(piece, shape)
    ]


def _between_captions(table: RawTable, shape: Shape | None) -> list[RawTable]:
    """Blank rows and titles part the arrays of a table in markup."""
    if shape and len(table.rows) - shape[0] in (0, 1):
        return [table]

    def is_caption(row: Row) -> bool:
        return not used_width(row.fields) or is_title(row.fields)

    strips = [list(rows) for caption, rows in groupby(table.rows, is_caption) if not caption]
    return _as_tables(table, strips) if strips[1:] and min(map(len, strips)) > 1 else [table]


def _between_interruptions(table: RawTable) -> list[RawTable]:
    """A rule or a comment may just mark blocks. It parts only arrays with the same entries."""
    steps = [below.line - above.line for above, below in pairwise(table.rows)]
    usual = min(steps, default=0)
    ends = [0, *(i for i, step in enumerate(steps, 1) if step > usual), len(table.rows)]
    strips = [table.rows[start:end] for start, end in pairwise(ends)]
    if len(strips) < 2 or len(set(map(len, strips))) > 1 or len(strips[0]) < 3:
        return [table]
    first, *others = map(_sizes, strips)
    if first <= _SIGNS and len(strips[0]) != table.width:
        return [table]
    alike = all(4 * len(first & sizes) >= 3 * len(first | sizes) for sizes in others)
    return _as_tables(table, strips) if alike else [table]


def _sizes(rows: list[Row]) -> set[str]:
    return {text.strip(" -") for row in rows for text in row.fields} - {"", "0", "."}


def _as_tables(table: RawTable, strips: list[list[Row]]) -> list[RawTable]:
    return [replace(table, rows=rows, extent=None, remarks=[*table.remarks]) for rows in strips]


def _side_by_side(table: RawTable, shape: Shape | None) -> list[RawTable]:
    """Blank columns part them."""
    blank = set(range(table.width))
    for row in table.rows:
        blank = {j for j in blank if j >= len(row.fields) or not row.fields[j].strip()}
        if not blank:
            return [table]
    runs = [list(run) for _, run in groupby(range(table.width), blank.__contains__)]
    parts = [run for run in runs if run[0] not in blank]
    if len(parts) < 2 or min(map(len, parts)) < 2:
        return [table]
    if shape and len(table.rows) >= shape[0] and parts[-1][-1] < shape[1] <= table.width:
        return [table]
    return [_part(table, run[0], run[-1] + 1) for run in parts]


def _part(table: RawTable, start: int, stop: int) -> RawTable:
    rows = [Row(row.line, row.fields[start:stop]) for row in table.rows]
    used = [i for i, row in enumerate(rows) if used_width(row.fields)]
    remark = f"A gap parts it from the array beside it; it has fields {start + 1}-{stop}."
    return replace(
        table, rows=rows[used[0] : used[-1] + 1], extent=None, remarks=[*table.remarks, remark]
    )
