"""Base walks on their Cayley graph, one small picture for each line."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.base.tokens import integer
from gha_cp.core.array import Side
from gha_cp.drawing.figure import new_figure
from gha_cp.drawing.style import DARK, INK, PLAIN, WARM, put_title, typeset
from gha_cp.graphs import CayleyGraph, Decomposition, DecompositionPair

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LINES_SHOWN = 5
_MOST_LINES = 20
_MOST_WALK_EDGES = 2000
_MOST_ARROWS = 60
_MOST_GRAPH_EDGES = 1500
_MOST_VERTICES = 200
_MOST_NAMED_VERTICES = 25
_MOST_TIERED = 6
_MOST_LETTERS = 40
# On the unit circle, a straight edge shorter than this would be lost in the rim.
_SHORTEST_CHORD = 0.3
_ARC_POINTS = 21
_PANEL = 2.1, 2.45
_REACH = 1.36
_OVERHANG = 0.08


def draw_walks(
    pair: DecompositionPair,
    *,
    rows: Sequence[int] | None = None,
    columns: Sequence[int] | None = None,
    title: str | None = None,
) -> "Figure":
    """The base walks of the chosen rows and columns, counted from 0; by default the first five.

    The vertices run clockwise from the identity at the top. The other edges are drawn faintly,
    unless they are so many that they would only darken the disc.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import decompose
    >>> pair = decompose(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    >>> len(draw_walks(pair, rows=[2], columns=[0, 1]).axes)
    3
    """
    if not isinstance(pair, DecompositionPair):
        raise InputError(f"draw_walks takes what decompose returns, not {quoted(pair)}")
    sides = (Side.ROW, pair.rows, rows, WARM), (Side.COLUMN, pair.columns, columns, DARK)
    bands = []
    for side, walks, asked, colour in sides:
        panels = [(side, walks, line, colour) for line in _chosen(side, walks, asked)]
        bands += [panels[at : at + LINES_SHOWN] for at in range(0, len(panels), LINES_SHOWN)]
    if not bands:
        raise InputError("choose at least one row or column to draw")
    if sum(map(len, bands)) <= 3:
        bands = [[panel for band in bands for panel in band]]
    across, down = max(map(len, bands)), len(bands)
    figure = new_figure(across * _PANEL[0], down * _PANEL[1])
    for level, band in enumerate(bands):
        for place, (side, walks, line, colour) in enumerate(band):
            left = (place + (across - len(band)) / 2) / across
            axes = figure.add_axes((left, 1 - (level + 1) / down, 1 / across, 1 / down))
            walk = np.append(0, walks._base_edges(np.array([line]))[1])
            _panel(axes, pair.graph, walk, colour)
            caption = f"{side} {line + 1}: {walks.kinds[line]} of length {len(walk) - 1}"
            axes.text(0, -_REACH - 0.04, caption, ha="center", va="top", size=8.5, color=INK)
            _spell_out(axes, pair.graph, walk)
    if title:
        whole = figure.add_axes((0, 0, 1, 1))
        whole.set_axis_off()
        put_title(whole, title)
    return figure


def _chosen(side: Side, walks: Decomposition, asked: Sequence[int] | None) -> list[int]:
    count = len(walks._laps)
    if asked is None:
        asked = range(min(count, LINES_SHOWN))
    limits.require_within(len(asked), _MOST_LINES, f"the number of {side}s to draw")
    lines = [integer(line, f"a {side}") for line in asked]
    for line in lines:
        if not 0 <= line < count:
            raise InputError(f"there is no {side} {line + 1}: the array has {count}")
        length = int(walks._steps.weights[line] * walks._laps[line])
        limits.require_within(length, _MOST_WALK_EDGES, "the length of a walk to draw")
    return lines


def _points(vertices: Ints, order: int) -> Any:
    angles = 2 * np.pi * vertices / order
    return np.stack([np.sin(angles), np.cos(angles)], axis=-1)


def _panel(axes: "Axes", graph: CayleyGraph, walk: Ints, colour: str) -> None:
    height = 2 * _REACH * _PANEL[1] / _PANEL[0]
    axes.set(xlim=(-_REACH, _REACH), ylim=(_REACH - height, _REACH))
    axes.set_axis_off()
    _background(axes, graph)
    order = graph.vertex_count
    points = _points(walk, order)
    few = len(walk) <= _MOST_ARROWS
    edges = _edges(points)
    axes.plot(
        *edges.reshape(-1, 2).T,
        color=colour,
        linewidth=min(1.4, max(0.8, 50 / order)) if few else 0.5,
    )
    if few:
        _dots(axes, points, min(14, 700 / min(order, 200)), colour, 3)
        for edge in edges:
            _arrowhead(axes, edge, colour)
    axes.scatter([0], [1], 26, "white", edgecolors=colour, linewidths=1.4, zorder=4)
    _names(axes, graph, walk)


def _edges(points: Any) -> Any:
    """Points along each edge. If some edges are short, all of them arch into the disc."""
    tails, heads = points[:-1, None], points[1:, None]
    middles, lengths = (tails + heads) / 2, np.linalg.norm(heads - tails, axis=2, keepdims=True)
    if lengths.min() < _SHORTEST_CHORD:
        radii = np.maximum(np.linalg.norm(middles, axis=2, keepdims=True), 1e-9)
        apexes = np.minimum(radii, 1 - 0.5 * np.sqrt(lengths))
        middles = middles * (2 * apexes / radii - 1)
    t = np.linspace(0, 1, _ARC_POINTS)[:, None]
    return (1 - t) ** 2 * tails + 2 * t * (1 - t) * middles + t**2 * heads


def _spell_out(axes: "Axes", graph: CayleyGraph, walk: Ints) -> None:
    """The vertices in order, since the rim may have no room for all their names."""
    names = [typeset(graph.group.label(vertex)) for vertex in walk[:_MOST_LETTERS].tolist()]
    text = f"({', '.join(names)})"
    if len(text) > _MOST_LETTERS:
        text = text[: _MOST_LETTERS - 3].rpartition(", ")[0] + ", \u2026)"
    axes.text(0, -_REACH - 0.24, text, ha="center", va="top", size=7, color="#555555", **PLAIN)


def _background(axes: "Axes", graph: CayleyGraph) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Circle

    order = graph.vertex_count
    if order > _MOST_VERTICES:
        axes.add_patch(Circle((0, 0), 1, fill=False, color="#999999", linewidth=0.6))
        return
    everything, steps = np.arange(order), np.unique(graph.connection)
    _dots(axes, _points(everything, order), min(5, 200 / order), "#777777", 2)
    if order * len(steps) <= _MOST_GRAPH_EDGES:
        heads = np.tile(everything, len(steps))
        ends = np.stack([graph.group.add(np.repeat(steps, order), heads), heads], axis=1)
        width = min(0.4, 4.5 / np.sqrt(len(ends)))
        axes.add_collection(
            LineCollection(_points(ends, order), color="#d2d2d2", lw=width, zorder=1)
        )


def _dots(axes: "Axes", points: Any, size: float, colour: str, layer: int) -> None:
    axes.scatter(points[:, 0], points[:, 1], s=size, c=colour, linewidths=0, zorder=layer)


def _arrowhead(axes: "Axes", edge: Any, colour: str) -> None:
    if np.hypot(*(edge[-1] - edge[0])) < 0.22:
        return
    centre, ahead = edge[_ARC_POINTS // 2 + 1 :][:2]
    along = (ahead - centre) / np.hypot(*(ahead - centre))
    across = np.array([-along[1], along[0]])
    corners = centre + 0.06 * np.array([along, -along + 0.7 * across, -along - 0.7 * across])
    axes.fill(*corners.T, color=colour, linewidth=0, zorder=3)


def _names(axes: "Axes", graph: CayleyGraph, walk: Ints) -> None:
    """The walk's vertices first, then in a small graph the others, as far as there is room."""
    order, visited = graph.vertex_count, dict.fromkeys(walk.tolist())
    others = [v for v in range(order) if v not in visited] if order <= _MOST_NAMED_VERTICES else []
    placed: list[tuple[Any, Any]] = []
    for vertex in [*visited, *others]:
        name, ours = typeset(graph.group.label(vertex)), vertex in visited
        half = np.array([0.04 * len(name) + 0.025, 0.068])
        outward = _points(np.asarray(vertex), order)
        for radius in (1.05, 1.19) if ours and len(visited) <= _MOST_TIERED else (1.05,):
            centre = outward * (radius + np.abs(outward) @ half)
            crowded = any((np.abs(centre - at) < half + size).all() for at, size in placed)
            if not crowded and abs(centre[0]) + half[0] < _REACH + _OVERHANG:
                placed.append((centre, half))
                (x, y), (font, ink) = centre, (7, INK) if ours else (5.5, "#8a8a8a")
                axes.text(x, y, name, ha="center", va="center", size=font, color=ink, **PLAIN)
                break
