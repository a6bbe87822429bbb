"""An array coloured by the sign and the size of its entries."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.lines import Lines
from gha_cp.core.definitions.signs import signs_of
from gha_cp.core.problem import Problem
from gha_cp.drawing.cell_axes import CellAxes, fill_by_sign, new_cell_axes
from gha_cp.drawing.placement import placement_of
from gha_cp.drawing.style import GREY, INK, PLAIN, typeset
from gha_cp.groups import CyclicGroup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Every positive shade is lighter than every negative one, so that signs survive in grey.
_POSITIVE = "#fdeccb", "#f2a03d"
_NEGATIVE = "#3f78b0", "#0b2345"
_SHADES = 128
_MOST_LABELS = 4000
_LEAST_FONT = 4.0
# No ink can be read on both halves of a flipped cell.
_PLATE = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0}


def draw_array(
    array: Array, problem: Problem | None = None, *, title: str | None = None
) -> "Figure":
    """Positive entries are light and negative ones dark, and larger ones deeper in shade.

    Outside Z_v entries have no size, and the positive one of x and -x is the one in the support.
    A flipped cell has its row's colour above its column's. With the problem, the arrays of a set
    stand side by side, and lines whose sums are given show their sums in the margin.

    >>> figure = draw_array(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]), title="H(3;3)")
    >>> figure.axes[0].get_title()
    'H(3;3)'
    """
    placement = placement_of(array, problem)
    labels = list(map(typeset, array.marked_labels())) if len(array) <= _MOST_LABELS else []
    sums = _given_sums(array, problem) if labels else {}
    letters = max(map(len, labels + sums.get(Side.COLUMN, [])), default=1)
    plot = new_cell_axes(placement, (max(0.36, 0.085 * letters + 0.12), 0.36), title, longest=12)
    font = min(9.5, 0.6 * plot.cell_height, plot.cell_width / (0.64 * letters + 0.7))
    if font < _LEAST_FONT or not labels:
        labels, sums, plot = [], {}, new_cell_axes(placement, (0.2, 0.2), title)
    if isinstance(array.group, CyclicGroup):
        _fill_by_size(plot, array, problem)
    else:
        fill_by_sign(plot, array, problem)
    signs, flipped = signs_of(array, problem), set(array.flipped.tolist())
    for cell, label in enumerate(labels):
        look: dict[str, Any] = {"color": "white" if signs[cell] < 0 else INK}
        if cell in flipped:
            look = {"color": INK, "bbox": _PLATE}
        x, y = placement.columns[cell] + 1, placement.rows[cell] + 1
        plot.axes.text(x, y, label, ha="center", va="center_baseline", size=font, **look, **PLAIN)
    for side, totals in sums.items():
        _write_sums(plot, side, totals, font)
    return plot.figure


def _given_sums(array: Array, problem: Problem | None) -> dict[Side, list[str]]:
    """The sums that the array has, which in an invalid one are not those that were given."""
    if problem is None or array.shape != problem.shape:
        return {}
    sides = {side: Lines.of(array, side) for side in Side if problem.line_sums(side) is not None}
    return {
        side: [typeset(total) for total in lines.integer_sums.tolist()]
        if problem.integer
        else [typeset(array.group.label(total)) for total in lines.sums.tolist()]
        for side, lines in sides.items()
    }


def _write_sums(plot: CellAxes, side: Side, totals: list[str], font: float) -> None:
    placement, (m, n) = plot.placement, plot.placement.member_shape
    look: dict[str, Any] = {"size": font, "color": INK, "style": "italic", **PLAIN}
    for line, total in enumerate(totals):
        member, place = divmod(line, m if side is Side.ROW else n)
        top, left = placement.tops[member], placement.lefts[member]
        if side is Side.ROW:
            plot.axes.text(left + n + 0.65, top + place + 1, total, va="center_baseline", **look)
        else:
            plot.axes.text(left + place + 1, top + m + 0.65, total, ha="center", va="top", **look)
    if side is Side.COLUMN:
        plot.axes.tick_params(labelbottom=False, labeltop=True)


def _fill_by_size(plot: CellAxes, array: Array, problem: Problem | None) -> None:
    from matplotlib.colors import LinearSegmentedColormap, to_rgba

    positive, negative = (
        LinearSegmentedColormap.from_list("", ends)(np.linspace(0, 1, _SHADES))
        for ends in (_POSITIVE, _NEGATIVE)
    )
    by_sign = np.stack([negative, np.tile(to_rgba(GREY), (_SHADES, 1)), positive])
    sizes = np.abs(array.entries)
    depths = sizes * (_SHADES - 1) // sizes.max()
    in_rows, in_columns = (by_sign[signs_of(array, problem, side) + 1, depths] for side in Side)
    plot.fill(in_rows, array.flipped, in_columns)
    _scale(plot, np.concatenate([negative[::-1], positive]), int(sizes.max()))


def _scale(plot: CellAxes, colours: Any, largest: int) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    width = min(1.0, 3 * 72 / (plot.cell_width * plot.shape[1]))
    place = (1 - width) / 2, plot.below(0.38), width, -plot.below(0.09)
    shades = ScalarMappable(Normalize(-largest, largest), ListedColormap(colours))
    bar = plot.figure.colorbar(shades, cax=plot.axes.inset_axes(place), orientation="horizontal")
    ticks = [-largest, 0, largest]
    bar.set_ticks(ticks, labels=[typeset(tick) for tick in ticks], size=8)
    bar.ax.tick_params(length=2, width=0.5)
    bar.ax.spines["outline"].set_linewidth(0.5)
