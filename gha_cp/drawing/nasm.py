"""A near alternating sign matrix."""

from typing import TYPE_CHECKING

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.drawing.grid import new_grid, require_array
from gha_cp.drawing.signs import fill_by_sign, signs_of
from gha_cp.drawing.style import DARK, GREY, INK, LIGHT, WARM
from gha_cp.indexing import offsets
from gha_cp.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_DISC_POINTS = 8


def draw_nasm(
    array: Array, problem: Problem | None = None, *, title: str | None = None
) -> "Figure":
    """The signs of any array, as discs strung along their rows and columns."""
    require_array(array)
    signs = signs_of(array, problem)
    grid = new_grid(array.shape, (0.36, 0.36), title)
    if grid.cell < _LEAST_DISC_POINTS:
        fill_by_sign(grid, array, signs)
        return grid.figure
    axes, size = grid.axes, grid.cell
    for side, draw in ((Side.ROW, axes.hlines), (Side.COLUMN, axes.vlines)):
        weights = array.weights(side)
        crossing = array.lines(side.other)[array.natural_order(side)] + 1
        starts = offsets(weights[weights > 0])
        first, last = crossing[starts[:-1]], crossing[starts[1:] - 1]
        draw(np.flatnonzero(weights) + 1, first, last, color="#555555", linewidth=size / 26)
    for sign, face, edge, mark, ink in (
        (1, LIGHT, WARM, "+", INK),
        (-1, DARK, DARK, "_", "white"),
        (0, GREY, INK, "none", INK),
    ):
        x, y = array.columns[signs == sign] + 1, array.rows[signs == sign] + 1
        axes.scatter(
            x, y, (0.66 * size) ** 2, face, edgecolors=edge, linewidths=size / 30, zorder=3
        )
        axes.scatter(x, y, (0.32 * size) ** 2, ink, marker=mark, linewidths=size / 20, zorder=4)
    return grid.figure
