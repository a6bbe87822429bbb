"""Arrays up to `lines`, as pairs of orthogonal partitions, with one pair from each class.

The pair that stands for a class is its least: rows are compared first, then columns. A weak array
is searched without its signs, which are compared last.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.classification.kernels.covers import (
    FINISHED,
    FOUND,
    PAUSED,
    PartitionSearch,
    Sieve,
    enter,
    next_partition,
    restart_across,
)
from gha_cp.classification.kernels.keys import (
    ELEMENT_BITS,
    NO_BLOCK,
    MoveTables,
    compare_image,
    image_of,
)
from gha_cp.classification.kernels.signs import (
    Signings,
    first_signing,
    has_ordinary_signs,
    next_signing,
    signing_count,
)
from gha_cp.jit.marks import hot
from gha_cp.jit.primitives import bit_count
from gha_cp.jit.routines import entry_point

# Places in `PairSearch.gauges`. The two FIXERS are the lengths of the lists of that name.
STAGE, ROW_FIXERS, PAIR_FIXERS, WRITTEN = range(4)
START, ROWS, COLUMNS, SIGNS = range(4)
# What the caller wants: the number of arrays, the classes' tally, or each class written out too.
TOTAL, TALLY, LISTING = range(3)
# Bits of `PairSearch.traits`, for each move: whether the user's equivalence has it, whether it is a
# transposition there of order 2, and whether it does nothing but change signs.
ASKED, REFLECTION, SIGNS_ONLY = 1, 2, 4
LARGEST_TALLY = 1 << 61


class PairSearch(NamedTuple):
    """All that `advance` reads and writes.

    A weak block b of the rows takes the signings from `row_signings[b]` to `row_signings[b + 1]`.
    `tally[s]` counts the arrays, up to `lines`, that s of the asked moves fix, and `tally[0]` the
    pairs of an array and a reflection that fixes it. Each row of `written` gets an array's keys,
    and then its s.
    """

    rows: PartitionSearch
    columns: PartitionSearch
    sieve: Sieve
    moves: MoveTables
    traits: Ints
    row_fixers: Ints
    pair_fixers: Ints
    signings: Signings
    row_signings: Ints
    column_signings: Ints
    signed_rows: Ints
    signed_columns: Ints
    tally: Ints
    written: Ints
    gauges: Ints
    steps: Ints
    wanted: int
    weak: bool
    strict: bool
    member_cells: int


@hot
def _seen(search: PairSearch) -> int:
    return ELEMENT_BITS if search.weak else -1


@hot
def _set_floors(
    search: PairSearch, cover: PartitionSearch, first_move: int, last_move: int
) -> None:
    for block in range(len(cover.keys)):
        key, floor = cover.keys[block], NO_BLOCK
        for move in range(first_move, last_move):
            if key & search.moves.sources[move, 0]:
                floor = min(floor, image_of(search.moves, move, key) & _seen(search))
        cover.floors[block] = floor


@hot
def _start(search: PairSearch) -> None:
    _set_floors(search, search.rows, 0, search.moves.upright)
    _set_floors(search, search.columns, search.moves.upright, len(search.traits))
    enter(search.rows, 0, len(search.rows.keys), search.rows.free[0])


@hot
def _rows_are_least(search: PairSearch) -> bool:
    """Also lists the moves that fix the rows. Move 0 is the identity."""
    rows, fixers = search.rows.lines, 1
    for move in range(1, search.moves.upright):
        search.steps[0] -= 4
        order = compare_image(search.moves, move, rows, rows, _seen(search))
        if order < 0:
            return False
        if order == 0:
            search.row_fixers[fixers] = move
            fixers += 1
    search.gauges[ROW_FIXERS] = fixers
    return True


@hot
def _compare_pair(moves: MoveTables, move: int, rows: Ints, columns: Ints, seen: int) -> int:
    new_rows, new_columns = (rows, columns) if move < moves.upright else (columns, rows)
    return compare_image(moves, move, new_rows, rows, seen) or compare_image(
        moves, move, new_columns, columns, seen
    )


@hot
def _pair_is_least(search: PairSearch) -> bool:
    """Also lists the moves that fix the pair."""
    rows, columns, moves = search.rows.lines, search.columns.lines, search.moves
    upright, fixers = search.gauges[ROW_FIXERS], 1
    may_transpose = False
    for block in search.columns.chosen:
        may_transpose |= search.columns.floors[block] == rows[0]
    transposing = len(search.traits) - moves.upright if may_transpose else 0
    search.steps[0] -= 4 * (upright + transposing)
    for place in range(1, upright + transposing):
        move = search.row_fixers[place] if place < upright else moves.upright + place - upright
        if search.weak and search.traits[move] & SIGNS_ONLY:
            order = 0
        else:
            order = _compare_pair(moves, move, rows, columns, _seen(search))
        if order < 0:
            return False
        if order == 0:
            search.pair_fixers[fixers] = move
            fixers += 1
    search.gauges[PAIR_FIXERS] = fixers
    return True


@hot
def _splits_into_members(search: PairSearch) -> bool:
    """Whether each connected part of the array has the size of one array of the set."""
    left = search.rows.free[0]
    while left:
        part, before = left & -left, 0
        while part != before:
            before = part
            for key in search.rows.lines:
                part |= key & ELEMENT_BITS if key & part else 0
            for key in search.columns.lines:
                part |= key & ELEMENT_BITS if key & part else 0
        if bit_count(part) != search.member_cells:
            return False
        left ^= part
    return True


@hot
def _load_signings(search: PairSearch) -> None:
    signings, m = search.signings, len(search.rows.chosen)
    for line in range(m):
        block = search.rows.chosen[line]
        signings.starts[line] = search.row_signings[block]
        signings.stops[line] = search.row_signings[block + 1]
    for line in range(len(search.columns.chosen)):
        block = search.columns.chosen[line]
        signings.starts[m + line] = search.column_signings[block]
        signings.stops[m + line] = search.column_signings[block + 1]


@hot
def _record(search: PairSearch, rows: Ints, columns: Ints) -> None:
    """Tally an array over the least pair, unless the pair's fixers give it lesser signs."""
    fixers, asked, reflections = 0, 0, 0
    for place in range(search.gauges[PAIR_FIXERS]):
        move = search.pair_fixers[place]
        order = _compare_pair(search.moves, move, rows, columns, -1) if search.weak else 0
        if order < 0:
            return
        if order == 0:
            fixers += 1
            asked += int(search.traits[move] & ASKED != 0)
            reflections += int(search.traits[move] & REFLECTION != 0)
    size = len(search.traits) // fixers
    search.tally[asked] += size
    search.tally[0] += size * reflections
    row = search.gauges[WRITTEN]
    if row < len(search.written):
        for line in range(len(rows)):
            search.written[row, line] = rows[line]
        for line in range(len(columns)):
            search.written[row, len(rows) + line] = columns[line]
        search.written[row, len(rows) + len(columns)] = asked
        search.gauges[WRITTEN] += 1


@hot
def _signings_are_alike(search: PairSearch) -> bool:
    """Whether no move but the identity can fix a signing of the pair."""
    alike = True
    for place in range(1, search.gauges[PAIR_FIXERS]):
        alike &= search.traits[search.pair_fixers[place]] & SIGNS_ONLY != 0
    return alike


@hot
def _take_pair(search: PairSearch) -> bool:
    """Deal with a pair of partitions. Returns whether its arrays must be recorded one by one."""
    if search.member_cells and not _splits_into_members(search):
        return False
    if search.wanted != TOTAL and not _pair_is_least(search):
        return False
    arrays = 1
    if search.weak:
        _load_signings(search)
        if search.strict and has_ordinary_signs(search.signings, search.steps):
            return False
        arrays = signing_count(search.signings)
    if search.wanted == TOTAL:
        search.tally[1] += arrays * (search.moves.upright // search.gauges[ROW_FIXERS])
        return False
    is_full = search.gauges[WRITTEN] == len(search.written)
    if search.weak and is_full and _signings_are_alike(search):
        search.tally[1] += arrays * (len(search.traits) // search.gauges[PAIR_FIXERS])
        return False
    if search.weak:
        first_signing(search.signings)
    return True


@hot
def _take_array(search: PairSearch) -> bool:
    """Record the next array over the pair. Returns whether there are more."""
    signings, m = search.signings, len(search.signed_rows)
    for line in range(m):
        search.signed_rows[line] = (
            signings.keys[signings.places[line]] if search.weak else search.rows.lines[line]
        )
    for line in range(len(search.signed_columns)):
        search.signed_columns[line] = (
            signings.keys[signings.places[m + line]] if search.weak else search.columns.lines[line]
        )
    search.steps[0] -= 8 * search.gauges[PAIR_FIXERS]
    _record(search, search.signed_rows, search.signed_columns)
    return search.weak and next_signing(signings)


@entry_point
def advance(search: PairSearch) -> bool:
    """Go on until the steps run out, or a tally or listing is full. True when all is done."""
    stage = search.gauges[STAGE]
    if stage == START:
        _start(search)
        stage = ROWS
    while search.steps[0] > 0 and search.tally[1] < LARGEST_TALLY:
        if search.wanted == LISTING and search.gauges[WRITTEN] == len(search.written):
            break
        if stage == ROWS:
            outcome = next_partition(search.rows, search.steps, True)
            if outcome == FINISHED:
                return True
            if outcome == FOUND and _rows_are_least(search):
                restart_across(search.columns, search.sieve, search.rows, search.steps)
                stage = COLUMNS
        elif stage == COLUMNS:
            outcome = next_partition(search.columns, search.steps, False)
            if outcome != PAUSED:
                stage = ROWS if outcome == FINISHED else SIGNS if _take_pair(search) else COLUMNS
        elif not _take_array(search):
            stage = COLUMNS
    search.gauges[STAGE] = stage
    return False
