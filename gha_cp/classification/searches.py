"""Laying out a search for the kernel, running it, and reading its arrays."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.indexing import Ints
from gha_cp.classification.blocks import Forms, LineFillings
from gha_cp.classification.cells import EntryMove
from gha_cp.classification.kernels import pairs
from gha_cp.classification.kernels.covers import PartitionSearch, Sieve
from gha_cp.classification.kernels.keys import ELEMENT_BITS, SIGN_SHIFT, MoveTables
from gha_cp.classification.kernels.signs import Signings
from gha_cp.classification.records import require_time
from gha_cp.core.problem import Problem
from gha_cp.jit.running import Call, InterpreterShare

# A call takes a few hundredths of a second, so that the time limit and Ctrl-C hold.
_STEPS = 20_000_000
_MOST_IMAGES_INTERPRETED = 1_000_000


class _Budgeted(Protocol):
    budget: Budget


class _SideSearch(NamedTuple):
    """For a weak array, block b stands for `signed[starts[b]:starts[b + 1]]`."""

    cover: PartitionSearch
    signed: Ints
    starts: Ints


def new_search(
    problem: Problem,
    forms: Forms,
    sides: Sequence[LineFillings],
    moves: Sequence[EntryMove],
    asked: Sequence[bool],
    wanted: int,
    room: int,
) -> pairs.PairSearch:
    """The kernel's rows are the first of `sides`. It writes at most `room` arrays in a call."""
    rows, columns = (_side(blocks, len(forms), problem.weak) for blocks in sides)
    m, n = len(rows.cover.lines), len(columns.cover.lines)
    kept = np.empty((m + 1, len(columns.cover.keys)), dtype=np.int32)
    sieve = Sieve(kept, _zeros(m + 1), _zeros(m))
    sieve.kept[0], sieve.sizes[0] = np.arange(kept.shape[1]), kept.shape[1]
    in_turn = np.argsort(np.concatenate([np.arange(m), np.arange(n)]), kind="stable")
    signings = Signings(
        np.concatenate([rows.signed, columns.signed]),
        _zeros(m + n),
        _zeros(m + n),
        _zeros(m + n),
        in_turn,
        _zeros(m + n),
        _zeros(m + n),
    )
    tables = _tables(forms, moves)
    return pairs.PairSearch(
        rows=rows.cover,
        columns=columns.cover,
        sieve=sieve,
        moves=tables,
        traits=_traits(tables, moves, asked),
        row_fixers=_zeros(len(moves)),
        pair_fixers=_zeros(len(moves)),
        signings=signings,
        row_signings=rows.starts,
        column_signings=columns.starts + len(rows.signed),
        signed_rows=_zeros(m),
        signed_columns=_zeros(n),
        tally=_zeros(len(moves) + 1),
        written=np.zeros((room, m + n + 1), dtype=np.int64),
        gauges=_zeros(4),
        steps=_zeros(1),
        wanted=wanted,
        weak=problem.weak,
        strict=problem.strictly_weak,
        member_cells=problem.cells // problem.arrays if problem.arrays > 1 else 0,
    )


def rounds(
    search: pairs.PairSearch, engine: _Budgeted
) -> Iterator[tuple[list[int], list[list[int]]]]:
    """What each call of the kernel adds to the tally, and the arrays that it writes.

    The engine's budget is extended by the time spent before compiled code is ready.
    """
    # The first round applies every move to every block, however few steps it is given.
    images = len(search.traits) * (len(search.rows.keys) + len(search.columns.keys))
    share = InterpreterShare(engine.budget, images <= _MOST_IMAGES_INTERPRETED)
    call, done, seen = Call(pairs.advance, (search,)), False, 0
    while not done:
        search.steps[0] = _STEPS
        done, engine.budget = share.run_round(call, search.steps, engine.budget)
        tally, written = search.tally.tolist(), search.written[seen : search.gauges[pairs.WRITTEN]]
        search.tally[:] = 0
        if search.wanted == pairs.LISTING:
            search.gauges[pairs.WRITTEN] = 0
        seen = search.gauges[pairs.WRITTEN]
        yield tally, written.tolist()
        if not done:
            require_time(engine.budget)


def _zeros(size: int) -> Ints:
    return np.zeros(size, dtype=np.int64)


def _side(blocks: LineFillings, elements: int, weak: bool) -> _SideSearch:
    held = blocks.keys & ELEMENT_BITS
    # Blocks on the same elements stay together, and their lowest element comes first.
    order = np.argsort((held & -held) << SIGN_SHIFT | held, kind="stable")
    keys, kinds = blocks.keys[order], blocks.kinds[order]
    signed, starts = _zeros(0), _zeros(1)
    if weak:
        firsts = np.flatnonzero(np.diff(held[order], prepend=0))
        signed, starts = keys, np.append(firsts, len(keys))
        keys, kinds = held[order][firsts], kinds[firsts]
    lines = sum(blocks.quotas)
    cover = PartitionSearch(
        keys=keys,
        kinds=kinds.astype(np.int32),
        floors=_zeros(len(keys)),
        quotas=np.array(blocks.quotas),
        candidates=np.empty((lines, len(keys)), dtype=np.int32),
        sizes=_zeros(lines),
        branches=_zeros(lines),
        tried=_zeros(lines),
        free=np.full(lines, (1 << elements) - 1),
        chosen=_zeros(lines),
        lines=_zeros(lines),
        depth=_zeros(1),
    )
    cover.candidates[0] = np.arange(len(keys))
    return _SideSearch(cover, signed, starts)


def _tables(forms: Forms, moves: Sequence[EntryMove]) -> MoveTables:
    keys = {
        x: 1 << element | sign << (SIGN_SHIFT + element)
        for element, own in enumerate(forms)
        for sign, x in enumerate(own)
    }
    entries = [x for own in forms for x in (own[0], own[-1])]
    images = np.array([[keys[move.images[x]] for x in entries] for move in moves])
    sources = 1 << np.argsort(images[:, ::2] & ELEMENT_BITS, axis=1)
    return MoveTables(images, sources, sum(not move.transposes for move in moves))


def _traits(tables: MoveTables, moves: Sequence[EntryMove], asked: Sequence[bool]) -> Ints:
    traits = _zeros(len(moves))
    for number, (images, transposes) in enumerate(moves):
        if asked[number]:
            is_reflection = transposes and all(images.get(y) == x for x, y in images.items())
            traits[number] = pairs.ASKED | pairs.REFLECTION * is_reflection
        if not transposes and (tables.sources[number] == tables.sources[0]).all():
            traits[number] |= pairs.SIGNS_ONLY
    return traits
