"""Decompositions, embeddings and tours as text, JSON, GraphML, GAP and Sage."""

import json
from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.escaping import gap_string, one_line
from gha_cp.base.version import FORMAT, __version__
from gha_cp.core.array import Side
from gha_cp.graphs import Decomposition, DecompositionPair, Embedding, Kind, Tour, ViolationError
from gha_cp.graphs.cayley import require_listable

Result = DecompositionPair | Embedding

_FORMATS = ("text", "json", "graphml", "gap", "sage")
_ENDINGS = {
    ".txt": "text",
    ".json": "json",
    ".graphml": "graphml",
    ".g": "gap",
    ".gap": "gap",
    ".sage": "sage",
    ".py": "sage",
}
_MOST_SHOWN = 2000
_PLURALS = {Kind.UNDECIDED: "circuits or cycles"}


def graph_format(path: str | None, asked: str | None) -> str:
    """The format that was asked for, or else the one that the file's ending implies."""
    if asked is not None:
        if asked.lower() not in _FORMATS:
            raise InputError(f"the format cannot be {quoted(asked)}; {suggestion(asked, _FORMATS)}")
        return asked.lower()
    ending = Path(path or "").suffix.lower()
    if ending and ending not in _ENDINGS:
        raise InputError(
            f"no format for graphs ends in {ending}; use --format, or {', '.join(_ENDINGS)}"
        )
    return _ENDINGS.get(ending, "text")


def lists_edges(format: str) -> bool:
    return format not in ("text", "json")


def render_graph(
    result: Result | Tour, format: str = "text", *, develop: bool = False, check: bool = False
) -> str:
    """A decomposition pair or an embedding as text, json, graphml, gap or sage.

    The last three always list the whole graph, and the first two do so with `develop`. With
    `check`, the checker confirms the result first. A tour has only the first two formats.

    >>> from gha_cp import Array
    >>> from gha_cp.graphs import embed
    >>> embedding = embed(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    >>> render_graph(embedding).splitlines()[0]
    'Graph: K_19, 19 vertices, 171 edges'
    """
    if not isinstance(result, Result | Tour):
        raise InputError(
            f"render_graph takes what decompose, embed or tour returns, not {quoted(result)}"
        )
    format = graph_format(None, format)
    if isinstance(result, Tour):
        if lists_edges(format):
            raise InputError(f"a tour is written as text or json, not {quoted(format)}")
        return _tour_text(result) if format == "text" else json.dumps(result.to_dict()) + "\n"
    checked = list(result.check()) if check else []
    if format == "text":
        verdict = [f"Checked: {', '.join(checked)}"] * check
        if isinstance(result, Embedding):
            return _embedding_text(result, develop, verdict)
        return _decomposition_text(result, develop, verdict)
    if format == "graphml":
        return _graphml(result)
    document = result.to_dict(develop=develop or lists_edges(format)) | {"checked": checked}
    if format == "json":
        return json.dumps(document) + "\n"
    name = "embedding" if isinstance(result, Embedding) else "decomposition"
    if format == "gap":
        # GAP counts from 1, so what refers to the array's cells is left to the other formats.
        fields = (
            f"  {key} := {_gap(value)}"
            for key, value in document.items()
            if key not in ("array", "rotation_cells")
        )
        return f"{name} := rec(\n" + ",\n".join(fields) + "\n);;\n"
    return f"{name} = {{\n" + "".join(f"    {k!a}: {v!a},\n" for k, v in document.items()) + "}\n"


def render_refusal(refusal: ViolationError, format: str) -> str:
    """Why there is no result, as text or json."""
    reasons = [str(violation) for violation in refusal.violations]
    if format == "json":
        document = {"format": FORMAT, "status": refusal.status, "reason": "; ".join(reasons)}
        return json.dumps(document | {"version": __version__}) + "\n"
    return "".join(f"{refusal.status}: {reason}\n" for reason in reasons)


def _gap(value: object) -> str:
    if isinstance(value, dict):
        return f"rec({', '.join(f'{key} := {_gap(item)}' for key, item in value.items())})"
    if isinstance(value, list):
        return f"[{', '.join(map(_gap, value))}]"
    if isinstance(value, str):
        return gap_string(value)
    return "fail" if value is None else str(value).lower()


def _graphml(result: Result) -> str:
    listed = result._edge_list()
    graph = listed.graph
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '<key id="name" for="graph" attr.name="name" attr.type="string"/>',
    ]
    template = ""
    for name, values in listed.attributes.items():
        kind = "string" if isinstance(values[0], str) else "long"
        lines.append(f'<key id="{name}" for="edge" attr.name="{name}" attr.type="{kind}"/>')
        template += f'<data key="{name}">{{}}</data>'
    vertices = graph.vertices()
    numbered = all(isinstance(vertex, int) for vertex in vertices)
    kind = "long" if numbered else "string"
    lines.append(f'<key id="element" for="node" attr.name="element" attr.type="{kind}"/>')
    # The schema allows no brackets, commas or operators in an id.
    names = {x: f'"{x}"' if numbered else f'"n{number}"' for number, x in enumerate(vertices)}
    lines.append(f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">')
    lines.append(f'<data key="name">{escape(one_line(graph.name))}</data>')
    lines += [
        f'<node id={name}><data key="element">{escape(str(vertex))}</data></node>'
        for vertex, name in names.items()
    ]
    columns = [
        list(map(escape, values)) if isinstance(values[0], str) else values
        for values in listed.attributes.values()
    ]
    for (tail, head), *values in zip(listed.edges, *columns, strict=True):
        data = template.format(*values)
        lines.append(f"<edge source={names[tail]} target={names[head]}>{data}</edge>")
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def _decomposition_text(pair: DecompositionPair, develop: bool, verdict: list[str]) -> str:
    if develop:
        require_listable(pair.graph.edge_count)
    orthogonal = {True: "yes", False: "no", None: "not decided, as there is too much to compare"}
    lines = [
        _graph_line(pair),
        *_tally_lines(pair, "{}s"),
        f"Orthogonal: {orthogonal[pair.orthogonal]}",
        f"Period: {_runs(pair.period)}",
        *verdict,
        "",
    ]
    if develop:
        lines += _walk_lines(pair, lambda walks: list(walks.develop()), "{} walk")
    elif _base_edge_count(pair) <= _MOST_SHOWN:
        lines.append(f"Base walks, to be developed over {pair.graph.group.name}:")
        lines += _walk_lines(pair, Decomposition.base_walks, "{}")
    else:
        lines.append("The base walks are too many or too long to show. Use --format json.")
    return "\n".join(lines) + "\n"


def _embedding_text(embedding: Embedding, develop: bool, verdict: list[str]) -> str:
    if develop:
        require_listable(embedding.edges)
    pair, parts = embedding.circuits, embedding.components
    name, number = (
        ("Genus", embedding.genus) if embedding.orientable else ("Crosscaps", embedding.crosscaps)
    )
    surface, twisted = f"{name}: {number:,}", embedding.twisted
    lines = [
        _graph_line(pair),
        f"Faces: {embedding.faces:,}",
        *(f"  {line}" for line in _tally_lines(pair, "{} faces")),
        f"Components: {parts:,}",
        f"Surface: {'non-' * (not embedding.orientable)}orientable, "
        f"Euler characteristic {embedding.euler_characteristic:,}",
        surface + " (of each component)" * (parts > 1),
        f"Orderings: {embedding.note}",
        *verdict,
    ]
    if any(twisted):
        lines.append(f"Twisted edges: {sum(twisted) // 2 * embedding.vertices:,}")
    if develop or 2 * len(pair.array) <= _MOST_SHOWN:
        marked = [f"{x}{'~' * t}" for x, t in zip(embedding.rotation, twisted, strict=True)]
        lines.append(f"Rotation{', with ~ on twisted edges' * any(twisted)}: {_listed(marked)}")
    else:
        lines.append("The rotation is too long to show. Use --format json.")
    if develop:
        lines += [
            "",
            *_walk_lines(pair, lambda walks: [w[:-1] for w in walks.develop()], "{} face"),
            *(f"twisted edge: {_listed(list(edge))}" for edge in embedding.twisted_edges()),
        ]
    return "\n".join(lines) + "\n"


def _tour_text(tour: Tour) -> str:
    array = tour.array
    m, n = array.shape
    lines = [
        f"Tour of {len(array):,} cells in a {m} x {n} skeleton",
        f"Rows: {_directions(tour.rows, 'right', 'left')}",
        f"Columns: {_directions(tour.columns, 'down', 'up')}",
        f"Found by: {tour.reason}",
    ]
    if m * n <= _MOST_SHOWN:
        grid = [["", *("v" if way > 0 else "^" for way in tour.columns)]]
        for way, numbers in zip(tour.rows, array.to_numpy().tolist(), strict=True):
            grid.append([">" if way > 0 else "<", *(str(x or ".") for x in numbers)])
        width = 1 + len(str(len(array)))
        lines += ["", *(row[0].ljust(1) + "".join(x.rjust(width) for x in row[1:]) for row in grid)]
    return "\n".join(lines) + "\n"


def _directions(ways: list[int], forward: str, backward: str) -> str:
    """Such as `1 up, 2-5 down`."""
    runs, last = [], 0
    for way, run in groupby(ways):
        first, last = last + 1, last + len(list(run))
        runs.append(f"{first}{f'-{last}' * (last > first)} {forward if way > 0 else backward}")
    return ", ".join(runs)


def _sides(pair: DecompositionPair) -> list[tuple[Side, Decomposition]]:
    return [(Side.ROW, pair.rows), (Side.COLUMN, pair.columns)]


def _graph_line(pair: DecompositionPair) -> str:
    graph = pair.graph
    return f"Graph: {graph.name}, {graph.vertex_count:,} vertices, {graph.edge_count:,} edges"


def _tally_lines(pair: DecompositionPair, heading: str) -> list[str]:
    return [
        f"{heading.format(side).capitalize()}: "
        + ", ".join(
            f"{number:,} {kind if number == 1 else _PLURALS.get(kind, f'{kind}s')} "
            f"of length {length:,}"
            for kind, length, number in walks.tally()
        )
        for side, walks in _sides(pair)
    ]


def _base_edge_count(pair: DecompositionPair) -> int:
    return max(
        sum(
            weight * (period if walks.circuits else 1)
            for weight, period in zip(pair.array.weights(side).tolist(), walks.periods, strict=True)
        )
        for side, walks in _sides(pair)
    )


def _walk_lines(
    pair: DecompositionPair, chosen: Callable[[Decomposition], list[list[Any]]], heading: str
) -> list[str]:
    return [
        f"{heading.format(side)} {number}: {_listed(walk)}"
        for side, walks in _sides(pair)
        for number, walk in enumerate(chosen(walks), 1)
    ]


def _listed(labels: list[Any]) -> str:
    return f"({', '.join(map(str, labels))})"


def _runs(period: list[int]) -> str:
    if len(distinct := sorted(set(period))) == 1:
        return f"{period[0]} for every line"
    return _listed(period) if len(period) <= 100 else f"takes the values {_listed(distinct)}"
