"""A grid of parameters, coloured by what is known at each point."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.escaping import one_line
from gha_cp.drawing.figure import new_figure

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Blues and green exist, warm colours are impossible, and the darkest are undecided.
_COLOURS = {
    "exists: construction": "#0b6fb0",
    "exists: search": "#9ccfee",
    "exists: cp-sat": "#2fae84",
    "exists: cadical": "#14724f",
    "exists: enumeration": "#a9e3c4",
    "impossible: theorem": "#f6cf7d",
    "impossible: solver": "#ee8a2b",
    "impossible: certificate": "#b8321a",
    "unknown": "#1a1a1a",
    "overran": "#6a3d9a",
    "crashed": "#e040b0",
}
_OTHER = "#999999"
_MOST_POINTS = 1_000_000
_MOST_VECTOR_TILES = 2500
_MOST_TICKS = 30
_LONGEST_LABEL = 30


def existence_map(
    outcomes: Mapping[tuple[Any, Any], Collection[str]], axes: Sequence[str], title: str = ""
) -> "Figure":
    """A tile for each point (x, y), with an equal band for each outcome that occurs there.

    So one unknown case among a hundred still shows.
    """
    limits.require_within(len(outcomes), _MOST_POINTS, "the number of points on a map")
    xs, ys = (_places({point[i] for point in outcomes}) for i in (0, 1))
    width, height = (max(places.values()) - min(places.values()) + 1 for places in (xs, ys))
    inches = min(0.35, 7 / max(width, height))
    figure = new_figure(max(3.0, inches * width + 0.8), max(2.5, inches * height + 0.8))
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    present = {outcome for found in outcomes.values() for outcome in found}
    colours = {name: colour for name, colour in _COLOURS.items() if name in present}
    colours |= dict.fromkeys(sorted(present - set(colours)), _OTHER)
    half = 0.46 if max(width, height) <= 60 else 0.5
    tiles, fills = [], []
    for (x, y), found in outcomes.items():
        left, right = xs[x] - half, xs[x] + half
        edges = np.linspace(ys[y] - half, ys[y] + half, len(found) + 1)
        for i, outcome in enumerate(name for name in colours if name in found):
            low, high = edges[i : i + 2]
            tiles.append([(left, low), (right, low), (right, high), (left, high)])
            fills.append(colours[outcome])
    plot = figure.add_subplot()
    crowded = len(tiles) > _MOST_VECTOR_TILES
    plot.add_collection(
        PolyCollection(
            tiles, facecolors=fills, linewidths=0, antialiaseds=False, rasterized=crowded
        )
    )
    plot.set_xlim(min(xs.values()) - 0.7, max(xs.values()) + 0.7)
    plot.set_ylim(min(ys.values()) - 0.7, max(ys.values()) + 0.7)
    _label(plot.xaxis, xs, axes[0], 90)
    _label(plot.yaxis, ys, axes[1], 0)
    plot.set_title(one_line(title), parse_math=False)
    plot.spines[["top", "right"]].set_visible(False)
    handles = [Patch(color=colour, label=one_line(name)) for name, colour in colours.items()]
    legend = plot.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _places(values: set[Any]) -> dict[Any, int]:
    """Integers keep their distances, unless they are scattered; other values stand side by side."""
    if all(type(value) is int for value in values) and max(values) - min(values) < 3 * len(values):
        return {value: value for value in sorted(values)}
    ordered = sorted(
        values, key=lambda x: (1, len(str(x)), str(x)) if x is None or type(x) is str else (0, x)
    )
    return {value: place for place, value in enumerate(ordered)}


def _label(axis: "Axis", places: dict[Any, int], name: str, turn: int) -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_label_text(one_line(name), parse_math=False)
    if all(type(value) is int and value == place for value, place in places.items()):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        return
    shown = list(places)[:: -(-len(places) // _MOST_TICKS)]
    labels = [one_line(str(value))[:_LONGEST_LABEL] for value in shown]
    rotation = turn if max(map(len, labels)) > 2 else 0
    ticks = [places[value] for value in shown]
    axis.set_ticks(ticks, labels, parse_math=False, rotation=rotation, fontsize="small")
