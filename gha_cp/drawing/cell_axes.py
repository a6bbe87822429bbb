"""The frame of a matrix, on which cell (i, j) is centred at x = j + 1, y = i + 1."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.signs import signs_of
from gha_cp.core.problem import Problem
from gha_cp.drawing.figure import new_figure
from gha_cp.drawing.placement import Placement
from gha_cp.drawing.style import DARK, GREY, INK, RULE, put_title

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHORTEST_INCHES = 1.5
_LEAST_RULED_POINTS = 5
_LEAST_NUMBERED_POINTS = 13
_MOST_SQUARES = 20_000
_MOST_PIXELS = 600
_MOST_FRAMES = 2000
_MEANINGS = {-1: (DARK, "negative"), 0: (GREY, "involution"), 1: ("#f8c67e", "positive")}


@dataclass(frozen=True)
class CellAxes:
    figure: "Figure"
    axes: "Axes"
    placement: Placement
    # The size of a cell, in points.
    cell_width: float
    cell_height: float

    @property
    def cell(self) -> float:
        return min(self.cell_width, self.cell_height)

    @property
    def shape(self) -> tuple[int, int]:
        return self.placement.shape

    def fill(self, colours: Any, flipped: Ints | None = None, lower_colours: Any = None) -> None:
        """Paint the cells with an RGBA colour each, and the lower half of a flipped one anew.

        Where cells are tiny, several share a pixel, and only the first colours show.
        """
        from matplotlib.collections import PolyCollection

        (m, n), rows, columns = self.shape, self.placement.rows, self.placement.columns
        if len(rows) <= _MOST_SQUARES and max(m, n) <= _MOST_PIXELS:
            corners = np.array([[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]])
            squares: Any = np.stack([columns, rows], axis=1)[:, None] + corners
            self.axes.add_collection(PolyCollection(squares, facecolors=colours, linewidths=0))
            if flipped is not None and len(flipped):
                halves, lower = squares[flipped, 1:], lower_colours[flipped]
                self.axes.add_collection(PolyCollection(halves, facecolors=lower, linewidths=0))
            return
        height, width = min(m, _MOST_PIXELS), min(n, _MOST_PIXELS)
        pixels = np.ones((height, width, 4))
        pixels[rows * height // m, columns * width // n] = colours
        extent = 0.5, n + 0.5, m + 0.5, 0.5
        self.axes.imshow(pixels, extent=extent, aspect="auto", interpolation="none")

    def below(self, inches: float) -> float:
        """The y, in the axes' own units, of a place that far under the matrix."""
        return -inches * 72 / (self.cell_height * self.shape[0])

    def legend(self, handles: list["Artist"], columns: int) -> None:
        self.axes.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, self.below(0.25)),
            ncols=columns,
            frameon=False,
            fontsize=9,
            handletextpad=0.3,
            columnspacing=1.2,
        )


def new_cell_axes(
    placement: Placement, cell: tuple[float, float], title: str | None, longest: float = 7
) -> CellAxes:
    """Cells get that width and height in inches, unless a side would pass `longest`."""
    m, n = placement.shape
    scale = min(1.0, longest / max(n * cell[0], m * cell[1]))
    width, height = (
        max(count * size * scale, min(count * size, _SHORTEST_INCHES) * (scale < 0.1))
        for count, size in zip((n, m), cell, strict=True)
    )
    figure = new_figure(width, height)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0.5, n + 0.5), ylim=(m + 0.5, 0.5))
    plot = CellAxes(figure, axes, placement, 72 * width / n, 72 * height / m)
    if plot.cell >= _LEAST_RULED_POINTS:
        _rule(plot, slice(1, -1), color=RULE, linewidth=0.5, zorder=1.5)
    if len(placement.tops) == 1:
        _number_lines(plot)
    else:
        axes.set(xticks=[], yticks=[], frame_on=False)
        if len(placement.tops) <= _MOST_FRAMES:
            width = min(0.8, plot.cell / 10)
            _rule(plot, [0, -1], color=INK, linewidth=width, zorder=1.6, clip_on=False)
    put_title(axes, title)
    return plot


def fill_by_sign(plot: CellAxes, array: Array, problem: Problem | None) -> None:
    from matplotlib.colors import to_rgba_array
    from matplotlib.patches import Patch

    colours = to_rgba_array([colour for colour, _ in _MEANINGS.values()])
    in_rows, in_columns = (signs_of(array, problem, side) for side in Side)
    plot.fill(colours[in_rows + 1], array.flipped, colours[in_columns + 1])
    present = np.union1d(in_rows, in_columns)
    used = [_MEANINGS[sign] for sign in (1, -1, 0) if sign in present]
    handles: list[Any] = [Patch(facecolor=colour, label=text) for colour, text in used]
    plot.legend(handles, len(used))


def _rule(plot: CellAxes, chosen: Any, **look: Any) -> None:
    """Draw the chosen ones among the lines that bound each member's rows and columns."""
    (m, n), tops, lefts = plot.placement.member_shape, plot.placement.tops, plot.placement.lefts
    for draw, firsts, count, starts, length in (
        (plot.axes.hlines, tops, m, lefts, n),
        (plot.axes.vlines, lefts, n, tops, m),
    ):
        steps = np.arange(count + 1)[chosen] + 0.5
        ends = starts.repeat(len(steps)) + 0.5
        draw((firsts[:, None] + steps).ravel(), ends, ends + length, **look)


def _number_lines(plot: CellAxes) -> None:
    from matplotlib.ticker import MaxNLocator

    axes, (m, n) = plot.axes, plot.shape
    for axis, count, points in (
        (axes.xaxis, n, plot.cell_width),
        (axes.yaxis, m, plot.cell_height),
    ):
        if points >= _LEAST_NUMBERED_POINTS:
            axis.set_ticks(range(1, count + 1))
        else:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
            axis.set_major_formatter("{x:,.0f}")
    axes.tick_params(length=0, labelsize=7, labelcolor="#666666")
    for spine in axes.spines.values():
        spine.set(color=INK, linewidth=0.8)
