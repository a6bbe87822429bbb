"""Which construction answers which problem."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from gha_cp.base.indexing import Ints
from gha_cp.constructions import forest, ladder, nasms
from gha_cp.constructions.reductions import SCOPES, Reduction, reductions
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope
from gha_cp.core.skeletons import gale_ryser_cells

_NASM = Scope("a NASM of Section 3", "sum alternating")
_FILLING = Scope("a plain filling", "signed sum integer compatible skeleton weak")
_FOREST = Scope("a forest filling", "sum integer compatible skeleton weak")


@dataclass(frozen=True)
class Construction:
    """`applies` and `build` assume a problem in the scope that passes the necessary conditions.

    `build` is not verified, and leaves compatible orderings to the caller.
    """

    name: str
    theorem: str
    applies: Callable[[Problem], bool]
    build: Callable[[Problem], Array]
    scope: Scope


def applicable(problem: Problem) -> Iterator[Construction]:
    return (c for c in CONSTRUCTIONS if c.scope.takes(problem) and c.applies(problem))


def _nasm_applies(source: str, problem: Problem) -> bool:
    return (
        problem.is_nasm and nasms.theorem_for(problem.row_weights, problem.column_weights) == source
    )


def _nasm(problem: Problem) -> Array:
    return nasms.from_theorem(problem.row_weights, problem.column_weights)


def _reduction(theorem: str, source: str, problem: Problem) -> Reduction | None:
    for reduction in reductions(problem):
        rows, columns = reduction.rows, reduction.columns
        if reduction.theorem == theorem and nasms.theorem_for(rows, columns) == source:
            return reduction
    return None


def _via_nasm(
    name: str, cited: str, theorem: str, source: str, when: Callable[[Problem], bool] = bool
) -> Construction:
    def applies(problem: Problem) -> bool:
        return when(problem) and _reduction(theorem, source, problem) is not None

    def build(problem: Problem) -> Array:
        reduction = _reduction(theorem, source, problem)
        if reduction is None:
            raise ValueError(f"{cited} does not apply to {problem}")
        return reduction.build(nasms.from_theorem(reduction.rows, reduction.columns))

    return Construction(name, cited, applies, build, SCOPES[theorem])


def _whole_group(problem: Problem) -> bool:
    """The support of Theorem 1.8: all but a subgroup of odd index, whose order u is 1 or 4t."""
    v, u = problem.group.order, problem.relative
    return problem.doubled_support_size == v - u and (u == 1 or u % 4 == 0) and v // u % 2 == 1


def _all_or_no_cells_given(problem: Problem) -> bool:
    """And no entry."""
    given = problem.skeleton
    return given is None or (given.complete and not given.entries.any())


def _cells(problem: Problem) -> tuple[Ints, Ints]:
    if problem.skeleton:
        return problem.skeleton.rows, problem.skeleton.columns
    return gale_ryser_cells(problem.row_weights, problem.column_weights)


def _plain_filling(problem: Problem) -> Array:
    return Array(problem.group, problem.shape, *_cells(problem), problem.support.multiset())


def _forest_applies(any_skeleton: bool, problem: Problem) -> bool:
    if problem.sum is not Sum.NONZERO or not _all_or_no_cells_given(problem):
        return False
    available = len(forest.noninvolutions(problem.group, problem.support))
    if any_skeleton:
        return available >= sum(problem.shape) - 1
    return available >= max(problem.shape) and available >= forest.forest_size(*_cells(problem))


def _forest_filling(problem: Problem) -> Array:
    return forest.fill(problem.group, problem.support, problem.shape, *_cells(problem))


CONSTRUCTIONS = (
    Construction("uniform NASM", "Theorem 3.6", partial(_nasm_applies, "3.6"), _nasm, _NASM),
    Construction("doubled NASM", "Theorem 3.8", partial(_nasm_applies, "3.8"), _nasm, _NASM),
    Construction(
        "any filling of a skeleton",
        "Theorem 1.2",
        lambda problem: problem.sum is Sum.ANY and _all_or_no_cells_given(problem),
        _plain_filling,
        _FILLING,
    ),
    _via_nasm("uniform nonzero-sum simple array", "Theorem 1.7(1)", "4.4", "3.6"),
    _via_nasm("doubled nonzero-sum simple array", "Theorem 1.7(2)", "4.4", "3.8"),
    _via_nasm(
        "tight zero-sum naturally simple array",
        "Theorem 4.5 and Remark 4.6",
        "4.5",
        "3.6",
        lambda problem: problem.needs_natural_orderings,
    ),
    _via_nasm("uniform zero-sum simple array", "Theorem 1.8(2)", "4.5", "3.6", _whole_group),
    _via_nasm("doubled zero-sum simple array", "Theorem 1.8(1)", "4.5", "3.8", _whole_group),
    _via_nasm("uniform zero-sum simple array on S and S+x", "Theorems 4.5 and 3.6", "4.5", "3.6"),
    _via_nasm("doubled zero-sum simple array on S and S+x", "Theorems 4.5 and 3.8", "4.5", "3.8"),
    Construction(
        "forest filling", "Theorem 1.5", partial(_forest_applies, True), _forest_filling, _FOREST
    ),
    Construction(
        "forest filling of one skeleton",
        "Theorem 5.3",
        partial(_forest_applies, False),
        _forest_filling,
        _FOREST,
    ),
    Construction(
        "evenly spaced values along pairs of diagonals",
        "Diagonal ladder",
        ladder.applies,
        ladder.build,
        ladder.SCOPE,
    ),
)
