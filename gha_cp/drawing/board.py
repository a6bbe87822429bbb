"""The frame of a matrix, on which cell (i, j) is centred at x = j + 1, y = i + 1."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.drawing.figure import new_figure
from gha_cp.drawing.layout import Layout
from gha_cp.drawing.style import INK, RULE, put_title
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
_MOST_FRAMES = 2000


@dataclass(frozen=True)
class Board:
    figure: "Figure"
    axes: "Axes"
    layout: Layout
    # The size of a cell, in points.
    cell_width: float
    cell_height: float

    @property
    def cell(self) -> float:
        return min(self.cell_width, self.cell_height)

    @property
    def shape(self) -> tuple[int, int]:
        return self.layout.shape

    def fill(self, colours: Any, flipped: Ints | None = None, lower_colours: Any = None) -> None:
        """Paint the cells with an RGBA colour each, and the lower half of a flipped one anew.

        Where cells are tiny, several share a pixel, and only the first colours show.
        """
        from matplotlib.collections import PolyCollection

        (m, n), rows, columns = self.shape, self.layout.rows, self.layout.columns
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


def new_board(
    layout: Layout, cell: tuple[float, float], title: str | None, longest: float = 7
) -> Board:
    """Cells get that width and height in inches, unless a side would pass `longest`."""
    m, n = layout.shape
    scale = min(1.0, longest / max(n * cell[0], m * cell[1]))
    width, height = (
        max(count * size * scale, min(count * size, _SHORTEST_INCHES) * (scale < 0.1))
        for count, size in zip((n, m), cell, strict=True)
    )
    figure = new_figure(width, height)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0.5, n + 0.5), ylim=(m + 0.5, 0.5))
    board = Board(figure, axes, layout, 72 * width / n, 72 * height / m)
    if board.cell >= _LEAST_RULED_POINTS:
        _rule(board, slice(1, -1), color=RULE, linewidth=0.5, zorder=1.5)
    if len(layout.tops) == 1:
        _number_lines(board)
    else:
        axes.set(xticks=[], yticks=[], frame_on=False)
        if len(layout.tops) <= _MOST_FRAMES:
            width = min(0.8, board.cell / 10)
            _rule(board, [0, -1], color=INK, linewidth=width, zorder=1.6, clip_on=False)
    put_title(axes, title)
    return board


def _rule(board: Board, chosen: Any, **look: Any) -> None:
    """Draw the chosen ones among the lines that bound each member's rows and columns."""
    (m, n), tops, lefts = board.layout.member_shape, board.layout.tops, board.layout.lefts
    for draw, firsts, count, starts, length in (
        (board.axes.hlines, tops, m, lefts, n),
        (board.axes.vlines, lefts, n, tops, m),
    ):
        steps = np.arange(count + 1)[chosen] + 0.5
        ends = starts.repeat(len(steps)) + 0.5
        draw((firsts[:, None] + steps).ravel(), ends, ends + length, **look)


def _number_lines(board: Board) -> None:
    from matplotlib.ticker import MaxNLocator

    axes, (m, n) = board.axes, board.shape
    for axis, count, points in (
        (axes.xaxis, n, board.cell_width),
        (axes.yaxis, m, board.cell_height),
    ):
        if points >= _LEAST_NUMBERED_POINTS:
            axis.set_ticks(range(1, count + 1))
        else:
            axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
            axis.set_major_formatter("{x:,.0f}")
    axes.tick_params(length=0, labelsize=7, labelcolor="#666666")
    for spine in axes.spines.values():
        spine.set(color=INK, linewidth=0.8)
