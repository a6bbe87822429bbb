"""The frame of a matrix, on which cell (i, j) is centred at x = j + 1, y = i + 1."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.array import Array
from gha_cp.drawing.figure import new_figure
from gha_cp.drawing.style import INK, RULE, put_title
from gha_cp.errors import InputError, quoted
from gha_cp.indexing import Ints

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHORTEST_INCHES = 1.5
_LEAST_RULED_POINTS = 5
_LEAST_NUMBERED_POINTS = 13
_MOST_SQUARES = 20_000
_MOST_PIXELS = 600


@dataclass(frozen=True)
class Grid:
    figure: "Figure"
    axes: "Axes"
    shape: tuple[int, int]
    # The size of a cell, in points.
    cell_width: float
    cell_height: float

    @property
    def cell(self) -> float:
        return min(self.cell_width, self.cell_height)

    def fill(self, rows: Ints, columns: Ints, colours: Any) -> None:
        """Paint cells with an RGBA colour each. Where they are tiny, several share a pixel."""
        from matplotlib.collections import PolyCollection

        m, n = self.shape
        if len(rows) <= _MOST_SQUARES and max(m, n) <= _MOST_PIXELS:
            corners = np.array([[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]])
            squares: Any = np.stack([columns, rows], axis=1)[:, None] + corners
            self.axes.add_collection(PolyCollection(squares, facecolors=colours, linewidths=0))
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


def require_array(array: Array) -> None:
    if not isinstance(array, Array):
        raise InputError(f"an Array is needed, such as answer.array, not {quoted(array)}")
    if not len(array):
        raise InputError("the array has no filled cell to draw")


def new_grid(
    shape: tuple[int, int], cell: tuple[float, float], title: str | None, longest: float = 7
) -> Grid:
    """Cells get that width and height in inches, unless a side would pass `longest`."""
    m, n = shape
    scale = min(1.0, longest / max(n * cell[0], m * cell[1]))
    width, height = (
        max(count * size * scale, min(count * size, _SHORTEST_INCHES) * (scale < 0.1))
        for count, size in zip((n, m), cell, strict=True)
    )
    figure = new_figure(width, height)
    from matplotlib.ticker import MaxNLocator

    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0.5, n + 0.5), ylim=(m + 0.5, 0.5))
    grid = Grid(figure, axes, shape, 72 * width / n, 72 * height / m)
    if grid.cell >= _LEAST_RULED_POINTS:
        axes.hlines(np.arange(1.5, m), 0.5, n + 0.5, color=RULE, linewidth=0.5, zorder=1.5)
        axes.vlines(np.arange(1.5, n), 0.5, m + 0.5, color=RULE, linewidth=0.5, zorder=1.5)
    for axis, count, points in (
        (axes.xaxis, n, grid.cell_width),
        (axes.yaxis, m, grid.cell_height),
    ):
        if points >= _LEAST_NUMBERED_POINTS:
            axis.set_ticks(range(1, count + 1))
        else:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
            axis.set_major_formatter("{x:,.0f}")
    axes.tick_params(length=0, labelsize=7, labelcolor="#666666")
    for spine in axes.spines.values():
        spine.set(color=INK, linewidth=0.8)
    put_title(axes, title)
    return grid
