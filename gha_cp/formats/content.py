"""What a file is to say, in whichever format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from gha_cp.base.escaping import one_line
from gha_cp.base.indexing import offsets
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array, Side, flipped_text
from gha_cp.core.problem import Problem
from gha_cp.formats.documents import flipped_places
from gha_cp.formats.text.written import WrittenArray, packed_labels
from gha_cp.groups import CyclicGroup

_SOLVERS = {Method.CP_SAT: "CP-SAT", Method.ENUMERATION: "the enumeration"}
_EVIDENCE = {
    Evidence.THEOREM: "a proved condition",
    Evidence.SOLVER: "{}'s word on a complete model, with no checked proof",
    Evidence.CERTIFICATE: "a checked proof",
}


@dataclass(frozen=True)
class FileContent:
    """A heading, the cells if there are any, and the sentences below them.

    `array` holds the same cells as `grid`, with their orderings. `verified` is empty unless the
    verifier has passed it. `document` makes the JSON document, all but its array.
    """

    heading: str
    remarks: list[str]
    document: Callable[[], dict[str, Any]]
    status: str
    grid: WrittenArray | None = None
    problem: Problem | None = None
    array: Array | None = None
    verified: tuple[str, ...] = field(default=())

    def orderings(self) -> dict[Side, dict[int, list[int]]]:
        """The orderings on which the claims rest, by line, where they are not the natural ones."""
        if self.array is None or self.problem is None or not self.problem.needs_orderings:
            return {}
        return unnatural_orderings(self.array)

    def members(self) -> list[WrittenArray]:
        """The arrays of a set one by one, unless a cell lies outside them. Else the one array."""
        grid, problem = self.grid, self.problem
        if grid is None or problem is None or problem.arrays == 1 or grid.shape != problem.shape:
            return [] if grid is None else [grid]
        m, n = problem.member_shape
        if (grid.rows // m != grid.columns // n).any():
            return [grid]
        starts = np.searchsorted(grid.rows, np.arange(problem.arrays + 1) * m)
        flips = np.searchsorted(grid.flipped, starts)
        return [
            WrittenArray(
                (m, n),
                grid.rows[start:end] % m,
                grid.columns[start:end] % n,
                grid.labels[start:end],
                flipped=grid.flipped[first:last] - start,
            )
            for (start, end), (first, last) in zip(pairwise(starts), pairwise(flips), strict=True)
        ]

    def note(self, *, with_flips: bool = False) -> dict[str, Any]:
        """What a comment must hold for the file to read back unchanged.

        A programming language cannot write two signs in a cell, so it asks for a note `with_flips`.
        """
        if self.grid is None:
            return {"status": self.status}
        problem = self.problem and self.problem.to_dict(compact=True)
        if problem:
            problem = {key: value for key, value in problem.items() if value is not False}
        orders = {f"{side}_orders": lines for side, lines in self.orderings().items()}
        flips = flipped_places(self.grid) if with_flips else {}
        return {"problem": problem, "shape": self.grid.shape, **orders, **flips}


def answer_content(answer: Answer) -> FileContent:
    if answer.array is not None:
        remarks = [
            f"Verified: {', '.join(answer.verified)}",
            f"Found by {answer.method}: {answer.reason}",
        ]
    else:
        remarks = [f"Reason: {answer.reason}"]
        if answer.status is Status.IMPOSSIBLE and answer.evidence:
            solver = _SOLVERS.get(answer.method, "a solver")
            meaning = _EVIDENCE[answer.evidence].format(solver)
            remarks.append(f"Evidence: {answer.evidence} ({meaning})")
    return FileContent(
        one_line(f"{answer.heading}: {answer.status}"),
        remarks,
        replace(answer, array=None).to_dict,
        answer.status.value,
        None if answer.array is None else grid_of_array(answer.array),
        answer.problem,
        answer.array,
        answer.verified,
    )


def grid_of_array(array: Array) -> WrittenArray:
    cyclic = isinstance(array.group, CyclicGroup)
    labels = array.entries if cyclic else packed_labels(array.labels())
    return WrittenArray(array.shape, array.rows, array.columns, labels, flipped=array.flipped)


def with_two_signs(grid: WrittenArray) -> WrittenArray:
    """The array with both signs in the label of each flipped cell."""
    if not len(grid.flipped):
        return grid
    labels = list(grid.label_list())
    for cell in grid.flipped.tolist():
        labels[cell] = flipped_text(str(labels[cell]))
    return replace(grid, labels=labels)


def written_rows(
    grid: WrittenArray, empty: str, spell: Callable[[str], str] = str
) -> Iterator[list[str]]:
    """Each row's fields. `spell` writes the labels that are no integers."""
    starts = np.searchsorted(grid.rows, np.arange(grid.shape[0] + 1)).tolist()
    for start, end in pairwise(starts):
        labels = grid.labels[start:end]
        if isinstance(labels, list):
            texts = [spell(x) if isinstance(x, str) else str(x) for x in labels]
        else:
            texts = list(map(str, labels.tolist()))
        if len(texts) == grid.shape[1]:
            yield texts
            continue
        fields = [empty] * grid.shape[1]
        for column, text in zip(grid.columns[start:end].tolist(), texts, strict=True):
            fields[column] = text
        yield fields


def unnatural_orderings(array: Array) -> dict[Side, dict[int, list[int]]]:
    orderings: dict[Side, dict[int, list[int]]] = {}
    for side in Side:
        order, starts = array.order(side), offsets(array.weights(side))
        lines = np.unique(array.lines(side)[order[order != array.natural_order(side)]])
        crossing = array.lines(side.other)[order]
        orderings[side] = {i: crossing[starts[i] : starts[i + 1]].tolist() for i in lines.tolist()}
    return orderings


def ordering_lines(orderings: dict[Side, dict[int, list[int]]]) -> list[str]:
    """The orderings for people, who count from 1."""
    lines = [
        f"  {side} {line + 1}: {side.other}s {', '.join(str(place + 1) for place in order)}"
        for side, orders in orderings.items()
        for line, order in orders.items()
    ]
    return ["Orderings, where they are not the natural ones:", *lines] if lines else []
