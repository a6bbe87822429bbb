"""A developed graph, as other tools take it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gha_cp.base.extras import require_extra
from gha_cp.graphs.cayley import CayleyGraph
from gha_cp.groups.base import Label

if TYPE_CHECKING:
    from networkx import MultiGraph


@dataclass(frozen=True)
class EdgeList:
    """Each attribute has a value for each edge."""

    graph: CayleyGraph
    edges: list[tuple[Label, Label]]
    attributes: dict[str, list[Any]]

    def to_networkx(self) -> "MultiGraph[Any]":
        require_extra("graph", "a NetworkX graph")
        import networkx

        kind = networkx.MultiDiGraph if self.graph.directed else networkx.MultiGraph
        result: MultiGraph[Any] = kind(name=self.graph.name)
        result.add_nodes_from(self.graph.vertices())
        for (tail, head), *values in zip(self.edges, *self.attributes.values(), strict=True):
            result.add_edge(tail, head, **dict(zip(self.attributes, values, strict=True)))
        return result
