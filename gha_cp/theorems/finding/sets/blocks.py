"""Full zero-sum blocks on given absolute values: first short lines, then blocks of such lines.

Both steps climb in the same way. They complete free items by one more item, and if that one is
taken, they break up whatever holds it.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, reduce
from itertools import permutations
from random import Random

import numpy as np

from gha_cp.base.indexing import Ints
from gha_cp.theorems.conjecture.cutting import Shape
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.squares import square_blocks

Matrix = list[list[int]]
Line = tuple[int, ...]

_STEPS_A_VALUE = 100
_STEPS_A_BLOCK = 150
# A line is compared as one number, modulo 2**64. The checker would refuse a false match.
_PLACE_VALUES = np.random.default_rng(0).integers(2**62, size=16)


def find_blocks(values: Sequence[int], shapes: Sequence[Shape], effort: Effort) -> list[Matrix]:
    """One attempt at a block of each shape. Empty if it fails."""
    if set(shapes) == {(5, 5)}:
        return [block.tolist() for block in square_blocks(values, 5, effort)]
    sizes: dict[int, list[int]] = defaultdict(list)
    for shape in shapes:
        sizes[min(shape)].append(max(shape))
    found: dict[Shape, list[Matrix]] = defaultdict(list)
    left = Counter(values)
    # Blocks of the rarer length come first, while they can still choose among spare lines.
    for length in sorted(sizes, key=lambda x: x * sum(sizes[x])):
        count = max(sum(sizes[length]), 2 * left.total() // (3 * length))
        lines = _zero_sum_lines(list(left.elements()), length, count, effort.random)
        if not (lines and (blocks := _grouped(lines, sizes[length], effort))):
            return []
        for block in blocks:
            found[length, len(block)].append(block)
            left -= Counter(abs(x) for line in block for x in line)
    chosen = [found[min(shape), max(shape)].pop() for shape in shapes]
    return [
        block if len(block) == height else [list(line) for line in zip(*block, strict=True)]
        for block, (height, _) in zip(chosen, shapes, strict=True)
    ]


def _zero_sum_lines(values: Sequence[int], length: int, count: int, random: Random) -> list[Line]:
    places = defaultdict(list)
    for place, value in enumerate(values):
        places[value].append(place)
    free = list(range(len(values)))
    holder: dict[int, dict[int, int]] = {}  # for a place, the signs of all places in its line
    for _ in range(_STEPS_A_VALUE * len(values)):
        line = {place: random.choice((1, -1)) for place in random.sample(free, length - 1)}
        total = sum(sign * values[place] for place, sign in line.items())
        if not (options := [place for place in places.get(abs(total), ()) if place not in line]):
            continue
        last = random.choice([place for place in options if place not in holder] or options)
        if broken := holder.get(last):
            free += broken
            for place in broken:
                del holder[place]
        line[last] = -1 if total > 0 else 1
        holder.update(dict.fromkeys(line, line))
        free = [place for place in free if place not in line]
        if len(holder) == count * length:
            lines = [line for place, line in holder.items() if place == min(line)]
            return [tuple(sign * values[place] for place, sign in x.items()) for x in lines]
    return []


def _grouped(lines: list[Line], sizes: list[int], effort: Effort) -> list[Matrix]:
    """Blocks of these numbers of lines, each line reordered or negated."""
    random = effort.random
    forms = np.array(lines)[:, _orders(len(lines[0]))]
    forms = np.concatenate([forms, -forms], axis=1)
    keys = forms @ _PLACE_VALUES[: forms.shape[2]]
    free, missing = set(range(len(lines))), Counter(sizes)
    holder: dict[int, dict[int, int]] = {}  # for a line, the forms of all lines in its block
    dead_ends: set[frozenset[int]] = set()

    def release(block: dict[int, int]) -> None:
        missing[len(block)] += 1
        free.update(block)
        for line in block:
            del holder[line]

    for _ in range(_STEPS_A_BLOCK * (len(lines) // min(sizes) - 1) + 1):
        if effort.budget.expired:
            break
        size = min(+missing)
        chosen = random.sample(sorted(free), size - 1)
        block = {} if frozenset(chosen) in dead_ends else _completed(keys, chosen, free, random)
        if not block:
            dead_ends.add(frozenset(chosen))
            if holder and random.random() * len(free) ** 2 < size:
                release(random.choice(list(holder.values())))
            continue
        for line in block.keys() - free:
            release(holder[line])
        missing[size] -= 1
        free.difference_update(block)
        holder.update(dict.fromkeys(block, block))
        if not +missing:
            blocks = [block for line, block in holder.items() if line == min(block)]
            return [[forms[place].tolist() for place in block.items()] for block in blocks]
    return []


@cache
def _orders(length: int) -> Ints:
    return np.array(list(permutations(range(length))))


def _completed(keys: Ints, chosen: list[int], free: set[int], random: Random) -> dict[int, int]:
    """The forms in which the chosen lines and one more add up to zero. The halves meet midway."""
    count, forms = keys.shape
    others = [line for line in range(count) if line not in chosen]
    first, *rest = chosen
    cut = min(range(len(chosen)), key=lambda x: forms**x + forms ** (len(rest) - x + 1) * count)
    left = reduce(np.add.outer, keys[rest[:cut]], keys[first, :1]).ravel()
    right = reduce(np.add.outer, keys[rest[cut:]], keys[others])
    ranked, wanted = np.sort(left), -right.ravel()
    hits = np.flatnonzero(ranked.take(np.searchsorted(ranked, wanted), mode="clip") == wanted)
    if not len(hits):
        return {}
    into_free = np.array([line in free for line in others])[hits // right[0].size]
    hit = random.choice(hits[into_free] if into_free.any() else hits)
    last, *right_forms = np.unravel_index(hit, right.shape)
    left_forms = np.unravel_index(np.argmax(left == wanted[hit]), (1,) + (forms,) * cut)
    in_order = [first, *rest[:cut], others[last], *rest[cut:]]
    return dict(zip(in_order, map(int, [*left_forms, *right_forms]), strict=True))
