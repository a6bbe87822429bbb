"""The Sage format. Entries other than integers are strings."""

from gha_cp.array import Side
from gha_cp.formats.sheets import Sheet, written_rows
from gha_cp.groups import CyclicGroup
from gha_cp.text.notes import PROGRAM, note_lines

# Python reads an encoding from the first two lines, so no text of a user's stands there.
_OPENING = ["# Load this file in Sage. A is the array, with 0 in its empty cells.", "#"]


def sheet_sage(sheet: Sheet) -> str:
    lines = [*_OPENING, *note_lines(sheet.note(), "#")]
    if sheet.grid is None:
        lines.append("A = None")
    else:
        words = isinstance(sheet.grid.labels, list)
        lines.append("A = [" if words else "A = matrix(ZZ, [")
        lines += [f"    [{', '.join(fields)}]," for fields in written_rows(sheet.grid, "0", ascii)]
        lines.append("]" if words else "])")
    lines += [f"# {PROGRAM}", f"title = {sheet.heading!a}", f"remarks = {sheet.remarks!a}"]
    if sheet.problem is not None and isinstance(sheet.problem.group, CyclicGroup):
        lines.append(f"G = Integers({sheet.problem.group.order})")
    if sheet.array is not None and sheet.orderings():
        lines += [f"{side}_orders = {getattr(sheet.array, f'{side}_orders')}" for side in Side]
    return "\n".join(lines) + "\n"
