"""Two partitions make an array: split the items into blocks, then deal the blocks into lines."""

from typing import NamedTuple

from gha_cp.jit.marks import entry_point, hot
from gha_cp.search.kernels.arithmetic import Arithmetic
from gha_cp.search.kernels.control import Control, Int32s, spend
from gha_cp.search.kernels.dealing import deal
from gha_cp.search.kernels.partition import BLOCK, LINE, Partition, add_up
from gha_cp.search.kernels.splitting import split
from gha_cp.search.kernels.stock import Stock
from gha_cp.search.kernels.trees import Trees
from gha_cp.search.kernels.walk import walk
from gha_cp.search.kernels.worklist import clear

# A new split would undo the arrays of a set that are finished, so a later one gets more deals.
_DEALS_AN_ARRAY_DONE = 4


class Plan(NamedTuple):
    """`destinations` lists a valid skeleton block by block, for a set of so many `arrays`.

    With no arrays, nothing is dealt. Unless `mends_lines`, any deal will do. If `resumes`,
    the blocks come filled, and get one walk.
    """

    destinations: Int32s
    scratch: Int32s
    arrays: int
    mends_lines: bool
    patience: int
    resumes: bool = False


@entry_point
def split_and_deal(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    blocks: Partition,
    lines: Partition,
    trees: Trees,
    plan: Plan,
) -> bool:
    """Restart until both walks succeed."""
    patience = plan.patience
    while spend(control, 4 * len(plan.scratch)):
        if not (plan.resumes or split(control, group, stock, blocks, plan.scratch)):
            return False
        clear(control, blocks.bad)
        for block in range(len(blocks.defects)):
            add_up(control, group, blocks, block)
        if walk(control, group, stock, blocks, trees, patience) and _deal_arrays(
            control, group, stock, blocks, lines, trees, plan, patience
        ):
            return True
        if plan.resumes:
            break
        patience += patience // 256 + 1
    return False


@hot
def _deal_arrays(
    control: Control,
    group: Arithmetic,
    stock: Stock,
    blocks: Partition,
    lines: Partition,
    trees: Trees,
    plan: Plan,
    patience: int,
) -> bool:
    if plan.arrays > 1:
        # An item tells by its block whether it is in play, and the first walk left that stale.
        for item in range(len(blocks.items)):
            blocks.items[item, BLOCK] = blocks.items[item, LINE]
    done = failures = 0
    while done < plan.arrays and failures <= _DEALS_AN_ARRAY_DONE * done:
        deal(control, group, stock, blocks, lines, plan.destinations, plan.scratch, done)
        if not plan.mends_lines or walk(control, group, stock, lines, trees, patience):
            done, failures = done + 1, 0
        elif spend(control, 1):
            failures += 1
        else:
            break
    return done == plan.arrays
