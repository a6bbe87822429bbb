"""An array coloured by the sign and the size of its entries."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.array import Array
from gha_cp.drawing.grid import Grid, new_grid, require_array
from gha_cp.drawing.style import INK, PLAIN, typeset
from gha_cp.extras import require_extra
from gha_cp.groups import CyclicGroup
from gha_cp.indexing import Ints
from gha_cp.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Every positive shade is lighter than every negative one, so that signs survive in grey.
_POSITIVE = "#fdeccb", "#f2a03d"
_NEGATIVE = "#3f78b0", "#0b2345"
_INVOLUTION = "#9a9a9a"
_SHADES = 128
_MOST_LABELS = 4000
_LEAST_FONT = 4.0


def draw_array(
    array: Array, problem: Problem | None = None, *, title: str | None = None
) -> "Figure":
    """Positive entries are light and negative ones dark, and larger ones deeper in shade.

    Outside Z_v, the positive one of x and -x is the one in the problem's support, and size is
    the place in the group's list of elements.
    """
    require_array(array)
    require_extra("plot", "drawing")
    from matplotlib.colors import LinearSegmentedColormap, to_rgba

    signs, sizes = signs_and_sizes(array, problem)
    labels = [typeset(label) for label in array.labels()] if len(array) <= _MOST_LABELS else []
    letters = max(map(len, labels), default=1)
    grid = new_grid(array.shape, (max(0.36, 0.085 * letters + 0.12), 0.36), title, longest=12)
    font = min(9.5, 0.6 * grid.cell_height, grid.cell_width / (0.64 * letters + 0.7))
    if font < _LEAST_FONT or not labels:
        labels, grid = [], new_grid(array.shape, (0.2, 0.2), title)
    shades = np.linspace(0, 1, _SHADES)
    positive, negative = (
        LinearSegmentedColormap.from_list("", ends)(shades) for ends in (_POSITIVE, _NEGATIVE)
    )
    depths = sizes * (_SHADES - 1) // max(int(sizes.max()), 1)
    colours = np.where(signs[:, None] > 0, positive[depths], negative[depths])
    colours[signs == 0] = to_rgba(_INVOLUTION)
    grid.fill(array.rows, array.columns, colours)
    for i, j, sign, label in zip(array.rows, array.columns, signs, labels, strict=False):
        colour = "white" if sign < 0 else INK
        grid.axes.text(
            j + 1, i + 1, label, ha="center", va="center_baseline", size=font, color=colour, **PLAIN
        )
    if isinstance(array.group, CyclicGroup):
        _scale(grid, np.concatenate([negative[::-1], positive]), int(sizes.max()))
    else:
        _key(grid, signs, positive[_SHADES // 2], negative[_SHADES // 2])
    return grid.figure


def signs_and_sizes(array: Array, problem: Problem | None) -> tuple[Ints, Ints]:
    """An involution has sign 0, except that v/2 keeps the sign that it is written with."""
    if isinstance(array.group, CyclicGroup):
        return np.sign(array.entries), np.abs(array.entries)
    elements, negatives = array.elements, array.group.negate(array.elements)
    positive = elements < negatives
    if problem is not None and problem.support_text is not None and not problem.signed:
        positive = np.isin(elements, problem.support.elements)
    sizes = np.unique(np.where(positive, elements, negatives), return_inverse=True)[1] + 1
    return np.where(elements == negatives, 0, np.where(positive, 1, -1)), sizes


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


def _key(grid: Grid, signs: Ints, positive: Any, negative: Any) -> None:
    from matplotlib.patches import Patch

    meanings = (1, positive, "in S"), (-1, negative, "in \u2212S"), (0, _INVOLUTION, "involution")
    used = [(colour, text) for sign, colour, text in meanings if (signs == sign).any()]
    grid.legend([Patch(facecolor=colour, label=text) for colour, text in used], len(used))
