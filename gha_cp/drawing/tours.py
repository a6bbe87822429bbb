"""A Crazy Knight's Tour on its skeleton."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.drawing.cell_axes import new_cell_axes
from gha_cp.drawing.placement import placement_of
from gha_cp.drawing.style import DARK, INK, LIGHT, PLAIN, WARM
from gha_cp.graphs import Tour

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NUMBERS, _MOST_ARROWS = 4000, 600
_LEAST_POINTS = 3


def draw_tour(tour: Tour, *, title: str | None = None) -> "Figure":
    """The cells, numbered and shaded in the order of the visit, and an arrow beside each line.

    >>> from gha_cp.graphs import tour
    >>> len(draw_tour(tour("H(5;3)")).axes[0].texts)
    15
    """
    if not isinstance(tour, Tour):
        raise InputError(f"draw_tour takes what tour returns, not {quoted(tour)}")
    array = tour.array
    plot = new_cell_axes(placement_of(array), (0.42, 0.42), title)
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.transforms import offset_copy

    lateness = array.entries / len(array)
    plot.fill(LinearSegmentedColormap.from_list("visit", [LIGHT, DARK])(lateness))
    points = min(11, 1.3 * plot.cell / len(str(len(array))), 0.6 * plot.cell)
    if points >= _LEAST_POINTS and len(array) <= _MOST_NUMBERS:
        look: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": points, **PLAIN}
        for i, j, number, late in zip(
            array.rows, array.columns, array.entries, lateness, strict=True
        ):
            plot.axes.text(j + 1, i + 1, str(number), color="white" if late > 0.55 else INK, **look)
    size = float(np.clip(0.4 * plot.cell, 2.5, 8))
    n, gap = array.shape[1], 2 + size / 2
    aside = offset_copy(plot.axes.transData, plot.figure, x=gap, units="points")
    above = offset_copy(plot.axes.transData, plot.figure, y=gap, units="points")
    for directions, markers, shift in ((tour.rows, "><", aside), (tour.columns, "v^", above)):
        for way, marker, colour in zip((1, -1), markers, (DARK, WARM), strict=True):
            lines = 1.0 + np.flatnonzero(np.array(directions) == way)
            # Of arrows that would cover each other, one is drawn.
            lines = lines[np.unique(lines * _MOST_ARROWS // len(directions), return_index=True)[1]]
            edge = np.full(len(lines), n + 0.5 if shift is aside else 0.5)
            places = (edge, lines) if shift is aside else (lines, edge)
            if len(lines):
                arrows: dict[str, Any] = {"ms": size, "mew": 0, "color": colour, "clip_on": False}
                plot.axes.plot(*places, marker, transform=shift, **arrows)
    if title:
        plot.axes.set_title(plot.axes.get_title(), fontsize=11, color=INK, pad=10 + size, **PLAIN)
    return plot.figure
