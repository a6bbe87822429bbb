"""The cases of each construction of the paper.

The problems are stated here from the theorems, not taken from the constructions. With `size` s, a
theorem on arbitrary weights gets up to s cells; one with fewer cases goes 4 or 8 times as far.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from random import Random
from typing import Any, NamedTuple

import numpy as np

from gha_cp import constructions
from gha_cp.array import Array, Side
from gha_cp.experiments.crosscheck.parameters import (
    Weights,
    all_weights,
    doubled_weights,
    shifted_pairs,
    subgroup_orders,
    support_at_bound,
    support_without_involution,
    uniform_weights,
)
from gha_cp.groups import Group, parse_group
from gha_cp.problem import Problem
from gha_cp.solving.solve import solve

_GROUPS = (
    *("Z7", "Z12", "Z2xZ4", "Z3xZ3", "Z2xZ2xZ6", "Z25"),
    *("S3", "Q8", "A4", "Dic3", "Dih9", "S4", "Dic7"),
)


class Case(NamedTuple):
    """`build` calls the theorem's public function, if it has one for this problem."""

    problem: Problem
    build: Callable[[], Array] | None = None


def _gale_ryser(size: int, random: Random) -> Iterator[Case]:
    for rows, columns in all_weights(size, random):
        problem = Problem(rows, columns, group="Z2", multiplicity=2 * sum(rows), sum="any")
        yield Case(problem, partial(constructions.gale_ryser_matrix, rows, columns))
        yield Case(Problem(rows, columns, sum="any"))


def _joins(size: int, _: Random) -> Iterator[Case]:
    """Two uniform NASMs, side by side and one above the other, when their frames allow it."""
    blocks = [_uniform_nasm(*weights) for weights in uniform_weights(size - 1)]
    for a, b in product(blocks, [*blocks, *map(constructions.negated, blocks)]):
        if len(a) + len(b) <= size:
            first, second = constructions.frame(a), constructions.frame(b)
            if first.right == tuple(-sign for sign in second.left):
                yield _joined([[a, b]], partial(constructions.join_horizontally, a, b))
            if first.bottom == tuple(-sign for sign in second.top):
                yield _joined([[a], [b]], partial(constructions.join_vertically, a, b))


def _block_matrices(size: int, _: Random) -> Iterator[Case]:
    """Four copies of a uniform NASM. A line of odd weight ends as it begins, so signs change."""
    for rows, columns in uniform_weights(size):
        copies = [a := _uniform_nasm(rows, columns), constructions.negated(a)]
        grid = [[copies[(i * columns[0] + j * rows[0]) % 2] for j in (0, 1)] for i in (0, 1)]
        yield _joined(grid, partial(constructions.join_blocks, grid))


def _uniform_nasms(size: int, _: Random) -> Iterator[Case]:
    for weights in uniform_weights(4 * size):
        yield Case(Problem.nasm(*weights), partial(_uniform_nasm, *weights))


def _doubled_nasms(size: int, random: Random) -> Iterator[Case]:
    for weights in doubled_weights(4 * size, random):
        yield Case(Problem.nasm(*weights), partial(constructions.doubled_nasm, *weights))


def _nonzero_sum_from_nasm(size: int, random: Random) -> Iterator[Case]:
    for weights, nasm in _solver_nasms(all_weights(size, random)):
        yield _nonzero_sum(weights, partial(constructions.nonzero_sum_from_nasm, nasm), random)


def _nonzero_sum_simple(doubled: bool, size: int, random: Random) -> Iterator[Case]:
    most = 4 * size
    for weights in _nonuniform(doubled_weights(most, random)) if doubled else uniform_weights(most):
        yield _nonzero_sum(weights, partial(constructions.nonzero_sum_simple, *weights), random)


def _zero_sum_from_nasm(size: int, random: Random) -> Iterator[Case]:
    for weights, nasm in _solver_nasms(all_weights(4 * size, random, 4, 2)):
        lower, shift, v = shifted_pairs(len(nasm), random)
        build = partial(constructions.zero_sum_from_nasm, nasm, lower, shift, v)
        yield Case(_on_halves(_stacked(*weights), lower, shift, v), build)


def _zero_sum_on_halves(doubled: bool, size: int, random: Random) -> Iterator[Case]:
    for weights in _zero_sum_weights(doubled, size, random):
        yield Case(_on_halves(weights, *shifted_pairs(sum(weights[0]) // 2, random)))


def _tight_zero_sum(size: int, random: Random) -> Iterator[Case]:
    for rows, columns in _zero_sum_weights(False, size, random):
        if rows[0] == len(columns):
            for u in subgroup_orders(sum(rows)):
                build = partial(constructions.zero_sum_simple, rows, columns, u, natural=True)
                yield Case(Problem(rows, columns, relative=u, integer=True, simple="global"), build)


def _relative_zero_sum(size: int, random: Random) -> Iterator[Case]:
    for weights, nasm in _solver_nasms(all_weights(4 * size, random, 4, 2)):
        for u in subgroup_orders(2 * len(nasm)):
            problem = Problem(*_stacked(*weights), relative=u, integer=True, simple="any")
            yield Case(problem, partial(constructions.relative_zero_sum_from_nasm, nasm, u))


def _zero_sum_simple(doubled: bool, size: int, random: Random) -> Iterator[Case]:
    for rows, columns in _zero_sum_weights(doubled, size, random):
        for u in subgroup_orders(sum(rows)):
            problem = Problem(rows, columns, relative=u, integer=True, simple="any")
            yield Case(problem, partial(constructions.zero_sum_simple, rows, columns, u))


def _forest_on_skeleton(size: int, random: Random) -> Iterator[Case]:
    for weights in all_weights(size, random):
        cells = constructions.gale_ryser_matrix(*weights)
        options = _over_some_group(
            len(constructions.skeleton_forest(cells).vertices), weights, random
        )
        skeleton = np.where(cells.to_numpy(), "*", "").tolist()
        problem = Problem(*weights, sum="nonzero", skeleton=skeleton, **options)
        yield Case(problem, partial(constructions.nonzero_sum_on_skeleton, cells, **options))


def _forest_on_weights(size: int, random: Random) -> Iterator[Case]:
    for rows, columns in all_weights(size, random):
        if (bound := len(rows) + len(columns) - 1) <= sum(rows):
            options = _over_some_group(bound, (rows, columns), random)
            build = partial(constructions.nonzero_sum_over_group, rows, columns, **options)
            yield Case(Problem(rows, columns, sum="nonzero", **options), build)


def _ladders(size: int, random: Random) -> Iterator[Case]:
    for rows, columns in uniform_weights(8 * size, step=4):
        if rows == columns:
            for t in (1, random.choice([2, rows[0]])):
                yield Case(Problem(rows, columns, relative=t, integer=True, skeleton="diagonal"))


def _uniform_nasm(rows: list[int], columns: list[int]) -> Array:
    return constructions.uniform_nasm(len(rows), len(columns), rows[0], columns[0])


def _joined(grid: list[list[Array]], build: Callable[[], Array]) -> Case:
    rows = [sum(block.weights(Side.ROW) for block in line) for line in grid]
    columns = [
        sum(block.weights(Side.COLUMN) for block in line) for line in zip(*grid, strict=True)
    ]
    return Case(Problem.nasm(np.concatenate(rows), np.concatenate(columns)), build)


def _nonuniform(candidates: Iterator[Weights]) -> Iterator[Weights]:
    """Where both parts of Theorem 1.7 or 1.8 apply, the uniform one builds the array."""
    return (weights for weights in candidates if any(len(set(side)) > 1 for side in weights))


def _solver_nasms(candidates: Iterator[Weights]) -> Iterator[tuple[Weights, Array]]:
    """For the theorems that take any NASM: one from CP-SAT, where the weights have one."""
    for weights in candidates:
        nasm = solve(Problem.nasm(*weights), "cp-sat", time_limit=None, workers=1).array
        if nasm is not None:
            yield weights, nasm


def _nonzero_sum(weights: Weights, build: Callable[..., Array], random: Random) -> Case:
    v, support = support_without_involution(sum(weights[0]), random)
    claims: dict[str, Any] = {"sum": "nonzero", "simple": "global", "alternating": True}
    problem = Problem(*weights, group=f"Z{v}", support=support, **claims)
    return Case(problem, partial(build, v, support))


def _stacked(rows: list[int], columns: list[int]) -> Weights:
    """The weights that Theorem 4.5 makes of a NASM's."""
    return rows * 2, [2 * weight for weight in columns]


def _on_halves(weights: Weights, lower: list[int], shift: int, v: int) -> Problem:
    support = lower + [value + shift for value in lower]
    return Problem(*weights, group=f"Z{v}", support=support, integer=True, simple="any")


def _zero_sum_weights(doubled: bool, size: int, random: Random) -> Iterator[Weights]:
    """Those of Theorem 1.8(1) or (2), and their transposes."""
    if doubled:
        for nasm_weights in _nonuniform(doubled_weights(4 * size, random, row_step=2)):
            rows, columns = _stacked(*nasm_weights)
            yield rows, columns
            if sorted(rows) != sorted(columns):
                yield columns, rows
    else:
        for rows, columns in uniform_weights(8 * size, step=4):
            if len(rows) % 2 == 0 or len(columns) % 2 == 0:
                yield rows, columns


def _over_some_group(noninvolutions: int, weights: Weights, random: Random) -> dict[str, Any]:
    group = random.choice([group for group, count in _groups() if count >= noninvolutions])
    support = support_at_bound(group, noninvolutions, sum(weights[0]), random)
    return {"group": group, "support": support}


@cache
def _groups() -> list[tuple[Group, int]]:
    """Each with its number of noninvolutions up to sign."""
    return [(g, (g.order - 1 - g.involution_count) // 2) for g in map(parse_group, _GROUPS)]


# Named as in `constructions.table`, whose entries are checked on the same cases.
THEOREMS: dict[str, Callable[[int, Random], Iterator[Case]]] = {
    "Theorem 1.2": _gale_ryser,
    "Lemma 3.4": _block_matrices,
    "Lemma 3.5": _joins,
    "Theorem 3.6": _uniform_nasms,
    "Theorem 3.8": _doubled_nasms,
    "Theorem 4.4": _nonzero_sum_from_nasm,
    "Theorem 1.7(1)": partial(_nonzero_sum_simple, False),
    "Theorem 1.7(2)": partial(_nonzero_sum_simple, True),
    "Theorem 4.5": _zero_sum_from_nasm,
    "Theorems 4.5 and 3.6": partial(_zero_sum_on_halves, False),
    "Theorems 4.5 and 3.8": partial(_zero_sum_on_halves, True),
    "Theorem 4.5 and Remark 4.6": _tight_zero_sum,
    "Corollary 4.7": _relative_zero_sum,
    "Theorem 1.8(1)": partial(_zero_sum_simple, True),
    "Theorem 1.8(2)": partial(_zero_sum_simple, False),
    "Theorem 5.3": _forest_on_skeleton,
    "Theorem 1.5": _forest_on_weights,
    "Diagonal ladder": _ladders,
}
