"""The text format: an array as a mathematician reads it."""

from gha_cp.base import limits
from gha_cp.base.escaping import one_line
from gha_cp.formats.content import FileContent, ordering_lines, with_two_signs, written_rows
from gha_cp.formats.headings import states
from gha_cp.formats.text.statements import member_caption, note_lines
from gha_cp.formats.text.written import WrittenArray

_ROOMY = 100
_WIDEST = 250
_TALLEST = 120
_MOST_NOTE_LINES = 24


def as_text(content: FileContent, whole: bool) -> str:
    """Unless `whole`, what would not fit a screen is summed up or left out."""
    remarks = list(map(one_line, content.remarks))
    if content.grid is None:
        return "\n".join([content.heading, *remarks]).rstrip() + "\n"
    members = content.members()
    (m, n), count = members[0].shape, len(members)
    whole = whole and count * m * n <= limits.GRID_CELLS
    lines = [content.heading, ""]
    if whole or (count * m <= _TALLEST and 2 * n < _WIDEST and all(map(_fits, members))):
        for number, member in enumerate(members, 1):
            lines += [member_caption(number, count)] * (count > 1) + [*_grid_lines(member), ""]
        lines += [*ordering_lines(content.orderings()), *remarks, *_note(content, whole)]
    else:
        lines += [_summary(content.grid), "", *remarks]
    return "\n".join(lines).rstrip() + "\n"


def _fits(grid: WrittenArray) -> bool:
    return sum(_widths(grid)) + grid.shape[1] < _WIDEST


def _widths(grid: WrittenArray) -> list[int]:
    """Numbers get one width throughout. Words vary too much for that."""
    if not isinstance(grid.labels, list):
        least = min(grid.labels.min(initial=0), -grid.labels[grid.flipped].max(initial=0))
        return [max(len(str(x)) for x in (least, grid.labels.max(initial=0)))] * grid.shape[1]
    widths = [1] * grid.shape[1]
    for column, label in zip(grid.columns.tolist(), with_two_signs(grid).labels, strict=True):
        widths[column] = max(widths[column], len(str(label)))
    return widths


def _grid_lines(grid: WrittenArray) -> list[str]:
    widths = _widths(grid)
    margin = " " * (sum(widths) + 3 * len(widths) < _ROOMY)
    bar = f"{margin}|{margin}"
    return [
        f"|{margin}{bar.join(map(str.rjust, fields, widths))}{margin}|"
        for fields in written_rows(with_two_signs(grid), "")
    ]


def _summary(grid: WrittenArray) -> str:
    m, n = grid.shape
    return (
        f"A {m:,} x {n:,} array with {len(grid):,} filled cells, too large to show. "
        "Use -o FILE.json or --format json to get it."
    )


def _note(content: FileContent, whole: bool) -> list[str]:
    """The problem as a comment, where the heading says too little: a table, or given cells."""
    if content.problem is None or states(content.heading, content.problem):
        return []
    note = content.note()
    lines = note_lines({key: note[key] for key in ("problem", "shape")}, "#")
    if whole or len(lines) <= _MOST_NOTE_LINES:
        return ["", *lines]
    return ["The problem is too long to state here in full. Use -o FILE to keep it."]
