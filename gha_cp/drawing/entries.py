"""An array coloured by the sign and the size of its entries."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.array import Array
from gha_cp.drawing.grid import Grid, new_grid, require_array
from gha_cp.drawing.signs import fill_by_sign, signs_of
from gha_cp.drawing.style import INK, PLAIN, typeset
from gha_cp.groups import CyclicGroup
from gha_cp.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Every positive shade is lighter than every negative one, so that signs survive in grey.
_POSITIVE = "#fdeccb", "#f2a03d"
_NEGATIVE = "#3f78b0", "#0b2345"
_SHADES = 128
_MOST_LABELS = 4000
_LEAST_FONT = 4.0


def draw_array(
    array: Array, problem: Problem | None = None, *, title: str | None = None
) -> "Figure":
    """Positive entries are light and negative ones dark, and larger ones deeper in shade.

    Outside Z_v entries have no size, and the positive one of x and -x is the one in the support.
    """
    require_array(array)
    signs = signs_of(array, problem)
    labels = [typeset(label) for label in array.labels()] if len(array) <= _MOST_LABELS else []
    letters = max(map(len, labels), default=1)
    grid = new_grid(array.shape, (max(0.36, 0.085 * letters + 0.12), 0.36), title, longest=12)
    font = min(9.5, 0.6 * grid.cell_height, grid.cell_width / (0.64 * letters + 0.7))
    if font < _LEAST_FONT or not labels:
        labels, grid = [], new_grid(array.shape, (0.2, 0.2), title)
    if isinstance(array.group, CyclicGroup):
        _fill_by_size(grid, array)
    else:
        fill_by_sign(grid, array, signs)
    for i, j, sign, label in zip(array.rows, array.columns, signs, labels, strict=False):
        colour = "white" if sign < 0 else INK
        grid.axes.text(
            j + 1, i + 1, label, ha="center", va="center_baseline", size=font, color=colour, **PLAIN
        )
    return grid.figure


def _fill_by_size(grid: Grid, array: Array) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    positive, negative = (
        LinearSegmentedColormap.from_list("", ends)(np.linspace(0, 1, _SHADES))
        for ends in (_POSITIVE, _NEGATIVE)
    )
    sizes = np.abs(array.entries)
    depths = sizes * (_SHADES - 1) // sizes.max()
    colours = np.where(array.entries[:, None] > 0, positive[depths], negative[depths])
    grid.fill(array.rows, array.columns, colours)
    _scale(grid, np.concatenate([negative[::-1], positive]), int(sizes.max()))


def _scale(grid: Grid, colours: Any, largest: int) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    width = min(1.0, 3 * 72 / (grid.cell_width * grid.shape[1]))
    place = (1 - width) / 2, grid.below(0.38), width, -grid.below(0.09)
    shades = ScalarMappable(Normalize(-largest, largest), ListedColormap(colours))
    bar = grid.figure.colorbar(shades, cax=grid.axes.inset_axes(place), orientation="horizontal")
    ticks = [-largest, 0, largest]
    bar.set_ticks(ticks, labels=[typeset(tick) for tick in ticks], size=8)
    bar.ax.tick_params(length=2, width=0.5)
    bar.ax.spines["outline"].set_linewidth(0.5)
