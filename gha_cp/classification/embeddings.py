"""The biembeddings that a problem's arrays give under all compatible orderings (Theorem 7.4).

A rotation determines its array up to `lines`, except that the transposed negative has the same
rotations. The mirror image comes from the negative. So the rotations of one array from each class
meet every class of rotations, and only that array's stabiliser can identify two of them.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from fractions import Fraction
from functools import cache
from itertools import permutations

import numpy as np

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError
from gha_cp.base.indexing import Ints, offsets
from gha_cp.classification.canonical import images_of
from gha_cp.classification.cells import Cells, array_of, negatives
from gha_cp.classification.engines import (
    CountEngine,
    chosen_engine,
    engine_for,
    failed_condition,
)
from gha_cp.classification.equivalences import equivalence_for
from gha_cp.classification.kernels.rotations import MIRRORED, STEPS, WRITTEN, Rotations, turn
from gha_cp.classification.records import (
    BiembeddingCount,
    ClassSizes,
    IncompleteError,
    Representative,
    require_time,
)
from gha_cp.core.answer import Answer, Evidence, Method, Status
from gha_cp.core.array import Array, Side
from gha_cp.core.orderings import find_orderings
from gha_cp.core.orderings.line import LineRule
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import longest_line, require_problem
from gha_cp.core.properties import Scope, Symmetry
from gha_cp.core.verification import certified
from gha_cp.groups import CyclicGroup
from gha_cp.jit.running import Call, InterpreterShare

SCOPE = Scope("counting biembeddings", "sum integer simple compatible period cycles shiftable")
_UP_TO = "automorphisms", "mirror image"
_LONGEST_LINE = 9
_STEPS, _BATCH = 500_000, 256


def count_biembeddings(
    problem: Problem,
    engine: str = "auto",
    *,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> BiembeddingCount:
    """The rotations from all arrays and all compatible orderings, up to the group's automorphisms
    and mirror image. If a limit runs out, the count is a lower bound.

    >>> count_biembeddings(Problem.parse("H(5;3)")).count
    2408
    """
    budget, chosen = Budget.start(time_limit, progress=progress), _admitted(problem, engine)
    if failed := failed_condition(problem.replace(compatible=True), chosen):
        return BiembeddingCount(problem, 0, True, failed, Method.CONDITIONS, Evidence.THEOREM)
    try:
        walk = _RotationCounter(problem, chosen, budget)
    except IncompleteError as limit:
        return BiembeddingCount(problem, 0, False, str(limit), is_up_to_isomorphism=False)
    try:
        for _ in walk.classes(listing=False):
            pass
        evidence, reason = Evidence.SOLVER, walk.engine.reason
        reason += ", and every ordering was tried" if walk.engine.tally.classes else ""
    except IncompleteError as limit:
        evidence, reason = None, str(limit)
    return BiembeddingCount(
        problem,
        walk.tally.classes,
        evidence is not None,
        reason,
        walk.engine.method,
        evidence,
        rotations=walk.tally.members,
        oriented=2 * walk.tally.classes - walk.own_mirror_images,
        is_up_to_isomorphism=walk.doubt is None,
        stabilisers=dict(sorted(walk.tally.stabilisers.items())),
        notes=walk.notes,
    )


def biembeddings(
    problem: Problem,
    engine: str = "auto",
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Generator[Representative, None, None]:
    """For each class that `count_biembeddings` counts, a verified array with compatible orderings.

    >>> from gha_cp.graphs import embed
    >>> embed(next(biembeddings(Problem.parse("H(3;3)"))).array)
    <biembedding of K_19, 114 faces, genus 20>

    Raises IncompleteError when a limit runs out. The caller's own time counts too.
    """
    budget = Budget.start(time_limit, progress=progress)
    return _biembeddings(problem, _admitted(problem, engine), budget)


def _biembeddings(
    problem: Problem, chosen: CountEngine, budget: Budget
) -> Generator[Representative, None, None]:
    ordered = problem.replace(compatible=True)
    if failed_condition(ordered, chosen):
        return
    walk = _RotationCounter(problem, chosen, budget)
    found = Status.EXISTS, walk.engine.method, Evidence.WITNESS
    with closing(walk.classes(listing=True)) as listed:
        for number, (array, stabiliser) in enumerate(listed, 1):
            holds = certified(array, ordered, walk.engine.method).holds
            answer = Answer(ordered, *found, f"biembedding {number}", array, holds)
            size = walk.tally.order // stabiliser
            yield Representative(array, stabiliser, size, _UP_TO, walk.notes, answer)


def _admitted(problem: Problem, engine: str) -> CountEngine:
    SCOPE.require(require_problem(problem, "counting biembeddings"))
    group, support = problem.group, problem.support
    needs = {
        "an abelian group": group.is_abelian,
        "orderings that are free, not natural ones": not problem.needs_natural_orderings,
        "a graph with no parallel edges: no repeated element, and no involution": (
            support.doubled_counts.max(initial=0) <= 2
            and (group.negate(support.elements) != support.elements).all()
        ),
    }
    if unmet := [need for need, is_met in needs.items() if not is_met]:
        raise InputError(f"counting biembeddings needs {unmet[0]}")
    return chosen_engine(_without_orderings(problem), engine)


def _without_orderings(problem: Problem) -> Problem:
    return problem.replace(simple=None, compatible=False, cycles=False)


class _RotationCounter:
    """Goes through the classes of arrays, and through the orderings of each."""

    def __init__(self, problem: Problem, chosen: CountEngine, budget: Budget) -> None:
        if longest_line(problem) > _LONGEST_LINE:
            raise IncompleteError(
                f"orderings are listed only for lines of up to {_LONGEST_LINE} cells"
            )
        self.problem = problem
        self.equivalence = equivalence_for(_without_orderings(problem), Symmetry.ALL, budget)
        self.engine = engine_for(self.equivalence, chosen, budget, listing=True)
        self.automorphisms = sum(not move.transposes for move in self.equivalence.moves)
        self.tally, self.own_mirror_images = ClassSizes(2 * self.automorphisms), 0
        self.doubt = _doubt(problem)
        self.notes = (
            f"an upper bound for the number up to isomorphism, since {self.doubt}"
            if self.doubt
            else "this is the number up to isomorphism, since the graph is connected and its "
            "degree is prime to the order of the group",
        )

    def classes(self, listing: bool) -> Generator[tuple[Array, int], None, None]:
        """If `listing`, an ordered array for each class, and the order of its stabiliser."""
        engine, total = self.engine, Fraction()
        with closing(engine.classes()) as listed:
            for cells, stabiliser in listed:
                array = array_of(cells, self.problem.group, self.problem.shape)
                certified(array, self.equivalence.problem, engine.method)
                if (work := self._work(cells, array, stabiliser, listing)) is not None:
                    rotations = yield from self._classes_from(array, work)
                    total += rotations * Fraction(self.automorphisms, stabiliser)
                if not total:
                    self._confirm_no_orderings(array)
                engine.budget.report(f"counted {self.tally.classes:,}")
        self.tally.check(total, self.problem)

    def _classes_from(
        self, array: Array, work: Rotations
    ) -> Generator[tuple[Array, int], None, int]:
        """Tallies the classes of one array's rotations, and returns the number of rotations."""
        engine, rotations, done = self.engine, 0, False
        call, share = Call(turn, (work,)), InterpreterShare(engine.budget, is_small=True)
        while not done:
            require_time(engine.budget)
            work.tally[:] = work.gauges[WRITTEN] = work.gauges[MIRRORED] = 0
            work.gauges[STEPS] = _STEPS
            done, engine.budget = share.run_round(call, work.gauges[STEPS:], engine.budget)
            found, *by_fixers = work.tally.tolist()
            rotations += found
            self.tally.stabilisers.update({s: n for s, n in enumerate(by_fixers, 1) if n})
            self.own_mirror_images += int(work.gauges[MIRRORED])
            for *places, fixers in work.written[: work.gauges[WRITTEN]].tolist():
                yield _ordered(array, work, places), fixers
        return rotations

    def _confirm_no_orderings(self, array: Array) -> None:
        """A count of 0 is a refutation, so the search for orderings gives a second opinion."""
        budget = self.engine.budget
        found = find_orderings(array, self.problem.replace(compatible=True), budget)
        if isinstance(found, Array):
            raise InternalError(f"a rotation of {self.problem} was missed")
        if not found.decided:
            raise IncompleteError(budget.timeout_reason)

    def _work(self, cells: Cells, array: Array, stabiliser: int, listing: bool) -> Rotations | None:
        """None if some line has no ordering with the properties that are asked."""
        orderings = [table for side in Side for table in self._orderings(array, side)]
        if not all(map(len, orderings)):
            return None
        weights = np.array([table.shape[1] for table in orderings])
        starts = offsets(np.array([len(table) for table in orderings]))
        darts, followers = np.zeros((2, starts[-1], weights.max()), dtype=np.int64)
        for line, table in enumerate(orderings):
            place, in_column = (
                np.s_[starts[line] : starts[line + 1], : weights[line]],
                line >= array.shape[0],
            )
            darts[place] = 2 * table + in_column
            followers[place] = 2 * table[:, np.arange(1 - weights[line], 1)] + (not in_column)
        moves, mirrors = self._moves(cells, array, stabiliser)
        return Rotations(
            weights=weights,
            starts=starts.copy(),
            places=starts[:-1].copy(),
            darts=darts,
            followers=followers,
            after=np.zeros(2 * len(array), dtype=np.int64),
            before=np.zeros(2 * len(array), dtype=np.int64),
            moves=moves,
            inverse_moves=np.argsort(moves, axis=1),
            mirrors=mirrors,
            tally=np.zeros(len(moves) + 2, dtype=np.int64),
            written=np.zeros((_BATCH * listing, len(orderings) + 1), dtype=np.int64),
            gauges=np.array([_STEPS, len(orderings), 0, 0]),
        )

    def _orderings(self, array: Array, side: Side) -> Iterator[Ints]:
        """For each line, its cyclic orderings, each from a start at which it has the properties."""
        rule = LineRule.of(array, self.problem, side, (1,))
        for cells in np.split(array.natural_order(side), offsets(array.weights(side))[1:-1]):
            table = cells[_cyclic_orders(len(cells))]
            if rule.distinct:
                turned = (
                    [order[k:] + order[:k] for k in range(len(order))] for order in table.tolist()
                )
                starts = (next(filter(rule.accepts, turns), None) for turns in turned)
                table = np.array([order for order in starts if order], dtype=np.int64)
            yield table

    def _moves(self, cells: Cells, array: Array, stabiliser: int) -> tuple[Ints, Ints]:
        """The permutations of the darts that keep the array's rotations, and which are mirrors.

        The identity is left out.
        """
        equivalence, opposite = self.equivalence, negatives(array.entries, array.group, False)
        entries = np.column_stack([array.entries, opposite]).ravel().tolist()
        darts = {x: dart for dart, x in enumerate(entries)}
        moves, mirrors = [], []
        for move, image in zip(equivalence.moves, images_of(cells, equivalence), strict=True):
            if image == cells:
                images = [darts[move.images[x]] for x in entries]
                moves += [images, [dart ^ 1 for dart in images]]
                mirrors += [move.transposes, not move.transposes]
            if len(moves) == 2 * stabiliser:
                break
        return np.array(moves[1:]), np.array(mirrors[1:], dtype=np.int64)


@cache
def _cyclic_orders(length: int) -> Ints:
    return np.array([(0, *rest) for rest in permutations(range(1, length))])


def _ordered(array: Array, work: Rotations, places: list[int]) -> Array:
    lines = [work.darts[at, :weight] // 2 for at, weight in zip(places, work.weights, strict=True)]
    m = array.shape[0]
    return array.with_orders(np.concatenate(lines[:m]), np.concatenate(lines[m:]))


def _doubt(problem: Problem) -> str | None:
    """Why two classes might still be isomorphic. docs/classes.md has the proof for the rest."""
    group, elements = problem.group, problem.support.elements
    if problem.integer:
        return "negation is the only automorphism used for integer arrays"
    if math.gcd(group.order, 2 * problem.cells) > 1:
        return "the graph's degree and the order of the group have a common factor"
    if isinstance(group, CyclicGroup):
        is_connected = math.gcd(group.order, *elements.tolist()) == 1
    else:
        is_connected = len(group.generated(elements)) == group.order
    return None if is_connected else "the graph is not connected"
