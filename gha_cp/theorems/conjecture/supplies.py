"""The blocks that one stored supply gives."""

from typing import Any

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.theorems import checker

_CONVERTING_SIGNS = np.array([1, -1, -1, 1])


def supplied(supply: dict[str, Any], fours: int, others: int) -> dict[int, Ints]:
    """For the width 4 and for the supply's own, that many blocks. Together they use 1 to N."""
    height, width = supply["height"], supply["width"]
    blocks: dict[int, list[Ints]] = {x: [np.zeros((0, height, x), np.int64)] for x in (4, width)}
    if fours or others:
        family, (copies, conversions) = next(
            (family, plan)
            for family in checker.block_families(supply)
            if (plan := checker.plan_of(checker.stock_of(family), width, fours, others))
        )
        for block in family["core"]:
            blocks[len(block[0])].append((np.array(block) @ [1, copies])[None])
        for number, block in enumerate(family["gadget"]):
            constant, slope, step = np.moveaxis(np.array(block), 2, 0)
            run = np.multiply.outer(np.arange(copies), step)
            run += constant + slope * copies
            converted = 4 * ((conversions + 3 - number) // 4)
            blocks[len(block[0])].append(run[converted:])
            in_fours = run[:converted].reshape(-1, 4, *step.shape).transpose(0, 3, 2, 1)
            blocks[4].append((in_fours * _CONVERTING_SIGNS).reshape(-1, height, 4))
    return {x: np.concatenate(parts) for x, parts in blocks.items()}
