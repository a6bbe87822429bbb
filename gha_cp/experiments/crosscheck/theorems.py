"""The cases of each construction of the paper.

The problems are stated here from the theorems, not taken from the constructions. With `size` s, a
theorem on arbitrary weights gets up to s cells; one with fewer cases goes 4 or 8 times as far.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from random import Random
from typing import Any, NamedTuple

import numpy as np

from gha_cp import constructions
from gha_cp.constructions import gale_ryser
from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.groups import Group, parse_group
from gha_cp.groups.base import Label
from gha_cp.solving.solve import solve

Weights = tuple[list[int], list[int]]
_GROUPS = (
    *("Z7", "Z12", "Z2xZ4", "Z3xZ3", "Z2xZ2xZ6", "Z25"),
    *("S3", "Q8", "A4", "Dic3", "Dih9", "S4", "Dic7"),
)


class TheoremCase(NamedTuple):
    """`build` calls the theorem's public function, if it has one for this problem."""

    problem: Problem
    build: Callable[[], Array] | None = None


def _gale_ryser(size: int, random: Random) -> Iterator[TheoremCase]:
    for rows, columns in all_weights(size, random):
        problem = Problem(rows, columns, group="Z2", multiplicity=2 * sum(rows), sum="any")
        yield TheoremCase(problem, partial(constructions.gale_ryser_matrix, rows, columns))
        yield TheoremCase(Problem(rows, columns, sum="any"))


def _joins(size: int, _: Random) -> Iterator[TheoremCase]:
    """Two uniform NASMs, side by side and one above the other, when their frames allow it."""
    blocks = [_uniform_nasm(*weights) for weights in uniform_weights(size - 1)]
    for a, b in product(blocks, [*blocks, *map(constructions.negated, blocks)]):
        if len(a) + len(b) <= size:
            first, second = constructions.frame(a), constructions.frame(b)
            if first.right == tuple(-sign for sign in second.left):
                yield _joined([[a, b]], partial(constructions.join_horizontally, a, b))
            if first.bottom == tuple(-sign for sign in second.top):
                yield _joined([[a], [b]], partial(constructions.join_vertically, a, b))


def _block_matrices(size: int, _: Random) -> Iterator[TheoremCase]:
    """Four copies of a uniform NASM. A line of odd weight ends as it begins, so signs change."""
    for rows, columns in uniform_weights(size):
        copies = [a := _uniform_nasm(rows, columns), constructions.negated(a)]
        grid = [[copies[(i * columns[0] + j * rows[0]) % 2] for j in (0, 1)] for i in (0, 1)]
        yield _joined(grid, partial(constructions.join_blocks, grid))


def _uniform_nasms(size: int, _: Random) -> Iterator[TheoremCase]:
    for weights in uniform_weights(4 * size):
        yield TheoremCase(Problem.nasm(*weights), partial(_uniform_nasm, *weights))


def _doubled_nasms(size: int, random: Random) -> Iterator[TheoremCase]:
    for weights in doubled_weights(4 * size, random):
        yield TheoremCase(Problem.nasm(*weights), partial(constructions.doubled_nasm, *weights))


def _nonzero_sum_from_nasm(size: int, random: Random) -> Iterator[TheoremCase]:
    for weights, nasm in _solver_nasms(all_weights(size, random)):
        yield _nonzero_sum(weights, partial(constructions.nonzero_sum_from_nasm, nasm), random)


def _nonzero_sum_simple(doubled: bool, size: int, random: Random) -> Iterator[TheoremCase]:
    most = 4 * size
    for weights in _nonuniform(doubled_weights(most, random)) if doubled else uniform_weights(most):
        yield _nonzero_sum(weights, partial(constructions.nonzero_sum_simple, *weights), random)


def _zero_sum_from_nasm(size: int, random: Random) -> Iterator[TheoremCase]:
    for weights, nasm in _solver_nasms(all_weights(4 * size, random, 4, 2)):
        lower, shift, v = shifted_pairs(len(nasm), random)
        build = partial(constructions.zero_sum_from_nasm, nasm, lower, shift, v)
        yield TheoremCase(_on_halves(_stacked(*weights), lower, shift, v), build)


def _zero_sum_on_halves(doubled: bool, size: int, random: Random) -> Iterator[TheoremCase]:
    for weights in _zero_sum_weights(doubled, size, random):
        yield TheoremCase(_on_halves(weights, *shifted_pairs(sum(weights[0]) // 2, random)))


def _tight_zero_sum(size: int, random: Random) -> Iterator[TheoremCase]:
    for rows, columns in _zero_sum_weights(False, size, random):
        if rows[0] == len(columns):
            for u in subgroup_orders(sum(rows)):
                build = partial(constructions.zero_sum_simple, rows, columns, u, natural=True)
                yield TheoremCase(
                    Problem(rows, columns, relative=u, integer=True, simple="global"), build
                )


def _relative_zero_sum(size: int, random: Random) -> Iterator[TheoremCase]:
    for weights, nasm in _solver_nasms(all_weights(4 * size, random, 4, 2)):
        for u in subgroup_orders(2 * len(nasm)):
            problem = Problem(*_stacked(*weights), relative=u, integer=True, simple="any")
            yield TheoremCase(problem, partial(constructions.relative_zero_sum_from_nasm, nasm, u))


def _zero_sum_simple(doubled: bool, size: int, random: Random) -> Iterator[TheoremCase]:
    for rows, columns in _zero_sum_weights(doubled, size, random):
        for u in subgroup_orders(sum(rows)):
            problem = Problem(rows, columns, relative=u, integer=True, simple="any")
            yield TheoremCase(problem, partial(constructions.zero_sum_simple, rows, columns, u))


def _forest_on_skeleton(size: int, random: Random) -> Iterator[TheoremCase]:
    for weights in all_weights(size, random):
        cells = constructions.gale_ryser_matrix(*weights)
        options = _over_some_group(
            len(constructions.skeleton_forest(cells).vertices), weights, random
        )
        skeleton = np.where(cells.to_numpy(), "*", "").tolist()
        problem = Problem(*weights, sum="nonzero", skeleton=skeleton, **options)
        yield TheoremCase(problem, partial(constructions.nonzero_sum_on_skeleton, cells, **options))


def _forest_on_weights(size: int, random: Random) -> Iterator[TheoremCase]:
    for rows, columns in all_weights(size, random):
        if (bound := len(rows) + len(columns) - 1) <= sum(rows):
            options = _over_some_group(bound, (rows, columns), random)
            build = partial(constructions.nonzero_sum_over_group, rows, columns, **options)
            yield TheoremCase(Problem(rows, columns, sum="nonzero", **options), build)


def _ladders(size: int, random: Random) -> Iterator[TheoremCase]:
    for rows, columns in uniform_weights(8 * size, step=4):
        if rows == columns:
            for t in (1, random.choice([2, rows[0]])):
                yield TheoremCase(
                    Problem(rows, columns, relative=t, integer=True, skeleton="diagonal")
                )


def _uniform_nasm(rows: list[int], columns: list[int]) -> Array:
    return constructions.uniform_nasm(len(rows), len(columns), rows[0], columns[0])


def _joined(grid: list[list[Array]], build: Callable[[], Array]) -> TheoremCase:
    rows = [sum(block.weights(Side.ROW) for block in line) for line in grid]
    columns = [
        sum(block.weights(Side.COLUMN) for block in line) for line in zip(*grid, strict=True)
    ]
    return TheoremCase(Problem.nasm(np.concatenate(rows), np.concatenate(columns)), build)


def _nonuniform(candidates: Iterator[Weights]) -> Iterator[Weights]:
    """Where both parts of Theorem 1.7 or 1.8 apply, the uniform one builds the array."""
    return (weights for weights in candidates if any(len(set(side)) > 1 for side in weights))


def _solver_nasms(candidates: Iterator[Weights]) -> Iterator[tuple[Weights, Array]]:
    """For the theorems that take any NASM: one from CP-SAT, where the weights have one."""
    for weights in candidates:
        nasm = solve(Problem.nasm(*weights), "cp-sat", time_limit=None, workers=1).array
        if nasm is not None:
            yield weights, nasm


def _nonzero_sum(weights: Weights, build: Callable[..., Array], random: Random) -> TheoremCase:
    v, support = support_without_involution(sum(weights[0]), random)
    claims: dict[str, Any] = {"sum": "nonzero", "simple": "global", "alternating": True}
    problem = Problem(*weights, group=f"Z{v}", support=support, **claims)
    return TheoremCase(problem, partial(build, v, support))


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
THEOREMS: dict[str, Callable[[int, Random], Iterator[TheoremCase]]] = {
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


def uniform_weights(most_cells: int, step: int = 1) -> Iterator[Weights]:
    """Constant weights that are multiples of `step`."""
    for cells in range(1, most_cells + 1):
        divisors = [weight for weight in range(step, cells + 1, step) if cells % weight == 0]
        for h, k in product(divisors, repeat=2):
            if h * k <= cells:
                yield [h] * (cells // h), [k] * (cells // k)


def all_weights(
    most_cells: int, random: Random, row_step: int = 1, column_step: int = 1
) -> Iterator[Weights]:
    """Each pair of multisets of weights that passes Gale-Ryser, in one random order."""
    for cells in range(1, most_cells + 1):
        sides = _partitions(cells, cells, row_step), _partitions(cells, cells, column_step)
        for rows, columns in product(*sides):
            if gale_ryser(rows, columns):
                yield random.sample(rows, len(rows)), random.sample(columns, len(columns))


def doubled_weights(most_cells: int, random: Random, row_step: int = 1) -> Iterator[Weights]:
    """Weights 2a, 2a, 2b, 2b, ... on both sides, as in Theorem 3.8."""
    for rows, columns in all_weights(most_cells // 4, random, row_step):
        yield _doubled(rows), _doubled(columns)


def subgroup_orders(cells: int) -> list[int]:
    """The u of Theorem 1.8 and Corollary 4.7."""
    return [1, *(u for u in range(4, cells + 1, 4) if cells % u == 0)]


def support_without_involution(cells: int, random: Random) -> tuple[int, list[int]]:
    """A v and a support for Theorem 4.4."""
    v = 2 * cells + random.choice([1, 1, 2, 3, 4, cells + 5])
    return v, sorted(random.sample(range(1, (v + 1) // 2), cells))


def shifted_pairs(size: int, random: Random) -> tuple[list[int], int, int]:
    """The S, x and v of Theorem 4.5. Half the time, x is the least allowed; so is v."""
    slots = sorted(random.sample(range(1, size // 2 + 3), size // 2))
    lower = [slot + pair + step for pair, slot in enumerate(slots) for step in (0, 1)]
    shift = lower[-1] - lower[0] + random.choice([1, 1, 2, 3])
    return lower, shift, 2 * (lower[-1] + shift) + random.choice([1, 1, 2, 3])


def support_at_bound(
    group: Group, noninvolutions: int, cells: int, random: Random
) -> dict[Label, int]:
    """Just that many distinct noninvolutions. Involutions, or else repeats, fill the rest."""
    elements = range(1, group.order)
    chosen = random.sample([x for x in elements if x < group.minus(x)], noninvolutions)
    involutions = [x for x in elements if x == group.minus(x)]
    others = random.choices(involutions or chosen, k=cells - noninvolutions)
    return Counter(map(group.label, chosen + others))


def _partitions(total: int, largest: int, step: int) -> Iterator[list[int]]:
    if not total:
        yield []
    for first in range(step, min(total, largest) + 1, step):
        for rest in _partitions(total - first, first, step):
            yield [first, *rest]


def _doubled(weights: list[int]) -> list[int]:
    return [2 * weight for weight in weights for _ in range(2)]
