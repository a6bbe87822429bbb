"""The two decompositions that the rows and the columns of an array give (Section 6)."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base.errors import HypothesisError, InputError, InternalError, quoted
from gha_cp.base.indexing import Bools
from gha_cp.base.version import FORMAT, __version__
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import require_problem
from gha_cp.core.properties import Scope
from gha_cp.graphs import checker
from gha_cp.graphs.admission import admitted
from gha_cp.graphs.cayley import CayleyGraph, require_listable
from gha_cp.graphs.listing import EdgeList
from gha_cp.graphs.orthogonality import are_orthogonal
from gha_cp.graphs.walks import Decomposition, Kind, mirrored

if TYPE_CHECKING:
    from networkx import MultiGraph

SCOPE = Scope.of_consumer("a decomposition")
_SIGNS = ("+", "-", "++", "+-", "-+", "--")


@dataclass(frozen=True, eq=False, repr=False)
class DecompositionPair:
    """The two decompositions of one Cayley graph that an array's rows and columns give.

    >>> pair = decompose(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    >>> pair.rows.count, pair.check()
    (57, ('edge partition', 'kinds and lengths', 'regularity', 'orthogonality'))
    """

    array: Array
    graph: CayleyGraph
    rows: Decomposition
    columns: Decomposition

    @property
    def period(self) -> list[int]:
        """per(H) of Section 8: the orders of the rows' sums, then of the columns'."""
        return self.rows.periods + self.columns.periods

    @cached_property
    def orthogonal(self) -> bool | None:
        """Whether no two walks share two edges. None when there is too much to compare."""
        return are_orthogonal(self.graph, self.rows, self.columns)

    def check(self) -> tuple[str, ...]:
        """Develop everything and give it to the checker. Returns what that confirmed."""
        edges, maps, directed = self.graph.edges(), self.graph.translations(), self.graph.directed
        developed = list(self.rows.develop()), list(self.columns.develop())
        sides = list(zip((self.rows, self.columns), developed, strict=True))
        orthogonal = checker.are_orthogonal(*developed, directed)
        outcomes = {
            "edge partition": all(checker.is_partition(w, edges, directed) for w in developed),
            "kinds and lengths": all(_tally_agrees(side, walks) for side, walks in sides),
            "regularity": all(checker.is_regular(walks, maps, directed) for walks in developed),
            "orthogonality" if orthogonal else "no orthogonality": self.orthogonal
            in (orthogonal, None),
        }
        if failed := [name for name, holds in outcomes.items() if not holds]:
            raise InternalError(f"the checker disagrees about: {', '.join(failed)}")
        return tuple(outcomes)

    def to_dict(self, *, develop: bool = False) -> dict[str, Any]:
        """The JSON document. `develop` adds every walk."""
        if develop:
            require_listable(self.graph.edge_count)
        sides = dict(zip(Side, (self.rows, self.columns), strict=True))
        document = self._heading() | {
            "directed": self.graph.directed,
            "circuits": self.rows.circuits,
            "orthogonal": self.orthogonal,
            "period": self.period,
            "tally": self._tallies(),
            **{f"{side}s": walks.base_walks() for side, walks in sides.items()},
        }
        if develop:
            document["vertex_labels"] = self.graph.vertices()
            document |= {f"{side}_walks": list(walks.develop()) for side, walks in sides.items()}
        return document

    def to_networkx(self) -> "MultiGraph[Any]":
        """A MultiGraph or MultiDiGraph. Each edge knows its cell, its entry and its two walks."""
        return self._edge_list().to_networkx()

    def __repr__(self) -> str:
        return f"<{self.graph.name} as {self.rows.count} row and {self.columns.count} column walks>"

    def _heading(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": "exists",
            "version": __version__,
            "group": self.graph.group.spec(),
            "graph": self.graph.name,
            "vertices": self.graph.vertex_count,
            "edges": self.graph.edge_count,
        }

    def _tallies(self) -> dict[str, Any]:
        return {
            name: [
                {"kind": kind.value, "length": length, "count": number}
                for kind, length, number in side.tally()
            ]
            for name, side in (("rows", self.rows), ("columns", self.columns))
        }

    def _edge_list(self, noun: str = "walk") -> EdgeList:
        edges, order = self.graph.edges(), self.graph.vertex_count
        attributes: dict[str, list[Any]] = {
            "row": np.repeat(self.array.rows, order).tolist(),
            "column": np.repeat(self.array.columns, order).tolist(),
            "entry": [label for label in self.array.labels() for _ in range(order)],
            f"row_{noun}": self.rows._walk_numbers().tolist(),
            f"column_{noun}": self.columns._walk_numbers().tolist(),
        }
        if len(flipped := self.array.flipped):
            is_flipped = np.bincount(flipped, minlength=len(self.array))
            attributes["flipped"] = np.repeat(is_flipped, order).tolist()
        return EdgeList(self.graph, edges, attributes)


def decompose(
    array: Array,
    problem: Problem | None = None,
    *,
    signs: str = "+",
    directed: bool | None = None,
    circuits: bool = False,
    columns_from: Array | None = None,
    reorder: bool = False,
    time_limit: float | None = 60,
) -> DecompositionPair:
    """The row and column decompositions of Theorems 6.5, 6.6 and 6.8, at a cost that follows N.

    >>> pair = decompose(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    >>> pair.graph.name, pair.orthogonal, pair.rows.base_walks()[0]
    ('K_19', True, [0, 8, 7, 0])

    With a problem, the array must pass `verify` (else ViolationError), which takes `reorder` and
    `time_limit`. `signs` chooses W+ or W-, for both sides or as in "+-" for each. The graph is
    directed by default when the problem is signed. `circuits` closes the walks into C+ or C-.
    `columns_from` is the A' of Theorem 6.6: the same array up to the signs of its entries. A weak
    array is a case of that theorem: its columns' walks follow the signs that the columns read.
    """
    if signs not in _SIGNS:
        raise InputError(f"the signs must be one of {', '.join(_SIGNS)}, not {quoted(signs)}")
    if problem is not None:
        SCOPE.require(require_problem(problem, "decompose"))
    array = admitted(array, problem, reorder, time_limit)
    directed = bool(problem is not None and problem.signed) if directed is None else directed
    other = array if columns_from is None else admitted(columns_from, None, False, None)
    kept = True if other is array and not len(array.flipped) else _same_signs(array, other)
    if directed and len(other.flipped):
        raise InputError(
            "a weak array decomposes no directed graph: the row and the column of a flipped cell "
            "run along its edges in opposite directions"
        )
    if directed and (signs[0] != signs[-1] or not np.all(kept)):
        raise InputError("walks with different signs decompose different directed graphs")

    def side(of: Array, lines: Side, sign: str, same: Bools | bool) -> Decomposition:
        order = of.order(lines) if sign == "+" else mirrored(of.order(lines), of.weights(lines))
        return Decomposition._along(array, lines, order, same == (sign == "+"), circuits)

    group, elements = array.group, array.elements
    connection = group.negate(elements) if directed and signs[0] == "-" else elements
    rows = side(array, Side.ROW, signs[0], True)
    columns = side(other, Side.COLUMN, signs[-1], kept)
    if connection is not elements:
        # Edges are numbered by the connection's elements, along which these walks run.
        rows, columns = (
            Decomposition(walks._steps, walks._cells, ~walks._forward, circuits)
            for walks in (rows, columns)
        )
    return DecompositionPair(array, CayleyGraph(group, connection, directed), rows, columns)


def _same_signs(array: Array, other: Array) -> Bools:
    if (
        (array.group, array.shape) == (other.group, other.shape)
        and np.array_equal(array.rows, other.rows)
        and np.array_equal(array.columns, other.columns)
    ):
        in_columns = other.read(Side.COLUMN) % array.group.order
        same: Bools = array.elements == in_columns
        if (same | (array.elements == array.group.negate(in_columns))).all():
            return same
    raise HypothesisError("Theorem 6.6 needs two arrays that differ only in their entries' signs")


def _tally_agrees(side: Decomposition, walks: list[Any]) -> bool:
    found = Counter((checker.kind_of(walk), len(walk) - 1) for walk in walks)
    for kind, length, number in sorted(side.tally(), key=lambda row: row.kind is Kind.UNDECIDED):
        if kind is Kind.UNDECIDED:
            found["cycle", length] += found.pop(("circuit", length), 0)
        found["cycle" if kind is Kind.UNDECIDED else kind.value, length] -= number
    return not any(found.values())
