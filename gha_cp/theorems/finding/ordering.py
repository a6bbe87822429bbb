"""Permuting a block's rows and columns until each line is simple in every copy of every member."""

import numpy as np

from gha_cp.array import Side
from gha_cp.indexing import offsets
from gha_cp.jit.running import Call, load
from gha_cp.problem import Problem
from gha_cp.search.running import Attempt
from gha_cp.theorems.finding.records import Block, Growth
from gha_cp.theorems.finding.reorder_kernel import Crossings, Lines, reorder
from gha_cp.theorems.finding.searching import Effort

# Few other orders keep signs alternating, so a long look would be wasted.
_STEPS, _STEPS_IF_ALTERNATING = 40_000_000, 1_000_000


def in_simple_order(block: Block, base: Problem, growth: Growth, effort: Effort) -> Block | None:
    """The order of the columns matters only to the rows, and the other way round.

    A cycle of period P needs partial sums that differ modulo v/P.
    """
    cosets = base.period if base.cycles and base.period else 1
    # A gadget first occurs in the member with one copy.
    least = int(block.steps.any())
    moduli = (base.group.order + least * growth.order) // cosets, growth.order // cosets
    values = [block.slopes * least + block.constants, block.slopes, block.slopes + block.steps]
    for side in Side:
        lines, crossed = block.lines(side), block.lines(side.other)
        by_line, by_crossing = np.argsort(lines, kind="stable"), np.argsort(crossed, kind="stable")
        sizes, weights = np.bincount(lines), np.bincount(crossed)
        places = np.arange(len(weights))
        state = (
            Lines(
                offsets(sizes),
                np.column_stack([*values, crossed])[by_line],
                *moduli,
                base.alternating,
                np.zeros((2, len(sizes)), np.int64),
            ),
            Crossings(offsets(weights), lines[by_crossing], places, places.copy()),
        )
        if not _reordered(*state, effort):
            return None
        block = block.with_lines(side.other, places[crossed])
    return block


def _reordered(lines: Lines, crossings: Crossings, effort: Effort) -> bool:
    effort.extend(load(Call(reorder, (Attempt(0, 0, 0).control, lines, crossings)), effort.budget))
    steps = _STEPS_IF_ALTERNATING if lines.alternating else _STEPS
    return effort.attempt(steps, lambda attempt: reorder(attempt.control, lines, crossings))
