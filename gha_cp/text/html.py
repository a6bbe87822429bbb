"""Arrays as HTML tables, for Jupyter."""

from collections.abc import Callable, Sequence
from html import escape

from gha_cp.indexing import Ints

_MOST_CELLS = 10_000
_CELL = '<td style="border:1px solid #999;min-width:2em;text-align:right">{}</td>'


def html_table(
    shape: tuple[int, int],
    rows: Ints,
    columns: Ints,
    labels: Callable[[], Sequence[object]],
    summary: str,
) -> str:
    """The table, or the summary alone when the table would be too large to read."""
    if shape[0] * shape[1] > _MOST_CELLS:
        return f"<p>{escape(summary)}</p>"
    grid = [[""] * shape[1] for _ in range(shape[0])]
    for i, j, label in zip(rows.tolist(), columns.tolist(), labels(), strict=True):
        grid[i][j] = escape(str(label))
    body = "".join(f"<tr>{''.join(map(_CELL.format, line))}</tr>" for line in grid)
    return f'<table style="border-collapse:collapse">{body}</table>'
