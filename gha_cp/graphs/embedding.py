"""The biembedding of Theorem 7.4, counted without developing the graph."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError
from gha_cp.base.indexing import Ints, cyclic_successors
from gha_cp.core.answer import Status
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Simple
from gha_cp.core.problem.record import require_problem
from gha_cp.core.properties import Scope
from gha_cp.graphs import checker
from gha_cp.graphs.admission import ViolationError, admitted
from gha_cp.graphs.cayley import CayleyGraph, labels_of, require_listable
from gha_cp.graphs.decomposition import DecompositionPair
from gha_cp.graphs.listing import EdgeList
from gha_cp.graphs.orderings import compatible_orderings
from gha_cp.graphs.walks import Decomposition, Kind
from gha_cp.groups.base import Label

if TYPE_CHECKING:
    from networkx import MultiGraph

_SCOPE = Scope.of_consumer("an orientable embedding", refused="arrays weak strictly_weak")


@dataclass(frozen=True, eq=False, repr=False)
class Embedding:
    """A Cayley graph on an orientable surface, with row faces and column faces as its colours.

    `array` carries the compatible orderings, and `note` says where they came from. `circuits`
    holds the faces' boundaries. `vertices`, `edges` and `faces` count all components together,
    and `genus` is that of one.

    >>> embedding = embed(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    >>> embedding.vertices - embedding.edges + embedding.faces == 2 - 2 * embedding.genus
    True
    """

    circuits: DecompositionPair
    note: str

    @property
    def array(self) -> Array:
        return self.circuits.array

    @property
    def vertices(self) -> int:
        return self.circuits.graph.vertex_count

    @property
    def edges(self) -> int:
        return self.circuits.graph.edge_count

    @property
    def faces(self) -> int:
        return self.circuits.rows.count + self.circuits.columns.count

    @property
    def components(self) -> int:
        return self.circuits.graph.components

    @property
    def genus(self) -> int:
        handles, odd = divmod(self.edges - self.vertices - self.faces, 2 * self.components)
        if odd or handles < -1:
            raise InternalError("the counts of the embedding contradict Euler's formula")
        return handles + 1

    @property
    def faces_are_cycles(self) -> bool | None:
        """None when some faces are too long to tell."""
        sides = self.circuits.rows, self.circuits.columns
        kinds = {row.kind for side in sides for row in side.tally()}
        if Kind.CIRCUIT in kinds:
            return False
        return None if Kind.UNDECIDED in kinds else True

    @property
    def rotation(self) -> list[Label]:
        """rho_0: each a stands for the edge from g to a + g, in their cyclic order round any g.

        Entries and negatives of entries take turns, so an element comes once for each of its edges.
        """
        return labels_of(self.array.group, self._rotation)

    def rotation_system(self) -> dict[Label, list[Label]]:
        """For each vertex, its neighbours in cyclic order."""
        group, vertices = self.array.group, self.circuits.graph.vertices()
        neighbours = group.add(self._rotation, np.arange(group.order)[:, None])
        return dict(zip(vertices, labels_of(group, neighbours), strict=True))

    def check(self) -> tuple[str, ...]:
        """Have the checker trace the faces from the rotation. Returns what that confirmed."""
        confirmed = self.circuits.check()
        group, everything = self.array.group, np.arange(self.vertices)[:, None]
        # The edge from x to a + x is named after x and the cell of a.
        origins = group.add(self._rotation, everything)
        origins[:, ::2] = everything
        names = (self._rotation_cells * group.order + origins).tolist()
        traced = checker.faces_of(dict(zip(self.circuits.graph.vertices(), names, strict=True)))
        listed = chain(self.circuits.rows.develop(), self.circuits.columns.develop())
        if not checker.are_same_circuits(traced, listed):
            raise InternalError("the faces of the rotation are not the circuits")
        return "faces traced from the rotation", *confirmed

    def to_dict(self, *, develop: bool = False) -> dict[str, Any]:
        """The JSON document. `develop` adds every face, each corner once, and every rotation."""
        if develop:
            require_listable(self.edges)
        circuits = self.circuits
        document = circuits._heading() | {
            "faces": self.faces,
            "components": self.components,
            "genus": self.genus,
            "faces_are_cycles": self.faces_are_cycles,
            "tally": circuits._tallies(),
            "period": circuits.period,
            "note": self.note,
            "rotation": self.rotation,
            "rotation_cells": self._rotation_cells.tolist(),
            "array": self.array.to_dict(),
        }
        if develop:
            rotations = self.rotation_system()
            document |= {
                "vertex_labels": list(rotations),
                "rotations": list(rotations.values()),
                "row_faces": [walk[:-1] for walk in circuits.rows.develop()],
                "column_faces": [walk[:-1] for walk in circuits.columns.develop()],
            }
        return document

    def to_networkx(self) -> "MultiGraph[Any]":
        """A MultiGraph. Each edge knows its cell, its entry and its two faces."""
        return self._edge_list().to_networkx()

    def __repr__(self) -> str:
        return (
            f"<biembedding of {self.circuits.graph.name}, {self.faces} faces, genus {self.genus}>"
        )

    @cached_property
    def _rotation_cells(self) -> Ints:
        """The darts at a vertex are cells, not elements, which may repeat or be involutions."""
        along_row, along_column = (
            cyclic_successors(self.array.order(side), self.array.weights(side)) for side in Side
        )
        # Each pass doubles the stretch of the tour that is known.
        tour, jump = np.zeros(1, dtype=np.int64), along_column[along_row]
        while len(tour) < len(jump):
            tour, jump = np.append(tour, jump[tour]), jump[jump]
        tour = tour[: len(jump)]
        return np.stack([tour, along_row[tour]], axis=1).ravel()

    @cached_property
    def _rotation(self) -> Ints:
        elements = self.array.elements[self._rotation_cells]
        elements[1::2] = self.array.group.negate(elements[1::2])
        return elements

    def _edge_list(self) -> EdgeList:
        return self.circuits._edge_list("face")


def embed(
    array: Array,
    problem: Problem | None = None,
    *,
    natural: bool = False,
    reorder: bool = False,
    seed: int = 0,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Embedding:
    """The biembedding of the circuits C+ of the rows and C- of the reversed columns.

    >>> embed(Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]]))
    <biembedding of K_19, 114 faces, genus 20>

    The array's own orderings serve if they are compatible, unless `reorder` is set or, in a
    non-abelian group, others are found that keep the columns simple when read backward. Otherwise
    compatible ones are found: simple ones if the problem asks for that, and where possible ones
    whose faces are cycles. `natural` allows only natural orderings, with a direction for each
    line (the Crazy Knight's Tour). Raises ViolationError when the array fails the problem, when
    there are no such orderings, or when time runs out. A weak array or a set is an InputError.
    """
    budget = Budget.start(time_limit, seed, progress=progress)
    require_embeddable(array, problem)
    ordered, note = _ordered(admitted(array, None, False, None), problem, budget, natural, reorder)
    rows, columns = (
        Decomposition._along(ordered, side, ordered.order(side), side is Side.ROW, circuits=True)
        for side in Side
    )
    graph = CayleyGraph(ordered.group, ordered.elements, directed=False)
    return Embedding(DecompositionPair(ordered, graph, rows, columns), note)


def require_embeddable(array: Array, problem: Problem | None) -> None:
    if problem is not None:
        _SCOPE.require(require_problem(problem, "embed"))
        if not problem.group.is_abelian and any(problem.line_sums(s) is not None for s in Side):
            raise InputError(
                "an orientable embedding does not handle --row-sums or --column-sums in a "
                "non-abelian group, where its orderings would change the sums"
            )
    if isinstance(array, Array) and len(array.flipped):
        raise InputError(
            "an orientable embedding does not handle a weak array: it needs one sign for each cell"
        )


def _ordered(
    array: Array, problem: Problem | None, budget: Budget, natural: bool, reorder: bool
) -> tuple[Array, str]:
    """The verified array with compatible orderings, and a sentence about them."""
    claimed = array.row_order is not None and array.column_order is not None and not reorder
    if claimed or problem is None or problem.simple is not Simple.ANY:
        array = admitted(array, problem, reorder, budget.time_limit)
        return compatible_orderings(array, problem, budget, natural, claimed)
    # The compatible orderings will be checked to be simple, so the verifier need not find others.
    admitted(array, problem.replace(simple=None), reorder, budget.time_limit)
    try:
        return compatible_orderings(array, problem, budget, natural, claimed)
    except ViolationError as refusal:
        if refusal.status == Status.IMPOSSIBLE:
            # An array with no simple orderings at all is invalid.
            admitted(array, problem, reorder, budget.time_limit)
        raise
