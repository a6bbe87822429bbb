"""Compatible orderings (Section 7): a step along the row, then the column, tours every cell."""

from itertools import product

from ortools.sat.python.cp_model import LiteralT

from gha_cp.core.array import Side
from gha_cp.cpsat.draft import Draft
from gha_cp.cpsat.orderings import Ordering
from gha_cp.cpsat.skeleton import Places


def add_compatibility(draft: Draft, grid: Places, orderings: list[Ordering]) -> None:
    """Node 2p is place p about to step along its row, and 2p + 1 along its column."""
    draft.require_room(sum(len(o.line.places) ** 2 * (1 + o.line.weight // 4) for o in orderings))
    arcs: list[tuple[int, int, LiteralT]] = [
        (node, node, ~grid.filled[node // 2]) for node in range(2 * len(grid.filled))
    ]
    for ordering in orderings:
        line, steps = ordering.line, ordering.steps
        side = int(line.side is Side.COLUMN)
        for place, following in product(line.places, repeat=2):
            if (place == following) != (line.weight == 1):
                continue
            draft.charge(1 + line.weight // 4)
            arc = draft.boolean()
            arcs.append((2 * place + side, 2 * following + 1 - side, arc))
            for step, after in zip(steps, steps[1:] + steps[:1], strict=True):
                draft.model.add_bool_or(~step[place], ~after[following], arc)
                draft.model.add_bool_or(~step[place], ~arc, after[following])
    draft.model.add_circuit(arcs)
