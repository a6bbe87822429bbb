"""A near alternating sign matrix."""

from typing import TYPE_CHECKING, Literal

import numpy as np

from gha_cp.base.indexing import Ints, offsets
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.signs import Signs, signs_of
from gha_cp.core.problem import Problem
from gha_cp.drawing.cell_axes import CellAxes, fill_by_sign, new_cell_axes
from gha_cp.drawing.placement import placement_of
from gha_cp.drawing.style import DARK, GREY, INK, LIGHT, WARM

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_DISC_POINTS = 8


def draw_nasm(
    array: Array, problem: Problem | None = None, *, title: str | None = None
) -> "Figure":
    """The signs of any array, as discs strung along their rows and columns.

    A flipped cell has its row's sign above its column's.

    >>> figure = draw_nasm(Array.from_rows([[1, -1], [-1, 1]], "Z3"), title="A NASM")
    >>> figure.axes[0].get_title()
    'A NASM'
    """
    plot = new_cell_axes(placement_of(array, problem), (0.36, 0.36), title)
    if plot.cell < _LEAST_DISC_POINTS:
        fill_by_sign(plot, array, problem)
        return plot.figure
    places = plot.placement.rows + 1, plot.placement.columns + 1
    for side, draw, (lines, crossing) in (
        (Side.ROW, plot.axes.hlines, places),
        (Side.COLUMN, plot.axes.vlines, places[::-1]),
    ):
        weights, cells = array.weights(side), array.natural_order(side)
        starts = offsets(weights[weights > 0])
        first, last = cells[starts[:-1]], cells[starts[1:] - 1]
        width = plot.cell / 26
        draw(lines[first], crossing[first], crossing[last], color="#555555", linewidth=width)
    signs = signs_of(array, problem)
    _discs(plot, np.setdiff1d(np.arange(len(array)), array.flipped), signs, "full")
    if len(array.flipped):
        _discs(plot, array.flipped, signs, "top")
        _discs(plot, array.flipped, signs_of(array, problem, Side.COLUMN), "bottom")
    return plot.figure


def _discs(
    plot: CellAxes, cells: Ints, signs: Signs, part: Literal["full", "top", "bottom"]
) -> None:
    from matplotlib.markers import MarkerStyle

    size, disc, scatter = plot.cell, MarkerStyle("o", part), plot.axes.scatter
    shift, mark_size = {"full": (0, 0.32), "top": (-0.16, 0.18), "bottom": (0.16, 0.18)}[part]
    for sign, face, edge, mark, ink in (
        (1, LIGHT, WARM, "+", INK),
        (-1, DARK, DARK, "_", "white"),
        (0, GREY, INK, "none", INK),
    ):
        chosen = cells[signs[cells] == sign]
        x, y = plot.placement.columns[chosen] + 1, plot.placement.rows[chosen] + 1
        area, mark_area = (0.66 * size) ** 2, (mark_size * size) ** 2
        scatter(x, y, area, face, marker=disc, edgecolors=edge, linewidths=size / 30, zorder=3)
        scatter(x, y + shift, mark_area, ink, marker=mark, linewidths=size / 20, zorder=4)
