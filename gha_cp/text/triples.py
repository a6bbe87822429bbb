"""A sparse matrix that is written as a row, a column and an entry on each line."""

import re

from gha_cp import limits
from gha_cp.text.tables import Request, Row

_PLACE = re.compile(r"[ \"]*\(? *([0-9]{1,8})[ \"]*,[ \"]*([0-9]{1,8}) *\)?[ \"]*")
# With fewer lines, an array of 0 and 1 could pass for such a list.
_LEAST_CELLS = 5


def spread_out(rows: list[Row], request: Request, remarks: list[str]) -> list[Row] | None:
    """The matrix, if each line names a new cell and no row or column is left without one."""
    width = len(rows[0].fields)
    if len(rows) < _LEAST_CELLS or width not in (2, 3) or request.shape == (len(rows), width):
        return None
    sizes = rows[0] if _gives_sizes(rows) else None
    rows = rows[bool(sizes) :]
    cells: dict[tuple[int, int], Row] = {}
    for row in rows:
        if not (place := _PLACE.fullmatch(",".join(row.fields[:-1]))):
            return None
        cells[int(place[1]), int(place[2])] = row
    used = [{place[side] for place in cells} for side in (0, 1)]
    base, (m, n) = min(used[0]), map(len, used)
    counted = all(lines == set(range(base, base + len(lines))) for lines in used)
    if len(cells) <= max(m, n):
        return None
    if not counted or base > 1 or len(cells) < len(rows):
        if 2 * max(m, n) <= len(cells):
            remarks.append("Each line is a row, though it could be a row, a column and an entry.")
        return None
    limits.require_within(m * n, limits.GRID_CELLS, f"the size of the grid in {request.name}")
    lines = {i - base: row.line for (i, _), row in reversed(cells.items())}
    spread = [Row(lines[i], [""] * n) for i in range(m)]
    for (i, j), row in cells.items():
        spread[i - base].fields[j - base] = row.fields[-1]
    remarks.append(f"Each line is a cell: its row, its column (both from {base}) and its entry.")
    remarks += [f"Line {sizes.line} gives the size."] if sizes else []
    return spread


def _gives_sizes(rows: list[Row]) -> bool:
    """Matrix Market begins with the numbers of rows, of columns and of cells."""
    if rows[0].fields[2:] != [str(len(rows) - 1)]:
        return False
    used = ({row.fields[side] for row in rows[1:] if row.fields[1:]} for side in (0, 1))
    return rows[0].fields[:2] == [str(len(lines)) for lines in used]
