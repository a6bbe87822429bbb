"""The biembedding of Theorem 7.4, counted without developing the graph."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from typing import TYPE_CHECKING, Any

import numpy as np

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError
from gha_cp.base.indexing import Bools, Ints, inverse, orbit
from gha_cp.core.answer import Status
from gha_cp.core.array import Array, Side
from gha_cp.core.conditions.tours import lines_to_negate, tour_obstruction
from gha_cp.core.definitions.tours import landings, tour_steps
from gha_cp.core.problem import Problem, Simple
from gha_cp.core.problem.record import require_problem
from gha_cp.core.properties import Scope
from gha_cp.graphs import checker
from gha_cp.graphs.admission import ViolationError, admitted
from gha_cp.graphs.cayley import CayleyGraph, labels_of, require_listable, subgroup_index
from gha_cp.graphs.decomposition import DecompositionPair
from gha_cp.graphs.listing import EdgeList
from gha_cp.graphs.orderings import compatible_orderings
from gha_cp.graphs.walks import Decomposition, Kind
from gha_cp.groups.base import Label

if TYPE_CHECKING:
    from networkx import MultiGraph

_SCOPE = Scope.of_consumer("an embedding", refused="arrays")


@dataclass(frozen=True, eq=False, repr=False)
class Embedding:
    """A Cayley graph on a closed surface, with row faces and column faces as its colours.

    `array` carries the compatible orderings, and `note` says where they came from. `circuits`
    holds the faces' boundaries. `vertices`, `edges`, `faces` and `euler_characteristic` count all
    components together, and `genus` or `crosscaps` is that of one.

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
    def euler_characteristic(self) -> int:
        return self.vertices - self.edges + self.faces

    @cached_property
    def orientable(self) -> bool:
        """Whether every closed walk has an even number of twisted edges."""
        array, group = self.array, self.array.group
        # No edge is twisted just if lines can be unflipped, and then the usual parity holds.
        has_parity = not tour_obstruction(array.shape, len(array))
        if not len(array.flipped) or (has_parity and lines_to_negate(array) is not None):
            return True
        if group.order // self.components % 2:
            return False
        elements, twisted = array.elements, self._twisted_cells
        # Schreier's generators of the subgroup that walks with an even number of twists reach.
        plain, odd = elements[~twisted], elements[twisted]
        first, back = odd[:1], group.negate(odd[:1])
        conjugates = group.add(group.add(first, plain), back)
        even = np.concatenate([plain, conjugates, group.add(odd, back), group.add(first, odd)])
        return subgroup_index(group, even) > self.components

    @property
    def genus(self) -> int | None:
        """None if the surface is not orientable."""
        return self._euler_genus // 2 if self.orientable else None

    @property
    def crosscaps(self) -> int | None:
        """None if the surface is orientable."""
        return None if self.orientable else self._euler_genus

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

        An element comes once for each of its edges. A row's face lies between the first two.
        """
        return labels_of(self.array.group, self._rotation)

    @property
    def twisted(self) -> list[bool]:
        """For each place in `rotation`, whether its edges reverse the sense of the rotation."""
        twisted: list[bool] = self._twisted_cells[self._rotation_cells].tolist()
        return twisted

    def twisted_edges(self) -> list[tuple[Label, Label]]:
        """Each twisted edge, by its ends. Only a weak array has any."""
        if not self._twisted_cells.any():
            return []
        chosen = self._twisted_cells.repeat(self.vertices).tolist()
        return list(compress(self.circuits.graph.edges(), chosen))

    def rotation_system(self) -> dict[Label, list[Label]]:
        """For each vertex, its neighbours in cyclic order."""
        group, vertices = self.array.group, self.circuits.graph.vertices()
        neighbours = group.add(self._rotation, np.arange(group.order)[:, None])
        return dict(zip(vertices, labels_of(group, neighbours), strict=True))

    def check(self) -> tuple[str, ...]:
        """Have the checker glue the faces, and trace them anew. Returns what that confirmed."""
        confirmed = self.circuits.check()
        group, everything = self.array.group, np.arange(self.vertices)[:, None]
        # The edge from x to a + x is named after x and the cell of a.
        is_entry = self._darts < len(self.array)
        origins = np.where(is_entry, everything, group.add(self._rotation, everything))
        names = self._rotation_cells * group.order + origins
        twisted = set(names[:, self._twisted_cells[self._rotation_cells]].ravel().tolist())
        rotations = dict(zip(self.circuits.graph.vertices(), names.tolist(), strict=True))
        sides = self.circuits.rows, self.circuits.columns
        faces = list(chain.from_iterable(side.develop() for side in sides))
        traced = checker.faces_of(rotations, twisted)
        if not checker.are_same_circuits(traced, faces, directed=not len(self.array.flipped)):
            raise InternalError("the faces of the rotation are not the circuits")
        edges = chain.from_iterable(side._developed_edges() for side in sides)
        stated = checker.Surface(self.orientable, 2 - self._euler_genus)
        if checker.surfaces_of(faces, edges) != [stated] * self.components:
            raise InternalError("the faces do not make up the stated surface")
        return "faces traced from the rotation", "surface glued from the faces", *confirmed

    def to_dict(self, *, develop: bool = False) -> dict[str, Any]:
        """The JSON document. `develop` adds every face, each corner once, and every rotation."""
        if develop:
            require_listable(self.edges)
        circuits = self.circuits
        document = circuits._heading() | {
            "faces": self.faces,
            "components": self.components,
            "orientable": self.orientable,
            "euler_characteristic": self.euler_characteristic,
            "genus": self.genus,
            "crosscaps": self.crosscaps,
            "faces_are_cycles": self.faces_are_cycles,
            "tally": circuits._tallies(),
            "period": circuits.period,
            "note": self.note,
            "rotation": self.rotation,
            "rotation_cells": self._rotation_cells.tolist(),
            "twisted": self.twisted,
            "array": self.array.to_dict(),
        }
        if develop:
            rotations = self.rotation_system()
            document |= {
                "vertex_labels": list(rotations),
                "rotations": list(rotations.values()),
                "twisted_edges": [list(edge) for edge in self.twisted_edges()],
                "row_faces": [walk[:-1] for walk in circuits.rows.develop()],
                "column_faces": [walk[:-1] for walk in circuits.columns.develop()],
            }
        return document

    def to_networkx(self) -> "MultiGraph[Any]":
        """A MultiGraph. Each edge knows its cell, its entry and its two faces."""
        return self._edge_list().to_networkx()

    def __repr__(self) -> str:
        surface = f"genus {self.genus}" if self.orientable else f"{self.crosscaps} crosscaps"
        return f"<biembedding of {self.circuits.graph.name}, {self.faces} faces, {surface}>"

    @property
    def _euler_genus(self) -> int:
        each, rest = divmod(self.euler_characteristic, self.components)
        if rest or each > 1 + self.orientable or (self.orientable and each % 2):
            raise InternalError("the counts of the embedding contradict Euler's formula")
        return 2 - each

    @cached_property
    def _darts(self) -> Ints:
        """The rotation, with c for the entry of cell c and N + c for its negative.

        Elements would not do, since they may repeat or be involutions.
        """
        size, (along_row, along_column) = len(self.array), tour_steps(self.array)
        tour = orbit(along_column.take(along_row), size)
        # A row's corner joins an entry to the negative of the next one.
        reached = along_row[tour] % size + size * (tour < size)
        return np.stack([tour, reached], axis=1).ravel()

    @cached_property
    def _rotation_cells(self) -> Ints:
        return self._darts % len(self.array)

    @cached_property
    def _rotation(self) -> Ints:
        elements = self.array.elements
        return np.append(elements, self.array.group.negate(elements))[self._darts]

    @cached_property
    def _places(self) -> Ints:
        """Where the entries are in the rotation, and in a second row where their negatives are."""
        return inverse(self._darts).reshape(2, -1)

    @cached_property
    def _twisted_cells(self) -> Bools:
        """An untwisted edge has its row's face after it at one end, and before it at the other."""
        twisted: Bools = (self._places[0] ^ self._places[1]) & 1 == 0
        return twisted

    def _edge_list(self) -> EdgeList:
        listed = self.circuits._edge_list("face")
        if len(self.array.flipped):
            by_cell = {
                "twisted": self._twisted_cells.astype(np.int64),
                "entry_place": self._places[0],
                "negative_place": self._places[1],
            }
            for name, values in by_cell.items():
                listed.attributes[name] = values.repeat(self.vertices).tolist()
        return listed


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
    there are no such orderings, or when time runs out. A set of arrays is an InputError.
    """
    budget = Budget.start(time_limit, seed, progress=progress)
    require_embeddable(problem)
    ordered, note = _ordered(admitted(array, None, False, None), problem, budget, natural, reorder)
    # A column's face runs against the row's, but along with it where the tour turns back.
    turns = landings(ordered)[: len(ordered)] >= len(ordered)
    rows = Decomposition._along(ordered, Side.ROW, ordered.order(Side.ROW), True, True)
    columns = Decomposition._along(ordered, Side.COLUMN, ordered.order(Side.COLUMN), turns, True)
    graph = CayleyGraph(ordered.group, ordered.elements, directed=False)
    return Embedding(DecompositionPair(ordered, graph, rows, columns), note)


def require_embeddable(problem: Problem | None) -> None:
    if problem is not None:
        _SCOPE.require(require_problem(problem, "embed"))
        if not problem.group.is_abelian and any(problem.line_sums(s) is not None for s in Side):
            raise InputError(
                "an embedding does not handle --row-sums or --column-sums in a "
                "non-abelian group, where its orderings would change the sums"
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
