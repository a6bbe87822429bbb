"""Members of the older files on the conjecture: short zero-sum rows, merged into long ones."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from gha_cp.base.errors import InternalError
from gha_cp.base.indexing import Ints, offsets, stable_order
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Values
from gha_cp.theorems.records import Conjecture, Theorem, WrongTheoremError
from gha_cp.theorems.values import holds

_MOST_ROUNDS = 10_000


def merger(
    conjecture: Conjecture, k: int, h: int, cells: int
) -> Callable[[], Sequence[Ints]] | None:
    c, remainder = divmod(cells, k * h)
    if k not in checker.MERGED_FROM or remainder or c < checker.MERGED_FROM[k]:
        return None
    for part in (part for part in conjecture.parts if len(part.statement.rows) == 2):
        pieces = checker.pieces_of(checker.read_problem(part.statement.to_dict()), k)
        if pieces and holds([Values(*pieces.columns)], h * c) and checker.merges(pieces, k, h, c):
            return partial(_merged_cells, part, pieces, k, h, c)
    return None


def _merged_cells(part: Theorem, pieces: checker.Pieces, k: int, h: int, c: int) -> Sequence[Ints]:
    p = (h * c - pieces.columns.a) // pieces.columns.b
    cells, fours, fives = part.cells(p), pieces.fours.at(p), pieces.fives.at(p)
    for lines, weights in zip(
        cells, (np.repeat([4, 5], [fours, fives]), np.full(h * c, k)), strict=False
    ):
        inside = len(lines) == k * h * c and 0 <= lines.min() <= lines.max() < len(weights)
        if not (inside and np.array_equal(np.bincount(lines), weights)):
            raise WrongTheoremError(f"the theorem gives no {part.statement} for p = {p}")
    return _merged(cells, k, fours, fives, h)


def _merged(cells: Sequence[Ints], k: int, fours: int, fives: int, h: int) -> Sequence[Ints]:
    """The cells in rows of weight h. They come in `fours` pieces of weight 4, and then of weight 5.

    The lemma makes one safe swap at a time. Here each piece that meets another in its row swaps
    with a random one, all at once, which leaves about half as many meetings each round.
    """
    order = stable_order(cells[1])
    pieces, columns, entries = (line.take(order) for line in cells)
    row_of = _dealt(fours, fives, h)
    in_column = pieces.reshape(-1, k)
    weights = np.repeat([4, 5], [fours, fives])
    starts, columns_of = offsets(weights), columns.take(stable_order(pieces))
    random, suspects = np.random.default_rng(0), in_column
    for _ in range(_MOST_ROUNDS):
        rows = row_of.take(suspects)
        pairs = combinations(range(k), 2)
        meeting = np.unique(
            np.concatenate([suspects[rows[:, a] == rows[:, b], a] for a, b in pairs])
        )
        if not len(meeting):
            return row_of.take(pieces), columns, entries
        short = meeting < fours
        partners = random.integers(np.where(short, 0, fours), np.where(short, fours, fours + fives))
        # A piece that was drawn twice sits this round out, with its partners.
        _, places, uses = np.unique([meeting, partners], return_inverse=True, return_counts=True)
        alone = (uses[places.reshape(2, -1)] == 1).all(axis=0)
        f, g = meeting[alone], partners[alone]
        row_of[f], row_of[g] = row_of[g], row_of[f]
        touched = np.concatenate([meeting, g])
        own_cells = starts[touched, None] + np.minimum(np.arange(5), weights[touched, None] - 1)
        suspects = in_column[np.unique(columns_of[own_cells])]
    raise InternalError("the short rows did not merge")


def _dealt(fours: int, fives: int, h: int) -> Ints:
    """A row for each piece. Neighbouring pieces, which share columns, go to different rows."""
    m = (4 * fours + 5 * fives) // h
    each, more = divmod((fives - m * (h % 4)) // 4, m)
    of_five = h % 4 + 4 * (each + (np.arange(m) < more))
    turns = [
        (np.arange(shares.max())[:, None] < shares).nonzero()[1]
        for shares in ((h - 5 * of_five) // 4, of_five[::-1])
    ]
    return np.concatenate([turns[0], m - 1 - turns[1]])
