"""One function for each theorem. Each checks its hypothesis and verifies what it returns."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gha_cp.base.errors import HypothesisError
from gha_cp.base.indexing import Ints
from gha_cp.base.tokens import integer, positive_integer
from gha_cp.constructions import forest as forests
from gha_cp.constructions import nasms, simple
from gha_cp.constructions.frames import Matrix, as_nasm
from gha_cp.constructions.table import applicable
from gha_cp.core.array import Array, Side
from gha_cp.core.conditions import obstruction
from gha_cp.core.conditions.counting import gale_ryser_failure
from gha_cp.core.problem import Problem
from gha_cp.core.problem.weights import constant_weights, parse_weights
from gha_cp.core.skeletons import gale_ryser_cells
from gha_cp.core.verification import certified
from gha_cp.groups import CyclicGroup


def gale_ryser(rows: object, columns: object) -> bool:
    """Theorem 1.2: whether some 0/1 matrix has these weights.

    >>> gale_ryser("2,1", "2,1"), gale_ryser("3,1", "2,2")
    (True, False)
    """
    return not gale_ryser_failure(parse_weights(rows, "row"), parse_weights(columns, "column"))


def gale_ryser_matrix(rows: object, columns: object) -> Array:
    """Theorem 1.2: a 0/1 matrix with these weights, as an array over Z_2.

    >>> gale_ryser_matrix("2,1", "2,1").to_numpy().tolist()
    [[1, 1], [1, 0]]
    """
    cells = int(parse_weights(rows, "row").sum())
    problem = _admissible(Problem(rows, columns, group="Z2", multiplicity=2 * cells, sum="any"))
    i, j = gale_ryser_cells(problem.row_weights, problem.column_weights)
    matrix = Array(problem.group, problem.shape, i, j, np.ones_like(i))
    return certified(matrix, problem, "Theorem 1.2").array


def uniform_nasm(m: int, n: int, h: int, k: int) -> Array:
    """Theorem 3.6: a NASM(m,n;h,k), for mh = nk and h <= n.

    >>> uniform_nasm(3, 3, 2, 2).to_numpy().tolist()
    [[1, 0, -1], [-1, 1, 0], [0, -1, 1]]
    """
    m, n, h, k = map(positive_integer, (m, n, h, k), "mnhk")
    return _from_table(Problem.nasm(constant_weights(h, m), constant_weights(k, n)), "Theorem 3.6")


def doubled_nasm(rows: object, columns: object) -> Array:
    """Theorem 3.8: a NASM whose weights read 2a, 2a, 2b, 2b, ... on both sides.

    The weights are those of the matrix that is built, and must pass Gale-Ryser as such.

    >>> doubled_nasm("4,4", "2,2,2,2").to_numpy().tolist()
    [[1, -1, 1, -1], [-1, 1, -1, 1]]
    """
    problem = _admissible(Problem.nasm(rows, columns))
    if not all(nasms.is_doubled(problem.weights(side)) for side in Side):
        raise HypothesisError("Theorem 3.8 needs even weights in equal pairs, such as 4,4,2,2")
    matrix = nasms.doubled(problem.row_weights[::2] // 2, problem.column_weights[::2] // 2)
    return certified(matrix, problem, "Theorem 3.8").array


def nonzero_sum_from_nasm(nasm: Matrix, v: int | None = None, support: object = None) -> Array:
    """Theorem 4.4: a nonzero-sum globally simple array over Z_v with the NASM's signs.

    The support is any N elements without v/2. By default v = 2N + 1 and the support is 1..N.

    >>> nonzero_sum_from_nasm([[1, -1], [-1, 1]]).to_numpy().tolist()
    [[1, -2], [-3, 4]]
    """
    signs = as_nasm(nasm)
    problem = _nonzero_sum_problem(signs.weights(Side.ROW), signs.weights(Side.COLUMN), v, support)
    array = simple.nonzero_sum(signs, problem.group, problem.support.elements)
    return certified(array, problem, "Theorem 4.4").array


def nonzero_sum_simple(
    rows: object, columns: object, v: int | None = None, support: object = None
) -> Array:
    """Theorem 1.7: Theorem 4.4 for constant weights, or for even weights in equal pairs.

    >>> nonzero_sum_simple("2^3", "2^3").to_numpy().tolist()
    [[1, 0, -2], [-3, 4, 0], [0, -5, 6]]
    """
    return _from_table(_nonzero_sum_problem(rows, columns, v, support), "Theorem 1.7")


def zero_sum_from_nasm(
    nasm: Matrix, lower: Iterable[int], shift: int, v: int, *, natural: bool = False
) -> Array:
    """Theorem 4.5: a zero-sum simple array over Z_v on S and S + x, from a NASM(m,n;4h,2k).

    `lower` is S and `shift` is x. The array has 2m rows, and carries its simple orderings. With
    `natural`, a tight array is rearranged to be globally simple (Remark 4.6).

    >>> nasm = uniform_nasm(2, 4, 4, 2)
    >>> zero_sum_from_nasm(nasm, range(1, 9), 8, 33).to_numpy().tolist()
    [[1, -2, 4, -3], [-5, 6, -8, 7], [-9, 10, -12, 11], [13, -14, 16, -15]]
    """
    signs, group = as_nasm(nasm), CyclicGroup(v)
    values = np.array(sorted(group.written(value) for value in lower), dtype=np.int64)
    if failure := simple.zero_sum_failure(values, shift := integer(shift, "x"), v):
        raise HypothesisError(f"Theorem 4.5: {failure}")
    rows, columns = signs.weights(Side.ROW), signs.weights(Side.COLUMN)
    if (rows % 4).any() or (columns % 2).any() or len(signs) != len(values):
        raise HypothesisError(f"Theorem 4.5 needs a NASM(m,n;4h,2k) with |S| = {len(values)} cells")
    array = simple.zero_sum(signs, group, values, shift)
    if natural:
        if len(signs) != len(rows) * len(columns):
            raise HypothesisError("Remark 4.6 needs a NASM with no empty cell")
        array = simple.with_middle_row_last(array)
    problem = Problem(
        np.tile(rows, 2),
        2 * columns,
        group=group,
        support=np.concatenate([values, values + shift]),
        integer=True,
        simple="global" if natural else "any",
    )
    return certified(array, problem, "Theorem 4.5").array


def relative_zero_sum_from_nasm(nasm: Matrix, u: int = 1, *, natural: bool = False) -> Array:
    """Corollary 4.7: Theorem 4.5 on all of Z_v but its subgroup of order u.

    A NASM with w cells gives v = 4w + u, where u is 1 or a multiple of 4 that divides 2w.

    >>> array = relative_zero_sum_from_nasm(uniform_nasm(2, 4, 4, 2), u=4)
    >>> array.shape, array.group.name
    ((4, 4), 'Z36')
    """
    signs = as_nasm(nasm)
    d = _half_index(2 * len(signs), u, "Corollary 4.7")
    lower, shift = simple.relative_halves(d, u)
    return zero_sum_from_nasm(signs, lower.tolist(), shift, (2 * d + 1) * u, natural=natural)


def zero_sum_simple(rows: object, columns: object, u: int = 1, *, natural: bool = False) -> Array:
    """Theorem 1.8: a zero-sum simple array on all of Z_(2N+u) but its subgroup of order u.

    Weights are multiples of 4, in any order. Part (2) takes constant weights and an even number
    of lines on one side. Part (1) takes each weight a multiple of 4 times on one side, and an even
    number of times on the other. `natural` asks for Remark 4.6.

    >>> zero_sum_simple("4^4", "4^4").to_numpy().tolist()
    [[1, -2, 4, -3], [-5, 6, -8, 7], [-9, 10, -12, 11], [13, -14, 16, -15]]
    """
    problem = Problem(
        rows, columns, relative=u, integer=True, simple="global" if natural else "any"
    )
    _half_index(problem.cells, u, "Theorem 1.8")
    return _from_table(problem, "Theorem 4.5 and Remark 4.6" if natural else "Theorem 1.8")


def skeleton_forest(skeleton: Matrix) -> forests.Forest:
    """Lemma 5.1: the forest on the last cells of the rows and of the columns.

    >>> skeleton_forest([[1, 1], [1, 1]]).edges
    (((0, 1), (1, 1)), ((1, 0), (1, 1)))
    """
    cells = _as_skeleton(skeleton)
    return forests.forest_of(cells.rows, cells.columns)


def nonzero_sum_on_skeleton(
    skeleton: Matrix, group: object, support: object = None, multiplicity: int = 1
) -> Array:
    """Theorem 5.3: a filling of the skeleton over any group, nonzero-sum in the natural ordering.

    The support needs as many noninvolutions as the skeleton's forest has vertices.

    >>> nonzero_sum_on_skeleton([[1, 1], [0, 1]], "Z7").to_numpy().tolist()
    [[3, 2], [0, 1]]
    """
    cells = _as_skeleton(skeleton)
    options: dict[str, Any] = {"group": group, "support": support, "multiplicity": multiplicity}
    problem = Problem(cells.weights(Side.ROW), cells.weights(Side.COLUMN), sum="nonzero", **options)
    return _forest_filling(_admissible(problem), cells.rows, cells.columns, "Theorem 5.3")


def nonzero_sum_over_group(
    rows: object, columns: object, group: object, support: object = None, multiplicity: int = 1
) -> Array:
    """Theorem 1.5: Theorem 5.3 for any Gale-Ryser weights, given m + n - 1 noninvolutions.

    >>> array = nonzero_sum_over_group("2,2", "2,2", "Z3xZ3")
    >>> array.shape, array.group.name
    ((2, 2), 'Z3xZ3')
    """
    options: dict[str, Any] = {"group": group, "support": support, "multiplicity": multiplicity}
    problem = _admissible(Problem(rows, columns, sum="nonzero", **options))
    _require_noninvolutions(problem, sum(problem.shape) - 1, "Theorem 1.5")
    cells = gale_ryser_cells(problem.row_weights, problem.column_weights)
    return _forest_filling(problem, *cells, "Theorem 1.5")


def _admissible(problem: Problem) -> Problem:
    if reason := obstruction(problem):
        raise HypothesisError(reason)
    return problem


def _from_table(problem: Problem, theorem: str) -> Array:
    for construction in applicable(_admissible(problem)):
        if construction.theorem.startswith(theorem):
            return certified(construction.build(problem), problem, theorem).array
    raise HypothesisError(f"{theorem} does not cover the weights of the {problem}")


def _nonzero_sum_problem(rows: object, columns: object, v: int | None, support: object) -> Problem:
    group = None if v is None else CyclicGroup(v)
    problem = Problem(
        rows,
        columns,
        group=group,
        support=support,
        sum="nonzero",
        simple="global",
        alternating=True,
    )
    elements = _admissible(problem).support.elements
    if len(elements) != problem.cells or 2 * elements[-1] == problem.group.order:
        raise HypothesisError("Theorem 4.4 needs N distinct elements, none of them an involution")
    return problem


def _half_index(cells: int, u: int, theorem: str) -> int:
    """The d of v = (2d + 1) u."""
    u = positive_integer(u, "u")
    if (u > 1 and u % 4) or cells % u or cells % 8:
        raise HypothesisError(
            f"{theorem} needs u = 1 or a multiple of 4, and N = du a multiple of 8, "
            f"but u = {u} and N = {cells}"
        )
    return cells // u


def _as_skeleton(skeleton: Matrix) -> Array:
    cells = skeleton if isinstance(skeleton, Array) else Array.from_rows(skeleton)
    if not all(cells.weights(side).all() for side in Side):
        raise HypothesisError("a skeleton needs a filled cell in each row and each column")
    return cells


def _require_noninvolutions(problem: Problem, needed: int, theorem: str) -> None:
    if (available := len(forests.noninvolutions(problem.group, problem.support))) < needed:
        raise HypothesisError(f"{theorem} needs {needed} noninvolutions, but S has {available}")


def _forest_filling(problem: Problem, rows: Ints, columns: Ints, theorem: str) -> Array:
    _require_noninvolutions(problem, forests.forest_size(rows, columns), theorem)
    array = forests.fill(problem.group, problem.support, problem.shape, rows, columns)
    return certified(array, problem, theorem).array
