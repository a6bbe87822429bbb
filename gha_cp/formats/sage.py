"""The Sage format, which holds data and checks nothing. Entries other than integers are strings."""

from gha_cp.core.array import Side
from gha_cp.formats.documents import flipped_places
from gha_cp.formats.sheets import Sheet, written_rows
from gha_cp.formats.text.statements import PROGRAM, note_lines
from gha_cp.groups import CyclicGroup

# Python reads an encoding from the first two lines, so no text of a user's stands there.
_OPENING = ["# Load this file in Sage. A is the array, with 0 in its empty cells.", "#"]


def sheet_sage(sheet: Sheet) -> str:
    lines = [*_OPENING, *note_lines(sheet.note(with_flips=True), "#")]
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
    for places in flipped_places(sheet.grid).values() if sheet.grid is not None else ():
        lines += ["# A is as the rows read it. The columns read these cells negated."]
        lines += [f"flipped = {list(map(tuple, places))}"]
    if len(members := sheet.members()) > 1:
        m, n = members[0].shape
        block = f"[list(row)[{n} * k:{n} * k + {n}] for row in list(A)[{m} * k:{m} * k + {m}]]"
        lines.append(f"arrays = [{block} for k in range({len(members)})]")
    if sheet.array is not None and sheet.orderings():
        lines += [f"{side}_orders = {getattr(sheet.array, f'{side}_orders')}" for side in Side]
    return "\n".join(lines) + "\n"
