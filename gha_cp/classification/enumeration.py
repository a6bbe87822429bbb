"""The fast path: an array up to `lines` is a pair of orthogonal partitions of the support."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import reduce
from math import factorial, prod

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InternalError
from gha_cp.classification import blocks
from gha_cp.classification.canonical import rows_lead
from gha_cp.classification.cells import Cells, EntryMove, array_of
from gha_cp.classification.equivalences import Equivalence, TooManyAutomorphisms, equivalence_for
from gha_cp.classification.kernels import pairs
from gha_cp.classification.kernels.keys import ELEMENT_BITS, MOST_ELEMENTS, SIGN_SHIFT
from gha_cp.classification.layouts import LineDemands, LineKind
from gha_cp.classification.records import ClassSizes
from gha_cp.classification.searches import new_search, rounds
from gha_cp.core.answer import Method
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope, Symmetry
from gha_cp.core.verification import certified
from gha_cp.groups import CyclicGroup

SCOPE = Scope(
    "the enumeration",
    "signed sum integer period shiftable row_sums column_sums arrays weak strictly_weak",
)
_SAMPLES, _BATCH = 4, 256
# Automorphisms that the user did not ask for are used only where they are cheap.
_SPARE_AUTOMORPHISMS, _SPARE_ORDER = 512, 256
_MOST_WEAK_CELLS = 24


def declined(problem: Problem) -> str | None:
    """Why the fast path does not take the problem, or None."""
    if why := SCOPE.declined(problem):
        return why
    need = _unmet_need(problem)
    return need and f"the enumeration needs {need}"


def _unmet_need(problem: Problem) -> str | None:
    cells, most = problem.cells, _MOST_WEAK_CELLS if problem.weak else MOST_ELEMENTS
    if cells > most:
        return f"at most {most} cells"
    if not problem.group.is_abelian:
        return "an abelian group"
    if (
        problem.doubled_support_size != 2 * cells
        or int(problem.column_weights.sum()) != cells
        or not problem.support.is_set
    ):
        return "each element of the support in exactly one cell"
    kinds = set(LineDemands.of(problem).kinds)
    if sum(blocks.filling_count(cells, kind.weight) for kind in kinds) > blocks.MOST_FILLINGS:
        return "shorter lines"
    if problem.weak and len({kind[:2] for kind in kinds}) < len(kinds):
        return "one sum for the lines of one weight in a weak array"
    if problem.strictly_weak and problem.shiftable:
        return "a strictly weak array not to be shiftable"
    # Any two rows then share a column, so the arrays of a set are the connected parts.
    is_dense = 2 * problem.weight_range(Side.ROW)[0] > problem.member_shape[1]
    if problem.arrays > 1 and not (len(kinds) == 2 and is_dense):
        return "the arrays of a set to be more than half full, with rows alike and columns alike"
    return None


class Enumeration:
    """Raises `blocks.TooManyBlocks` when made, if the lines have too many fillings to hold."""

    method = Method.ENUMERATION

    def __init__(self, equivalence: Equivalence, budget: Budget) -> None:
        self.equivalence, self.budget, self.problem = equivalence, budget, equivalence.problem
        self.forms, self.tally = equivalence.alphabet.forms, ClassSizes(equivalence.order)
        layout = equivalence.layout
        rows = layout.kinds[: layout.height]
        columns = tuple(kind._replace(is_column=False) for kind in layout.kinds[layout.height :])
        listed: dict[tuple[LineKind, ...], blocks.LineFillings] = {}
        for lines in {rows, columns}:
            listed[lines] = blocks.list_blocks(self.problem, self.forms, lines, budget)
        self.sides = [listed[rows], listed[columns]][:: 1 if rows_lead(layout) else -1]
        self.all_moves = _all_moves(equivalence, budget)

    @property
    def reason(self) -> str:
        """What a finished count says of itself."""
        if self.tally.classes:
            return "the enumeration went through every pair of orthogonal partitions"
        return "the enumeration found no array, nor did a second search that used no symmetry"

    def count(self) -> None:
        """Fill the tally. The first few classes go through the verifier."""
        for cells, _ in self._classes(listing=False):
            certified(
                array_of(cells, self.problem.group, self.problem.shape), self.problem, self.method
            )

    def classes(self) -> Generator[tuple[Cells, int], None, None]:
        """Each class's canonical array and the order of its stabiliser, with `lines` asked."""
        return self._classes(listing=True)

    def _classes(self, listing: bool) -> Generator[tuple[Cells, int], None, None]:
        action = self.equivalence.alphabet.action
        own = set(map(action, self.equivalence.moves))
        moves = self.equivalence.moves if listing else self.all_moves
        asked = [action(move) in own for move in moves]
        wanted, room = (pairs.LISTING, _BATCH) if listing else (pairs.TALLY, _SAMPLES)
        search = new_search(self.problem, self.forms, self.sides, moves, asked, wanted, room)
        arrays: Counter[int] = Counter()
        for tally, written in rounds(search, self):
            arrays.update({fixers: number for fixers, number in enumerate(tally) if number})
            self._set_tally(arrays)
            for *keys, stabiliser in written:
                yield self._cells(keys), stabiliser
            self.budget.report(f"counted {self.tally.classes:,}")
        del search
        self.tally.check(self._matrix_count(), self.problem)

    def _matrix_count(self) -> int:
        """A second search, which compares no arrays, and begins from other partitions.

        A count of 0 is a refutation, so its second search relies on no symmetry.
        """
        sides = [blocks.renumbered(side, len(self.forms)) for side in self.sides]
        moves = [move for move in self.all_moves if not move.transposes]
        moves = moves if self.tally.classes else moves[:1]
        asked = [False] * len(moves)
        search = new_search(self.problem, self.forms[::-1], sides, moves, asked, pairs.TOTAL, 0)
        total, size = 0, self.equivalence.layout.permutation_count
        for tally, _ in rounds(search, self):
            total += tally[1] * size
            self.budget.report(f"checking the count: {total / max(1, self.tally.members):.0%}")
        return total

    def _set_tally(self, arrays: Counter[int]) -> None:
        """From the arrays up to `lines`, by how many of the asked moves fix them."""
        layout, moves = self.equivalence.layout, len(self.equivalence.moves)
        by_fixers = {fixers: number for fixers, number in arrays.items() if fixers}
        if not self.equivalence.permutes_lines:
            # A matrix is fixed by one reflection at most, and by no other move. If a reflection
            # fixes it up to `lines`, then each order of its rows has one such order of its columns.
            row_orders = prod(map(factorial, Counter(layout.kinds[: layout.height]).values()))
            symmetric = arrays[0] * row_orders
            matrices = sum(by_fixers.values()) * layout.permutation_count
            by_fixers = {1: matrices - symmetric, 2: symmetric}
        if any(number * fixers % moves for fixers, number in by_fixers.items()):
            raise InternalError(f"the arrays of {self.problem} do not fall into whole classes")
        self.tally.stabilisers = Counter(
            {fixers: number * fixers // moves for fixers, number in by_fixers.items() if number}
        )

    def _cells(self, keys: list[int]) -> Cells:
        layout = self.equivalence.layout
        if not rows_lead(layout):
            keys = keys[-layout.height :] + keys[: -layout.height]
        lines = [list(_entries(key, self.forms)) for key in keys]
        in_columns = {e: (j, y) for j, line in enumerate(lines[layout.height :]) for e, y in line}
        cells = tuple(
            (i, in_columns[e][0], x, in_columns[e][1])
            for i, line in enumerate(lines[: layout.height])
            for e, x in line
        )
        if len(set(layout.kinds)) == 2 and not any(layout.members):
            return tuple(sorted(cells))
        own = self._layout_of(lines, cells)
        return layout.arranged(cells, own, range(len(lines)))

    def _layout_of(self, lines: list[list[tuple[int, int]]], cells: Cells) -> LineDemands:
        """The kinds and the members of the lines, in the order in which the kernel has them."""
        layout, problem = self.equivalence.layout, self.problem
        kinds = []
        for number, line in enumerate(lines):
            sums = [self._sum([x for _, x in line])] if layout.kinds[number].sums else []
            kinds.append(LineKind(number >= layout.height, len(line), tuple(sums)))
        members = list(range(len(lines))) if problem.arrays > 1 else [0] * len(lines)
        # Two rows of one array share a column, so three passes carry the least number everywhere.
        for i, j, _, _ in cells * 3:
            members[i] = members[layout.height + j] = min(members[i], members[layout.height + j])
        return LineDemands(layout.height, tuple(kinds), tuple(members))

    def _sum(self, entries: list[int]) -> int:
        group = self.problem.group
        if self.problem.integer:
            return sum(entries)
        total = reduce(group.plus, entries, 0)
        return group.label(total) if isinstance(group, CyclicGroup) else total


def _entries(key: int, forms: blocks.Forms) -> Iterator[tuple[int, int]]:
    """The number of each element of a block, and its entry."""
    left = key & ELEMENT_BITS
    while left:
        element = (left & -left).bit_length() - 1
        yield element, forms[element][key >> (SIGN_SHIFT + element) & 1]
        left &= left - 1


def _all_moves(equivalence: Equivalence, budget: Budget) -> tuple[EntryMove, ...]:
    """As many symmetries as are cheap to have, asked or not, since each divides the work.

    The asked ones must be a normal subgroup, so that equivalent arrays have as many fixers there.
    Only given sums, without `lines`, can prevent that.
    """
    problem = equivalence.problem
    has_sums = any(kind.sums for kind in equivalence.layout.kinds)
    if has_sums and not equivalence.permutes_lines and len(equivalence.moves) > 1:
        return equivalence.moves
    if isinstance(problem.group, CyclicGroup) or problem.group.order <= _SPARE_ORDER:
        with suppress(TooManyAutomorphisms):
            return equivalence_for(problem, Symmetry.ALL, budget, _SPARE_AUTOMORPHISMS).moves
    cheap = Symmetry.ALL & ~Symmetry.AUTOMORPHISMS
    return equivalence_for(problem, equivalence.asked | cheap, budget).moves
