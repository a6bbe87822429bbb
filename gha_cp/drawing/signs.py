"""A flat colour for each sign."""

from typing import Any

import numpy as np

from gha_cp.array import Array, Side
from gha_cp.definitions.signs import signs_of
from gha_cp.drawing.board import Board
from gha_cp.drawing.style import DARK, GREY
from gha_cp.problem import Problem

_MEANINGS = {-1: (DARK, "negative"), 0: (GREY, "involution"), 1: ("#f8c67e", "positive")}


def fill_by_sign(board: Board, array: Array, problem: Problem | None) -> None:
    from matplotlib.colors import to_rgba_array
    from matplotlib.patches import Patch

    colours = to_rgba_array([colour for colour, _ in _MEANINGS.values()])
    in_rows, in_columns = (signs_of(array, problem, side) for side in Side)
    board.fill(colours[in_rows + 1], array.flipped, colours[in_columns + 1])
    present = np.union1d(in_rows, in_columns)
    used = [_MEANINGS[sign] for sign in (1, -1, 0) if sign in present]
    handles: list[Any] = [Patch(facecolor=colour, label=text) for colour, text in used]
    board.legend(handles, len(used))
