"""Where one table holds several arrays, side by side or one above another."""

from dataclasses import replace
from itertools import groupby, pairwise

from gha_cp.formats.text.margins import is_title
from gha_cp.formats.text.tables import Row, Shape, Table, used_width

_SIGNS = frozenset(["1", "+"])


def parts_of(table: Table, shape: Shape | None) -> list[Table]:
    """A table that has the expected shape, or that the file describes, stays whole."""
    if table.stated or table.fault or table.shape == shape:
        return [table]
    return [
        part
        for strip in _between_captions(table, shape)
        for piece in _between_interruptions(strip)
        for part in _side_by_side(piece, shape)
    ]


def _between_captions(table: Table, shape: Shape | None) -> list[Table]:
    """Blank rows and titles part the arrays of a table in markup."""
    if shape and len(table.rows) - shape[0] in (0, 1):
        return [table]

    def is_caption(row: Row) -> bool:
        return not used_width(row.fields) or is_title(row.fields)

    strips = [list(rows) for caption, rows in groupby(table.rows, is_caption) if not caption]
    return _as_tables(table, strips) if strips[1:] and min(map(len, strips)) > 1 else [table]


def _between_interruptions(table: Table) -> list[Table]:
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


def _as_tables(table: Table, strips: list[list[Row]]) -> list[Table]:
    return [replace(table, rows=rows, extent=None, remarks=[*table.remarks]) for rows in strips]


def _side_by_side(table: Table, shape: Shape | None) -> list[Table]:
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


def _part(table: Table, start: int, stop: int) -> Table:
    rows = [Row(row.line, row.fields[start:stop]) for row in table.rows]
    used = [i for i, row in enumerate(rows) if used_width(row.fields)]
    remark = f"A gap parts it from the array beside it; it has fields {start + 1}-{stop}."
    return replace(
        table, rows=rows[used[0] : used[-1] + 1], extent=None, remarks=[*table.remarks, remark]
    )
