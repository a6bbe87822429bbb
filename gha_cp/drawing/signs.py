"""The signs of entries, and a flat colour for each sign."""

from typing import Any

import numpy as np

from gha_cp.array import Array
from gha_cp.drawing.grid import Grid
from gha_cp.drawing.style import DARK, GREY
from gha_cp.groups import CyclicGroup
from gha_cp.indexing import Ints
from gha_cp.problem import Problem

_MEANINGS = {-1: (DARK, "negative"), 0: (GREY, "involution"), 1: ("#f8c67e", "positive")}


def signs_of(array: Array, problem: Problem | None) -> Ints:
    """An involution has sign 0, except that v/2 keeps the sign that it is written with."""
    if isinstance(array.group, CyclicGroup):
        return np.sign(array.entries)
    elements, negatives = array.elements, array.group.negate(array.elements)
    positive = elements < negatives
    if problem is not None and problem.support_text is not None and not problem.signed:
        positive = np.isin(elements, problem.support.elements)
    return np.where(elements == negatives, 0, np.where(positive, 1, -1))


def fill_by_sign(grid: Grid, array: Array, signs: Ints) -> None:
    from matplotlib.colors import to_rgba_array
    from matplotlib.patches import Patch

    colours = to_rgba_array([colour for colour, _ in _MEANINGS.values()])
    grid.fill(array.rows, array.columns, colours[signs + 1])
    used = [_MEANINGS[sign] for sign in (1, -1, 0) if (signs == sign).any()]
    handles: list[Any] = [Patch(facecolor=colour, label=text) for colour, text in used]
    grid.legend(handles, len(used))
