"""The Sage format, which holds data and checks nothing. Entries other than integers are strings."""

from gha_cp.core.array import Side
from gha_cp.formats.content import FileContent, written_rows
from gha_cp.formats.documents import flipped_places
from gha_cp.formats.text.statements import PROGRAM, note_lines
from gha_cp.groups import CyclicGroup

# Python reads an encoding from the first two lines, so no text of a user's stands there.
_OPENING = ["# Load this file in Sage. A is the array, with 0 in its empty cells.", "#"]


def as_sage(content: FileContent) -> str:
    lines = [*_OPENING, *note_lines(content.note(with_flips=True), "#")]
    if content.grid is None:
        lines.append("A = None")
    else:
        words = isinstance(content.grid.labels, list)
        lines.append("A = [" if words else "A = matrix(ZZ, [")
        lines += [
            f"    [{', '.join(fields)}]," for fields in written_rows(content.grid, "0", ascii)
        ]
        lines.append("]" if words else "])")
    lines += [f"# {PROGRAM}", f"title = {content.heading!a}", f"remarks = {content.remarks!a}"]
    if content.problem is not None and isinstance(content.problem.group, CyclicGroup):
        lines.append(f"G = Integers({content.problem.group.order})")
    for places in flipped_places(content.grid).values() if content.grid is not None else ():
        lines += ["# A is as the rows read it. The columns read these cells negated."]
        lines += [f"flipped = {list(map(tuple, places))}"]
    if len(members := content.members()) > 1:
        m, n = members[0].shape
        block = f"[list(row)[{n} * k:{n} * k + {n}] for row in list(A)[{m} * k:{m} * k + {m}]]"
        lines.append(f"arrays = [{block} for k in range({len(members)})]")
    if content.array is not None and content.orderings():
        lines += [f"{side}_orders = {getattr(content.array, f'{side}_orders')}" for side in Side]
    return "\n".join(lines) + "\n"
