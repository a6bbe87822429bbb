"""The forest of Section 5 on its skeleton."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base import limits
from gha_cp.constructions import skeleton_forest
from gha_cp.constructions.forest import Cell
from gha_cp.core.array import Array
from gha_cp.drawing.cell_axes import new_cell_axes
from gha_cp.drawing.placement import placement_of
from gha_cp.drawing.style import DARK, INK, LIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 200
# In cells: how far aside an edge runs to pass other vertices, and how far short it stops.
_ASIDE = 0.36
_SHORT = 0.19


def draw_forest(array: Array, *, title: str | None = None) -> "Figure":
    """The last cells R of the rows and C of the columns, with arrows toward the roots L.

    >>> figure = draw_forest(Array.from_rows([[1, 1, 0], [0, 1, 1]], "Z2"))
    >>> len(figure.axes[0].patches)  # the arrows
    3
    """
    placement = placement_of(array)
    limits.require_within(max(array.shape), _MOST_LINES, "the longer side of a forest to draw")
    forest, plot = skeleton_forest(array), new_cell_axes(placement, (0.5, 0.5), title)
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch, Patch
    from matplotlib.path import Path

    size, filled = plot.cell, to_rgba("#e4e4e4")
    plot.fill(np.tile(filled, (len(array), 1)))
    vertices = forest.vertices
    for child, parent in forest.edges:
        route = _route(child, parent, vertices)
        arrow = FancyArrowPatch(
            path=Path(route),
            arrowstyle="-|>",
            mutation_scale=size / 4,
            color=INK,
            linewidth=size / 36,
            zorder=2,
        )
        plot.axes.add_patch(arrow)
    handles: list[Any] = [Patch(facecolor=filled, label="filled cell")]
    for cells, marker, face, label in (
        (forest.row_ends - forest.roots, "s", LIGHT, "R: last of its row"),
        (forest.column_ends - forest.roots, "o", "white", "C: last of its column"),
        (forest.roots, "D", DARK, "L: last of both"),
    ):
        look: dict[str, Any] = {"marker": marker, "mfc": face, "mec": INK, "linestyle": ""}
        y, x = np.array(sorted(cells)).reshape(-1, 2).T + 1
        plot.axes.plot(x, y, markersize=0.3 * size, mew=size / 36, zorder=3, **look)
        handles.append(Line2D([], [], markersize=7, label=label, **look))
    plot.legend(handles, 2)
    return plot.figure


def _route(child: Cell, parent: Cell, vertices: frozenset[Cell]) -> Any:
    """Straight if nothing is in the way. Edges that go round merge into one track."""
    start, end = (np.array(cell[::-1]) + 1.0 for cell in (child, parent))
    along = np.sign(end - start)
    rows, columns = (range(a, b + 1) for a, b in zip(child, parent, strict=True))
    if sum((i, j) in vertices for i in rows for j in columns) == 2:
        return np.array([start, end - _SHORT * along])
    aside = along[::-1]
    arrival = aside - along
    corners = start + _ASIDE * (aside + along), end + _ASIDE * arrival
    return np.array([start, *corners, end + 0.6 * _SHORT * arrival])
